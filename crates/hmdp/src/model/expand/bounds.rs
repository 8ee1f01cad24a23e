//! Checks that variables stay in the ranges over which rules were written out case by case.
use linexpr::Var;

use super::scope::Scope;
use super::slot::{Cover, Meaning};
use super::translate::Translator;
use crate::model::formula::Interval;
use crate::model::variables::AnyVar;
use crate::model::{Action, Role, Rule};

/// A check on one variable.
pub struct Bound {
    var: Var,
    description: String,
    holds: Rule,
}

impl Bound {
    fn new(scope: &Scope<'_>, var: Var, range: Interval, description: String) -> Self {
        let room = if scope.variables.is_whole(var) { 0.5 } else { 0.0 };
        let holds = Rule::if_test(var.at_least(range.low - room), var.at_most(range.high + room), 0.0);
        Self { var, description, holds }
    }

    /// It keeps `read`, which is `var` or its next value, in the declared range.
    pub fn declared(scope: &Scope<'_>, var: Var, read: Var) -> Self {
        let (name, Interval { low, high }) = (scope.variables.name(AnyVar::Real(var)), scope.declared(var));
        let description = format!(
            "a rule is written out case by case for `{name}` from {low} to {high}, and it needs a wider range"
        );
        Self::new(scope, read, scope.covered(var), description)
    }

    /// It keeps a variable within what the model's own horizon can reach.
    pub fn reached(scope: &Scope<'_>, var: Var) -> Self {
        let name = scope.variables.name(AnyVar::Real(var));
        let description = format!(
            "a rule covers only the values of `{name}` that the model's own start and horizon can reach"
        );
        Self::new(scope, var, scope.reached(var), description)
    }

    /// The check, if the action can read its variable and might take it out of range.
    pub fn check_for(&self, scope: &Scope<'_>, action: &Action) -> Option<(String, Rule)> {
        let is_read = match scope.role(AnyVar::Real(self.var))? {
            Role::State(_) | Role::Next(_) | Role::Step => true,
            _ => action.parameters.iter().any(|parameter| parameter.0 == self.var),
        };
        is_read.then(|| (self.description.clone(), self.holds.clone()))
    }
}

impl Translator<'_> {
    /// The model's variables whose ranges the diagrams made so far depend on.
    pub fn variables_relied_on(&self, cover: Cover) -> Vec<Var> {
        let declared = |slot| match self.algebra.slots[slot].meaning {
            Meaning::Declared(AnyVar::Real(var)) => Some(var),
            _ => None,
        };
        let cover_of = |var, cover| if self.scope.is_open(var) { Cover::Reached } else { cover };
        let all = [Cover::Reached, Cover::Declared].into_iter().flat_map(|used| {
            let variables = self.algebra.relied_on(used).into_iter().filter_map(declared);
            variables.filter(move |&var| cover_of(var, used) == cover)
        });
        all.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }
}
