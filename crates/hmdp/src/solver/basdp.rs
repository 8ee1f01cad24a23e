//! Algorithm 3, BASDP.
use std::time::{Duration, Instant};

use xadd_core::{Store, Xadd};

use super::budget::{Allowance, Budget, compress};
use super::limits::Watch;
use super::residual::Residuals;
use super::warnings::{may_put_off, no_legal_noise};
use super::{Horizon, Options, StageHook};
use crate::compile::{Domain, Dynamics, Problem, Reach};
use crate::regress::Regression;
use crate::solution::Outcome;
use crate::{SolveError, StageReport, StopReason};

/// Until a stage takes this long, threads would cost more to start and wake than they gain.
const SOLO_TIME: Duration = Duration::from_millis(1);

/// More threads than this only cost memory.
const MOST_THREADS: usize = 256;

const STACK_BYTES: usize = 16 << 20;

struct Run<'a> {
    problem: &'a Problem,
    options: Options,
    dynamics: Vec<Dynamics>,
    /// Domain `k` holds what `k` steps can reach, and the last also what more can.
    domains: Vec<Domain>,
    declared: Store,
    budget: Budget,
    residuals: Residuals,
    /// V of the last stage.
    value: Xadd,
    outcome: Outcome,
}

/// The exact backup, but for the error of the compression on its way.
pub(super) struct Backup {
    pub value: Xadd,
    pub error: f64,
    /// Its largest finite |V| on the declared box.
    pub size: f64,
}

pub(super) fn basdp(
    problem: &Problem,
    options: Options,
    threads: usize,
    watch: &Watch<'_>,
    mut on_stage: StageHook<'_>,
) -> Result<Outcome, SolveError> {
    let stop_for = |error| match (error, watch.reached()) {
        (SolveError::Diagram(xadd_core::Error::Interrupted), Some(limit)) => Ok(limit),
        (error, _) => Err(error),
    };
    let mut run = match Run::new(problem, options) {
        Ok(run) => run,
        Err(error) => return Ok(Outcome { stop: stop_for(error)?, ..Outcome::default() }),
    };
    let mut run_while = |go_on: &dyn Fn(Duration) -> bool| loop {
        if options.horizon == Horizon::Steps(run.outcome.stages.len()) {
            return Ok(Some(StopReason::Horizon));
        }
        let last_time =
            run.outcome.reports.last().map_or(watch.elapsed(), |last| Duration::from_secs_f64(last.seconds));
        if watch.reached().is_some() || !go_on(last_time) {
            return Ok(watch.reached());
        }
        match run.stage(&mut on_stage) {
            Ok(None) => {}
            Ok(stop) => return Ok(stop),
            Err(error) => return stop_for(error).map(Some),
        }
    };
    // Inside a pool of the caller's, only a pool of our own keeps to the number of threads.
    let is_free = rayon::current_thread_index().is_none();
    let mut stop = run_while(&|last_time| is_free && (threads == 1 || last_time < SOLO_TIME))?;
    if stop.is_none() {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads.min(MOST_THREADS))
            .stack_size(STACK_BYTES)
            .build();
        stop =
            pool.map_err(|error| SolveError::Threads(error.to_string()))?.install(|| run_while(&|_| true))?;
    }
    Ok(Outcome { stop: stop.unwrap_or(StopReason::Horizon), ..run.outcome })
}

impl<'a> Run<'a> {
    fn new(problem: &'a Problem, options: Options) -> Result<Self, SolveError> {
        let mut reach = Reach::new(problem);
        let domains = match options.horizon {
            Horizon::Steps(horizon) => reach.domains(horizon)?,
            Horizon::Infinite => vec![reach.closed_domain()?],
        };
        let widest = domains.last().map_or(&problem.layout.declared, |domain| &domain.states);
        Ok(Self {
            problem,
            options,
            declared: problem.store_on(&problem.layout.declared)?,
            value: problem.store_on(widest)?.leaf(0.0)?,
            dynamics: reach.into_dynamics(),
            domains,
            budget: Budget::new(options, problem.model.discount()),
            residuals: Residuals::new(options, problem.model.discount()),
            outcome: Outcome::default(),
        })
    }

