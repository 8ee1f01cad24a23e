use std::ops::RangeInclusive;

use crate::Error;
use crate::dense::{Frame, Lanes, Row, axes, tolerance};

/// A box around what is fitted, and a range for each slope of the fit.
#[derive(Clone, Debug)]
pub struct Hull {
    /// The lowest corner of the box.
    pub low: Lanes,
    /// Its highest corner.
    pub high: Lanes,
    /// The least slope along each axis.
    pub least_slopes: Lanes,
    /// The largest slope along each axis.
    pub most_slopes: Lanes,
}

fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

impl Hull {
    /// It allows only the slopes of `value`.
    #[inline]
    pub fn new((low, high): (&Lanes, &Lanes), value: &Row) -> Self {
        let (least_slopes, most_slopes) = (value.slopes.clone(), value.slopes.clone());
        Self { low: low.clone(), high: high.clone(), least_slopes, most_slopes }
    }

    /// It allows no slope.
    pub(super) fn of_box(frame: &Frame, ranges: &[RangeInclusive<f64>]) -> Result<Self, Error> {
        let (low, high) = frame.corners(ranges)?;
        Ok(Self::new((&low, &high), &Row::constant(0.0)))
    }

    /// The least hull that holds both.
    #[inline]
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        Self {
            low: self.low.zip(&other.low, lesser),
            high: self.high.zip(&other.high, greater),
            least_slopes: self.least_slopes.zip(&other.least_slopes, lesser),
            most_slopes: self.most_slopes.zip(&other.most_slopes, greater),
        }
    }

    /// The axes along which the box has some width.
    #[inline]
    pub fn wide_axes(&self) -> u64 {
        self.low.zip(&self.high, |low, high| high - low).support()
    }

    /// The axes whose slope a fit has to choose.
    #[inline]
    pub fn free_axes(&self) -> u64 {
        self.wide_axes() & self.least_slopes.zip(&self.most_slopes, |least, most| most - least).support()
    }

    /// The middle of the box.
    #[inline]
    pub fn centre(&self) -> Lanes {
        self.low.zip(&self.high, |low, high| 0.5 * low + 0.5 * high)
    }

    /// How far apart the values of two planes can lie in the box.
    pub fn spread_of(&self, [a, b]: [&Row; 2]) -> f64 {
        let rise = |plane: &Row| {
            plane.slopes.sum([&self.low, &self.high], |slope, [low, high]| slope.abs() * (high - low))
        };
        rise(a) + rise(b) + a.minus(b).at(&self.centre()).abs()
    }

    /// Allows every slope but a wild one, for values that spread as much as `spread`.
    pub fn allow_any_slope(&mut self, spread: f64) {
        for axis in axes(self.wide_axes()) {
            let (low, high) = (self.low.get(axis), self.high.get(axis));
            // A width that is only rounding is no direction to slope in.
            if high - low > tolerance::ON_PLANE * low.abs().max(high.abs()) {
                let steepest = tolerance::FIT_STEEPEST * spread / (high - low);
                self.least_slopes.set(axis, self.least_slopes.get(axis) - steepest);
                self.most_slopes.set(axis, self.most_slopes.get(axis) + steepest);
            }
        }
    }
}
