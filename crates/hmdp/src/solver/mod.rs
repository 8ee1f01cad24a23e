//! The solver: its options and limits, and Algorithm 3.

mod basdp;
mod budget;
mod limits;
mod memory;
mod options;
mod residual;
mod warnings;

use std::time::{Duration, Instant};

pub(crate) use budget::{Allowance, geometric_sum};
pub use limits::{Cancel, Limits};
pub use options::{Accuracy, Horizon, Options};
use xadd_approx::{Side, Strategy};
use xadd_core::Backend;

use crate::compile::{Problem, precision_warnings};
use crate::{Model, Solution, SolveError, StageReport};

type StageHook<'a> = Box<dyn FnMut(&StageReport) + Send + 'a>;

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
    on_stage: StageHook<'a>,
}

impl<'a> Solver<'a> {
    /// A solver with the defaults.
    pub fn new(model: &Model) -> Self {
        let options = Options { horizon: Horizon::Steps(model.horizon()), ..Options::default() };
        Self {
            model: model.clone(),
            options,
            limits: Limits::default(),
            threads: 0,
            on_stage: Box::new(|_| {}),
        }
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

    /// Calls `hook` as each stage is finished, on one of the solver's threads.
    pub fn on_stage(mut self, hook: impl FnMut(&StageReport) + Send + 'a) -> Self {
        self.on_stage = Box::new(hook);
        self
    }

    /// Runs BASDP. A run that a limit stops is a solution too: see [`Solution::stop`].
    pub fn solve(self) -> Result<Solution, SolveError> {
        let start = Instant::now();
        self.options.check(&self.model)?;
        let (problem, mut outcome) = self.limits.watch(start, |watch| {
            let problem = Problem::new(&self.model, self.options.backend)?;
            watch.interrupt_at_limit(&problem.store);
            let outcome = basdp::basdp(&problem, self.options, self.threads, watch, self.on_stage)?;
            Ok((problem, outcome))
        })?;
        outcome.warnings.extend(precision_warnings(&problem));
        Ok(Solution::new(problem, self.options, outcome, start.elapsed().as_secs_f64()))
    }
}
