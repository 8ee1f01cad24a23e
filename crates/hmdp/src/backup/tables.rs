//! Instructions on whole coordinates, run on dense tables in place of diagrams.
use xadd_core::table::Table;
use xadd_core::unchecked::Best;
use xadd_core::{Error, Xadd};

use super::size::cells;
use crate::compile::{Instruction, Operation, Program, maximised};

/// The most values that the tables of one instruction may hold: 128 MB.
const MOST_VALUES: f64 = (1 << 24) as f64;

/// The most values that may be worked out, which takes some seconds.
const MOST_WORK: f64 = 2e9;

/// With no more work than this, tables take less time than compressing a function of several variables does.
const LITTLE_WORK: f64 = 2e8;

/// A cell of a diagram takes about as long to work on as this many values of a table, in a list of segments and
/// otherwise.
const VALUES_PER_CELL: [f64; 2] = [20.0, 2000.0];

/// Adding a shifted copy of a table costs this share of filling it.
const COST_OF_OUTCOME: f64 = 0.25;

/// Some instructions that tables can run.
pub(super) struct Tabulation<'a> {
    pub instructions: &'a [Instruction],
    /// How many values they work out, and how many their largest table holds.
    work: f64,
    largest: f64,
}

/// Whether a program has a small table for each of its results. Its cost then does not grow with the size of V.
pub(crate) fn has_small_tables(program: &Program) -> bool {
    let first = program.instructions.iter().position(Instruction::is_substitution).unwrap_or(0);
    let (list, is_done) = (&program.instructions[first..], |instruction: &Instruction| {
        matches!(instruction.operation, Operation::AddReward(_) | Operation::MaxOverSwitch(_))
    });
    Tabulation::of(list).is_some_and(|tables| {
        tables.work <= LITTLE_WORK && list[tables.instructions.len()..].iter().all(is_done)
    })
}

/// The axes of an instruction's box that have more than one value.
fn free_axes(Instruction { store, .. }: &Instruction) -> u64 {
    store
        .ranges()
        .iter()
        .zip(0..)
        .fold(0, |mask, (range, axis)| mask | u64::from(range.start() < range.end()) << axis)
}

fn can_tabulate(instruction @ Instruction { operation, store, whole, .. }: &Instruction) -> bool {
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

impl<'a> Tabulation<'a> {
    /// As many first instructions as tables can run, unless there are none or the tables are too large.
    pub fn of(list: &'a [Instruction]) -> Option<Self> {
        let instructions = &list[..list.iter().take_while(|instruction| can_tabulate(instruction)).count()];
        let (mut work, mut largest) = (0.0, 0f64);
        for (at, instruction) in instructions.iter().enumerate() {
            let (axes, points) = (free_axes(instruction), |axes| instruction.store.whole_points(axes));
            largest = largest.max(points(axes & !maximised(&instructions[at + 1..]).0));
            if !instruction.is_choice() {
                work += points(axes) * (1.0 + COST_OF_OUTCOME * outcomes(instruction).len() as f64);
            }
        }
        // The last table becomes a diagram, which may have a cell for each value.
        let last = instructions.last()?;
        work += last.store.whole_points(free_axes(last)) * VALUES_PER_CELL[0];
        (work <= MOST_WORK && largest <= MOST_VALUES).then_some(Self { instructions, work, largest })
    }

    /// Whether they take less time than diagrams would from `q`. Each of its cells is multiplied by `stairs`, and
    /// by the outcomes of each draw.
    pub fn is_cheaper_for(&self, q: &Xadd, stairs: f64) -> bool {
        let (support, copies) = (q.raw().support(), q.subdiagrams().len() as f64);
        let is_list = support.count_ones() <= 1 && maximised(&self.instructions[1..]).1 == 0;
        let (mut cells, mut on_diagrams) = (cells(q) as f64 * stairs, 0.0);
        for instruction in self.instructions {
            cells *= outcomes(instruction).len().max(1) as f64;
            on_diagrams += cells * VALUES_PER_CELL[usize::from(!is_list)];
        }
        let first = q.store().whole_points(support);
        first + self.work < on_diagrams && first.max(self.largest) * copies <= MOST_VALUES
    }

    pub fn run(&self, q: &Xadd) -> Result<Xadd, Error> {
        let (mut table, mut last) = (Table::new(q)?, q.store());
        for (at, instruction @ Instruction { operation, store, .. }) in self.instructions.iter().enumerate() {
            last = store;
            table = match operation {
                Operation::Substitute { by, given } => {
                    let substitution = by
                        .for_reads(table.axes(), || table.tested_booleans())?
                        .given(|var| given.get(var))?;
                    table.substituted(&substitution, store, maximised(&self.instructions[at + 1..]).0)?
                }
                Operation::Expect { direction, .. } => table.mean(direction, outcomes(instruction), store)?,
                Operation::MinOver { axis, .. } => table.best_along(*axis, Best::Min)?,
                Operation::MaxOver { axis, .. } => table.best_along(*axis, Best::Max)?,
                _ => table,
            };
        }
        table.diagram(last)
    }
}
