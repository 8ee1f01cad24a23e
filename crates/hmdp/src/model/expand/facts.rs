//! What can be told about each part of a model's formulas before any is expanded.
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::formula::{Binary, Operation, Unary};
use crate::model::variables::{AnyVar, Variables};
use crate::model::{ModelError, Role, Rule, RuleNode};

#[derive(Clone, Copy, Default)]
pub struct Fact {
    /// It is 0 or 1.
    pub is_condition: bool,
    /// It reads a variable that each action sets in its own way.
    pub depends_on_action: bool,
    /// It has a draw that nothing outside it can see.
    pub has_own_draw: bool,
    /// It has a leaf that is written as an infinity.
    pub has_infinity: bool,
    /// How many formulas read it, and how many rules of one action are it.
    uses: usize,
}

impl Fact {
    pub fn is_shared(self) -> bool {
        self.uses > 1
    }
}

/// By the address of the rule.
pub struct Facts(FxHashMap<usize, Fact>);

impl Facts {
    /// Each group has the rules of one action.
    pub fn new(groups: &[Vec<&Rule>], variables: &Variables) -> Result<Self, ModelError> {
        let (mut facts, mut seen) = (FxHashMap::<usize, Fact>::default(), FxHashSet::default());
        let parts: Vec<_> =
            groups.iter().flatten().flat_map(|root| root.subrules_not_in(&mut seen)).collect();
        for group in groups {
            let mut counts = FxHashMap::<usize, usize>::default();
            group.iter().for_each(|root| *counts.entry(root.address()).or_default() += 1);
            for (address, count) in counts {
                let uses = &mut facts.entry(address).or_default().uses;
                *uses = count.max(*uses);
            }
        }
        for child in parts.iter().flat_map(|part| part.children()) {
            facts.entry(child.address()).or_default().uses += 1;
        }
        for part in parts {
            let children: Vec<_> = part.children().map(|child| facts[&child.address()]).collect();
            let fact = facts.entry(part.address()).or_default();
            *fact = Fact { uses: fact.uses, ..fact_of(part, &children, variables)? };
        }
        Ok(Self(facts))
    }

    pub fn of(&self, rule: &Rule) -> Fact {
        self.0[&rule.address()]
    }
}

/// The variables at the top of a decision graph.
pub fn read_at_top(rule: &Rule) -> impl Iterator<Item = AnyVar> {
    let (expr, boolean) = match rule.node() {
        RuleNode::Value(value) => (Some(value), None),
        RuleNode::Test { test, .. } => (Some(test.expr()), None),
        RuleNode::Boolean { var, .. } => (None, Some(AnyVar::Boolean(*var))),
    };
    expr.into_iter().flat_map(|expr| expr.terms().map(|term| AnyVar::Real(term.0))).chain(boolean)
}

fn fact_of(rule: &Rule, children: &[Fact], variables: &Variables) -> Result<Fact, ModelError> {
    let mut depends_on_action = children.iter().any(|child| child.depends_on_action);
    for var in read_at_top(rule) {
        let declaration = variables.get(var).map_err(|fault| ModelError::new(fault).at_rule(rule))?;
        depends_on_action |= matches!(declaration.role, Role::Next(_) | Role::Intermediate);
    }
    let operation = rule.as_formula().map(|formula| formula.0);
    let are_conditions = |children: &[Fact]| children.iter().all(|child| child.is_condition);
    let is_condition = match operation {
        None if rule.as_leaf().is_some() => matches!(rule.as_constant(), Some(0.0 | 1.0)),
        None | Some(Operation::Named(_)) => are_conditions(children),
        Some(Operation::If) => are_conditions(&children[1..]),
        Some(Operation::Binary(Binary::And | Binary::Or | Binary::Less | Binary::AtMost | Binary::Equal)) => {
            true
        }
        Some(operation) => matches!(operation, Operation::Bernoulli | Operation::Unary(Unary::Not)),
    };
    let has_own_draw = matches!(operation, Some(Operation::Bernoulli | Operation::Discrete(_)))
        || children.iter().any(|child| child.has_own_draw && !child.is_shared());
    let has_infinity =
        rule.as_constant().is_some_and(f64::is_infinite) || children.iter().any(|child| child.has_infinity);
    Ok(Fact { is_condition, depends_on_action, has_own_draw, has_infinity, uses: 0 })
}
