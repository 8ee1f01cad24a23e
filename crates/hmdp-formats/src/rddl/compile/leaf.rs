//! RDDL's operators on affine leaves: where tests come from, and where a model proves not to be linear.
use linexpr::{LinExpr, Strictness, Var};

use super::algebra::{Algebra, Meaning};
use super::diagram::{Diagram, Node, Test};
use crate::rddl::limits::{self, deeper};
use crate::rddl::operator::{Binary, Kind, Unary};
use crate::rddl::ranges::{Interval, ceil_roughly, floor_roughly};
use crate::states::Field;

type Leaf<'l> = (Diagram, &'l LinExpr);

impl Algebra {
    pub fn unary_at_leaf(&mut self, operator: Unary, leaf: Diagram, value: &LinExpr) -> Diagram {
        if let Some(constant) = value.as_constant() {
            return self.store.leaf(operator.apply(constant));
        }
        match operator {
            Unary::Negate => self.store.leaf(-value),
            Unary::Abs => {
                let negated = self.store.leaf(-value);
                self.if_negative(value, Strictness::Strict, negated, leaf)
            }
            Unary::Sign => {
                let minus_one = self.store.leaf(-1.0);
                let rest = self.if_negative(value, Strictness::NonStrict, Diagram::ZERO, Diagram::ONE);
                self.if_negative(value, Strictness::Strict, minus_one, rest)
            }
            Unary::Floor | Unary::Ceil | Unary::Round if self.is_whole(value) => leaf,
            Unary::Floor | Unary::Ceil | Unary::Round => self.staircase(operator, value),
            Unary::Not | Unary::Curve(_) => match self.by_cases(leaf) {
                cases if cases != leaf => self.unary(operator, cases),
                _ => self.not_linear(&format!("`{}`", operator.name()), &[value]),
            },
        }
    }

    pub fn binary_at_leaves(&mut self, operator: Binary, (a, x): Leaf<'_>, (b, y): Leaf<'_>) -> Diagram {
        let (yes, no) = (Diagram::ONE, Diagram::ZERO);
        match (operator, x.as_constant(), y.as_constant()) {
            (_, Some(x), Some(y)) => self.store.leaf(operator.apply(x, y)),
            (Binary::Add, ..) => self.store.leaf(x + y),
            (Binary::Multiply, Some(factor), _) => self.store.leaf(y * factor),
            (Binary::Multiply, _, Some(factor)) => self.store.leaf(x * factor),
            (Binary::Divide, _, Some(divisor)) => self.store.leaf(x / divisor),
            (Binary::Power, _, Some(1.0)) => a,
            (Binary::Power, _, Some(0.0)) => Diagram::ONE,
            (Binary::Min, ..) => self.if_negative(&(x - y), Strictness::NonStrict, a, b),
            (Binary::Max, ..) => self.if_negative(&(x - y), Strictness::NonStrict, b, a),
            (Binary::Less, ..) => self.if_negative(&(x - y), Strictness::Strict, yes, no),
            (Binary::AtMost, ..) => self.if_negative(&(x - y), Strictness::NonStrict, yes, no),
            // Two enumerated fluents are compared by cases, so that the solver need not couple them.
            (Binary::Equal, None, None) if self.enumerated_range(x).is_some() => {
                let cases = self.by_cases(a);
                self.binary(operator, cases, b)
            }
            (Binary::Equal, ..) => {
                let at_most = self.if_negative(&(x - y), Strictness::NonStrict, yes, no);
                self.if_negative(&(x - y), Strictness::Strict, no, at_most)
            }
            (Binary::Quotient, _, Some(_)) => {
                let exact = self.binary(Binary::Divide, a, b);
                self.unary(Unary::Floor, exact)
            }
            (Binary::Remainder, _, Some(divisor)) => {
                let (quotient, factor) = (self.binary(Binary::Quotient, a, b), self.store.leaf(-divisor));
                let taken = self.binary(Binary::Multiply, quotient, factor);
                self.binary(Binary::Add, a, taken)
            }
            _ => self.binary_by_cases(operator, (a, x), (b, y)),
        }
    }

