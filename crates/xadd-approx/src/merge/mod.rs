//! Compresses any function, by fitting one plane to each group of its cells. That leaves jumps between the
//! groups. What makes a diagram costly is its tests, so the error is spent on them first.
//!
//! 1. `tidy`: where far more paths than leaves show fragments, they are put together with no error.
//! 2. `collapse`: from the top, a subdiagram that one plane fits becomes a leaf.
//! 3. `absorb`: from the bottom, a test goes if one side, refitted, can serve for both.
//! 4. `rebuild`: where leaves that could merge are kept apart by many tests, the tests are chosen anew.
//! 5. `share`: boolean assignments share subdiagrams, and distant cells share leaves.
//!
//! Every fit is against the original cells, so errors never add up, and each leaf ends as the best
//! plane for its cells.

mod absorb;
mod collapse;
mod forest;
mod group;
mod rebuild;
mod share;
mod tidy;

use xadd_core::Xadd;
use xadd_core::raw::Raw;

use self::forest::{Forest, Link};
use self::group::{Fitting, Rules};
use crate::corridor::Corridor;
use crate::division::{UNIT_PATHS, Unit};
use crate::error::Result;
use crate::run::map_all;

/// With more paths than this for each node, a diagram owes its size to shared subdiagrams. Tests that
/// are chosen anew for each unit would part them.
const SHARED: f64 = 1.5;

/// What becomes of a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// It is kept, so every node counts.
    Keep,
    /// It is read once, at a cost that follows its paths.
    Pass,
}

/// The passes that are not always worth their time.
#[derive(Clone, Copy)]
pub(crate) struct Passes {
    tidies: bool,
    rebuilds: bool,
    shares_leaves: bool,
}

impl Passes {
    /// The passes for a diagram with so many paths and nodes.
    pub fn new(purpose: Purpose, paths: usize, nodes: usize) -> Self {
        let (is_kept, is_tree) = (purpose == Purpose::Keep, paths as f64 <= SHARED * nodes as f64);
        Self { tidies: is_tree, rebuilds: is_kept && is_tree, shares_leaves: is_kept }
    }
}

/// A replacement for each unit, and their largest error.
pub(crate) fn compress(
    function: &Xadd,
    units: &[Unit],
    corridor: &Corridor,
    passes: Passes,
) -> Result<(Vec<Raw>, f64)> {
    if units.is_empty() {
        return Ok((Vec::new(), 0.0));
    }
    let rules = Rules::new(function, corridor)?;
    let (mut roots, mut error, mut rest) = (Vec::new(), 0.0_f64, units);
    while !rest.is_empty() {
        let mut paths = 0;
        let has_room = |unit: &&Unit| {
            paths += unit.root.paths();
            paths <= UNIT_PATHS
        };
        let (batch, later) = rest.split_at(rest.iter().take_while(has_room).count().max(1));
        let (compressed, batch_error) = compress_batch(&rules, batch, passes)?;
        roots.extend(compressed);
        (error, rest) = (error.max(batch_error), later);
    }
    Ok((roots, error))
}

/// A replacement for each unit, and their largest error.
fn compress_batch(rules: &Rules<'_>, units: &[Unit], passes: Passes) -> Result<(Vec<Raw>, f64)> {
    let paths = units.iter().map(|unit| unit.root.paths()).sum();
    let trees = map_all(units, paths, || Fitting::new(rules), |fitting, unit| shrink(fitting, unit, passes))?;
    let mut forest = Forest::default();
    let mut roots: Vec<Link> = trees.into_iter().map(|(tree, root)| forest.adopt(tree, root)).collect();

    let fitting = &mut Fitting::new(rules);
    share::share_trees(fitting, &mut forest, units, &mut roots)?;
    let groups = forest.take_groups(&roots);
    let (classes, class_of) = if passes.shares_leaves {
        share::share_leaves(fitting, groups)?
    } else {
        groups.into_iter().enumerate().map(|(class, (name, group))| (group, (name, class))).unzip()
    };
    let settled = map_all(&classes, paths, || Fitting::new(rules), |fitting, class| fitting.settle(class))?;

    let error = settled.iter().fold(0.0_f64, |largest, (_, error)| largest.max(*error));
    let leaves: Vec<Raw> = settled.into_iter().map(|(plane, _)| Raw::leaf(plane)).collect();
    Ok((forest.diagrams(&roots, |group| leaves[class_of[&group]].clone()), error))
}

fn shrink(fitting: &mut Fitting<'_>, unit: &Unit, passes: Passes) -> Result<(Forest, Link)> {
    let tidied = if passes.tidies { tidy::tidy(fitting, unit)? } else { None };
    let (forest, root) = collapse::collapse(fitting, tidied.as_ref().unwrap_or(unit))?;
    let region = unit.region(fitting.store());
    let rebuilt = if passes.rebuilds { rebuild::rebuild(fitting, &forest, root, region)? } else { None };
    Ok(rebuilt.unwrap_or((forest, root)))
}
