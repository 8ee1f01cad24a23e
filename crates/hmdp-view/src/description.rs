//! A model in a few lines.

use std::ops::RangeInclusive;

use hmdp::{Action, Horizon, Levels, Model, RealState, State};
use hmdp_formats::states::{self, Field};

/// The model's name, horizon, discount, state variables, actions and initial state, each under a heading.
pub fn describe_model(model: &Model, horizon: Horizon) -> Vec<(&'static str, String)> {
    let horizon = match horizon {
        Horizon::Steps(steps) => steps.to_string(),
        Horizon::Infinite => "inf".to_owned(),
    };
    let discount = Field::Number(model.discount()).to_string();
    let mut fields = vec![("model", model.name().to_owned()), ("horizon", horizon), ("discount", discount)];
    fields.extend(model.reals().iter().map(|real| ("state", describe_real(real))));
    fields.extend(model.booleans().iter().map(|boolean| ("state", format!("{}, boolean", boolean.name()))));
    fields.extend(model.actions().iter().map(|action| ("action", describe_action(model, action))));
    fields.extend(model.initial_state().map(|state| ("initial", describe_state(model, state))));
    fields
}

/// As in `x=1.5 market=@high rain=true`.
pub fn describe_state(model: &Model, state: &State) -> String {
    let pairs = states::to_pairs(model, state).map(|(name, value)| format!("{name}={value}"));
    pairs.collect::<Vec<_>>().join(" ")
}

fn in_range(name: &str, range: &RangeInclusive<f64>) -> String {
    format!("{name} in {}..{}", Field::Number(*range.start()), Field::Number(*range.end()))
}

fn describe_real(real: &RealState) -> String {
    match real.levels() {
        Some(Levels::Labels(labels)) => {
            let in_range = labels.iter().zip(0..).filter(|(_, at)| real.range().contains(&f64::from(*at)));
            let labels: Vec<&str> = in_range.map(|(label, _)| label.as_str()).collect();
            format!("{}, one of {}", real.name(), labels.join(" "))
        }
        Some(_) => in_range(real.name(), &real.range()) + ", whole",
        None => in_range(real.name(), &real.range()),
    }
}

fn describe_action(model: &Model, action: &Action) -> String {
    let parameters = action.parameters().iter().map(|(var, range)| {
        in_range(model.real_name(*var), range) + if model.is_whole(*var) { " (whole)" } else { "" }
    });
    let switches = action.switches().iter().map(|var| format!("{} on or off", model.boolean_name(*var)));
    let noises = action.noises().iter().map(|(var, _)| format!("against noise {}", model.real_name(*var)));
    let parts = [action.name().to_owned()].into_iter().chain(parameters).chain(switches).chain(noises);
    parts.collect::<Vec<_>>().join(", ")
}
