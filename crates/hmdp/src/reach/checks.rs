//! Holds a model to its checks, at the states that a stage covers.
use super::boxes::on_box;
use super::domain::Domain;
use crate::compile::{Instruction, Operation, Point, Problem};
use crate::{Horizon, SolveError};

/// Fails if one of the checks can fail in the step that follows `steps` others.
pub(super) fn run_checks(
    problem: &Problem,
    domain: &Domain,
    steps: usize,
    horizon: Horizon,
) -> Result<(), SolveError> {
    if domain.programs.list.iter().all(|program| program.checks.is_empty()) {
        return Ok(());
    }
    let Problem { model, layout, .. } = problem;
    let covered = domain.coverage.indicator(problem, steps, [0.0, f64::NEG_INFINITY])?;
    let states = domain.coverage.assignments(problem);
    for program in &domain.programs.list {
        // The box of the states, the parameters and the noise.
        let last_move = program.instructions.iter().rfind(|instruction| instruction.is_substitution());
        let store = last_move.map_or(&problem.store, |instruction| &instruction.store);
        for check in program.checks.iter() {
            let (list, Some(_)) = on_box(&check.instructions, store.clone(), states.as_deref())? else {
                continue;
            };
            let Instruction { operation: Operation::Substitute { by, .. }, store, whole, .. } = &list[0]
            else {
                continue;
            };
            let fails = store.leaf(0.0)?.substituted(&by.for_legality()?, store)?.at_whole_points(*whole)?;
            let fails =
                fails.given(|var| program.case.iter().find(|fixed| fixed.0 == var).map(|fixed| fixed.1))?;
            let fails = covered.as_ref().map_or(Ok(fails.clone()), |covered| fails.plus(1.0, covered))?;
            // It is +∞ where the adversary may not go.
            let fails =
                fails.with_constants(|value| if value == Some(0.0) { 0.0 } else { f64::NEG_INFINITY })?;
            let Some(peak) = fails.peaks(store.region(), |_| 0.0)?.into_iter().next() else { continue };

            let mut place = String::new();
            // After a draw the coordinates are no longer the state's.
            if list.len() == 1 {
                let reals =
                    store.frame().global_point(&peak.inner.0).into_iter().take(layout.positions.len());
                let reals = reals
                    .zip(0..)
                    .map(|(x, axis)| if whole >> axis & 1 == 1 { x.round() } else { x })
                    .collect();
                let bits = layout.bits.iter().map(|bit| peak.booleans[bit.index()]).collect();
                place = format!(", at {}", problem.describe(&Point { reals, bits }));
            }
            if horizon != Horizon::Infinite && (model.step().is_some() || problem.clocks.after(0).is_some()) {
                place += &format!(" in step {}", steps + 1);
            }
            return Err(SolveError::Undefined { description: check.description.clone(), place });
        }
    }
    Ok(())
}
