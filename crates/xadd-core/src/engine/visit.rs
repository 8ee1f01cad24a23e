//! Walks over a diagram that build no new tests.
use lp_oracle::Split;
use lp_oracle::dense::{Digest, Region};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Context, Tree, with_stack};
use crate::Error;

impl Tree {
    /// Calls `visit` once for each distinct node, parents first. It says whether to go on to the children.
    pub fn for_each<'t>(&'t self, mut visit: impl FnMut(&'t Self) -> bool) {
        let (mut seen, mut open) = (FxHashSet::default(), vec![self]);
        while let Some(tree) = open.pop() {
            if seen.insert(tree.digest) && visit(tree) {
                open.extend(tree.children().into_iter().flatten().rev());
            }
        }
    }

    /// The distinct subdiagrams right under the boolean tests.
    pub fn linear_subdiagrams(&self) -> Vec<&Self> {
        let mut found = Vec::new();
        self.for_each(|tree| {
            if tree.top().is_none() {
                found.push(tree);
            }
            tree.top().is_some()
        });
        found
    }

    /// Rebuilds it children first. `replace` may give the result for a node outright, and `join` makes one
    /// from the results for its children.
    pub fn rebuild<T: Clone>(
        &self,
        replace: &mut impl FnMut(&Self) -> Result<Option<T>, Error>,
        join: &mut impl FnMut(&Self, T, T) -> Result<T, Error>,
        done: &mut FxHashMap<Digest, T>,
    ) -> Result<T, Error> {
        if let Some(known) = done.get(&self.digest) {
            return Ok(known.clone());
        }
        let result = match (replace(self)?, self.children()) {
            (Some(result), _) => result,
            (None, Some([yes, no])) => {
                let mut rebuild = |child: &Self| with_stack(|| child.rebuild(replace, join, done));
                let (yes, no) = (rebuild(yes)?, rebuild(no)?);
                join(self, yes, no)?
            }
            (None, None) => return Err(Error::Malformed("a leaf has no replacement")),
        };
        done.insert(self.digest, result.clone());
        Ok(result)
    }

    /// The same decisions over other subdiagrams, where `replace` gives one.
    pub fn map(&self, mut replace: impl FnMut(&Self) -> Result<Option<Self>, Error>) -> Result<Self, Error> {
        let mut replace = |tree: &Self| Ok(replace(tree)?.or_else(|| tree.is_leaf().then(|| tree.clone())));
        self.rebuild(
            &mut replace,
            &mut |tree, yes, no| Ok(tree.with_children(yes, no)),
            &mut FxHashMap::default(),
        )
    }

    pub fn map_leaves(&self, mut replace: impl FnMut(&Self) -> Result<Self, Error>) -> Result<Self, Error> {
        self.map(|tree| tree.is_leaf().then(|| replace(tree)).transpose())
    }
}

/// Looks for the leaves of a linear subdiagram that matter to it.
pub(crate) trait Search {
    /// Whether a leaf could matter on some part of `region`.
    fn may_matter(&self, leaf: &Tree, region: &Region) -> bool;

    fn visit(&mut self, leaf: &Tree, region: &Region) -> Result<(), Error>;
}

impl Context<'_> {
    /// Shows `search` each leaf with its cell, but not twice with cells that look the same to the leaf.
    pub fn search(&self, tree: &Tree, region: &Region, search: &mut impl Search) -> Result<(), Error> {
        let first = self.skip_decided(tree, region)?;
        let (tree, Some((test, children))) = (first.tree, first.fork) else {
            return if search.may_matter(first.tree, region) {
                search.visit(first.tree, region)
            } else {
                Ok(())
            };
        };
        if tree.paths == 2 && !children.iter().any(|leaf| search.may_matter(leaf, region)) {
            return Ok(());
        }
        if let Some(key) = Self::key(tree.paths, || tree.support, region, || Digest::new(8).and(tree.digest))
        {
            if self.look_up(key).is_some() {
                return Ok(());
            }
            self.remember(key, None);
        }
        self.check_interrupt()?;
        with_stack(|| match self.cut(test, region)? {
            Split::Holds => self.search(children[0], region, search),
            Split::Fails => self.search(children[1], region, search),
            Split::Both(yes, no) => {
                self.search(children[0], &yes, search)?;
                self.search(children[1], &no, search)
            }
        })
    }
}
