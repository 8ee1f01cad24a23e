//! The default strategy. Each subdiagram under the boolean tests keeps its `shape` if a method for that is found.
//! The cells of the others are `merge`d.
use lp_oracle::Side;
use xadd_core::Xadd;

use crate::compressed::{Compressed, check_epsilon};
use crate::corridor::Corridor;
use crate::division::Division;
use crate::error::Result;
use crate::merge::{Passes, Purpose};
use crate::{Focus, merge, shape};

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
    let others: Vec<_> = others.map(|(unit, _)| unit.clone()).collect();
    let passes = Passes::new(purpose, division.units.iter().map(|unit| unit.root.paths()).sum(), nodes);
    let (merged, error) = merge::compress(function, &others, &corridor, passes)?;

    let error = shaped.iter().flatten().fold(error, |largest, result| largest.max(result.1));
    let mut merged = merged.into_iter();
    let roots: Vec<_> = shaped
        .into_iter()
        .filter_map(|result| result.map(|result| result.0).or_else(|| merged.next()))
        .collect();
    let diagram = division.assemble(function, &roots)?;
    let allowed = if corridor.points.is_empty() { epsilon } else { f64::MAX };
    Ok(Compressed { diagram, error, ..Compressed::unchanged(function) }.certified(function, nodes, allowed))
}
