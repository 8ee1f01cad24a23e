//! An affine function of one variable.
use lp_oracle::dense::{Row, tolerance};

use crate::Error;

/// `slope·x + intercept`, or the constant ±∞.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Line {
    pub slope: f64,
    pub intercept: f64,
}

/// `a + b`, and exactly zero when only rounding is left of it.
#[inline]
fn cancelling_sum(a: f64, b: f64) -> f64 {
    let sum = a + b;
    if sum.abs() < tolerance::CANCELLATION * a.abs() { 0.0 } else { sum }
}

impl Line {
    pub const ILLEGAL: Self = Self::constant(f64::NEG_INFINITY);

    pub const fn constant(intercept: f64) -> Self {
        Self { slope: 0.0, intercept }
    }

    /// A row's constant, and its term along `axis`.
    #[inline]
    pub fn of(row: &Row, axis: usize) -> Self {
        Self { slope: row.slopes.get(axis), intercept: row.constant }
    }

    #[inline]
    pub fn row(self, axis: usize) -> Row {
        let mut row = Row::constant(self.intercept);
        row.slopes.set(axis, self.slope);
        row
    }

    #[inline]
    pub fn is_infinite(self) -> bool {
        self.intercept.is_infinite()
    }

    #[inline]
    pub fn at(self, x: f64) -> f64 {
        self.slope * x + self.intercept
    }

    /// `self - other`, for finite lines.
    #[inline]
    pub fn minus(self, other: Self) -> Self {
        Self {
            slope: cancelling_sum(self.slope, -other.slope),
            intercept: cancelling_sum(self.intercept, -other.intercept),
        }
    }

    /// `a·f + b·g`, with weights that are not zero. In it −∞ wins over +∞.
    #[inline]
    pub fn weighted(a: f64, f: Self, b: f64, g: Self) -> Result<Self, Error> {
        if f.is_infinite() || g.is_infinite() {
            let sum = a * f.intercept + b * g.intercept;
            return Ok(if sum == f64::INFINITY { Self::constant(sum) } else { Self::ILLEGAL });
        }
        Self {
            slope: cancelling_sum(a * f.slope, b * g.slope),
            intercept: cancelling_sum(a * f.intercept, b * g.intercept),
        }
        .finite()
    }

    /// The function of `x` that is `self(inner(x))`.
    #[inline]
    pub fn after(self, inner: Self) -> Result<Self, Error> {
        if self.is_infinite() {
            return Ok(self);
        }
        Self {
            slope: self.slope * inner.slope,
            intercept: cancelling_sum(self.intercept, self.slope * inner.intercept),
        }
        .finite()
    }

    /// Where a line that has a slope takes a value.
    #[inline]
    pub fn solve(self, value: f64) -> f64 {
        cancelling_sum(value, -self.intercept) / self.slope + 0.0
    }

    #[inline]
    fn finite(self) -> Result<Self, Error> {
        if (self.slope.abs() + self.intercept.abs()).is_finite() { Ok(self) } else { Err(Error::Overflow) }
    }
}
