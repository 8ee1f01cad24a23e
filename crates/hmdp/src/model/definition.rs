//! A built model, and what can be asked of it.
use std::ops::RangeInclusive;
use std::sync::Arc;

use linexpr::Var;
use xadd_core::BoolVar;

use super::variables::Variables;
use super::{Action, BoolState, Fault, ModelError, Part, RealState, Role, Rule, State, limits};

/// A valid hybrid MDP. Write one with [`Model::builder`]. Cloning it is cheap.
///
/// ```
/// use hmdp::{Action, Model, Rule};
///
/// let mut m = Model::builder();
/// let level = m.real("level", 0.0..=100.0);
/// let rain = m.boolean("rain");
/// let release = m.parameter("release");
/// m.action(
///     Action::new("drain")
///         .parameter(release, 0.0..=20.0)
///         .chance(rain, Rule::if_boolean(rain, 0.7, 0.2))
///         .set(level, Rule::if_boolean(m.next_boolean(rain), level + 15.0 - release, level - release))
///         .reward(release)
///         .require("the reservoir holds enough", release.at_most(level)),
/// );
/// let model = m.discount(0.95).horizon(10).build()?;
/// assert_eq!(model.reals()[0].name(), "level");
/// # Ok::<(), hmdp::ModelError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Model(pub(super) Arc<Definition>);

#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub name: String,
    pub variables: Variables,
    pub actions: Vec<Action>,
    pub final_reward: Option<Rule>,
    pub discount: f64,
    pub horizon: usize,
    pub initial_state: Option<State>,
    pub notes: Vec<String>,
}

impl Model {
    /// The most that the continuous state variables, plus one action's parameters and noise, may number.
    /// Enumerations, draws and the step do not count.
    pub const MAX_COORDINATES: usize = limits::COORDINATES;

    /// The most variables of all kinds, counting a state variable and its next value as two.
    pub const MAX_VARIABLES: usize = limits::VARIABLES;

    /// Its name, which may be empty.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The continuous state variables.
    pub fn reals(&self) -> &[RealState] {
        &self.0.variables.real_states
    }

    /// The boolean state variables.
    pub fn booleans(&self) -> &[BoolState] {
        &self.0.variables.boolean_states
    }

    /// The number of continuous variables of every role.
    pub fn real_count(&self) -> usize {
        self.0.variables.reals.len()
    }

    /// The number of boolean variables of every role.
    pub fn boolean_count(&self) -> usize {
        self.0.variables.booleans.len()
    }

    /// The name of a continuous variable; a next value is `x'`.
    ///
    /// # Panics
    /// If the variable is not this model's.
    pub fn real_name(&self, var: Var) -> &str {
        &self.0.variables.reals[var.index()].name
    }

    /// The name of a boolean variable; a next value is `b'`.
    ///
    /// # Panics
    /// If the variable is not this model's.
    pub fn boolean_name(&self, var: BoolVar) -> &str {
        &self.0.variables.booleans[var.index()].name
    }

    /// What a continuous variable stands for.
    ///
    /// # Panics
    /// If the variable is not this model's.
    pub fn real_role(&self, var: Var) -> Role {
        self.0.variables.reals[var.index()].role
    }

    /// What a boolean variable stands for.
    ///
    /// # Panics
    /// If the variable is not this model's.
    pub fn boolean_role(&self, var: BoolVar) -> Role {
        self.0.variables.booleans[var.index()].role
    }

    /// The variable that stands for a continuous state variable in a solution's diagrams and plans, which
    /// number the state alone. `None` if `var` is not one of this model's state variables.
    pub fn diagram_real(&self, var: Var) -> Option<Var> {
        self.reals().iter().position(|real| real.var() == var).map(Var::new)
    }

    /// The same, for a boolean.
    pub fn diagram_boolean(&self, var: BoolVar) -> Option<BoolVar> {
        self.booleans().iter().position(|boolean| boolean.var() == var).map(BoolVar::new)
    }

