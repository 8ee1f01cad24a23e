//! A piecewise linear function of one variable, as a sorted list of links.

use xadd_core::Strictness;

use crate::tolerance::SAME_SLOPE;

/// `slope·x + intercept`, or the constant ±∞.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Line {
    pub slope: f64,
    pub intercept: f64,
}

impl Line {
    pub fn through((x0, y0): (f64, f64), (x1, y1): (f64, f64)) -> Self {
        let slope = (y1 - y0) / (x1 - x0);
        Self { slope, intercept: if x0.abs() < x1.abs() { y0 - slope * x0 } else { y1 - slope * x1 } }
    }

    pub fn at(self, x: f64) -> f64 {
        self.slope * x + self.intercept
    }

    pub fn raised(self, lift: f64) -> Self {
        Self { intercept: self.intercept + lift, ..self }
    }

    /// Where two lines meet, unless they are parallel.
    pub fn crossing(self, other: Self) -> Option<f64> {
        let turn = other.slope - self.slope;
        (turn.abs() > SAME_SLOPE * self.slope.abs()).then(|| (self.intercept - other.intercept) / turn)
    }
}

/// A line that holds from a point on, up to the next link. The first link also holds before its point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Link {
    pub from: f64,
    /// Whether it holds for `x > from` or for `x >= from`.
    pub strictness: Strictness,
    pub line: Line,
}

impl Link {
    pub fn at(from: f64, line: Line) -> Self {
        Self { from, strictness: Strictness::NonStrict, line }
    }
}
