//! States and choices as rows of numbers, and questions asked of every row of a matrix.

use std::iter::once;
use std::time::Instant;

use hmdp::{BoolVar, Choice, Model, QueryError, Role, State, StateError};
use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray2, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::error::{Error, Result};
use crate::host;

pub type Matrix<'py> = Bound<'py, PyArray2<f64>>;

/// The real variables, then the boolean ones as 1 or 0.
pub fn of_state(state: &State) -> impl Iterator<Item = f64> {
    state.reals().iter().copied().chain(state.booleans().iter().map(|&truth| f64::from(truth)))
}

pub fn to_state(model: &Model, row: &[f64]) -> Result<State> {
    let (reals, booleans) = row.split_at(model.reals().len().min(row.len()));
    let truth = |(variable, &value): (&hmdp::BoolState, &f64)| match value {
        0.0 | 1.0 => Ok(value == 1.0),
        _ => Err(QueryError::from(StateError::BadValue { name: variable.name().to_owned(), value })),
    };
    let booleans = model.booleans().iter().zip(booleans).map(truth).collect::<std::result::Result<_, _>>()?;
    Ok(State::new(reals.to_vec(), booleans))
}

/// The boolean action variables.
pub fn switches(model: &Model) -> impl Iterator<Item = BoolVar> {
    (0..model.boolean_count()).map(BoolVar::new).filter(|&var| model.boolean_role(var) == Role::Parameter)
}

/// The number of the action, each parameter, then each switch as 1 or 0. What was not chosen is NaN.
pub fn of_choice<'a>(model: &'a Model, choice: Option<&'a Choice>) -> impl Iterator<Item = f64> {
    let action = choice.map(|choice| choice.action() as f64);
    let parameters = model.parameters().iter().map(move |&var| choice?.parameter(var));
    let switches = switches(model).map(move |var| Some(f64::from(choice?.switches().contains(&var))));
    once(action).chain(parameters).chain(switches).map(|value| value.unwrap_or(f64::NAN))
}

/// Rows of `width` numbers, given one after the other.
pub fn to_matrix(py: Python<'_>, numbers: Vec<f64>, width: usize) -> Result<Matrix<'_>> {
    let matrix = Array2::from_shape_vec((numbers.len() / width, width), numbers);
    Ok(matrix.map_err(Error::internal)?.into_pyarray(py))
}

/// Has `answer` add a row of `width` numbers for each state. It runs without the GIL, and Ctrl-C stops it.
pub fn answer_each<'py>(
    model: &Model,
    states: &PyReadonlyArray2<'py, f64>,
    width: usize,
    answer: impl Fn(&State, &mut Vec<f64>) -> Result<()> + Sync,
) -> Result<Matrix<'py>> {
    let (py, count, columns) = (states.py(), states.shape()[0], states.shape()[1]);
    let numbers = states.as_slice().map_err(Error::internal)?;
    let (mut answers, mut row) = (Vec::with_capacity(count * width), 0);
    while row < count {
        host::detached(py, || {
            let start = Instant::now();
            while row < count && start.elapsed() < host::PATIENCE {
                to_state(model, &numbers[row * columns..][..columns])
                    .and_then(|state| answer(&state, &mut answers))
                    .map_err(|error| if count > 1 { error.in_row(row) } else { error })?;
                row += 1;
            }
            Ok(())
        })?;
        py.check_signals()?;
    }
    to_matrix(py, answers, width)
}
