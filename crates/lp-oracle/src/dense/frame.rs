use std::ops::RangeInclusive;

use linexpr::{LinExpr, Strictness, Var};

use super::limits::FAST_DIMENSION;
use super::{Lanes, MAX_DIMENSION, Row, axes, decimal, tolerance};
use crate::{Backend, Error};

/// The coordinates that rows and regions are written in, and the tolerances that go with them.
///
/// A box that is far from zero is moved to the origin, where floating point has its digits.
#[derive(Clone, Debug)]
pub struct Frame {
    dimension: usize,
    origin: Lanes,
    /// The size of the numbers that matter along each axis.
    pub(super) scale: Lanes,
    /// The least distance that is told apart along each axis.
    pub(super) resolution: Lanes,
    backend: Backend,
}

fn check_ranges(ranges: &[RangeInclusive<f64>]) -> Result<(), Error> {
    let is_bad = |range: &RangeInclusive<f64>| range.is_empty() || !(range.end() - range.start()).is_finite();
    match ranges.iter().position(is_bad) {
        Some(axis) => Err(Error::BadRange(axis)),
        None if ranges.len() > MAX_DIMENSION => Err(Error::TooManyVariables(ranges.len())),
        None => Ok(()),
    }
}

impl Frame {
    /// A frame for work in and around a box. The scale of an axis is the size of the box along it, kept
    /// within that axis's range in `scales`, if it has one.
    pub fn new(
        ranges: &[RangeInclusive<f64>],
        scales: &[RangeInclusive<f64>],
        backend: Backend,
    ) -> Result<Self, Error> {
        check_ranges(ranges)?;
        if backend == Backend::Highs && !crate::highs::AVAILABLE {
            return Err(Error::HighsUnavailable);
        }
        let (mut origin, mut scale, mut resolution) = (Lanes::ZERO, Lanes::ZERO, Lanes::ZERO);
        for (axis, range) in ranges.iter().enumerate() {
            let (low, high) = (*range.start(), *range.end());
            let (least, most) = scales.get(axis).map_or((0.0, f64::INFINITY), |s| (*s.start(), *s.end()));
            if !(0.0..f64::INFINITY).contains(&least) {
                return Err(Error::BadRange(axis));
            }
            let width = (high - low).max(least);
            let shift = if low.abs() > tolerance::FAR_ORIGIN * width && width > 0.0 { low } else { 0.0 };
            let size = (low - shift).abs().max((high - shift).abs()).min(most).max(least);
            origin.set(axis, shift);
            scale.set(axis, size);
            resolution.set(axis, tolerance::RESOLUTION * size + tolerance::ORIGIN * shift.abs());
        }
        Ok(Self { dimension: ranges.len(), origin, scale, resolution, backend })
    }

    /// The number of axes.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// What answers for its regions.
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// The value of the variable where its coordinate is zero.
    #[inline]
    pub fn origin(&self, axis: usize) -> f64 {
        self.origin.get(axis)
    }

    /// The least distance that is told apart along an axis, near the coordinate `x`.
    pub fn resolution_at(&self, axis: usize, x: f64) -> f64 {
        self.resolution.get(axis) + 2.0 * tolerance::ON_PLANE * (x - self.origin.get(axis)).abs()
    }

    /// The two corners of a box.
    pub(crate) fn corners(&self, ranges: &[RangeInclusive<f64>]) -> Result<(Lanes, Lanes), Error> {
        check_ranges(ranges)?;
        if ranges.len() != self.dimension {
            return Err(Error::UnknownVariable(ranges.len().min(self.dimension)));
        }
        let corner =
            |end: fn(&RangeInclusive<f64>) -> &f64| self.point(ranges.iter().map(|range| *end(range)));
        Ok((corner(RangeInclusive::start), corner(RangeInclusive::end)))
    }

    /// Whether a box reaches so far beyond the scale that a vertex's coordinates may blur what its planes tell apart.
    pub(super) fn is_vast(&self, low: &Lanes, high: &Lanes) -> bool {
        (0..self.dimension).any(|axis| {
            low.get(axis).abs().max(high.get(axis).abs()) > tolerance::LOST_DIGITS * self.scale.get(axis)
        })
    }

