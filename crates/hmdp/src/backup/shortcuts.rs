//! Two faster ways to run several instructions at once. Both are exact, and record no choices.
use xadd_core::table::Table;
use xadd_core::unchecked::Best;
use xadd_core::{Error, Xadd};

use super::allowance::cells;
use crate::compile::{Instruction, Operation};

/// The most values that the tables of one instruction may hold: 128 MB.
const MOST_VALUES: f64 = (1 << 24) as f64;

/// A cell of a diagram takes about as long to work on as this many values of a table, if it is of one variable,
/// and if it is of more.
const VALUES_PER_CELL: [f64; 2] = [20.0, 2000.0];

/// Adding a shifted copy of a table costs this share of filling it.
const COST_OF_OUTCOME: f64 = 0.25;

/// The result of some first instructions, and how many they are, if there is a faster way than one by one.
/// `whole` is the mask of the whole axes of `q`.
pub(super) fn shortcut(
    q: &Xadd,
    whole: u64,
    instructions: &[Instruction],
) -> Result<Option<(Xadd, usize)>, Error> {
    if !instructions[0].is_substitution() {
        return Ok(None);
    }
    let count = instructions.iter().take_while(|instruction| can_tabulate(instruction)).count();
    if count > 0 && q.raw().support() & !whole == 0 && are_tables_cheaper(q, &instructions[..count]) {
        return Ok(Some((by_tables(q, &instructions[..count])?, count)));
    }
    by_windows(q, instructions)
}

/// How many values the tables of a list would hold in all, if every operation on coordinates can use one.
pub(crate) fn table_values(instructions: &[Instruction]) -> Option<f64> {
    let values = |instruction: &Instruction| match instruction.operation {
        Operation::Substitute { .. } | Operation::Expect { .. } | Operation::Add(_) => {
            can_tabulate(instruction).then(|| instruction.store.whole_points(free_axes(instruction)))
        }
        _ => Some(0.0),
    };
    instructions.iter().map(values).sum()
}

/// The axes of an instruction's box that have more than one value.
fn free_axes(Instruction { store, .. }: &Instruction) -> u64 {
    store
        .ranges()
        .iter()
        .zip(0..)
        .fold(0, |mask, (range, axis)| mask | u64::from(range.start() < range.end()) << axis)
}

fn can_tabulate(instruction: &Instruction) -> bool {
    let Instruction { operation, store, whole, .. } = instruction;
    let is_one_whole_value =
        |axis: usize| store.ranges()[axis].start().fract() == 0.0 && free_axes(instruction) >> axis & 1 == 0;
    (0..store.ranges().len()).all(|axis| whole >> axis & 1 == 1 || is_one_whole_value(axis))
        && match operation {
            Operation::Substitute { .. } => true,
            Operation::Expect { distribution, .. } => distribution.outcomes().is_some(),
            Operation::MinOver { axis, .. } | Operation::MaxOver { axis, .. } => whole >> axis & 1 == 1,
            _ => false,
        }
}

fn outcomes(instruction: &Instruction) -> &[(f64, f64)] {
    match &instruction.operation {
        Operation::Expect { distribution, .. } => distribution.outcomes().unwrap_or_default(),
        _ => &[],
    }
}

/// Compares the values of the tables with the cells of the diagrams, which each draw multiplies.
fn are_tables_cheaper(q: &Xadd, instructions: &[Instruction]) -> bool {
    let (support, copies) = (q.raw().support(), q.subdiagrams().len() as f64);
    let mut on_tables = q.store().whole_points(support);
    let (mut largest, mut cells, mut on_diagrams) = (on_tables, cells(q) as f64, 0.0);
    for instruction in instructions {
        let (points, outcomes) =
            (instruction.store.whole_points(free_axes(instruction)), outcomes(instruction).len() as f64);
        (largest, cells) = (largest.max(points), cells * outcomes.max(1.0));
        on_tables += points * (1.0 + COST_OF_OUTCOME * outcomes);
        on_diagrams += cells * VALUES_PER_CELL[usize::from(support.count_ones() > 1)];
    }
    // The last table becomes a diagram, which may have a cell for each value.
    let last = &instructions[instructions.len() - 1];
    on_tables += last.store.whole_points(free_axes(last)) * VALUES_PER_CELL[0];
    on_tables < on_diagrams && largest * copies <= MOST_VALUES
}

fn by_tables(q: &Xadd, instructions: &[Instruction]) -> Result<Xadd, Error> {
    let (mut table, mut last) = (Table::new(q)?, q.store());
    for instruction @ Instruction { operation, store, .. } in instructions {
        last = store;
        table = match operation {
            Operation::Substitute { by, given } => {
                let substitution = by.for_reads(table.axes(), || table.tested_booleans())?;
                table.substituted(&substitution.given(|var| given.get(var))?, store)?
            }
            Operation::Expect { direction, .. } => table.mean(direction, outcomes(instruction), store)?,
            Operation::MinOver { axis, .. } => table.best_along(*axis, Best::Min)?,
            Operation::MaxOver { axis, .. } => table.best_along(*axis, Best::Max)?,
            _ => table,
        };
    }
    table.diagram(last)
}

/// A substitution and the maxima that follow it, as the best values in windows that move with one state.
fn by_windows(q: &Xadd, instructions: &[Instruction]) -> Result<Option<(Xadd, usize)>, Error> {
    let [Instruction { operation: Operation::Substitute { by, given }, store, whole, .. }, rest @ ..] =
        instructions
    else {
        return Ok(None);
    };
    let maximised = rest.iter().map_while(|instruction| match instruction.operation {
        Operation::MaxOver { axis, .. } => Some(1 << axis),
        _ => None,
    });
    let (parameters, count) = (maximised.clone().sum::<u64>(), maximised.count());
    if count == 0 || !q.raw().support().is_power_of_two() {
        return Ok(None);
    }
    let substitution = by.for_function(q)?.given(|var| given.get(var))?;
    let most = q.most_after(&substitution, store, parameters, *whole)?;
    Ok(most.map(|most| (most.on(&instructions[count].store), count + 1)))
}
