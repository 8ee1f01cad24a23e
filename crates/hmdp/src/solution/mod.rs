//! What a solve gives, and the questions that it answers.
mod distance;
mod outcome;
mod parts;
mod report;
pub mod saved;
mod stage;

pub use distance::Gap;
pub(crate) use outcome::{Outcome, Solved};
pub use parts::Solution;
pub(crate) use report::geometric_sum;
pub use report::{PassReport, StageReport, StopReason};
pub use stage::Stage;
