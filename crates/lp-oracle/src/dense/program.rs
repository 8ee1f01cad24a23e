//! A convex set as the list of its constraints, which HiGHS answers for.
use std::sync::Arc;

use linexpr::Strictness;

use super::extent::Extent;
use super::limits::WIDE_DIMENSION;
use super::polytope::{Product, Wide};
use super::span::Span;
use super::{Digest, Frame, Lanes, Row, tolerance};
use crate::Error;
use crate::highs::{Basis, Lp, Series};

/// `plane > 0` or `plane >= 0`.
type Facet = (Row, Strictness);

/// A list, newest first, whose tail is shared with the cell that this one was cut from.
#[derive(Clone, Debug, Default)]
struct Facets(Option<Arc<(Facet, Facets)>>);

/// The largest value of a linear function.
struct Peak {
    /// The vertex that HiGHS found.
    point: Lanes,
    value: f64,
    /// A value that no point exceeds. It is `value`, unless HiGHS stopped short by more than rounding.
    bound: f64,
    /// The size of the terms that the tolerance of `bound` is a share of.
    terms: f64,
}

/// A non-empty convex set within a box.
#[derive(Clone, Debug)]
pub(super) struct Program {
    spans: Arc<[Span]>,
    facets: Facets,
}

impl Program {
    pub fn new(spans: Vec<Span>, facets: impl Iterator<Item = Facet>) -> Self {
        let whole = Self { spans: spans.into(), facets: Facets::default() };
        let ends = whole.spans.iter().flat_map(|span| span.planes().into_iter().zip(span.ends));
        let open_ends = ends.filter(|end| end.1 == Strictness::Strict);
        open_ends
            .chain(facets)
            .fold(whole.clone(), |program, (plane, strictness)| program.with(plane, strictness))
    }

    pub fn with(&self, plane: Row, strictness: Strictness) -> Self {
        Self {
            spans: Arc::clone(&self.spans),
            facets: Facets(Some(Arc::new(((plane, strictness), self.facets.clone())))),
        }
    }

    pub fn facets(&self) -> impl Iterator<Item = &Facet> {
        std::iter::successors(self.facets.0.as_deref(), |link| link.1.0.as_deref()).map(|link| &link.0)
    }

    pub fn is_closed(&self) -> bool {
        self.facets().all(|facet| facet.1 == Strictness::NonStrict)
    }

    pub fn spans(&self) -> &[Span] {
        &self.spans
    }

    /// The length that one unit of a column stands for: a power of two, so that scaling is exact.
    fn unit(span: &Span) -> f64 {
        let size = span.low.abs().max(span.high.abs()) / tolerance::LP_COLUMN;
        if size.is_normal() { size.log2().round().exp2() } else { 1.0 }
    }

    /// The row over the scaled columns, with its largest coefficient near `size`, and what it was divided by.
    fn scaled(&self, plane: &Row, size: f64) -> ((Vec<f64>, f64), f64) {
        let slopes = self.spans.iter().map(|span| plane.slopes.get(span.axis) * Self::unit(span));
        let largest = slopes.clone().fold(0.0, |largest: f64, slope| largest.max(slope.abs())) / size;
        let norm = if largest.is_normal() { largest.log2().round().exp2() } else { 1.0 };
        ((slopes.map(|slope| slope / norm).collect(), plane.constant / norm), norm)
    }

    /// Oldest first, so that a part's rows begin with those of the cell that it was cut from.
    fn rows(&self) -> Vec<(Vec<f64>, f64)> {
        let mut rows: Vec<_> = self.facets().map(|facet| self.scaled(&facet.0, 1.0).0).collect();
        rows.reverse();
        rows
    }

    fn column_bounds(&self) -> Vec<(f64, f64)> {
        self.spans.iter().map(|span| (span.low / Self::unit(span), span.high / Self::unit(span))).collect()
    }

    /// HiGHS may stop within its tolerances of the optimum, or ignore a small coefficient. So the bound is worked
    /// out here from its duals: the objective plus any sum of the rows is at least the objective, and its maximum
    /// over the box is plain.
    fn peak(&self, slopes: &Lanes, basis: Basis) -> Result<Peak, Error> {
        let ((objective, _), norm) =
            self.scaled(&Row { slopes: slopes.clone(), constant: 0.0 }, tolerance::LP_COLUMN);
        let (bounds, rows) = (self.column_bounds(), self.rows());
        let found =
            Lp { objective: &objective, bounds: &bounds, rows: &rows }.maximize(Series::Cell, basis)?;
        let found = found.ok_or_else(|| Error::Highs("a cell is too thin for its tolerances".into()))?;

        // Measured from the vertex, where each term is nearly zero at an optimum.
        let (mut gains, mut shortfall, mut weighted_terms) = (objective, 0.0, 0.0);
        for ((row, constant), dual) in rows.iter().zip(&found.duals) {
            shortfall += dual * row.iter().zip(&found.columns).fold(*constant, |sum, (a, x)| sum + a * x);
            weighted_terms += dual * tolerance::LP_COLUMN * row.iter().map(|a| a.abs()).sum::<f64>();
            gains.iter_mut().zip(row).for_each(|(gain, a)| *gain += dual * a);
        }
        let mut point = Lanes::ZERO;
        for ((span, x), (gain, (low, high))) in
            self.spans.iter().zip(found.columns).zip(gains.iter().zip(bounds))
        {
            shortfall += (gain * (low - x)).max(gain * (high - x));
            point.set(span.axis, x * Self::unit(span));
        }
        let value = slopes.sum([&point], |slope, [x]| slope * x);
        // Nearly parallel rows have large duals, and their rounding moves the optimum by as much.
        let rounding = tolerance::LP_ROUNDING * weighted_terms * norm;
        let terms = slopes.sum([&point], |slope, [x]| (slope * x).abs()) + rounding / tolerance::ON_PLANE;
        let bound = if shortfall * norm > rounding { value + shortfall * norm } else { value };
        Ok(Peak { point, value, bound, terms })
    }

