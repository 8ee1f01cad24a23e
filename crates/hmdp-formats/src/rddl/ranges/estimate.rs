//! An interval for every term, from an interval for every variable.
use rustc_hash::FxHashMap;

use super::order::Order;
use crate::rddl::ground::{Op, Term, Terms};
use hmdp::formula::Interval;
use hmdp::formula::{Binary, Kind, Unary};

/// Intervals that terms are known to lie in, because some condition holds.
pub type Facts = FxHashMap<Term, Interval>;

/// How many terms are looked at again to learn what the condition of an `if` says about its branches.
const BRANCH_EFFORT: usize = 64;
/// The same for a precondition or an invariant.
const CONDITION_EFFORT: usize = 256;

pub struct Estimate<'t> {
    terms: &'t Terms,
    intervals: Vec<Interval>,
    order: Order,
}

impl<'t> Estimate<'t> {
    pub fn new(terms: &'t Terms, variables: &[Interval], facts: &Facts) -> Self {
        let mut estimate =
            Self { terms, intervals: vec![Interval::ALL; terms.count()], order: Order::default() };
        estimate.update(terms.all(), variables, facts);
        estimate
    }

    /// Estimates these terms afresh. Operands come first.
    pub fn update(&mut self, terms: impl Iterator<Item = Term>, variables: &[Interval], facts: &Facts) {
        for term in terms {
            let interval = match *self.terms.op(term) {
                Op::Variable(index) => variables[index],
                Op::If(condition, yes, no) if self.terms.kind(term) != Kind::Boolean => {
                    self.branches(condition, yes, no, &Facts::default(), &mut { BRANCH_EFFORT })
                }
                Op::Binary(Binary::Add, a, b) if self.of(a).low < 0.0 || self.of(b).low < 0.0 => {
                    let paired = self.order.sum(self.terms, term, |operand| self.of(operand));
                    self.of(a).binary(Binary::Add, self.of(b)).meet(paired)
                }
                _ => self.combine(term, |operand| self.of(operand)),
            };
            let interval = facts.get(&term).map_or(interval, |&fact| interval.meet(fact));
            self.intervals[term.index()] = interval.of_kind(self.terms.kind(term));
        }
    }

    /// The estimate where all of `conditions` have the given truth values.
    pub fn assuming(terms: &'t Terms, variables: &[Interval], conditions: &[(Term, bool)]) -> Self {
        let mut facts = Facts::default();
        let mut estimate = Self::new(terms, variables, &facts);
        estimate.order = Order::new(terms, conditions);
        // A second round carries a bound from one condition to another.
        for _ in 0..if conditions.is_empty() { 0 } else { 2 } {
            for &(condition, truth) in conditions {
                estimate.learn(condition, Interval::point(f64::from(truth)), &mut facts, &mut {
                    CONDITION_EFFORT
                });
            }
            estimate.update(terms.all(), variables, &facts);
        }
        estimate
    }

    pub fn of(&self, term: Term) -> Interval {
        self.intervals[term.index()]
    }

    fn combine(&self, term: Term, mut of: impl FnMut(Term) -> Interval) -> Interval {
        match *self.terms.op(term) {
            Op::Constant(number) => Interval::point(number.get()),
            Op::Variable(_) => self.of(term),
            Op::Next(_, value) => of(value),
            Op::Unary(operator, operand) => of(operand).unary(operator),
            Op::Binary(operator, a, b) => of(a).binary(operator, of(b)),
            Op::If(condition, yes, no) => match of(condition) {
                Interval::TRUE => of(yes),
                Interval::FALSE => of(no),
                _ => of(yes).hull(of(no)),
            },
            Op::Bernoulli(_) => Interval::EITHER,
            Op::Discrete(_, ref outcomes) => {
                let values = outcomes.iter().map(|outcome| Interval::point(outcome.0.get()));
                values.reduce(Interval::hull).unwrap_or(Interval::ALL)
            }
            Op::Draw { ends: Some([low, high]), .. } => Interval::new(low.get(), high.get()),
            Op::Draw { family, ref parameters, .. } => {
                family.range(&parameters.iter().map(|&term| of(term)).collect::<Vec<_>>())
            }
            Op::Unsupported(_) | Op::Undefined(_) => Interval::ALL,
        }
    }

    /// This is what finds the range of a clip that is written with `if`.
    fn branches(&self, condition: Term, yes: Term, no: Term, facts: &Facts, effort: &mut usize) -> Interval {
        // No step is taken where there is no value.
        if let Op::Undefined(_) = self.terms.op(no) {
            return self.given(yes, facts, effort);
        }
        let mut branch = |truth: Interval, value: Term| {
            if self.terms.as_constant(value).is_some() {
                return self.of(value);
            }
            let (mut facts, mut share) = (facts.clone(), *effort / 2);
            *effort -= share;
            self.learn(condition, truth, &mut facts, &mut { share });
            let interval = self.given(value, &facts, &mut share);
            *effort += share;
            interval
        };
        match self.known(condition, facts) {
            Interval::TRUE => branch(Interval::TRUE, yes),
            Interval::FALSE => branch(Interval::FALSE, no),
            _ => branch(Interval::TRUE, yes).hull(branch(Interval::FALSE, no)),
        }
    }

