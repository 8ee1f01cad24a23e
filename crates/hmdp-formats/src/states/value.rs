//! One variable's value, from text and to text.
use std::fmt;

use hmdp::{Levels, RealState};

use super::names::{fold, list_names};
use super::number::{self, DecimalMarks, NumberFault};
use crate::diagnostic::quote;
use crate::encoding;

/// A value to print. A number prints with the digits needed to read it back exactly.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Field<'a> {
    /// Text, which a [`TableWriter`](super::TableWriter) keeps from being run as a formula.
    Text(&'a str),
    /// A number; the infinities are `inf` and `-inf`.
    Number(f64),
    /// `true` or `false`.
    Boolean(bool),
    /// Nothing.
    Empty,
}

impl<'a> Field<'a> {
    /// The value of a continuous state variable: its label if it has one, else the number.
    pub fn of_real(variable: &'a RealState, value: f64) -> Self {
        match variable.levels() {
            Some(Levels::Labels(labels)) if variable.admits(value) => Self::Text(&labels[value as usize]),
            _ => Self::Number(value),
        }
    }
}

impl fmt::Display for Field<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Text(text) => f.write_str(text),
            Self::Number(x) if x == 0.0 || (1e-6..1e16).contains(&x.abs()) => write!(f, "{}", x + 0.0),
            Self::Number(x) => write!(f, "{x:e}"),
            Self::Boolean(truth) => write!(f, "{truth}"),
            Self::Empty => Ok(()),
        }
    }
}

/// The cell without the spaces and quotes around it.
pub(super) fn bare(text: &str) -> &str {
    let text = text.trim();
    text.strip_prefix('"').and_then(|text| text.strip_suffix('"')).map_or(text, str::trim)
}

/// The error completes a sentence that starts with the variable's name.
pub(super) fn real(variable: &RealState, text: &str, trusted: DecimalMarks) -> Result<f64, String> {
    if let Some(Levels::Labels(labels)) = variable.levels() {
        return label(labels, bare(text)).map(|position| position as f64);
    }
    match number::parse(bare(&encoding::plain(text)), trusted) {
        Ok(value) if variable.admits(value) => Ok(value),
        Ok(_) => Err(refusal(text, "a whole number")),
        Err(NumberFault::Malformed) => Err(refusal(text, "a number")),
        Err(NumberFault::NotFinite) => Err(refusal(text, "a finite number")),
        Err(NumberFault::Ambiguous(mark)) => Err(format!(
            "is {text}, which is ambiguous: `{mark}` may be a decimal mark or separate thousands; write {} or {}",
            quote(&format!("{}0", bare(text))),
            quote(&bare(text).replace(mark, "")),
            text = quote(bare(text)),
        )),
    }
}

/// The error completes a sentence that starts with the variable's name.
pub(super) fn boolean(text: &str) -> Result<bool, String> {
    // Spreadsheets write truth values in their own language.
    const SPELLINGS: [[&str; 2]; 10] = [
        ["true", "false"],
        ["1", "0"],
        ["yes", "no"],
        ["t", "f"],
        ["y", "n"],
        ["1.0", "0.0"],
        ["1,0", "0,0"],
        ["wahr", "falsch"],
        ["vrai", "faux"],
        ["verdadero", "falso"],
    ];
    let word = bare(text);
    let position = SPELLINGS.as_flattened().iter().position(|spelling| word.eq_ignore_ascii_case(spelling));
    position.map(|position| position % 2 == 0).ok_or_else(|| refusal(text, "`true` or `false`"))
}

pub(super) fn label(labels: &[String], text: &str) -> Result<usize, String> {
    if let Some(position) = labels.iter().position(|label| label == text) {
        return Ok(position);
    }
    let folded = fold(text);
    let mut alike = (0..labels.len()).filter(|&position| fold(&labels[position]) == folded);
    match (alike.next(), alike.next()) {
        (Some(only), None) => Ok(only),
        _ => Err(refusal(text, &format!("one of {}", list_names(labels.iter().map(String::as_str))))),
    }
}

fn refusal(text: &str, expected: &str) -> String {
    let found = if bare(text).is_empty() { "empty".to_owned() } else { quote(bare(text)) };
    format!("is {found}, but must be {expected}")
}
