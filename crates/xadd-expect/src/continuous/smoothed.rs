//! `g(x) = E f(x + w)` for a function of one variable: its value at any point, and bounds between two points.
//!
//! Where f changes its slope by `turn` and its value by `jump` at t, g has the terms `turn·E max(x + w − t, 0)`
//! and `jump·P(x + w > t)`. The first kind add up to a convex and a concave function, each of which lies
//! between its chord and its tangents. The slope of the second kind is bounded by the density.

use crate::distribution::{Density, Excess};
use crate::links::{Line, Link};
use crate::tolerance::NEAREST_CUT;

/// What the terms need to know of a draw.
pub(super) trait Draw {
    fn range(&self) -> (f64, f64);
    fn excess(&self, threshold: f64) -> Excess;
    /// Bounds on the density between two draws, below and above.
    fn density(&self, from: f64, to: f64) -> (f64, f64);
}

impl Draw for Density {
    fn range(&self) -> (f64, f64) {
        (self.low, self.high)
    }

    fn excess(&self, threshold: f64) -> Excess {
        self.excess(threshold)
    }

    fn density(&self, from: f64, to: f64) -> (f64, f64) {
        self.bounds(from, to)
    }
}

/// Finitely many outcomes in rising order, each with the excess over a threshold just under it.
pub(super) struct Outcomes(Vec<(f64, Excess)>);

impl Outcomes {
    pub fn new(outcomes: &[(f64, f64)]) -> Self {
        let mut table = vec![(0.0, Excess::default()); outcomes.len()];
        let (mut above, mut excess) = (0.0, Excess::default());
        for (row, &(value, probability)) in table.iter_mut().zip(outcomes).rev() {
            excess.loss += excess.probability * (above - value);
            excess.probability += probability;
            (*row, above) = ((value, excess), value);
        }
        Self(table)
    }
}

impl Draw for Outcomes {
    fn range(&self) -> (f64, f64) {
        (self.0[0].0, self.0[self.0.len() - 1].0)
    }

    fn excess(&self, threshold: f64) -> Excess {
        let next = self.0.get(self.0.partition_point(|(value, _)| *value <= threshold));
        next.map_or_else(Excess::default, |&(value, Excess { probability, loss })| Excess {
            probability,
            loss: loss + probability * (value - threshold),
        })
    }

    fn density(&self, _: f64, _: f64) -> (f64, f64) {
        (0.0, f64::INFINITY)
    }
}

/// A link's start, and what changes there.
struct Corner {
    at: f64,
    turn: f64,
    jump: f64,
    line: Line,
    /// The sums of `|turn|·(x − at)` over the convex corners up to this one, and over the concave ones.
    passed: [Line; 2],
}

pub(super) struct Smoothed<'a, D> {
    /// The first only carries the first line.
    corners: Vec<Corner>,
    /// The places and sizes of the jumps.
    jumps: Vec<(f64, f64)>,
    draw: &'a D,
}

/// g at a point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub x: f64,
    pub value: f64,
    /// The value and slope of the convex part, and of minus the concave part.
    parts: [(f64, f64); 2],
}

/// A triangle over a chord: its sides leave the chord's two ends at these slopes, measured from the chord.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tent([f64; 2]);

impl Tent {
    fn add(&mut self, first: f64, second: f64) {
        self.0[0] += first.max(0.0);
        self.0[1] += second.max(0.0);
    }

    /// How far along the chord its top is, as a share.
    pub fn top(self) -> f64 {
        if self.0[1] > 0.0 { self.0[1] / (self.0[0] + self.0[1]) } else { 0.0 }
    }

    pub fn height(self, width: f64) -> f64 {
        self.0[0] * self.top() * width
    }
}

/// Between two points, g is within a tent above its chord and one below it, but for a margin.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Enclosure {
    pub above: Tent,
    pub below: Tent,
    /// It is zero unless a jump meets an unbounded density.
    pub margin: f64,
}

impl Enclosure {
    /// Where to cut, as a share of the way. The top of the higher tent is near the sharpest bend, however long
    /// the interval is.
    pub fn sharpest(&self, width: f64) -> f64 {
        let tent = if self.above.height(width) > self.below.height(width) { self.above } else { self.below };
        if self.margin >= tent.height(width) { 0.5 } else { tent.top().clamp(NEAREST_CUT, 1.0 - NEAREST_CUT) }
    }

