//! The solver: its limits, Algorithm 3, and the passes of it that close a gap.

mod basdp;
mod budget;
mod episodes;
mod gap;
mod goal;
mod hooks;
mod infinite;
mod limits;
mod memory;
mod refinement;
mod run;
mod tails;
mod task;
mod threads;
mod warnings;

use std::time::{Duration, Instant};

use budget::Budget;
use episodes::Visits;
use goal::Goal;
pub use hooks::Warning;
use hooks::{Hook, Hooks};
use limits::Watch;
pub use limits::{Cancel, Limits};
use run::Run;
use task::Task;
use threads::Threads;
use xadd_approx::{Side, Strategy};
use xadd_core::Backend;

use crate::compile::{Problem, precision_warnings};
use crate::reach::Domains;
use crate::solution::Outcome;
use crate::{Accuracy, Horizon, Model, Options, PassReport, Solution, SolveError, StageReport, StopReason};

/// Sets up a solve, and runs it.
///
/// By default it is exact, runs to the model's own horizon, uses every core, and stops before the machine
/// runs out of memory.
#[must_use = "a solver does nothing until `solve` is called"]
pub struct Solver<'a> {
    model: Model,
    options: Options,
    limits: Limits,
    threads: usize,
    hooks: Hooks<'a>,
}

impl<'a> Solver<'a> {
    /// A solver with the defaults.
    pub fn new(model: &Model) -> Self {
        let options = Options { horizon: Horizon::Steps(model.horizon()), ..Options::default() };
        Self { model: model.clone(), options, limits: Limits::default(), threads: 0, hooks: Hooks::default() }
    }

    /// How many rewards the value sums: a number, or [`Horizon::Infinite`].
    pub fn horizon(mut self, horizon: impl Into<Horizon>) -> Self {
        self.options.horizon = horizon.into();
        self
    }

    /// How much error may be traded for smaller diagrams.
    pub fn accuracy(mut self, accuracy: Accuracy) -> Self {
        self.options.accuracy = accuracy;
        self
    }

    /// Whether each stage answers only for the states that the model's initial state can lead to by then. A
    /// clock then costs nothing, and a fault of the model elsewhere does not matter.
    pub fn from_start(mut self, is_on: bool) -> Self {
        self.options.from_start = is_on;
        self
    }

    /// How leaves are merged.
    pub fn strategy(mut self, strategy: Strategy) -> Self {
        self.options.strategy = strategy;
        self
    }

    /// On which side of the true value the answer may lie. With [`Side::Lower`] the policy is sure to earn it.
    pub fn side(mut self, side: Side) -> Self {
        self.options.side = side;
        self
    }

    /// What answers geometric questions.
    pub fn backend(mut self, backend: Backend) -> Self {
        self.options.backend = backend;
        self
    }

    /// How many threads to use; 0 is one for each core. The solution is the same, bit for bit, for any number.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Stops after this long, keeping the finished stages.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.limits.time = Some(limit);
        self
    }

    /// Stops just before the process holds this many bytes, keeping the finished stages. It replaces the
    /// [guard](Self::memory_guard).
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.limits.memory = Some(bytes);
        self
    }

    /// Whether a solve with no memory limit stops before the machine, or the process's cgroup, runs out of
    /// memory. It does by default.
    pub fn memory_guard(mut self, is_on: bool) -> Self {
        self.limits.memory_guard = is_on;
        self
    }

    /// Stops when `cancel` is used, keeping the finished stages.
    pub fn cancel_with(mut self, cancel: Cancel) -> Self {
        self.limits.cancel = cancel;
        self
    }

    /// Calls `hook` as each stage is finished, on one of the solver's threads. A solve to a gap goes through its
    /// stages once in each pass.
    pub fn on_stage(mut self, hook: impl FnMut(&StageReport) + Send + 'a) -> Self {
        self.hooks.stage = Hook::new(hook);
        self
    }

    /// Calls `hook` each time that a solve to a [gap](Accuracy::Gap) has a new bracket at the start.
    pub fn on_pass(mut self, hook: impl FnMut(&PassReport) + Send + 'a) -> Self {
        self.hooks.pass = Hook::new(hook);
        self
    }

    /// Calls `hook` as soon as the solver sees that other options would be much faster.
    pub fn on_warning(mut self, hook: impl FnMut(&Warning) + Send + 'a) -> Self {
        self.hooks.warning = Hook::new(hook);
        self
    }

    /// Runs BASDP. A run that a limit stops is a solution too: see [`Solution::stop`].
    pub fn solve(mut self) -> Result<Solution, SolveError> {
        let start = Instant::now();
        self.options.from_start |= matches!(self.options.accuracy, Accuracy::Gap { .. });
        self.options.check(&self.model)?;
        let (problem, mut outcome) = self.limits.watch(start, |watch| {
            let (mut problem, mut outcome) =
                (Problem::new(&self.model, self.options.backend)?, Outcome::default());
            watch.interrupt_at_limit(&problem.store);
            outcome.stop = watch.reason(self.run(&mut problem, watch, &mut outcome))?;
            Ok((problem, outcome))
        })?;
        outcome.warnings.extend(precision_warnings(&problem));
        outcome.warnings.extend(tails::illegal_tail(&self.model));
        Ok(Solution::new(problem, self.options, outcome, start.elapsed().as_secs_f64()))
    }

    fn run(
        &self,
        problem: &mut Problem,
        watch: &Watch<'_>,
        outcome: &mut Outcome,
    ) -> Result<StopReason, SolveError> {
        let options = self.options;
        if let (true, Horizon::Steps(horizon)) = (options.from_start, options.horizon) {
            problem.start_clocks(horizon)?;
        }
        let (domains, threads) =
            (Domains::new(problem, &options)?, Threads::new(self.threads, watch.elapsed()));
        let task = &Task { problem, options, domains, watch, threads, hooks: &self.hooks };
        if let (Some(goal), Horizon::Steps(_)) = (Goal::of(options.accuracy), options.horizon) {
            return gap::close_gap(task, goal, outcome);
        }
        let everywhere = Visits::default();
        let mut run = Run::new(task, Budget::new(options, self.model.discount()), &everywhere);
        let ending = basdp::basdp(&mut run);
        *outcome = run.outcome;
        ending
    }
}
