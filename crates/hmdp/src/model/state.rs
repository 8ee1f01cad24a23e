//! A state of a model.

/// A value for each state variable, in the order of [`Model::reals`](super::Model::reals) and
/// [`Model::booleans`](super::Model::booleans).
///
/// [`Model::state`](super::Model::state) makes one by names.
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
