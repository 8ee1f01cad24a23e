//! States as text: `NAME=VALUE` pairs, and CSV tables of any length.
//!
//! ```
//! use hmdp_formats::states::{Field, TableReader, TableWriter};
//!
//! let model = hmdp_formats::examples::model("inventory2")?;
//! let table = "Stock on Monday\nD;x1;x2\nyes;1,5;20\n";
//! let mut reader = TableReader::new("stock.csv", table.as_bytes(), &model)?;
//! let mut output = Vec::new();
//! let mut writer = TableWriter::new(&mut output);
//! writer.row(reader.header().chain([Field::Text("total")]))?;
//! while let Some(row) = reader.next_row()? {
//!     writer.row(row.fields().chain([Field::Number(row.state().reals().iter().sum())]))?;
//! }
//! writer.finish()?;
//! assert_eq!(output, b"D,x1,x2,total\ntrue,1.5,20,21.5\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod header;
mod names;
mod number;
mod reader;
mod records;
mod value;
mod writer;

use std::ops::RangeInclusive;

use hmdp::{Model, State};

use crate::diagnostic::quote;
use crate::{Diagnostic, Error};
use names::{Names, Slot};
use number::DecimalMarks;
pub use reader::{Row, TableReader};
pub use value::Field;
pub use writer::TableWriter;

/// Reads a state from pairs of name and value, such as `("x", "1.5")` and `("rain", "yes")`.
///
/// A variable that is left out takes its value in the model's initial state, if there is one.
pub fn from_pairs<N: AsRef<str>, V: AsRef<str>>(
    model: &Model,
    pairs: impl IntoIterator<Item = (N, V)>,
) -> Result<State, Error> {
    let names = Names::new(model);
    let (mut reals, mut booleans) = (vec![None; model.reals().len()], vec![None; model.booleans().len()]);
    for (name, text) in pairs {
        let (name, text) = (name.as_ref(), text.as_ref());
        let slot = names.find(name).ok_or_else(|| {
            let known = names::list(model, Slot::all(model));
            Diagnostic::general(format!("{} is not a state variable; the model has {known}", quote(name)))
        })?;
        let repeated = match slot {
            Slot::Real(at) => value::real(&model.reals()[at], text, DecimalMarks::POINT)
                .map(|x| reals[at].replace(x).is_some()),
            Slot::Boolean(at) => value::boolean(text).map(|b| booleans[at].replace(b).is_some()),
        };
        if repeated.map_err(|cause| Diagnostic::general(format!("{} {cause}", quote(name))))? {
            return Err(Diagnostic::general(format!("{} is given twice", quote(name))).into());
        }
    }
    if let Some(initial) = model.initial_state() {
        reals.iter_mut().zip(initial.reals()).for_each(|(given, &x)| *given = given.or(Some(x)));
        booleans.iter_mut().zip(initial.booleans()).for_each(|(given, &b)| *given = given.or(Some(b)));
    }
    match (reals.iter().copied().collect(), booleans.iter().copied().collect()) {
        (Some(reals), Some(booleans)) => Ok(State::new(reals, booleans)),
        _ => {
            let missing = Slot::all(model).filter(|&slot| match slot {
                Slot::Real(at) => reals[at].is_none(),
                Slot::Boolean(at) => booleans[at].is_none(),
            });
            let missing = names::list(model, missing);
            let message = format!("no value is given for {missing}, and the model has no initial state");
            Err(Diagnostic::general(message).into())
        }
    }
}

/// The positions from one label to another, where `labels` are those of the variable `name`, if it has any.
pub(crate) fn label_range(
    name: &str,
    labels: Option<&[String]>,
    ends: &[String; 2],
) -> Result<RangeInclusive<f64>, Diagnostic> {
    let fault = |cause: String| Diagnostic::general(format!("the range given for {}: {cause}", quote(name)));
    let labels =
        labels.ok_or_else(|| fault("the variable has no labels, so the ends must be numbers".into()))?;
    let position = |end: &String| value::label(labels, end).map_err(|cause| fault(format!("an end {cause}")));
    match (position(&ends[0])?, position(&ends[1])?) {
        (first, last) if first <= last => Ok(first as f64..=last as f64),
        _ => Err(fault(format!("{} comes after {}", quote(&ends[0]), quote(&ends[1])))),
    }
}

/// Each state variable's name and its value in `state`, as [`from_pairs`] reads them: reals, then booleans.
pub fn to_pairs<'a>(model: &'a Model, state: &'a State) -> impl Iterator<Item = (&'a str, Field<'a>)> {
    let reals =
        model.reals().iter().zip(state.reals()).map(|(real, &x)| (real.name(), Field::of_real(real, x)));
    let booleans = model.booleans().iter().zip(state.booleans());
    reals.chain(booleans.map(|(boolean, &b)| (boolean.name(), Field::Boolean(b))))
}
