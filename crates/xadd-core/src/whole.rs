//! Functions that need be right only where some of their variables are whole.
use lp_oracle::dense::{MAX_DIMENSION, axes};

use crate::engine::{Best, Tree};
use crate::{Error, Store, Xadd};

impl Store {
    /// Those axes of a mask that the space has.
    fn known_axes(&self, mask: u64) -> u64 {
        mask & u64::MAX.checked_shr((MAX_DIMENSION - self.ranges().len()) as u32).unwrap_or(0)
    }

    /// The smallest box that has this one's whole points, if there are any.
    fn around_whole_points(&self, whole: u64) -> Result<Option<Self>, Error> {
        let mut ranges = self.ranges().to_vec();
        for axis in axes(whole) {
            let (low, high) = ranges[axis].clone().into_inner();
            let slack = |x| self.frame().resolution_at(axis, x);
            let inward =
                |x: f64, rounded: f64| if (x - x.round()).abs() <= slack(x) { x.round() } else { rounded };
            ranges[axis] = inward(low, low.ceil())..=inward(high, high.floor());
            if ranges[axis].is_empty() {
                return Ok(None);
            }
        }
        if ranges == self.ranges() { Ok(Some(self.clone())) } else { self.within(&ranges).map(Some) }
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
        Ok(store.wrap(context.lift_unary(self.tree(), |tree| context.prune(tree, inner.region()))?))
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
}
