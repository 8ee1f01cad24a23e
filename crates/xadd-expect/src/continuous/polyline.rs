//! A polyline near a smoothed function of one variable.
//!
//! The range is cut until each interval's enclosure is narrow enough. A two-sided polyline joins the samples. A
//! one-sided one goes round the tents on its side, so it is made of chords where the function bends away from
//! that side, and of tangents where it bends towards it.

use lp_oracle::Side;
use lp_oracle::dense::tolerance::CANCELLATION;

use super::smoothed::{Draw, Enclosure, Sample, Smoothed};
use crate::accuracy::Accuracy;
use crate::error::Result;
use crate::links::{Line, Link};
use crate::ridge::Ridge;
use crate::tolerance::{KNOT_RESERVE, MOST_LINKS};

/// The part of the range between two samples.
struct Interval {
    ends: [Sample; 2],
    enclosure: Enclosure,
    error: f64,
    allowed: f64,
}

impl Interval {
    fn new(g: &Smoothed<'_, impl Draw>, ends: [Sample; 2], ridge: &Ridge<'_>, accuracy: &Accuracy) -> Self {
        let (enclosure, width) = (g.enclosure(&ends[0], &ends[1]), ends[1].x - ends[0].x);
        let [below, above] = enclosure.heights(width);
        let error = if accuracy.side == Side::Both { above.max(below) } else { above + below };
        let is_near = error <= KNOT_RESERVE * accuracy.epsilon;
        let factor = if is_near { 1.0 } else { ridge.least_factor(&accuracy.focus, ends[0].x, ends[1].x) };
        Self { ends, enclosure, error, allowed: factor * accuracy.epsilon }
    }

    /// The point of the chord that is a share of the way along it.
    fn along(&self, share: f64) -> (f64, f64) {
        let [first, last] = &self.ends;
        (first.x + share * (last.x - first.x), first.value + share * (last.value - first.value))
    }
}

/// A corner of a polyline, with what is known of the link that ends there.
#[derive(Clone, Copy, Debug)]
struct Knot {
    x: f64,
    value: f64,
    error: f64,
    /// How much further from the function the link may be moved.
    spare: f64,
}

/// Knots from left to right. Two at the same x make a jump.
pub(super) struct Polyline(Vec<Knot>);

impl Polyline {
    /// A polyline over the range of `ridge`.
    pub fn near(g: &Smoothed<'_, impl Draw>, ridge: &Ridge<'_>, accuracy: &Accuracy) -> Result<Self> {
        let (from, to) = ridge.range();
        let mut last = g.sample(from);
        let knot = |sample: &Sample, error| Knot { x: sample.x, value: sample.value, error, spare: 0.0 };
        let start = knot(&last, 0.0);
        if from == to {
            return Ok(Self(vec![start]));
        }
        let (mut intervals, mut pending) = (Vec::new(), vec![g.sample(to)]);
        while let Some(&next) = pending.last() {
            let interval = Interval::new(g, [last, next], ridge, accuracy);
            if !interval.error.is_finite() || !next.value.is_finite() {
                return Err(xadd_core::Error::Overflow.into());
            }
            if interval.error <= (1.0 - KNOT_RESERVE) * interval.allowed {
                intervals.push(interval);
                (last, _) = (next, pending.pop());
                continue;
            }
            let cut = interval.along(interval.enclosure.sharpest(next.x - last.x)).0;
            let has_room = ridge.tells_apart(last.x, cut) && ridge.tells_apart(cut, next.x);
            if accuracy.epsilon == 0.0 || intervals.len() > MOST_LINKS || !has_room {
                return Err(accuracy.out_of_reach());
            }
            pending.push(g.sample(cut));
        }
        let ends = intervals.iter().map(|interval| knot(&interval.ends[1], interval.error));
        Ok(Self(match accuracy.side {
            Side::Both => std::iter::once(start).chain(ends).collect(),
            Side::Lower => without_dents(&round_tents(&intervals, -1.0), -1.0),
            Side::Upper => without_dents(&round_tents(&intervals, 1.0), 1.0),
        }))
    }