    pub fn write_maximizer(&self, slopes: &Lanes, point: &mut Lanes) -> Result<(), Error> {
        let found = self.peak(slopes, Basis::Cold)?.point;
        self.spans.iter().for_each(|span| point.set(span.axis, found.get(span.axis)));
        Ok(())
    }

    /// The largest `slopes · x`.
    pub fn most(&self, slopes: &Lanes) -> Result<f64, Error> {
        Ok(self.peak(slopes, Basis::Cold)?.bound)
    }

    /// The least and largest `slopes · x`. From a warm basis, their last digits depend on the thread's last program.
    pub fn extent(&self, slopes: &Lanes, basis: Basis) -> Result<Extent, Error> {
        let top = self.peak(slopes, basis)?;
        let bottom = self.peak(&slopes.zip(&Lanes::ZERO, |slope, _| -slope), Basis::Warm)?;
        Ok(Extent { least: -bottom.bound, most: top.bound, least_terms: bottom.terms, most_terms: top.terms })
    }

    /// Whether the face where `slopes · x` is least has a point that no strict facet excludes.
    pub fn attains_least(&self, slopes: &Lanes) -> Result<bool, Error> {
        if self.is_closed() {
            return Ok(true);
        }
        // One more column: the room that a point of the face has from every strict facet.
        let descent = slopes.zip(&Lanes::ZERO, |slope, _| -slope);
        let face = Row { constant: -self.peak(&descent, Basis::Warm)?.value, slopes: descent };
        let with_room = |facet: &Facet| {
            let (mut coefficients, constant) = self.scaled(&facet.0, 1.0).0;
            coefficients.push(if facet.1 == Strictness::Strict { -1.0 } else { 0.0 });
            (coefficients, constant)
        };
        let rows: Vec<_> = self.facets().chain([&(face, Strictness::NonStrict)]).map(with_room).collect();
        let (mut objective, mut bounds) = (vec![0.0; self.spans.len()], self.column_bounds());
        objective.push(tolerance::LP_COLUMN);
        bounds.push((-1.0, 1.0));
        let found =
            Lp { objective: &objective, bounds: &bounds, rows: &rows }.maximize(Series::Face, Basis::Cold)?;
        Ok(found.is_some_and(|found| found.columns[self.spans.len()] > tolerance::LP_TIGHT))
    }

    /// The mean of the points furthest from each constraint: it touches only those that all points do.
    pub fn write_inner_point(&self, point: &mut Lanes) -> Result<(), Error> {
        let ends = self.spans.iter().flat_map(Span::planes);
        let planes: Vec<Row> = ends.chain(self.facets().map(|facet| facet.0.clone())).collect();
        let mut sum = Lanes::ZERO;
        for (at, plane) in planes.iter().enumerate() {
            let furthest = self.peak(&plane.slopes, if at == 0 { Basis::Cold } else { Basis::Warm })?.point;
            sum = sum.zip(&furthest, |a, b| a + b);
        }
        self.spans.iter().for_each(|span| point.set(span.axis, sum.get(span.axis) / planes.len() as f64));
        Ok(())
    }

    /// Cuts the box by each constraint in turn.
    pub fn vertices_from(&self, frame: &Frame, point: &Lanes) -> Result<Vec<Lanes>, Error> {
        if self.spans.len() > WIDE_DIMENSION {
            return Err(Error::TooComplex);
        }
        let mut product = Product::point(true);
        self.spans.iter().try_for_each(|span| product.extrude(span))?;
        let mut polytope: Wide = product.finish();
        for facet in self.facets() {
            if let crate::Split::Both((kept, _), _) = polytope.cut(frame, &facet.0, Strictness::NonStrict)? {
                polytope = kept;
            }
        }
        Ok(polytope.vertices_from(point))
    }

    pub fn digest(&self, start: Digest) -> Digest {
        let start = self.spans.iter().fold(start, |digest, span| span.digest(digest));
        self.facets().fold(start, |digest, facet| digest.row(&facet.0).words(facet.1 as u64, 0))
    }
}
