//! Writing a model.
use std::ops::RangeInclusive;
use std::sync::Arc;

use linexpr::Var;
use rustc_hash::FxHashSet;
use xadd_core::BoolVar;

use super::check_action::check_action;
use super::check_rule::RuleChecker;
use super::expand::{Annotations, Findings, expand};
use super::variables::{AnyVar, NO_NEXT_VALUE, Variables, check_name};
use super::{
    Action, BoolState, Definition, Fault, Levels, Model, ModelError, Part, RealState, Role, Rule, State,
    by_step,
};

/// The name of the step variable. Its mark keeps it apart from the names that users give.
const STEP: &str = "#step";

/// Collects a model's variables and actions. Nothing is checked until [`build`](Self::build).
#[derive(Clone, Debug)]
pub struct ModelBuilder {
    draft: Definition,
    levels: Vec<(Var, Levels)>,
    /// The length of the shortest list of data by step.
    steps_with_data: Option<usize>,
}

impl Model {
    /// An empty model, with discount 1 and horizon 1.
    pub fn builder() -> ModelBuilder {
        ModelBuilder::default()
    }
}

impl Default for ModelBuilder {
    fn default() -> Self {
        let draft = Definition {
            name: String::new(),
            variables: Variables::default(),
            actions: Vec::new(),
            final_reward: None,
            discount: 1.0,
            horizon: 1,
            initial_state: None,
            notes: Vec::new(),
        };
        Self { draft, levels: Vec::new(), steps_with_data: None }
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

    /// Declares a state variable that takes whole values. Its transitions must keep it whole.
    pub fn integer(&mut self, name: impl Into<String>, range: RangeInclusive<f64>) -> Var {
        let var = self.real(name, range);
        self.levels(var, Levels::Integer);
        var
    }

    /// Declares a state variable that takes one of some labels. In rules and states, a label is its position:
    /// 0, 1, …
    pub fn enumeration(
        &mut self,
        name: impl Into<String>,
        labels: impl IntoIterator<Item = impl Into<String>>,
    ) -> Var {
        let labels: Vec<String> = labels.into_iter().map(Into::into).collect();
        let var = self.real(name, 0.0..=labels.len() as f64 - 1.0);
        self.levels(var, Levels::Labels(labels));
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

    /// Declares an action parameter that takes whole values.
    pub fn whole_parameter(&mut self, name: impl Into<String>) -> Var {
        let var = self.parameter(name);
        self.draft.variables.whole_parameters.insert(var);
        var
    }

    /// Gives the value that a parameter has when it is left alone. It only affects how a choice is printed.
    pub fn default_of(&mut self, parameter: Var, value: f64) -> &mut Self {
        self.draft.variables.defaults.insert(parameter, value);
        self
    }

    /// The variable for the number of steps taken, which is 0 at the start. The first call declares it.
    pub fn step(&mut self) -> Var {
        let variables = &mut self.draft.variables;
        let step = variables.step.unwrap_or_else(|| variables.declare_real(STEP.to_owned(), Role::Step));
        *variables.step.insert(step)
    }

    /// Data that change with the step: the first value at the start, the second after one step, and so on.
    /// There must be one for each step up to the horizon.
    pub fn by_step(&mut self, values: impl IntoIterator<Item = impl Into<Rule>>) -> Rule {
        let values: Vec<Rule> = values.into_iter().map(Into::into).collect();
        self.steps_with_data = Some(self.steps_with_data.unwrap_or(usize::MAX).min(values.len()));
        by_step::lookup(self.step(), &values)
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

    /// Sets what the state at the horizon earns. The rule reads state variables only, and may be
    /// [`Rule::illegal`] where an episode must not end.
    pub fn final_reward(&mut self, reward: impl Into<Rule>) -> &mut Self {
        self.draft.final_reward = Some(reward.into());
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

    /// Expands the formulas, checks the model, and orders each action's transitions with parents first.
    pub fn build(&self) -> Result<Model, ModelError> {
        Ok(self.build_from(None)?.0)
    }

    /// [`build`](Self::build), for a reader of files that knows more than the rules say.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn build_annotated(&self, annotations: &Annotations<'_>) -> Result<(Model, Findings), ModelError> {
        self.build_from(Some(annotations))
    }

    fn build_from(&self, annotations: Option<&Annotations<'_>>) -> Result<(Model, Findings), ModelError> {
        let mut draft = self.draft.clone();
        for (var, levels) in &self.levels {
            let declaration = self.draft.variables.get(AnyVar::Real(*var)).map_err(ModelError::new)?;
            let Role::State(position) = declaration.role else {
                return Err(ModelError::new(Fault::wrong_role(&declaration.name, "a state variable")));
            };
            draft.variables.real_states[position].levels = Some(levels.clone());
        }
        draft.variables.check()?;
        let findings = expand(&mut draft, annotations)?;
        if let Some((step, values)) = draft.variables.step.zip(self.steps_with_data) {
            by_step::limit_steps(&mut draft.actions, step, values, draft.horizon)?;
        }
        draft.actions = checked_actions(&draft)?;
        if let Some(reward) = &draft.final_reward {
            let checked = RuleChecker::new(&draft.variables).check_final_reward(reward);
            checked.map_err(|error| error.in_part(Part::FinalReward))?;
        }
        if !(0.0..=1.0).contains(&draft.discount) {
            return Err(ModelError::new(Fault::Discount(draft.discount)));
        }
        let model = Model(Arc::new(draft));
        if let Some(state) = model.initial_state() {
            state.check(&model).map_err(|error| ModelError::new(Fault::InitialState(error)))?;
        }
        Ok((model, findings))
    }

    /// A variable's name, with its labels if it is an enumeration or the next value of one.
    pub(super) fn labels_of(&self, var: Var) -> (String, Option<&[String]>) {
        let state = match self.role(AnyVar::Real(var)) {
            Some(Role::Next(position)) => self.draft.variables.real_states[position].var,
            _ => var,
        };
        let labels = match self.levels.iter().rfind(|levels| levels.0 == state) {
            Some((_, Levels::Labels(labels))) => Some(&labels[..]),
            _ => None,
        };
        (self.draft.variables.name(AnyVar::Real(var)), labels)
    }

    fn role(&self, var: AnyVar) -> Option<Role> {
        self.draft.variables.get(var).ok().map(|declaration| declaration.role)
    }
}

fn checked_actions(draft: &Definition) -> Result<Vec<Action>, ModelError> {
    if draft.actions.is_empty() {
        return Err(ModelError::new(Fault::NoActions));
    }
    let (mut names, mut rules) = (FxHashSet::default(), RuleChecker::new(&draft.variables));
    let checked = draft.actions.iter().enumerate().map(|(index, action)| {
        check_name(&action.name, &mut names)
            .map_err(ModelError::new)
            .and_then(|()| check_action(action, &draft.variables, &mut rules))
            .map_err(|error| error.in_action(index, &action.name))
    });
    checked.collect()
}
