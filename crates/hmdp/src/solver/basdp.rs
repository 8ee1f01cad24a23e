//! Algorithm 3, BASDP.
use std::time::Instant;

use super::run::Run;
use crate::{SolveError, StopReason};

/// Value iteration, with each V compressed. The stages are kept in `run`, so that a limit loses none.
///
/// The listing stops when two diagrams are the same. Here the functions are compared, since one function can
/// have many diagrams.
pub(super) fn basdp(run: &mut Run<'_, '_>) -> Result<StopReason, SolveError> {
    let task = run.task;
    // Line 2
    let mut value = run.value().clone();
    // Lines 3 and 4
    for horizon in run.outcome.stages.len() + 1..=task.last_horizon() {
        task.watch.check()?;
        let started = Instant::now();
        let (next, stop) = task.threads.run(|| {
            let _span = tracing::info_span!("stage", horizon).entered();
            // Lines 5 to 8: the largest, over the actions and their parameters, of Regress(V, a, y). Line 9 is left
            // until a policy is asked for: see `Stage::policy`.
            let backed_up = run.back_up(horizon, &value)?;
            // Line 10: XADDComp.
            let next = run.budget.compress(&backed_up)?;
            // Line 11
            let has_converged = task.is_stationary()
                && next.value.equals_at_whole_points(&value, task.problem.whole_axes())?;
            let stop = run.record(&value, backed_up, &next, has_converged, started)?;
            Ok((next.value, stop))
        })?;
        // Line 12
        if let Some(stop) = stop {
            return Ok(stop);
        }
        value = next;
    }
    Ok(StopReason::Horizon)
}
