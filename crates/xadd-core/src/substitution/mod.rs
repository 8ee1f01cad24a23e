//! Substituting piecewise affine maps, which may be random, for all of a function's variables in one pass.
//!
//! Unstable: not covered by the compatibility promise.

mod cases;
mod map;
mod one_state;
mod windows;

pub use cases::{Case, Substitution};
pub use map::{AffineMap, MapNode, PiecewiseMap, illegal_wins};
