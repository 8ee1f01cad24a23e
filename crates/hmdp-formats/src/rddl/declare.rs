//! The model's variable for each ground fluent, and the actions that set the discrete ones.
use hmdp::formula::{Interval, Kind};
use hmdp::{Action, BoolVar, Levels, Model, ModelBuilder, Rule, State, Var};

use super::actions::{Actions, Joint};
use super::ground::{Ground, Variable};
use super::rules::Reading;

/// How the model holds a ground fluent.
pub enum Held {
    Real(Var),
    Boolean(BoolVar),
    Parameter(Var),
    /// A discrete action fluent, as an intermediate variable that each listed action sets.
    ListedNumber(Var),
    ListedBoolean(BoolVar),
    /// A boolean action fluent that is a switch.
    Switch(BoolVar),
    /// Any other discrete action fluent of the one action: a switch for each value but its default.
    Switches(Vec<(BoolVar, f64)>),
}

/// `fluent=value`, for an action fluent that is neither boolean nor real.
fn setting(variable: &Variable, value: f64) -> String {
    let value =
        variable.labels.as_ref().map_or_else(|| value.to_string(), |labels| labels[value as usize].clone());
    format!("{}={value}", variable.name)
}

/// The name of a boolean action fluent that is true. `noop` alone is taken by the action with none.
fn flag(variable: &Variable) -> String {
    if variable.name == "noop" { "noop=true".to_owned() } else { variable.name.clone() }
}

fn action_named(settings: impl Iterator<Item = String>) -> Action {
    let name = settings.collect::<Vec<_>>().join("+");
    Action::new(if name.is_empty() { "noop".to_owned() } else { name })
}

fn state_fluent(builder: &mut ModelBuilder, variable: &Variable, range: Interval) -> Held {
    if variable.kind == Kind::Boolean {
        return Held::Boolean(builder.boolean(&variable.name));
    }
    let var = builder.real(&variable.name, range.range());
    if variable.kind == Kind::Integer {
        builder.levels(var, variable.labels.clone().map_or(Levels::Integer, Levels::Labels));
    }
    Held::Real(var)
}

fn action_fluent(
    builder: &mut ModelBuilder,
    variable: &Variable,
    others: Option<&[f64]>,
    is_listed: bool,
) -> Held {
    let name = &variable.name;
    match (variable.kind, others) {
        (Kind::Real, _) => Held::Parameter(builder.parameter(name)),
        (_, None) => {
            let var = builder.whole_parameter(name);
            builder.default_of(var, variable.given);
            Held::Parameter(var)
        }
        // No fluent's name has a `#`.
        (Kind::Boolean, _) if is_listed => {
            Held::ListedBoolean(builder.intermediate_boolean(format!("{name}#set")))
        }
        _ if is_listed => Held::ListedNumber(builder.intermediate(format!("{name}#set"))),
        (Kind::Boolean, Some([_])) => Held::Switch(builder.switch(flag(variable))),
        (_, Some(others)) => Held::Switches(
            others.iter().map(|&value| (builder.switch(setting(variable, value)), value)).collect(),
        ),
    }
}

pub fn initial_state(ground: &Ground) -> State {
    let (booleans, reals): (Vec<_>, Vec<_>) =
        ground.states().map(|state| state.1).partition(|variable| variable.kind == Kind::Boolean);
    State::new(
        reals.iter().map(|real| real.given).collect(),
        booleans.iter().map(|b| b.given != 0.0).collect(),
    )
}

/// A model with the state variables and the initial state, in which nothing happens.
pub fn states_alone(ground: &Ground) -> Option<Model> {
    let (mut builder, mut action) = (Model::builder(), Action::new("noop"));
    for (_, variable, _) in ground.states() {
        action = match state_fluent(&mut builder, variable, Interval::point(0.0)) {
            Held::Real(var) => action.set(var, var),
            Held::Boolean(var) => action.chance(var, var),
            _ => action,
        };
    }
    builder.action(action).initial_state(initial_state(ground)).build().ok()
}

/// Declares the fluents in the order of the grounding, which the diagrams then follow.
pub fn declare(
    builder: &mut ModelBuilder,
    ground: &Ground,
    ranges: &[Interval],
    actions: &Actions,
) -> Vec<Held> {
    let held = ground.variables.iter().enumerate().map(|(index, variable)| {
        if variable.is_state() {
            return state_fluent(builder, variable, ranges[index]);
        }
        let position = actions.discrete.binary_search_by_key(&index, |fluent| fluent.index).ok();
        action_fluent(
            builder,
            variable,
            position.map(|at| &actions.discrete[at].others[..]),
            actions.listed.is_some(),
        )
    });
    held.collect()
}

impl Held {
    pub fn reading(&self, builder: &ModelBuilder, variable: &Variable) -> Reading {
        let (now, next) = match *self {
            Self::Real(var) => (var.into(), Some(builder.next(var).into())),
            Self::Boolean(var) => (var.into(), Some(builder.next_boolean(var).into())),
            Self::Parameter(var) | Self::ListedNumber(var) => (var.into(), None),
            Self::Switch(var) | Self::ListedBoolean(var) => (var.into(), None),
            Self::Switches(ref switches) => {
                let chosen = |rest, &(switch, value)| Rule::if_boolean(switch, value, rest);
                (switches.iter().rev().fold(Rule::from(variable.given), chosen), None)
            }
        };
        Reading { now, next }
    }
}

/// An action named for the boolean fluents that are true, and for the others that are not at their defaults.
pub fn listed_action(ground: &Ground, held: &[Held], joint: &Joint) -> Action {
    let changed = |index: usize| joint.iter().find(|change| change.0 == index).map(|change| change.1);
    let value = |index: usize| changed(index).unwrap_or(ground.variables[index].given);
    let names = ground.actions().filter_map(|(index, variable)| match variable.kind {
        Kind::Boolean => (value(index) != 0.0).then(|| flag(variable)),
        _ => changed(index).map(|value| setting(variable, value)),
    });
    ground.actions().fold(action_named(names), |action, (index, _)| match held[index] {
        Held::ListedNumber(var) => action.set(var, value(index)),
        Held::ListedBoolean(var) => action.chance(var, value(index)),
        _ => action,
    })
}

/// The one action whose switches are the boolean action fluents, and the values of the other discrete ones.
pub fn switched_action(ground: &Ground, held: &[Held]) -> Action {
    // A boolean that is no switch can only keep its default.
    let fixed_true = ground.actions().filter(|&(index, variable)| {
        variable.kind == Kind::Boolean && variable.given != 0.0 && !matches!(held[index], Held::Switch(_))
    });
    let named = action_named(fixed_true.map(|(_, variable)| flag(variable)));
    ground.actions().fold(named, |action, (index, variable)| match held[index] {
        Held::Switch(switch) => action.switch(switch),
        Held::Switches(ref switches) => {
            let count: Rule = switches.iter().map(|switch| switch.0).sum();
            let action = switches.iter().fold(action, |action, switch| action.switch(switch.0));
            action.require(format!("`{}` takes one value", variable.name), count.at_most(1.0))
        }
        _ => action,
    })
}
