//! From the top down, turns each largest subdiagram that one plane fits into a leaf.
//!
//! A fit that fails does so after a few cells, and one that succeeds ends the descent, so each cell is
//! looked at only a few times.
use std::ops::Range;

use lp_oracle::dense::{Hull, Region};
use xadd_core::raw::Raw;

use super::absorb::fork_unless_absorbed;
use super::forest::{Forest, Link, Test};
use super::group::{Fitting, Group};
use crate::division::Unit;
use crate::error::Result;
use crate::patch::{Patch, Undecided, descend};
use crate::run::{is_worth_a_thread, with_stack};

/// A node of the original, on one path to it.
struct Branch {
    /// The cells under it.
    patches: Range<usize>,
    /// `None` where some of them are finite and some are not.
    hull: Option<Hull>,
    /// The least of their limits.
    limit: f64,
    fork: Option<(Test, [usize; 2])>,
}

/// A unit as a tree, with only the paths that some point takes.
#[derive(Default)]
struct Unfolded {
    patches: Vec<Patch>,
    branches: Vec<Branch>,
}

impl Unfolded {
    fn add(&mut self, fitting: &Fitting<'_>, root: Raw, region: Region) -> Result<usize> {
        let start = self.patches.len();
        let (hull, limit, fork) = match descend(fitting.store(), root, region)? {
            Undecided::Leaf(patch) => {
                let cover = fitting.exact(&patch);
                self.patches.push(patch);
                (Some(cover.hull), cover.limit, None)
            }
            Undecided::Test { node, strictness, sides: [yes, no] } => {
                let add = |to: &mut Self, (root, region)| with_stack(|| to.add(fitting, root, region));
                let sides = if is_worth_a_thread([yes.0.paths(), no.0.paths()]) {
                    let mut other = Self::default();
                    let (yes, no) = rayon::join(|| add(self, yes), || add(&mut other, no));
                    [yes?, self.adopt(other, no?)]
                } else {
                    [add(self, yes)?, add(self, no)?]
                };
                let [yes, no] = sides.map(|side| &self.branches[side]);
                let is_infinite = |branch: &Branch| self.patches[branch.patches.start].value().is_infinite();
                let hulls =
                    yes.hull.as_ref().zip(no.hull.as_ref()).filter(|_| is_infinite(yes) == is_infinite(no));
                (
                    hulls.map(|(yes, no)| yes.union(no)),
                    yes.limit.min(no.limit),
                    Some((Test { plane: node.row().clone(), strictness }, sides)),
                )
            }
        };
        self.branches.push(Branch { patches: start..self.patches.len(), hull, limit, fork });
        Ok(self.branches.len() - 1)
    }

    /// Moves in the branches of another, to the places that they would have had if they had been added
    /// here, and says what became of its root.
    fn adopt(&mut self, other: Self, root: usize) -> usize {
        let (patches, branches) = (self.patches.len(), self.branches.len());
        self.patches.extend(other.patches);
        self.branches.extend(other.branches.into_iter().map(|branch| Branch {
            patches: patches + branch.patches.start..patches + branch.patches.end,
            hull: branch.hull,
            limit: branch.limit,
            fork: branch.fork.map(|(test, sides)| (test, sides.map(|side| branches + side))),
        }));
        branches + root
    }

    fn collapse(&self, fitting: &mut Fitting<'_>, forest: &mut Forest, at: usize) -> Result<Link> {
        fitting.store().check_interrupt()?;
        let Branch { patches, hull, limit, fork } = &self.branches[at];
        let patches = &self.patches[patches.clone()];
        let Some((test, [yes, no])) = fork else {
            return Ok(
                forest.add_group(Group { cover: fitting.exact(&patches[0]), patches: patches.to_vec() })
            );
        };
        if let Some(hull) = hull
            && let Some(cover) = fitting.cover(patches, hull, *limit)?
        {
            return Ok(forest.add_group(Group { cover, patches: patches.to_vec() }));
        }
        let side = |fitting: &mut Fitting<'_>, forest: &mut Forest, side: &usize| {
            with_stack(|| self.collapse(fitting, forest, *side))
        };
        let sides = if is_worth_a_thread([yes, no].map(|side| self.branches[*side].patches.len())) {
            let (mut second, mut other) = (fitting.for_another_thread(), Forest::default());
            let (yes, no) = rayon::join(|| side(fitting, forest, yes), || side(&mut second, &mut other, no));
            [yes?, forest.adopt(other, no?)]
        } else {
            [side(fitting, forest, yes)?, side(fitting, forest, no)?]
        };
        // A single leaf cannot serve for both sides: that is the fit that has just failed.
        let least_leaves = if fitting.limit() > 0.0 { 2 } else { 1 };
        fork_unless_absorbed(fitting, forest, test, sides, least_leaves)
    }
}

/// A unit as a tree in which no subtree fits one plane, and no side of a test serves for both.
pub(super) fn collapse(fitting: &mut Fitting<'_>, unit: &Unit) -> Result<(Forest, Link)> {
    let (mut unfolded, mut forest) = (Unfolded::default(), Forest::default());
    let root = unfolded.add(fitting, unit.root.clone(), unit.region(fitting.store()).clone())?;
    let root = unfolded.collapse(fitting, &mut forest, root)?;
    Ok((forest, root))
}
