//! The dense form that the diagram engine computes in.
//!
//! Unstable: not covered by the compatibility promise. This is what the crates of one release offer each other.
//! Other programs should use [`Cell`](crate::Cell) and [`Minimax`](crate::Minimax), which wrap it and check their input.
//!
//! | for | use |
//! | --- | --- |
//! | Coordinates, and the tolerances that go with them | [`Frame`], [`tolerance`] |
//! | Points and affine functions | [`Lanes`], [`Row`] |
//! | Cells | [`Region`], with [`Signs`] and [`Half`] for its answers |
//! | Minimax fits | [`Fitter`] of [`Target`]s, given a [`Start`] and a [`Goal`] |
//! | The identity of nodes and memo entries | [`Digest`] |
//!
//! An *axis* is the number of a variable, and a set of axes is a `u64` mask, which [`axes`] lists.
//!
//! ```
//! use linexpr::{Strictness, Var};
//! use lp_oracle::dense::{Frame, Region};
//! use lp_oracle::{Backend, Split};
//!
//! let ranges = [0.0..=4.0, 0.0..=4.0];
//! let frame = Frame::new(&ranges, &[], Backend::Auto)?;
//! let square = Region::from_box(&frame, &ranges)?;
//! let plane = frame.row(&(Var::new(0) + Var::new(1) - 1.0))?;
//! let Split::Both(_, corner) = square.split(&frame, &plane, Strictness::Strict)? else { panic!() };
//! assert_eq!(corner.range(&plane)?, (-1.0, 0.0));
//! # Ok::<(), lp_oracle::Error>(())
//! ```

mod bits;
mod block;
pub mod decimal;
mod digest;
mod extent;
mod frame;
mod lanes;
mod limits;
mod meet;
mod polytope;
mod program;
mod region;
mod row;
mod span;
pub mod tolerance;

pub use bits::axes;
pub use digest::Digest;
pub use extent::Signs;
pub use frame::Frame;
pub use lanes::Lanes;
pub use limits::MAX_DIMENSION;
pub use region::{Half, Region};
pub use row::Row;

pub use crate::fit::dense::{Fitter, Goal, Hull, Sample, Start, Target};
