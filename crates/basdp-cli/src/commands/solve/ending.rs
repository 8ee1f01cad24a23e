//! What `solve` says of a run that was cut short: why, what was kept, and what to try.

use std::path::Path;

use hmdp::{Accuracy, Horizon, Solution, StopReason};

use crate::failure::{Failure, Result};
use crate::output;

/// Fails if the run was cut short.
pub fn check(solution: &Solution, saved_in: Option<&Path>) -> Result {
    let (stop, options, last) = (solution.stop(), solution.options(), solution.last_stage());
    if matches!(stop, StopReason::Horizon | StopReason::Converged) {
        return Ok(());
    } else if last == 0 {
        return Err(before_any_stage(stop, options.accuracy));
    }
    let shortfall = match options.horizon {
        Horizon::Steps(asked) => format!(", so the figures are for a horizon of {last}, not {asked}"),
        Horizon::Infinite => String::new(),
    };
    let kept = match saved_in {
        Some(path) => format!("The finished stages are in {}", path.display()),
        None => "Nothing was saved, since there was no --out".to_owned(),
    };
    let advice = if options.horizon == Horizon::Infinite && solution.model().discount() == 1.0 {
        "With a discount of 1 they may never converge: try a whole number for --horizon.".to_owned()
    } else {
        more_error(options.accuracy)
    };
    Err(Failure::Stopped(format!("{} after stage {last}{shortfall}. {kept}.\n{advice}", cause(stop))))
}

pub fn before_any_stage(stop: StopReason, accuracy: Accuracy) -> Failure {
    Failure::Stopped(format!("{} before any stage was finished.\n{}", cause(stop), more_error(accuracy)))
}

fn cause(stop: StopReason) -> &'static str {
    match stop {
        StopReason::TimeLimit => "the time limit was reached",
        StopReason::MemoryLimit => "the memory limit was reached",
        StopReason::StageCap => "the values have not converged",
        _ => "interrupted",
    }
}

fn more_error(accuracy: Accuracy) -> String {
    let doubled = |option: &str, error: f64| format!("{option} {}", output::number(2.0 * error));
    let option = match accuracy {
        Accuracy::Epsilon(error) if error > 0.0 => doubled("--epsilon", error),
        Accuracy::RelativeEpsilon(share) if share > 0.0 => doubled("--rel-epsilon", share),
        Accuracy::MaxError(error) if error > 0.0 => doubled("--max-error", error),
        _ => "--rel-epsilon 0.05".to_owned(),
    };
    format!("Allowing more error keeps the diagrams small: try {option}.")
}
