//! A dual simplex for one family of programs: the plane with the least largest error at some points.
//!
//! The unknowns are the slopes, the constant and the error `t`. A basis is as many tight constraints.
//! Adding a point leaves the basis dual feasible, so each solve starts where the last one ended, and
//! `t` only rises: it can stop as soon as `t` passes a limit.
use nalgebra::DMatrix;

use crate::dense::tolerance;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Constraint {
    /// The slope is zero. It only fills the basis until some point gives that slope a value.
    Unspanned(usize),
    LeastSlope(usize),
    MostSlope(usize),
    /// The plane is at most `t` under the point.
    Under(usize),
    /// The plane is at most `t` over the point.
    Over(usize),
}

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Optimal,
    PastLimit,
    /// Rounding left it without a usable pivot or basis.
    Stalled,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Simplex {
    /// The range of each slope, which holds zero.
    slopes: Vec<(f64, f64)>,
    /// For each point its coordinates, which are about 1 in size, and then its value.
    points: Vec<f64>,
    basis: Vec<Constraint>,
    /// For each place in the basis, how the unknowns move when that constraint is loosened by 1.
    /// The last number of each is the constraint's multiplier.
    inverse: Vec<f64>,
    unknowns: Vec<f64>,
    normal: Vec<f64>,
    weights: Vec<f64>,
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Simplex {
    pub fn reset(&mut self, slopes: impl Iterator<Item = (f64, f64)>) {
        self.slopes.clear();
        self.slopes.extend(slopes);
        self.points.clear();
        self.basis.clear();
        for numbers in [&mut self.unknowns, &mut self.normal, &mut self.weights] {
            numbers.clear();
            numbers.resize(self.slopes.len() + 2, 0.0);
        }
    }

    pub fn slopes(&self) -> &[(f64, f64)] {
        &self.slopes
    }

    /// Each point's coordinates and value.
    pub fn points(&self) -> impl Iterator<Item = (&[f64], f64)> {
        let count = self.slopes.len();
        self.points.chunks_exact(count + 1).map(move |point| (&point[..count], point[count]))
    }

    /// The slopes, the constant and the error.
    pub fn unknowns(&self) -> &[f64] {
        &self.unknowns
    }

    /// The points that hold the optimum up.
    pub fn tight_points(&self) -> impl Iterator<Item = usize> {
        self.basis.iter().filter_map(|constraint| match constraint {
            Constraint::Under(point) | Constraint::Over(point) => Some(*point),
            _ => None,
        })
    }

    pub fn add(&mut self, coordinates: impl Iterator<Item = f64>, value: f64) {
        self.points.extend(coordinates);
        self.points.push(value);
        if self.basis.is_empty() {
            self.start_at_first_point(value);
        }
    }

    /// The level plane through the point, held by its constraints of both signs.
    fn start_at_first_point(&mut self, value: f64) {
        let (count, size) = (self.slopes.len(), self.unknowns.len());
        self.basis.extend((0..count).map(Constraint::Unspanned));
        self.basis.extend([Constraint::Under(0), Constraint::Over(0)]);
        self.inverse.clear();
        self.inverse.resize(size * size, 0.0);
        for slope in 0..count {
            self.inverse[slope * size + slope] = 1.0;
            self.inverse[slope * size + count] = -self.points[slope];
        }
        self.inverse[count * size + count..][..2].copy_from_slice(&[0.5, 0.5]);
        self.inverse[(count + 1) * size + count..].copy_from_slice(&[-0.5, 0.5]);
        self.unknowns[count] = value;
    }

    /// Sets `normal`, and gives the `bound`, of the constraint as `normal · unknowns >= bound`.
    fn load(&mut self, constraint: Constraint) -> f64 {
        let count = self.slopes.len();
        self.normal.fill(0.0);
        let (point, sign) = match constraint {
            Constraint::Under(point) => (point, 1.0),
            Constraint::Over(point) => (point, -1.0),
            Constraint::Unspanned(slope) => {
                self.normal[slope] = 1.0;
                return 0.0;
            }
            Constraint::LeastSlope(slope) => {
                self.normal[slope] = 1.0;
                return self.slopes[slope].0;
            }
            Constraint::MostSlope(slope) => {
                self.normal[slope] = -1.0;
                return -self.slopes[slope].1;
            }
        };
        let point = &self.points[point * (count + 1)..][..=count];
        self.normal.iter_mut().zip(point).for_each(|(entry, x)| *entry = sign * x);
        self.normal[count..].copy_from_slice(&[sign, 1.0]);
        sign * point[count]
    }

    /// The constraint that is violated most, or else the first that is violated at all.
    fn violated(&self, rounding: f64, take_first: bool) -> Option<Constraint> {
        let count = self.slopes.len();
        let (slopes, constant, error) =
            (&self.unknowns[..count], self.unknowns[count], self.unknowns[count + 1]);
        let terms = slopes.iter().fold(constant.abs(), |sum, slope| sum + slope.abs());
        let mut most = rounding + tolerance::FIT_ROUNDING * terms + 0.25 * tolerance::FIT_GAP * error.abs();
        let mut worst = None;
        let mut consider = |violation: f64, constraint| {
            if violation > most && !(take_first && worst.is_some()) {
                (most, worst) = (violation, Some(constraint));
            }
        };
        for (at, (slope, range)) in slopes.iter().zip(&self.slopes).enumerate() {
            consider(range.0 - slope, Constraint::LeastSlope(at));
            consider(slope - range.1, Constraint::MostSlope(at));
        }
        for (at, (coordinates, value)) in self.points().enumerate() {
            let gap = value - constant - dot(slopes, coordinates);
            consider(gap.abs() - error, if gap > 0.0 { Constraint::Under(at) } else { Constraint::Over(at) });
        }
        worst
    }

    /// The place in the basis that the loaded constraint takes. Ties go to the largest pivot, or to
    /// the first constraint.
    fn leaving(&mut self, take_first: bool) -> Option<usize> {
        let size = self.unknowns.len();
        for (weight, column) in self.weights.iter_mut().zip(self.inverse.chunks_exact(size)) {
            *weight = dot(&self.normal, column);
        }
        let (weights, basis) = (&self.weights, &self.basis);
        let larger = |a: &usize, b: &usize| weights[*a].abs().total_cmp(&weights[*b].abs());
        let is_unspanned = |at: &usize| matches!(basis[*at], Constraint::Unspanned(_));
        let unspanned = (0..size).filter(is_unspanned).max_by(larger);
        if let Some(at) = unspanned.filter(|at| weights[*at].abs() > tolerance::FIT_PIVOT) {
            return Some(at);
        }
        let multiplier = |at: usize| self.inverse[at * size + size - 1].max(0.0);
        let places = (0..size).filter(|at| weights[*at] > tolerance::FIT_PIVOT && !is_unspanned(at));
        let step = |at: usize| (multiplier(at) + tolerance::FIT_ROUNDING) / weights[at];
        let longest = places.clone().map(step).fold(f64::INFINITY, f64::min);
        let tied = places.filter(|&at| multiplier(at) <= longest * weights[at]);
        if take_first { tied.min_by_key(|&at| basis[at]) } else { tied.max_by(larger) }
    }

    fn pivot(&mut self, place: usize, entering: Constraint, bound: f64) {
        let (size, violation) = (self.unknowns.len(), bound - dot(&self.normal, &self.unknowns));
        let direction = &mut self.normal;
        for (entry, old) in direction.iter_mut().zip(&self.inverse[place * size..]) {
            *entry = old / self.weights[place];
        }
        for (column, weight) in self.inverse.chunks_exact_mut(size).zip(&self.weights) {
            column.iter_mut().zip(&*direction).for_each(|(entry, step)| *entry -= weight * step);
        }
        self.inverse[place * size..][..size].copy_from_slice(direction);
        self.unknowns.iter_mut().zip(&*direction).for_each(|(unknown, step)| *unknown += violation * step);
        self.basis[place] = entering;
    }

    /// Computes the inverse and the unknowns from the basis alone, dropping the rounding of past pivots.
    #[cold]
    fn refresh(&mut self) -> Option<()> {
        let size = self.unknowns.len();
        let (mut matrix, mut bounds) = (DMatrix::zeros(size, size), DMatrix::zeros(size, 1));
        for place in 0..size {
            bounds[place] = self.load(self.basis[place]);
            matrix.row_mut(place).copy_from_slice(&self.normal);
        }
        let factors = matrix.lu();
        self.unknowns.copy_from_slice(factors.solve(&bounds)?.as_slice());
        self.inverse.copy_from_slice(factors.try_inverse()?.as_slice());
        Some(())
    }

    /// Pivots until no constraint is violated by more than `rounding`, or the error is past `limit`.
    pub fn solve(&mut self, limit: f64, rounding: f64) -> Ending {
        let size = self.unknowns.len();
        // Past this many pivots it may be cycling, which Bland's rule of taking the first cannot.
        let patience = 16 * size;
        let mut lost_digits = false;
        for pivots in 0..64 * patience {
            let error = self.unknowns[size - 1];
            if !error.is_finite() {
                break;
            }
            if error > limit {
                return Ending::PastLimit;
            }
            let take_first = pivots > patience;
            let Some(entering) = self.violated(rounding, take_first) else { return Ending::Optimal };
            let bound = self.load(entering);
            let Some(place) = self.leaving(take_first) else { break };
            // A small pivot swells the inverse, and the digits go when the next one shrinks it again.
            let is_small = self.weights[place].abs() < tolerance::FIT_SMALL_PIVOT;
            let is_large = self.weights[place].abs() * tolerance::FIT_SMALL_PIVOT > 1.0;
            self.pivot(place, entering, bound);
            if (lost_digits || is_large || pivots % patience == patience - 1) && self.refresh().is_none() {
                break;
            }
            lost_digits = is_small;
        }
        Ending::Stalled
    }
}