    /// The continuous action parameters, as declared.
    pub fn parameters(&self) -> &[Var] {
        &self.0.variables.parameters
    }

    /// Whether a variable takes only whole values: a state variable with [levels](crate::Levels) or its next value, a whole
    /// parameter, or the step.
    pub fn is_whole(&self, var: Var) -> bool {
        self.0.variables.is_whole(var)
    }

    /// The value that a parameter has when it is left alone, if it was given one.
    pub fn default_of(&self, parameter: Var) -> Option<f64> {
        self.0.variables.defaults.get(&parameter).copied()
    }

    /// The variable for the number of steps taken, if the model changes with the step. It is no part of a
    /// [`State`], since it follows from the stage.
    pub fn step(&self) -> Option<Var> {
        self.0.variables.step
    }

    /// What the state at the horizon earns. It is discounted as a reward of one more step would be.
    pub fn final_reward(&self) -> Option<&Rule> {
        self.0.final_reward.as_ref()
    }

    /// The actions, as declared. There is at least one.
    pub fn actions(&self) -> &[Action] {
        &self.0.actions
    }

    /// How `action` is printed with these switches on: the names joined by `+`, where an action called
    /// `noop` gives way to its switches.
    ///
    /// # Panics
    /// If a switch is not this model's.
    pub fn action_label(&self, action: &Action, switches_on: &[BoolVar]) -> String {
        let own = (switches_on.is_empty() || action.name() != "noop").then(|| action.name());
        let switches = switches_on.iter().map(|&switch| self.boolean_name(switch));
        own.into_iter().chain(switches).collect::<Vec<_>>().join("+")
    }

    /// The discount factor, from 0 to 1.
    pub fn discount(&self) -> f64 {
        self.0.discount
    }

    /// The number of steps to solve for, unless the solver is told otherwise.
    pub fn horizon(&self) -> usize {
        self.0.horizon
    }

    /// The state that episodes start from. It may lie outside the declared ranges.
    pub fn initial_state(&self) -> Option<&State> {
        self.0.initial_state.as_ref()
    }

    /// Caveats to show with any result.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// This model with another initial state.
    pub fn with_start(&self, state: State) -> Result<Self, ModelError> {
        state.check(self).map_err(|error| ModelError::new(Fault::InitialState(error)))?;
        Ok(Self(Arc::new(Definition { initial_state: Some(state), ..Definition::clone(&self.0) })))
    }

    /// This model with more caveats.
    #[must_use]
    pub fn with_notes(self, notes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let mut definition = Arc::unwrap_or_clone(self.0);
        definition.notes.extend(notes.into_iter().map(Into::into));
        Self(Arc::new(definition))
    }

    /// This model with another range for a continuous state variable, or for a parameter in every action.
    pub fn with_bound(&self, name: &str, range: RangeInclusive<f64>) -> Result<Self, ModelError> {
        let mut definition = Definition::clone(&self.0);
        let variables = &mut definition.variables;
        let at_variable = |fault| ModelError::new(fault).in_part(Part::Range(name.to_owned()));
        match variables.reals.iter().enumerate().find(|(_, real)| real.name == name).map(|(i, r)| (i, r.role))
        {
            Some((_, Role::State(position))) => {
                variables.real_states[position].range = range;
                variables.real_states[position].check().map_err(at_variable)?;
            }
            Some((index, Role::Parameter)) => {
                let range = variables.parameter_range(Var::new(index), &range).map_err(at_variable)?;
                let uses = definition.actions.iter_mut().flat_map(|action| &mut action.parameters);
                uses.filter(|(var, _)| var.index() == index).for_each(|(_, old)| *old = range.clone());
            }
            _ => return Err(ModelError::new(Fault::NoRange(name.to_owned()))),
        }
        Ok(Self(Arc::new(definition)))
    }
}
