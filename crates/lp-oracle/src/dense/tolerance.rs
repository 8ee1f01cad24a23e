//! Every tolerance of the geometry. Each is relative, so that answers do not depend on units.

/// A sum that is this small beside its terms is zero. It is some thousands of rounding errors:
/// enough for the longest chains of sums in a solve, and far below what a model writes on purpose.
pub const CANCELLATION: f64 = 1e-12;

/// A vertex is on a plane when the plane's value there is this small beside the value's terms.
/// It is above [`CANCELLATION`] because vertices are interpolated, and so less exact than planes.
pub const ON_PLANE: f64 = 4e-12;

/// The least distance that is told apart along an axis, as a share of the axis's scale. Near zero
/// the terms of a value are tiny, but they carry the rounding of the larger numbers that they came from.
pub const RESOLUTION: f64 = 2e-14;

/// A given point carries no interpolation error, so its tolerances are this share of a vertex's.
pub const POINT_SHARE: f64 = 0.125;

/// The error in a coordinate that was moved to a far origin, as a share of that origin: 8 ulps.
pub const ORIGIN: f64 = 8.0 * f64::EPSILON;

/// The rounding in a short sum of decimals, as a share of its terms.
pub const DECIMAL_ROUNDING: f64 = 2.0 * f64::EPSILON;

/// A sum is taken for a decimal that ends this many digits above its rounding, so that few are by chance.
pub const DECIMAL_SPARE_DIGITS: i32 = 2;

/// A box is moved to the origin when it is this many times further from zero than it is wide.
pub const FAR_ORIGIN: f64 = 16.0;

/// A new vertex is solved for again from its planes when the vertex that it was interpolated from is
/// this many times larger than it and the scale: beyond that, rounding would near [`RESOLUTION`].
pub const LOST_DIGITS: f64 = 16.0;

/// A vertex whose planes magnify their rounding by less than this is within [`RESOLUTION`] of where they meet on paper.
pub const WELL_CONDITIONED: f64 = 32.0;

/// Up to this, a condition number that is too large costs nothing: it puts values of 2e-7 of the scale in doubt, and few
/// are that small. A larger one is worked out from the planes.
pub const HARMLESS_CONDITION: f64 = 1e7;

/// The search for where planes meet ends with a step of this share of the point's size. The rounding of so small
/// a step is well under [`RESOLUTION`].
pub const LAST_STEP: f64 = 1e-3;

/// Planes are parallel if, scaled to size 1, they have a singular value under this.
pub const PARALLEL: f64 = 1e-10;

/// Low bits of a number that a digest ignores, so that it sees through a few hundred roundings.
pub const DIGEST_BITS: u32 = 10;

/// The size that each column of a linear program is scaled to. With [`LP_TIGHT`] it resolves 1e-12
/// of the box, and rounding stays a thousand times under the tolerance.
pub const LP_COLUMN: f64 = 1e3;

/// A growing program is scaled afresh once its values spread this many times further than they did.
pub const LP_RESCALE: f64 = 8.0;

/// The rounding in a row of a linear program, as a share of its terms across the box.
pub const LP_ROUNDING: f64 = 8.0 * f64::EPSILON;

/// The feasibility tolerance that HiGHS is tried with first.
pub const LP_TIGHT: f64 = 1e-9;

/// HiGHS drops a coefficient this small beside its row's largest. It is the least that HiGHS allows, and under
/// [`ON_PLANE`].
pub const LP_LEAST_COEFFICIENT: f64 = 1e-12;

/// HiGHS's own default, for a program that it finds no optimum of at [`LP_TIGHT`].
pub const LP_DEFAULT: f64 = 1e-7;

/// Values that differ by this share at one point differ as functions. It only spares the full
/// comparison, so it is well above the tolerances that the comparison uses.
pub const PROBE: f64 = 1e-9;

/// A fit's simplex does not pivot on a smaller number. Its points are scaled to the unit box, so a
/// direction in which they spread less than this is one that they do not span.
pub const FIT_PIVOT: f64 = 1e-9;

/// A pivot under this costs enough digits that the basis is inverted afresh.
pub const FIT_SMALL_PIVOT: f64 = 1e-4;

/// A fit is optimal once its largest error is within this share of its program's optimum.
pub const FIT_GAP: f64 = 1e-9;

/// The rounding in an error of a fit, as a share of the values that it is the difference of.
pub const FIT_ROUNDING: f64 = 64.0 * f64::EPSILON;

/// Across its points a fit rises at most this many times as much as the values do. A steeper plane
/// gains only on slivers, and the rounding in its terms would near [`FIT_GAP`].
pub const FIT_STEEPEST: f64 = 1e5;
