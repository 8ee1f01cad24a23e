//! Places along one axis, and which of them are the same but for rounding.
use std::cmp::Ordering;

use linexpr::Strictness::{self, NonStrict, Strict};
use lp_oracle::dense::{Frame, Region, Row, tolerance};

use super::line::Line;

/// The place where `x >= at`, or `x > at`, begins to hold.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    pub at: f64,
    pub strictness: Strictness,
}

impl Cut {
    pub const fn before(at: f64) -> Self {
        Self { at, strictness: NonStrict }
    }

    pub const fn after(at: f64) -> Self {
        Self { at, strictness: Strict }
    }
}

/// The points between two cuts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub start: Cut,
    pub end: Cut,
}

/// One axis of a frame, with its tolerance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ruler {
    pub axis: usize,
    /// Whether only whole coordinates matter. Every cut is then just before one.
    pub is_whole: bool,
    resolution: f64,
}

impl Ruler {
    /// There is none for a whole axis whose origin is not whole.
    pub fn new(frame: &Frame, axis: usize, is_whole: bool) -> Option<Self> {
        let resolution = frame.slack(&Row::axis(axis));
        (!is_whole || frame.origin(axis).fract() == 0.0).then_some(Self { axis, is_whole, resolution })
    }

    /// The side of a box.
    pub fn span(self, region: &Region) -> Span {
        let (low, high) = region.bounds();
        Span {
            start: self.snapped(Cut::before(low.get(self.axis))),
            end: self.snapped(Cut::after(high.get(self.axis))),
        }
    }

    /// The least distance that is told apart near `x`. It is what a cell allows for a test there.
    #[inline]
    fn slack(self, x: f64) -> f64 {
        self.resolution + 2.0 * tolerance::ON_PLANE * x.abs()
    }

    /// The cut in the form that this axis keeps it in.
    #[inline]
    pub fn snapped(self, cut: Cut) -> Cut {
        let slack = || tolerance::POINT_SHARE * self.slack(cut.at);
        match cut.strictness {
            _ if !self.is_whole || cut.at.is_infinite() => cut,
            NonStrict => Cut::before((cut.at - slack()).ceil() + 0.0),
            Strict => Cut::before((cut.at + slack()).floor() + 1.0),
        }
    }

    /// Which of two cuts comes first.
    #[inline]
    pub fn order(self, a: Cut, b: Cut) -> Ordering {
        let size = if a.at.abs() < b.at.abs() { a.at } else { b.at };
        if (a.at - b.at).abs() <= self.slack(size) {
            (a.strictness == Strict).cmp(&(b.strictness == Strict))
        } else if a.at < b.at {
            Ordering::Less
        } else {
            Ordering::Greater
        }
    }

    /// The first and the last point of a span, or the limits of its points.
    #[inline]
    pub fn extremes(self, span: Span) -> [f64; 2] {
        [span.start.at, if self.is_whole { span.end.at - 1.0 } else { span.end.at }]
    }

    #[inline]
    pub fn is_one_point(self, span: Span) -> bool {
        let [first, last] = self.extremes(span);
        last - first <= self.slack(first)
    }

    /// The parts of a span before a cut and after it, if they are not empty.
    #[inline]
    pub fn split(self, span: Span, cut: Cut) -> [Option<Span>; 2] {
        let cut = self.snapped(cut);
        if self.order(cut, span.start).is_le() {
            [None, Some(span)]
        } else if self.order(cut, span.end).is_ge() {
            [Some(span), None]
        } else {
            [Some(Span { end: cut, ..span }), Some(Span { start: cut, ..span })]
        }
    }

    /// The parts of a span that `image` sends before a cut of the axis `target`, and after it.
    #[inline]
    pub fn split_by_image(self, span: Span, image: Line, cut: Cut, target: Self) -> [Option<Span>; 2] {
        if image.slope > 0.0 {
            self.split(span, Cut { at: image.solve(cut.at), ..cut })
        } else if image.slope < 0.0 {
            let [after, before] =
                self.split(span, Cut { at: image.solve(cut.at), strictness: !cut.strictness });
            [before, after]
        } else if target.order(Cut::before(image.intercept), cut).is_lt() {
            [Some(span), None]
        } else {
            [None, Some(span)]
        }
    }

    /// How the value of `f` at `x` compares with that of `g`, beyond the rounding in either.
    #[inline]
    pub fn compare(self, f: Line, g: Line, x: f64) -> Ordering {
        if f.is_infinite() || g.is_infinite() {
            return f.intercept.total_cmp(&g.intercept);
        }
        let (term, intercept) = ((f.slope - g.slope) * x, f.intercept - g.intercept);
        let terms = f.intercept.abs() + g.intercept.abs() + term.abs();
        let slack = (f.slope.abs() + g.slope.abs()) * self.resolution + tolerance::ON_PLANE * terms;
        if (term + intercept).abs() <= slack { Ordering::Equal } else { (term + intercept).total_cmp(&0.0) }
    }
}
