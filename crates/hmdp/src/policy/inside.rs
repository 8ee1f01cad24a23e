//! Turns the best vertex into digits that earn its value when they are replayed.
use std::ops::RangeInclusive;

use lp_oracle::dense::Lanes;
use lp_oracle::dense::decimal::round_to;
use xadd_core::Xadd;
use xadd_core::choice::Peak;

use crate::tolerance;

/// A double has no more significant digits than this.
const MOST_DIGITS: i32 = 17;

/// With fewer, a choice among equals could move far.
const FEWEST_DIGITS: i32 = 6;

/// A decimal of this many digits is seldom within the geometry's tolerance of a threshold by chance.
const SHORT_DIGITS: i32 = 8;

/// Some axes, each with a range.
pub(super) type AxisRanges = Vec<(usize, RangeInclusive<f64>)>;

/// One of the offers, and where in its box.
pub(super) struct Chosen {
    pub offer: usize,
    pub value: f64,
    /// For each axis that was offered.
    pub values: Vec<f64>,
    pub booleans: Vec<bool>,
}

/// A best cell of an action's Q.
struct Cell {
    peak: Peak,
    axes: AxisRanges,
    /// The point that the choice should stay near: the best vertex, unless a plan names another.
    target: Vec<f64>,
}

struct Candidate {
    offer: usize,
    value: f64,
    /// `None` for an action that has nothing to choose.
    cell: Option<Box<Cell>>,
}

/// Collects the best cells of several actions, and picks a point in one.
#[derive(Default)]
pub(super) struct Chooser {
    candidates: Vec<Candidate>,
}

fn tie(top: f64) -> f64 {
    if top.is_finite() { tolerance::TIE * top.abs() } else { 0.0 }
}

impl Chooser {
    pub fn offer_plain(&mut self, offer: usize, value: f64) {
        self.candidates.push(Candidate { offer, value, cell: None });
    }

    /// Offers the points of the box `ranges`, which is a single point along all but `axes`.
    pub fn offer(
        &mut self,
        offer: usize,
        quality: &Xadd,
        ranges: &[RangeInclusive<f64>],
        axes: AxisRanges,
    ) -> Result<(), xadd_core::Error> {
        let store = quality.store().within(ranges)?;
        for peak in quality.peaks(store.region(), tie)? {
            let vertex = store.frame().global_point(&peak.vertex);
            let (value, target) = (peak.value, axes.iter().map(|(axis, _)| vertex[*axis]).collect());
            self.candidates.push(Candidate {
                offer,
                value,
                cell: Some(Box::new(Cell { peak, axes: axes.clone(), target })),
            });
        }
        Ok(())
    }

    /// Starts from this point in place of each cell's best vertex.
    pub fn aim_at(&mut self, target: &[f64]) {
        self.candidates
            .iter_mut()
            .filter_map(|candidate| candidate.cell.as_mut())
            .for_each(|cell| cell.target = target.to_vec());
    }

    /// The first of the best that has room around it, or else the first of the best.
    pub fn choose(self) -> Option<Chosen> {
        let top = self.candidates.iter().map(|candidate| candidate.value).fold(f64::NEG_INFINITY, f64::max);
        let best =
            || self.candidates.iter().filter(|c| c.value > f64::NEG_INFINITY && c.value >= top - tie(top));
        let point = |candidate: &Candidate, values| {
            let booleans = candidate.cell.as_ref().map_or(Vec::new(), |cell| cell.peak.booleans.clone());
            Chosen { offer: candidate.offer, value: candidate.value, values, booleans }
        };
        let first_with = |find: fn(&Cell) -> Option<Vec<f64>>| {
            best().find_map(|candidate| {
                Some(point(candidate, candidate.cell.as_deref().map_or(Some(Vec::new()), find)?))
            })
        };
        first_with(Cell::clear_point)
            .or_else(|| first_with(Cell::exact_point))
            .or_else(|| first_with(|cell| Some(cell.moved())))
    }
}

impl Cell {
    fn allowance(&self) -> f64 {
        if self.peak.value.is_finite() {
            tolerance::STEP_INSIDE * self.peak.value.abs().max(1.0)
        } else {
            0.0
        }
    }

    fn lanes(&self, values: &[f64]) -> Lanes {
        let (frame, mut point) = (self.peak.subdiagram.store().frame(), self.peak.vertex.clone());
        self.axes.iter().zip(values).for_each(|((axis, _), x)| point.set(*axis, x - frame.origin(*axis)));
        point
    }

    /// From the target towards the inside of the cell: at most half way, and using half of the allowance.
    fn moved(&self) -> Vec<f64> {
        let (inner, inner_value) = &self.peak.inner;
        let drop = self.peak.value - inner_value;
        let share = if drop > self.allowance() { 0.5 * self.allowance() / drop } else { 0.5 };
        let inner = self.peak.subdiagram.store().frame().global_point(inner);
        let moved = self
            .axes
            .iter()
            .zip(&self.target)
            .map(|((axis, range), x)| clamp(x + share * (inner[*axis] - x), range));
        moved.collect()
    }

