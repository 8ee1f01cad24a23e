//! The default strategy. What makes a diagram costly is its tests, so the error is spent on them first.
//!
//! 1. `collapse`: from the top, a subdiagram that one plane fits becomes a leaf.
//! 2. `absorb`: from the bottom, a test goes if one side, refitted, can serve for both.
//! 3. `rebuild`: where leaves that could merge are kept apart by many tests, the tests are chosen anew.
//! 4. `share`: boolean assignments share subdiagrams, and distant cells share leaves.
//!
//! Every fit is against the original cells, so errors never add up, and each leaf ends as the best
//! plane for its cells.

mod absorb;
mod collapse;
mod forest;
mod group;
mod rebuild;
mod share;

use lp_oracle::Side;
use xadd_core::Xadd;
use xadd_core::raw::Raw;

use self::forest::{Forest, Link};
use self::group::{Fitting, Rules};
use crate::Compressed;
use crate::compressor::check_epsilon;
use crate::division::{Division, UNIT_PATHS, Unit};
use crate::error::Result;
use crate::run::map_all;

pub(crate) fn compress(function: &Xadd, epsilon: f64, side: Side) -> Result<Compressed> {
    check_epsilon(epsilon)?;
    let nodes = function.node_count();
    if nodes == 1 {
        return Ok(Compressed::unchanged(function));
    }
    let (division, rules) = (Division::of(function, nodes)?, Rules::new(function, epsilon, side)?);
    let (mut roots, mut error, mut rest) = (Vec::new(), 0.0_f64, division.units.as_slice());
    while !rest.is_empty() {
        let mut paths = 0;
        let has_room = |unit: &&Unit| {
            paths += unit.root.paths();
            paths <= UNIT_PATHS
        };
        let (batch, later) = rest.split_at(rest.iter().take_while(has_room).count().max(1));
        let (compressed, batch_error) = compress_batch(&rules, batch)?;
        roots.extend(compressed);
        (error, rest) = (error.max(batch_error), later);
    }
    let diagram = division.assemble(function, &roots)?;
    Ok(Compressed { diagram, error, ..Compressed::unchanged(function) }.certified(function, nodes, epsilon))
}

/// A replacement for each unit, and their largest error.
fn compress_batch(rules: &Rules<'_>, units: &[Unit]) -> Result<(Vec<Raw>, f64)> {
    let paths = units.iter().map(|unit| unit.root.paths()).sum();
    let trees = map_all(units, paths, || Fitting::new(rules), shrink)?;
    let mut forest = Forest::default();
    let mut roots: Vec<Link> = trees.into_iter().map(|(tree, root)| forest.adopt(tree, root)).collect();

    let fitting = &mut Fitting::new(rules);
    share::share_trees(fitting, &mut forest, units, &mut roots)?;
    let (classes, class_of) = share::share_leaves(fitting, forest.take_groups(&roots))?;
    let settled = map_all(&classes, paths, || Fitting::new(rules), |fitting, class| fitting.settle(class))?;

    let error = settled.iter().fold(0.0_f64, |largest, (_, error)| largest.max(*error));
    let leaves: Vec<Raw> = settled.into_iter().map(|(plane, _)| Raw::leaf(plane)).collect();
    Ok((forest.diagrams(&roots, |group| leaves[class_of[&group]].clone()), error))
}

fn shrink(fitting: &mut Fitting<'_>, unit: &Unit) -> Result<(Forest, Link)> {
    let (forest, root) = collapse::collapse(fitting, unit)?;
    Ok(rebuild::rebuild(fitting, &forest, root, unit.region(fitting.store()))?.unwrap_or((forest, root)))
}
