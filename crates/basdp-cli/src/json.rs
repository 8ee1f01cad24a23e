//! Values as `--json` prints them.

use hmdp::{Horizon, Model, State};
use hmdp_formats::states::{self, Field};
use serde_json::Value;

use crate::failure::Result;
use crate::output;

/// JSON has no infinities, so they are the strings `inf` and `-inf`.
pub fn number(number: f64) -> Value {
    if number.is_finite() { (number + 0.0).into() } else { number.to_string().into() }
}

/// A number of steps, or the string `inf`.
pub fn horizon(horizon: Horizon) -> Value {
    match horizon {
        Horizon::Steps(steps) => steps.into(),
        Horizon::Infinite => "inf".into(),
    }
}

/// An object with a field for each state variable.
pub fn state(model: &Model, state: &State) -> Value {
    let value = |field| match field {
        Field::Text(label) => label.into(),
        Field::Number(value) => number(value),
        Field::Boolean(value) => value.into(),
        _ => Value::Null,
    };
    states::to_pairs(model, state).map(|(name, field)| (name, value(field))).collect()
}

pub fn print(object: &Value) -> Result {
    output::print(format_args!("{object:#}\n"))
}
