//! Arithmetic, comparisons and logic on rules.
use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Not, RangeInclusive, Sub};

use linexpr::{LinExpr, Var};

use super::formula::{Binary, Flaw, Operation, Unary};
use super::rule::Rule;

/// A sum of expressions is worked out at once up to this many terms. Past it, adding one term at a time would
/// copy the rest each time.
const SHORT_SUM: usize = 64;

/// What [`Rule::min`] and its kin take: a rule, or anything that converts into an expression.
pub trait Operand {
    /// The rule that it stands for.
    fn into_rule(self) -> Rule;
}

impl<E: Into<LinExpr>> Operand for E {
    fn into_rule(self) -> Rule {
        Rule::from(self.into())
    }
}

impl Operand for Rule {
    fn into_rule(self) -> Rule {
        self
    }
}

impl Operand for &Rule {
    fn into_rule(self) -> Rule {
        self.clone()
    }
}

impl Rule {
    /// `yes` where `condition` is not 0, else `no`.
    pub fn if_else(condition: impl Into<Self>, yes: impl Into<Self>, no: impl Into<Self>) -> Self {
        let condition = condition.into();
        match condition.as_constant() {
            Some(0.0) => no.into(),
            Some(1.0) => yes.into(),
            _ => Self::formula(Operation::If, [condition, yes.into(), no.into()]),
        }
    }

    /// The larger of two values.
    pub fn max(a: impl Operand, b: impl Operand) -> Self {
        let (a, b) = (a.into_rule(), b.into_rule());
        match a.as_leaf().zip(b.as_leaf()) {
            Some((x, y)) => Self::if_test(x.clone().at_least(y), &a, &b),
            None => Self::binary(Binary::Max, a, b),
        }
    }

    /// The smaller of two values.
    pub fn min(a: impl Operand, b: impl Operand) -> Self {
        let (a, b) = (a.into_rule(), b.into_rule());
        match a.as_leaf().zip(b.as_leaf()) {
            Some((x, y)) => Self::if_test(x.clone().at_most(y), &a, &b),
            None => Self::binary(Binary::Min, a, b),
        }
    }

    /// A value held within a range, such as a level that can neither overflow nor fall below zero.
    ///
    /// An end may be infinite. An empty range gives a rule that is not a number, which `build` refuses.
    pub fn clamp(value: impl Operand, range: RangeInclusive<f64>) -> Self {
        if range.is_empty() {
            return Self::from(f64::NAN);
        }
        let (value, (low, high)) = (value.into_rule(), range.into_inner());
        let capped = if high == f64::INFINITY { value.clone() } else { Self::min(&value, high) };
        match value.as_leaf() {
            _ if low == f64::NEG_INFINITY => capped,
            Some(expr) => Self::if_test(expr.clone().at_most(low), low, capped),
            None => Self::max(capped, low),
        }
    }

    /// The absolute value.
    pub fn abs(value: impl Operand) -> Self {
        let value = value.into_rule();
        match value.as_leaf() {
            Some(expr) => Self::if_test(expr.clone().at_least(0.0), expr, -expr),
            None => Self::unary(Unary::Abs, value),
        }
    }

    /// 1 where `self > other`, else 0.
    pub fn above(&self, other: impl Into<Self>) -> Self {
        other.into().below(self)
    }

    /// 1 where `self >= other`, else 0.
    pub fn at_least(&self, other: impl Into<Self>) -> Self {
        other.into().at_most(self)
    }

    /// 1 where `self < other`, else 0.
    pub fn below(&self, other: impl Into<Self>) -> Self {
        Self::binary(Binary::Less, self, other)
    }

    /// 1 where `self <= other`, else 0.
    pub fn at_most(&self, other: impl Into<Self>) -> Self {
        Self::binary(Binary::AtMost, self, other)
    }

    /// 1 where `self == other`, else 0.
    pub fn equals(&self, other: impl Into<Self>) -> Self {
        Self::binary(Binary::Equal, self, other)
    }

    /// 1 where neither is 0, else 0.
    pub fn and(&self, other: impl Into<Self>) -> Self {
        Self::binary(Binary::And, self, other)
    }

    /// 0 where both are 0, else 1.
    pub fn or(&self, other: impl Into<Self>) -> Self {
        Self::binary(Binary::Or, self, other)
    }

    /// Rounds down. The steps are written out over the declared ranges of the variables, and a solve fails if
    /// it gets beyond them.
    pub fn floor(&self) -> Self {
        Self::unary(Unary::Floor, self)
    }

    /// Rounds up, over the same ranges as [`floor`](Self::floor).
    pub fn ceil(&self) -> Self {
        Self::unary(Unary::Ceil, self)
    }

    /// Rounds to the nearest whole number and a half to the even one, over the same ranges as
    /// [`floor`](Self::floor).
    pub fn round(&self) -> Self {
        Self::unary(Unary::Round, self)
    }

    /// A power. Of a continuous value it is a smooth curve, as a square written with `*` is: it can only be
    /// added to the reward, and the solver must be allowed some error.
    pub fn pow(&self, exponent: impl Into<Self>) -> Self {
        Self::binary(Binary::Power, self, exponent)
    }

