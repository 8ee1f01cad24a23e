//! Where planes meet, found from the planes themselves. This settles what a vertex's coordinates leave in doubt.
use nalgebra::{DMatrix, DVector};

use super::{Frame, Lanes, Row, axes, tolerance};

/// A vertex of a polytope, with the polytope's planes, which are positive inside.
pub(super) struct Corner<'a> {
    pub frame: &'a Frame,
    pub point: Lanes,
    /// The planes that pass through it.
    pub through: Vec<&'a Row>,
    /// The others.
    pub around: Vec<&'a Row>,
}

impl Corner<'_> {
    /// A point within `slack` of one more plane, which the rounding of the others cannot tell from the vertex.
    pub fn moved_onto(&self, plane: &Row, slack: f64) -> Option<Lanes> {
        let planes: Vec<_> = self.through.iter().copied().chain([plane]).collect();
        let point = self.least_squares(&planes)?;
        let allowed = |plane: &Row, miss: f64| {
            (miss + self.frame.rounding(plane)).min(self.frame.slack_at(plane, &point))
        };
        (plane.at(&point).abs() <= slack && self.is_within(&point, allowed)).then_some(point)
    }

    /// The vertex, with the digits that it lost when it was interpolated from the far larger `source`.
    ///
    /// `None` if its planes are so nearly parallel that they meet outside the polytope.
    pub fn restored(&self, source: &Lanes) -> Option<Lanes> {
        let point = self.least_squares(&self.through)?;
        let terms = |plane: &Row| {
            plane.slopes.sum([source, &point], |slope, [a, b]| slope.abs() * (a.abs() + b.abs()))
        };
        let allowed =
            |plane: &Row, miss: f64| miss + self.frame.rounding(plane) + tolerance::RESOLUTION * terms(plane);
        self.is_within(&point, allowed).then_some(point)
    }

    /// Whether `point` misses no plane by more than is `allowed`, given how far the vertex misses it.
    fn is_within(&self, point: &Lanes, allowed: impl Fn(&Row, f64) -> f64) -> bool {
        self.through.iter().all(|plane| plane.at(point).abs() <= allowed(plane, plane.at(&self.point).abs()))
            && self
                .around
                .iter()
                .all(|plane| -plane.at(point) <= allowed(plane, (-plane.at(&self.point)).max(0.0)))
    }

    /// Where `planes` come nearest to meeting. Along directions that they leave free, it stays at the vertex.
    fn least_squares(&self, planes: &[&Row]) -> Option<Lanes> {
        let axes: Vec<_> = axes(planes.iter().fold(0, |mask, plane| mask | plane.support())).collect();
        let unit = |axis: usize| self.frame.scale.get(axis).max(f64::MIN_POSITIVE);
        let slope = |row: usize, column: usize| planes[row].slopes.get(axes[column]) * unit(axes[column]);
        let norms: Vec<f64> = (0..planes.len())
            .map(|row| (0..axes.len()).map(|column| slope(row, column).abs()).sum())
            .collect();
        let matrix =
            DMatrix::from_fn(planes.len(), axes.len(), |row, column| slope(row, column) / norms[row]);
        let (factors, mut point) = (matrix.try_svd(true, true, f64::EPSILON, 200)?, self.point.clone());
        // Each round gains about fifteen digits, and a number has at most 308 before the point.
        for _ in 0..24 {
            let residual = DVector::from_fn(planes.len(), |row, _| planes[row].at(&point) / norms[row]);
            let (step, mut is_settled) = (factors.solve(&residual, tolerance::PARALLEL).ok()?, true);
            for (column, &axis) in axes.iter().enumerate() {
                let (step, x) = (step[column] * unit(axis), point.get(axis));
                point.set(axis, x - step);
                is_settled &= step.abs() <= tolerance::LAST_STEP * ((x - step).abs() + unit(axis));
            }
            if is_settled {
                break;
            }
        }
        Some(point)
    }
}

