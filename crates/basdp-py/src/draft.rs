//! A model as `basdp.Builder` writes it: one set of dynamics, in which the actions are variables.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use hmdp::{Action, BoolVar, Horizon, ModelBuilder, ModelError, Part, State, Var};
use pyo3::prelude::*;

use crate::error::{Error, Result};
use crate::host;
use crate::model::Model;
use crate::rule::Rule;

/// Each combination of the labelled actions is one of the model's actions, and is solved for by itself.
const MOST_COMBINATIONS: usize = 10_000;

/// The name of the only action, where none is labelled. It gives way to the switches that are on.
const UNLABELLED: &str = "noop";

#[derive(Clone, Copy)]
enum StateVar {
    Real(Var),
    Boolean(BoolVar),
}

/// An intermediate variable that each of the model's actions sets to the position of one label.
#[derive(Clone)]
struct LabelledAction {
    name: String,
    var: Var,
    labels: Vec<String>,
}

/// What has been declared so far.
#[pyclass(module = "basdp._native")]
#[derive(Clone, Default)]
pub struct Draft {
    builder: ModelBuilder,
    states: Vec<(String, StateVar)>,
    parameters: Vec<(Var, RangeInclusive<f64>)>,
    switches: Vec<BoolVar>,
    labelled_actions: Vec<LabelledAction>,
    next_values: Vec<(StateVar, Rule)>,
    rewards: Vec<Rule>,
    final_rewards: Vec<Rule>,
    requirements: Vec<(String, Rule)>,
}

#[pymethods]
impl Draft {
    #[new]
    fn new(name: String, discount: f64) -> Self {
        let mut draft = Self::default();
        draft.builder.name(name).discount(discount);
        draft
    }

    fn numeric_state(&mut self, name: String, low: f64, high: f64, is_whole: bool) -> Rule {
        let var = if is_whole {
            self.builder.integer(&name, low..=high)
        } else {
            self.builder.real(&name, low..=high)
        };
        self.states.push((name, StateVar::Real(var)));
        Rule(var.into())
    }

    fn boolean_state(&mut self, name: String) -> Rule {
        let var = self.builder.boolean(&name);
        self.states.push((name, StateVar::Boolean(var)));
        Rule(var.into())
    }

    fn labelled_state(&mut self, name: String, labels: Vec<String>) -> Rule {
        let var = self.builder.enumeration(&name, labels);
        self.states.push((name, StateVar::Real(var)));
        Rule(var.into())
    }

    fn numeric_action(&mut self, name: String, low: f64, high: f64, is_whole: bool) -> Rule {
        let var = if is_whole { self.builder.whole_parameter(name) } else { self.builder.parameter(name) };
        self.parameters.push((var, low..=high));
        Rule(var.into())
    }

    fn boolean_action(&mut self, name: String) -> Rule {
        let var = self.builder.switch(name);
        self.switches.push(var);
        Rule(var.into())
    }

    fn labelled_action(&mut self, name: String, labels: Vec<String>) -> Result<Rule> {
        let combinations: usize = self.labelled_actions.iter().map(|action| action.labels.len()).product();
        if combinations.saturating_mul(labels.len()) > MOST_COMBINATIONS {
            return Err(Error::input(format_args!(
                "with `{name}`, the labelled actions have more than {MOST_COMBINATIONS} combinations"
            )));
        }
        let var = self.builder.intermediate(&name);
        self.labelled_actions.push(LabelledAction { name, var, labels });
        Ok(Rule(var.into()))
    }

    fn by_step(&mut self, values: Vec<Rule>) -> Rule {
        Rule(self.builder.by_step(values))
    }

    fn next(&mut self, name: &str, value: Rule) -> Result<()> {
        let state = self.states.iter().find(|(known, _)| known == name);
        let &(_, var) =
            state.ok_or_else(|| Error::input(format_args!("`{name}` is not a state variable")))?;
        self.next_values.push((var, value));
        Ok(())
    }

