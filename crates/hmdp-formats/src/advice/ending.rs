//! What to say of a run that was cut short, or whose start has no legal policy.

use hmdp::{Accuracy, Horizon, QueryError, Solution, StopReason};

use crate::remedy::Spelling;
use crate::states::Field;

/// The reasons of this many actions are given.
const MOST_REFUSALS: usize = 8;

/// The word for why a solve ended, such as `time-limit`.
pub fn stop_name(stop: StopReason) -> &'static str {
    match stop {
        StopReason::Horizon => "horizon",
        StopReason::Converged => "converged",
        StopReason::Gap => "gap",
        StopReason::Stalled => "stalled",
        StopReason::TimeLimit => "time-limit",
        StopReason::MemoryLimit => "memory-limit",
        StopReason::StageCap => "stage-cap",
        _ => "interrupted",
    }
}

/// Whether a solve that ended so did all that was asked.
pub fn is_complete(stop: StopReason) -> bool {
    matches!(stop, StopReason::Horizon | StopReason::Converged | StopReason::Gap)
}

/// A line that says why a solve fell short of what was asked, and one that says what to try. It is `None` if the
/// solve got there.
pub fn ending(solution: &Solution, how: Spelling) -> Option<String> {
    let (stop, options, last) = (solution.stop(), solution.options(), solution.last_stage());
    if is_complete(stop) {
        return None;
    } else if let (Accuracy::Gap { amount, .. }, Some(bracket)) = (options.accuracy, solution.bracket()) {
        return Some(gap_not_met(stop, amount, bracket.into_inner(), how));
    } else if last == 0 || matches!(options.accuracy, Accuracy::Gap { .. }) {
        return Some(before_any_stage(stop, options.accuracy, how));
    }
    let shortfall = match options.horizon {
        Horizon::Steps(asked) if options.from_start => format!(" of {asked}, so the start has no value yet"),
        Horizon::Steps(asked) => format!(", so the figures are for a horizon of {last}, not {asked}"),
        Horizon::Infinite => String::new(),
    };
    let advice = if options.horizon == Horizon::Infinite && solution.model().discount() == 1.0 {
        format!(
            "With a discount of 1 they may never converge: try a whole number, {}.",
            how.option("horizon", "H")
        )
    } else if solution.model().initial_state().is_some() {
        let gap = how.text_option("gap", "1%");
        format!("{} If only the start matters, try {gap}.", more_error(options.accuracy, how))
    } else {
        more_error(options.accuracy, how)
    };
    Some(format!("{} after stage {last}{shortfall}.\n{advice}", cause(stop)))
}

/// The same, for a run that has no stage, or no bracket where a gap was asked for.
pub fn before_any_stage(stop: StopReason, accuracy: Accuracy, how: Spelling) -> String {
    if let Accuracy::Gap { .. } = accuracy {
        let shorter = how.option("horizon", "H");
        return format!(
            "{} before the first bracket was found.\nAllow more, or try fewer steps: {shorter}.",
            cause(stop)
        );
    }
    format!("{} before any stage was finished.\n{}", cause(stop), more_error(accuracy, how))
}

/// Why the value at the start is −∞, if it is: a line for each action.
pub fn why_illegal(solution: &Solution) -> Result<Option<String>, QueryError> {
    let is_illegal = solution.bracket().is_some_and(|bracket| *bracket.end() == f64::NEG_INFINITY);
    let Some(start) = solution.model().initial_state().filter(|_| is_illegal) else { return Ok(None) };
    let refusals = solution.final_stage()?.policy()?.refusals(start)?;
    let mut lines: Vec<String> =
        refusals.iter().take(MOST_REFUSALS).map(|refusal| format!("\n  {refusal}")).collect();
    if refusals.len() > MOST_REFUSALS {
        lines.push(format!("\n  and {} more actions", refusals.len() - MOST_REFUSALS));
    }
    Ok(Some(format!(
        "the value at the start is -inf: no policy stays legal to the horizon{}",
        lines.concat()
    )))
}

fn gap_not_met(stop: StopReason, amount: f64, (lower, upper): (f64, f64), how: Spelling) -> String {
    let advice = if !(upper - lower).is_finite() {
        "No finite bracket was found.".to_owned()
    } else if amount == 0.0 && (lower..=upper).contains(&0.0) {
        let amount = how.option("gap", rounded_up(upper - lower));
        format!("It holds zero, and a share of zero may never be met: give an amount, such as {amount}.")
    } else {
        let (width, size) = (upper - lower, lower.abs().min(upper.abs()));
        let met = match amount == 0.0 {
            true => how.text_option("gap", &format!("{}%", rounded_up(100.0 * width / size))),
            false => how.option("gap", rounded_up(width)),
        };
        format!("The bracket holds all the same, and meets {met}.")
    };
    format!(
        "{}, with the value between {} and {}.\n{advice}",
        cause(stop),
        Field::Number(lower),
        Field::Number(upper)
    )
}

/// To two digits.
fn rounded_up(exact: f64) -> Field<'static> {
    let shorten = |number: f64| format!("{number:.1e}").parse().unwrap_or(number);
    let nearest = shorten(exact);
    Field::Number(if nearest < exact {
        shorten(nearest + 10f64.powf(exact.log10().floor() - 1.0))
    } else {
        nearest
    })
}

fn cause(stop: StopReason) -> &'static str {
    match stop {
        StopReason::TimeLimit => "the time limit was reached",
        StopReason::MemoryLimit => "the memory limit was reached",
        StopReason::Stalled => "the bracket has stopped closing",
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_that_is_not_met_is_answered_with_one_that_is() {
        let advice = |amount, bracket| gap_not_met(StopReason::Stalled, amount, bracket, Spelling::Flags);
        assert!(advice(0.0, (-203.01, -200.0)).ends_with("meets --gap 1.6%."));
        assert!(advice(0.5, (-203.01, -200.0)).ends_with("meets --gap 3.1."));
        assert!(advice(0.0, (-0.25, 0.125)).ends_with("give an amount, such as --gap 0.38."));
    }
}
