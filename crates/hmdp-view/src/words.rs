//! Phrases that the texts, pictures and pages share.

use hmdp::{Horizon, Levels, Model, PassReport, Solution, Stage, StopReason, Var};
use xadd_core::text::WholeVariables;
use xadd_plot::draw::number;

/// As in "value with 7 steps to go".
pub(crate) fn time_left(solution: &Solution, stage: &Stage) -> String {
    let has_settled = matches!(solution.stop(), StopReason::Converged) || !solution.passes().is_empty();
    let is_stationary = solution.options().horizon == Horizon::Infinite && has_settled;
    match stage.horizon() {
        steps if is_stationary && steps == solution.last_stage() => "an infinite horizon".to_owned(),
        1 => "1 step to go".to_owned(),
        steps => format!("{steps} steps to go"),
    }
}

/// A heading, with the model's name if it has one. `subject` is in lower case.
pub(crate) fn title(model: &Model, subject: &str) -> String {
    match (model.name(), subject.split_at_checked(1)) {
        ("", Some((first, rest))) => first.to_uppercase() + rest,
        (name, _) => format!("{name}: {subject}"),
    }
}

/// A bound to three digits. It is rounded up, so that it is still a bound.
pub(crate) fn bound(exact: f64) -> String {
    let nearest: f64 = format!("{exact:.2e}").parse().unwrap_or(exact);
    number(if nearest < exact { nearest + 10f64.powf(exact.log10().floor() - 2.0) } else { nearest }, 3)
}

/// The integers and enumerations among the variables of a model's diagrams.
pub(crate) fn whole_variables(model: &Model) -> WholeVariables {
    let mut whole = WholeVariables::default();
    for (at, real) in model.reals().iter().enumerate() {
        match real.levels() {
            Some(Levels::Labels(labels)) => whole.add_labelled(Var::new(at), labels),
            Some(_) => whole.add_integer(Var::new(at)),
            None => {}
        }
    }
    whole
}

/// The width of a pass's bracket, and its share of the smaller end, as in "15.3 (0.982%)".
pub fn describe_gap(pass: &PassReport) -> String {
    let width = width(pass);
    match width / pass.lower.abs().min(pass.upper.abs()) {
        share if share > 0.0 && share <= 1.0 && pass.lower * pass.upper > 0.0 => {
            format!("{} ({}%)", bound(width), bound(100.0 * share))
        }
        _ => bound(width),
    }
}

/// It is 0 where both ends are the same infinity.
pub(crate) fn width(pass: &PassReport) -> f64 {
    if pass.lower < pass.upper { pass.upper - pass.lower } else { 0.0 }
}

#[cfg(test)]
mod tests {
    #[test]
    fn bounds_are_rounded_up() {
        let bounds = [0.0, 0.1, 1.231, 1.239, 999.01, 0.04561, f64::INFINITY];
        assert_eq!(bounds.map(super::bound), ["0", "0.1", "1.24", "1.24", "1000", "0.0457", "∞"]);
    }
}