    fn known(&self, term: Term, facts: &Facts) -> Interval {
        facts.get(&term).copied().unwrap_or(self.of(term))
    }

    fn given(&self, term: Term, facts: &Facts, effort: &mut usize) -> Interval {
        let known = self.known(term, facts);
        if *effort == 0 || known.low == known.high {
            return known;
        }
        *effort -= 1;
        known.meet(match *self.terms.op(term) {
            Op::If(condition, yes, no) => self.branches(condition, yes, no, facts, effort),
            _ => self.combine(term, |operand| self.given(operand, facts, effort)),
        })
    }

    /// Records that `term` lies in `within`, and what that says about its operands.
    fn learn(&self, term: Term, within: Interval, facts: &mut Facts, effort: &mut usize) {
        let before = self.known(term, facts);
        let after = before.meet(within).of_kind(self.terms.kind(term));
        if *effort == 0 || before.low == before.high {
            return;
        }
        *effort -= 1;
        facts.insert(term, after);
        match *self.terms.op(term) {
            Op::Next(_, value) => self.learn(value, after, facts, effort),
            Op::Unary(operator @ (Unary::Not | Unary::Negate), operand) => {
                self.learn(operand, after.unary(operator), facts, effort)
            }
            Op::Unary(Unary::Abs, operand) => {
                self.learn(operand, Interval::new(-after.high, after.high), facts, effort)
            }
            Op::If(condition, yes, no) => match (self.known(condition, facts), after) {
                (Interval::TRUE, _) => self.learn(yes, after, facts, effort),
                (Interval::FALSE, _) => self.learn(no, after, facts, effort),
                (_, Interval::TRUE) if self.terms.kind(term) == Kind::Boolean => {
                    self.learn_either([yes, no], after, facts, effort)
                }
                _ => {}
            },
            Op::Binary(operator, a, b) => self.learn_operands(operator, [a, b], after, facts, effort),
            _ => {}
        }
    }

    fn learn_operands(
        &self,
        operator: Binary,
        [a, b]: [Term; 2],
        result: Interval,
        facts: &mut Facts,
        effort: &mut usize,
    ) {
        let (x, y) = (self.known(a, facts), self.known(b, facts));
        let whole = self.terms.kind(a).max(self.terms.kind(b)) != Kind::Real;
        let gap = |strict: bool| f64::from(strict && whole);
        let (for_a, for_b) = match (operator, result) {
            (Binary::And, Interval::TRUE)
            | (Binary::Or, Interval::FALSE)
            | (Binary::Min | Binary::Max, _) => {
                let both = match operator {
                    Binary::Min => Interval::at_least(result.low),
                    Binary::Max => Interval::at_most(result.high),
                    _ => result,
                };
                (both, both)
            }
            (Binary::And, Interval::FALSE) | (Binary::Or, Interval::TRUE) => {
                return self.learn_either([a, b], result, facts, effort);
            }
            (Binary::Less | Binary::AtMost, Interval::TRUE) => {
                let gap = gap(operator == Binary::Less);
                (Interval::at_most(y.high - gap), Interval::at_least(x.low + gap))
            }
            (Binary::Less | Binary::AtMost, Interval::FALSE) => {
                let gap = gap(operator == Binary::AtMost);
                (Interval::at_least(y.low + gap), Interval::at_most(x.high - gap))
            }
            (Binary::Equal, Interval::TRUE) => (y, x),
            (Binary::Equal, Interval::FALSE) if whole => (without(x, y), without(y, x)),
            (Binary::Add, _) => (result.minus(y), result.minus(x)),
            (Binary::Multiply, _) => (result.binary(Binary::Divide, y), result.binary(Binary::Divide, x)),
            (Binary::Divide, _) if y.low > 0.0 || y.high < 0.0 => (result.binary(Binary::Multiply, y), y),
            _ => return,
        };
        self.learn(a, for_a, facts, effort);
        self.learn(b, for_b, facts, effort);
    }

    /// At least one of two conditions has this truth value, so what both would imply holds.
    fn learn_either(&self, sides: [Term; 2], truth: Interval, facts: &mut Facts, effort: &mut usize) {
        let possible = sides.into_iter().filter(|&side| self.known(side, facts) != truth.unary(Unary::Not));
        let mut implied = possible.map(|side| {
            let mut implied = Facts::default();
            self.learn(side, truth, &mut implied, effort);
            implied
        });
        let (first, second) = (implied.next().unwrap_or_default(), implied.next());
        for (term, interval) in first {
            let common = second.as_ref().map_or(interval, |second| interval.hull(self.known(term, second)));
            facts.insert(term, self.known(term, facts).meet(common));
        }
    }
}

/// The whole numbers of `interval` less the one in `excluded`, where that is still an interval.
fn without(interval: Interval, excluded: Interval) -> Interval {
    let is_excluded = |end: f64| f64::from(excluded == Interval::point(end));
    Interval::new(interval.low + is_excluded(interval.low), interval.high - is_excluded(interval.high))
}
