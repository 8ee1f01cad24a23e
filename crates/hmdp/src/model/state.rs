//! A state of a model.
use super::Model;

/// A value for each state variable, in the order of [`Model::reals`] and [`Model::booleans`].
///
/// [`Model::state`] makes one by names.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct State {
    reals: Vec<f64>,
    booleans: Vec<bool>,
}

impl State {
    /// The state with these values.
    pub fn new(reals: Vec<f64>, booleans: Vec<bool>) -> Self {
        Self { reals, booleans }
    }

    /// The values of the continuous variables.
    pub fn reals(&self) -> &[f64] {
        &self.reals
    }

    /// The values of the boolean variables.
    pub fn booleans(&self) -> &[bool] {
        &self.booleans
    }

    /// Checks that it has a value for each of the model's state variables, of the kind that the variable
    /// takes. Ranges are not checked, since the dynamics may leave them.
    pub fn check(&self, model: &Model) -> Result<(), StateError> {
        let found = (self.reals.len(), self.booleans.len());
        let expected = (model.reals().len(), model.booleans().len());
        if found != expected {
            return Err(StateError::Size { found, expected });
        }
        match model.reals().iter().zip(&self.reals).find(|(real, value)| !real.admits(**value)) {
            Some((real, &value)) => Err(StateError::BadValue { name: real.name().to_owned(), value }),
            None => Ok(()),
        }
    }
}

/// Why a state does not fit a model.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum StateError {
    /// Too many values, or too few.
    #[error(
        "there are {} continuous and {} boolean values, where the model has {} and {}",
        found.0, found.1, expected.0, expected.1
    )]
    Size {
        /// The numbers of continuous and boolean values given.
        found: (usize, usize),
        /// The numbers of continuous and boolean state variables.
        expected: (usize, usize),
    },
    /// A value that is not finite, or is not one of the variable's levels.
    #[error("`{name}` cannot take the value {value}")]
    BadValue {
        /// The variable.
        name: String,
        /// The value given.
        value: f64,
    },
    /// A name that is not a continuous state variable's.
    #[error("`{0}` is not a continuous state variable")]
    UnknownReal(String),
    /// A name that is not a boolean state variable's.
    #[error("`{0}` is not a boolean state variable")]
    UnknownBoolean(String),
    /// A state variable that was given no value.
    #[error("`{0}` has no value")]
    Missing(String),
}

/// Makes a [`State`] by names: `model.state().real("x", 3.0).boolean("rain", true).build()`.
#[derive(Clone, Debug)]
#[must_use]
pub struct StateBuilder<'a> {
    model: &'a Model,
    reals: Vec<Option<f64>>,
    booleans: Vec<Option<bool>>,
    first_error: Option<StateError>,
}

impl<'a> StateBuilder<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let (reals, booleans) = (vec![None; model.reals().len()], vec![None; model.booleans().len()]);
        Self { model, reals, booleans, first_error: None }
    }

    /// Gives a continuous variable its value.
    pub fn real(mut self, name: &str, value: f64) -> Self {
        match self.model.reals().iter().position(|real| real.name() == name) {
            Some(position) => self.reals[position] = Some(value),
            None => _ = self.first_error.get_or_insert(StateError::UnknownReal(name.to_owned())),
        }
        self
    }

    /// Gives a boolean variable its value.
    pub fn boolean(mut self, name: &str, value: bool) -> Self {
        match self.model.booleans().iter().position(|boolean| boolean.name() == name) {
            Some(position) => self.booleans[position] = Some(value),
            None => _ = self.first_error.get_or_insert(StateError::UnknownBoolean(name.to_owned())),
        }
        self
    }

    /// The state, if every variable has a value that it can take.
    pub fn build(self) -> Result<State, StateError> {
        if let Some(error) = self.first_error {
            return Err(error);
        }
        let missing = |name: &str| StateError::Missing(name.to_owned());
        let reals =
            self.reals.iter().zip(self.model.reals()).map(|(v, real)| v.ok_or_else(|| missing(real.name())));
        let booleans =
            self.booleans.iter().zip(self.model.booleans()).map(|(v, b)| v.ok_or_else(|| missing(b.name())));
        let state = State::new(reals.collect::<Result<_, _>>()?, booleans.collect::<Result<_, _>>()?);
        state.check(self.model)?;
        Ok(state)
    }
}
