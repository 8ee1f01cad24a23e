//! Runs a list of instructions forwards on boxes, to find where each result is needed.
use std::ops::RangeInclusive;

use xadd_core::{Error, Store};

use crate::compile::{Assignment, Instruction, Operation, Ranges, shifted_along};
use crate::tolerance;

/// The instructions, each with the box that it must be right on for the last to be right on the box of `store`.
/// With them comes the box that the first substitution leads into, or `None` if no move is legal.
///
/// Only the discrete `states` are looked at, if they are given.
pub(crate) fn on_box(
    list: &[Instruction],
    mut store: Store,
    states: Option<&[Assignment]>,
) -> Result<(Vec<Instruction>, Option<Ranges>), Error> {
    let (mut list, mut reached) = (list.to_vec(), Some(Vec::new()));
    for at in (0..list.len()).rev() {
        let (earlier, [instruction, ..]) = list.split_at_mut(at) else { continue };
        instruction.store = store.clone();
        store = match &mut instruction.operation {
            Operation::MinOver { axis, range } | Operation::MaxOver { axis, range } => {
                let mut ranges = store.ranges().to_vec();
                ranges[*axis] = range.clone();
                store.within(&ranges)?
            }
            Operation::Expect { direction, distribution } => {
                store.within(&shifted_along(store.ranges(), direction, &distribution.range()))?
            }
            Operation::Add(inner) => {
                *inner = on_box(inner, store.clone(), states)?.0;
                store
            }
            Operation::Substitute { .. } if is_already_made(earlier) => break,
            Operation::Substitute { by, .. } => {
                let whole = earlier.last().map_or(0, |operand| operand.whole);
                let image = by.image(&store, states)?.filter(|_| reached.is_some());
                reached = image.map(|ranges| {
                    ranges
                        .iter()
                        .zip(0..)
                        .map(|(range, axis)| tidied(range, whole >> axis & 1 == 1))
                        .collect()
                });
                let Some(operand) = earlier.last() else { break };
                // Where nothing is reached any point will do, and 1 is in the domain of every curve.
                let unread = |axis: usize| {
                    let x = 1f64.clamp(*operand.store.ranges()[axis].start(), f64::MAX);
                    x..=x
                };
                let range = |axis| {
                    reached
                        .as_ref()
                        .and_then(|ranges: &Ranges| ranges.get(axis).cloned())
                        .unwrap_or_else(|| unread(axis))
                };
                operand.store.within(&(0..operand.store.ranges().len()).map(range).collect::<Ranges>())?
            }
            _ => store,
        };
    }
    Ok((list, reached))
}

/// Whether some first instructions only take up a function that exists, and so need no box.
fn is_already_made(list: &[Instruction]) -> bool {
    matches!(list.first().map(|first| &first.operation), Some(Operation::Resume(_)))
        && !list.iter().any(Instruction::is_substitution)
}

/// A range without what only rounding has added to it.
fn tidied(range: &RangeInclusive<f64>, is_whole: bool) -> RangeInclusive<f64> {
    let (low, high) = (*range.start(), *range.end());
    let rounding = tolerance::BOX_ROUNDING * low.abs().max(high.abs());
    if is_whole {
        let rounding = rounding.max(tolerance::BOX_ROUNDING);
        let low = (low - rounding).ceil() + 0.0;
        low..=(high + rounding).floor().max(low)
    } else if high - low <= tolerance::SAME_LITERAL * low.abs() {
        low..=low
    } else {
        low..=high
    }
}
