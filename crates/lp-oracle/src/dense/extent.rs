//! Where a convex set lies with respect to a plane.
use linexpr::Strictness;

use crate::Split;

/// The extremes of a linear function, each with the sum of the sizes of its terms there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub least: f64,
    pub most: f64,
    pub least_terms: f64,
    pub most_terms: f64,
}

/// Which signs a function takes on the closure of a region, beyond rounding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Signs {
    /// Whether it is negative somewhere.
    pub negative: bool,
    /// Whether it is positive somewhere.
    pub positive: bool,
}

impl Signs {
    /// How `f > 0` (or `>= 0`) divides a set on which `f` has these signs, and whether each part is only a face.
    ///
    /// `has_zero` says whether `f` is zero at a point of the set itself. It is asked only if that matters.
    #[inline(always)]
    pub(super) fn split<E>(
        self,
        strictness: Strictness,
        has_zero: impl FnOnce() -> Result<bool, E>,
    ) -> Result<Split<bool>, E> {
        Ok(match (self.negative, self.positive, strictness) {
            (true, true, _) => Split::Both(false, false),
            (false, _, Strictness::NonStrict) => Split::Holds,
            (_, false, Strictness::Strict) => Split::Fails,
            _ if has_zero()? => Split::Both(self.negative, self.positive),
            (true, ..) => Split::Fails,
            (false, ..) => Split::Holds,
        })
    }
}
