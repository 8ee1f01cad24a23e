//! The bound and the stopping rule of an infinite horizon.
use xadd_approx::Side;
use xadd_core::Xadd;

use super::basdp::Backup;
use super::budget::Budget;
use super::{Accuracy, Options};
use crate::{SolveError, StopReason, tolerance};

/// A run gives up after this many stages without a finite bound.
pub(crate) const STAGE_CAP: usize = 1000;

/// A bound has stalled when it has not shrunk for this many stages.
const PATIENCE: usize = 8;

pub(super) struct Residuals {
    options: Options,
    discount: f64,
    best_bound: f64,
    stages_since_best: usize,
}

impl Residuals {
    pub fn new(options: Options, discount: f64) -> Self {
        Self { options, discount, best_bound: f64::INFINITY, stages_since_best: 0 }
    }

    /// The answer of a stage that made `value`, with `error`, from `previous`, and its bound on |V − V*|.
    ///
    /// If TV − V lies in `[least, most]`, then both V* and the value of the greedy policy lie within
    /// `γ/(1 − γ)·[least, most]` of TV.
    pub fn answer(
        &self,
        previous: &Xadd,
        backup: &Backup,
        (value, error): (&Xadd, f64),
        has_converged: bool,
    ) -> Result<(Xadd, f64), SolveError> {
        if self.discount == 0.0 || has_converged && error == 0.0 {
            return Ok((value.clone(), error));
        }
        let gap = if self.discount < 1.0 { backup.value.largest_gap(previous)?.size } else { f64::INFINITY };
        if gap.is_infinite() {
            return Ok((value.clone(), f64::INFINITY));
        }
        let tail = self.discount / (1.0 - self.discount);
        if self.options.side == Side::Both {
            return Ok((value.clone(), error + tail * (gap + backup.error)));
        }
        let change = backup.value.sub(previous)?.range()?.unwrap_or(0.0..=0.0);
        let (least, most) = (change.start().min(0.0), change.end().max(0.0));
        let shift = tail * if self.options.side == Side::Lower { least } else { most };
        Ok((value.add(&value.store().leaf(shift)?)?, error + tail * (most - least + backup.error)))
    }

    /// Why the run ends after a stage with this bound and this largest |V|, if it does.
    pub fn stop(
        &mut self,
        bound: f64,
        size: f64,
        has_converged: bool,
        budget: &mut Budget,
        warnings: &mut Vec<String>,
    ) -> Option<StopReason> {
        let goal = match self.options.accuracy {
            Accuracy::MaxError(total) if total > 0.0 => total,
            _ => tolerance::INFINITE_HORIZON * size.max(1.0),
        };
        if bound <= goal {
            return Some(StopReason::Converged);
        }
        // An exact backup shrinks the bound by the discount. A tenth of that still counts.
        if bound < self.best_bound * (1.0 - (1.0 - self.discount) / 10.0) {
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
        if matches!(self.options.accuracy, Accuracy::Exact | Accuracy::MaxError(_)) {
            warnings.push(format!("the error bound stopped shrinking at {bound}, short of {goal}"));
        }
        Some(StopReason::Converged)
    }
}
