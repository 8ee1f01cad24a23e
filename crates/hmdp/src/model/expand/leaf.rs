//! The operators on affine leaves: where tests come from, and where a formula proves not to be linear.
use linexpr::{LinExpr, Strictness};

use super::algebra::Algebra;
use super::diagram::{Diagram, Test};
use super::slot::{Cover, Definition};
use crate::model::formula::{Binary, Flaw, Interval, Unary, ceil_roughly, floor_roughly};

pub type Leaf<'l> = (Diagram, &'l LinExpr);

/// Beyond this, floating point has no halves.
const LARGEST_HALF: f64 = 1e15;

impl Algebra {
    pub fn unary_at_leaf(&mut self, operator: Unary, leaf: Diagram, value: &LinExpr) -> Diagram {
        if let Some(constant) = value.as_constant() {
            return match operator.apply(constant) {
                _ if operator == Unary::Deviation && constant < 0.0 => {
                    self.fault(Flaw::Undefined, format!("the variance {constant} is negative"))
                }
                result if result.is_nan() => {
                    self.fault(Flaw::Undefined, format!("`{}` of {constant} is undefined", operator.name()))
                }
                result => self.store.leaf(result),
            };
        }
        match operator {
            Unary::Negate => self.store.leaf(-value),
            Unary::Not => self.binary(Binary::Equal, leaf, Diagram::ZERO),
            Unary::Abs => {
                let negated = self.store.leaf(-value);
                self.if_negative(value, Strictness::Strict, negated, leaf)
            }
            Unary::Sign => {
                let minus_one = self.store.leaf(-1.0);
                let rest = self.if_negative(value, Strictness::NonStrict, Diagram::ZERO, Diagram::ONE);
                self.if_negative(value, Strictness::Strict, minus_one, rest)
            }
            Unary::Floor | Unary::Ceil | Unary::Round if self.slots.is_whole(value) => leaf,
            Unary::Floor | Unary::Ceil | Unary::Round => self.staircase(operator, value),
            Unary::Deviation | Unary::Smooth(_) => match self.by_cases(leaf) {
                cases if cases != leaf => self.unary(operator, cases),
                _ if operator == Unary::Deviation => {
                    self.not_linear("a variance that is a function", &[value])
                }
                _ => self.smooth_function(operator, value),
            },
        }
    }

    pub fn binary_at_leaves(&mut self, operator: Binary, (a, x): Leaf<'_>, (b, y): Leaf<'_>) -> Diagram {
        let (yes, no) = (Diagram::ONE, Diagram::ZERO);
        match (operator, x.as_constant(), y.as_constant()) {
            (_, Some(x), Some(y)) if !operator.apply(x, y).is_nan() => self.store.leaf(operator.apply(x, y)),
            (Binary::Divide | Binary::Quotient | Binary::Remainder, _, Some(0.0)) => {
                self.fault(Flaw::Undefined, "a division by zero")
            }
            (_, Some(x), Some(y)) => {
                self.fault(Flaw::Undefined, format!("this has no value for the operands {x} and {y}"))
            }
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
            // Two enumerations are compared by cases, so that the solver need not couple them.
            (Binary::Equal, None, None) if self.slots.enumerated_range(x).is_some() => {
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
        let width = |value| self.slots.range(value, Cover::Declared).width();
        let first_is_smaller = operator == Binary::Multiply && width(x) < width(y);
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
        self.smooth_operation(operator, x, y)
    }

    /// The fault of a construct that is not linear in these operands.
    pub fn not_linear(&mut self, construct: &str, operands: &[&LinExpr]) -> Diagram {
        if let Some(misplaced) = operands.iter().find_map(|operand| self.misplaced_curve(operand)) {
            return misplaced;
        }
        let message = format!("{construct} of {} is not piecewise linear", self.culprits(operands));
        self.fault(Flaw::NotLinear, message)
    }

    /// Names a variable with no finite list of values in each operand.
    pub fn culprits(&self, operands: &[&LinExpr]) -> String {
        let culprits = operands.iter().filter_map(|operand| {
            let variables = || operand.terms().map(|term| term.0);
            variables().find(|&var| self.case_count(var).is_none()).or(variables().next())
        });
        culprits.map(|var| self.slots[var].description.as_str()).collect::<Vec<_>>().join(" and ")
    }

    /// The fault of using an expression for anything but a sum in the reward, if it reads a curve.
    pub fn misplaced_curve(&self, value: &LinExpr) -> Option<Diagram> {
        value.terms().find_map(|(var, _)| match self.slots[var].definition {
            Definition::Curve { misplaced, .. } => Some(misplaced),
            _ => None,
        })
    }

    /// `yes` where `value` is below zero, or if not strict at zero too.
    pub fn if_negative(
        &mut self,
        value: &LinExpr,
        strictness: Strictness,
        yes: Diagram,
        no: Diagram,
    ) -> Diagram {
        let inclusive = strictness == Strictness::NonStrict;
        if value.constant().is_nan() {
            return self.store.leaf(f64::NAN);
        }
        let Some((_, leading)) = value.terms().next().filter(|_| value.constant().is_finite()) else {
            return if value.constant() < 0.0 || inclusive && value.constant() == 0.0 { yes } else { no };
        };
        if leading < 0.0 {
            return self.if_negative(&-value, !strictness, no, yes);
        } else if let Some(misplaced) = self.misplaced_curve(value) {
            return misplaced;
        }
        let (form, threshold, inclusive) = self.standard_form(value, inclusive);
        let range = self.slots.enumerated_range(&form).unwrap_or(Interval::ALL);
        if threshold <= range.low || threshold >= range.high {
            return if threshold <= range.low { no } else { yes };
        }
        let rank = form.terms().map(|(var, _)| self.slots[var].rank).max().unwrap_or_default();
        let form = self.store.leaf(form);
        self.branch(Test::below(rank, form, threshold, inclusive), yes, no)
    }

    /// The same test as a linear form and its threshold, written so that tests of one form are seen to be that.
    fn standard_form(&self, value: &LinExpr, inclusive: bool) -> (LinExpr, f64, bool) {
        let unit = value.terms().map(|term| term.1.abs()).fold(f64::INFINITY, f64::min);
        let multiple = |factor: f64| {
            Some(floor_roughly(factor / unit)).filter(|&whole| whole == ceil_roughly(factor / unit))
        };
        let whole_terms = value.terms().map(|(var, factor)| Some((var, multiple(factor)?)));
        let whole_form = whole_terms.collect::<Option<Vec<_>>>().map(|terms| LinExpr::new(terms, 0.0));
        let limit = -value.constant() / unit;
        match whole_form {
            // Half way between two integers, a test leaves no thin cell and fears no rounding.
            Some(form) if self.slots.is_whole(&form) => {
                let half = if inclusive { floor_roughly(limit) + 0.5 } else { ceil_roughly(limit) - 0.5 };
                (form, half, inclusive || limit.abs() < LARGEST_HALF)
            }
            Some(form) if form.terms().len() == 1 => (form, limit, inclusive),
            _ => (LinExpr::new(value.terms(), 0.0), -value.constant(), inclusive),
        }
    }
}