    fn reward(&mut self, term: Rule) {
        self.rewards.push(term);
    }

    fn final_reward(&mut self, term: Rule) {
        self.final_rewards.push(term);
    }

    fn require(&mut self, description: String, allowed: Rule) {
        self.requirements.push((description, allowed));
    }

    /// `steps` is `None` for an infinite horizon. `start` has a value for every state variable, or for none.
    fn build(&self, py: Python<'_>, steps: Option<usize>, start: HashMap<String, f64>) -> Result<Model> {
        let draft = self.clone();
        let model = host::interruptible(py, move |_| draft.model(steps.unwrap_or(1), &start))?;
        Ok(Model::built(model, steps.map_or(Horizon::Infinite, Horizon::Steps)))
    }
}

impl Draft {
    fn model(&self, steps: usize, start: &HashMap<String, f64>) -> Result<hmdp::Model> {
        let mut builder = self.builder.clone();
        builder.horizon(steps);
        if let Some(state) = self.state(start) {
            builder.initial_state(state);
        }
        if !self.final_rewards.is_empty() {
            builder.final_reward(self.final_rewards.iter().map(|term| term.0.clone()).sum::<hmdp::Rule>());
        }
        for positions in self.combinations() {
            builder.action(self.action(&positions));
        }
        builder.build().map_err(|error| self.explain(&error))
    }

    fn state(&self, values: &HashMap<String, f64>) -> Option<State> {
        let (mut reals, mut booleans) = (Vec::new(), Vec::new());
        for (name, var) in &self.states {
            match (var, *values.get(name)?) {
                (StateVar::Real(_), value) => reals.push(value),
                (StateVar::Boolean(_), value) => booleans.push(value != 0.0),
            }
        }
        Some(State::new(reals, booleans))
    }

    /// Every way to give each labelled action the position of one of its labels.
    fn combinations(&self) -> Vec<Vec<usize>> {
        self.labelled_actions.iter().fold(vec![Vec::new()], |earlier, action| {
            let extended = |positions: Vec<usize>| {
                (0..action.labels.len()).map(move |at| [&positions[..], &[at]].concat())
            };
            earlier.into_iter().flat_map(extended).collect()
        })
    }

    fn action(&self, positions: &[usize]) -> Action {
        let settings = || self.labelled_actions.iter().zip(positions);
        let name: Vec<_> =
            settings().map(|(action, &at)| format!("{}={}", action.name, action.labels[at])).collect();
        let mut action = Action::new(if name.is_empty() { UNLABELLED.to_owned() } else { name.join("+") });
        for (labelled, &position) in settings() {
            action = action.set(labelled.var, position as f64);
        }
        for (var, range) in &self.parameters {
            action = action.parameter(*var, range.clone());
        }
        action = self.switches.iter().copied().fold(action, Action::switch);
        for (var, value) in self.next_values.iter().cloned() {
            action = match var {
                StateVar::Real(var) => action.set(var, value),
                StateVar::Boolean(var) => action.chance(var, value),
            };
        }
        action = self.rewards.iter().cloned().fold(action, Action::reward);
        self.requirements
            .iter()
            .cloned()
            .fold(action, |action, (text, allowed)| action.require(text, allowed))
    }

    /// The user wrote no actions, so the place is given by the call that made it.
    fn explain(&self, error: &ModelError) -> Error {
        let place = match error.part() {
            None => return Error::input(error.fault()),
            Some(Part::Transition(name)) if let Some(state) = name.strip_suffix('\'') => {
                format!("the next value of `{state}`")
            }
            Some(&Part::Requirement(at)) if let Some((description, _)) = self.requirements.get(at) => {
                format!("the requirement `{description}`")
            }
            Some(part) => part.to_string(),
        };
        Error::input(format_args!("in {place}: {}", error.fault()))
    }
}
