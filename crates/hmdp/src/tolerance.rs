//! Every tolerance of the solver and its policies. The geometry's are in `lp_oracle::dense::tolerance`.

/// The share of `max(1, |V|)` that an action may give up at each step to keep clear of a threshold.
/// The promise is 1e-6; the rest is left for rounding.
pub const STEP_INSIDE: f64 = 8e-7;

/// Choices whose values differ by this share are equally good. It is above the rounding that a solve
/// gathers, and small beside [`STEP_INSIDE`], which it counts towards.
pub const TIE: f64 = 1e-9;

/// An action is clear of a threshold when it is this many of the geometry's tolerances away from it.
pub const CLEARANCE: f64 = 16.0;

/// A policy looks this share of a range beyond its ends, to see the thresholds that lie on them.
pub const LOOK_BEYOND: f64 = 1e-5;

/// An exact solve to an infinite horizon stops when its bound is this share of `max(1, |V|)`.
pub const INFINITE_HORIZON: f64 = 1e-6;

/// The scale of an axis is at most this many times the model's own numbers along it, so that a range
/// that stands for "unbounded" does not blur them.
pub const SCALE_OVER_FEATURES: f64 = 1e4;

/// It is also at most this many times the smallest of them, which is then resolved to about 1e-6 of itself.
pub const SCALE_OVER_SMALLEST_FEATURE: f64 = 1e8;

/// In a formula, a number this close to a whole number is that number wherever a whole one is called for.
pub const WHOLE: f64 = 1e-9;

/// How far rounding may carry a probability in a formula outside [0, 1].
pub const PROBABILITY: f64 = 1e-9;

/// How far the probabilities of a discrete draw may be from adding up to 1. Files give few digits, and
/// pyRDDLGym allows this much.
pub const PROBABILITY_SUM: f64 = 1.001e-5;

/// A formula that is written out case by case covers this share beyond the ends of a declared range, so that
/// rounding takes no state out of it.
pub const BEYOND_CASES: f64 = 1e-6;

/// Noise is looked for this many times further out than the numbers in its rule. Legal values at half
/// that distance mean that it is unbounded.
pub const NOISE_HORIZON: f64 = 1e6;

/// Two thresholds of a model that differ, but by fewer tolerances than this, earn a warning.
pub const TOO_CLOSE: f64 = 8.0;

/// Two numbers of a model that differ by this share were meant to be the same: a few roundings.
pub const SAME_LITERAL: f64 = 16.0 * f64::EPSILON;

/// A simulation with no horizon ends when the discount has fallen to this, far under its own noise.
pub const NEGLIGIBLE_DISCOUNT: f64 = 1e-9;

/// A rule's sum this close to zero, relative to its terms, is zero: a hundred roundings, so that
/// `0.1 + 0.2 > 0.3` is false as it is on paper, while an action that keeps clear of a threshold is seen to.
pub const ON_THRESHOLD: f64 = 2e-14;

/// A plan's point is looked for in the cells within this share of each parameter's range.
pub const NEIGHBOURHOOD: f64 = 1e-3;

/// An end of a whole variable's range that is within this share of a whole number is that number. It is far above
/// the error of a vertex, and an end that is rounded outwards in error only covers one more value.
pub const BOX_ROUNDING: f64 = 1e-9;