    fn binary_by_cases(&mut self, operator: Binary, (a, x): Leaf<'_>, (b, y): Leaf<'_>) -> Diagram {
        // A product needs only one factor written out, so take the one with fewer values.
        let first_is_smaller = operator == Binary::Multiply && self.range(x).width() < self.range(y).width();
        for leaf in if first_is_smaller { [a, b] } else { [b, a] } {
            let cases = self.by_cases(leaf);
            if cases != leaf {
                return if leaf == b {
                    self.binary(operator, a, cases)
                } else {
                    self.binary(operator, cases, b)
                };
            }
        }
        self.not_linear(&operator.description(), &[x, y])
    }

    pub fn not_linear(&mut self, construct: &str, operands: &[&LinExpr]) -> Diagram {
        let mut names = Vec::new();
        for operand in operands {
            let culprit = operand.terms().map(|term| term.0).find(|&var| self.is_opaque(var));
            names.extend(culprit.map(|var| self.describe(var)));
        }
        self.undefined(format!("{construct} of {} is not piecewise linear", names.join(" and ")))
    }

    fn describe(&self, var: Var) -> String {
        let slot = self.slots[var.index()];
        match slot.meaning {
            Meaning::Fluent(index) if slot.kind == Kind::Real => {
                format!("the real fluent `{}`", self.fluents[index].name)
            }
            Meaning::Fluent(index) => {
                format!(
                    "the integer `{}`, which can take more than {} values,",
                    self.fluents[index].name,
                    limits::CASES
                )
            }
            Meaning::Next(index) => format!("the fluent `{}'`", self.fluents[index].name),
            _ => "a real value".to_owned(),
        }
    }

    fn is_whole(&self, value: &LinExpr) -> bool {
        let whole = |number| Kind::of(number) != Kind::Real;
        whole(value.constant())
            && value.terms().all(|(var, factor)| whole(factor) && self.slots[var.index()].kind != Kind::Real)
    }

    /// The range of an expression that is just an enumerated fluent.
    fn enumerated_range(&self, value: &LinExpr) -> Option<Interval> {
        let (var, _) = value.terms().next().filter(|term| *value == LinExpr::from(term.0))?;
        let (Meaning::Fluent(index) | Meaning::Next(index)) = self.slots[var.index()].meaning else {
            return None;
        };
        Some(&self.fluents[index]).filter(|fluent| fluent.enumerated).map(|fluent| fluent.reached)
    }

    /// `yes` where `value` is below zero, or if not strict at zero too.
    fn if_negative(&mut self, value: &LinExpr, strictness: Strictness, yes: Diagram, no: Diagram) -> Diagram {
        let inclusive = strictness == Strictness::NonStrict;
        let Some((_, leading)) = value.terms().next().filter(|_| value.constant().is_finite()) else {
            return if value.constant() < 0.0 || inclusive && value.constant() == 0.0 { yes } else { no };
        };
        if leading < 0.0 {
            return self.if_negative(&-value, !strictness, no, yes);
        }
        let unit = value.terms().map(|term| term.1.abs()).fold(f64::INFINITY, f64::min);
        let multiple = |factor: f64| {
            Some(floor_roughly(factor / unit)).filter(|&whole| whole == ceil_roughly(factor / unit))
        };
        let whole_terms = value.terms().map(|(var, factor)| Some((var, multiple(factor)?)));
        let whole_form = whole_terms.collect::<Option<Vec<_>>>().map(|terms| LinExpr::new(terms, 0.0));
        let limit = -value.constant() / unit;
        let (form, threshold, inclusive) = match whole_form {
            // Half way between two integers, a test leaves no thin cell and fears no rounding.
            Some(form) if self.is_whole(&form) => (
                form,
                if inclusive { floor_roughly(limit) + 0.5 } else { ceil_roughly(limit) - 0.5 },
                inclusive || limit.abs() < 1e15,
            ),
            Some(form) if form.terms().len() == 1 => (form, limit, inclusive),
            _ => (LinExpr::new(value.terms(), 0.0), -value.constant(), inclusive),
        };
        let range = self.enumerated_range(&form).unwrap_or(Interval::ALL);
        if threshold <= range.low || threshold >= range.high {
            return if threshold <= range.low { no } else { yes };
        }
        let rank = form.terms().map(|(var, _)| self.slots[var.index()].rank).max().unwrap_or_default();
        let form = self.store.leaf(form);
        self.branch(Test::below(rank, form, threshold, inclusive), yes, no)
    }

