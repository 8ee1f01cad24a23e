//! A solution, and what it says of the solve as a whole.
use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::outcome::{Outcome, Solved};
use super::report::{PassReport, StageReport, StopReason};
use crate::compile::{Problem, Ranges, hull};
use crate::reach::{Coverage, Domain, Domains, Programs};
use crate::{Horizon, Model, Options, SolveError};

/// The value function of each stage, with the model and options that it was solved with. Clones are cheap.
#[derive(Clone)]
pub struct Solution(Arc<Parts>);

struct Parts {
    problem: Problem,
    options: Options,
    outcome: Outcome,
    seconds: f64,
    /// For each value of the clocks. They are compiled again when a policy first needs them, so that a loaded
    /// solution acts as a fresh one does.
    programs: Mutex<FxHashMap<Vec<u64>, Arc<Programs>>>,
    /// The boxes of the forward pass, as far as the stages that convergence skipped have needed them.
    boxes: Mutex<Vec<Ranges>>,
    stage_zero: OnceLock<Result<Arc<Solved>, SolveError>>,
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
        let (programs, boxes, stage_zero) = Default::default();
        Self(Arc::new(Parts { problem, options, outcome, seconds, programs, boxes, stage_zero }))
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

    /// How the bracket closed, for a solve to a [gap](crate::Accuracy::Gap). Any other has no pass.
    pub fn passes(&self) -> &[PassReport] {
        &self.0.outcome.passes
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

    pub(crate) fn problem(&self) -> &Problem {
        &self.0.problem
    }

    /// The stage with `horizon` steps to go, which is at most the last.
    pub(super) fn solved(&self, horizon: usize) -> Result<Arc<Solved>, SolveError> {
        let (problem, stages) = (self.problem(), &self.0.outcome.stages);
        match horizon.min(stages.len()) {
            0 => self.0.stage_zero.get_or_init(|| self.stage_zero().map(Arc::new)).clone(),
            computed if computed == horizon => Ok(Arc::clone(&stages[computed - 1])),
            // V stopped changing on its own box. Each further stage needs one more step to stay within that.
            computed => {
                let (last, steps) = (&stages[computed - 1], self.options().steps_before(horizon));
                let coverage = Coverage { ranges: self.box_after(steps)?, discrete: None };
                let value = last.value.on(&problem.store_on(&coverage.ranges)?);
                Ok(Arc::new(Solved {
                    futures: last.futures.clone(),
                    ..Solved::new(problem, value, coverage, steps)
                }))
            }
        }
    }

    /// The programs that back a value up to the states that a stage covers.
    pub(crate) fn domain(&self, horizon: usize, coverage: &Coverage) -> Result<Domain, SolveError> {
        let (problem, constants) =
            (self.problem(), self.problem().constants(self.options().steps_before(horizon)));
        let kept = || self.0.programs.lock().unwrap_or_else(PoisonError::into_inner);
        let known = kept().get(&constants.key()).cloned();
        let programs =
            known.map_or_else(|| problem.compile(&constants, &self.widest_box()).map(Programs::new), Ok)?;
        kept().insert(constants.key(), Arc::clone(&programs));
        Domain::new(problem, &programs, coverage.clone())
    }

    fn widest_box(&self) -> Ranges {
        let layout = &self.problem().layout;
        let boxes = self.0.outcome.stages.iter().map(|stage| stage.coverage.ranges.clone());
        boxes.reduce(|a, b| around(&a, &b)).unwrap_or_else(|| layout.on_axes(&layout.declared))
    }

    fn stage_zero(&self) -> Result<Solved, SolveError> {
        let (problem, steps, mut ranges) =
            (self.problem(), self.options().steps_before(0), self.widest_box());
        if let Some(first) = self.0.outcome.stages.first()
            && (self.options().from_start || self.model().final_reward().is_some())
            && let Some(reached) = self.domain(1, &first.coverage)?.next
        {
            ranges = around(&ranges, &reached);
        }
        problem.fix_clocks(&mut ranges, steps);
        Ok(Solved::new(
            problem,
            problem.final_value(steps, &ranges)?,
            Coverage { ranges, discrete: None },
            steps,
        ))
    }

    /// The box of what `steps` steps can reach from the declared one.
    fn box_after(&self, steps: usize) -> Result<Ranges, SolveError> {
        let layout = &self.problem().layout;
        if steps == 0 {
            return Ok(layout.on_axes(&layout.declared));
        }
        let mut boxes = self.0.boxes.lock().unwrap_or_else(PoisonError::into_inner);
        // A box that is never left ends the list twice.
        let is_closed = matches!(&boxes[..], [.., one, other] if one == other);
        if boxes.len() <= steps && !is_closed {
            let wanted = steps.saturating_mul(2).min(self.last_stage() - self.reports().len());
            let domains = Domains::new(
                self.problem(),
                &Options { horizon: Horizon::Steps(wanted), ..*self.options() },
            )?;
            *boxes = domains.distinct().iter().map(|domain| domain.coverage.ranges.clone()).collect();
            if boxes.len() < wanted {
                let last = boxes.len() - 1;
                boxes.extend_from_within(last..);
            }
        }
        Ok(boxes[steps.min(boxes.len() - 1)].clone())
    }
}

fn around(one: &Ranges, other: &Ranges) -> Ranges {
    one.iter().zip(other).map(|(one, other)| hull(one, other)).collect()
}