    /// In a long, thin cell, `moved` hardly leaves the long sides. This goes inwards along every axis alike:
    /// `scale` times as far as `moved` does along any, and at most half way.
    fn evenly(&self, moved: &[f64], scale: f64) -> Vec<f64> {
        let inner = self.peak.subdiagram.store().frame().global_point(&self.peak.inner.0);
        let width = |range: &RangeInclusive<f64>| (range.end() - range.start()).max(f64::MIN_POSITIVE);
        let axes = || self.axes.iter().zip(&self.target);
        let shares = axes().zip(moved).map(|(((_, range), x), moved)| (moved - x).abs() / width(range));
        let share = scale * shares.fold(0.0, f64::max);
        let step = |((axis, range), x): (&(usize, RangeInclusive<f64>), &f64)| {
            let most = share * width(range);
            clamp(x + (0.5 * (inner[*axis] - x)).max(-most).min(most), range)
        };
        axes().map(step).collect()
    }

    /// A point that earns the value whichever way the tests near it fall.
    ///
    /// The target itself will do where Q has only a kink there, and a parameter that is at an end of its range
    /// may often stay there.
    fn clear_point(&self) -> Option<Vec<f64>> {
        let moved = self.moved();
        let at_end = |((_, range), (target, moved)): (&(usize, RangeInclusive<f64>), (&f64, &f64))| {
            [*range.start(), *range.end()].into_iter().find(|end| end == target).unwrap_or(*moved)
        };
        let partly_moved = self.axes.iter().zip(self.target.iter().zip(&moved)).map(at_end).collect();
        let worst =
            |values: &[f64]| self.peak.subdiagram.least_near(&self.lanes(values), tolerance::CLEARANCE);
        let is_exact = |values: &[f64]| worst(values) >= self.peak.value - tie(self.peak.value);
        let earns = |values: &[f64]| worst(values) >= self.peak.value - self.allowance();
        let shortest = |start: &Vec<f64>, accept: &dyn Fn(&[f64]) -> bool| {
            accept(start).then(|| self.shortest(start, accept))?
        };
        shortest(&self.target, &is_exact)
            .or_else(|| shortest(&partly_moved, &earns))
            .or_else(|| shortest(&moved, &earns))
            .or_else(|| {
                [0.5, 0.01].into_iter().find_map(|scale| shortest(&self.evenly(&moved, scale), &earns))
            })
    }

    /// A point of a cell that has no room. A short decimal is what the model's own numbers add up to; any
    /// other point keeps all its digits.
    fn exact_point(&self) -> Option<Vec<f64>> {
        let (start, vertex) =
            (self.moved(), self.peak.subdiagram.store().frame().global_point(&self.peak.vertex));
        // What the state lost when its own decimals were read.
        let size = vertex.iter().fold(0.0, |size: f64, x| size.max(x.abs()));
        let rounding = (size.next_up() - size) / 2.0;
        let earns = |values: &[f64]| {
            self.peak.subdiagram.value_at(&self.lanes(values), |_| false)
                >= self.peak.value - self.allowance()
        };
        let short = |start: &[f64]| {
            (FEWEST_DIGITS..=SHORT_DIGITS)
                .map(|digits| self.rounded(start, digits))
                .find(|values| earns(values))
        };
        let is_faithful = |values: &[f64]| values.iter().zip(&start).all(|(a, b)| (a - b).abs() <= rounding);
        // Along a line, its end is often the only point near by that has few digits.
        short(&start)
            .or_else(|| short(&self.target))
            .or_else(|| self.shortest(&start, &|values| is_faithful(values) && earns(values)))
    }

    /// `start`, rounded to the fewest digits that are accepted.
    fn shortest(&self, start: &[f64], accept: &dyn Fn(&[f64]) -> bool) -> Option<Vec<f64>> {
        let roundings = (FEWEST_DIGITS..=MOST_DIGITS).map(|digits| self.rounded(start, digits));
        roundings.chain([start.to_vec()]).find(|values| accept(values))
    }

    /// Digits are counted in the size of each range.
    fn rounded(&self, values: &[f64], digits: i32) -> Vec<f64> {
        let round = |((_, range), x): (&(usize, RangeInclusive<f64>), &f64)| {
            let size = (range.end() - range.start()).max(f64::MIN_POSITIVE);
            clamp(round_to(*x, digits - size.log10().floor() as i32), range)
        };
        self.axes.iter().zip(values).map(round).collect()
    }
}

fn clamp(x: f64, range: &RangeInclusive<f64>) -> f64 {
    x.clamp(*range.start(), *range.end()) + 0.0
}
