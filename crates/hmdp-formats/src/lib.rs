//! Files for hybrid MDPs: .cmdp and RDDL models, state tables and solutions.

mod atomic;
pub mod cmdp;
mod diagnostic;
mod encoding;
mod error;
pub mod examples;
mod read;
pub mod solution;
mod source;
pub mod states;

pub use atomic::AtomicFile;
pub use diagnostic::Diagnostic;
pub use error::Error;
pub use read::{Loaded, ReadOptions, parse_model, read_model};
pub use source::Source;
