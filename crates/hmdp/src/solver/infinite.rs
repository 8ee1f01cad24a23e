//! The bound and the stopping rule of an infinite horizon.
use xadd_approx::Side;
use xadd_core::Xadd;

use super::budget::{Budget, Compressed};
use super::goal::Goal;
use super::task::Task;
use crate::backup::{Backup, Tolerance};
use crate::solution::Outcome;
use crate::{Accuracy, SolveError, StopReason, tolerance};

/// A run gives up after this many stages without a finite bound.
const STAGE_CAP: usize = 1000;

/// A bound has stalled when it has not shrunk for this many stages.
const PATIENCE: usize = 8;

/// On the way to a gap, the stages aim at this share of the bound that they have, so the early ones are coarse.
const NEXT_BOUND: f64 = 0.25;

/// The bound that ends a run, or the reason why it ends whatever its bound.
pub(super) type Ending = Result<f64, StopReason>;

pub(super) struct Residuals {
    best_bound: f64,
    stages_since_best: usize,
}

impl Default for Residuals {
    fn default() -> Self {
        Self { best_bound: f64::INFINITY, stages_since_best: 0 }
    }
}

impl Residuals {
    /// The answer of a stage that made `next` from `previous`, and its bound on |V − V*|.
    ///
    /// If TV − V lies in `[least, most]`, then both V* and the value of the greedy policy lie within
    /// `γ/(1 − γ)·[least, most]` of TV.
    pub fn answer(
        task: &Task<'_, '_>,
        side: Side,
        previous: &Xadd,
        backup: &Backup,
        Compressed { value, error }: &Compressed,
        has_converged: bool,
    ) -> Result<(Xadd, f64), SolveError> {
        let discount = task.problem.model.discount();
        if discount == 0.0 || has_converged && *error == 0.0 {
            return Ok((value.clone(), *error));
        }
        let whole = task.problem.whole_axes();
        if discount == 1.0 || backup.value.largest_gap_at_whole_points(previous, whole)?.size.is_infinite() {
            return Ok((value.clone(), f64::INFINITY));
        }
        let tail = discount / (1.0 - discount);
        let (least, most) =
            backup.value.sub(previous)?.range_at_whole_points(whole)?.unwrap_or(0.0..=0.0).into_inner();
        if side == Side::Both {
            return Ok((value.clone(), error + tail * (most.max(-least) + backup.error)));
        }
        let shift = tail * if side == Side::Lower { least } else { most };
        Ok((value.add(&value.store().leaf(shift)?)?, error + tail * (most - least + backup.error)))
    }

    /// What ends the run, after a stage with this bound, this largest |V| and this many nodes. On the way to a
    /// gap, it also reports the bracket and sets the error of the next stage.
    pub fn goal(
        task: &Task<'_, '_>,
        answer: &Xadd,
        (bound, size, nodes): (f64, f64, usize),
        budget: &mut Budget,
        outcome: &mut Outcome,
    ) -> Ending {
        match (task.options.accuracy, Goal::of(task.options.accuracy).zip(task.start())) {
            (_, Some(_)) if bound.is_infinite() => Ok(0.0),
            (_, Some((goal, start))) => {
                let lower = task.problem.value_at(answer, &start);
                let pass = task.report_pass([lower, lower + bound], nodes);
                budget.for_gap = Tolerance::Total(goal.aim(&pass).max(NEXT_BOUND * bound));
                outcome.passes.push(pass);
                goal.stop(&outcome.passes).map_or(Ok(0.0), Err)
            }
            (Accuracy::MaxError(total), _) if total > 0.0 => Ok(total),
            _ => Ok(tolerance::INFINITE_HORIZON * size.max(1.0)),
        }
    }

    /// Why the run ends after a stage with this bound, if it does.
    pub fn stop(
        &mut self,
        task: &Task<'_, '_>,
        bound: f64,
        ending: Ending,
        has_converged: bool,
        budget: &mut Budget,
        warnings: &mut Vec<String>,
    ) -> Option<StopReason> {
        let goal = match ending {
            Ok(goal) if bound > goal => goal,
            ending => return Some(ending.err().unwrap_or(StopReason::Converged)),
        };
        // An exact backup shrinks the bound by the discount. A tenth of that still counts.
        if bound < self.best_bound * (1.0 - (1.0 - task.problem.model.discount()) / 10.0) {
            (self.best_bound, self.stages_since_best) = (bound, 0);
        } else {
            self.stages_since_best += 1;
        }
        if bound.is_infinite() {
            return (self.stages_since_best >= STAGE_CAP).then_some(StopReason::StageCap);
        }
        if self.stages_since_best < PATIENCE && !has_converged {
            return None;
        }
        if budget.tighten() {
            (self.best_bound, self.stages_since_best) = (bound, 0);
            return None;
        }
        match task.options.accuracy {
            Accuracy::Gap { .. } => return Some(StopReason::Stalled),
            Accuracy::Exact | Accuracy::MaxError(_) => {
                warnings.push(format!("the error bound stopped shrinking at {bound}, short of {goal}"))
            }
            _ => {}
        }
        Some(StopReason::Converged)
    }
}
