//! The discrete states that one step can lead to.
use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use xadd_core::raw::with_stack;
use xadd_core::{BoolVar, Error, Store};

use super::coverage::{MOST_STATES, clock_values, is_sparse};
use super::domain::Domain;
use super::table::{Successors, Table};
use crate::SolveError;
use crate::compile::{Assignment, Instruction, Move, Operation, Problem};

/// The search gives up after this many outcomes in one step.
const MOST_OUTCOMES: usize = 1 << 21;

/// Without a table each state is backed up by its programs, so the search gives up sooner.
const MOST_WITHOUT_TABLE: usize = 1 << 15;

/// A list that is not sparse saves no time. It is kept up to this length, so that what is out of reach is known.
const MOST_DENSE_STATES: usize = 1 << 8;

/// The values that a move gives to its booleans.
type Outcome = Vec<(BoolVar, bool)>;

struct Search<'a> {
    problem: &'a Problem,
    /// The clocks' bits, with their next values.
    clocks: Vec<(usize, bool)>,
    found: FxHashSet<Vec<bool>>,
    outcomes: usize,
    /// What each case of each move can do on its box.
    moves: FxHashMap<(usize, usize), Arc<[Outcome]>>,
}

/// The discrete states that those of a domain, after `steps` steps, can lead to, unless they are too many to list.
pub(super) fn successors(
    problem: &Problem,
    domain: &Domain,
    steps: usize,
) -> Result<Option<Vec<Vec<bool>>>, SolveError> {
    let Some(states) = &domain.coverage.discrete else { return Ok(None) };
    let found = match domain.programs.table(problem) {
        Some(mut table) => by_table(problem, &mut table, states)?,
        None => by_programs(problem, domain, states, steps)?,
    };
    Ok(found.map(|mut found| {
        found.sort_unstable();
        found
    }))
}

fn is_too_dense(problem: &Problem, count: usize) -> bool {
    count > MOST_DENSE_STATES && !is_sparse(problem, count)
}

fn by_table(
    problem: &Problem,
    table: &mut Table,
    states: &[Vec<bool>],
) -> Result<Option<Vec<Vec<bool>>>, SolveError> {
    let mut found = Successors::default();
    for bits in states {
        problem.store.check_interrupt()?;
        if table.add_successors(problem, bits, &mut found).is_none() || found.states.len() > MOST_STATES {
            return Ok(None);
        }
    }
    Ok((!is_too_dense(problem, found.states.len())).then(|| table.listed(&found)))
}

fn by_programs(
    problem: &Problem,
    domain: &Domain,
    states: &[Vec<bool>],
    steps: usize,
) -> Result<Option<Vec<Vec<bool>>>, SolveError> {
    let clocks = clock_values(problem, steps + 1);
    let mut search =
        Search { problem, clocks, found: FxHashSet::default(), outcomes: 0, moves: FxHashMap::default() };
    for bits in states {
        problem.store.check_interrupt()?;
        for program in domain.programs.given(problem, bits)?.iter() {
            // What the state makes certain is in the program's first `Fix`.
            let list = &program.instructions[program.stateless_prefix()..];
            if let Operation::Fix(known) = &list[0].operation {
                search.follow(list, list.len(), known.clone())?;
            }
        }
        if search.has_given_up() || is_too_dense(problem, search.found.len()) {
            return Ok(None);
        }
    }
    Ok(Some(search.found.into_iter().collect()))
}

impl Search<'_> {
    fn has_given_up(&self) -> bool {
        self.outcomes > MOST_OUTCOMES || self.found.len() > MOST_WITHOUT_TABLE
    }

    /// Runs the first `count` instructions forwards, so from the last of them, through every outcome.
    fn follow(&mut self, list: &[Instruction], count: usize, known: Assignment) -> Result<(), Error> {
        let Some(Instruction { operation, store, .. }) = list[..count].last() else {
            return self.arrive(list, &known);
        };
        let outcomes: Arc<[Outcome]> = match operation {
            _ if self.has_given_up() => return Ok(()),
            Operation::MaxOverSwitch(_) if is_illegal(list, &known)? => return Ok(()),
            Operation::MaxOverSwitch(var) => [false, true].map(|value| vec![(*var, value)]).into(),
            Operation::SumOut { var, probability } => {
                let chance = probability.value_at(&Default::default(), |var| known.is_true(var));
                let possible =
                    [(false, chance < 1.0), (true, chance > 0.0)].into_iter().filter(|side| side.1);
                possible.map(|(value, _)| vec![(*var, value)]).collect()
            }
            Operation::Substitute { by, .. } => self.outcomes_of(by, store, &known)?,
            _ => return self.follow(list, count - 1, known),
        };
        outcomes.iter().try_for_each(|values| {
            with_stack(|| self.follow(list, count - 1, known.clone().with(values.iter().copied())))
        })
    }

    fn outcomes_of(
        &mut self,
        by: &Arc<Move>,
        store: &Store,
        known: &Assignment,
    ) -> Result<Arc<[Outcome]>, Error> {
        let Some(substitution) = by.for_booleans()? else {
            self.outcomes = usize::MAX;
            return Ok(Arc::default());
        };
        let number = substitution.selector.value_at(&Default::default(), |var| known.is_true(var)) as usize;
        let (key, case) = ((Arc::as_ptr(by).addr(), number), &substitution.cases[number]);
        if let Entry::Vacant(entry) = self.moves.entry(key) {
            let mut made = FxHashSet::default();
            case.map
                .for_each_affine(store, |map, _| Ok(_ = made.insert(case.assignments[map.assignment()])))?;
            entry.insert(made.into_iter().map(|at| substitution.assignments[at].clone()).collect());
        }
        Ok(Arc::clone(&self.moves[&key]))
    }

    fn arrive(&mut self, list: &[Instruction], known: &Assignment) -> Result<(), Error> {
        self.outcomes = self.outcomes.saturating_add(1);
        if !is_illegal(list, known)? {
            self.found.insert(self.problem.layout.next_bits(known, &self.clocks));
        }
        Ok(())
    }
}

/// Whether the booleans that are known make one of the rewards −∞.
fn is_illegal(list: &[Instruction], known: &Assignment) -> Result<bool, Error> {
    list.iter().try_fold(false, |is_illegal, instruction| match &instruction.operation {
        Operation::AddReward(reward) if !is_illegal => {
            Ok(reward.given(|var| known.get(var))?.as_constant() == Some(f64::NEG_INFINITY))
        }
        _ => Ok(is_illegal),
    })
}
