use std::fmt;

use xadd_core::{BoolVar, LinExpr, Var};

use crate::{Action, Model};

/// An action, with values for its parameters.
///
/// It shows as "order1" or "move, ax = 7.5". A precision, as in `{:.4}`, counts significant digits.
#[derive(Clone)]
pub struct Choice {
    pub(super) model: Model,
    pub(super) action: usize,
    pub(super) name: String,
    pub(super) parameters: Vec<(Var, f64)>,
    pub(super) switches: Vec<BoolVar>,
}

/// The action's name and its switches, with `+order=3` for each parameter that has a default and differs from it.
pub(super) fn label(
    model: &Model,
    action: &Action,
    parameters: &[(Var, f64)],
    switches: &[BoolVar],
) -> String {
    let moved =
        parameters.iter().filter(|(var, x)| model.default_of(*var).is_some_and(|default| default != *x));
    let moved: Vec<String> = moved.map(|(var, x)| format!("{}={x}", model.real_name(*var))).collect();
    let own = Some(model.action_label(action, switches)).filter(|own| own != "noop" || moved.is_empty());
    own.into_iter().chain(moved).collect::<Vec<_>>().join("+")
}

impl Choice {
    /// Its place among the model's actions.
    pub fn action(&self) -> usize {
        self.action
    }

    /// The action's name, with those of the switches that are on. A parameter that has a
    /// [default](Model::default_of) is a part of it where it differs from that: `open+order=3`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The value of each of the action's parameters.
    pub fn parameters(&self) -> &[(Var, f64)] {
        &self.parameters
    }

    /// The value of one parameter, if the action has it.
    pub fn parameter(&self, var: Var) -> Option<f64> {
        self.parameters.iter().find(|(known, _)| *known == var).map(|(_, value)| *value)
    }

    /// The switches that are on.
    pub fn switches(&self) -> &[BoolVar] {
        &self.switches
    }
}

impl PartialEq for Choice {
    fn eq(&self, other: &Self) -> bool {
        (self.action, &self.parameters, &self.switches) == (other.action, &other.parameters, &other.switches)
    }
}

impl fmt::Debug for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Choice({self})")
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)?;
        let mut unnamed = self.parameters.iter().filter(|(var, _)| self.model.default_of(*var).is_none());
        unnamed.try_for_each(|&(var, value)| {
            write!(f, ", {} = ", self.model.real_name(var))?;
            fmt::Display::fmt(&LinExpr::from(value), f)
        })
    }
}