    /// Lines 4 to 12. Says why the run ends, if it does so before its horizon.
    fn stage(&mut self, on_stage: &mut StageHook<'_>) -> Result<Option<StopReason>, SolveError> {
        let (start, horizon) = (Instant::now(), self.outcome.stages.len() + 1);
        let _span = tracing::info_span!("stage", horizon).entered();
        let last = self.outcome.reports.last().cloned().unwrap_or_default();

        // A relative ε is not known before the backup, so the last stage's size stands in for this one's.
        let epsilon = |budget: &Budget, backup: &Backup| {
            budget.epsilon(horizon, last.error_bound, backup.size - backup.error)
        };
        let expected = self.budget.epsilon(horizon, last.error_bound, last.max_abs_value);
        let mut backup = self.backup(self.budget.allowance(expected, &self.value))?;
        if backup.error > epsilon(&self.budget, &backup) {
            backup = self.backup(Allowance::default())?;
        }
        let (value, error) =
            compress(&backup.value, epsilon(&self.budget, &backup) - backup.error, &self.options)?;
        let error = backup.error + error;

        // Line 11 compares functions: the same function can have many diagrams.
        let has_converged = value.equals(&self.value)?;
        let (answer, error_bound, stop) = match self.options.horizon {
            Horizon::Steps(steps) => {
                let stop = (has_converged && horizon < steps).then_some(StopReason::Converged);
                (value.clone(), error + self.problem.model.discount() * last.error_bound, stop)
            }
            Horizon::Infinite => {
                let (answer, bound) =
                    self.residuals.answer(&self.value, &backup, (&value, error), has_converged)?;
                let stop = self.residuals.stop(
                    bound,
                    backup.size,
                    has_converged,
                    &mut self.budget,
                    &mut self.outcome.warnings,
                );
                if stop == Some(StopReason::Converged) && self.problem.model.discount() == 1.0 {
                    self.outcome.warnings.extend(may_put_off(&answer, horizon)?);
                }
                (answer, bound, stop)
            }
        };
        let (nodes, leaves) = answer.counts();
        let seconds = start.elapsed().as_secs_f64();
        let report =
            StageReport { horizon, nodes, leaves, seconds, error, error_bound, max_abs_value: backup.size };
        on_stage(&report);
        self.outcome.reports.push(report);
        self.outcome.stages.push(answer);
        self.value = value;
        Ok(stop)
    }

    /// Lines 5 to 8.
    fn backup(&mut self, allowance: Allowance) -> Result<Backup, SolveError> {
        let steps_taken = match self.options.horizon {
            Horizon::Steps(horizon) => horizon - self.outcome.stages.len() - 1,
            Horizon::Infinite => 0,
        };
        let domain = &self.domains[steps_taken.min(self.domains.len() - 1)];
        let qualities =
            Regression::new(self.problem, &self.dynamics, &self.value)?.regress(domain, &allowance)?;
        if self.outcome.stages.is_empty() {
            self.outcome.warnings =
                no_legal_noise(self.problem, qualities.iter().map(|(quality, _)| quality))?;
        }

        let span = tracing::trace_span!("maximise").entered();
        let store = self.problem.store_on(&domain.states)?;
        let error = qualities.iter().map(|(_, allowance)| allowance.spent()).fold(0.0, f64::max);
        let value = store.max_of(&qualities.into_iter().map(|(quality, _)| quality).collect::<Vec<_>>())?;
        drop(span);

        let (share, measure) = (|| value.shared(), || value.range_on(self.declared.region()));
        let (value, range) = if rayon::current_thread_index().is_some() {
            rayon::join(share, measure)
        } else {
            (share(), measure())
        };
        let size = range?.map_or(0.0, |range| range.start().abs().max(range.end().abs()));
        Ok(Backup { value: value?, error, size })
    }
}
