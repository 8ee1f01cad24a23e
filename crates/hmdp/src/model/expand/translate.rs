//! Turns rules into diagrams, for one action at a time.
use linexpr::{LinExpr, Strictness};
use rustc_hash::FxHashMap;
use xadd_core::raw::with_stack;
use xadd_expect::Distribution;

use super::algebra::Algebra;
use super::diagram::{Diagram, MOST_STEPS};
use super::facts::{Facts, read_at_top};
use super::scope::Scope;
use crate::model::formula::{Binary, Kind, Operation, Unary};
use crate::model::variables::AnyVar;
use crate::model::{Fault, ModelError, Rule, RuleNode};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Aspect {
    Value,
    /// The probability that a condition holds, with its own draws summed out.
    Chance,
}

pub struct Translator<'a> {
    pub algebra: Algebra,
    pub scope: &'a Scope<'a>,
    pub facts: Facts,
    /// The rule of each next-state and intermediate variable in this action.
    pub equations: FxHashMap<AnyVar, &'a Rule>,
    /// What they have been expanded to; `None` while that is under way.
    pub definitions: FxHashMap<AnyVar, Option<Diagram>>,
    /// Results that hold for every action, and those for this one.
    common: FxHashMap<(usize, Aspect), Diagram>,
    particular: FxHashMap<(usize, Aspect), Diagram>,
    /// The distributions made so far, each with its number, by their names and the bits of their parameters.
    pub distributions: FxHashMap<(String, Vec<u64>), (usize, Distribution)>,
    /// The rank of the variable read last. A draw is ordered beside it, since the two are likely to be combined.
    pub latest: usize,
    /// What the draws of the formula at hand are called.
    pub name: Option<&'a str>,
    /// Whether intermediate variables may be added.
    pub may_name_parts: bool,
}

impl<'a> Translator<'a> {
    pub fn new(scope: &'a Scope<'a>, facts: Facts) -> Self {
        let (equations, definitions, common, particular, distributions, latest, name) = Default::default();
        let (algebra, may_name_parts) = (Algebra::new(), false);
        Self {
            algebra,
            scope,
            facts,
            equations,
            definitions,
            common,
            particular,
            distributions,
            latest,
            name,
            may_name_parts,
        }
    }

    pub fn start_action(&mut self, equations: FxHashMap<AnyVar, &'a Rule>) {
        (self.equations, self.may_name_parts) = (equations, true);
        self.definitions.clear();
        self.particular.clear();
    }

    /// Fails once the diagrams have taken too much work, after which none can be trusted.
    pub fn check_size(&mut self, rule: &Rule) -> Result<(), ModelError> {
        if !self.algebra.store.spend(0) {
            return Ok(());
        }
        let fault = Fault::TooLarge { nodes: self.algebra.store.node_count(), limit: MOST_STEPS };
        Err(ModelError::new(fault).at_rule(rule))
    }

    pub fn value(&mut self, rule: &'a Rule) -> Diagram {
        self.latest = read_at_top(rule).map(|var| self.scope.rank(var)).max().unwrap_or(self.latest).max(1);
        self.memoised(rule, Aspect::Value, Self::compute_value)
    }

    /// 1 where a rule is not 0.
    pub fn truth(&mut self, rule: &'a Rule) -> Diagram {
        let value = self.value(rule);
        if self.facts.of(rule).is_condition {
            return value;
        }
        let is_zero = self.algebra.binary(Binary::Equal, value, Diagram::ZERO);
        self.algebra.not(is_zero)
    }

    /// The probability that a condition holds, given the draws that it shares with other formulas.
    pub fn chance(&mut self, condition: &'a Rule) -> Diagram {
        if self.is_foldable(condition) && !self.facts.of(condition).is_shared() {
            self.memoised(condition, Aspect::Chance, Self::compute_chance)
        } else {
            self.truth(condition)
        }
    }

