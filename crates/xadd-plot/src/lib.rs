//! Pictures of piecewise linear functions and of their decision diagrams, as SVG and PNG.
//!
//! ```
//! use xadd_core::{Space, Store};
//! use xadd_plot::{Diagram, Plot};
//!
//! let mut space = Space::new();
//! let weight = space.real("weight", 0.0..=5.0);
//! let store = Store::new(space)?;
//! let postage = store.if_test(weight.at_most(2.0), &store.leaf(3.0)?, &store.leaf(2.0 * weight + 1.0)?)?;
//!
//! let curve = Plot::new(&postage).title("Postage").value_name("price").draw()?;
//! assert!(curve.to_svg().contains("weight"));
//! assert!(curve.to_png()?.starts_with(b"\x89PNG"));
//!
//! assert!(Diagram::new(&postage).draw()?.to_svg().contains("2·weight + 1"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Nothing is sampled. A curve has its jumps, with a dot at the value taken and a ring at one only
//! approached. A map has the true polygons, and shows a cell that is only a line or a point. Where the
//! function is infinite the picture is hatched. The font is compiled in.

mod band;
mod category;
mod diagram;
pub mod draw;
mod error;
mod layout;
mod map;
mod picture;
mod plot;

pub use category::Category;
pub use diagram::Diagram;
pub use error::Error;
pub use picture::Picture;
pub use plot::Plot;

/// Compiles the README's program.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
