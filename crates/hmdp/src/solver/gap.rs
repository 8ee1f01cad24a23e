//! A solve to a gap, with a finite horizon: passes of Algorithm 3 from below and from above, each finer than the
//! last where the policies go.
//!
//! Every approximation is on its own side, so the two functions bracket V* whatever the tolerances are. All that is
//! chosen here decides only how soon the bracket closes.
use std::sync::Arc;

use super::basdp::basdp;
use super::budget::{Budget, COARSE};
use super::episodes::Visits;
use super::goal::{Goal, width};
use super::run::Run;
use super::task::Task;
use crate::backup::{Tolerance, side_by_side};
use crate::compile::Program;
use crate::solution::{Outcome, Solved, geometric_sum};
use crate::{DistributionError, Side, SolveError, StageReport, StopReason};

/// A pass aims at this share of the width that is wanted, since one more pass costs more than a little too much care.
const MARGIN: f64 = 0.75;

/// From one pass to the next, the tolerance shrinks by a factor between these.
const REFINEMENT: (f64, f64) = (1.0 / 64.0, 0.5);

/// A pass is of no use if it leaves this share of the width.
const LITTLE_PROGRESS: f64 = 0.9;

/// After this many such passes in a row the episodes are not to be trusted, and every state gets the same care.
/// After twice as many the bracket has stalled.
const PATIENCE: usize = 4;

/// One side of a pass.
struct Bound {
    outcome: Outcome,
    /// Its value at the start.
    value: f64,
    /// Those of each stage, resumed.
    programs: Vec<Vec<Program>>,
}

/// Narrows the bracket until it meets the goal. `best` always holds the narrowest so far.
pub(super) fn close_gap(
    task: &Task<'_, '_>,
    goal: Goal,
    best: &mut Outcome,
) -> Result<StopReason, SolveError> {
    // The first run is a bracket by itself, since the size of its errors is known too.
    let mut visits = Visits::default();
    let (first, ending) = bound(task, Side::Lower, COARSE, &visits);
    best.clone_from(&first.outcome);
    ending?;
    let summed = best.reports.last().map_or(0.0, |last| 2.0 * last.error_bound);
    best.passes.push(task.report_pass([first.value, first.value + summed], most_nodes(best)));
    if let Some(stop) = goal.stop(&best.passes) {
        return Ok(stop);
    }
    let mut sides = [first, finished(bound(task, Side::Upper, COARSE, &visits))?];
    let mut policies = sides.each_mut().map(|side| std::mem::take(&mut side.programs));
    if sides[0].value + summed < sides[1].value {
        sides[1] = raised(&sides[0], summed)?;
    }
    let (mut epsilon, mut useless) = (None, 0);
    loop {
        task.threads.run(|| keep(task, &sides, best))?;
        let [.., before, now] = &best.passes[..] else { continue };
        useless = if width(now) > LITTLE_PROGRESS * width(before) { useless + 1 } else { 0 };
        if let Some(stop) =
            goal.stop(&best.passes).or((useless >= 2 * PATIENCE).then_some(StopReason::Stalled))
        {
            return Ok(stop);
        }
        if useless < PATIENCE {
            policies.iter().try_for_each(|programs| visits.add_episodes(task, programs))?;
        } else {
            visits = Visits::default();
        }

        let steps = geometric_sum(Budget::decay(task.problem.model.discount()), task.last_horizon());
        let (aim, factor) = (MARGIN * goal.aim(now), MARGIN * goal.aim(now) / width(now));
        let finer = epsilon.map_or(aim / steps, |last| {
            last * if useless > 0 { REFINEMENT.1 } else { factor.clamp(REFINEMENT.0, REFINEMENT.1) }
        });
        epsilon = Some(finer);
        tracing::debug!(epsilon, width = width(now), "next pass");
        let run = |side: &Side| finished(bound(task, *side, Tolerance::Each(finer), &visits));
        let pass = match task.threads.run(|| side_by_side(&[Side::Lower, Side::Upper], run)) {
            Err(SolveError::Expectation(DistributionError::TooFine(_))) => return Ok(StopReason::Stalled),
            pass => pass?,
        };
        for (((mut new, old), programs), sign) in
            pass.into_iter().zip(&mut sides).zip(&mut policies).zip([1.0, -1.0])
        {
            *programs = std::mem::take(&mut new.programs);
            if sign * new.value >= sign * old.value {
                *old = new;
            }
        }
    }
}

/// Runs Algorithm 3 on one side of V*, as far as it gets.
fn bound(
    task: &Task<'_, '_>,
    side: Side,
    tolerance: Tolerance,
    visits: &Visits,
) -> (Bound, Result<StopReason, SolveError>) {
    let mut run = Run::new(
        task,
        Budget::for_pass(task.options, task.problem.model.discount(), side, tolerance),
        visits,
    );
    let ending = basdp(&mut run);
    let last = run.outcome.stages.last().map_or(&task.domains.final_value, |stage| &stage.value);
    let value = task.start().map_or(f64::NAN, |start| task.problem.value_at(last, &start));
    (Bound { outcome: run.outcome, value, programs: run.programs }, ending)
}

/// The upper bound that a lower one gives, with its summed errors added. These come to `summed` at the start.
fn raised(lower: &Bound, summed: f64) -> Result<Bound, SolveError> {
    let mut outcome = lower.outcome.clone();
    for (stage, report) in outcome.stages.iter_mut().zip(&outcome.reports) {
        Arc::make_mut(stage).value = stage.value.add(&stage.value.store().leaf(2.0 * report.error_bound)?)?;
    }
    Ok(Bound { outcome, value: lower.value + summed, programs: Vec::new() })
}

fn finished((bound, ending): (Bound, Result<StopReason, SolveError>)) -> Result<Bound, SolveError> {
    ending.map(|_| bound)
}

/// Makes `best` the solution with these two sides. Its policy is that of the lower one.
fn keep(task: &Task<'_, '_>, [lower, upper]: &[Bound; 2], best: &mut Outcome) -> Result<(), SolveError> {
    let paired = side_by_side(&(0..lower.outcome.stages.len()).collect::<Vec<_>>(), |&at| {
        let [(below, low), (above, high)] =
            [lower, upper].map(|side| (&side.outcome.stages[at], &side.outcome.reports[at]));
        let covered = below.coverage.indicator(
            task.problem,
            task.options.steps_before(at + 1),
            [0.0, f64::NEG_INFINITY],
        )?;
        let masked = |stage: &Solved| {
            covered.as_ref().map_or(Ok(stage.value.clone()), |covered| stage.value.plus(1.0, covered))
        };
        let half_width =
            masked(below)?.largest_gap_at_whole_points(&masked(above)?, task.problem.whole_axes())?.size
                / 2.0;
        let report = StageReport {
            nodes: low.nodes + high.nodes,
            leaves: low.leaves + high.leaves,
            seconds: low.seconds + high.seconds,
            error: low.error.max(high.error),
            error_bound: half_width.min(low.error_bound + high.error_bound),
            ..low.clone()
        };
        Ok((Arc::new(Solved { upper: Some(above.value.clone()), ..Solved::clone(below) }), report))
    })?;
    (best.stages, best.reports) = paired.into_iter().unzip();
    best.passes.push(task.report_pass([lower.value, upper.value], most_nodes(best)));
    Ok(())
}

fn most_nodes(outcome: &Outcome) -> usize {
    outcome.reports.iter().map(|report| report.nodes).max().unwrap_or(0)
}
