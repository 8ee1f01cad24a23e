//! A convex set as the list of its constraints, which HiGHS answers for.
use std::sync::Arc;

use linexpr::Strictness;

use super::extent::Extent;
use super::limits::WIDE_DIMENSION;
use super::polytope::{Product, Wide};
use super::span::Span;
use super::{Digest, Frame, Lanes, Row, tolerance};
use crate::{Error, highs};

/// `plane > 0` or `plane >= 0`.
type Facet = (Row, Strictness);

/// A list, newest first, whose tail is shared with the cell that this one was cut from.
#[derive(Clone, Debug, Default)]
struct Facets(Option<Arc<(Facet, Facets)>>);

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

    /// The row over the scaled columns, with its largest coefficient near 1.
    fn scaled(&self, plane: &Row) -> (Vec<f64>, f64) {
        let slopes = self.spans.iter().map(|span| plane.slopes.get(span.axis) * Self::unit(span));
        let largest = slopes.clone().fold(0.0, |largest: f64, slope| largest.max(slope.abs()));
        let norm = if largest.is_normal() { largest.log2().round().exp2() } else { 1.0 };
        (slopes.map(|slope| slope / norm).collect(), plane.constant / norm)
    }

    fn column_bounds(&self) -> Vec<(f64, f64)> {
        self.spans.iter().map(|span| (span.low / Self::unit(span), span.high / Self::unit(span))).collect()
    }

    pub fn write_maximizer(&self, slopes: &Lanes, point: &mut Lanes) -> Result<(), Error> {
        let objective = self.scaled(&Row { slopes: slopes.clone(), constant: 0.0 }).0;
        let rows: Vec<_> = self.facets().map(|facet| self.scaled(&facet.0)).collect();
        let columns = highs::maximize(&objective, &self.column_bounds(), &rows)?
            .ok_or_else(|| Error::Highs("a cell is too thin for its tolerances".into()))?;
        self.spans.iter().zip(columns).for_each(|(span, x)| point.set(span.axis, x * Self::unit(span)));
        Ok(())
    }

    /// The largest `slopes · x`, and the size of its terms.
    pub fn most(&self, slopes: &Lanes) -> Result<(f64, f64), Error> {
        let mut point = Lanes::ZERO;
        self.write_maximizer(slopes, &mut point)?;
        Ok((
            slopes.sum([&point], |slope, [x]| slope * x),
            slopes.sum([&point], |slope, [x]| (slope * x).abs()),
        ))
    }

    pub fn extent(&self, slopes: &Lanes) -> Result<Extent, Error> {
        let (most, most_terms) = self.most(slopes)?;
        let (negated, least_terms) = self.most(&slopes.zip(&Lanes::ZERO, |slope, _| -slope))?;
        Ok(Extent { least: -negated, most, least_terms, most_terms })
    }

    /// Whether the face where `slopes · x` is least has a point that no strict facet excludes.
    pub fn attains_least(&self, slopes: &Lanes) -> Result<bool, Error> {
        if self.is_closed() {
            return Ok(true);
        }
        // One more column: the room that a point of the face has from every strict facet.
        let descent = slopes.zip(&Lanes::ZERO, |slope, _| -slope);
        let face = Row { constant: -self.most(&descent)?.0, slopes: descent };
        let on_face = self.with(face, Strictness::NonStrict);
        let with_room = |facet: &Facet| {
            let (mut coefficients, constant) = self.scaled(&facet.0);
            coefficients.push(if facet.1 == Strictness::Strict { -1.0 } else { 0.0 });
            (coefficients, constant)
        };
        let rows: Vec<_> = on_face.facets().map(with_room).collect();
        let (mut objective, mut bounds) = (vec![0.0; self.spans.len()], self.column_bounds());
        objective.push(1.0);
        bounds.push((-1.0, 1.0));
        let room = highs::maximize(&objective, &bounds, &rows)?.and_then(|columns| columns.last().copied());
        Ok(room.is_some_and(|room| room > tolerance::LP_TIGHT))
    }

    /// The mean of the points furthest from each constraint: it touches only those that all points do.
    pub fn write_inner_point(&self, point: &mut Lanes) -> Result<(), Error> {
        let ends = self.spans.iter().flat_map(Span::planes);
        let planes: Vec<Row> = ends.chain(self.facets().map(|facet| facet.0.clone())).collect();
        let mut sum = Lanes::ZERO;
        for plane in &planes {
            let mut furthest = Lanes::ZERO;
            self.write_maximizer(&plane.slopes, &mut furthest)?;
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
        let mut product = Product::new(true);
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
