//! What a solve gives, and the questions that it answers.
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use xadd_core::{BoolVar, Entry, Space, Store, Var, Xadd};

use crate::compile::{Dynamics, Problem};
use crate::solver::geometric_sum;
use crate::{Horizon, Model, Options, Policy, QueryError, SolveError, State};

/// Why a solve ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// It reached its horizon.
    #[default]
    Horizon,
    /// The value stopped changing, or, with an infinite horizon, its bound was met or stopped shrinking.
    Converged,
    /// It ran out of time.
    TimeLimit,
    /// It reached its memory limit, or the machine was about to run out.
    MemoryLimit,
    /// It was cancelled.
    Interrupted,
    /// With an infinite horizon, 1,000 stages gave no finite bound.
    StageCap,
}

/// The record of one stage.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct StageReport {
    /// The number of steps to go.
    pub horizon: usize,
    /// The distinct decisions and leaves of V.
    pub nodes: usize,
    /// The distinct leaves of V.
    pub leaves: usize,
    /// The time that this stage took.
    pub seconds: f64,
    /// The error that this stage added.
    pub error: f64,
    /// A bound on |V − V*| at every state. With an infinite horizon, V* is that horizon's value.
    pub error_bound: f64,
    /// The largest finite |V| on the declared box, before V was compressed, or 0.
    pub max_abs_value: f64,
}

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
        Self(Arc::new(Parts { problem, options, outcome, seconds, dynamics: OnceLock::new() }))
    }

    pub(crate) fn problem(&self) -> &Problem {
        &self.0.problem
    }

    pub(crate) fn dynamics(&self) -> Result<&[Dynamics], SolveError> {
        let compile = || self.problem().compile(&self.widest_box());
        self.0.dynamics.get_or_init(compile).as_deref().map_err(Clone::clone)
    }

    fn widest_box(&self) -> Vec<RangeInclusive<f64>> {
        let declared = &self.problem().layout.declared;
        self.0
            .outcome
            .stages
            .first()
            .map_or(declared.clone(), |first| first.store().ranges()[..declared.len()].to_vec())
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

/// A solution, for one number of steps to go.
#[derive(Clone, Debug)]
pub struct Stage {
    pub(crate) solution: Solution,
    horizon: usize,
    pub(crate) value: Xadd,
}

impl Stage {
    /// The number of steps to go.
    pub fn horizon(&self) -> usize {
        self.horizon
    }

    /// A bound on |V − V*| at every state. The policy earns V* less at most twice this.
    pub fn error_bound(&self) -> f64 {
        let (reports, discount) = (self.solution.reports(), self.solution.model().discount());
        let Some(report) = reports[..self.horizon.min(reports.len())].last() else {
            return if self.solution.options().horizon == Horizon::Infinite { f64::INFINITY } else { 0.0 };
        };
        // Each stage skipped after convergence would have added the same error again.
        let skipped = self.horizon - report.horizon;
        report.error * geometric_sum(discount, skipped) + discount.powf(skipped as f64) * report.error_bound
    }

    /// The box that it answers for: the declared one, and what the steps before this stage can reach.
    pub fn ranges(&self) -> &[RangeInclusive<f64>] {
        &self.value.store().ranges()[..self.solution.model().reals().len()]
    }

    pub(crate) fn check(&self, state: &State) -> Result<(), QueryError> {
        let (model, frame) = (self.solution.model(), self.value.store().frame());
        state.check(model)?;
        for (axis, (&value, range)) in state.reals().iter().zip(self.ranges()).enumerate() {
            let (low, high) = (*range.start(), *range.end());
            if value < low - frame.resolution_at(axis, low) || value > high + frame.resolution_at(axis, high)
            {
                return Err(QueryError::OutOfRange {
                    variable: model.reals()[axis].name().into(),
                    value,
                    low,
                    high,
                    stage: self.horizon,
                });
            }
        }
        Ok(())
    }

    /// V at a state: −∞ where nothing is legal.
    pub fn value(&self, state: &State) -> Result<f64, QueryError> {
        self.check(state)?;
        let Problem { model, layout, store, .. } = self.solution.problem();
        let is_true =
            |place| layout.state_index(model, BoolVar::new(place)).is_some_and(|at| state.booleans()[at]);
        Ok(self.value.value_at(&store.frame().point(state.reals().iter().copied()), is_true))
    }

    /// V as a diagram, over the model's state variables in their order, on the box of [`Self::ranges`].
    pub fn value_function(&self) -> Result<Xadd, QueryError> {
        self.over_states(&self.value)
    }

    /// A diagram of the solver's that reads only the state, in the store that users see.
    pub(crate) fn over_states(&self, diagram: &Xadd) -> Result<Xadd, QueryError> {
        let Problem { model, layout, state_store, .. } = self.solution.problem();
        let rename = |place| BoolVar::new(layout.state_index(model, place).unwrap_or(usize::MAX));
        Ok(state_store.within(self.ranges())?.adopt(diagram, rename)?)
    }

    /// The best action at each state. It is made on request, from V of the stage before.
    pub fn policy(&self) -> Result<Policy, QueryError> {
        Policy::new(self)
    }

    /// The exact largest gap between two stages' values, and a state where it lies.
    ///
    /// Variables are matched by name, and the states compared are those that both models declare.
    pub fn largest_gap(&self, other: &Self) -> Result<(f64, State), QueryError> {
        let (ours, theirs) = (self.value_function()?, other.value_function()?);
        let (space, their_space) = (ours.store().space(), theirs.store().space());
        let (reals, booleans) = (match_reals(space, their_space)?, match_booleans(space, their_space)?);
        let mut ranges: Vec<_> = space.reals().map(|var| space.range(var)).collect();
        for (var, ours) in their_space.reals().zip(&reals) {
            let (a, b) = (&ranges[ours.index()], their_space.range(var));
            ranges[ours.index()] = a.start().max(*b.start())..=a.end().min(*b.end());
            if ranges[ours.index()].is_empty() {
                return Err(QueryError::Incomparable(format!(
                    "their ranges of {} do not meet",
                    space.real_name(*ours)
                )));
            }
        }
        let rename = |entry| match entry {
            Entry::Leaf(value) => Entry::Leaf(value.substitute(|var| reals[var.index()])),
            Entry::Boolean { var, yes, no } => Entry::Boolean { var: booleans[var.index()], yes, no },
            Entry::Test { test, yes, no } => {
                Entry::Test { test: test.substitute(|var| reals[var.index()]), yes, no }
            }
        };
        let store: Store = ours.store().within(&ranges)?;
        let gap = ours.largest_gap(
            &store.from_table(&theirs.to_table()?.into_iter().map(rename).collect::<Vec<_>>())?,
        )?;
        Ok((gap.size, State::new(gap.reals, gap.booleans)))
    }
}

fn only_one_has(name: &str) -> QueryError {
    QueryError::Incomparable(format!("only one has the state variable {name}"))
}

/// Our variable for each of theirs.
fn match_reals(ours: &Space, theirs: &Space) -> Result<Vec<Var>, QueryError> {
    let find = |from: &Space, to: &Space| -> Result<Vec<_>, _> {
        from.reals()
            .map(|var| to.find_real(from.real_name(var)).ok_or_else(|| only_one_has(from.real_name(var))))
            .collect()
    };
    find(ours, theirs).and(find(theirs, ours))
}

fn match_booleans(ours: &Space, theirs: &Space) -> Result<Vec<BoolVar>, QueryError> {
    let find = |from: &Space, to: &Space| -> Result<Vec<_>, _> {
        from.booleans()
            .map(|var| {
                to.find_boolean(from.boolean_name(var)).ok_or_else(|| only_one_has(from.boolean_name(var)))
            })
            .collect()
    };
    find(ours, theirs).and(find(theirs, ours))
}
