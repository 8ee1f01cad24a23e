//! Nodes. They are immutable and counted, so threads share them and nothing outlives its last use.
use std::ops::Deref;
use std::sync::Arc;

use linexpr::Strictness;
use lp_oracle::dense::{Digest, Frame, Lanes, Row};

use super::{Label, with_stack};
use crate::Error;

/// A subdiagram. It reads as a tree, though equal branches are shared.
#[derive(Clone, Debug)]
pub(crate) struct Tree(Arc<Root>);

/// The top node of a subdiagram, with what is known of all under it.
#[derive(Debug)]
pub(crate) struct Root {
    /// A leaf's value, or a test's plane, scaled so that its first slope is 1.
    pub row: Row,
    /// Stands for the whole subdiagram.
    pub digest: Digest,
    /// The axes that the subdiagram reads.
    pub support: u64,
    /// Its number of paths, up to `u32::MAX`: a measure of the work in it.
    pub paths: u32,
    /// The [signatures](Row::signature) of its leaves.
    pub leaves: u64,
    /// Bounds on its values. They are infinite unless all its leaves are constants with no label.
    pub least: f64,
    pub most: f64,
    pub kind: Kind,
}

#[derive(Debug)]
pub(crate) enum Kind {
    Leaf(Option<Arc<Label>>),
    Test { strictness: Strictness, yes: Tree, no: Tree },
    Boolean { var: u32, yes: Tree, no: Tree },
}

impl Deref for Tree {
    type Target = Root;

    #[inline]
    fn deref(&self) -> &Root {
        &self.0
    }
}

impl PartialEq for Tree {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

impl Root {
    /// Whether a walk over it should watch the stack. A diagram is no deeper than it has paths.
    #[inline]
    pub fn may_be_deep(&self) -> bool {
        self.paths > 256
    }
}

impl Drop for Root {
    #[inline]
    fn drop(&mut self) {
        if self.may_be_deep() {
            let children = std::mem::replace(&mut self.kind, Kind::Leaf(None));
            with_stack(|| drop(children));
        }
    }
}

impl Tree {
    #[inline]
    pub fn leaf(row: Row) -> Self {
        Self::labelled(row, None)
    }

    pub fn constant(value: f64) -> Self {
        Self::leaf(Row::constant(value))
    }

    #[inline]
    pub fn labelled(row: Row, label: Option<Arc<Label>>) -> Self {
        let (mut digest, mut support) = (Digest::new(0).row(&row), row.support());
        if let Some(label) = &label {
            (digest, support) = (label.digest(digest), support | label.support());
        }
        let is_constant = support == 0 && label.is_none();
        let (least, most) =
            if is_constant { (row.constant, row.constant) } else { (f64::NEG_INFINITY, f64::INFINITY) };
        let leaves = row.signature();
        Self(Arc::new(Root { row, digest, support, paths: 1, leaves, least, most, kind: Kind::Leaf(label) }))
    }

    /// A decision that reads `axes`, with a digest that begins as `start`.
    #[inline(always)]
    fn decision(
        row: Row,
        axes: u64,
        start: Digest,
        [yes, no]: [Self; 2],
        kind: impl FnOnce(Self, Self) -> Kind,
    ) -> Self {
        Self(Arc::new(Root {
            row,
            digest: start.and_both(yes.digest, no.digest),
            support: axes | yes.support | no.support,
            paths: yes.paths.saturating_add(no.paths),
            leaves: yes.leaves | no.leaves,
            least: if yes.least < no.least { yes.least } else { no.least },
            most: if yes.most > no.most { yes.most } else { no.most },
            kind: kind(yes, no),
        }))
    }

    /// A leaf that was computed from finite numbers, and so must be finite itself.
    #[inline]
    pub fn finite(row: Row, label: Option<&Arc<Label>>) -> Result<Self, Error> {
        if row.size().is_finite() { Ok(Self::labelled(row, label.cloned())) } else { Err(Error::Overflow) }
    }

    /// `plane > 0 ? yes : no`, or with `>=`. The plane must read some axis.
    #[inline]
    pub fn test(plane: &Row, strictness: Strictness, yes: Self, no: Self) -> Self {
        let axes = plane.support();
        let first = plane.slopes.get(axes.trailing_zeros() as usize);
        let row = if first.abs() == 1.0 { plane.times(first) } else { plane.divided_by(first) };
        let (strictness, yes, no) = if first > 0.0 { (strictness, yes, no) } else { (!strictness, no, yes) };
        let start = Digest::new(1 + strictness as u64).row(&row);
        Self::decision(row, axes, start, [yes, no], |yes, no| Kind::Test { strictness, yes, no })
    }

    /// `var ? yes : no`. The children must test only later booleans.
    pub fn boolean(var: u32, yes: Self, no: Self) -> Self {
        if yes == no {
            return yes;
        }
        let start = Digest::new(3 + u64::from(var));
        Self::decision(Row::constant(0.0), 0, start, [yes, no], |yes, no| Kind::Boolean { var, yes, no })
    }

    /// This decision over other children.
    pub fn with_children(&self, new_yes: Self, new_no: Self) -> Self {
        match &self.kind {
            Kind::Leaf(_) => self.clone(),
            _ if new_yes == new_no => new_yes,
            Kind::Test { yes, no, .. } | Kind::Boolean { yes, no, .. }
                if yes.is(&new_yes) && no.is(&new_no) =>
            {
                self.clone()
            }
            Kind::Test { strictness, .. } => Self::test(&self.row, *strictness, new_yes, new_no),
            Kind::Boolean { var, .. } => Self::boolean(*var, new_yes, new_no),
        }
    }

    /// Whether they are one node in memory.
    #[inline]
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Whether this is the only reference to the node.
    #[inline]
    pub fn is_sole(&self) -> bool {
        Arc::strong_count(&self.0) == 1
    }

    #[inline]
    pub fn is_leaf(&self) -> bool {
        matches!(self.kind, Kind::Leaf(_))
    }

    #[inline]
    pub fn label(&self) -> Option<&Arc<Label>> {
        if let Kind::Leaf(label) = &self.kind { label.as_ref() } else { None }
    }

    /// The value of a leaf that has no slope and no label.
    #[inline]
    pub fn as_constant(&self) -> Option<f64> {
        (self.support == 0 && matches!(self.kind, Kind::Leaf(None))).then(|| self.row.constant)
    }

    #[inline]
    pub fn children(&self) -> Option<[&Self; 2]> {
        match &self.kind {
            Kind::Leaf(_) => None,
            Kind::Test { yes, no, .. } | Kind::Boolean { yes, no, .. } => Some([yes, no]),
        }
    }

    /// The boolean that it tests first.
    #[inline]
    pub fn top(&self) -> Option<u32> {
        if let Kind::Boolean { var, .. } = self.kind { Some(var) } else { None }
    }

    /// The linear subdiagram that an assignment leads to.
    #[inline]
    pub fn under_booleans(&self, is_true: impl Fn(usize) -> bool) -> &Self {
        let mut tree = self;
        while let Kind::Boolean { var, yes, no } = &tree.kind {
            tree = if is_true(*var as usize) { yes } else { no };
        }
        tree
    }

    /// The leaf of a linear subdiagram that a point leads to.
    #[inline]
    pub fn leaf_at(&self, frame: &Frame, point: &Lanes) -> &Self {
        let mut tree = self;
        while let Kind::Test { strictness, yes, no } = &tree.kind {
            tree = if frame.holds(&tree.row, *strictness, point) { yes } else { no };
        }
        tree
    }
}
