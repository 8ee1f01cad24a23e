//! A solution as plain data, for a file format to write and read.
//!
//! This is the interface between the crates of one release. It is not for users, and may change.
use std::ops::RangeInclusive;

use xadd_core::{Backend, Entry};

use crate::compile::Problem;
use crate::solution::Outcome;
use crate::{Horizon, Model, Options, QueryError, Solution, StageReport, StopReason};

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
    /// The stages that were computed, from one step to go.
    pub stages: Vec<SavedStage>,
}

/// One stage of a [`Saved`] solution.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SavedStage {
    /// Its record.
    pub report: StageReport,
    /// The box that it answers for.
    pub ranges: Vec<RangeInclusive<f64>>,
    /// V, over the model's state variables in their order.
    pub value: Vec<Entry>,
}

impl Saved {
    /// A solution of `model` with default options and no stage, to be filled in.
    pub fn new(model: Model) -> Self {
        Self {
            model,
            options: Options::default(),
            stop: StopReason::Horizon,
            seconds: 0.0,
            warnings: Vec::new(),
            stages: Vec::new(),
        }
    }

    fn check(&self, declared: &[RangeInclusive<f64>]) -> Result<(), &'static str> {
        let computed = self.stages.len();
        let is_complete = match (self.stop, self.options.horizon) {
            (StopReason::Horizon, horizon) => horizon == Horizon::Steps(computed),
            (StopReason::Converged, _) if computed == 0 => false,
            (_, Horizon::Steps(horizon)) => computed <= horizon,
            (_, Horizon::Infinite) => true,
        };
        if !is_complete {
            return Err("its stages do not go with its horizon and its reason for stopping");
        }
        let mut inner = declared;
        for (at, SavedStage { report, ranges, .. }) in self.stages.iter().enumerate().rev() {
            if report.horizon != at + 1 {
                return Err("its stages are not numbered from 1");
            }
            if !(report.error.is_finite() && report.error >= 0.0 && report.error_bound >= 0.0) {
                return Err("an error or its bound is not a number of at least 0");
            }
            let holds = |(outer, inner): (&RangeInclusive<f64>, &RangeInclusive<f64>)| {
                outer.contains(inner.start()) && outer.contains(inner.end())
            };
            if ranges.len() != declared.len() || !ranges.iter().zip(inner).all(holds) {
                return Err("a stage's box does not hold the next one's, or the declared box");
            }
            inner = ranges;
        }
        Ok(())
    }
}

impl Solution {
    /// The stages that were computed, as plain data, one at a time.
    #[doc(hidden)]
    pub fn saved_stages(&self) -> impl ExactSizeIterator<Item = Result<SavedStage, QueryError>> {
        self.reports().iter().map(|report| {
            let stage = self.stage(report.horizon)?;
            Ok(SavedStage {
                report: report.clone(),
                ranges: stage.ranges().to_vec(),
                value: stage.value_function()?.to_table()?,
            })
        })
    }

    /// A solution from plain data, if that is consistent.
    #[doc(hidden)]
    pub fn from_saved(saved: Saved) -> Result<Self, QueryError> {
        // Whatever solved it, it opens in a build without HiGHS.
        let problem = Problem::new(&saved.model, Backend::Auto)?;
        saved.check(&problem.layout.declared).map_err(QueryError::Inconsistent)?;
        let mut outcome = Outcome { stop: saved.stop, warnings: saved.warnings, ..Outcome::default() };
        for SavedStage { report, ranges, value } in saved.stages {
            let value = problem.state_store.within(&ranges)?.from_table(&value)?;
            let place =
                |var: xadd_core::BoolVar| problem.layout.place(problem.model.booleans()[var.index()].var());
            outcome.stages.push(problem.store_on(&ranges)?.adopt(&value, place)?);
            outcome.reports.push(report);
        }
        Ok(Self::new(problem, saved.options, outcome, saved.seconds))
    }
}
