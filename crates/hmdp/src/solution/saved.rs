//! A solution as plain data, for a file format to write and read.
//!
//! Unstable: not covered by the compatibility promise. To save a solution, use the crate `hmdp-formats`.
use std::ops::RangeInclusive;
use std::sync::Arc;

use xadd_core::{Backend, Entry, Error, Xadd};

use super::outcome::{Outcome, Solved};
use super::parts::Solution;
use super::report::{PassReport, StageReport, StopReason};
use crate::compile::Problem;
use crate::reach::Coverage;
use crate::{Accuracy, Horizon, Model, Options, QueryError};

/// Everything in a [`Solution`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Saved {
    /// The model.
    pub model: Model,
    /// The options that it was solved with.
    pub options: Options,
    /// Why the solve ended.
    pub stop: StopReason,
    /// The time that it took.
    pub seconds: f64,
    /// What the solver found suspect.
    pub warnings: Vec<String>,
    /// How the bracket closed.
    pub passes: Vec<PassReport>,
    /// The stages that were computed, from one step to go.
    pub stages: Vec<SavedStage>,
}

/// One stage of a [`Saved`] solution. Its diagrams are over the model's state variables in their order.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SavedStage {
    /// Its record.
    pub report: StageReport,
    /// The box that it answers for.
    pub ranges: Vec<RangeInclusive<f64>>,
    /// V, or the lower function if there is an upper one.
    pub value: Vec<Entry>,
    /// The upper function of a solve to a gap.
    pub upper: Option<Vec<Entry>>,
    /// 1 at the discrete states that it answers for and 0 at the others, if they are listed.
    pub covered: Option<Vec<Entry>>,
    /// For each case of each action, the approximate expectations that its policy is greedy for.
    pub futures: Vec<Vec<Future>>,
}

/// An expectation of the next stage's value, in the coordinates that the solver chose for an action.
#[derive(Clone, Debug, Default)]
pub struct Future {
    /// Its box.
    pub ranges: Vec<RangeInclusive<f64>>,
    /// Its diagram.
    pub value: Vec<Entry>,
}

impl SavedStage {
    /// The stages of a solution that were computed, one at a time.
    pub fn of(solution: &Solution) -> impl ExactSizeIterator<Item = Result<Self, QueryError>> {
        solution.reports().iter().map(|report| {
            let (problem, solved) = (solution.problem(), solution.solved(report.horizon)?);
            let Solved { value, upper, coverage, ranges, futures } = &*solved;
            let steps = solution.options().steps_before(report.horizon);
            let covered = coverage
                .discrete
                .as_ref()
                .map(|_| coverage.indicator(problem, steps, [1.0, 0.0]))
                .transpose()?;
            let table = |function: &Xadd| problem.to_model_table(function);
            let future = |future: &Xadd| {
                Ok(Future { ranges: future.store().ranges().to_vec(), value: future.to_table()? })
            };
            Ok(Self {
                report: report.clone(),
                ranges: ranges.clone(),
                value: table(value)?,
                upper: upper.as_ref().map(table).transpose()?,
                covered: covered.flatten().as_ref().map(table).transpose()?,
                futures: futures
                    .iter()
                    .map(|list| list.iter().map(future).collect())
                    .collect::<Result<_, Error>>()?,
            })
        })
    }

    fn into_solved(self, problem: &Problem) -> Result<Solved, Error> {
        let Self { ranges, value, upper, covered, futures, .. } = self;
        let read = |table: &[Entry]| problem.read_model_table(table, &ranges);
        let future = |future: &Future| {
            problem.store.sibling(problem.layout.space_over(&future.ranges), &[])?.from_table(&future.value)
        };
        let covered = covered.as_deref().map(read).transpose()?;
        Ok(Solved {
            value: read(&value)?,
            upper: upper.as_deref().map(read).transpose()?,
            coverage: Coverage::from_indicator(problem, problem.layout.on_axes(&ranges), covered.as_ref()),
            futures: futures
                .iter()
                .map(|list| list.iter().map(future).collect())
                .collect::<Result<_, _>>()?,
            ranges,
        })
    }
}

impl Saved {
    /// A solution of `model` with default options and no stage, to be filled in.
    pub fn new(model: Model) -> Self {
        let (options, stop, seconds, warnings, passes, stages) = Default::default();
        Self { model, options, stop, seconds, warnings, passes, stages }
    }

    /// The solution, if its parts are consistent.
    pub fn into_solution(self) -> Result<Solution, QueryError> {
        // Whatever solved it, it opens in a build without HiGHS.
        let mut problem = Problem::new(&self.model, Backend::Auto)?;
        self.check(&problem.layout.declared).map_err(QueryError::Inconsistent)?;
        if let (Horizon::Steps(horizon), true) =
            (self.options.horizon, self.options.from_start && !self.stages.is_empty())
        {
            problem.start_clocks(horizon)?;
        }
        let mut outcome =
            Outcome { stop: self.stop, warnings: self.warnings, passes: self.passes, ..Outcome::default() };
        for stage in self.stages {
            outcome.reports.push(stage.report.clone());
            outcome.stages.push(Arc::new(stage.into_solved(&problem)?));
        }
        Ok(Solution::new(problem, self.options, outcome, self.seconds))
    }

    fn check(&self, declared: &[RangeInclusive<f64>]) -> Result<(), &'static str> {
        let (computed, from_start) = (self.stages.len(), self.options.from_start);
        let is_complete = match (self.stop, self.options.horizon) {
            (StopReason::Horizon, horizon) => horizon == Horizon::Steps(computed),
            (StopReason::Converged, horizon)
                if computed == 0 || from_start && horizon != Horizon::Infinite =>
            {
                false
            }
            (StopReason::Gap, Horizon::Steps(horizon)) => computed == horizon,
            (_, Horizon::Steps(horizon)) => computed <= horizon,
            (_, Horizon::Infinite) => true,
        };
        if !is_complete {
            return Err("its stages do not go with its horizon and its reason for stopping");
        }
        if from_start && self.model.initial_state().is_none() {
            return Err("it is from the start, but its model has no initial state");
        }
        let mut inner = declared;
        for (at, SavedStage { report, ranges, upper, .. }) in self.stages.iter().enumerate().rev() {
            if report.horizon != at + 1 {
                return Err("its stages are not numbered from 1");
            }
            if !(report.error.is_finite() && report.error >= 0.0 && report.error_bound >= 0.0) {
                return Err("an error or its bound is not a number of at least 0");
            }
            if upper.is_some() && !matches!(self.options.accuracy, Accuracy::Gap { .. }) {
                return Err("only a solve to a gap has an upper function");
            }
            let holds = |(outer, inner): (&RangeInclusive<f64>, &RangeInclusive<f64>)| {
                from_start && !outer.is_empty()
                    || outer.contains(inner.start()) && outer.contains(inner.end())
            };
            if ranges.len() != declared.len() || !ranges.iter().zip(inner).all(holds) {
                return Err("a stage's box does not hold the next one's, or the declared box");
            }
            inner = ranges;
        }
        Ok(())
    }
}
