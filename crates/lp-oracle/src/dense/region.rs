//! A convex cell as a product: an interval for each free axis, and a block for each group of coupled ones.
use std::ops::RangeInclusive;
use std::sync::Arc;

use linexpr::Strictness;
use smallvec::SmallVec;

use super::block::{Block, Extent, Factors, Span};
use super::program::Program;
use super::{Digest, Frame, Lanes, Row, axes, tolerance};
use crate::{Backend, Error, Split};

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
    is_thin: bool,
    keep_facets: bool,
}

/// Which signs a function takes on the closure of a region, beyond rounding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Signs {
    pub negative: bool,
    pub positive: bool,
}

impl Region {
    pub fn from_box(frame: &Frame, ranges: &[RangeInclusive<f64>]) -> Result<Self, Error> {
        let (low, high) = frame.corners(ranges)?;
        let mut region = Self {
            keep_facets: frame.needs_facets(&low, &high),
            low,
            high,
            open_low: 0,
            open_high: 0,
            blocks: SmallVec::new(),
            coupled: 0,
            narrowed: 0,
            is_thin: false,
        };
        if frame.backend() == Backend::Highs && !ranges.is_empty() {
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

    /// The extent of a row over the bounding box.
    #[inline]
    fn box_extent(&self, row: &Row) -> Extent {
        let least = |slope: f64, [low, high]: [f64; 2]| {
            if slope * low < slope * high { slope * low } else { slope * high }
        };
        let most = |slope: f64, [low, high]: [f64; 2]| {
            if slope * low > slope * high { slope * low } else { slope * high }
        };
        let corners = [&self.low, &self.high];
        Extent {
            least: row.constant + row.slopes.sum(corners, least),
            most: row.constant + row.slopes.sum(corners, most),
            least_terms: row.slopes.sum(corners, |slope, ends| least(slope, ends).abs()),
            most_terms: row.slopes.sum(corners, |slope, ends| most(slope, ends).abs()),
        }
    }

    fn coupled_extent(&self, row: &Row, support: u64) -> Result<Extent, Error> {
        let mut extent =
            Extent { least: row.constant, most: row.constant, least_terms: 0.0, most_terms: 0.0 };
        let mut add = |part: Extent| {
            extent.least += part.least;
            extent.most += part.most;
            extent.least_terms += part.least_terms;
            extent.most_terms += part.most_terms;
        };
        for axis in axes(support & !self.coupled) {
            let (a, b) =
                (row.slopes.get(axis) * self.low.get(axis), row.slopes.get(axis) * self.high.get(axis));
            let (least, most) = if a < b { (a, b) } else { (b, a) };
            add(Extent { least, most, least_terms: least.abs(), most_terms: most.abs() });
        }
        for block in self.blocks_in(support) {
            add(block.extent(&row.slopes)?);
        }
        Ok(extent)
    }

    /// The least and largest value of a row, each exactly zero if it is within `slack` and rounding of zero.
    /// They may be loose when both have one sign.
    #[inline]
    fn snapped_extent(&self, frame: &Frame, row: &Row, slack: f64) -> Result<(f64, f64), Error> {
        let snap = |value: f64, terms: f64| {
            if value.abs() <= slack + tolerance::ON_PLANE * terms { 0.0 } else { value }
        };
        let snapped =
            |extent: Extent| (snap(extent.least, extent.least_terms), snap(extent.most, extent.most_terms));
        let mut extent = self.box_extent(row);
        let (least, most) = snapped(extent);
        if (least > 0.0 || most < 0.0) && frame.backend() == Backend::Auto {
            return Ok((least, most));
        }
        let support = row.support();
        if support & self.coupled != 0 {
            extent = self.coupled_extent(row, support)?;
        }
        let (least, most) = snapped(extent);
        let is_blurred = |value: f64, terms| value == 0.0 && frame.is_far(row, terms);
        if self.keep_facets
            && !support.is_power_of_two()
            && (is_blurred(least, extent.least_terms) || is_blurred(most, extent.most_terms))
        {
            return Ok(self
                .merged_block(self.closure(support))?
                .snapped_extent(frame, row, slack)
                .unwrap_or((least, most)));
        }
        Ok((least, most))
    }

    /// The signs of a finite row, counting values within `slack` of zero as zero.
    #[inline]
    pub fn signs(&self, frame: &Frame, row: &Row, slack: f64) -> Result<Signs, Error> {
        let (least, most) = self.snapped_extent(frame, row, slack)?;
        Ok(Signs { negative: least < 0.0, positive: most > 0.0 })
    }

    /// The infimum and supremum of a finite row.
    #[inline]
    pub fn range(&self, row: &Row) -> Result<(f64, f64), Error> {
        let extent = self.coupled_extent(row, row.support())?;
        Ok((extent.least, extent.most))
    }

    /// The same, over the bounding box: looser and quicker.
    #[inline]
    pub fn box_range(&self, row: &Row) -> (f64, f64) {
        let extent = self.box_extent(row);
        (extent.least, extent.most)
    }

    /// Whether the region has a point, and not only a limit of points, where `row` is least.
    fn attains_least(&self, frame: &Frame, row: &Row) -> Result<bool, Error> {
        let support = row.support();
        let open_end = |axis: usize| if row.slopes.get(axis) > 0.0 { self.open_low } else { self.open_high };
        if axes(support & !self.coupled).any(|axis| open_end(axis) >> axis & 1 == 1) {
            return Ok(false);
        }
        let slack = frame.slack(row);
        self.blocks_in(support)
            .try_fold(true, |all, block| Ok(all && block.attains_least(&row.slopes, slack)?))
    }

    /// How `plane > 0` (or `>= 0`) divides the region, without building the parts. For each part,
    /// says whether it is only a face.
    #[inline]
    pub fn side(&self, frame: &Frame, plane: &Row, strictness: Strictness) -> Result<Split<bool>, Error> {
        let (least, most) = self.snapped_extent(frame, plane, frame.slack(plane))?;
        Ok(match strictness {
            _ if least < 0.0 && most > 0.0 => Split::Both(false, false),
            Strictness::NonStrict if least >= 0.0 => Split::Holds,
            Strictness::Strict if most <= 0.0 => Split::Fails,
            Strictness::NonStrict if most == 0.0 && self.attains_least(frame, &plane.times(-1.0))? => {
                Split::Both(true, false)
            }
            Strictness::Strict if least == 0.0 && self.attains_least(frame, plane)? => {
                Split::Both(false, true)
            }
            Strictness::NonStrict => Split::Fails,
            Strictness::Strict => Split::Holds,
        })
    }

    /// Divides the region by `plane > 0` (or `>= 0`).
    #[inline]
    pub fn split(&self, frame: &Frame, plane: &Row, strictness: Strictness) -> Result<Split<Self>, Error> {
        match self.side(frame, plane, strictness)? {
            Split::Holds => Ok(Split::Holds),
            Split::Fails => Ok(Split::Fails),
            Split::Both(yes, no) => self.cut(frame, plane, strictness, [yes, no]),
        }
    }

    /// Builds the parts that [`Self::side`] found.
    pub fn cut(
        &self,
        frame: &Frame,
        plane: &Row,
        strictness: Strictness,
        faces: [bool; 2],
    ) -> Result<Split<Self>, Error> {
        let support = plane.support();
        if support.is_power_of_two() && support & self.coupled == 0 {
            return Ok(self.cut_interval(support.trailing_zeros() as usize, plane, strictness, faces));
        }
        let merged = self.closure(support);
        let split = match self.blocks.iter().find(|(axes, _)| *axes == merged) {
            Some((_, block)) => block.cut(frame, plane, strictness, faces)?,
            None => self.merged_block(merged)?.cut(frame, plane, strictness, faces)?,
        };
        let part = |(block, is_face): (Block, bool)| {
            let (mut low, mut high) = (self.low.clone(), self.high.clone());
            block.write_bounds(&mut low, &mut high);
            let mut blocks = SmallVec::new();
            for other in self.blocks.iter().filter(|(axes, _)| axes & merged == 0) {
                blocks.push(other.clone());
            }
            blocks.push((merged, Arc::new(block)));
            let (coupled, narrowed) = (self.coupled | merged, self.narrowed | merged);
            Self { low, high, blocks, coupled, narrowed, is_thin: self.is_thin || is_face, ..*self }
        };
        Ok(match split {
            Split::Holds => Split::Holds,
            Split::Fails => Split::Fails,
            Split::Both(yes, no) => Split::Both(part(yes), part(no)),
        })
    }

    fn merged_block(&self, merged: u64) -> Result<Block, Error> {
        let blocks: SmallVec<[&Block; 4]> = self.blocks_in(merged).collect();
        let spans: SmallVec<[Span; 6]> = self.spans(merged & !self.coupled).collect();
        let dimension = merged.count_ones() as usize;
        Factors { blocks: &blocks, spans: &spans, dimension, keep_facets: self.keep_facets }
            .product(self.spans(merged))
    }

    #[inline]
    fn cut_interval(
        &self,
        axis: usize,
        plane: &Row,
        strictness: Strictness,
        faces: [bool; 2],
    ) -> Split<Self> {
        let (slope, bit) = (plane.slopes.get(axis), 1u64 << axis);
        let rises = slope > 0.0;
        let [upper_is_face, lower_is_face] = if rises { faces } else { [faces[1], faces[0]] };
        let at = match (upper_is_face, lower_is_face) {
            (true, _) => self.high.get(axis),
            (_, true) => self.low.get(axis),
            _ => -plane.constant / slope + 0.0,
        };
        let upper_is_open = rises == (strictness == Strictness::Strict);
        let (mut upper, mut lower) = (self.clone(), self.clone());
        upper.low.set(axis, at);
        lower.high.set(axis, at);
        upper.open_low = self.open_low & !bit | if upper_is_open { bit } else { 0 };
        lower.open_high = self.open_high & !bit | if upper_is_open { 0 } else { bit };
        (upper.narrowed, lower.narrowed) = (self.narrowed | bit, self.narrowed | bit);
        upper.is_thin |= upper_is_face;
        lower.is_thin |= lower_is_face;
        if rises { Split::Both(upper, lower) } else { Split::Both(lower, upper) }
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
        self.blocks.iter().any(|(_, block)| matches!(**block, Block::Program(_)))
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
