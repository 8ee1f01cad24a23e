//! The variables that an action gives rules: next values and intermediates.
use linexpr::Var;

use super::algebra::Algebra;
use super::diagram::{Diagram, Entry};
use super::slot::{Cover, Definition, Meaning, Slot};
use super::translate::Translator;
use crate::model::formula::{Binary, Flaw, Interval, Kind};
use crate::model::variables::AnyVar;
use crate::model::{Role, Rule};
use crate::tolerance;

impl<'a> Translator<'a> {
    /// The value of one of the model's variables. A simple rule is put in its place.
    pub fn variable(&mut self, var: AnyVar) -> Diagram {
        let (meaning, rule) = (Meaning::Declared(var), self.definition(var));
        if let Some(rule) = rule {
            let summary = self.algebra.store.summary(rule);
            let is_open =
                (!summary.sound || summary.curved) && self.scope.role(var) == Some(Role::Intermediate);
            match var {
                AnyVar::Real(_) if summary.constant || summary.paths == 1 || is_open => return rule,
                AnyVar::Boolean(_) if summary.certain => return rule,
                AnyVar::Boolean(_) if is_open => return self.coin(self.equations[&var], usize::MAX, rule),
                _ => {}
            }
        }
        if let Some(known) = self.algebra.slots.find(meaning, rule) {
            return self.algebra.read_known(known);
        }
        let mut slot = self.scope.slot(var);
        slot = match rule {
            Some(rule) if slot.kind != Kind::Boolean && !slot.is_enumerated => Slot {
                description: slot.description,
                ..self.algebra.slot_for(meaning, rule, slot.rank, &slot.name)
            },
            _ => Slot { definition: rule.map_or(Definition::Given, Definition::Rule), ..slot },
        };
        self.algebra.read(slot)
    }

    /// What this action sets a variable to, if anything. For a boolean it is the probability.
    pub fn definition(&mut self, var: AnyVar) -> Option<Diagram> {
        let rule = *self.equations.get(&var)?;
        if let Some(known) = self.definitions.get(&var) {
            let cycle = || {
                format!(
                    "the transitions form a cycle: `{}` needs its own value",
                    self.scope.variables.name(var)
                )
            };
            return Some(known.unwrap_or_else(|| self.algebra.fault(Flaw::Mistaken, cycle())));
        }
        self.definitions.insert(var, None);
        let definition = self.blaming(rule, |this| match var {
            AnyVar::Real(var) => this.real_definition(var, rule),
            AnyVar::Boolean(_) => this.probability(rule),
        });
        self.definitions.insert(var, Some(definition));
        Some(definition)
    }

    fn probability(&mut self, rule: &'a Rule) -> Diagram {
        if !self.facts.of(rule).is_condition {
            let value = self.value(rule);
            return self.algebra.as_probability(value);
        }
        let chance = self.chance(rule);
        if self.algebra.store.summary(chance).certain {
            return chance;
        }
        // Mixing chances can round to just above 1.
        self.algebra.binary(Binary::Min, chance, Diagram::ONE)
    }

    fn real_definition(&mut self, var: Var, rule: &'a Rule) -> Diagram {
        let (value, variables) = (self.value(rule), self.scope.variables);
        if !variables.is_whole(var) {
            return value;
        }
        let allowed = variables.labels(var).map(|labels| Interval::new(0.0, labels.len() as f64 - 1.0));
        self.algebra.kept_whole(value, &variables.name(AnyVar::Real(var)), allowed)
    }
}

impl Algebra {
    /// The same value, with a fault wherever it is not a whole number, or not one of the `labels`.
    fn kept_whole(&mut self, value: Diagram, name: &str, labels: Option<Interval>) -> Diagram {
        let is_allowed = |this: &Self, value: &_| {
            let range = this.slots.range(value, Cover::Reached);
            this.slots.is_whole(value) && labels.is_none_or(|labels| labels.hull(range) == labels)
        };
        if self.store.values(value).all(|value| is_allowed(self, value)) {
            return value;
        }
        let cases = self.map_leaves(value, |this, leaf| match this.store.as_value(leaf) {
            Some(value) if !is_allowed(this, value) => this.by_cases(leaf),
            _ => leaf,
        });
        let wanted = if labels.is_some() { "the position of one of its labels" } else { "a whole number" };
        self.map_leaves(cases, |this, leaf| {
            let Entry::Value(value) = this.store.entry(leaf).clone() else { return leaf };
            match value.as_constant() {
                _ if is_allowed(this, &value) => leaf,
                Some(x) if (x - x.round()).abs() <= tolerance::WHOLE && is_allowed(this, &x.round().into()) => {
                    this.store.leaf(x.round())
                }
                Some(x) => this.fault(Flaw::Undefined, format!("`{name}` would be {x}, which is not {wanted}")),
                None => {
                    let culprit = this.culprits(&[&value]);
                    this.fault(Flaw::Mistaken, format!("`{name}` must be {wanted}, but it varies with {culprit} in a way that does not keep it so"))
                }
            }
        })
    }
}