    pub fn error(&self) -> f64 {
        self.0.iter().map(|knot| knot.error).fold(0.0, f64::max)
    }

    pub fn links(&self, ridge: &Ridge<'_>) -> Vec<Link> {
        let long = self.0.array_windows().filter(|[a, b]| ridge.tells_apart(a.x, b.x));
        let links: Vec<Link> =
            long.map(|[a, b]| Link::at(a.x, Line::through((a.x, a.value), (b.x, b.value)))).collect();
        if links.is_empty() {
            vec![Link::at(self.0[0].x, Line::default().raised(self.0[0].value))]
        } else {
            links
        }
    }
}

/// The knots of a bound on the side that has the sign `outward`.
fn round_tents(intervals: &[Interval], outward: f64) -> Vec<Knot> {
    let tent = |interval: &Interval| {
        let tent = if outward > 0.0 { interval.enclosure.above } else { interval.enclosure.below };
        (tent.top(), tent.height(interval.ends[1].x - interval.ends[0].x))
    };
    // A tent that is a small part of its interval's error gets no knot: the chord is lifted over it.
    let lift = |at: usize| {
        let neighbours = &intervals[at.saturating_sub(1)..intervals.len().min(at + 2)];
        let limit = neighbours.iter().map(|interval| interval.allowed).fold(intervals[at].error, f64::min);
        Some(tent(&intervals[at]).1 + intervals[at].enclosure.margin)
            .filter(|need| *need <= KNOT_RESERVE * limit)
    };
    let lifts: Vec<Option<f64>> = (0..intervals.len()).map(lift).collect();
    let lift_of_end = |end: usize| {
        lifts[end.saturating_sub(1)..lifts.len().min(end + 1)].iter().flatten().copied().fold(0.0, f64::max)
    };
    let mut knots = Vec::with_capacity(2 * intervals.len() + 1);
    for (at, interval) in intervals.iter().enumerate() {
        let (first, last) = (lift_of_end(at), lift_of_end(at + 1));
        let error = interval.error + first.max(last);
        // A link that is nearly exact stays so: a policy may spend many steps there.
        let spare = error.min(interval.allowed - error);
        let knot =
            |(x, value): (f64, f64), height: f64| Knot { x, value: value + outward * height, error, spare };
        let [start, end] = interval.ends.map(|sample| (sample.x, sample.value));
        if at == 0 {
            knots.push(knot(start, first));
        }
        if lifts[at].is_none() {
            let ((top, height), margin) = (tent(interval), interval.enclosure.margin);
            knots.extend((margin > first).then(|| knot(start, margin)));
            knots.push(knot(interval.along(top), height + margin));
            knots.extend((margin > last).then(|| knot(end, margin)));
        }
        knots.push(knot(end, last));
    }
    knots
}

/// Drops each knot where the polyline is straight, or where a link that passes it is further out and near enough.
fn without_dents(knots: &[Knot], outward: f64) -> Vec<Knot> {
    let mut kept: Vec<Knot> = Vec::with_capacity(knots.len());
    for &(mut next) in knots {
        if let [.., before, knot] = kept[..]
            && before.x < knot.x
            && knot.x < next.x
        {
            let share = (knot.x - before.x) / (next.x - before.x);
            let depth = outward * (before.value - knot.value + share * (next.value - before.value));
            let (spare, rounding) = (knot.spare.min(next.spare), CANCELLATION * knot.value.abs());
            if (-rounding..=spare).contains(&depth) {
                let depth = depth.max(0.0);
                next = Knot { error: knot.error.max(next.error) + depth, spare: spare - depth, ..next };
                kept.pop();
            }
        }
        kept.push(next);
    }
    kept
}
