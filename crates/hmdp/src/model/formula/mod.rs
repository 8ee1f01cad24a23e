//! The operators of formulas, and their interval arithmetic, for readers of model files.
//!
//! Unstable: not covered by the compatibility promise.
mod interval;
mod operation;
mod operator;

pub use interval::Interval;
pub(super) use interval::{ceil_roughly, floor_roughly};
pub(super) use operation::{Flaw, Operation, Weights};
pub use operator::{Binary, Kind, Smooth, Unary};
