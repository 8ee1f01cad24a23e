//! A convex cell as a product: an interval for each free axis, and a block for each group of coupled ones.
mod cut;
mod side;

use std::ops::RangeInclusive;
use std::sync::Arc;

use linexpr::Strictness;
pub use side::Signs;
use smallvec::SmallVec;

use super::block::{Block, Span};
use super::program::Program;
use super::{Digest, Frame, Lanes, Row, axes};
use crate::{Backend, Error};

/// A non-empty convex set in a frame's coordinates.
#[derive(Clone, Debug)]
pub struct Region {
    /// The interval of each free axis, and a bound on each coupled one.
    low: Lanes,
    high: Lanes,
    open_low: u64,
    open_high: u64,
    /// Each block, with its axes.
    blocks: SmallVec<[(u64, Arc<Block>); 2]>,
    coupled: u64,
    /// The axes that a split has narrowed.
    narrowed: u64,
    /// The axes along which the box is a single point.
    flat: u64,
    is_thin: bool,
    /// Whether HiGHS answers for one of its blocks.
    is_costly: bool,
    keep_facets: bool,
}

impl Region {
    pub fn from_box(frame: &Frame, ranges: &[RangeInclusive<f64>]) -> Result<Self, Error> {
        let (low, high) = frame.corners(ranges)?;
        let mut region = Self {
            keep_facets: frame.needs_facets(&low, &high),
            flat: !low.zip(&high, |low, high| high - low).support(),
            is_costly: frame.backend() == Backend::Highs && !ranges.is_empty(),
            low,
            high,
            open_low: 0,
            open_high: 0,
            blocks: SmallVec::new(),
            coupled: 0,
            narrowed: 0,
            is_thin: false,
        };
        if region.is_costly {
            region.coupled = u64::MAX >> (64 - ranges.len());
            let whole = Program::new(region.spans(region.coupled).collect(), std::iter::empty());
            region.blocks.push((region.coupled, Arc::new(Block::Program(whole))));
        }
        Ok(region)
    }

    #[inline]
    pub fn is_thin(&self) -> bool {
        self.is_thin
    }

    /// Whether it has volume along the axes in `mask`. Affine functions of those then agree on it only if they
    /// are the same.
    #[inline]
    pub fn is_solid_along(&self, mask: u64) -> bool {
        !self.is_thin && self.flat & mask == 0
    }

    #[inline]
    pub fn bounds(&self) -> (&Lanes, &Lanes) {
        (&self.low, &self.high)
    }

    #[inline]
    fn blocks_in(&self, mask: u64) -> impl Iterator<Item = &Block> {
        self.blocks.iter().filter(move |(axes, _)| axes & mask != 0).map(|(_, block)| &**block)
    }

    /// `mask` and every axis that is coupled to it.
    #[inline]
    fn closure(&self, mask: u64) -> u64 {
        self.blocks.iter().filter(|(axes, _)| axes & mask != 0).fold(mask, |all, (axes, _)| all | axes)
    }

    fn spans(&self, mask: u64) -> impl Iterator<Item = Span> {
        let end = move |open: u64, axis: usize| match (open & !self.coupled) >> axis & 1 {
            1 => Strictness::Strict,
            _ => Strictness::NonStrict,
        };
        axes(mask).map(move |axis| Span {
            axis,
            low: self.low.get(axis),
            high: self.high.get(axis),
            ends: [end(self.open_low, axis), end(self.open_high, axis)],
        })
    }

    pub fn maximum(&self, row: &Row) -> Result<f64, Error> {
        let support = row.support();
        let term = |axis| {
            let slope = row.slopes.get(axis);
            slope * if slope > 0.0 { self.high.get(axis) } else { self.low.get(axis) }
        };
        let free = axes(support & !self.coupled).map(term).fold(row.constant, |sum, term| sum + term);
        self.blocks_in(support).try_fold(free, |sum, block| Ok(sum + block.most(&row.slopes)?))
    }

    pub fn maximizer(&self, frame: &Frame, row: &Row) -> Result<Lanes, Error> {
        let end = |axis| if row.slopes.get(axis) > 0.0 { self.high.get(axis) } else { self.low.get(axis) };
        let mut point = (0..frame.dimension()).map(end).collect();
        self.blocks_in(u64::MAX).try_for_each(|block| block.write_maximizer(&row.slopes, &mut point))?;
        Ok(point)
    }

    pub fn vertices(&self, frame: &Frame) -> Result<Vec<Lanes>, Error> {
        /// A list this long would take gigabytes.
        const MOST_VERTICES: usize = 1 << 22;
        let mut points = vec![self.low.clone()];
        for block in self.blocks_in(u64::MAX) {
            let mut moved = Vec::new();
            for point in &points {
                moved.extend(block.vertices_from(frame, point)?);
                if moved.len() > MOST_VERTICES {
                    return Err(Error::TooComplex);
                }
            }
            points = moved;
        }
        for span in self.spans(self.low.zip(&self.high, |low, high| high - low).support() & !self.coupled) {
            let count = points.len();
            if 2 * count > MOST_VERTICES {
                return Err(Error::TooComplex);
            }
            points.extend_from_within(..);
            points[count..].iter_mut().for_each(|point| point.set(span.axis, span.high));
        }
        Ok(points)
    }

    /// A point on none of the region's proper faces.
    #[inline]
    pub fn inner_point(&self) -> Result<Lanes, Error> {
        // Off centre, and differently so on each axis, to avoid the planes of symmetry.
        let mut point = self.low.zip(&self.high, |low, high| low + 0.4371 * (high - low));
        for (axis, x) in point.head.iter_mut().enumerate() {
            *x += 0.0213 * axis as f64 * (self.high.head[axis] - self.low.head[axis]);
        }
        self.blocks.iter().try_for_each(|(_, block)| block.write_inner_point(&mut point))?;
        Ok(point)
    }

    /// Whether an inner point takes linear programs to find.
    #[inline]
    pub fn is_costly(&self) -> bool {
        self.is_costly
    }

    /// Whether a split has narrowed an axis that a function of the axes in `mask` cannot see. If not, no
    /// other part of the same box looks the same to that function.
    #[inline]
    pub fn hides_from(&self, mask: u64) -> bool {
        self.narrowed & !mask != 0 && self.narrowed & !self.closure(mask) != 0
    }

    /// Identifies the part of the region that a function of the axes in `mask` can see.
    pub fn digest(&self, mask: u64, start: Digest) -> Digest {
        let start = start.words(self.is_thin.into(), self.is_costly().into());
        let digest = self.spans(mask & !self.coupled).fold(start, |digest, span| span.digest(digest));
        self.blocks_in(mask).fold(digest, |digest, block| block.digest(digest))
    }
}
