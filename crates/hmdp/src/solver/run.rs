//! One run of Algorithm 3: its error budget, and the stages that it has made.
use std::sync::Arc;
use std::time::Instant;

use xadd_core::Xadd;

use super::budget::{BackedUp, Budget, Compressed};
use super::episodes::Visits;
use super::infinite::Residuals;
use super::task::Task;
use super::warnings::{ClockAdvice, may_put_off, no_legal_noise};
use crate::backup::{Tolerance, backup, has_small_tables};
use crate::compile::Program;
use crate::solution::{Outcome, Solved};
use crate::{Accuracy, Horizon, Side, SolveError, StageReport, StopReason};

/// A backup whose error still hides the size of its values after this many tries has none to speak of.
const MOST_TRIES: usize = 4;

pub(super) struct Run<'a, 'h> {
    pub task: &'a Task<'a, 'h>,
    pub budget: Budget,
    /// Where the approximations should be good.
    visits: &'a Visits,
    residuals: Residuals,
    advice: ClockAdvice,
    /// The bound on the error of the last V.
    bound: f64,
    pub outcome: Outcome,
    /// For a solve to a gap, the resumed programs of each stage, to play episodes with.
    pub programs: Vec<Vec<Program>>,
}

impl<'a, 'h> Run<'a, 'h> {
    pub fn new(task: &'a Task<'a, 'h>, budget: Budget, visits: &'a Visits) -> Self {
        let (residuals, advice, bound, outcome, programs) = Default::default();
        Self { task, budget, visits, residuals, advice, bound, outcome, programs }
    }

    /// Starts from the first `count` stages of an earlier run to a gap, on the same side.
    pub fn reuse(&mut self, earlier: &Outcome, count: usize) {
        self.outcome.stages = earlier.stages[..count].into();
        self.outcome.reports = earlier.reports[..count].into();
        self.outcome.warnings.clone_from(&earlier.warnings);
        self.bound = self.outcome.reports.last().map_or(0.0, |last| 2.0 * last.error_bound);
    }

    /// The last V that it has.
    pub fn value(&self) -> &Xadd {
        self.outcome.stages.last().map_or(&self.task.domains.final_value, |stage| &stage.value)
    }

    /// The backup of `value`, within the part of the stage's error that the way to V may use.
    pub fn back_up(&self, horizon: usize, value: &Xadd) -> Result<BackedUp, SolveError> {
        let Task { problem, options, .. } = self.task;
        let (domain, focus) =
            self.visits.focus(problem, self.task.domain(horizon), options.steps_before(horizon))?;
        let measured = if options.from_start {
            domain.coverage.ranges.clone()
        } else {
            problem.layout.on_axes(&problem.layout.declared)
        };
        let measured = problem.store_on(&measured)?;
        let must_approximate = domain.programs.list.iter().any(Program::must_approximate);

        // A relative ε is not known before the backup, so the last stage's size stands in for this one's.
        let size = self.outcome.reports.last().map_or(0.0, |last| last.max_abs_value);
        // A gap leaves the error to the solver, and on tables an error saves no time.
        let is_gap = matches!(options.accuracy, Accuracy::Gap { .. });
        let is_exact =
            is_gap && problem.layout.positions.len() > 1 && domain.programs.list.iter().all(has_small_tables);
        let tolerance = |size| {
            if is_exact { Tolerance::Total(0.0) } else { self.budget.tolerance(horizon, self.bound, size) }
        };
        let mut expected = tolerance(size);
        for _ in 0..MOST_TRIES {
            let allowance = self.budget.allowance(expected, must_approximate, value);
            let mut backup = backup(problem, &domain, value, &allowance, is_gap)?;
            let (share, measure) = (|| backup.value.shared(), || backup.value.range_on(measured.region()));
            let (shared, range) = if rayon::current_thread_index().is_some() {
                rayon::join(share, measure)
            } else {
                (share(), measure())
            };
            let range = range?.unwrap_or(0.0..=0.0);
            backup.value = shared?;
            let size = range.start().abs().max(range.end().abs());
            let tolerance = tolerance(size - backup.error);
            match self.budget.second_try(tolerance, backup.error, must_approximate) {
                Some(smaller) => expected = smaller,
                None => return Ok(BackedUp { backup, range, tolerance, focus }),
            }
        }
        Err(SolveError::Options(
            "a stage's values are too near zero for an error relative to them: allow an absolute error, or ask for a gap",
        ))
    }

    /// Keeps the stage that made `next` from `previous`. Says why the run ends, if it does so before its horizon.
    pub fn record(
        &mut self,
        previous: &Xadd,
        backed_up: BackedUp,
        next: &Compressed,
        has_converged: bool,
        started: Instant,
    ) -> Result<Option<StopReason>, SolveError> {
        let (task, horizon, size) = (self.task, self.outcome.stages.len() + 1, backed_up.size());
        self.budget.take_note(&backed_up, next);
        let (Task { problem, options, .. }, backup) = (task, backed_up.backup);
        let (domain, is_gap) = (task.domain(horizon), matches!(options.accuracy, Accuracy::Gap { .. }));
        if horizon == 1 || self.outcome.warnings.is_empty() && !task.is_stationary() {
            self.outcome.warnings = no_legal_noise(problem, options, &backup)?;
        }
        let (answer, bound) = match options.horizon {
            Horizon::Steps(_) => (next.value.clone(), next.error + problem.model.discount() * self.bound),
            Horizon::Infinite => {
                Residuals::answer(task, self.budget.side, previous, &backup, next, has_converged)?
            }
        };
        let (nodes, leaves) = answer.counts();
        let stop = match options.horizon {
            Horizon::Steps(steps) => (has_converged && horizon < steps).then_some(StopReason::Converged),
            Horizon::Infinite => {
                let goal =
                    Residuals::goal(task, &answer, (bound, size, nodes), &mut self.budget, &mut self.outcome);
                self.residuals.stop(
                    task,
                    bound,
                    goal,
                    has_converged,
                    &mut self.budget,
                    &mut self.outcome.warnings,
                )
            }
        };
        if stop.is_some()
            && options.horizon == Horizon::Infinite
            && problem.model.discount() == 1.0
            && bound == 0.0
        {
            self.outcome.warnings.extend(may_put_off(&answer, horizon)?);
        }
        self.advice.consider(task, &answer)?;

        // The answer of a solve to a gap is the middle of its bracket.
        let error_bound = if is_gap { bound / 2.0 } else { bound };
        let seconds = started.elapsed().as_secs_f64();
        let report = StageReport {
            horizon,
            nodes,
            leaves,
            seconds,
            error: next.error,
            backup_error: backup.error,
            error_bound,
            max_abs_value: size,
        };
        if !(is_gap && self.budget.side == Side::Upper) {
            task.hooks.stage.call(&report);
        }
        let solved = Solved::new(problem, answer, domain.coverage.clone(), options.steps_before(horizon));
        self.outcome.stages.push(Arc::new(Solved { futures: backup.futures, ..solved }));
        self.outcome.reports.push(report);
        self.programs.extend((is_gap && options.horizon != Horizon::Infinite).then_some(backup.programs));
        self.bound = bound;
        Ok(stop)
    }
}
