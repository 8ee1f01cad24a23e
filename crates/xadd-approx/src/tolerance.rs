//! The tolerances of compression. Those of the geometry are in `lp-oracle`.

/// A fit leaves this share of the allowed error unused, so that rounding does not take it beyond.
pub(crate) const MARGIN: f64 = 1e-6;

/// The rounding in the value of a line, as a share of its terms.
pub(crate) const LINE_ROUNDING: f64 = 8.0 * f64::EPSILON;

/// A point is moved this share of the way into its cell, to be clear of the cell's faces.
pub(crate) const INWARDS: f64 = 1e-7;

/// The simplex method does not pivot on a smaller number. Its points are scaled to the unit box.
pub(crate) const PIVOT: f64 = 1e-10;

/// Vertices are one if they are this share of the box apart: about the resolution of the geometry.
pub(crate) const SAME_VERTEX: f64 = 1.4e-14;

/// Cells are flat and of one height if they differ by this share of the allowed error.
pub(crate) const FLAT: f64 = 1e-7;
