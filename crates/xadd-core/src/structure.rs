//! Taking a diagram apart, and putting one together.
use std::cell::RefCell;

use linexpr::{Inequality, LinExpr};
use rustc_hash::FxHashMap;

use crate::engine::{Kind, Tree};
use crate::store::check_length;
use crate::{BoolVar, Error, Store, Xadd};

/// A node in a flat list, which names its children by their positions earlier in the list.
#[derive(Clone, Debug, PartialEq)]
pub enum Entry {
    /// An affine function, or the constant ±∞.
    Leaf(LinExpr),
    /// A test of a boolean variable.
    Boolean {
        /// The variable.
        var: BoolVar,
        /// The function where it is true.
        yes: usize,
        /// The function where it is false.
        no: usize,
    },
    /// A linear test.
    Test {
        /// The inequality.
        test: Inequality,
        /// The function where it holds.
        yes: usize,
        /// The function where it does not.
        no: usize,
    },
}

impl Xadd {
    /// Each distinct node once, children before parents. The root is the last.
    pub fn to_table(&self) -> Result<Vec<Entry>, Error> {
        let (frame, table) = (self.store().frame(), RefCell::new(Vec::new()));
        let push = |entry| {
            table.borrow_mut().push(entry);
            table.borrow().len() - 1
        };
        self.tree().rebuild(
            &mut |tree| Ok(tree.is_leaf().then(|| push(Entry::Leaf(frame.expr(&tree.row))))),
            &mut |tree, yes, no| {
                Ok(push(match tree.kind {
                    Kind::Test { strictness, .. } => {
                        Entry::Test { test: Inequality::new(frame.expr(&tree.row), strictness), yes, no }
                    }
                    _ => Entry::Boolean { var: BoolVar::new(tree.top().unwrap_or(0) as usize), yes, no },
                }))
            },
            &mut FxHashMap::default(),
        )?;
        Ok(table.into_inner())
    }

    /// The distinct subdiagrams right under the boolean tests. Each is a function of the reals alone.
    pub fn subdiagrams(&self) -> Vec<Self> {
        self.tree().linear_subdiagrams().into_iter().map(|tree| self.store().wrap(tree.clone())).collect()
    }

    /// The same boolean tests over other subdiagrams, given in the order of [`Self::subdiagrams`].
    pub fn with_subdiagrams(&self, subdiagrams: &[Self]) -> Result<Self, Error> {
        let old = self.tree().linear_subdiagrams();
        check_length(old.len(), subdiagrams.len())?;
        let store =
            subdiagrams.iter().try_fold(self.store().clone(), |store, new| store.common(new.store()))?;
        if subdiagrams.iter().any(|new| new.tree().top().is_some()) {
            return Err(Error::Malformed("a subdiagram tests a boolean"));
        }
        let new: FxHashMap<_, _> =
            old.iter().zip(subdiagrams).map(|(old, new)| (old.digest, new.tree())).collect();
        store.share(&self.tree().map(|tree| Ok(new.get(&tree.digest).copied().cloned()))?)
    }

    /// The earlier name of [`Self::subdiagrams`].
    pub fn pieces(&self) -> Vec<Self> {
        self.subdiagrams()
    }

    /// The earlier name of [`Self::with_subdiagrams`].
    pub fn with_pieces(&self, subdiagrams: &[Self]) -> Result<Self, Error> {
        self.with_subdiagrams(subdiagrams)
    }
}

impl Store {
    /// The function of the last entry of a list.
    ///
    /// The nodes are kept as they are where booleans come first and in order, and rebuilt where not.
    pub fn from_table(&self, table: &[Entry]) -> Result<Xadd, Error> {
        let mut trees: Vec<Tree> = Vec::with_capacity(table.len());
        for entry in table {
            let child = |at: &usize| trees.get(*at).ok_or(Error::Malformed("a node comes before its child"));
            let tree = match entry {
                Entry::Leaf(value) => Tree::leaf(self.row(value)?),
                Entry::Boolean { var, yes, no } => {
                    let (index, yes, no) =
                        (self.boolean_index(*var)?, child(yes)?.clone(), child(no)?.clone());
                    if [&yes, &no].iter().all(|child| child.top().is_none_or(|top| top > index)) {
                        Tree::boolean(index, yes, no)
                    } else {
                        self.if_boolean(*var, &self.wrap(yes), &self.wrap(no))?.tree().clone()
                    }
                }
                Entry::Test { test, yes, no } => match (child(yes)?, child(no)?) {
                    (yes, no) if yes.top().or(no.top()).is_none() => self.raw_test(test, yes, no)?,
                    (yes, no) => {
                        self.if_test(test, &self.wrap(yes.clone()), &self.wrap(no.clone()))?.tree().clone()
                    }
                },
            };
            trees.push(tree);
        }
        Ok(self.intern(trees.last().ok_or(Error::Malformed("it has no node"))?))
    }

    /// Takes over a diagram of a store whose first axes are the same as this one's, on this box. `rename` must
    /// keep the order of the booleans that the diagram tests.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn adopt(&self, diagram: &Xadd, rename: impl Fn(BoolVar) -> BoolVar) -> Result<Xadd, Error> {
        let renamed = diagram.tree().rebuild(
            &mut |tree| Ok(tree.top().is_none().then(|| tree.clone())),
            &mut |tree, yes, no| {
                let var = rename(BoolVar::new(tree.top().unwrap_or(0) as usize));
                Ok(Tree::boolean(self.boolean_index(var)?, yes, no))
            },
            &mut FxHashMap::default(),
        )?;
        Ok(self.wrap(renamed))
    }
}
