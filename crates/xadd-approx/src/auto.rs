//! The default strategy. Each subdiagram under the boolean tests keeps its `shape` if a method for that is found.
//! The cells of the others are `merge`d.
use lp_oracle::Side;
use xadd_core::Xadd;
use xadd_core::raw::Raw;

use crate::compressed::{Compressed, check_epsilon};
use crate::corridor::Corridor;
use crate::division::Division;
use crate::error::Result;
use crate::merge::{Passes, Purpose};
use crate::{Focus, merge, shape};

/// Planes that are added one at a time are spaced unevenly. In a result with this few nodes that shows, and it costs
/// little to try those of merged cells in their place.
const FEW_NODES: usize = 64;

/// With three or more variables, the tests between planes couple them all, and a shape can take many. It is given up
/// if it has over this many nodes, and this many times those of merged cells that leave the variables apart.
const MANY_NODES: (usize, usize) = (256, 4);

pub(crate) fn compress(
    function: &Xadd,
    epsilon: f64,
    side: Side,
    focus: &Focus,
    purpose: Purpose,
) -> Result<Compressed> {
    check_epsilon(epsilon)?;
    let (store, nodes, support) = (function.store(), function.node_count(), function.raw().support());
    if nodes == 1 {
        return Ok(Compressed::unchanged(function));
    }
    let corridor = Corridor::new(store, support, epsilon, side, focus);
    let division = Division::of(function, nodes)?;
    let passes = Passes::new(purpose, division.units.iter().map(|unit| unit.root.paths()).sum(), nodes);
    let allowed = if corridor.points.is_empty() { epsilon } else { f64::MAX };
    let finish = |shaped| -> Result<_> {
        Ok(merge_the_rest(function, &division, shaped, &corridor, passes)?
            .certified(function, nodes, allowed))
    };

    let shaped = shape::compress(store, &division.units, &corridor)?;
    let result = finish(shaped.clone())?;
    let left = result.diagram.node_count();
    // With one variable, the shape is kept with the fewest links that there are.
    if support.count_ones() < 2 || shaped.iter().all(Option::is_none) || purpose == Purpose::Pass {
        return Ok(result);
    }
    if support.count_ones() > 2 && left > MANY_NODES.0 {
        let merged = finish(vec![None; shaped.len()])?;
        let is_uncoupled =
            merged.diagram.subdiagrams().iter().all(|part| !shape::is_mostly_coupled(&part.raw()));
        return Ok(if is_uncoupled && MANY_NODES.1 * merged.diagram.node_count() < left {
            merged
        } else {
            result
        });
    }
    if left > FEW_NODES || !corridor.points.is_empty() {
        return Ok(result);
    }
    let (merged, _) = merge::compress(function, &division.units, &corridor, passes)?;
    let mut others = shaped;
    for ((unit, merged), other) in division.units.iter().zip(&merged).zip(&mut others) {
        if other.as_ref().is_some_and(|(shaped, _)| merged.paths() < shaped.paths()) {
            *other = shape::envelope_of_leaves(store, unit, merged, &corridor)?.or(other.take());
        }
    }
    let other = finish(others)?;
    Ok(if other.diagram.node_count() < left { other } else { result })
}

/// The function with a replacement for each unit: the given one, or else one that merges its cells.
fn merge_the_rest(
    function: &Xadd,
    division: &Division,
    shaped: Vec<Option<(Raw, f64)>>,
    corridor: &Corridor,
    passes: Passes,
) -> Result<Compressed> {
    let others = division.units.iter().zip(&shaped).filter(|(_, result)| result.is_none());
    let others: Vec<_> = others.map(|(unit, _)| unit.clone()).collect();
    let (merged, error) = merge::compress(function, &others, corridor, passes)?;

    let error = shaped.iter().flatten().fold(error, |largest, result| largest.max(result.1));
    let mut merged = merged.into_iter();
    let roots: Vec<_> = shaped
        .into_iter()
        .filter_map(|result| result.map(|result| result.0).or_else(|| merged.next()))
        .collect();
    Ok(Compressed { diagram: division.assemble(function, &roots)?, error, ..Compressed::unchanged(function) })
}
