//! A piecewise linear function of one variable, as a sorted list of links.

use std::cmp::Ordering;

use lp_oracle::dense::tolerance::{CANCELLATION, ON_PLANE};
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

    pub fn minus(self, other: Self) -> Self {
        Self { slope: self.slope - other.slope, intercept: self.intercept - other.intercept }
    }

    /// The sum, in which −∞ wins over +∞.
    fn plus(self, other: Self) -> Self {
        let intercept = self.intercept + other.intercept;
        if self.intercept.is_finite() && other.intercept.is_finite() {
            Self { slope: self.slope + other.slope, intercept }
        } else {
            Self { slope: 0.0, intercept: if intercept.is_nan() { f64::NEG_INFINITY } else { intercept } }
        }
    }

    /// How far another line is above this one at x. It is zero when only rounding sets them apart.
    pub fn jump_to(self, other: Self, x: f64) -> f64 {
        let terms = |line: Self| (line.slope * x).abs() + line.intercept.abs();
        let jump = other.at(x) - self.at(x);
        if jump.abs() < CANCELLATION * (terms(self) + terms(other)) { 0.0 } else { jump }
    }

    /// Where two lines meet, unless they are parallel.
    pub fn crossing(self, other: Self) -> Option<f64> {
        let turn = other.slope - self.slope;
        (turn.abs() > SAME_SLOPE * self.slope.abs()).then(|| (self.intercept - other.intercept) / turn)
    }
}

/// The test `x > at`, or `x >= at`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Threshold {
    pub at: f64,
    pub strictness: Strictness,
}

impl Threshold {
    pub fn at_least(at: f64) -> Self {
        Self { at, strictness: Strictness::NonStrict }
    }

    pub fn above(at: f64) -> Self {
        Self { at, strictness: Strictness::Strict }
    }

    /// Where the test `line > 0` (or `>= 0`) changes, with its children before and after that.
    pub fn of_test<T>(line: Line, strictness: Strictness, [yes, no]: [T; 2]) -> (Self, [T; 2]) {
        let (strictness, children) =
            if line.slope > 0.0 { (strictness, [no, yes]) } else { (!strictness, [yes, no]) };
        (Self { at: -line.intercept / line.slope, strictness }, children)
    }

    /// Whether only `resolution` or rounding sets their points apart.
    pub fn coincides(self, other: Self, resolution: f64) -> bool {
        (self.at - other.at).abs() <= resolution + ON_PLANE * self.at.abs().min(other.at.abs())
    }

    /// Which of two thresholds is passed first.
    pub fn order(self, other: Self, resolution: f64) -> Ordering {
        if self.coincides(other, resolution) {
            (self.strictness == Strictness::Strict).cmp(&(other.strictness == Strictness::Strict))
        } else {
            self.at.total_cmp(&other.at)
        }
    }
}

/// A line that holds from a threshold on, up to the next link. The first link also holds before its threshold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Link {
    pub start: Threshold,
    pub line: Line,
}

impl Link {
    pub fn at(from: f64, line: Line) -> Self {
        Self { start: Threshold::at_least(from), line }
    }
}

/// The links that hold at some point from `low` to `high`, or within rounding of one.
pub(crate) fn between(links: &[Link], low: f64, high: f64, resolution: f64) -> &[Link] {
    let begun = |x: f64| {
        links[1..].partition_point(|link| link.start.order(Threshold::at_least(x), resolution).is_le())
    };
    &links[begun(low)..=begun(high)]
}

/// `weight·f(x + shift)`.
pub(crate) fn shifted(f: &[Link], shift: f64, weight: f64) -> Vec<Link> {
    let moved = |link: &Link| Link {
        start: Threshold { at: link.start.at - shift, ..link.start },
        line: Line { slope: weight * link.line.slope, intercept: weight * link.line.at(shift) },
    };
    f.iter().map(moved).collect()
}

/// `f + g`.
pub(crate) fn sum(f: &[Link], g: &[Link], resolution: f64) -> Vec<Link> {
    let mut total = Vec::with_capacity(f.len().max(g.len()));
    total.push(Link { line: f[0].line.plus(g[0].line), ..f[0] });
    let (mut i, mut j) = (0, 0);
    loop {
        let order = match (f.get(i + 1), g.get(j + 1)) {
            (Some(a), Some(b)) => a.start.order(b.start, resolution),
            (Some(_), None) => Ordering::Less,
            (None, Some(_)) => Ordering::Greater,
            (None, None) => return total,
        };
        i += usize::from(order.is_le());
        j += usize::from(order.is_ge());
        let line = f[i].line.plus(g[j].line);
        if line != total[total.len() - 1].line {
            total.push(Link { line, ..if order.is_le() { f[i] } else { g[j] } });
        }
    }
}
