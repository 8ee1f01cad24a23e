//! Minimax fits: the affine function whose largest distance from some values is least.
//!
//! A fit from one side has the slopes of the fit from both, and twice its error, so there is only one
//! program. Whatever solved it, the error is measured afterwards.

mod fitter;
mod hull;
mod measured;
mod minimax;
mod point_fit;
mod program;
mod side;
mod simplex;

pub use measured::Fit;
pub use minimax::Minimax;
pub use point_fit::PointFit;
pub use side::Side;

/// The part that [`crate::dense`] offers to the other crates.
pub(crate) mod dense {
    pub use super::fitter::{Fitter, Goal, Start, Target};
    pub use super::hull::Hull;
    pub use super::program::Sample;
}

use hull::Hull;
