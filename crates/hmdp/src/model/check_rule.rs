//! What one rule must satisfy, whichever action it is in.
use std::rc::Rc;

use linexpr::{LinExpr, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::variables::{AnyVar, Variables};
use super::{Fault, ModelError, Role, Rule, RuleNode};

/// What a rule's leaves stand for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    NextValue,
    Probability,
    Reward,
    Condition,
}

/// A variable that a rule reads, with a node that reads it.
pub(super) struct Read<'a> {
    pub var: AnyVar,
    pub name: &'a str,
    pub role: Role,
    pub node: &'a Rule,
    /// Whether `node` is a test. It is one if any test of the rule reads the variable.
    pub is_tested: bool,
}

/// Remembers the rules it has passed, since actions often share most of theirs.
pub(super) struct RuleChecker<'a> {
    variables: &'a Variables,
    passed: FxHashMap<(usize, Meaning), Rc<[Read<'a>]>>,
}

impl<'a> RuleChecker<'a> {
    pub fn new(variables: &'a Variables) -> Self {
        Self { variables, passed: FxHashMap::default() }
    }

    /// Checks the rule's numbers and variables, and lists each variable once.
    pub fn check(&mut self, rule: &'a Rule, meaning: Meaning) -> Result<Rc<[Read<'a>]>, ModelError> {
        if let Some(reads) = self.passed.get(&(rule.address(), meaning)) {
            return Ok(Rc::clone(reads));
        }
        let (mut reads, mut positions) = (Vec::<Read<'a>>::new(), FxHashMap::default());
        for node in rule.subrules() {
            let at_node = |fault| ModelError::new(fault).at_rule(node);
            let (boolean, expr) = match node.node() {
                RuleNode::Value(value) => (None, Some(value)),
                RuleNode::Boolean { var, .. } => (Some(AnyVar::Boolean(*var)), None),
                RuleNode::Test { test, .. } => (None, Some(test.expr())),
            };
            let reals = expr.into_iter().flat_map(LinExpr::terms).map(|term| AnyVar::Real(term.0));
            let is_tested = !matches!(node.node(), RuleNode::Value(_));
            for var in reals.chain(boolean) {
                let declaration = self.variables.get(var).map_err(at_node)?;
                let read = Read { var, name: &declaration.name, role: declaration.role, node, is_tested };
                let position = *positions.entry(var).or_insert(reads.len());
                match reads.get_mut(position) {
                    None => reads.push(read),
                    Some(earlier) if is_tested && !earlier.is_tested => *earlier = read,
                    Some(_) => {}
                }
            }
            match node.node() {
                RuleNode::Value(value) => self.check_leaf(value, meaning).map_err(at_node)?,
                RuleNode::Test { test, .. } if !test.expr().is_finite() => {
                    return Err(at_node(Fault::NotFinite));
                }
                _ => {}
            }
        }
        let reads = Rc::from(reads);
        self.passed.insert((rule.address(), meaning), Rc::clone(&reads));
        Ok(reads)
    }

    /// Checks a reward that is earned at the horizon, when there is nothing to read but the state.
    pub fn check_final_reward(&mut self, rule: &'a Rule) -> Result<(), ModelError> {
        let reads = self.check(rule, Meaning::Reward)?;
        reads.iter().find(|read| !matches!(read.role, Role::State(_))).map_or(Ok(()), |read| {
            Err(ModelError::new(Fault::wrong_role(read.name, "a state variable")).at_rule(read.node))
        })
    }

    fn check_leaf(&self, value: &LinExpr, meaning: Meaning) -> Result<(), Fault> {
        let constant = value.constant();
        let Some((var, _)) = value.terms().next() else {
            return match meaning {
                _ if constant.is_nan() => Err(Fault::NotFinite),
                Meaning::NextValue if constant.is_infinite() => Err(Fault::InfiniteTransition),
                Meaning::Probability if !(0.0..=1.0).contains(&constant) => Err(Fault::Probability(constant)),
                _ => Ok(()),
            };
        };
        let name = || self.variables.reals[var.index()].name.clone();
        match meaning {
            _ if !value.is_finite() => Err(Fault::NotFinite),
            Meaning::Probability => Err(Fault::VaryingProbability(name())),
            Meaning::Condition => Err(Fault::VaryingCondition(name())),
            Meaning::NextValue | Meaning::Reward => Ok(()),
        }
    }
}

/// Whether `legal` allows every large enough value of `noise`, or every small enough one, whatever the other
/// variables are. A rule that is unbounded in only some states needs geometry, and is left to the solver.
pub(super) fn is_plainly_unbounded(legal: &Rule, noise: Var) -> bool {
    let subrules = legal.subrules();
    [1.0, -1.0].into_iter().any(|direction| {
        let mut open = FxHashSet::default();
        for rule in &subrules {
            let is_open = |rule: &Rule| open.contains(&rule.address());
            let allows = match rule.node() {
                RuleNode::Value(value) => value.constant() != 0.0,
                RuleNode::Test { test, yes, no } if test.expr().coefficient(noise) != 0.0 => {
                    is_open(if direction * test.expr().coefficient(noise) > 0.0 { yes } else { no })
                }
                RuleNode::Test { yes, no, .. } | RuleNode::Boolean { yes, no, .. } => {
                    is_open(yes) && is_open(no)
                }
            };
            if allows {
                open.insert(rule.address());
            }
        }
        open.contains(&legal.address())
    })
}