    /// The square root, which is a curve as a [power](Self::pow) is.
    pub fn sqrt(&self) -> Self {
        Self::unary(Unary::SQRT, self)
    }

    /// The exponential, which is a curve as a [power](Self::pow) is.
    pub fn exp(&self) -> Self {
        Self::unary(Unary::EXP, self)
    }

    /// The natural logarithm, which is a curve as a [power](Self::pow) is.
    pub fn ln(&self) -> Self {
        Self::unary(Unary::LN, self)
    }

    /// No value at all. A solve fails, with this cause, if a legal step from a state that it covers needs one.
    pub fn undefined(cause: impl Into<String>) -> Self {
        Self::formula(Operation::Fault(cause.into(), Flaw::Undefined), [])
    }

    /// A value that has no piecewise linear form. `build` fails with this cause if any result depends on it.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn not_linear(cause: impl Into<String>) -> Self {
        Self::formula(Operation::Fault(cause.into(), Flaw::NotLinear), [])
    }

    /// Any operator with one operand.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn unary(operator: Unary, operand: impl Into<Self>) -> Self {
        let operand = operand.into();
        match operand.as_leaf() {
            Some(expr) if operator == Unary::Negate && expr.terms().len() <= SHORT_SUM => Self::from(-expr),
            _ => Self::folded(Operation::Unary(operator), vec![operand]),
        }
    }

    /// Any operator with two operands.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn binary(operator: Binary, a: impl Into<Self>, b: impl Into<Self>) -> Self {
        let (a, b) = (a.into(), b.into());
        let short =
            a.as_leaf().zip(b.as_leaf()).filter(|(x, y)| x.terms().len() + y.terms().len() <= SHORT_SUM);
        let affine = short.and_then(|(x, y)| match (operator, x.as_constant(), y.as_constant()) {
            (Binary::Add, ..) => Some(x + y),
            (Binary::Multiply, Some(factor), _) => Some(y * factor),
            (Binary::Multiply, _, Some(factor)) => Some(x * factor),
            (Binary::Divide, _, Some(divisor)) => Some(x / divisor),
            _ => None,
        });
        match affine.filter(LinExpr::is_finite) {
            Some(expr) => Self::from(expr),
            None => Self::folded(Operation::Binary(operator), vec![a, b]),
        }
    }

    /// A constant if it is a finite one. Anything else stays a formula, so that `build` can name its fault.
    fn folded(operation: Operation, operands: Vec<Self>) -> Self {
        let constants: Option<Vec<_>> = operands.iter().map(Self::as_constant).collect();
        match constants.map(|constants| operation.apply(&constants)) {
            Some(value) if value.is_finite() => Self::from(value),
            _ => Self::formula(operation, operands),
        }
    }
}

macro_rules! operator {
    ($name:ident::$method:ident, |$a:ident, $b:ident| $result:expr, after $($left:ty),*) => {
        operator!($name::$method, |$a, $b| $result, [R: Into<Rule>] Rule, R);
        operator!($name::$method, |$a, $b| $result, [R: Into<Rule>] &Rule, R);
        $(
            operator!($name::$method, |$a, $b| $result, [] $left, Rule);
            operator!($name::$method, |$a, $b| $result, [] $left, &Rule);
        )*
    };
    ($name:ident::$method:ident, |$a:ident, $b:ident| $result:expr, [$($generic:tt)*] $left:ty, $right:ty) => {
        impl<$($generic)*> $name<$right> for $left {
            type Output = Rule;
            fn $method(self, other: $right) -> Rule {
                let ($a, $b): (Rule, Rule) = (self.into(), other.into());
                $result
            }
        }
    };
}

operator!(Add::add, |a, b| Rule::binary(Binary::Add, a, b), after f64, Var, LinExpr, &LinExpr);
operator!(Sub::sub, |a, b| Rule::binary(Binary::Add, a, b.neg()), after f64, Var, LinExpr, &LinExpr);
// A variable is only ever multiplied by an `f64`, and programs may rely on the compiler to infer that.
operator!(Mul::mul, |a, b| Rule::binary(Binary::Multiply, a, b), after f64);
operator!(Div::div, |a, b| Rule::binary(Binary::Divide, a, b), after f64);

macro_rules! prefixes {
    ($($operand:ty),*) => {$(
        impl Neg for $operand {
            type Output = Rule;
            fn neg(self) -> Rule {
                Rule::unary(Unary::Negate, self)
            }
        }

        /// 1 where the rule is 0, else 0.
        impl Not for $operand {
            type Output = Rule;
            fn not(self) -> Rule {
                Rule::unary(Unary::Not, self)
            }
        }
    )*};
}

prefixes!(Rule, &Rule);

impl<R: Into<Rule>> Sum<R> for Rule {
    fn sum<I: Iterator<Item = R>>(terms: I) -> Self {
        // In pairs, which keeps the diagrams of the parts small.
        let mut terms: Vec<Self> = terms.map(Into::into).collect();
        while terms.len() > 1 {
            let add = |pair: &[Self]| pair.get(1).map_or(pair[0].clone(), |second| &pair[0] + second);
            terms = terms.chunks(2).map(add).collect();
        }
        terms.pop().unwrap_or_else(|| Self::from(0.0))
    }
}
