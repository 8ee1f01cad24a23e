//! A convex cell as a product: an interval for each free axis, and a block for each group of coupled ones.
mod cut;
mod range;
mod side;

use std::ops::RangeInclusive;

pub use cut::Half;
use linexpr::Strictness;
use smallvec::SmallVec;

use super::block::Block;
use super::limits::MOST_VERTICES;
use super::program::Program;
use super::span::Span;
use super::{Digest, Frame, Lanes, axes};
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
    blocks: SmallVec<[(u64, Block); 2]>,
    coupled: u64,
    /// The axes that a split has narrowed.
    narrowed: u64,
    /// The axes along which the box is a single point.
    flat: u64,
    is_thin: bool,
    /// Whether HiGHS answers for one of its blocks.
    is_costly: bool,
    /// Whether the box reaches far beyond the frame's scale.
    is_vast: bool,
    /// The largest condition number of a vertex of its blocks, or zero if all are small.
    condition: f64,
}

impl Region {
    /// The closed box with a range for each variable.
    pub fn from_box(frame: &Frame, ranges: &[RangeInclusive<f64>]) -> Result<Self, Error> {
        let (low, high) = frame.corners(ranges)?;
        let mut region = Self {
            is_vast: frame.is_vast(&low, &high),
            condition: 0.0,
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
            region.blocks.push((region.coupled, Block::Program(whole.into())));
        }
        Ok(region)
    }

    /// Whether it has fewer dimensions than the box that it was cut from, as a face has.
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

    /// The lowest and highest corner of a box around it.
    #[inline]
    pub fn bounds(&self) -> (&Lanes, &Lanes) {
        (&self.low, &self.high)
    }

    #[inline]
    fn blocks_in(&self, mask: u64) -> impl Iterator<Item = &Block> {
        self.blocks.iter().filter(move |(axes, _)| axes & mask != 0).map(|(_, block)| block)
    }

    #[inline]
    fn block_over(&self, mask: u64) -> Option<&Block> {
        self.blocks.iter().find(|(axes, _)| *axes == mask).map(|(_, block)| block)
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

    /// The vertices of its closure.
    pub fn vertices(&self, frame: &Frame) -> Result<Vec<Lanes>, Error> {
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
