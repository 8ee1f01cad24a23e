//! What `plot` and `report` both show of a solution.

use hmdp::{Horizon, Model, Solution, Stage, State, StopReason};

use crate::failure::Failure;

/// The state that slices pass through: the model's initial one, or else the middle of its box.
pub fn anchor(model: &Model) -> State {
    model.initial_state().cloned().unwrap_or_else(|| {
        let middles = model.reals().iter().map(|real| {
            let middle = real.range().start().midpoint(*real.range().end());
            if real.levels().is_some() { middle.floor() } else { middle }
        });
        State::new(middles.collect(), vec![false; model.booleans().len()])
    })
}

/// As in "value with 7 steps to go".
pub fn time_left(solution: &Solution, stage: &Stage) -> String {
    let is_stationary = solution.options().horizon == Horizon::Infinite && solution.stop() == StopReason::Converged;
    match stage.horizon() {
        steps if is_stationary && steps == solution.last_stage() => "an infinite horizon".to_owned(),
        1 => "1 step to go".to_owned(),
        steps => format!("{steps} steps to go"),
    }
}

impl From<xadd_plot::Error> for Failure {
    fn from(error: xadd_plot::Error) -> Self {
        use xadd_plot::Error::{NoAxis, OutOfRange, UsedTwice};
        if matches!(error, NoAxis | OutOfRange { .. } | UsedTwice(_)) { Self::input(error) } else { Self::internal(error) }
    }
}
