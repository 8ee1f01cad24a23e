//! The tolerances of compression. Those of the geometry are in `lp-oracle`.

/// A fit leaves this share of the allowed error unused, so that rounding does not take it beyond.
pub(crate) const MARGIN: f64 = 1e-6;

/// The rounding in the value of a line, as a share of its terms.
pub(crate) const LINE_ROUNDING: f64 = 8.0 * f64::EPSILON;
