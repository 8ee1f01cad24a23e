#![doc = include_str!("../README.md")]

mod chart;
mod closing;
mod description;
mod episodes;
mod error;
mod over_time;
mod picture;
mod plans;
mod report;
mod text;
mod view;
mod window;
mod words;

pub use description::{describe_model, describe_state};
pub use error::Error;
pub use report::{Report, report};
pub use text::{Notation, TextOptions};
pub use view::{Subject, View};
pub use words::describe_gap;
pub use xadd_plot::Picture;
