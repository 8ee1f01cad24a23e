//! The operations on nodes. Each carries the cell that it works in, so it never builds a path that no
//! point takes. Most work on a *linear subdiagram*: one that tests no boolean. [`lift`] extends them to
//! whole diagrams.
//!
//! Every result is a pure function of the operands and of the part of the cell that they can see. That
//! is what lets threads share one memo table, and still give the same bits in any order.

mod agree;
mod apply;
mod best;
mod best_along;
mod branch;
mod compose;
mod context;
mod label;
mod lattice;
mod lift;
mod one_axis;
pub(crate) mod segments;
mod stack;
mod tree;
mod visit;

pub(crate) use apply::Op;
pub use best::Best;
pub(crate) use compose::Composition;
pub(crate) use context::Context;
pub use label::Approach;
pub(crate) use label::Label;
pub(crate) use lift::{Operand, Verdict};
pub use stack::with_stack;
pub(crate) use tree::{Kind, Tree};
pub(crate) use visit::Search;
