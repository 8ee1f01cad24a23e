//! Interval arithmetic for the operators. A condition is `[0, 0]`, `[1, 1]` or, if it may be either, `[0, 1]`.
use std::ops::RangeInclusive;

use super::operator::{Binary, Kind, Unary};
use crate::tolerance::WHOLE;

/// A closed interval. It is never empty, and its ends may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

pub(crate) fn floor_roughly(x: f64) -> f64 {
    (x + WHOLE).floor()
}

pub(crate) fn ceil_roughly(x: f64) -> f64 {
    (x - WHOLE).ceil()
}

impl From<RangeInclusive<f64>> for Interval {
    fn from(range: RangeInclusive<f64>) -> Self {
        Self::new(*range.start(), *range.end())
    }
}

impl Interval {
    /// Every number.
    pub const ALL: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };
    /// A condition that fails.
    pub const FALSE: Self = Self { low: 0.0, high: 0.0 };
    /// A condition that holds.
    pub const TRUE: Self = Self { low: 1.0, high: 1.0 };
    /// A condition that may hold or fail.
    pub const EITHER: Self = Self { low: 0.0, high: 1.0 };

    /// An end that is NaN is unknown.
    pub fn new(low: f64, high: f64) -> Self {
        Self { low: low.max(f64::NEG_INFINITY) + 0.0, high: high.min(f64::INFINITY) + 0.0 }
    }

    /// One number.
    pub fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    /// The numbers up to `high`.
    pub fn at_most(high: f64) -> Self {
        Self::new(f64::NEG_INFINITY, high)
    }

    /// The numbers from `low` up.
    pub fn at_least(low: f64) -> Self {
        Self::new(low, f64::INFINITY)
    }

    /// The same, as a range.
    pub fn range(self) -> RangeInclusive<f64> {
        self.low..=self.high
    }

    /// The distance between its ends.
    pub fn width(self) -> f64 {
        self.high - self.low
    }

    /// Whether both ends are finite.
    pub fn is_finite(self) -> bool {
        self.width().is_finite()
    }

    /// The least interval that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// Its nearest number to `value`.
    pub fn clamp(self, value: f64) -> f64 {
        value.max(self.low).min(self.high)
    }

    /// The intersection; or, if that is empty, the end of `self` that is nearer to `other`.
    pub fn meet(self, other: Self) -> Self {
        Self::new(self.clamp(other.low), self.clamp(other.high))
    }

    /// Takes its infinite ends from `other`, without ever becoming empty.
    pub fn or(self, other: Self) -> Self {
        let pick = |own: f64, other: f64| if own.is_finite() { own } else { self.clamp(other) };
        Self::new(pick(self.low, other.low), pick(self.high, other.high))
    }

    /// The part that values of this kind can be in.
    pub fn of_kind(self, kind: Kind) -> Self {
        let low = ceil_roughly(self.low);
        let whole = Self::new(low, floor_roughly(self.high).max(low));
        match kind {
            Kind::Real => self,
            Kind::Integer => whole,
            Kind::Boolean => Self::EITHER.meet(whole),
        }
    }

    /// Holds the operator's value at each of its numbers.
    pub fn unary(self, operator: Unary) -> Self {
        let (at_low, at_high) = (operator.apply(self.low), operator.apply(self.high));
        match operator {
            _ if self.low == self.high => Self::point(at_low),
            Unary::Negate | Unary::Not => Self::new(at_high, at_low),
            Unary::Abs => Self::new(self.clamp(0.0).abs(), at_low.max(at_high)),
            Unary::Deviation => Self::new(at_low.max(0.0), at_high),
            Unary::Sign | Unary::Floor | Unary::Ceil | Unary::Round => Self::new(at_low, at_high),
            Unary::Smooth(_) => match operator.name() {
                "sin" | "cos" => Self::new(-1.0, 1.0),
                "sqrt" | "exp" | "ln" | "asin" | "atan" | "sinh" | "tanh" => Self::new(at_low, at_high),
                _ => Self::ALL,
            },
        }
    }

    /// Holds the operator's value at each pair of numbers.
    pub fn binary(self, operator: Binary, other: Self) -> Self {
        let at = |a, b| operator.apply(a, b);
        let corners = || {
            let pairs = [(self.low, other.high), (self.high, other.low), (self.high, other.high)];
            pairs
                .into_iter()
                .fold(Self::point(at(self.low, other.low)), |all, (a, b)| all.hull(Self::point(at(a, b))))
        };
        let avoids_zero = other.low > 0.0 || other.high < 0.0;
        match operator {
            _ if self.low == self.high && other.low == other.high => Self::point(at(self.low, other.low)),
            Binary::Add | Binary::Min | Binary::Max | Binary::And | Binary::Or => {
                Self::new(at(self.low, other.low), at(self.high, other.high))
            }
            Binary::Less | Binary::AtMost => Self::new(at(self.high, other.low), at(self.low, other.high)),
            Binary::Equal if self.high < other.low || other.high < self.low => Self::FALSE,
            Binary::Equal => Self::EITHER,
            Binary::Multiply => corners(),
            Binary::Divide if avoids_zero => corners(),
            Binary::Quotient if avoids_zero => self.binary(Binary::Divide, other).unary(Unary::Floor),
            Binary::Remainder => other.hull(Self::FALSE),
            Binary::Power if self.low >= 0.0 => corners(),
            Binary::Power if other.low == other.high && other.low > 0.0 => corners().hull(Self::FALSE),
            Binary::Hypot => Self::new(0.0, at(self.unary(Unary::Abs).high, other.unary(Unary::Abs).high)),
            Binary::Divide | Binary::Quotient | Binary::Power | Binary::Log => Self::ALL,
        }
    }

    /// Holds each difference.
    pub fn minus(self, other: Self) -> Self {
        self.binary(Binary::Add, other.unary(Unary::Negate))
    }
}
