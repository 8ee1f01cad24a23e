//! The one table of rules that all of a model's actions point into.
use hmdp::{Rule, RuleNode};
use rustc_hash::FxHashMap;
use xadd_core::Entry;

use super::node::Node;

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

    pub fn add(&mut self, root: &Rule) -> usize {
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

pub(super) fn rule_at(rules: &[Rule], position: usize) -> Result<&Rule, String> {
    rules.get(position).ok_or_else(|| format!("rule {position} is used where it is not defined"))
}
