//! Actions, and the one table of rules that they all point into.
use hmdp::{Action, BoolVar, Equation, Rule, RuleNode, Var};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use xadd_core::Entry;

use super::node::Node;
use super::number::Interval;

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
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum EquationRecord {
    Set(usize, usize),
    Chance(usize, usize),
}

impl ActionRecord {
    pub fn of(action: &Action, rules: &mut RuleTable) -> Self {
        let equation = |equation: &Equation| match equation {
            Equation::Real(var, rule) => EquationRecord::Set(var.index(), rules.add(rule)),
            Equation::Chance(var, rule) => EquationRecord::Chance(var.index(), rules.add(rule)),
            _ => unreachable!("hmdp is of the same release"),
        };
        Self {
            name: action.name().to_owned(),
            parameters: action.parameters().iter().map(|(var, range)| (var.index(), range.into())).collect(),
            switches: action.switches().iter().map(|switch| switch.index()).collect(),
            equations: action.equations().iter().map(equation).collect(),
            noise: action.noises().iter().map(|(var, rule)| (var.index(), rules.add(rule))).collect(),
            rewards: action.rewards().iter().map(|rule| rules.add(rule)).collect(),
            requirements: action
                .requirements()
                .iter()
                .map(|(text, rule)| (text.clone(), rules.add(rule)))
                .collect(),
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
            action = match equation {
                EquationRecord::Set(var, rule) => action.set(Var::new(var), rule_at(rules, rule)?),
                EquationRecord::Chance(var, rule) => action.chance(BoolVar::new(var), rule_at(rules, rule)?),
            };
        }
        for term in self.rewards {
            action = action.reward(rule_at(rules, term)?);
        }
        for (description, allowed) in self.requirements {
            action = action.require(description, rule_at(rules, allowed)?);
        }
        Ok(action)
    }
}

#[derive(Default)]
pub(super) struct RuleTable {
    nodes: Vec<Node>,
    /// By address, which the model keeps valid.
    positions: FxHashMap<usize, usize>,
}

impl RuleTable {
    pub fn into_nodes(self) -> Vec<Node> {
        self.nodes
    }

    fn add(&mut self, root: &Rule) -> usize {
        let unseen = if self.positions.contains_key(&root.address()) { Vec::new() } else { root.subrules() };
        for rule in unseen {
            if self.positions.contains_key(&rule.address()) {
                continue;
            }
            let at = |branch: &Rule| self.positions[&branch.address()];
            self.nodes.push(Node::from(match rule.node() {
                RuleNode::Value(value) => Entry::Leaf(value.clone()),
                RuleNode::Boolean { var, yes, no } => Entry::Boolean { var: *var, yes: at(yes), no: at(no) },
                RuleNode::Test { test, yes, no } => {
                    Entry::Test { test: test.clone(), yes: at(yes), no: at(no) }
                }
                _ => unreachable!("hmdp is of the same release"),
            }));
            self.positions.insert(rule.address(), self.nodes.len() - 1);
        }
        self.positions[&root.address()]
    }
}

pub(super) fn read_rules(nodes: Vec<Node>) -> Result<Vec<Rule>, String> {
    let mut rules = Vec::with_capacity(nodes.len());
    for node in nodes {
        let at = |position| rule_at(&rules, position);
        let rule = match Entry::from(node) {
            Entry::Leaf(value) => Rule::from(value),
            Entry::Boolean { var, yes, no } => Rule::if_boolean(var, at(yes)?, at(no)?),
            Entry::Test { test, yes, no } => Rule::if_test(test, at(yes)?, at(no)?),
        };
        rules.push(rule);
    }
    Ok(rules)
}

fn rule_at(rules: &[Rule], position: usize) -> Result<&Rule, String> {
    rules.get(position).ok_or_else(|| format!("rule {position} is used where it is not defined"))
}
