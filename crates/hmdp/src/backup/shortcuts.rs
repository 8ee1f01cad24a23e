//! Two faster ways to run several instructions at once. Both are exact, and record no choices.
use xadd_core::{Error, Xadd};

use super::tables::Tabulation;
use crate::compile::{Instruction, Operation, maximised};

/// The result of some first instructions, and how many they are, if there is a faster way than one by one.
/// `whole` is the mask of the whole axes of `q`.
pub(super) fn shortcut(
    q: &Xadd,
    whole: u64,
    instructions: &[Instruction],
) -> Result<Option<(Xadd, usize)>, Error> {
    let [Instruction { operation: Operation::Substitute { by, given }, store, .. }, rest @ ..] = instructions
    else {
        return Ok(None);
    };
    let (support, (parameters, maxima)) = (q.raw().support(), maximised(rest));
    let substitution = || by.for_function(q)?.given(|var| given.get(var));

    // With one state, the maxima are those of windows that slide along a list of segments.
    if maxima > 0
        && support.is_power_of_two()
        && let Some(most) = q.most_after(&substitution()?, store, parameters, instructions[0].whole)?
    {
        return Ok(Some((most.on(&instructions[maxima].store), 1 + maxima)));
    }
    let Some(tables) = Tabulation::of(instructions).filter(|_| support & !whole == 0) else {
        return Ok(None);
    };
    let stairs = if maxima > 0 && substitution()?.makes_stairs(parameters) {
        store.whole_points(parameters)
    } else {
        1.0
    };
    tables.is_cheaper_for(q, stairs).then(|| Ok((tables.run(q)?, tables.instructions.len()))).transpose()
}
