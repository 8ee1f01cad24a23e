use std::ops::RangeInclusive;

use xadd_core::{BoolVar, Xadd};

use crate::compile::Problem;
use crate::solver::geometric_sum;
use crate::{Horizon, Policy, QueryError, Solution, State};

/// A solution, for one number of steps to go.
#[derive(Clone, Debug)]
pub struct Stage {
    pub(crate) solution: Solution,
    pub(super) horizon: usize,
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
    ///
    /// Its variables are not the model builder's. [`Model::diagram_real`](crate::Model::diagram_real) converts.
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
}
