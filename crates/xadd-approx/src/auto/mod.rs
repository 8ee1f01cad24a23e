//! The default strategy. What makes a diagram costly is its tests, so the error is spent on them first.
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

use lp_oracle::Side;
use xadd_core::Xadd;
use xadd_core::raw::Raw;

use self::forest::{Forest, Link};
use self::group::{Fitting, Rules};
use crate::compressor::{Purpose, check_epsilon};
use crate::corridor::Corridor;
use crate::division::{Division, UNIT_PATHS, Unit};
use crate::error::Result;
use crate::run::map_all;
use crate::{Compressed, Focus, shape};

/// With more paths than this for each node, a diagram owes its size to shared subdiagrams. Tests that
/// are chosen anew for each unit would part them.
const SHARED: f64 = 1.5;

/// The passes that are not always worth their time.
#[derive(Clone, Copy)]
struct Passes {
    tidies: bool,
    rebuilds: bool,
    shares_leaves: bool,
}

pub(crate) fn compress(
    function: &Xadd,
    epsilon: f64,
    side: Side,
    focus: &Focus,
    purpose: Purpose,
) -> Result<Compressed> {
    check_epsilon(epsilon)?;
    let (store, nodes) = (function.store(), function.node_count());
    if nodes == 1 {
        return Ok(Compressed::unchanged(function));
    }
    let corridor = Corridor::new(store, function.raw().support(), epsilon, side, focus);
    let division = Division::of(function, nodes)?;
    let shaped = shape::compress(store, &division.units, &corridor)?;
    let others = division.units.iter().zip(&shaped).filter(|(_, result)| result.is_none());
    let others: Vec<Unit> = others.map(|(unit, _)| unit.clone()).collect();
    let paths: usize = division.units.iter().map(|unit| unit.root.paths()).sum();
    let (is_kept, is_tree) = (purpose == Purpose::Keep, paths as f64 <= SHARED * nodes as f64);
    let passes = Passes { tidies: is_tree, rebuilds: is_kept && is_tree, shares_leaves: is_kept };
    let (merged, error) = merge(function, &others, &corridor, passes)?;

    let error = shaped.iter().flatten().fold(error, |largest, result| largest.max(result.1));
    let mut merged = merged.into_iter();
    let roots: Vec<Raw> = shaped
        .into_iter()
        .filter_map(|result| result.map(|result| result.0).or_else(|| merged.next()))
        .collect();
    let diagram = division.assemble(function, &roots)?;
    let allowed = if corridor.points.is_empty() { epsilon } else { f64::MAX };
    Ok(Compressed { diagram, error, ..Compressed::unchanged(function) }.certified(function, nodes, allowed))
}

/// A replacement for each unit, and their largest error.
fn merge(function: &Xadd, units: &[Unit], corridor: &Corridor, passes: Passes) -> Result<(Vec<Raw>, f64)> {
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
