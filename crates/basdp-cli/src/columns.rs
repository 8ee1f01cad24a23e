//! The CSV columns that `eval` and `simulate` share.

use std::iter::once;

use hmdp::{Choice, Model, Var};
use hmdp_formats::states::Field;

/// `action`, then each action parameter of the model.
pub fn choice_header(model: &Model) -> impl Iterator<Item = Field<'_>> {
    once("action").chain(model.parameters().iter().map(|&var| model.real_name(var))).map(Field::Text)
}

pub fn choice<'a>(model: &'a Model, choice: Option<&'a Choice>) -> impl Iterator<Item = Field<'a>> {
    let name = choice.map_or(Field::Empty, |choice| Field::Text(choice.name()));
    once(name).chain(values(model.parameters(), choice.map_or(&[], Choice::parameters)))
}

/// A field for each of `columns`, empty where `given` has no value for it.
pub fn values<'a>(columns: &'a [Var], given: &'a [(Var, f64)]) -> impl Iterator<Item = Field<'a>> {
    columns.iter().map(|column| {
        given.iter().find(|(var, _)| var == column).map_or(Field::Empty, |&(_, value)| Field::Number(value))
    })
}