    /// With larger terms than this, a point is so far out that its coordinates blur what `row` tells apart.
    #[inline]
    pub(super) fn far_terms(&self, row: &Row) -> f64 {
        tolerance::LOST_DIGITS * row.slopes.sum([&self.scale], |slope, [scale]| slope.abs() * scale)
    }

    /// How far from the origin, along an axis, a vertex's coordinates are relied on.
    pub fn trusted_distance(&self, axis: usize) -> f64 {
        let has_programs = self.backend == Backend::Highs || self.dimension > FAST_DIMENSION;
        if has_programs { f64::INFINITY } else { tolerance::LOST_DIGITS * self.scale.get(axis) }
    }

    /// A finite expression, or the constant ±∞, in these coordinates.
    pub fn row(&self, expr: &LinExpr) -> Result<Row, Error> {
        self.row_less(expr, 0.0)
    }

    /// `expr - origin`, in these coordinates.
    fn row_less(&self, expr: &LinExpr, origin: f64) -> Result<Row, Error> {
        let shifts = expr.terms().map(|(var, slope)| slope * self.origin.get(var.index()));
        let mut row = Row::constant(decimal::shifted(expr.constant(), shifts.chain([-origin])));
        for (var, slope) in expr.terms() {
            if var.index() >= self.dimension {
                return Err(Error::UnknownVariable(var.index()));
            }
            row.slopes.set(var.index(), slope);
        }
        let is_infinity = expr.as_constant().is_some_and(f64::is_infinite);
        if is_infinity || row.size().is_finite() { Ok(row) } else { Err(Error::NotFinite) }
    }

    /// The row that gives the coordinate along `axis` when the variable there equals `expr`.
    pub fn image(&self, axis: usize, expr: &LinExpr) -> Result<Row, Error> {
        if axis >= self.dimension {
            return Err(Error::UnknownVariable(axis));
        }
        let row = self.row_less(expr, self.origin.get(axis))?;
        if row.constant.is_finite() { Ok(row) } else { Err(Error::NotFinite) }
    }

    /// The inverse of [`Self::row`].
    pub fn expr(&self, row: &Row) -> LinExpr {
        let terms = axes(row.support()).map(|axis| (Var::new(axis), row.slopes.get(axis)));
        LinExpr::new(terms, row.constant - row.slopes.sum([&self.origin], |slope, [shift]| slope * shift))
    }

    /// The inverse of [`Self::image`].
    pub fn preimage(&self, axis: usize, row: &Row) -> LinExpr {
        self.expr(row) + self.origin.get(axis)
    }

    /// The coordinates of the point where the variables have these values.
    #[inline]
    pub fn point(&self, values: impl IntoIterator<Item = f64>) -> Lanes {
        values.into_iter().enumerate().map(|(axis, x)| x - self.origin.get(axis)).collect()
    }

    /// The inverse of [`Self::point`].
    pub fn global_point(&self, point: &Lanes) -> Vec<f64> {
        (0..self.dimension).map(|axis| point.get(axis) + self.origin.get(axis)).collect()
    }

    /// How much the value of a plane changes over the least distance that is told apart.
    #[inline]
    pub(super) fn rounding(&self, plane: &Row) -> f64 {
        plane.slopes.sum([&self.resolution], |slope, [step]| slope.abs() * step)
    }

    /// The part of a plane's tolerance that is the same at every point.
    #[inline]
    pub fn slack(&self, plane: &Row) -> f64 {
        self.rounding(plane) + tolerance::ON_PLANE * plane.constant.abs()
    }

    /// How far from zero a plane's value at a vertex may be, for the vertex to be on it.
    #[inline]
    pub fn slack_at(&self, plane: &Row, point: &Lanes) -> f64 {
        self.slack(plane) + tolerance::ON_PLANE * plane.slopes.sum([point], |slope, [x]| (slope * x).abs())
    }

    /// Whether `plane > 0` (or `>= 0`) at a point, which is on the plane if only rounding says otherwise.
    #[inline]
    pub fn holds(&self, plane: &Row, strictness: Strictness, point: &Lanes) -> bool {
        let slack = tolerance::POINT_SHARE * self.slack_at(plane, point);
        match strictness {
            Strictness::Strict => plane.at(point) > slack,
            Strictness::NonStrict => plane.at(point) >= -slack,
        }
    }
}
