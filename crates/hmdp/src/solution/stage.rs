//! A solution, for one number of steps to go.
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use xadd_core::Xadd;

use super::outcome::Solved;
use super::parts::Solution;
use super::report::{StopReason, geometric_sum};
use crate::compile::Point;
use crate::{Accuracy, Horizon, Levels, QueryError, Side, State};

/// A solution, for one number of steps to go.
#[derive(Clone)]
pub struct Stage {
    pub(crate) solution: Solution,
    horizon: usize,
    pub(crate) solved: Arc<Solved>,
}

impl fmt::Debug for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stage").field("horizon", &self.horizon).field("value", &self.solved.value).finish()
    }
}

impl Solution {
    /// The stage with `horizon` steps to go. After convergence, the stages that were skipped answer too.
    pub fn stage(&self, horizon: usize) -> Result<Stage, QueryError> {
        let is_stationary = matches!(self.stop(), StopReason::Converged | StopReason::Gap)
            && self.options().horizon == Horizon::Infinite;
        if horizon > self.last_stage() && !is_stationary {
            return Err(QueryError::NoSuchStage { stage: horizon, last: self.last_stage() });
        }
        let horizon = horizon.min(self.last_stage());
        Ok(Stage { solution: self.clone(), horizon, solved: self.solved(horizon)? })
    }

    /// The stage with the most steps to go. With an infinite horizon, its policy is the stationary one.
    pub fn final_stage(&self) -> Result<Stage, QueryError> {
        self.stage(if self.options().horizon == Horizon::Steps(0) { 0 } else { self.last_stage().max(1) })
    }

    /// Two numbers that the true value of the initial state lies between, for the whole horizon.
    ///
    /// It is `None` if the model has no initial state, or the solve was stopped before it had such a bound.
    pub fn bracket(&self) -> Option<RangeInclusive<f64>> {
        let stage = self.final_stage().ok()?;
        let has_full_horizon =
            self.options().steps_before(stage.horizon) == 0 && stage.error_bound().is_finite();
        stage.bracket(self.model().initial_state().filter(|_| has_full_horizon)?).ok()
    }
}

impl Stage {
    /// The number of steps to go.
    pub fn horizon(&self) -> usize {
        self.horizon
    }

    /// A bound on |V − V*| at every state. The policy earns V* less at most twice this.
    ///
    /// For a solve to a gap it is the largest half-width of the bracket, which may be far wider than where the
    /// policy goes: see [`Self::error_bound_at`].
    pub fn error_bound(&self) -> f64 {
        let (reports, discount) = (self.solution.reports(), self.solution.model().discount());
        let Some(report) = reports[..self.horizon.min(reports.len())].last() else {
            return if self.solution.options().horizon == Horizon::Infinite { f64::INFINITY } else { 0.0 };
        };
        // Each stage skipped after convergence would have added the same error again.
        let skipped = self.horizon - report.horizon;
        report.error * geometric_sum(discount, skipped) + discount.powf(skipped as f64) * report.error_bound
    }

    /// A bound on |V − V*| at one state. The policy earns at least V less this.
    pub fn error_bound_at(&self, state: &State) -> Result<f64, QueryError> {
        let (lower, upper) = self.bracket(state)?.into_inner();
        Ok(match self.solved.upper {
            None => self.error_bound(),
            Some(_) if lower < upper => (upper - lower) / 2.0,
            Some(_) => 0.0,
        })
    }

    /// The box that it answers for: the declared one, and what the steps before this stage can reach.
    /// From the start, it is only a box around what they can reach.
    pub fn ranges(&self) -> &[RangeInclusive<f64>] {
        &self.solved.ranges
    }

    /// V at a state: −∞ where nothing is legal. For a solve to a gap it is the middle of the bracket.
    pub fn value(&self, state: &State) -> Result<f64, QueryError> {
        let point = self.locate(state)?;
        let at = |function| self.solution.problem().value_at(function, &point);
        let value = at(&self.solved.value);
        Ok(self
            .solved
            .upper
            .as_ref()
            .map_or_else(|| value + self.margins()[1], |upper| value.midpoint(at(upper))))
    }

    /// Two numbers that V* lies between at a state.
    pub fn bracket(&self, state: &State) -> Result<RangeInclusive<f64>, QueryError> {
        let point = self.locate(state)?;
        let at = |function| self.solution.problem().value_at(function, &point);
        let value = at(&self.solved.value);
        Ok(match (&self.solved.upper, self.margins()) {
            // Where the two meet, rounding may put either above the other.
            (Some(upper), _) => value..=at(upper).max(value),
            (None, [below, _, above]) if below.is_finite() => value + below..=value + above,
            (None, [below, _, above]) => below..=above,
        })
    }

