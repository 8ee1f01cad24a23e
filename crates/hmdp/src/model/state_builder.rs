//! Making a state of a model by names, and checking one.
use super::{Model, State, StateError};

impl Model {
    /// Starts a state of this model, to be given by names.
    pub fn state(&self) -> StateBuilder<'_> {
        StateBuilder::new(self)
    }
}

impl State {
    /// Checks that it has a value for each of the model's state variables, of the kind that the variable
    /// takes. Ranges are not checked, since the dynamics may leave them.
    pub fn check(&self, model: &Model) -> Result<(), StateError> {
        let found = (self.reals().len(), self.booleans().len());
        let expected = (model.reals().len(), model.booleans().len());
        if found != expected {
            return Err(StateError::Size { found, expected });
        }
        match model.reals().iter().zip(self.reals()).find(|(real, value)| !real.admits(**value)) {
            Some((real, &value)) => Err(StateError::BadValue { name: real.name().to_owned(), value }),
            None => Ok(()),
        }
    }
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
    fn new(model: &'a Model) -> Self {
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