    /// The fluents that an expression is made of, at any remove, with the range of its values.
    fn range_from(&self, value: &LinExpr, fluents: &mut Vec<usize>, effort: &mut usize) -> Interval {
        value.terms().fold(Interval::point(value.constant()), |sum, (var, factor)| {
            let slot = self.slots[var.index()];
            let range = match (slot.meaning, slot.definition) {
                (Meaning::Fluent(index), _) => {
                    fluents.push(index);
                    self.fluents[index].reached
                }
                (_, Some(definition)) if *effort > 0 => {
                    let parts = self.store.parts(definition);
                    *effort = effort.saturating_sub(parts.len());
                    let ranges = parts.into_iter().filter_map(|part| match self.store.node(part) {
                        Node::Value(value) => Some(deeper(|| self.range_from(value, fluents, effort))),
                        _ => None,
                    });
                    ranges.reduce(Interval::hull).unwrap_or(Interval::ALL)
                }
                _ => Interval::ALL,
            };
            sum.binary(Binary::Add, range.binary(Binary::Multiply, Interval::point(factor)))
        })
    }

    fn range_and_fluents(&mut self, value: &LinExpr) -> (Interval, Vec<usize>) {
        const EFFORT: usize = 100_000;
        let (mut fluents, mut effort) = (Vec::new(), EFFORT);
        let range = self.range_from(value, &mut fluents, &mut effort);
        self.store.spend(EFFORT - effort);
        (range, fluents)
    }

    fn range(&mut self, value: &LinExpr) -> Interval {
        self.range_and_fluents(value).0
    }

    /// `floor`, `ceil` or `round` of a bounded expression, with a leaf for each result.
    fn staircase(&mut self, rounding: Unary, value: &LinExpr) -> Diagram {
        let (range, fluents) = self.range_and_fluents(value);
        let (low, high) = (floor_roughly(range.low), ceil_roughly(range.high));
        if !range.is_finite() || high - low > limits::CASES {
            let (name, limit) = (rounding.name(), limits::CASES);
            let [low, high] = [low, high].map(Field::Number);
            return self.undefined(format!(
                "`{name}` is piecewise linear here only over at most {limit} steps, and this runs from {low} to {high}"
            ));
        }
        fluents.into_iter().for_each(|index| self.fluents[index].relied_on = true);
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

    /// Whether a variable has no finite list of cases and no definition.
    fn is_opaque(&self, var: Var) -> bool {
        let slot = self.slots[var.index()];
        let Meaning::Fluent(index) = slot.meaning else { return false };
        let range = self.fluents[index].reached;
        slot.kind == Kind::Real || !range.is_finite() || range.width() > limits::CASES
    }

    /// The same function, with constants in place of each leaf that has only finitely many values.
    pub fn by_cases(&mut self, diagram: Diagram) -> Diagram {
        if self.store.summary(diagram).constant {
            return diagram;
        }
        self.map_leaves(diagram, |this, leaf| {
            let Node::Value(value) = this.store.node(leaf).clone() else { return leaf };
            let (hidden, plain): (Vec<_>, Vec<_>) =
                value.terms().partition(|term| this.slots[term.0.index()].definition.is_some());
            let opaque = plain.iter().any(|term| this.is_opaque(term.0));
            let (kept, written_out) =
                if opaque { (plain, hidden) } else { (Vec::new(), value.terms().collect()) };
            let kept = this.store.leaf(LinExpr::new(kept, value.constant()));
            written_out.into_iter().fold(kept, |sum, (var, factor)| {
                let (cases, factor) = (this.cases_of(var), this.store.leaf(factor));
                let term = this.binary(Binary::Multiply, factor, cases);
                this.binary(Binary::Add, sum, term)
            })
        })
    }

    fn cases_of(&mut self, var: Var) -> Diagram {
        if let Some(&known) = self.cases.get(&var) {
            return known;
        }
        let cases = match self.slots[var.index()].definition {
            Some(definition) => deeper(|| self.by_cases(definition)),
            None => self.staircase(Unary::Round, &var.into()),
        };
        self.cases.insert(var, cases);
        cases
    }
}
