//! Which side of a plane a region lies on.
use linexpr::Strictness;

use super::Region;
use crate::dense::block::Extent;
use crate::dense::{Frame, Row, axes, tolerance};
use crate::{Error, Split};

/// Which signs a function takes on the closure of a region, beyond rounding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Signs {
    pub negative: bool,
    pub positive: bool,
}

impl Region {
    fn extent(&self, row: &Row, support: u64) -> Result<Extent, Error> {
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
        if self.is_costly && frame.backend() == crate::Backend::Highs {
            return self.careful_extent(frame, row, slack);
        }
        // No vertex has larger terms than the box, so a value beyond this is clear of zero wherever it lies.
        let largest_term =
            |slope: f64, [low, high]: [f64; 2]| slope.abs() * if -low > high { -low } else { high };
        let clear = slack + tolerance::ON_PLANE * row.slopes.sum([&self.low, &self.high], largest_term);
        let (mut least, mut most) = self.box_range(row);
        if least > clear || most < -clear {
            return Ok((least, most));
        }
        let support = row.support();
        let is_oblique = support & support.wrapping_sub(1) != 0;
        if support & self.coupled != 0 {
            if self.is_costly {
                return self.careful_extent(frame, row, slack);
            } else if is_oblique {
                (least, most) = self.range_along(row, support)?;
            }
        }
        let surely_zero = if self.keep_facets && is_oblique { -1.0 } else { slack };
        let is_in_doubt = |value: f64| (value.abs() > surely_zero) & (value.abs() <= clear);
        if is_in_doubt(least) | is_in_doubt(most) {
            return self.careful_extent(frame, row, slack);
        }
        let snap = |value: f64| if value.abs() > clear { value } else { 0.0 };
        Ok((snap(least), snap(most)))
    }

    /// The same, with the tolerance of the very vertices where the extremes lie.
    #[inline(never)]
    fn careful_extent(&self, frame: &Frame, row: &Row, slack: f64) -> Result<(f64, f64), Error> {
        let snap = |value: f64, terms: f64| {
            if value.abs() <= slack + tolerance::ON_PLANE * terms { 0.0 } else { value }
        };
        let support = row.support();
        let extent = self.extent(row, support)?;
        let (least, most) = (snap(extent.least, extent.least_terms), snap(extent.most, extent.most_terms));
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
        self.range_along(row, row.support())
    }

    #[inline(always)]
    fn range_along(&self, row: &Row, support: u64) -> Result<(f64, f64), Error> {
        let (mut least, mut most) = (row.constant, row.constant);
        for axis in axes(support & !self.coupled) {
            let (a, b) =
                (row.slopes.get(axis) * self.low.get(axis), row.slopes.get(axis) * self.high.get(axis));
            (least, most) = (least + if a < b { a } else { b }, most + if a > b { a } else { b });
        }
        for block in self.blocks_in(support) {
            let (low, high) = block.range(&row.slopes)?;
            (least, most) = (least + low, most + high);
        }
        Ok((least, most))
    }

    /// The same, over the bounding box: looser and quicker.
    #[inline(always)]
    pub fn box_range(&self, row: &Row) -> (f64, f64) {
        let least = |slope: f64, [low, high]: [f64; 2]| {
            if slope * low < slope * high { slope * low } else { slope * high }
        };
        let most = |slope: f64, [low, high]: [f64; 2]| {
            if slope * low > slope * high { slope * low } else { slope * high }
        };
        let corners = [&self.low, &self.high];
        (row.constant + row.slopes.sum(corners, least), row.constant + row.slopes.sum(corners, most))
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
}
