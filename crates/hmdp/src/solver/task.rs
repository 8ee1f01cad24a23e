//! What all the runs of one solve share.
use super::hooks::Hooks;
use super::limits::Watch;
use super::threads::Threads;
use crate::compile::{Point, Problem};
use crate::reach::{Domain, Domains};
use crate::{Horizon, Options, PassReport};

pub(super) struct Task<'a, 'h> {
    pub problem: &'a Problem,
    pub options: Options,
    pub domains: Domains,
    pub watch: &'a Watch<'a>,
    pub threads: Threads,
    pub hooks: &'a Hooks<'h>,
}

impl Task<'_, '_> {
    /// The most stages that it may have.
    pub fn last_horizon(&self) -> usize {
        match self.options.horizon {
            Horizon::Steps(steps) => steps,
            Horizon::Infinite => usize::MAX,
        }
    }

    /// The domain of the stage with `horizon` steps to go.
    pub fn domain(&self, horizon: usize) -> &Domain {
        self.domains.after(self.options.steps_before(horizon))
    }

    /// Whether every stage has the same backup, so that a V that comes twice in a row will come for ever.
    pub fn is_stationary(&self) -> bool {
        self.options.horizon == Horizon::Infinite
            || !self.options.from_start && self.problem.model.step().is_none()
    }

    pub fn start(&self) -> Option<Point> {
        self.problem.model.initial_state().map(|state| self.problem.layout.point(state))
    }

    /// Tells the caller of a new bracket at the start, and gives its record.
    pub fn report_pass(&self, [lower, upper]: [f64; 2], nodes: usize) -> PassReport {
        let report =
            PassReport { lower, upper: upper.max(lower), seconds: self.watch.elapsed().as_secs_f64(), nodes };
        self.hooks.pass.call(&report);
        report
    }
}
