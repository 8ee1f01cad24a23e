//! The error that a stage is given.
use xadd_approx::Side;
use xadd_core::{Error, Xadd};

use super::size::has_area;

/// How much error the operations of a backup may add.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tolerance {
    /// This much in all, at any state.
    Total(f64),
    /// This much each, near its focus.
    Each(f64),
    /// Each a share of the range of its operand, but no less than `least`. It is for when the size of the values
    /// is not known yet.
    ShareOfRange { share: f64, least: f64 },
}

impl Tolerance {
    pub const fn share_of_range(share: f64) -> Self {
        Self::ShareOfRange { share, least: f64::MIN_POSITIVE }
    }

    /// An approximation of a function, or of a mean of it. On the upper side of a gap it is cut off at the function's
    /// largest value: a maximum would seek out whatever rose above that, at every step of the horizon.
    pub fn capped(self, approximation: Xadd, function: &Xadd, side: Side) -> Result<Xadd, Error> {
        let is_upper_of_gap = side == Side::Upper && !matches!(self, Self::Total(_));
        if !is_upper_of_gap || !has_area(function) || function.has_leaf(f64::INFINITY) {
            return Ok(approximation);
        }
        let Some(range) = function.range()? else { return Ok(approximation) };
        approximation.min(&approximation.store().leaf(*range.end())?)
    }
}

impl Default for Tolerance {
    fn default() -> Self {
        Self::Total(0.0)
    }
}
