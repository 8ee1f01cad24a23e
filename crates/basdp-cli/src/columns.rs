//! The CSV columns that `eval` and `simulate` share.

use std::iter::once;

use hmdp::{Choice, Model, Var};
use hmdp_formats::states::Field;

/// The action parameters that have a column. One with a default is a part of the action's name.
fn parameters(model: &Model) -> impl Iterator<Item = Var> {
    model.parameters().iter().copied().filter(|var| model.default_of(*var).is_none())
}

/// The name and the value of each of those that a choice has.
pub fn settings<'a>(model: &'a Model, choice: Option<&'a Choice>) -> impl Iterator<Item = (&'a str, f64)> {
    let given = choice.into_iter().flat_map(Choice::parameters);
    given
        .filter(|(var, _)| model.default_of(*var).is_none())
        .map(|&(var, value)| (model.real_name(var), value))
}

/// `action`, then each action parameter of the model.
pub fn choice_header(model: &Model) -> impl Iterator<Item = Field<'_>> {
    once("action").chain(parameters(model).map(|var| model.real_name(var))).map(Field::Text)
}

pub fn choice<'a>(model: &'a Model, choice: Option<&'a Choice>) -> impl Iterator<Item = Field<'a>> {
    let name = choice.map_or(Field::Empty, |choice| Field::Text(choice.name()));
    once(name).chain(values(parameters(model), choice.map_or(&[], Choice::parameters)))
}

/// A field for each of `columns`, empty where `given` has no value for it.
pub fn values(columns: impl Iterator<Item = Var>, given: &[(Var, f64)]) -> impl Iterator<Item = Field<'_>> {
    columns.map(|column| {
        given.iter().find(|(var, _)| *var == column).map_or(Field::Empty, |&(_, value)| Field::Number(value))
    })
}
