//! The constraints that a cell was cut by, kept where its vertices alone may not be enough.
use std::sync::Arc;

use linexpr::Strictness;
use nalgebra::{DMatrix, DVector};

use super::{Frame, Lanes, Row, axes, tolerance};

/// `plane > 0` or `plane >= 0`.
#[derive(Clone, Debug)]
pub(super) struct Facet {
    pub plane: Row,
    pub strictness: Strictness,
    /// The bit that marks it in a vertex. A newer facet may take over the bit of one that was cut away.
    pub bit: usize,
}

/// A list, newest first, whose tail is shared with the cell that this one was cut from.
#[derive(Clone, Debug, Default)]
pub(super) struct Facets(Option<Arc<(Facet, Facets)>>);

impl Facets {
    pub fn with(&self, plane: Row, strictness: Strictness, bit: usize) -> Self {
        Self(Some(Arc::new((Facet { plane, strictness, bit }, self.clone()))))
    }

    pub fn iter(&self) -> impl Iterator<Item = &Facet> + Clone {
        std::iter::successors(self.0.as_deref(), |link| link.1.0.as_deref()).map(|link| &link.0)
    }

    pub fn marked_by(&self, bit: usize) -> Option<&Facet> {
        self.iter().find(|facet| facet.bit == bit)
    }
}

/// Moves `point` along `axes` to where `planes` meet, regaining the digits that interpolation lost.
pub(super) fn refine_vertex(frame: &Frame, planes: &[&Row], axes: &[usize], point: &mut Lanes) {
    let unit = |axis: usize| frame.scale.get(axis).max(f64::MIN_POSITIVE);
    let slope = |plane: &Row, column: usize| plane.slopes.get(axes[column]) * unit(axes[column]);
    let norms: Vec<f64> =
        planes.iter().map(|plane| (0..axes.len()).map(|column| slope(plane, column).abs()).sum()).collect();
    let matrix =
        DMatrix::from_fn(planes.len(), axes.len(), |row, column| slope(planes[row], column) / norms[row]);
    let Some(factors) = matrix.try_svd(true, true, f64::EPSILON, 200) else { return };
    // Each round gains about fifteen digits, and a number has at most 308 before the point.
    for _ in 0..24 {
        let residual = DVector::from_fn(planes.len(), |row, _| planes[row].at(point) / norms[row]);
        let Ok(step) = factors.solve(&residual, tolerance::PARALLEL) else { return };
        let mut settled = true;
        for (column, &axis) in axes.iter().enumerate() {
            let (step, x) = (step[column] * unit(axis), point.get(axis));
            point.set(axis, x - step);
            settled &= step.abs() <= (x - step).abs() + unit(axis);
        }
        if settled {
            return;
        }
    }
}

/// The value of `row` where `planes` meet, found from the planes alone.
///
/// Far from the origin, a vertex's coordinates are too coarse to tell parallel planes apart. Here the
/// planes nearest the origin are eliminated first, so the large numbers never enter unless they matter.
pub(super) fn value_where_planes_meet(frame: &Frame, row: &Row, mut planes: Vec<Row>) -> f64 {
    let weight = |plane: &Row, axis: usize| {
        plane.slopes.get(axis).abs() * frame.scale.get(axis).max(f64::MIN_POSITIVE)
    };
    let distance = |plane: &Row| {
        plane.constant.abs() / axes(plane.support()).map(|axis| weight(plane, axis)).sum::<f64>()
    };
    planes.sort_by(|a, b| distance(b).total_cmp(&distance(a)));
    let mut rest = row.clone();
    while let Some(plane) = planes.pop().filter(|_| rest.support() != 0) {
        let Some(pivot) =
            axes(plane.support()).max_by(|a, b| weight(&plane, *a).total_cmp(&weight(&plane, *b)))
        else {
            continue;
        };
        let solved = plane.without(pivot).divided_by(-plane.slopes.get(pivot));
        planes.iter_mut().chain([&mut rest]).for_each(|other| *other = other.with_axis_as(pivot, &solved));
    }
    rest.constant
}
