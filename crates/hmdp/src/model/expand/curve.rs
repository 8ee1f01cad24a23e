//! Smooth functions of one affine expression, which a reward may add up.
use linexpr::{LinExpr, Strictness};
use xadd_expect::Curve;

use super::algebra::Algebra;
use super::diagram::Diagram;
use super::slot::{Definition, Slot};
use crate::model::formula::{Binary, Flaw, Kind, Unary};
use crate::tolerance;

impl Algebra {
    /// A function of an expression with infinitely many values.
    pub fn smooth_function(&mut self, function: Unary, value: &LinExpr) -> Diagram {
        let construct = format!("`{}`", function.name());
        match function {
            Unary::SQRT => self.curve(Curve::Power(0.5), value, &construct),
            Unary::EXP => self.curve(Curve::Exp, value, &construct),
            Unary::LN => self.curve(Curve::Ln, value, &construct),
            _ => self.not_linear(&construct, &[value]),
        }
    }

    /// An operation that is not linear, on expressions that cannot be written out by cases.
    pub fn smooth_operation(&mut self, operator: Binary, x: &LinExpr, y: &LinExpr) -> Diagram {
        let construct = operator.description();
        match (operator, x.as_constant(), y.as_constant()) {
            (Binary::Power, _, Some(power)) if power.is_finite() => {
                self.curve(Curve::Power(power), x, &construct)
            }
            (Binary::Power, Some(base), _) if base > 0.0 && base.is_finite() => {
                let (exponent, log) = (self.store.leaf(y), self.store.leaf(base.ln()));
                let exponent = self.binary(Binary::Multiply, exponent, log);
                self.unary(Unary::EXP, exponent)
            }
            (Binary::Log, _, Some(base)) if base > 0.0 => {
                let (curve, log) = (self.curve(Curve::Ln, x, &construct), self.store.leaf(base.ln()));
                self.binary(Binary::Divide, curve, log)
            }
            (Binary::Multiply, ..) if let Some(square) = self.square(x, y) => square,
            _ => self.not_linear(&construct, &[x, y]),
        }
    }

    /// The product of two expressions that vary in proportion, as a square and a linear term.
    fn square(&mut self, x: &LinExpr, y: &LinExpr) -> Option<Diagram> {
        let (var, scale) = x.terms().next()?;
        let (unit, ratio) = (x / scale, y.coefficient(var));
        let is_in_proportion = |(var, factor): (_, f64)| {
            (ratio * unit.coefficient(var) - factor).abs() <= tolerance::SAME_LITERAL * factor.abs()
        };
        if x.terms().len() != y.terms().len() || !y.terms().all(is_in_proportion) {
            return None;
        }
        let (square, factor) =
            (self.curve(Curve::Power(2.0), &unit, "a square"), self.store.leaf(scale * ratio));
        let square = self.binary(Binary::Multiply, factor, square);
        let linear = self.store.leaf(x * (y.constant() - ratio * unit.constant()));
        Some(self.binary(Binary::Add, square, linear))
    }

    fn curve(&mut self, curve: Curve, value: &LinExpr, construct: &str) -> Diagram {
        if let Some(misplaced) = self.misplaced_curve(value) {
            return misplaced;
        }
        let (argument, subject) =
            (self.store.leaf(value), format!("{construct} of {}", self.culprits(&[value])));
        let misplaced = self.fault(
            Flaw::NotLinear,
            format!("{subject} is not piecewise linear; a smooth curve can only be added to the reward"),
        );
        let meaning = self.slots.curve(curve, argument);
        let var = self.slots.add(Slot::new(
            meaning,
            Definition::Curve { curve, argument, misplaced },
            Kind::Real,
            0,
            "curve",
        ));
        self.store.curves.insert(var);
        let mut result = self.store.leaf(var);
        if !curve.value(0.0).is_finite() {
            let at_zero =
                self.fault(Flaw::Undefined, format!("{subject} has no value, since its argument is 0"));
            let at_most_zero = self.if_negative(value, Strictness::Strict, result, at_zero);
            result = self.if_negative(value, Strictness::NonStrict, at_most_zero, result);
        }
        if curve.value(-1.0).is_nan() {
            let below = self
                .fault(Flaw::Undefined, format!("{subject} has no value, since its argument is negative"));
            result = self.if_negative(value, Strictness::Strict, below, result);
        }
        result
    }
}