    /// Where only one function was kept, what is added to it for the lower end of the bracket, for V, and for the
    /// upper end. For a gap, that function is the lower one.
    fn margins(&self) -> [f64; 3] {
        let (bound, options) = (self.error_bound(), self.solution.options());
        match (options.accuracy, options.side) {
            _ if bound.is_infinite() => [-bound, 0.0, bound],
            (Accuracy::Gap { .. }, _) => [0.0, bound, 2.0 * bound],
            (_, Side::Lower) => [0.0, 0.0, bound],
            (_, Side::Upper) => [-bound, 0.0, 0.0],
            _ => [-bound, 0.0, bound],
        }
    }

    /// V as a diagram, over the model's state variables in their order, on the box of [`Self::ranges`].
    ///
    /// Its operations take the model's state variables, as in `max_over(y)`, and refuse the model's others. The
    /// expressions in its nodes number the state alone: [`Model::diagram_real`](crate::Model::diagram_real) converts.
    pub fn value_function(&self) -> Result<Xadd, QueryError> {
        match &self.solved.upper {
            None => self.end(None, self.margins()[1]),
            Some(upper) => self.over_states(&self.solved.value.add(upper)?.scale(0.5)?),
        }
    }

    /// The lower end of the [bracket](Self::bracket), as a diagram like [`Self::value_function`].
    pub fn lower_function(&self) -> Result<Xadd, QueryError> {
        self.end(self.solved.upper.as_ref().map(|_| &self.solved.value), self.margins()[0])
    }

    /// The upper end.
    pub fn upper_function(&self) -> Result<Xadd, QueryError> {
        self.end(self.solved.upper.as_ref(), self.margins()[2])
    }

    fn end(&self, kept: Option<&Xadd>, margin: f64) -> Result<Xadd, QueryError> {
        let (value, constant) = (&self.solved.value, self.solved.value.store().leaf(margin)?);
        match kept {
            Some(function) => self.over_states(function),
            None if margin == 0.0 => self.over_states(value),
            None if margin.is_finite() => self.over_states(&value.add(&constant)?),
            None => self.over_states(&constant),
        }
    }

    /// A diagram like [`Self::value_function`] that is 1 at the states of its box that the stage answers for,
    /// and 0 at the others. Only a solve from the start leaves any out.
    pub fn covered(&self) -> Result<Xadd, QueryError> {
        let indicator =
            self.solved.coverage.indicator(self.solution.problem(), self.steps_before(), [1.0, 0.0])?;
        self.over_states(&indicator.map_or_else(|| self.solved.value.store().leaf(1.0), Ok)?)
    }

    /// A diagram of the solver's that reads only the state, in the store that users see.
    pub(crate) fn over_states(&self, diagram: &Xadd) -> Result<Xadd, QueryError> {
        Ok(self.solution.problem().to_model(diagram, self.ranges())?)
    }

    pub(crate) fn steps_before(&self) -> usize {
        self.solution.options().steps_before(self.horizon)
    }

    /// A state as the solver's store sees it, if this stage answers for it.
    pub(crate) fn locate(&self, state: &State) -> Result<Point, QueryError> {
        let (problem, stage) = (self.solution.problem(), self.horizon);
        state.check(&problem.model)?;
        for (position, (&value, range)) in state.reals().iter().zip(self.ranges()).enumerate() {
            let (low, high, real) = (*range.start(), *range.end(), &problem.model.reals()[position]);
            let slack = |end| {
                problem
                    .layout
                    .state_axis(position)
                    .map_or(0.0, |axis| problem.store.frame().resolution_at(axis, end))
            };
            if range.contains(&value) || (low - slack(low)..=high + slack(high)).contains(&value) {
                continue;
            }
            let variable = real.name().to_owned();
            let reason = match real.levels() {
                _ if !self.solution.options().from_start => {
                    return Err(QueryError::OutOfRange { variable, value, low, high, stage });
                }
                Some(Levels::Labels(labels)) => {
                    format!("{variable} is never {} there", labels[value as usize])
                }
                _ if low == high => format!("{variable} is {low} there, not {value}"),
                _ => format!("{variable} = {value} is outside {low}..{high}"),
            };
            return Err(QueryError::NotCovered { stage, reason });
        }
        let point = problem.layout.point(state);
        if self.solved.coverage.holds(problem, self.steps_before(), &point.bits) {
            Ok(point)
        } else {
            Err(QueryError::NotCovered {
                stage,
                reason: "its booleans and labels never have these values together there".into(),
            })
        }
    }
}
