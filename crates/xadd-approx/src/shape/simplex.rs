//! The plane that is lowest at one point, of those that are above some others and have slopes within bounds.
//!
//! It is the simplex method on the dual, which mixes the points with weights so that their mean is the given
//! point and as high as can be. The prices of a basis are a plane.
use lp_oracle::dense::{Hull, Lanes, Row};

use crate::tolerance::{INWARDS, PIVOT};

pub(super) struct Simplex<'a> {
    axes: &'a [usize],
    hull: &'a Hull,
    /// The origin of the scaled coordinates, and the height that others are counted from.
    origin: (&'a Lanes, f64),
    /// For each column of the basis: its row of the inverse, its weight, and its gain.
    inverse: Vec<Vec<f64>>,
    weights: Vec<f64>,
    gains: Vec<f64>,
}

impl<'a> Simplex<'a> {
    /// It starts with one point, the one where the plane is to be low. Ties go to the plane that is lower
    /// towards `inside`.
    pub fn new(axes: &'a [usize], hull: &'a Hull, origin: (&'a Lanes, f64), inside: &Lanes) -> Self {
        let mut simplex =
            Self { axes, hull, origin, inverse: Vec::new(), weights: vec![1.0], gains: vec![0.0] };
        simplex.inverse.push(simplex.unit(0, 1.0));
        for (at, offset) in simplex.column(inside).into_iter().enumerate().skip(1) {
            let (column, gain) = simplex.slope_bound(at, offset.signum());
            simplex.inverse.push(column);
            simplex.weights.push(INWARDS * offset.abs());
            simplex.gains.push(gain);
        }
        simplex
    }

    fn width(&self, axis: usize) -> f64 {
        self.hull.high.get(axis) - self.hull.low.get(axis)
    }

    fn unit(&self, at: usize, sign: f64) -> Vec<f64> {
        (0..=self.axes.len()).map(|other| if other == at { sign } else { 0.0 }).collect()
    }

    fn column(&self, point: &Lanes) -> Vec<f64> {
        let scaled = |&axis: &usize| (point.get(axis) - self.origin.0.get(axis)) / self.width(axis);
        std::iter::once(1.0).chain(self.axes.iter().map(scaled)).collect()
    }

    /// The column and gain that bound a slope from below if `sign` is 1, and from above if it is -1.
    fn slope_bound(&self, at: usize, sign: f64) -> (Vec<f64>, f64) {
        let axis = self.axes[at - 1];
        let bound = if sign > 0.0 { &self.hull.least_slopes } else { &self.hull.most_slopes };
        (self.unit(at, sign), sign * bound.get(axis) * self.width(axis))
    }

    fn price(&self, at: usize) -> f64 {
        self.inverse.iter().zip(&self.gains).map(|(row, gain)| row[at] * gain).sum()
    }

    /// The best plane for the points so far.
    pub fn plane(&self) -> Row {
        let mut plane = Row { slopes: self.hull.least_slopes.clone(), constant: 0.0 };
        for (at, &axis) in self.axes.iter().enumerate() {
            let (least, most) = (self.hull.least_slopes.get(axis), self.hull.most_slopes.get(axis));
            // A slope that is only rounding would make the plane read a variable for nothing.
            let slope = self.price(at + 1) / self.width(axis);
            let slope = if slope.abs() <= PIVOT * (most - least) { 0.0 } else { slope };
            plane.slopes.set(axis, slope.clamp(least, most));
        }
        plane.constant = self.origin.1 + self.price(0) - plane.at(self.origin.0);
        plane
    }

    /// Takes in a point that is above the plane. It says `false` if rounding leaves no pivot.
    pub fn add(&mut self, point: &Lanes, height: f64) -> bool {
        if !self.pivot(&self.column(point), height - self.origin.1) {
            return false;
        }
        for _ in 0..self.axes.len() {
            let bounds = (1..=self.axes.len()).flat_map(|at| [(at, 1.0), (at, -1.0)]);
            let mut broken = bounds.filter_map(|(at, sign)| {
                let (column, gain) = self.slope_bound(at, sign);
                (gain - sign * self.price(at) > PIVOT * gain.abs()).then_some((column, gain))
            });
            let Some((column, gain)) = broken.next() else { break };
            self.pivot(&column, gain);
        }
        true
    }

    fn pivot(&mut self, column: &[f64], gain: f64) -> bool {
        let rates: Vec<f64> =
            self.inverse.iter().map(|row| row.iter().zip(column).map(|(a, b)| a * b).sum()).collect();
        let ratio = |at: usize| self.weights[at] / rates[at];
        let leaving =
            (0..rates.len()).filter(|&at| rates[at] > PIVOT).min_by(|&a, &b| ratio(a).total_cmp(&ratio(b)));
        let Some(leaving) = leaving else { return false };
        let (step, row): (_, Vec<f64>) =
            (ratio(leaving), self.inverse[leaving].iter().map(|a| a / rates[leaving]).collect());
        for (at, rate) in rates.into_iter().enumerate() {
            self.weights[at] = (self.weights[at] - step * rate).max(0.0);
            self.inverse[at].iter_mut().zip(&row).for_each(|(a, b)| *a -= rate * b);
        }
        (self.inverse[leaving], self.weights[leaving], self.gains[leaving]) = (row, step, gain);
        true
    }
}