    /// Does some work, for whose faults `rule` is to blame.
    pub fn blaming<T>(&mut self, rule: &Rule, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.algebra.blamed, rule.clone());
        let result = with_stack(|| work(self));
        self.algebra.blamed = outer;
        result
    }

    fn memoised(
        &mut self,
        rule: &'a Rule,
        aspect: Aspect,
        work: fn(&mut Self, &'a Rule) -> Diagram,
    ) -> Diagram {
        let (key, varies) = ((rule.address(), aspect), self.facts.of(rule).depends_on_action);
        if let Some(&known) = (if varies { &self.particular } else { &self.common }).get(&key) {
            return known;
        }
        let result = self.blaming(rule, |this| work(this, rule));
        (if varies { &mut self.particular } else { &mut self.common }).insert(key, result);
        result
    }

    /// Whether a condition's chance follows from those of its parts, which share no draw.
    fn is_foldable(&self, rule: &Rule) -> bool {
        use Operation::{Bernoulli, If};
        let fact = self.facts.of(rule);
        let is_logical = matches!(
            rule.as_formula(),
            Some((
                Bernoulli | If | Operation::Unary(Unary::Not) | Operation::Binary(Binary::And | Binary::Or),
                _
            ))
        );
        is_logical && fact.is_condition && fact.has_own_draw
    }

    fn compute_chance(&mut self, condition: &'a Rule) -> Diagram {
        match condition.as_formula() {
            Some((Operation::Bernoulli, [probability])) => {
                let probability = self.value(probability);
                self.algebra.as_probability(probability)
            }
            Some((Operation::Unary(_), [operand])) => {
                let operand = self.chance(operand);
                self.algebra.not(operand)
            }
            Some((Operation::Binary(operator), [a, b])) => {
                let (a, b) = (self.chance(a), self.chance(b));
                // Whichever side is sound goes first, so that it can rule out a fault on the other.
                let (a, b) = if self.algebra.store.summary(a).sound { (a, b) } else { (b, a) };
                let (yes, no) = if *operator == Binary::And { (b, Diagram::ZERO) } else { (Diagram::ONE, b) };
                self.algebra.choose(a, yes, no)
            }
            Some((Operation::If, [condition, yes, no])) => {
                let condition = self.chance(condition);
                self.either(condition, [yes, no], Self::chance)
            }
            _ => self.truth(condition),
        }
    }

    /// A side that the condition never takes is not expanded.
    fn either(
        &mut self,
        condition: Diagram,
        [yes, no]: [&'a Rule; 2],
        aspect: fn(&mut Self, &'a Rule) -> Diagram,
    ) -> Diagram {
        match condition {
            Diagram::ONE => aspect(self, yes),
            Diagram::ZERO => aspect(self, no),
            _ => {
                let (yes, no) = (aspect(self, yes), aspect(self, no));
                self.algebra.choose(condition, yes, no)
            }
        }
    }

    fn compute_value(&mut self, rule: &'a Rule) -> Diagram {
        let Some((operation, operands)) = rule.as_formula() else { return self.decision(rule.node()) };
        match (operation, operands) {
            _ if self.is_foldable(rule) => {
                let chance = self.compute_chance(rule);
                self.coin(rule, 0, chance)
            }
            (Operation::Unary(operator), [operand]) => {
                let operand = self.value(operand);
                self.algebra.unary(*operator, operand)
            }
            (Operation::Binary(operator), [a, b]) => self.binary(*operator, a, b),
            (Operation::If, [condition, yes, no]) => {
                let condition = self.truth(condition);
                self.either(condition, [yes, no], Self::value)
            }
            (Operation::Discrete(weights), _) => self.discrete(rule, *weights, operands),
            (Operation::Draw(distribution), _) => self.draw(rule, 0, distribution.clone()),
            (Operation::DrawFrom(family), _) => self.draw_from(rule, family, operands),
            (Operation::Named(name), [operand]) => {
                let outer = self.name.replace(name);
                let value = self.value(operand);
                self.name = outer;
                value
            }
            (Operation::Fault(cause, flaw), _) => self.algebra.fault(*flaw, cause),
            _ => unreachable!(
                "each operation has its own number of operands, and a Bernoulli draw is foldable"
            ),
        }
    }

    fn decision(&mut self, node: &'a RuleNode) -> Diagram {
        let (condition, yes, no) = match node {
            RuleNode::Value(value) => return self.affine(value),
            RuleNode::Boolean { var, yes, no } => (self.variable(AnyVar::Boolean(*var)), yes, no),
            RuleNode::Test { test, yes, no } => {
                let comparison =
                    if test.strictness() == Strictness::Strict { Binary::Less } else { Binary::AtMost };
                let value = self.affine(test.expr());
                (self.algebra.binary(comparison, Diagram::ZERO, value), yes, no)
            }
        };
        self.either(condition, [yes, no], Self::value)
    }

    fn affine(&mut self, value: &LinExpr) -> Diagram {
        let (mut plain, mut piecewise) = (vec![LinExpr::from(value.constant())], Vec::new());
        for (var, factor) in value.terms() {
            let read = self.variable(AnyVar::Real(var));
            match self.algebra.store.as_value(read) {
                Some(read) => plain.push(read * factor),
                None => piecewise.push((read, factor)),
            }
        }
        piecewise.into_iter().fold(
            self.algebra.store.leaf(plain.into_iter().sum::<LinExpr>()),
            |sum, (read, factor)| {
                let factor = self.algebra.store.leaf(factor);
                let term = self.algebra.binary(Binary::Multiply, factor, read);
                self.combine(Binary::Add, sum, term)
            },
        )
    }

    fn binary(&mut self, operator: Binary, a: &'a Rule, b: &'a Rule) -> Diagram {
        let operand = |this: &mut Self, own, other: &Rule| match (operator, other.as_constant()) {
            (Binary::And | Binary::Or, _) => this.truth(own),
            (Binary::Less | Binary::AtMost | Binary::Equal, Some(threshold)) => {
                this.count_up_to(own, threshold)
            }
            _ => this.value(own),
        };
        let first = operand(self, a, b);
        if self.algebra.store.as_constant(first).is_some_and(|value| Some(value) == operator.absorbing()) {
            return first;
        }
        let second = operand(self, b, a);
        self.combine(operator, first, second)
    }

    /// Applies an operator, with names for operands that are too large to combine.
    pub fn combine(&mut self, operator: Binary, a: Diagram, b: Diagram) -> Diagram {
        use Binary::{Add, And, AtMost, Equal, Less, Max, Min, Or};
        let (a, b) = match operator {
            And | Or if self.may_name_parts => self.algebra.kept_apart(a, b, Kind::Boolean),
            Add | Min | Max | Less | AtMost | Equal if self.may_name_parts => {
                let (a, b) = (self.algebra.apart_from_draws(a, b), self.algebra.apart_from_draws(b, a));
                self.algebra.kept_apart(a, b, Kind::Real)
            }
            _ => (a, b),
        };
        self.algebra.binary(operator, a, b)
    }
}
