//! What to say of a run that was cut short: why, and what to try.

use hmdp::{Accuracy, Horizon, Solution, StopReason};

use crate::remedy::Spelling;
use crate::states::Field;

/// The word for why a solve ended, such as `time-limit`.
pub fn stop_name(stop: StopReason) -> &'static str {
    match stop {
        StopReason::Horizon => "horizon",
        StopReason::Converged => "converged",
        StopReason::TimeLimit => "time-limit",
        StopReason::MemoryLimit => "memory-limit",
        StopReason::StageCap => "stage-cap",
        _ => "interrupted",
    }
}

/// A line that says why a solve fell short of what was asked, and one that says what to try. It is `None` if the
/// solve got there.
pub fn ending(solution: &Solution, how: Spelling) -> Option<String> {
    let (stop, options, last) = (solution.stop(), solution.options(), solution.last_stage());
    if matches!(stop, StopReason::Horizon | StopReason::Converged) {
        return None;
    } else if last == 0 {
        return Some(before_any_stage(stop, options.accuracy, how));
    }
    let shortfall = match options.horizon {
        Horizon::Steps(asked) => format!(", so the figures are for a horizon of {last}, not {asked}"),
        Horizon::Infinite => String::new(),
    };
    let advice = if options.horizon == Horizon::Infinite && solution.model().discount() == 1.0 {
        format!(
            "With a discount of 1 they may never converge: try a whole number, {}.",
            how.option("horizon", "H")
        )
    } else {
        more_error(options.accuracy, how)
    };
    Some(format!("{} after stage {last}{shortfall}.\n{advice}", cause(stop)))
}

/// The same, for a run that has nothing to show.
pub fn before_any_stage(stop: StopReason, accuracy: Accuracy, how: Spelling) -> String {
    format!("{} before any stage was finished.\n{}", cause(stop), more_error(accuracy, how))
}

fn cause(stop: StopReason) -> &'static str {
    match stop {
        StopReason::TimeLimit => "the time limit was reached",
        StopReason::MemoryLimit => "the memory limit was reached",
        StopReason::StageCap => "the values have not converged",
        _ => "interrupted",
    }
}

fn more_error(accuracy: Accuracy, how: Spelling) -> String {
    let doubled = |option: &str, error: f64| how.option(option, Field::Number(2.0 * error));
    let option = match accuracy {
        Accuracy::Epsilon(error) if error > 0.0 => doubled("epsilon", error),
        Accuracy::RelativeEpsilon(share) if share > 0.0 => doubled("rel-epsilon", share),
        Accuracy::MaxError(error) if error > 0.0 => doubled("max-error", error),
        _ => how.option("rel-epsilon", 0.05),
    };
    format!("Allowing more error keeps the diagrams small: try {option}.")
}
