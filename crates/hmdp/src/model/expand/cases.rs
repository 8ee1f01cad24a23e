//! Writes out what has finitely many values case by case, so that any function of it is piecewise constant.
use linexpr::{LinExpr, Strictness, Var};
use xadd_core::raw::with_stack;

use super::algebra::Algebra;
use super::diagram::{Diagram, Entry};
use super::slot::{Cover, Definition};
use crate::model::formula::{Binary, Flaw, Interval, Kind, Unary, ceil_roughly, floor_roughly};

/// The most values of an integer that are written out.
pub const MOST_CASES: f64 = 2_000.0;
/// The most combinations of the values of several.
const MOST_COMBINATIONS: f64 = 1e6;

impl Algebra {
    /// The same function, with constants in place of each leaf that has only finitely many values.
    pub fn by_cases(&mut self, diagram: Diagram) -> Diagram {
        if self.store.summary(diagram).constant {
            return diagram;
        }
        self.map_leaves(diagram, |this, leaf| {
            let Entry::Value(value) = this.store.entry(leaf).clone() else { return leaf };
            let (defined, plain): (Vec<_>, Vec<_>) =
                value.terms().partition(|term| this.slots[term.0].rule().is_some());
            let plain = this.plain_cases(&LinExpr::new(plain, value.constant()));
            defined.into_iter().fold(plain, |sum, term| this.add_cases(sum, term))
        })
    }

    /// The cases of an expression whose variables have no rules, or else the expression.
    fn plain_cases(&mut self, value: &LinExpr) -> Diagram {
        let combinations: Option<f64> = value.terms().map(|(var, _)| self.case_count(var)).product();
        match combinations {
            Some(count)
                if count > MOST_CASES && self.slots.is_whole(value) && self.steps(value).is_some() =>
            {
                self.staircase(Unary::Round, value)
            }
            Some(count) if count <= MOST_COMBINATIONS => {
                let constant = self.store.leaf(value.constant());
                value.terms().fold(constant, |sum, term| self.add_cases(sum, term))
            }
            _ => self.store.leaf(value),
        }
    }

    fn add_cases(&mut self, sum: Diagram, (var, factor): (Var, f64)) -> Diagram {
        let (cases, factor) = (self.cases_of(var), self.store.leaf(factor));
        let term = self.binary(Binary::Multiply, factor, cases);
        self.binary(Binary::Add, sum, term)
    }

    /// The number of values of a variable that has no rule, if they are few enough to write out.
    pub fn case_count(&self, var: Var) -> Option<f64> {
        match &self.slots[var].definition {
            Definition::Draw(distribution) => {
                Some(distribution.outcomes()?.len() as f64).filter(|&count| count <= MOST_CASES)
            }
            _ if self.slots[var].kind == Kind::Real => None,
            _ => self.steps(&var.into()).map(|(steps, _)| steps.width() + 1.0),
        }
    }

    fn cases_of(&mut self, var: Var) -> Diagram {
        if let Some(&known) = self.cases.get(&var) {
            return known;
        }
        let cases = match self.slots[var].definition.clone() {
            Definition::Rule(rule) => with_stack(|| self.by_cases(rule)),
            Definition::Draw(ref distribution)
                if let Some(outcomes @ [.., last]) = distribution.outcomes() =>
            {
                outcomes.windows(2).rev().fold(self.store.leaf(last.0), |above, pair| {
                    let (value, between) = (self.store.leaf(pair[0].0), pair[0].0.midpoint(pair[1].0));
                    self.if_negative(&(var - between), Strictness::NonStrict, value, above)
                })
            }
            _ => self.staircase(Unary::Round, &var.into()),
        };
        self.cases.insert(var, cases);
        cases
    }

    /// The whole numbers around the values of an expression, over the widest ranges that leave few enough.
    fn steps(&self, value: &LinExpr) -> Option<(Interval, Cover)> {
        [Cover::Reached, Cover::Declared].into_iter().find_map(|cover| {
            let range = self.slots.range(value, cover);
            let steps = Interval::new(floor_roughly(range.low), ceil_roughly(range.high));
            (steps.width() <= MOST_CASES).then_some((steps, cover))
        })
    }

    /// `floor`, `ceil` or `round` of a bounded expression, with a leaf for each result.
    pub fn staircase(&mut self, rounding: Unary, value: &LinExpr) -> Diagram {
        let Some((Interval { low, high }, cover)) = self.steps(value) else {
            if let Some(misplaced) = self.misplaced_curve(value) {
                return misplaced;
            }
            let (name, Interval { low, high }) = (rounding.name(), self.slots.range(value, Cover::Declared));
            let limit = format!("`{name}` is piecewise linear here only over at most {MOST_CASES} steps");
            return self.fault(Flaw::NotLinear, format!("{limit}, and this runs from {low:?} to {high:?}"));
        };
        self.slots.relied_on[cover as usize].extend(value.terms().map(|term| term.0));
        (0..(high - low) as usize).rev().fold(self.store.leaf(high), |above, step| {
            let level = low + step as f64;
            let (end, strictness) = match rounding {
                Unary::Floor => (level + 1.0, Strictness::Strict),
                Unary::Ceil => (level, Strictness::NonStrict),
                _ => {
                    (level + 0.5, if level % 2.0 == 0.0 { Strictness::NonStrict } else { Strictness::Strict })
                }
            };
            let level = self.store.leaf(level);
            self.if_negative(&(value - end), strictness, level, above)
        })
    }

    /// The variables without rules whose ranges some diagram depends on, at any remove.
    pub fn relied_on(&self, cover: Cover) -> Vec<Var> {
        let (mut pending, mut seen) =
            (self.slots.relied_on[cover as usize].clone(), std::collections::BTreeSet::new());
        while let Some(var) = pending.pop() {
            if !self.slots[var].is_enumerated && seen.insert(var) {
                let values = self.slots[var].rule().into_iter().flat_map(|rule| self.store.values(rule));
                pending.extend(values.flat_map(LinExpr::terms).map(|term| term.0));
            }
        }
        seen.into_iter().filter(|&var| matches!(self.slots[var].definition, Definition::Given)).collect()
    }
}
