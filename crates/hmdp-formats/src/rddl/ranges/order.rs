//! Which terms never exceed which. Intervals alone cannot tell that `stock - sold` is not negative.
use rustc_hash::FxHashSet;

use crate::rddl::ground::{Op, Term, Terms};
use hmdp::formula::Interval;
use hmdp::formula::{Binary, Unary};

/// A sum, or a `min`, is taken apart into at most this many operands.
const OPERANDS: usize = 8;

/// Pairs of terms of which a condition says that the first is at most the second.
#[derive(Default)]
pub struct Order(FxHashSet<(Term, Term)>);

/// The operands of a nest of one operator.
fn operands(terms: &Terms, operator: Binary, term: Term) -> Vec<Term> {
    let (mut found, mut at) = (vec![term], 0);
    while at < found.len() && found.len() < OPERANDS {
        match *terms.op(found[at]) {
            Op::Binary(own, a, b) if own == operator => {
                found[at] = a;
                found.push(b);
            }
            _ => at += 1,
        }
    }
    found
}

impl Order {
    /// What follows from the conditions that are true.
    pub fn new(terms: &Terms, conditions: &[(Term, bool)]) -> Self {
        let mut pairs = FxHashSet::default();
        for &(condition, truth) in conditions {
            if let (true, &Op::Binary(Binary::AtMost | Binary::Less, low, high)) =
                (truth, terms.op(condition))
            {
                pairs.insert((low, high));
            }
        }
        Self(pairs)
    }

    /// An interval for a sum, in which what is taken away is set against something at least as large.
    pub fn sum(&self, terms: &Terms, sum: Term, of: impl Fn(Term) -> Interval) -> Interval {
        let negated =
            |part| if let Op::Unary(Unary::Negate, inner) = *terms.op(part) { Some(inner) } else { None };
        let (taken, mut added): (Vec<_>, Vec<_>) =
            operands(terms, Binary::Add, sum).into_iter().partition(|&part| negated(part).is_some());
        let mut total = Interval::point(0.0);
        for taken in taken.into_iter().filter_map(negated) {
            let ceilings = operands(terms, Binary::Min, taken);
            let cover =
                added.iter().position(|&part| ceilings.contains(&part) || self.0.contains(&(taken, part)));
            total = match cover.map(|position| of(added.swap_remove(position))) {
                Some(cover) => {
                    total.binary(Binary::Add, cover.minus(of(taken)).meet(Interval::at_least(0.0)))
                }
                None => total.minus(of(taken)),
            };
        }
        added.into_iter().fold(total, |total, part| total.binary(Binary::Add, of(part)))
    }
}
