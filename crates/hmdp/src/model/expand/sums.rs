//! Long sums, which are not multiplied out: the terms of a reward, and counts that are compared with a number.
use linexpr::LinExpr;

use super::diagram::Diagram;
use super::translate::Translator;
use crate::model::Rule;
use crate::model::formula::{Binary, Operation, Unary};

/// The numbers of terms for which a count is cut short.
const LONG: std::ops::Range<usize> = 8..100_000;

impl<'a> Translator<'a> {
    /// A value that compares with `threshold` as `rule` does. A long count stops once it is past the threshold.
    pub fn count_up_to(&mut self, rule: &'a Rule, threshold: f64) -> Diagram {
        let (mut pending, mut terms) = (vec![rule], Vec::new());
        while let Some(term) = pending.pop().filter(|_| terms.len() < LONG.end) {
            match term.as_formula() {
                Some((Operation::Binary(Binary::Add), [a, b])) => pending.extend([b, a]),
                _ => terms.push(term),
            }
        }
        if self.algebra.store.spend(terms.len() / 8) || !LONG.contains(&terms.len()) {
            return self.value(rule);
        }
        let mut counts: Vec<_> = terms.into_iter().map(|term| self.value(term)).collect();
        if !counts.iter().all(|&count| self.algebra.store.summary(count).counts) {
            return self.value(rule);
        }
        let cap = self.algebra.store.leaf(threshold.max(0.0).floor() + 1.0);
        while counts.len() > 1 {
            let sums = counts.chunks(2).map(|pair| {
                let sum = self.combine(Binary::Add, pair[0], pair.get(1).copied().unwrap_or(Diagram::ZERO));
                if self.algebra.store.summary(sum).constant {
                    self.algebra.binary(Binary::Min, sum, cap)
                } else {
                    sum
                }
            });
            counts = sums.collect();
        }
        counts[0]
    }

    /// Diagrams that add up to `rule`, at most one of them affine. The solver takes the expectation of each alone.
    pub fn reward_terms(&mut self, rule: &'a Rule) -> Vec<Diagram> {
        let (mut terms, store) = (self.terms(rule), &mut self.algebra.store);
        let affine: LinExpr = terms.iter().filter_map(|&term| store.as_value(term)).sum();
        terms.retain(|&term| store.as_value(term).is_none());
        terms.extend(Some(store.leaf(affine)).filter(|&affine| affine != Diagram::ZERO));
        terms
    }

    fn terms(&mut self, rule: &'a Rule) -> Vec<Diagram> {
        if self.algebra.store.spend(1) {
            return Vec::new();
        }
        self.blaming(rule, |this| this.split(rule))
    }

    fn split(&mut self, rule: &'a Rule) -> Vec<Diagram> {
        match rule.as_formula() {
            _ if self.facts.of(rule).is_condition => vec![self.value(rule)],
            Some((Operation::Binary(Binary::Add), [a, b])) => {
                let (mut terms, mut others) = (self.terms(a), self.terms(b));
                terms.append(&mut others);
                terms
            }
            Some((Operation::Unary(Unary::Negate), [operand])) => {
                self.terms(operand).into_iter().map(|term| self.algebra.unary(Unary::Negate, term)).collect()
            }
            Some((&Operation::Binary(operator @ (Binary::Multiply | Binary::Divide)), [a, b])) => {
                self.split_product(operator, a, b).unwrap_or_else(|| vec![self.value(rule)])
            }
            Some((Operation::If, [condition, yes, no])) => self.split_branches(condition, yes, no),
            _ => vec![self.value(rule)],
        }
    }

    /// Multiplies out a sum whose factor is piecewise constant.
    fn split_product(&mut self, operator: Binary, a: &'a Rule, b: &'a Rule) -> Option<Vec<Diagram>> {
        let is_simple = |rule: &Rule| rule.as_constant().is_some() || self.facts.of(rule).is_condition;
        let is_table = |rule: &Rule| rule.as_formula().is_none() && rule.as_leaf().is_none();
        let orders = [(a, b), (b, a)].into_iter().take(if operator == Binary::Multiply { 2 } else { 1 });
        let (sum, factor) = orders
            .clone()
            .find(|order| is_simple(order.1))
            .or(orders.clone().find(|order| is_table(order.1)))?;
        let factor = self.value(factor);
        let summary = self.algebra.store.summary(factor);
        if factor == Diagram::ZERO || !summary.constant {
            return None;
        }
        Some(self.terms(sum).into_iter().map(|term| self.algebra.binary(operator, term, factor)).collect())
    }

    fn split_branches(&mut self, condition: &'a Rule, yes: &'a Rule, no: &'a Rule) -> Vec<Diagram> {
        let condition = self.truth(condition);
        let yes = if condition == Diagram::ZERO { Vec::new() } else { self.reward_terms(yes) };
        let no = if condition == Diagram::ONE { Vec::new() } else { self.reward_terms(no) };
        let term = |terms: &[Diagram], at: usize| terms.get(at).copied().unwrap_or(Diagram::ZERO);
        (0..yes.len().max(no.len()))
            .map(|at| self.algebra.choose(condition, term(&yes, at), term(&no, at)))
            .collect()
    }
}
