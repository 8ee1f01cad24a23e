//! A fit with its measured error.
use linexpr::LinExpr;

use crate::Error;

/// An affine function, and how well it fits.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The function.
    pub plane: LinExpr,
    /// Its largest distance from what was fitted, measured after the fit.
    pub error: f64,
}

/// The range that holds all of some ranges.
pub(super) fn span(ranges: impl Iterator<Item = Result<(f64, f64), Error>>) -> Result<(f64, f64), Error> {
    let mut all = (f64::INFINITY, f64::NEG_INFINITY);
    for range in ranges {
        let (least, most) = range?;
        all = (all.0.min(least), all.1.max(most));
    }
    if (all.1 - all.0).is_finite() { Ok(all) } else { Err(Error::NotFinite) }
}
