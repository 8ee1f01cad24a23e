//! The limits on a model's size. [`Model`](super::Model) documents them.

pub const COORDINATES: usize = 64;
pub const VARIABLES: usize = 100_000;
