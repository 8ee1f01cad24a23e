//! Boxes.
use std::ops::RangeInclusive;

use crate::tolerance;

/// A range for each axis.
pub(crate) type Ranges = Vec<RangeInclusive<f64>>;

pub(crate) fn hull(a: &RangeInclusive<f64>, b: &RangeInclusive<f64>) -> RangeInclusive<f64> {
    a.start().min(*b.start())..=a.end().max(*b.end())
}

/// A range with a little more at each end.
pub(crate) fn widened(range: &RangeInclusive<f64>) -> RangeInclusive<f64> {
    let (low, high) = (*range.start(), *range.end());
    let extra = tolerance::LOOK_BEYOND * (high - low);
    low - extra..=high + extra
}

/// The values of `x + factor·w`.
pub(crate) fn shifted(x: &RangeInclusive<f64>, factor: f64, w: &RangeInclusive<f64>) -> RangeInclusive<f64> {
    let (a, b) = (factor * w.start(), factor * w.end());
    x.start() + a.min(b)..=x.end() + a.max(b)
}

/// The box of `z + w·direction`.
pub(crate) fn shifted_along(z: &[RangeInclusive<f64>], direction: &[f64], w: &RangeInclusive<f64>) -> Ranges {
    z.iter().zip(direction).map(|(range, factor)| shifted(range, *factor, w)).collect()
}
