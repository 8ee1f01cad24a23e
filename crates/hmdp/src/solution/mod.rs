//! What a solve gives, and the questions that it answers.
mod gap;
mod report;
mod saved;
mod stage;

use std::fmt;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

pub use gap::Gap;
pub use report::{StageReport, StopReason};
pub use saved::{Saved, SavedStage};
pub use stage::Stage;
use xadd_core::Xadd;

use crate::compile::{Dynamics, Problem, Reach, StateBox};
use crate::{Horizon, Model, Options, QueryError, SolveError};

/// What Algorithm 3 returns.
#[derive(Default)]
pub(crate) struct Outcome {
    pub stop: StopReason,
    pub reports: Vec<StageReport>,
    /// V for 1, 2, … steps to go, each on the box that it answers for.
    pub stages: Vec<Xadd>,
    pub warnings: Vec<String>,
}

/// The value function of each stage, with the model and options that it was solved with. Clones are cheap.
#[derive(Clone)]
pub struct Solution(Arc<Parts>);

struct Parts {
    problem: Problem,
    options: Options,
    outcome: Outcome,
    seconds: f64,
    /// Compiled again when a policy first needs them, so that a loaded solution acts as a fresh one does.
    dynamics: OnceLock<Result<Vec<Dynamics>, SolveError>>,
    /// The boxes of the forward pass, as far as the stages that convergence skipped have needed them.
    boxes: Mutex<Vec<StateBox>>,
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solution")
            .field("options", self.options())
            .field("stop", &self.stop())
            .field("reports", &self.reports())
            .finish()
    }
}

impl Solution {
    pub(crate) fn new(problem: Problem, options: Options, outcome: Outcome, seconds: f64) -> Self {
        Self(Arc::new(Parts {
            problem,
            options,
            outcome,
            seconds,
            dynamics: OnceLock::new(),
            boxes: Mutex::default(),
        }))
    }

    pub(crate) fn problem(&self) -> &Problem {
        &self.0.problem
    }

    pub(crate) fn dynamics(&self) -> Result<&[Dynamics], SolveError> {
        let compile = || self.problem().compile(&self.widest_box());
        self.0.dynamics.get_or_init(compile).as_deref().map_err(Clone::clone)
    }

    fn widest_box(&self) -> StateBox {
        let declared = &self.problem().layout.declared;
        self.0
            .outcome
            .stages
            .first()
            .map_or(declared.clone(), |first| first.store().ranges()[..declared.len()].to_vec())
    }

    /// The box of what `steps` steps can reach.
    fn box_after(&self, steps: usize) -> Result<StateBox, SolveError> {
        if steps == 0 {
            return Ok(self.problem().layout.declared.clone());
        }
        let mut boxes = self.0.boxes.lock().unwrap_or_else(PoisonError::into_inner);
        // A box that is never left ends the list twice.
        let is_closed = matches!(&boxes[..], [.., one, other] if one == other);
        if boxes.len() <= steps && !is_closed {
            let wanted = steps.saturating_mul(2).min(self.last_stage() - self.reports().len());
            let domains = Reach::new(self.problem()).domains(wanted)?;
            *boxes = domains.into_iter().map(|domain| domain.states).collect();
            if boxes.len() < wanted {
                let last = boxes.len() - 1;
                boxes.extend_from_within(last..);
            }
        }
        Ok(boxes[steps.min(boxes.len() - 1)].clone())
    }

    /// The model that was solved.
    pub fn model(&self) -> &Model {
        &self.0.problem.model
    }

    /// The options that it was solved with.
    pub fn options(&self) -> &Options {
        &self.0.options
    }

    /// Why the solve ended.
    pub fn stop(&self) -> StopReason {
        self.0.outcome.stop
    }

    /// A record of each stage that was computed.
    pub fn reports(&self) -> &[StageReport] {
        &self.0.outcome.reports
    }

    /// The time that the solve took.
    pub fn seconds(&self) -> f64 {
        self.0.seconds
    }

    /// What the solver found suspect.
    pub fn warnings(&self) -> &[String] {
        &self.0.outcome.warnings
    }

    /// The largest number of steps to go that it answers for: the horizon, unless the run was stopped.
    pub fn last_stage(&self) -> usize {
        match (self.stop(), self.options().horizon) {
            (StopReason::Converged, Horizon::Steps(horizon)) => horizon,
            _ => self.reports().len(),
        }
    }

    /// The stage with `horizon` steps to go. After convergence, the stages that were skipped answer too.
    pub fn stage(&self, horizon: usize) -> Result<Stage, QueryError> {
        let is_stationary =
            self.stop() == StopReason::Converged && self.options().horizon == Horizon::Infinite;
        if horizon > self.last_stage() && !is_stationary {
            return Err(QueryError::NoSuchStage { stage: horizon, last: self.last_stage() });
        }
        let stages = &self.0.outcome.stages;
        let value = match horizon.min(stages.len()) {
            0 => self.problem().store_on(&self.widest_box())?.leaf(0.0)?,
            // V stopped changing on its own box. Each further stage needs one more step to stay within that.
            computed if computed < horizon && !is_stationary => stages[computed - 1]
                .on(&self.problem().store_on(&self.box_after(self.last_stage() - horizon)?)?),
            computed => stages[computed - 1].clone(),
        };
        Ok(Stage {
            solution: self.clone(),
            horizon: if is_stationary { horizon.min(stages.len()) } else { horizon },
            value,
        })
    }

    /// The stage with the most steps to go. With an infinite horizon, its policy is the stationary one.
    pub fn final_stage(&self) -> Result<Stage, QueryError> {
        self.stage(if self.options().horizon == Horizon::Steps(0) { 0 } else { self.last_stage().max(1) })
    }
}
