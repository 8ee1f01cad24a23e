//! A model's actions.
use hmdp::{Action, BoolVar, Curve, Distribution, Equation, Rule, RuleNode, Var};
use serde::{Deserialize, Serialize};

use super::number::Interval;
use super::rules::{RuleTable, rule_at};

/// A variable is given by its number, and a rule by its position in the table.
#[derive(Serialize, Deserialize)]
pub(super) struct ActionRecord {
    name: String,
    parameters: Vec<(usize, Interval)>,
    switches: Vec<usize>,
    noise: Vec<(usize, usize)>,
    equations: Vec<EquationRecord>,
    rewards: Vec<usize>,
    requirements: Vec<(String, usize)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    checks: Vec<(String, usize)>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum EquationRecord {
    Set(usize, usize),
    Chance(usize, usize),
    Draw(usize, String, Vec<f64>),
    Curve(usize, CurveRecord, usize),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum CurveRecord {
    Power(f64),
    Exp,
    Ln,
}

impl EquationRecord {
    fn of(equation: &Equation, rules: &mut RuleTable) -> Self {
        match equation {
            Equation::Real(var, rule) => Self::Set(var.index(), rules.add(rule)),
            Equation::Chance(var, rule) => Self::Chance(var.index(), rules.add(rule)),
            Equation::Draw(var, distribution) => {
                Self::Draw(var.index(), distribution.name().to_owned(), distribution.parameters().to_vec())
            }
            Equation::Curve(var, curve, argument) => {
                let curve = match *curve {
                    Curve::Power(power) => CurveRecord::Power(power),
                    Curve::Exp => CurveRecord::Exp,
                    Curve::Ln => CurveRecord::Ln,
                    _ => unreachable!("hmdp is of the same release"),
                };
                Self::Curve(var.index(), curve, rules.add(argument))
            }
            _ => unreachable!("hmdp is of the same release"),
        }
    }

    fn add_to(self, action: Action, rules: &[Rule]) -> Result<Action, String> {
        Ok(match self {
            Self::Set(var, rule) => action.set(Var::new(var), rule_at(rules, rule)?),
            Self::Chance(var, rule) => action.chance(BoolVar::new(var), rule_at(rules, rule)?),
            Self::Draw(var, name, parameters) => {
                let distribution = Distribution::named(&name, &parameters);
                action.draw(Var::new(var), distribution.map_err(|error| error.to_string())?)
            }
            Self::Curve(var, curve, rule) => {
                let RuleNode::Value(argument) = rule_at(rules, rule)?.node() else {
                    return Err(format!("rule {rule} is the argument of a curve, so it must be a leaf"));
                };
                let curve = match curve {
                    CurveRecord::Power(power) => Curve::Power(power),
                    CurveRecord::Exp => Curve::Exp,
                    CurveRecord::Ln => Curve::Ln,
                };
                action.curve(Var::new(var), curve, argument)
            }
        })
    }
}

fn conditions(conditions: &[(String, Rule)], rules: &mut RuleTable) -> Vec<(String, usize)> {
    conditions.iter().map(|(description, rule)| (description.clone(), rules.add(rule))).collect()
}

impl ActionRecord {
    pub fn of(action: &Action, rules: &mut RuleTable) -> Self {
        Self {
            name: action.name().to_owned(),
            parameters: action.parameters().iter().map(|(var, range)| (var.index(), range.into())).collect(),
            switches: action.switches().iter().map(|switch| switch.index()).collect(),
            equations: action
                .equations()
                .iter()
                .map(|equation| EquationRecord::of(equation, rules))
                .collect(),
            noise: action.noises().iter().map(|(var, rule)| (var.index(), rules.add(rule))).collect(),
            rewards: action.rewards().iter().map(|rule| rules.add(rule)).collect(),
            requirements: conditions(action.requirements(), rules),
            checks: conditions(action.checks(), rules),
        }
    }

    pub fn into_action(self, rules: &[Rule]) -> Result<Action, String> {
        let mut action = Action::new(self.name);
        for (var, range) in self.parameters {
            action = action.parameter(Var::new(var), range.into());
        }
        action = self.switches.into_iter().map(BoolVar::new).fold(action, Action::switch);
        for (var, legal) in self.noise {
            action = action.noise(Var::new(var), rule_at(rules, legal)?);
        }
        for equation in self.equations {
            action = equation.add_to(action, rules)?;
        }
        for term in self.rewards {
            action = action.reward(rule_at(rules, term)?);
        }
        for (description, allowed) in self.requirements {
            action = action.require(description, rule_at(rules, allowed)?);
        }
        for (description, holds) in self.checks {
            action = action.check(description, rule_at(rules, holds)?);
        }
        Ok(action)
    }
}
