//! The extremes of a function on a region, which are sums of its extremes on the factors.
use super::Region;
use crate::Error;
use crate::dense::extent::Extent;
use crate::dense::{Frame, Lanes, Row, axes};

impl Region {
    /// The infimum and supremum of a finite row.
    #[inline]
    pub fn range(&self, row: &Row) -> Result<(f64, f64), Error> {
        self.range_along(row, row.support())
    }

    #[inline(always)]
    pub(super) fn range_along(&self, row: &Row, support: u64) -> Result<(f64, f64), Error> {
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

    /// The extremes of a row, with the sizes of its terms there.
    pub(super) fn extent(&self, row: &Row) -> Result<Extent, Error> {
        let support = row.support();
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

    /// The supremum of a finite row.
    pub fn maximum(&self, row: &Row) -> Result<f64, Error> {
        let support = row.support();
        let term = |axis| {
            let slope = row.slopes.get(axis);
            slope * if slope > 0.0 { self.high.get(axis) } else { self.low.get(axis) }
        };
        let free = axes(support & !self.coupled).map(term).fold(row.constant, |sum, term| sum + term);
        self.blocks_in(support).try_fold(free, |sum, block| Ok(sum + block.most(&row.slopes)?))
    }

    /// A vertex of the closure where a row is largest.
    pub fn maximizer(&self, frame: &Frame, row: &Row) -> Result<Lanes, Error> {
        let end = |axis| if row.slopes.get(axis) > 0.0 { self.high.get(axis) } else { self.low.get(axis) };
        let mut point = (0..frame.dimension()).map(end).collect();
        self.blocks_in(u64::MAX).try_for_each(|block| block.write_maximizer(&row.slopes, &mut point))?;
        Ok(point)
    }
}
