//! Functions that need be right only where some of their variables are whole.
use std::ops::RangeInclusive;

use lp_oracle::dense::{MAX_DIMENSION, axes};

use crate::engine::{Best, Context, Tree};
use crate::{Error, Gap, Store, Xadd};

impl Store {
    /// Those axes of a mask that the space has.
    fn known_axes(&self, mask: u64) -> u64 {
        mask & u64::MAX.checked_shr((MAX_DIMENSION - self.ranges().len()) as u32).unwrap_or(0)
    }

    /// The first and the last whole value along an axis of the box.
    pub(crate) fn whole_range(&self, axis: usize) -> RangeInclusive<f64> {
        let (low, high) = self.ranges()[axis].clone().into_inner();
        let is_whole = |x: f64| (x - x.round()).abs() <= self.frame().resolution_at(axis, x);
        let inward = |x: f64, rounded: f64| if is_whole(x) { x.round() } else { rounded };
        inward(low, low.ceil())..=inward(high, high.floor())
    }

    /// How many whole points the box has along the axes of a mask. An axis with no whole value counts as one.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn whole_points(&self, mask: u64) -> f64 {
        let ranges = axes(self.known_axes(mask)).map(|axis| self.whole_range(axis));
        ranges.map(|range| (range.end() - range.start() + 1.0).max(1.0)).product()
    }

    /// The smallest box that has this one's whole points, if there are any.
    pub(crate) fn around_whole_points(&self, whole: u64) -> Result<Option<Self>, Error> {
        let mut ranges = self.ranges().to_vec();
        axes(whole).for_each(|axis| ranges[axis] = self.whole_range(axis));
        if ranges.iter().any(RangeInclusive::is_empty) {
            return Ok(None);
        }
        if ranges == self.ranges() { Ok(Some(self.clone())) } else { self.within(&ranges).map(Some) }
    }

    /// Runs a query on the whole points of the box, or on all of it if it has none.
    fn with_whole_points<T>(
        &self,
        whole: u64,
        query: impl FnOnce(&Context<'_>, &Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let whole = self.known_axes(whole);
        match self.around_whole_points(whole)? {
            Some(inner) => query(&self.context().at_whole_points(whole), &inner),
            None => query(&self.context(), self),
        }
    }
}

impl Xadd {
    /// A diagram with the same values wherever the axes in the mask `whole` are whole.
    ///
    /// Tests of those axes alone move to whole thresholds, and go if they leave no whole point on one side, or
    /// if one side serves for the whole points of both.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn at_whole_points(&self, whole: u64) -> Result<Self, Error> {
        let (store, whole) = (self.store(), self.store().known_axes(whole));
        if whole & self.tree().support == 0 {
            return Ok(self.clone());
        }
        let Some(inner) = store.around_whole_points(whole)? else { return Ok(self.clone()) };
        let context = store.context().at_whole_points(whole);
        Ok(store.wrap(context.lift_unary(self.tree(), |tree| context.prune_on_box(tree, inner.region()))?))
    }

    /// The best value along an axis, over its whole values alone if it is in the mask `whole`. The result is
    /// right wherever the axes in the mask are whole. The best of no values is the worst infinity.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn best_along_whole(&self, axis: usize, best: Best, whole: u64) -> Result<Self, Error> {
        let store = self.store();
        let whole = store.known_axes(whole) & (self.tree().support | 1 << axis);
        let Some(inner) = store.around_whole_points(whole)? else {
            return Ok(store.wrap(Tree::constant(best.worst())));
        };
        let context = store.context().at_whole_points(whole);
        let along = |tree: &Tree| context.best_along(tree, axis, best, inner.region());
        Ok(store.wrap(context.lift_unary(self.tree(), along)?))
    }

    /// As [`Self::equals`], but only where the axes in the mask `whole` are whole.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn equals_at_whole_points(&self, other: &Self, whole: u64) -> Result<bool, Error> {
        self.store()
            .common(other.store())?
            .with_whole_points(whole, |context, store| self.equals_in(other, context, store.region()))
    }

    /// As [`Self::range`], without the strips between whole thresholds. It holds every value at a whole point,
    /// and is the least range that does if no test reads two axes.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn range_at_whole_points(&self, whole: u64) -> Result<Option<RangeInclusive<f64>>, Error> {
        self.store().with_whole_points(whole, |context, store| self.range_in(context, store.region()))
    }

    /// As [`Self::largest_gap`], in the same sense.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn largest_gap_at_whole_points(&self, other: &Self, whole: u64) -> Result<Gap, Error> {
        self.store()
            .common(other.store())?
            .with_whole_points(whole, |context, store| self.largest_gap_in(other, context, store))
    }
}
