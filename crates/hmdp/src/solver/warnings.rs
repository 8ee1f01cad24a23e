//! Signs of a slip in the model, or in the options, that show only when it is solved.
use std::time::Duration;

use xadd_core::Xadd;

use super::hooks::Warning;
use super::task::Task;
use crate::backup::Backup;
use crate::compile::{Clocks, Point, Problem};
use crate::{Horizon, Options, SolveError};

/// A solve is slow once V has this many paths, or it has taken this long.
const SLOW: (usize, Duration) = (5000, Duration::from_secs(1));

/// Says once, as soon as a solve is slow, that it covers every value of a clock.
#[derive(Default)]
pub(super) struct ClockAdvice {
    is_settled: bool,
}

impl ClockAdvice {
    pub fn consider(&mut self, task: &Task<'_, '_>, value: &Xadd) -> Result<(), SolveError> {
        let (Problem { model, store, .. }, options) = (task.problem, &task.options);
        if self.is_settled
            || options.from_start
            || value.path_count() < SLOW.0 && task.watch.elapsed() < SLOW.1
        {
            return Ok(());
        }
        self.is_settled = true;
        // A few steps show whether a variable runs, and the horizon may be very long.
        if let (Some(start), Horizon::Steps(horizon)) = (model.initial_state(), options.horizon)
            && let Some(clock) = Clocks::new(model, start, horizon.min(1 << 10), store)?.running(model)
        {
            task.hooks.warning.call(&Warning::EveryClockValue { clock: clock.into() });
        }
        Ok(())
    }
}

/// A warning for each action that leaves the adversary no legal noise in some state of a stage.
pub(super) fn no_legal_noise(
    problem: &Problem,
    options: &Options,
    backup: &Backup,
) -> Result<Vec<String>, SolveError> {
    let (Problem { model, layout, .. }, mut warnings) = (problem, Vec::new());
    let declared = problem.store_on(&layout.on_axes(&layout.declared))?;
    for (program, quality) in backup.programs.iter().zip(&backup.qualities) {
        let action = &model.actions()[program.action];
        if action.noises().is_empty() || !quality.has_leaf(f64::INFINITY) {
            continue;
        }
        let mut peaks =
            if options.from_start { Vec::new() } else { quality.peaks(declared.region(), |_| 0.0)? };
        if peaks.iter().all(|peak| peak.value < f64::INFINITY) {
            peaks = quality.peaks(quality.store().region(), |_| 0.0)?;
        }
        let Some(peak) = peaks.iter().find(|peak| peak.value == f64::INFINITY) else { continue };
        let reals = declared.frame().global_point(&peak.inner.0)[..layout.positions.len()].to_vec();
        let state = problem.describe(&Point {
            reals,
            bits: layout.bits.iter().map(|bit| peak.booleans[bit.index()]).collect(),
        });
        warnings.push(format!(
            "action {} has no legal value of its noise at {state}, so its value there is inf",
            action.name()
        ));
    }
    let has_noise = model.actions().iter().any(|action| !action.noises().is_empty());
    if backup.qualities.is_empty() && has_noise && backup.value.has_leaf(f64::INFINITY) {
        warnings.push(
            "in some state an action has no legal value of its noise, so the value there is inf".into(),
        );
    }
    Ok(warnings)
}

/// With γ = 1 and no horizon, waiting for a gain is as good as taking it, so a greedy policy may never.
/// Where no value is positive there is nothing to put off.
pub(super) fn may_put_off(value: &Xadd, stages: usize) -> Result<Option<String>, SolveError> {
    Ok(value.range()?.filter(|range| *range.end() > 0.0).map(|_| {
        format!(
            "with a discount of 1, repeating the last stage's action may put a reward off for ever: to earn the value, act by stage {stages}, then by each earlier one, as simulate does"
        )
    }))
}
