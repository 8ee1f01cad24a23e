//! RDDL as it is written. Names mean nothing yet.
mod block;
mod expression;
mod token;
mod tree;

pub(super) use block::parse_file;
pub use tree::*;
