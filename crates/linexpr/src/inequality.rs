use std::ops::Not;

use crate::{LinExpr, Var};

/// Whether the boundary of an inequality belongs to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Strictness {
    /// `>`: it does not.
    Strict,
    /// `>=`: it does.
    NonStrict,
}

impl Not for Strictness {
    type Output = Self;

    /// The strictness of the opposite inequality.
    #[inline]
    fn not(self) -> Self {
        match self {
            Self::Strict => Self::NonStrict,
            Self::NonStrict => Self::Strict,
        }
    }
}

/// `expr > 0` or `expr >= 0`. Write one with [`LinExpr::above`] and its kin, and negate it with `!`.
#[derive(Clone, Debug, PartialEq)]
pub struct Inequality {
    expr: LinExpr,
    strictness: Strictness,
}

impl Inequality {
    /// `expr > 0` if strict, else `expr >= 0`.
    pub fn new(expr: impl Into<LinExpr>, strictness: Strictness) -> Self {
        Self { expr: expr.into(), strictness }
    }

    /// The expression that is compared with zero.
    pub fn expr(&self) -> &LinExpr {
        &self.expr
    }

    /// Whether this is `>` or `>=`.
    pub fn strictness(&self) -> Strictness {
        self.strictness
    }

    /// Whether it holds at `point`, with no tolerance.
    pub fn holds(&self, point: &[f64]) -> bool {
        let value = self.expr.evaluate(point);
        value > 0.0 || value == 0.0 && self.strictness == Strictness::NonStrict
    }

    /// Replaces every variable at once by the expression that `image` gives for it.
    #[must_use]
    pub fn substitute<E: Into<LinExpr>>(&self, image: impl FnMut(Var) -> E) -> Self {
        Self::new(self.expr.substitute(image), self.strictness)
    }
}

impl Not for Inequality {
    type Output = Self;

    fn not(self) -> Self {
        Self::new(-self.expr, !self.strictness)
    }
}

impl From<&Inequality> for Inequality {
    fn from(inequality: &Inequality) -> Self {
        inequality.clone()
    }
}
