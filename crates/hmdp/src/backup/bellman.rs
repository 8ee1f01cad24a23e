//! Algorithm 3, lines 5 to 8: the best of all the actions.
use rayon::prelude::*;
use xadd_core::{Store, Xadd};

use super::allowance::Allowance;
use super::regress::{Sums, regress};
use crate::SolveError;
use crate::compile::{Instruction, Problem, Program};
use crate::reach::Domain;

/// The exact backup of a value, but for the error of the approximations on its way.
pub(crate) struct Backup {
    pub value: Xadd,
    pub error: f64,
    /// The programs, [resumed](resumed) from where they first read the current state. They give the policy.
    pub programs: Vec<Program>,
    /// The futures of each, unless all are exact.
    pub futures: Vec<Vec<Xadd>>,
    /// The result of each. There are none if the discrete states were backed up one at a time.
    pub qualities: Vec<Xadd>,
}

/// Unless `keeps_programs`, the result may have no programs.
pub(crate) fn backup(
    problem: &Problem,
    domain: &Domain,
    value: &Xadd,
    allowance: &Allowance,
    keeps_programs: bool,
) -> Result<Backup, SolveError> {
    let (store, sparse) = (problem.store_on(&domain.coverage.ranges)?, domain.coverage.sparse(problem));
    if let Some(states) = sparse
        && let Some(values) =
            domain.programs.table(problem).and_then(|table| table.backup(problem, states, value))
    {
        let entries = states.iter().zip(values).map(|(bits, value)| Ok((&bits[..], store.leaf(value)?)));
        let entries = entries.collect::<Result<Vec<_>, SolveError>>()?;
        let (list, sums) = (&domain.programs.list, Sums::shared_by(domain.programs.list.len()));
        let resume = |program| resumed(program, value, true, &mut Allowance::default(), &sums);
        return Ok(Backup {
            value: store.lookup(&problem.layout.bits, &entries, None),
            error: 0.0,
            programs: list.iter().filter(|_| keeps_programs).map(resume).collect::<Result<_, _>>()?,
            futures: vec![Vec::new(); list.len()],
            qualities: Vec::new(),
        });
    }
    let (sums, rivals) = (Sums::shared_by(domain.programs.list.len()), domain.programs.list.len() - 1);
    let span = |program: &Program| {
        tracing::debug_span!("action", name = problem.model.actions()[program.action].name())
    };

    let regress_span = tracing::trace_span!("regress").entered();
    let halfway = side_by_side(&domain.programs.list, |program| {
        let mut allowance = allowance.for_program(program);
        let program =
            span(program).in_scope(|| resumed(program, value, sparse.is_some(), &mut allowance, &sums))?;
        Ok((program, allowance))
    })?;
    drop((sums, regress_span));

    // All are kept or none, since a stored V may differ by a constant from the one that they were made from.
    let is_exact = halfway.iter().all(|(_, allowance)| allowance.spent() == 0.0)
        && !domain.programs.list.iter().any(Program::must_approximate);
    let futures = halfway
        .iter()
        .filter(|_| !is_exact)
        .map(|(program, _)| program.futures().into_iter().cloned().collect())
        .collect();

    let _span = tracing::trace_span!("maximise").entered();
    if let Some(states) = sparse {
        let programs: Vec<_> = halfway.into_iter().map(|(program, _)| program).collect();
        let quality = |(given, resumed): (&Program, &Program)| {
            let (start, rest) =
                (resumed.futures()[0].clone(), &given.instructions[given.stateless_prefix()..]);
            regress(start, rest, &mut Allowance::default(), &Sums::default())
        };
        let qualities = |bits: &[bool]| {
            domain.programs.given(problem, bits)?.iter().zip(&programs).map(quality).collect()
        };
        return Ok(Backup {
            value: by_state(problem, &store, states, qualities)?,
            error: 0.0,
            programs,
            futures,
            qualities: Vec::new(),
        });
    }
    let results = side_by_side(&halfway, |(program, allowance)| {
        let (_span, mut allowance) = (span(program).entered(), allowance.clone());
        let quality = regress(value.clone(), &program.instructions, &mut allowance, &Sums::default())?;
        let focus = &program.instructions[program.instructions.len() - 1].focus;
        Ok((allowance.shrink_quality(quality, rivals, focus)?, allowance.spent()))
    })?;
    let (qualities, errors): (Vec<_>, Vec<_>) = results.into_iter().unzip();
    let programs = halfway.into_iter().map(|(program, _)| program).collect();
    Ok(Backup {
        value: store.max_of(&qualities)?,
        error: errors.into_iter().fold(0.0, f64::max),
        programs,
        futures,
        qualities,
    })
}

/// The function that, at each of a list of discrete states, is the largest of some that test no boolean.
pub(crate) fn by_state(
    problem: &Problem,
    store: &Store,
    states: &[Vec<bool>],
    qualities: impl Fn(&[bool]) -> Result<Vec<Xadd>, SolveError> + Send + Sync,
) -> Result<Xadd, SolveError> {
    let values = side_by_side(states, |bits| {
        store.check_interrupt()?;
        Ok(store.max_of(&qualities(bits)?)?)
    })?;
    let entries: Vec<_> = states.iter().map(Vec::as_slice).zip(values).collect();
    Ok(store.lookup(&problem.layout.bits, &entries, None))
}

/// A program, with the part that is the same for all states already run on `value`.
pub(crate) fn resumed(
    program: &Program,
    value: &Xadd,
    is_sparse: bool,
    allowance: &mut Allowance,
    sums: &Sums,
) -> Result<Program, SolveError> {
    let run = |list: &[Instruction]| regress(value.clone(), list, allowance, sums);
    if is_sparse { program.resumed_after(program.stateless_prefix(), run) } else { program.resumed(run) }
}

/// Calls `work` for each item: side by side, if this thread is one of a pool.
pub(crate) fn side_by_side<I: Sync, T: Send>(
    items: &[I],
    work: impl Fn(&I) -> Result<T, SolveError> + Send + Sync,
) -> Result<Vec<T>, SolveError> {
    if rayon::current_thread_index().is_some() {
        items.par_iter().map(work).collect()
    } else {
        items.iter().map(work).collect()
    }
}
