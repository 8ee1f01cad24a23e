//! The linear program of a fit at some points: centred, scaled, and sent to one of two solvers.
use super::simplex::{Ending, Simplex, dot};
use super::{Hull, Side};
use crate::dense::{Lanes, Row, axes, tolerance};
use crate::highs::{Basis, Lp, Series};
use crate::{Backend, Error};

/// A point, with the value to be fitted there.
#[derive(Clone, Debug)]
pub struct Sample {
    /// The point.
    pub point: Lanes,
    /// The value.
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
    /// The scaled slopes, the constant and the error, where the simplex did not give them.
    outside: Option<Vec<f64>>,
    /// The middle and the unit of the values in the last program that HiGHS was given.
    scaling: Option<(f64, f64)>,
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
        (self.magnitude, self.outside, self.scaling) = (0.0, None, None);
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
        match self.outside {
            Some(_) => self.samples.clone(),
            None => self.simplex.tight_points().map(|at| self.samples[at].clone()).collect(),
        }
    }

    /// The largest error that is no more than `optimum` but for rounding.
    pub fn allowance(&self, optimum: f64) -> f64 {
        optimum * (1.0 + tolerance::FIT_GAP) + tolerance::FIT_ROUNDING * self.magnitude
    }

    /// The least largest error at the samples, or `None` if that is past `limit`.
    ///
    /// Slivers make programs that either solver can fail on. Each stands in for the other, and if both
    /// fail a plane that is not the best will do: every plane is sound once it has been measured.
    pub fn solve(&mut self, limit: f64) -> Result<Option<f64>, Error> {
        let rounding = 0.25 * tolerance::FIT_ROUNDING * self.magnitude;
        if self.backend == Backend::Auto && self.outside.is_none() {
            match self.simplex.solve(limit, rounding) {
                Ending::Optimal => return Ok(Some(self.optimum())),
                Ending::PastLimit => return Ok(None),
                Ending::Stalled => {}
            }
        }
        self.outside = Some(match self.solve_with_highs() {
            Ok(found) => found,
            Err(Error::Highs(_) | Error::HighsUnavailable) => {
                self.simplex.solve(f64::INFINITY, rounding);
                self.salvage()
            }
            Err(error) => return Err(error),
        });
        Ok(Some(self.optimum()).filter(|optimum| *optimum <= limit))
    }

    /// The better of the slopes that the simplex ended at and those of the starting plane, each with
    /// its best constant.
    fn salvage(&self) -> Vec<f64> {
        let completed = |mut slopes: Vec<f64>| {
            let gaps = self.simplex.points().map(|(point, value)| value - dot(&slopes, point));
            let range = gaps.fold((f64::MAX, f64::MIN), |(least, most), gap| (least.min(gap), most.max(gap)));
            let (constant, error) = Side::Both.placement(range);
            slopes.extend([constant, error]);
            slopes
        };
        let ended = self.simplex.unknowns().iter().zip(self.simplex.slopes());
        // Unlike `clamp`, these two turn NaN into a number.
        let ended = completed(ended.map(|(slope, range)| slope.max(range.0).min(range.1)).collect());
        let unchanged = completed(vec![0.0; self.columns.len()]);
        if ended.last() < unchanged.last() { ended } else { unchanged }
    }

    /// Each slope is a rise less a fall. Both start at zero and cost a little, so they stay there
    /// unless some point needs them.
    fn solve_with_highs(&mut self) -> Result<Vec<f64>, Error> {
        let values = || self.simplex.points().map(|point| point.1);
        let (least, most) = (values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max));
        let (middle, unit) = (0.5 * least + 0.5 * most, (most - least) / tolerance::LP_COLUMN);
        let count = self.columns.len();
        if !unit.is_normal() {
            return Ok(std::iter::repeat_n(0.0, count).chain([middle, 0.0]).collect());
        }
        // With the last program's scaling, this one only adds rows to it.
        let kept = self.scaling.filter(|old| unit <= tolerance::LP_RESCALE * old.1);
        let ((middle, unit), basis) = kept.map_or(((middle, unit), Basis::Cold), |old| (old, Basis::Warm));
        self.scaling = Some((middle, unit));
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
        let found =
            Lp { objective: &objective, bounds: &bounds, rows: &rows }.maximize(Series::Fit, basis)?;
        let found = found.ok_or_else(|| Error::Highs("it found no plane for a fit".into()))?.columns;
        let slopes = found.chunks_exact(2).take(count).map(|pair| (pair[0] - pair[1]) * unit);
        Ok(slopes.chain([middle + found[2 * count] * unit, found[2 * count + 1] * unit]).collect())
    }

    fn unknowns(&self) -> &[f64] {
        self.outside.as_deref().unwrap_or(self.simplex.unknowns())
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Four points within 20 of each other, in the corner of a box that is 70 million wide.
    #[test]
    fn a_program_that_both_solvers_fail_on_still_gets_a_plane() {
        let lanes = |numbers: [f64; 3]| Lanes::from_iter(numbers);
        let centre = lanes([-107139176.42857143, -107139226.42857143, 642862.0285714286]);
        let radius = lanes([35713506.42857143, 35713488.571428575, 214280.92857142864]);
        let hull = Hull {
            low: centre.zip(&radius, |centre, radius| centre - radius),
            high: centre.zip(&radius, |centre, radius| centre + radius),
            least_slopes: lanes([-0.00036060821927158906, -0.004360561482373859, 0.2914260787531218]),
            most_slopes: lanes([-0.00020370518874779792, -0.00421427793078761, 0.3962884963493003]),
        };
        let slopes = lanes([-0.0003004928071784549, -0.00421427793078761, 0.37897578491681894]);
        let samples = [
            ([-71425714.28571428, -71425754.28571428, 428581.1857142857], -3666886.518760541),
            ([-71425704.28571427, -71425754.2857143, 428581.1857142857], -3666886.5223666234),
            ([-71425707.85714285, -71425757.85714285, 428581.20714285714], -3666886.4975294024),
            ([-71425715.0, -71425745.0, 428581.14999999997], -3666886.571805464),
        ];
        let mut program = Program::new(Backend::Auto);
        program.reset(&Row { slopes, constant: -4175508.6473904583 }, &hull);
        for pair in samples.chunks(2) {
            pair.iter().for_each(|&(point, value)| program.add(Sample { point: lanes(point), value }));
            assert!(program.solve(1.0).unwrap().is_some());
        }
        // The starting slopes alone are within 0.00031 of all four.
        let plane = program.plane();
        assert!(samples.iter().all(|&(point, value)| (plane.at(&lanes(point)) - value).abs() < 0.00031));
    }
}
