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
use super::refinement::{Care, Refinement};
use super::run::Run;
use super::task::Task;
use crate::backup::{Tolerance, side_by_side};
use crate::compile::Program;
use crate::solution::{Outcome, Solved, geometric_sum};
use crate::{DistributionError, PassReport, Side, SolveError, StageReport, StopReason};

/// The last steps need no more work if they add less than this share of the width that is wanted.
const SETTLED: f64 = 0.1;

/// One side of a pass.
struct SideRun {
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
    let (first, ending) = run_side(task, Side::Lower, COARSE, &Visits::default(), None);
    best.clone_from(&first.outcome);
    ending?;
    let summed = best.reports.last().map_or(0.0, |last| 2.0 * last.error_bound);
    best.passes.push(task.report_pass([first.value, first.value + summed], most_nodes(best)));
    if let Some(stop) = goal.stop(&best.passes) {
        return Ok(stop);
    }

    let mut visits = Visits::default();
    if task.problem.layout.positions.len() > 1 {
        visits.add_episodes(task, &first.programs)?;
    }
    // A coarse upper function has a plateau that is too large, and its policy goes astray there.
    let trusts_lower = visits.rest_at_the_top(task, &first.outcome)?;
    let focus = if trusts_lower { &visits } else { &Visits::default() };
    let mut sides = [first, finished(run_side(task, Side::Upper, COARSE, focus, None))?];
    let mut policies = sides.each_mut().map(|side| std::mem::take(&mut side.programs));
    if sides[0].value + summed < sides[1].value {
        sides[1] = raised(&sides[0], summed)?;
    }
    let mut refinement = Refinement::new(
        typical_error(&sides),
        geometric_sum(task.problem.model.discount().sqrt(), task.last_horizon()),
    );
    loop {
        let now = task.threads.run(|| keep(task, &sides, best))?;
        if let Some(stop) = goal.stop(&best.passes) {
            return Ok(stop);
        }
        let Some((epsilon, care)) = refinement.next(width(&now), goal.aim(&now)) else {
            return Ok(StopReason::Stalled);
        };
        if care != Care::MorePlaces {
            visits = Visits::default();
        }
        let mut kept = 0;
        if care != Care::Everywhere {
            let count = if trusts_lower && !refinement.is_stuck() { 1 } else { 2 };
            policies[..count].iter().try_for_each(|programs| visits.add_episodes(task, programs))?;
            let open =
                visits.open_steps(task, sides.each_ref().map(|side| &side.outcome), SETTLED * goal.aim(&now));
            kept = task.last_horizon().saturating_sub(refinement.steps_to_redo(open));
        }
        tracing::debug!(epsilon, kept, width = width(&now), "next pass");
        let run = |&(side, earlier): &(Side, &SideRun)| {
            finished(run_side(task, side, Tolerance::Each(epsilon), &visits, Some((&earlier.outcome, kept))))
        };
        let both = [(Side::Lower, &sides[0]), (Side::Upper, &sides[1])];
        let pass = match task.threads.run(|| side_by_side(&both, run)) {
            Err(SolveError::Expectation(DistributionError::TooFine(_))) => return Ok(StopReason::Stalled),
            pass => pass?,
        };
        for (((mut new, old), programs), sign) in
            pass.into_iter().zip(&mut sides).zip(&mut policies).zip([1.0, -1.0])
        {
            programs.splice(kept.., std::mem::take(&mut new.programs));
            if sign * new.value >= sign * old.value {
                *old = new;
            }
        }
    }
}

/// Runs Algorithm 3 on one side of V*, as far as it gets. It may reuse some first stages of an earlier run.
fn run_side(
    task: &Task<'_, '_>,
    side: Side,
    tolerance: Tolerance,
    visits: &Visits,
    reused: Option<(&Outcome, usize)>,
) -> (SideRun, Result<StopReason, SolveError>) {
    let budget = Budget::for_pass(task.options, task.problem.model.discount(), side, tolerance);
    let mut run = Run::new(task, budget, visits);
    if let Some((earlier, count)) = reused {
        run.reuse(earlier, count);
    }
    let ending = basdp(&mut run);
    let value = task.start().map_or(f64::NAN, |start| task.problem.value_at(run.value(), &start));
    (SideRun { outcome: run.outcome, value, programs: run.programs }, ending)
}

/// The mean error of a stage.
fn typical_error(sides: &[SideRun; 2]) -> f64 {
    let reports = || sides.iter().flat_map(|side| &side.outcome.reports);
    reports().map(|report| report.error).sum::<f64>() / reports().count() as f64
}

/// The upper bound that a lower one gives, with its summed errors added. These come to `summed` at the start.
fn raised(lower: &SideRun, summed: f64) -> Result<SideRun, SolveError> {
    let mut outcome = lower.outcome.clone();
    for (stage, report) in outcome.stages.iter_mut().zip(&outcome.reports) {
        Arc::make_mut(stage).value = stage.value.add(&stage.value.store().leaf(2.0 * report.error_bound)?)?;
    }
    Ok(SideRun { outcome, value: lower.value + summed, programs: Vec::new() })
}

fn finished((run, ending): (SideRun, Result<StopReason, SolveError>)) -> Result<SideRun, SolveError> {
    ending.map(|_| run)
}

/// Makes `best` the solution with these two sides. Its policy is that of the lower one.
fn keep(
    task: &Task<'_, '_>,
    [lower, upper]: &[SideRun; 2],
    best: &mut Outcome,
) -> Result<PassReport, SolveError> {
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
            backup_error: low.backup_error.max(high.backup_error),
            error_bound: half_width.min(low.error_bound + high.error_bound),
            ..low.clone()
        };
        Ok((Arc::new(Solved { upper: Some(above.value.clone()), ..Solved::clone(below) }), report))
    })?;
    (best.stages, best.reports) = paired.into_iter().unzip();
    let pass = task.report_pass([lower.value, upper.value], most_nodes(best));
    best.passes.push(pass.clone());
    Ok(pass)
}

fn most_nodes(outcome: &Outcome) -> usize {
    outcome.reports.iter().map(|report| report.nodes).max().unwrap_or(0)
}
