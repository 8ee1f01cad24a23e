//! What `plot`, `report` and `export` show of a solution.

use hmdp::{ClosedForm, Horizon, Model, Solution, Stage, State, StopReason};
use xadd_plot::draw::number;

use crate::failure::{Failure, Result};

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
    let is_stationary =
        solution.options().horizon == Horizon::Infinite && solution.stop() == StopReason::Converged;
    match stage.horizon() {
        steps if is_stationary && steps == solution.last_stage() => "an infinite horizon".to_owned(),
        1 => "1 step to go".to_owned(),
        steps => format!("{steps} steps to go"),
    }
}

/// The policy of a stage, as a diagram.
pub fn policy(stage: &Stage) -> Result<ClosedForm> {
    if stage.horizon() == 0 {
        return Err(Failure::input("with no steps to go there is no policy"));
    }
    Ok(stage.policy()?.closed_form()?)
}

/// A bound to three digits. It is rounded up, so that it is still a bound.
pub fn bound(exact: f64) -> String {
    let nearest: f64 = format!("{exact:.2e}").parse().unwrap_or(exact);
    number(if nearest < exact { nearest + 10f64.powf(exact.log10().floor() - 2.0) } else { nearest }, 3)
}

impl From<xadd_plot::Error> for Failure {
    fn from(error: xadd_plot::Error) -> Self {
        use xadd_plot::Error::{NoAxis, OutOfRange, UsedTwice};
        if matches!(error, NoAxis | OutOfRange { .. } | UsedTwice(_)) {
            Self::input(error)
        } else {
            Self::internal(error)
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn bounds_are_rounded_up() {
        let bounds = [0.0, 0.1, 1.231, 1.239, 999.01, 0.04561, f64::INFINITY];
        assert_eq!(bounds.map(super::bound), ["0", "0.1", "1.24", "1.24", "1000", "0.0457", "∞"]);
    }
}
