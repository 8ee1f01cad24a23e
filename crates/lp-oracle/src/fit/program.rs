//! The linear program of a fit at some points: centred, scaled, and sent to one of two solvers.
use super::Hull;
use super::simplex::{Ending, Simplex};
use crate::dense::{Lanes, Row, axes, tolerance};
use crate::{Backend, Error, highs};

/// A point, with the value to be fitted there.
#[derive(Clone, Debug)]
pub struct Sample {
    pub point: Lanes,
    pub value: f64,
}

/// An axis whose slope is to be chosen.
#[derive(Clone, Copy, Debug)]
struct Column {
    axis: usize,
    centre: f64,
    radius: f64,
    slopes: (f64, f64),
}

/// It solves for the change to a starting plane, so a slope that no point decides stays as it was.
#[derive(Clone, Debug, Default)]
pub(super) struct Program {
    backend: Backend,
    start: Row,
    columns: Vec<Column>,
    samples: Vec<Sample>,
    /// The largest term in any sample's distance from the starting plane.
    magnitude: f64,
    simplex: Simplex,
    /// The scaled slopes, the constant and the error, where HiGHS gave them.
    from_highs: Option<Vec<f64>>,
}

impl Program {
    pub fn new(backend: Backend) -> Self {
        Self { backend, ..Self::default() }
    }

    /// Forgets the samples. The slopes of `start` must be within the hull's.
    pub fn reset(&mut self, start: &Row, hull: &Hull) {
        self.start = start.clone();
        self.columns.clear();
        self.columns.extend(axes(hull.free_axes()).map(|axis| {
            let (low, high) = (0.5 * hull.low.get(axis), 0.5 * hull.high.get(axis));
            let slopes = (hull.least_slopes.get(axis), hull.most_slopes.get(axis));
            Column { axis, centre: low + high, radius: high - low, slopes }
        }));
        self.simplex.reset(self.columns.iter().map(|column| {
            let change = |slope: f64| (slope - start.slopes.get(column.axis)) * column.radius;
            (change(column.slopes.0).min(0.0), change(column.slopes.1).max(0.0))
        }));
        self.samples.clear();
        (self.magnitude, self.from_highs) = (0.0, None);
    }

    pub fn add(&mut self, sample: Sample) {
        let terms = self.start.slopes.sum([&sample.point], |slope, [x]| (slope * x).abs());
        self.magnitude = self.magnitude.max(terms + self.start.constant.abs()).max(sample.value.abs());
        let scaled = |column: &Column| (sample.point.get(column.axis) - column.centre) / column.radius;
        self.simplex.add(self.columns.iter().map(scaled), sample.value - self.start.at(&sample.point));
        self.samples.push(sample);
    }

    pub fn samples(&self) -> &[Sample] {
        &self.samples
    }

    /// The samples that alone give the same optimum.
    pub fn witnesses(&self) -> Vec<Sample> {
        match self.from_highs {
            Some(_) => self.samples.clone(),
            None => self.simplex.tight_points().map(|at| self.samples[at].clone()).collect(),
        }
    }

    /// The largest error that is no more than `optimum` but for rounding.
    pub fn allowance(&self, optimum: f64) -> f64 {
        optimum * (1.0 + tolerance::FIT_GAP) + tolerance::FIT_ROUNDING * self.magnitude
    }

    /// The least largest error at the samples, or `None` if that is past `limit`.
    pub fn solve(&mut self, limit: f64) -> Result<Option<f64>, Error> {
        if self.backend == Backend::Auto && self.from_highs.is_none() {
            match self.simplex.solve(limit, 0.25 * tolerance::FIT_ROUNDING * self.magnitude) {
                Ending::Optimal => return Ok(Some(self.optimum())),
                Ending::PastLimit => return Ok(None),
                // The plane that it stalled at is sound, as every plane is once it has been measured.
                Ending::Stalled if !highs::AVAILABLE => {
                    let is_finite = self.unknowns().iter().all(|unknown| unknown.is_finite());
                    return if is_finite { Ok(Some(self.optimum())) } else { Err(Error::NotFinite) };
                }
                Ending::Stalled => {}
            }
        }
        self.from_highs = Some(self.solve_with_highs()?);
        Ok(Some(self.optimum()).filter(|optimum| *optimum <= limit))
    }

    /// Each slope is a rise less a fall. Both start at zero and cost a little, so they stay there
    /// unless some point needs them.
    fn solve_with_highs(&self) -> Result<Vec<f64>, Error> {
        let values = || self.simplex.points().map(|point| point.1);
        let (least, most) = (values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max));
        let (middle, unit) = (0.5 * least + 0.5 * most, (most - least) / tolerance::LP_COLUMN);
        let count = self.columns.len();
        if !unit.is_normal() {
            return Ok(std::iter::repeat_n(0.0, count).chain([middle, 0.0]).collect());
        }
        let ranges = self.simplex.slopes().iter();
        let mut bounds: Vec<_> =
            ranges.flat_map(|range| [(0.0, range.1 / unit), (0.0, -range.0 / unit)]).collect();
        bounds.extend([(f64::NEG_INFINITY, f64::INFINITY), (0.0, f64::INFINITY)]);
        let mut objective = vec![-tolerance::LP_TIGHT; 2 * count];
        objective.extend([0.0, -1.0]);
        let mut rows = Vec::new();
        for (point, value) in self.simplex.points() {
            rows.extend([1.0, -1.0].map(|sign| {
                let row = point.iter().flat_map(|x| [sign * x, -sign * x]).chain([sign, 1.0]);
                (row.collect(), -sign * (value - middle) / unit)
            }));
        }
        let found = highs::maximize(&objective, &bounds, &rows)?
            .ok_or_else(|| Error::Highs("it found no plane for a fit".into()))?;
        let slopes = found.chunks_exact(2).take(count).map(|pair| (pair[0] - pair[1]) * unit);
        Ok(slopes.chain([middle + found[2 * count] * unit, found[2 * count + 1] * unit]).collect())
    }

    fn unknowns(&self) -> &[f64] {
        self.from_highs.as_deref().unwrap_or(self.simplex.unknowns())
    }

    fn optimum(&self) -> f64 {
        self.unknowns()[self.columns.len() + 1].max(0.0)
    }

    /// The plane of the last solve.
    pub fn plane(&self) -> Row {
        let (unknowns, mut plane) = (self.unknowns(), self.start.clone());
        let rounding = tolerance::FIT_ROUNDING * self.magnitude / self.columns.len() as f64;
        plane.constant += unknowns[self.columns.len()];
        for (column, change) in self.columns.iter().zip(unknowns) {
            let (old, (least, most)) = (self.start.slopes.get(column.axis), column.slopes);
            let new = (old + change / column.radius).clamp(least, most);
            // Rounding must not make a plane read a variable, or part it from a parallel one.
            let is_near = |slope: &f64| (slope - new).abs() * column.radius <= 0.25 * rounding;
            let new = [0.0_f64.clamp(least, most), old, least, most].into_iter().find(is_near).unwrap_or(new);
            plane.slopes.set(column.axis, new);
            plane.constant -= (new - old) * column.centre;
        }
        plane
    }
}