/// The largest row sum of the inverse of a square matrix, once each of its own rows is scaled to a sum of 1.
///
/// It inverts in place by Gauss-Jordan elimination. A row starts at every `stride` numbers.
pub(super) fn condition_number(matrix: &mut [f64], stride: usize, size: usize) -> f64 {
    let row_sum = |row: &[f64]| row[..size].iter().map(|entry| entry.abs()).sum::<f64>();
    for row in matrix.chunks_mut(stride).take(size) {
        let sum = row_sum(row);
        row.iter_mut().for_each(|entry| *entry /= sum);
    }
    for step in 0..size {
        // Swapping rows only swaps columns of the inverse, which leaves its row sums as they are.
        let weight = |row: &usize| matrix[row * stride + step].abs();
        let best = (step..size).max_by(|a, b| weight(a).total_cmp(&weight(b))).unwrap_or(step);
        (0..size).for_each(|column| matrix.swap(step * stride + column, best * stride + column));
        let pivot = std::mem::replace(&mut matrix[step * stride + step], 1.0);
        if !pivot.is_normal() {
            return 1.0 / tolerance::RESOLUTION;
        }
        (0..size).for_each(|column| matrix[step * stride + column] /= pivot);
        for row in (0..size).filter(|&row| row != step) {
            let factor = std::mem::take(&mut matrix[row * stride + step]);
            (0..size)
                .for_each(|column| matrix[row * stride + column] -= factor * matrix[step * stride + column]);
        }
    }
    matrix.chunks(stride).take(size).map(row_sum).fold(0.0, f64::max).min(1.0 / tolerance::RESOLUTION)
}

/// The value of `row` where `planes` meet, found from the planes alone.
///
/// Far from the origin, a vertex's coordinates are too coarse to tell parallel planes apart. Here the
/// planes nearest the origin are eliminated first, so the large numbers never enter unless they matter.
pub(super) fn value_at(frame: &Frame, row: &Row, mut planes: Vec<Row>) -> f64 {
    let weight = |plane: &Row, axis: usize| {
        plane.slopes.get(axis).abs() * frame.scale.get(axis).max(f64::MIN_POSITIVE)
    };
    let distance = |plane: &Row| {
        plane.constant.abs() / axes(plane.support()).map(|axis| weight(plane, axis)).sum::<f64>()
    };
    let solved_for_an_axis = |plane: &Row| {
        let pivot = axes(plane.support()).max_by(|a, b| weight(plane, *a).total_cmp(&weight(plane, *b)))?;
        Some((pivot, plane.without(pivot).divided_by(-plane.slopes.get(pivot))))
    };
    // A parallel plane settles it alone, even if the others do not quite meet it in one point.
    let rests =
        planes.iter().filter_map(solved_for_an_axis).map(|(pivot, solved)| row.with_axis_as(pivot, &solved));
    let offsets = rests.filter(|rest| rest.support() == 0).map(|rest| rest.constant);
    if let Some(offset) = offsets.min_by(|a, b| a.abs().total_cmp(&b.abs())) {
        return offset;
    }
    planes.sort_by(|a, b| distance(b).total_cmp(&distance(a)));
    let mut rest = row.clone();
    while let Some(plane) = planes.pop().filter(|_| rest.support() != 0) {
        if let Some((pivot, solved)) = solved_for_an_axis(&plane) {
            planes
                .iter_mut()
                .chain([&mut rest])
                .for_each(|other| *other = other.with_axis_as(pivot, &solved));
        }
    }
    rest.constant
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_condition_number_is_that_of_the_inverse_on_paper() {
        // Scaled, it is [[0, 1], [0.1, 0.9]], with the inverse [[-9, 10], [1, 0]].
        let mut matrix = [0.0, 5.0, 0.0, 1.0, 9.0, 0.0, 0.0, 0.0, 0.0];
        assert!((condition_number(&mut matrix, 3, 2) - 19.0).abs() < 1e-12);
    }
}
