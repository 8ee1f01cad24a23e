//! Arithmetic and comparisons, the same for a variable, an expression and a borrowed expression.
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use crate::{Inequality, LinExpr, Strictness, Var};

fn map_numbers(expr: &LinExpr, change: impl Fn(f64) -> f64) -> LinExpr {
    LinExpr::new(expr.terms().map(|(var, coefficient)| (var, change(coefficient))), change(expr.constant()))
}

macro_rules! arithmetic {
    ($($operand:ty),*) => {$(
        impl<E: Into<LinExpr>> Add<E> for $operand {
            type Output = LinExpr;
            fn add(self, other: E) -> LinExpr {
                [self.into(), other.into()].into_iter().sum()
            }
        }

        impl<E: Into<LinExpr>> Sub<E> for $operand {
            type Output = LinExpr;
            fn sub(self, other: E) -> LinExpr {
                self.add(other.into().neg())
            }
        }

        impl Neg for $operand {
            type Output = LinExpr;
            fn neg(self) -> LinExpr {
                self * -1.0
            }
        }

        impl Mul<f64> for $operand {
            type Output = LinExpr;
            fn mul(self, factor: f64) -> LinExpr {
                map_numbers(&self.into(), |number| number * factor)
            }
        }

        impl Div<f64> for $operand {
            type Output = LinExpr;
            fn div(self, divisor: f64) -> LinExpr {
                map_numbers(&self.into(), |number| number / divisor)
            }
        }

        impl Add<$operand> for f64 {
            type Output = LinExpr;
            fn add(self, other: $operand) -> LinExpr {
                other + self
            }
        }

        impl Sub<$operand> for f64 {
            type Output = LinExpr;
            fn sub(self, other: $operand) -> LinExpr {
                LinExpr::from(self) - other
            }
        }

        impl Mul<$operand> for f64 {
            type Output = LinExpr;
            fn mul(self, other: $operand) -> LinExpr {
                other * self
            }
        }
    )*};
}

arithmetic!(Var, LinExpr, &LinExpr);

impl<E: Into<LinExpr>> AddAssign<E> for LinExpr {
    fn add_assign(&mut self, other: E) {
        *self = std::mem::take(self) + other;
    }
}

impl<E: Into<LinExpr>> SubAssign<E> for LinExpr {
    fn sub_assign(&mut self, other: E) {
        *self = std::mem::take(self) - other;
    }
}

impl MulAssign<f64> for LinExpr {
    fn mul_assign(&mut self, factor: f64) {
        *self = &*self * factor;
    }
}

impl DivAssign<f64> for LinExpr {
    fn div_assign(&mut self, divisor: f64) {
        *self = &*self / divisor;
    }
}

macro_rules! comparisons {
    ($($operand:ty),*) => {$(
        impl $operand {
            /// `self > other`
            pub fn above(self, other: impl Into<LinExpr>) -> Inequality {
                Inequality::new(self - other, Strictness::Strict)
            }

            /// `self >= other`
            pub fn at_least(self, other: impl Into<LinExpr>) -> Inequality {
                Inequality::new(self - other, Strictness::NonStrict)
            }

            /// `self < other`
            pub fn below(self, other: impl Into<LinExpr>) -> Inequality {
                other.into().above(self)
            }

            /// `self <= other`
            pub fn at_most(self, other: impl Into<LinExpr>) -> Inequality {
                other.into().at_least(self)
            }
        }
    )*};
}

comparisons!(Var, LinExpr);
