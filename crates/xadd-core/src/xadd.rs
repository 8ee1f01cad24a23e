use std::fmt;

use linexpr::{Inequality, LinExpr};
use lp_oracle::dense::Digest;

use crate::engine::{Kind, Tree};
use crate::unique::merge_near_duplicates;
use crate::{BoolVar, Error, Store};

/// A piecewise linear function on a box. Clones are cheap, and share their nodes.
///
/// An operation on two functions is defined where both are.
#[derive(Clone)]
pub struct Xadd {
    store: Store,
    tree: Tree,
}

/// Identifies a diagram within its store: two have the same id when they have the same nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(Digest);

/// The root of a diagram.
#[derive(Clone, Debug)]
pub enum Node {
    /// An affine function, or the constant ±∞.
    Leaf(LinExpr),
    /// A test of a boolean variable.
    Boolean {
        /// The variable.
        var: BoolVar,
        /// The function where it is true.
        yes: Xadd,
        /// The function where it is false.
        no: Xadd,
    },
    /// A linear test. No boolean test lies under it.
    Test {
        /// The inequality.
        test: Inequality,
        /// The function where it holds.
        yes: Xadd,
        /// The function where it does not.
        no: Xadd,
    },
}

impl fmt::Debug for Xadd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Xadd")
            .field("nodes", &self.node_count())
            .field("ranges", &self.store.ranges())
            .finish()
    }
}

impl Store {
    /// A handle for nodes that need not be in the table.
    pub(crate) fn wrap(&self, tree: Tree) -> Xadd {
        Xadd { store: self.clone(), tree }
    }

    pub(crate) fn intern(&self, tree: &Tree) -> Xadd {
        self.wrap(self.table().intern(tree))
    }

    /// Interns a diagram whose numbers were computed, and so may differ by rounding.
    pub(crate) fn share(&self, tree: &Tree) -> Result<Xadd, Error> {
        Ok(self.intern(&merge_near_duplicates(&self.context(), tree)?))
    }
}

impl Xadd {
    pub(crate) fn tree(&self) -> &Tree {
        &self.tree
    }

    /// Its store, on the box that the function is defined on.
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// Identifies the diagram. To compare functions, use [`Self::equals`].
    pub fn id(&self) -> NodeId {
        NodeId(self.tree.digest)
    }

    /// The root, with the diagrams under it.
    pub fn node(&self) -> Node {
        let wrap = |tree: &Tree| self.store.wrap(tree.clone());
        let expr = || self.store.frame().expr(&self.tree.row);
        match &self.tree.kind {
            Kind::Leaf(_) => Node::Leaf(expr()),
            Kind::Boolean { var, yes, no } => {
                Node::Boolean { var: BoolVar::new(*var as usize), yes: wrap(yes), no: wrap(no) }
            }
            Kind::Test { strictness, yes, no } => {
                Node::Test { test: Inequality::new(expr(), *strictness), yes: wrap(yes), no: wrap(no) }
            }
        }
    }

    /// The number of distinct decisions and leaves.
    pub fn node_count(&self) -> usize {
        self.counts().0
    }

    /// The number of distinct leaves.
    pub fn leaf_count(&self) -> usize {
        self.counts().1
    }

    /// The number of paths from the root to a leaf, up to `u32::MAX`. It takes constant time.
    pub fn path_count(&self) -> usize {
        self.tree.paths as usize
    }

    /// Nodes and leaves, in one pass.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn counts(&self) -> (usize, usize) {
        let (mut nodes, mut leaves) = (0, 0);
        self.tree.for_each(|tree| {
            nodes += 1;
            leaves += usize::from(tree.is_leaf());
            true
        });
        (nodes, leaves)
    }
}
