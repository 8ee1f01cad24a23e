//! What one stage is solved on.
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::boxes::on_box;
use super::coverage::Coverage;
use super::table::Table;
use crate::SolveError;
use crate::compile::{Assignment, Operation, Problem, Program, Ranges, hull};

/// The programs of all the actions, with those for single discrete states that have been asked for.
#[derive(Default)]
pub(crate) struct Programs {
    pub list: Vec<Program>,
    by_state: Mutex<FxHashMap<Vec<bool>, Arc<[Program]>>>,
    table: Mutex<Table>,
}

impl Programs {
    /// No more programs for single states than this are kept.
    const MOST_KEPT: usize = 1 << 17;

    pub fn new(list: Vec<Program>) -> Arc<Self> {
        Arc::new(Self { list, ..Self::default() })
    }

    /// The same actions as rows of numbers, if the model suits that.
    pub fn table(&self, problem: &Problem) -> Option<MutexGuard<'_, Table>> {
        Table::suits(problem).then(|| self.table.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// The programs for one discrete state.
    pub fn given(&self, problem: &Problem, bits: &[bool]) -> Result<Arc<[Program]>, SolveError> {
        let kept = || self.by_state.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(programs) = kept().get(bits) {
            return Ok(Arc::clone(programs));
        }
        let known = problem.layout.assignment(bits);
        let programs: Arc<[_]> =
            self.list.iter().map(|program| program.given(&known)).collect::<Result<_, _>>()?;
        // Only with no axis are they the same at every stage, and so worth keeping.
        if problem.layout.dimension() == 0 && kept().len() * programs.len() < Self::MOST_KEPT {
            kept().insert(bits.to_vec(), Arc::clone(&programs));
        }
        Ok(programs)
    }
}

/// The states that a stage answers for, and the programs that back a value up to them.
#[derive(Clone)]
pub(crate) struct Domain {
    pub coverage: Coverage,
    pub programs: Arc<Programs>,
    /// A box around the states that one step leads to, or `None` if no move is legal.
    pub next: Option<Ranges>,
}

impl Domain {
    /// `compiled` must be right on the whole box of `coverage`.
    pub fn new(problem: &Problem, compiled: &Arc<Programs>, coverage: Coverage) -> Result<Self, SolveError> {
        if !compiled.list.iter().any(Program::has_axes) {
            return Ok(Self { coverage, programs: Arc::clone(compiled), next: Some(Vec::new()) });
        }
        let (store, states) = (problem.store_on(&coverage.ranges)?, coverage.assignments(problem));
        let (mut programs, mut next) = (Vec::new(), None::<Ranges>);
        for program in &compiled.list {
            let mut instructions = program.instructions.clone();
            let noises = legal_noise(problem, program, &coverage.ranges, states.as_deref())?;
            for instruction in &mut instructions {
                if let Operation::MinOver { axis, range } = &mut instruction.operation
                    && let Some((_, legal)) = noises.iter().find(|noise| noise.0 == *axis)
                {
                    *range = legal.clone();
                }
            }
            let (instructions, reached) = on_box(&instructions, store.clone(), states.as_deref())?;
            programs.push(program.with(instructions));
            next = match (next, reached) {
                (Some(old), Some(new)) => {
                    Some(old.iter().zip(&new).map(|(old, new)| hull(old, new)).collect())
                }
                (old, new) => old.or(new),
            };
        }
        Ok(Self { coverage, programs: Programs::new(programs), next })
    }
}

/// Each noise axis of a program, with a range around its legal values.
fn legal_noise(
    problem: &Problem,
    program: &Program,
    ranges: &Ranges,
    states: Option<&[Assignment]>,
) -> Result<Vec<(usize, RangeInclusive<f64>)>, SolveError> {
    let Some(legal) = &program.legal_noise else { return Ok(Vec::new()) };
    let Problem { model, layout, store, .. } = problem;
    let action = &model.actions()[program.action];
    let search = layout.noise_search(model, action, ranges);
    let parameters =
        action.parameters().iter().map(|(var, range)| (layout.axis(action, *var), range.clone()));
    let found =
        legal.image(&store.within(&layout.ranges(ranges, parameters.chain(search.clone())))?, states)?;
    let found = found.unwrap_or_else(|| vec![0.0..=0.0; search.len()]);
    let mut bounded = Vec::new();
    for (((axis, far), range), (var, _)) in search.into_iter().zip(found).zip(action.noises()) {
        if range.end().max(-range.start()) > far.end() / 2.0 {
            return Err(SolveError::UnboundedNoise {
                action: action.name().into(),
                noise: model.real_name(*var).into(),
            });
        }
        bounded.push((axis, range));
    }
    Ok(bounded)
}
