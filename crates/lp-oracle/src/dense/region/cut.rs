//! Dividing a region in two.
use linexpr::Strictness;
use smallvec::SmallVec;

use super::Region;
use crate::dense::block::{Block, Factors};
use crate::dense::span::Span;
use crate::dense::{Frame, Row};
use crate::{Error, Split};

/// What sets one side of a cut apart from the whole. It is far cheaper to move than a region.
pub struct Half {
    /// The axes that are narrowed.
    axes: u64,
    change: Change,
    is_face: bool,
}

enum Change {
    Low(f64, Strictness),
    High(f64, Strictness),
    Block(Block),
}

impl Region {
    /// Divides the region by `plane > 0` (or `>= 0`).
    pub fn split(&self, frame: &Frame, plane: &Row, strictness: Strictness) -> Result<Split<Self>, Error> {
        match self.side(frame, plane, strictness)? {
            Split::Holds => Ok(Split::Holds),
            Split::Fails => Ok(Split::Fails),
            Split::Both(yes, no) => {
                Ok(self.cut(frame, plane, strictness, [yes, no])?.map(|half| self.part(half)))
            }
        }
    }

    /// Makes the cut that [`Self::side`] found.
    pub fn cut(
        &self,
        frame: &Frame,
        plane: &Row,
        strictness: Strictness,
        faces: [bool; 2],
    ) -> Result<Split<Half>, Error> {
        let support = plane.support();
        if support.is_power_of_two() && support & self.coupled == 0 {
            return Ok(self.cut_interval(support.trailing_zeros() as usize, plane, strictness, faces));
        }
        let merged = self.closure(support);
        let split = match self.block_over(merged) {
            Some(block) => block.cut(frame, plane, strictness, faces)?,
            None => self.merged_block(merged)?.cut(frame, plane, strictness, faces)?,
        };
        Ok(split.map(|(block, is_face)| Half { axes: merged, change: Change::Block(block), is_face }))
    }

    /// One side of a cut of this region.
    #[inline(always)]
    pub fn part(&self, Half { axes, change, is_face }: Half) -> Self {
        let mut part = Self {
            low: self.low.clone(),
            high: self.high.clone(),
            blocks: SmallVec::new(),
            narrowed: self.narrowed | axes,
            is_thin: self.is_thin || is_face,
            ..*self
        };
        part.narrow(axes, change, &self.blocks);
        part
    }

    /// Kept out of line, so that it writes straight into the place where the caller wants the region.
    #[inline(never)]
    fn narrow(&mut self, axes: u64, change: Change, blocks: &[(u64, Block)]) {
        let with_end = |open: u64, end| open & !axes | if end == Strictness::Strict { axes } else { 0 };
        for other in blocks.iter().filter(|other| other.0 & axes == 0) {
            self.blocks.push(other.clone());
        }
        match change {
            Change::Low(at, end) => {
                self.low.set(axes.trailing_zeros() as usize, at);
                self.open_low = with_end(self.open_low, end);
            }
            Change::High(at, end) => {
                self.high.set(axes.trailing_zeros() as usize, at);
                self.open_high = with_end(self.open_high, end);
            }
            Change::Block(block) => {
                block.write_bounds(&mut self.low, &mut self.high);
                self.is_costly |= matches!(block, Block::Program(_));
                self.condition = self.condition.max(block.condition());
                self.coupled |= axes;
                self.blocks.push((axes, block));
            }
        }
    }

    pub(super) fn merged_block(&self, merged: u64) -> Result<Block, Error> {
        let blocks: SmallVec<[&Block; 4]> = self.blocks_in(merged).collect();
        let spans: SmallVec<[Span; 3]> = self.spans(merged & !self.coupled).collect();
        let dimension = merged.count_ones() as usize;
        Factors { blocks: &blocks, spans: &spans, dimension, is_vast: self.is_vast }
            .product(self.spans(merged))
    }

    #[inline]
    fn cut_interval(
        &self,
        axis: usize,
        plane: &Row,
        strictness: Strictness,
        faces: [bool; 2],
    ) -> Split<Half> {
        let slope = plane.slopes.get(axis);
        let rises = slope > 0.0;
        let [upper_is_face, lower_is_face] = if rises { faces } else { [faces[1], faces[0]] };
        let at = match (upper_is_face, lower_is_face) {
            (true, _) => self.high.get(axis),
            (_, true) => self.low.get(axis),
            _ => -plane.constant / slope + 0.0,
        };
        let upper_start = if rises { strictness } else { !strictness };
        let upper = Half { axes: 1 << axis, change: Change::Low(at, upper_start), is_face: upper_is_face };
        let lower = Half { axes: 1 << axis, change: Change::High(at, !upper_start), is_face: lower_is_face };
        if rises { Split::Both(upper, lower) } else { Split::Both(lower, upper) }
    }
}
