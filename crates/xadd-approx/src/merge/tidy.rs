//! Puts a unit's fragments together, with no error, before any error is spent.
//!
//! A plane that is fitted across a needless test differs on its two sides, and then the test can no
//! longer be dropped. Each later operation multiplies such tests.
use lp_oracle::dense::Digest;
use rustc_hash::FxHashSet;
use xadd_core::raw::Raw;

use super::collapse::collapse;
use super::group::Fitting;
use super::rebuild::rebuild;
use crate::division::Unit;
use crate::error::Result;

/// A unit is tidied when it has this many paths for each distinct leaf.
const FRAGMENTED: usize = 3;

/// It is not tidied if its cells may have more vertices than this, at 2^d for a cell of d variables.
/// Tidying looks at each cell a hundred times, and would then take longer than all the rest.
const MOST_VERTICES: usize = 1 << 19;

/// Leaves that differ only by rounding count once.
fn distinct_leaves(root: &Raw) -> usize {
    let (mut leaves, mut seen, mut open) = (FxHashSet::default(), FxHashSet::default(), vec![root.clone()]);
    while let Some(node) = open.pop() {
        match node.fork() {
            Some((_, sides)) if seen.insert(node.digest()) => open.extend(sides),
            Some(_) => {}
            None => drop(leaves.insert(Digest::default().rounded_row(node.row()))),
        }
    }
    leaves.len()
}

/// The same function with its tests chosen anew, if it is fragmented.
pub(super) fn tidy(fitting: &Fitting<'_>, unit: &Unit) -> Result<Option<Unit>> {
    let (paths, dimension) = (unit.root.paths(), unit.root.support().count_ones());
    let is_affordable = paths <= MOST_VERTICES >> dimension.min(8);
    if fitting.limit() == 0.0 || !is_affordable || paths < FRAGMENTED * distinct_leaves(&unit.root) {
        return Ok(None);
    }
    let fitting = &mut fitting.lossless();
    let (forest, root) = collapse(fitting, unit)?;
    let (forest, root) =
        rebuild(fitting, &forest, root, unit.region(fitting.store()))?.unwrap_or((forest, root));
    let mut roots = forest.diagrams(&[root], |group| Raw::leaf(forest.groups[group].cover.plane.clone()));
    Ok(roots.pop().map(|root| Unit { root, region: unit.region.clone() }))
}