    /// The least and the largest that `g(x) − slope·x` may be.
    pub fn range(&self, first: &Sample, last: &Sample, slope: f64) -> (f64, f64) {
        let [start, end] = [first, last].map(|sample| sample.value - slope * sample.x);
        let top =
            |tent: Tent, sign: f64| start + tent.top() * (end - start) + sign * tent.height(last.x - first.x);
        (
            start.min(end).min(top(self.below, -1.0)) - self.margin,
            start.max(end).max(top(self.above, 1.0)) + self.margin,
        )
    }

    /// How far g may be below the chord, and above it.
    pub fn heights(&self, width: f64) -> [f64; 2] {
        [self.below, self.above].map(|tent| tent.height(width) + self.margin)
    }
}

impl<'a, D: Draw> Smoothed<'a, D> {
    /// The lines of `f` must be finite.
    pub fn new(f: &[Link], draw: &'a D) -> Self {
        let mut passed = [Line::default(); 2];
        let mut corners =
            vec![Corner { at: f64::NEG_INFINITY, turn: 0.0, jump: 0.0, line: f[0].line, passed }];
        // A link that holds at one point alone has no probability.
        for link in f[1..].chunk_by(|a, b| a.start.at == b.start.at).map(|same| same[same.len() - 1]) {
            let (at, before) = (link.start.at, corners[corners.len() - 1].line);
            let turn = link.line.slope - before.slope;
            let part = &mut passed[usize::from(turn < 0.0)];
            (part.slope, part.intercept) = (part.slope + turn.abs(), part.intercept - turn.abs() * at);
            corners.push(Corner { at, turn, jump: before.jump_to(link.line, at), line: link.line, passed });
        }
        let jumps = corners.iter().filter(|corner| corner.jump != 0.0).map(|corner| (corner.at, corner.jump));
        Self { jumps: jumps.collect(), corners, draw }
    }

    pub fn sample(&self, x: f64) -> Sample {
        let (low, high) = self.draw.range();
        let passed = self.corners.partition_point(|corner| corner.at < x + low);
        let (last, middle) = (&self.corners[passed - 1], x + low + self.draw.excess(low).loss);
        let mut value = last.line.at(middle);
        let mut parts = last.passed.map(|line| (line.at(middle), line.slope));
        for corner in self.corners[passed..].iter().take_while(|corner| corner.at < x + high) {
            let Excess { probability, loss } = self.draw.excess(corner.at - x);
            value += corner.turn * loss + corner.jump * probability;
            let part = &mut parts[usize::from(corner.turn < 0.0)];
            *part = (part.0 + corner.turn.abs() * loss, part.1 + corner.turn.abs() * probability);
        }
        Sample { x, value, parts }
    }

    pub fn enclosure(&self, first: &Sample, last: &Sample) -> Enclosure {
        let (mut enclosure, width) = (Enclosure::default(), last.x - first.x);
        for (part, tent) in [&mut enclosure.below, &mut enclosure.above].into_iter().enumerate() {
            let (start, end) = (first.parts[part], last.parts[part]);
            let chord = ((end.0 - start.0) / width).max(start.1).min(end.1);
            tent.add(chord - start.1, end.1 - chord);
        }
        let (low, high) = self.draw.range();
        let passed = self.jumps.partition_point(|(at, _)| *at <= first.x + low);
        for &(at, jump) in self.jumps[passed..].iter().take_while(|(at, _)| *at < last.x + high) {
            let (from, to) = (at - last.x, at - first.x);
            let rise = self.draw.excess(from).probability - self.draw.excess(to).probability;
            let (least, most) = self.draw.density(from, to);
            if most == f64::INFINITY {
                enclosure.margin += (jump * rise).abs();
                continue;
            }
            let chord = (rise / width).max(least).min(most);
            let (steeper, flatter) = (jump.abs() * (most - chord), jump.abs() * (chord - least));
            let (first, second) = if jump > 0.0 { (steeper, flatter) } else { (flatter, steeper) };
            enclosure.above.add(first, second);
            enclosure.below.add(second, first);
        }
        enclosure
    }
}
