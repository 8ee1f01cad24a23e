//! Which side of a plane a region lies on.
//!
//! Most planes are settled by the bounding box, or by adding up the extremes of the factors. Whatever that
//! leaves in doubt goes to the vertex list that a cut would use, so a cut never contradicts these answers.
use linexpr::Strictness;

use super::Region;
use crate::dense::block::Block;
use crate::dense::extent::Extent;
use crate::dense::{Frame, Row, Signs, axes, tolerance};
use crate::{Backend, Error, Split};

/// The signs of a row, and whether it may be zero on the closure of the region.
type Position = (Signs, bool);

#[inline(always)]
fn position(least: f64, most: f64, zero: f64) -> Position {
    (Signs { negative: least < -zero, positive: most > zero }, (least <= zero) & (most >= -zero))
}

impl Region {
    /// How `plane > 0` (or `>= 0`) divides the region, without building the parts. For each part,
    /// says whether it is only a face.
    #[inline]
    pub fn side(&self, frame: &Frame, plane: &Row, strictness: Strictness) -> Result<Split<bool>, Error> {
        let slack = frame.slack(plane);
        let (signs, touches) = self.position(frame, plane, slack)?;
        signs.split(strictness, || Ok(touches && self.has_zero(frame, plane, slack, signs)?))
    }

    /// The signs of a finite row, counting values within `slack` of zero as zero.
    #[inline]
    pub fn signs(&self, frame: &Frame, row: &Row, slack: f64) -> Result<Signs, Error> {
        Ok(self.position(frame, row, slack)?.0)
    }

    /// No vertex is on the plane if its value is beyond this, given that its terms are no larger than `terms`.
    #[inline(always)]
    fn clearance(&self, frame: &Frame, row: &Row, slack: f64, terms: f64) -> f64 {
        // Twice the tolerance, since a vertex list adds up the same terms in another order.
        let clear = slack + 2.0 * tolerance::ON_PLANE * terms;
        if self.condition > 0.0 { clear + self.condition * frame.rounding(row) } else { clear }
    }

    #[inline(always)]
    fn largest_terms(&self, row: &Row) -> f64 {
        row.slopes.sum([&self.low, &self.high], |slope, [low, high]| {
            slope.abs() * if -low > high { -low } else { high }
        })
    }

    #[inline]
    fn position(&self, frame: &Frame, row: &Row, slack: f64) -> Result<Position, Error> {
        if self.is_costly && frame.backend() == Backend::Highs {
            return self.careful_position(frame, row, slack);
        }
        let clear = self.clearance(frame, row, slack, self.largest_terms(row));
        let (mut least, mut most) = self.box_range(row);
        if least > clear || most < -clear {
            return Ok((Signs { negative: most < 0.0, positive: least > 0.0 }, false));
        }
        let support = row.support();
        let is_oblique = support & support.wrapping_sub(1) != 0;
        if support & self.coupled != 0 {
            if self.is_costly {
                return self.careful_position(frame, row, slack);
            } else if is_oblique {
                (least, most) = self.range_along(row, support)?;
            }
        }
        // Far out, a value can be zero only because the coordinates are too coarse to show it.
        let surely_zero = if self.is_vast && is_oblique { -1.0 } else { slack };
        let is_in_doubt = |value: f64| (value.abs() > surely_zero) & (value.abs() <= clear);
        if is_in_doubt(least) | is_in_doubt(most) {
            return self.careful_position(frame, row, slack);
        }
        Ok(position(least, most, slack))
    }

    /// The same, with the tolerance of the very vertices where the extremes lie.
    #[inline(never)]
    fn careful_position(&self, frame: &Frame, row: &Row, slack: f64) -> Result<Position, Error> {
        let (Extent { least, most, least_terms, most_terms }, far) =
            (self.extent(row)?, frame.far_terms(row));
        let is_settled = |value: f64, terms: f64| {
            value.abs() > self.clearance(frame, row, slack, terms.max(far))
                || value.abs() <= slack && terms <= far
        };
        if !(is_settled(least, least_terms) && is_settled(most, most_terms))
            && let Some(position) = self.ask_vertices(frame, row, slack)
        {
            return Ok(position);
        }
        let snap =
            |value: f64, terms| if value.abs() > slack + tolerance::ON_PLANE * terms { value } else { 0.0 };
        Ok(position(snap(least, least_terms), snap(most, most_terms), 0.0))
    }

    /// The signs of a row and whether it is zero in the region, unless it reads too many axes to list their vertices.
    fn ask_vertices(&self, frame: &Frame, row: &Row, slack: f64) -> Option<Position> {
        let merged = self.closure(row.support());
        match self.block_over(merged) {
            Some(block) => block.signs(frame, row, slack),
            None => self.merged_block(merged).ok()?.signs(frame, row, slack),
        }
    }

    /// Whether a row with one of the two `signs`, which is zero on the closure of the region, is zero in the region.
    #[inline(never)]
    fn has_zero(&self, frame: &Frame, row: &Row, slack: f64, signs: Signs) -> Result<bool, Error> {
        let (support, rising) = (row.support(), if signs.positive { row } else { &row.times(-1.0) });
        let free = axes(support & !self.coupled);
        let open_end =
            |axis: usize| if rising.slopes.get(axis) > 0.0 { self.open_low } else { self.open_high };
        let has_open_end = free.clone().any(|axis| open_end(axis) >> axis & 1 == 1);
        let is_closed = !has_open_end && self.blocks_in(support).all(Block::is_closed);
        // Whether only one corner of a box is on the plane.
        let is_corner = || {
            let clear = 2.0 * self.clearance(frame, row, slack, self.largest_terms(row));
            let rise = |axis| row.slopes.get(axis).abs() * (self.high.get(axis) - self.low.get(axis));
            support.is_power_of_two() || free.clone().all(|axis| rise(axis) > clear)
        };
        if is_closed || support & self.coupled == 0 && is_corner() {
            return Ok(is_closed);
        }
        if let Some((_, has_zero)) = self.ask_vertices(frame, row, slack) {
            return Ok(has_zero);
        }
        self.blocks_in(support).try_fold(!has_open_end, |all, block| {
            Ok(all && block.attains_least(frame, &rising.slopes, slack)?)
        })
    }
}
