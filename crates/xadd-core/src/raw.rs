//! Nodes in the frame's coordinates, without their store.
//!
//! Unstable: not covered by the compatibility promise.

use linexpr::Strictness;
use lp_oracle::dense::{Digest, Frame, Lanes, Row};

pub use crate::engine::with_stack;
use crate::engine::{Kind, Tree};
use crate::{Store, Xadd};

/// The root of a subdiagram. Two are equal when they have the same nodes.
#[derive(Clone, Debug, PartialEq)]
pub struct Raw(Tree);

impl Raw {
    /// An affine function, or the constant ±∞.
    #[inline]
    pub fn leaf(value: Row) -> Self {
        Self(Tree::leaf(value))
    }

    /// `plane > 0 ? yes : no`, or with `>=`. The plane must read some axis.
    #[inline]
    pub fn test(plane: &Row, strictness: Strictness, [yes, no]: [Self; 2]) -> Self {
        if yes == no { yes } else { Self(Tree::test(plane, strictness, yes.0, no.0)) }
    }

    /// This decision over other children.
    #[inline]
    #[must_use]
    pub fn over(&self, [yes, no]: [Self; 2]) -> Self {
        Self(self.0.with_children(yes.0, no.0))
    }

    /// A leaf's value, or a linear test's plane.
    #[inline]
    pub fn row(&self) -> &Row {
        &self.0.row
    }

    /// The strictness and the children of a linear test.
    #[inline]
    pub fn fork(&self) -> Option<(Strictness, [Self; 2])> {
        let Kind::Test { strictness, yes, no } = &self.0.kind else { return None };
        Some((*strictness, [Self(yes.clone()), Self(no.clone())]))
    }

    /// The value of the leaf that a point leads to, if it tests no boolean.
    #[inline]
    pub fn leaf_at(&self, frame: &Frame, point: &Lanes) -> &Row {
        &self.0.leaf_at(frame, point).row
    }

    /// Identifies the whole subdiagram.
    #[inline]
    pub fn digest(&self) -> Digest {
        self.0.digest
    }

    /// The axes that it reads.
    #[inline]
    pub fn support(&self) -> u64 {
        self.0.support
    }

    /// The number of its paths, up to `u32::MAX`.
    #[inline]
    pub fn paths(&self) -> usize {
        self.0.paths as usize
    }

    /// The caller knows that it is a function on the box of `store`.
    pub fn on(self, store: &Store) -> Xadd {
        store.wrap(self.0)
    }
}

impl Xadd {
    /// Its root, without the store.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn raw(&self) -> Raw {
        Raw(self.tree().clone())
    }
}
