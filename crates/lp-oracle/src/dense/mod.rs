//! The dense form that the diagram engine computes in.
//!
//! This is the interface between the crates of one release. It is not for users, and may change.
#![allow(missing_docs)]

mod bits;
mod block;
pub mod decimal;
mod digest;
mod facet;
mod frame;
mod lanes;
mod polytope;
mod program;
mod region;
mod row;
pub mod tolerance;

pub use bits::axes;
pub use digest::Digest;
pub use frame::Frame;
pub use lanes::Lanes;
pub use region::{Region, Signs};
pub use row::Row;

pub use crate::fit::dense::{Fitter, Goal, Hull, Sample, Start, Target};

/// A set of axes is one machine word.
pub const MAX_DIMENSION: usize = 64;
