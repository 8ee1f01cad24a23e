//! Writing a model.
use std::ops::RangeInclusive;
use std::sync::Arc;

use linexpr::Var;
use rustc_hash::FxHashSet;
use xadd_core::BoolVar;

use super::check_action::check_action;
use super::check_rule::RuleChecker;
use super::variables::{AnyVar, NO_NEXT_VALUE, Variables, check_name};
use super::{Action, BoolState, Definition, Fault, Levels, Model, ModelError, RealState, Role, State};

/// Collects a model's variables and actions. Nothing is checked until [`build`](Self::build).
#[derive(Clone, Debug)]
pub struct ModelBuilder {
    draft: Definition,
    levels: Vec<(Var, Levels)>,
}

impl Default for ModelBuilder {
    fn default() -> Self {
        let draft = Definition {
            name: String::new(),
            variables: Variables::default(),
            actions: Vec::new(),
            discount: 1.0,
            horizon: 1,
            initial_state: None,
            notes: Vec::new(),
        };
        Self { draft, levels: Vec::new() }
    }
}

impl ModelBuilder {
    /// Declares a continuous state variable, and its next value. The range says where answers are wanted;
    /// it does not clip the dynamics.
    pub fn real(&mut self, name: impl Into<String>, range: RangeInclusive<f64>) -> Var {
        let (name, variables) = (name.into(), &mut self.draft.variables);
        let position = variables.real_states.len();
        let var = variables.declare_real(name.clone(), Role::State(position));
        let next = variables.declare_real(format!("{name}'"), Role::Next(position));
        variables.real_states.push(RealState { name, var, next, range, levels: None });
        var
    }

    /// Declares a boolean state variable, and its next value.
    pub fn boolean(&mut self, name: impl Into<String>) -> BoolVar {
        let (name, variables) = (name.into(), &mut self.draft.variables);
        let position = variables.boolean_states.len();
        let var = variables.declare_boolean(name.clone(), Role::State(position));
        let next = variables.declare_boolean(format!("{name}'"), Role::Next(position));
        variables.boolean_states.push(BoolState { name, var, next });
        var
    }

    /// The next value of a continuous state variable. For any other variable, `build` refuses the result.
    pub fn next(&self, state: Var) -> Var {
        match self.role(AnyVar::Real(state)) {
            Some(Role::State(position)) => self.draft.variables.real_states[position].next,
            _ => Var::new(NO_NEXT_VALUE),
        }
    }

    /// The next value of a boolean state variable. For any other variable, `build` refuses the result.
    pub fn next_boolean(&self, state: BoolVar) -> BoolVar {
        match self.role(AnyVar::Boolean(state)) {
            Some(Role::State(position)) => self.draft.variables.boolean_states[position].next,
            _ => BoolVar::new(NO_NEXT_VALUE),
        }
    }

    /// Marks a continuous state variable as an integer or an enumeration.
    pub fn levels(&mut self, state: Var, levels: Levels) -> &mut Self {
        self.levels.push((state, levels));
        self
    }

    /// Declares a continuous action parameter. Each action that takes it gives its range.
    pub fn parameter(&mut self, name: impl Into<String>) -> Var {
        let var = self.draft.variables.declare_real(name.into(), Role::Parameter);
        self.draft.variables.parameters.push(var);
        var
    }

    /// Declares a boolean action parameter.
    pub fn switch(&mut self, name: impl Into<String>) -> BoolVar {
        self.draft.variables.declare_boolean(name.into(), Role::Parameter)
    }

    /// Declares a variable that an adversary chooses, after the action and before the random booleans.
    pub fn noise(&mut self, name: impl Into<String>) -> Var {
        self.draft.variables.declare_real(name.into(), Role::Noise)
    }

    /// Declares a continuous value that is worked out within a step. Each action that reads it sets it.
    pub fn intermediate(&mut self, name: impl Into<String>) -> Var {
        self.draft.variables.declare_real(name.into(), Role::Intermediate)
    }

    /// Declares a boolean that is drawn within a step. Each action that reads it gives its chance.
    pub fn intermediate_boolean(&mut self, name: impl Into<String>) -> BoolVar {
        self.draft.variables.declare_boolean(name.into(), Role::Intermediate)
    }

    /// Adds an action.
    pub fn action(&mut self, action: Action) -> &mut Self {
        self.draft.actions.push(action);
        self
    }

    /// Sets the discount factor, from 0 to 1. The default is 1.
    pub fn discount(&mut self, discount: f64) -> &mut Self {
        self.draft.discount = discount;
        self
    }

    /// Sets the number of steps to solve for. The default is 1.
    pub fn horizon(&mut self, horizon: usize) -> &mut Self {
        self.draft.horizon = horizon;
        self
    }

    /// Sets the state that episodes start from.
    pub fn initial_state(&mut self, state: State) -> &mut Self {
        self.draft.initial_state = Some(state);
        self
    }

    /// Names the model.
    pub fn name(&mut self, name: impl Into<String>) -> &mut Self {
        self.draft.name = name.into();
        self
    }

    /// Adds a caveat to show with any result.
    pub fn note(&mut self, text: impl Into<String>) -> &mut Self {
        self.draft.notes.push(text.into());
        self
    }

    /// Checks the model, and orders each action's transitions with parents first.
    pub fn build(&self) -> Result<Model, ModelError> {
        let mut model = self.draft.clone();
        for (var, levels) in &self.levels {
            let declaration = self.draft.variables.get(AnyVar::Real(*var)).map_err(ModelError::new)?;
            let Role::State(position) = declaration.role else {
                return Err(ModelError::new(Fault::wrong_role(&declaration.name, "a state variable")));
            };
            model.variables.real_states[position].levels = Some(levels.clone());
        }
        model.variables.check()?;
        if model.actions.is_empty() {
            return Err(ModelError::new(Fault::NoActions));
        }
        let (mut names, mut rules) = (FxHashSet::default(), RuleChecker::new(&self.draft.variables));
        for (index, action) in self.draft.actions.iter().enumerate() {
            model.actions[index] = check_name(&action.name, &mut names)
                .map_err(ModelError::new)
                .and_then(|()| check_action(action, &self.draft.variables, &mut rules))
                .map_err(|error| error.in_action(index, &action.name))?;
        }
        if !(0.0..=1.0).contains(&model.discount) {
            return Err(ModelError::new(Fault::Discount(model.discount)));
        }
        let model = Model(Arc::new(model));
        if let Some(state) = model.initial_state() {
            state.check(&model).map_err(|error| ModelError::new(Fault::InitialState(error)))?;
        }
        Ok(model)
    }

    fn role(&self, var: AnyVar) -> Option<Role> {
        self.draft.variables.get(var).ok().map(|declaration| declaration.role)
    }
}
