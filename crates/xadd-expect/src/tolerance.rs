//! Every tolerance and limit of this crate, with the reason for its size.

/// The share of a draw's probability, and of the mean of its size, that its tails may hold and be dropped.
/// The geometry takes sums that are this small beside their terms for zero.
pub const DROPPED_TAIL: f64 = 1e-12;

/// How many times its mean a draw's kept range may be. Beyond that, a box that holds the range leaves too few
/// digits for the values that are likely.
pub const LONGEST_TAIL: f64 = 1e6;

/// A whole value that is this much less likely than the mode ends the list. With [`MOST_OUTCOMES`] before it,
/// all that follow hold far less than [`DROPPED_TAIL`].
pub const UNLISTED: f64 = 1e-24;

/// The whole values that are listed on each side of the mode. Each is a copy of the function in a sum.
pub const MOST_OUTCOMES: usize = 1_000_000;

/// The largest shape of a gamma or Weibull distribution. The incomplete gamma function loses as many digits
/// as its shape has.
pub const LARGEST_GAMMA_SHAPE: f64 = 1e5;

/// The largest shape of a beta distribution. The incomplete beta function takes a fixed number of terms, which
/// are too few beyond this.
pub const LARGEST_BETA_SHAPE: f64 = 1e4;

/// The most links in a bound on a function of one variable. An error that needs more is near rounding.
pub const MOST_LINKS: usize = 1 << 18;

/// An interval that needs up to this many parts is cut into equal ones. One that needs more is halved, since
/// its halves may differ in what they need.
pub const MOST_PARTS: u32 = 5;

/// Slopes that differ by this share are the same but for rounding, so their lines have no crossing to speak of.
pub const SAME_SLOPE: f64 = 1e-9;

/// A partial sum of shifted copies is cheaper to add to than to compress, until it has this many paths.
pub const LARGE_SUM: usize = 2000;

/// An exact sum of shifted links costs more than bounding it as a smooth function, from this many links.
pub const MANY_LINKS: usize = 4096;

/// An interval is not cut nearer to its end than this share of it, so that every cut makes some progress.
pub const NEAREST_CUT: f64 = 1.0 / 64.0;

/// The share of the allowed error that is kept for small moves of a polyline's knots, which spare it a link.
pub const KNOT_RESERVE: f64 = 0.125;

/// The most intervals that a continuous draw is cut into. Each is a copy of the function in a sum.
pub const MOST_INTERVALS: usize = 1 << 12;

/// The most copies of a concave function that are added up. The cells of the sum grow with the square of their number.
pub const FEW_COPIES: usize = 8;

/// The most joint outcomes of several draws. A concave sum reads the function once for each, at every vertex.
pub const MOST_SHIFTS: usize = 1 << 13;

/// The share of the error that goes on the outcomes of a concave sum. They cost less than its planes, which every
/// later operation reads.
pub const SHARE_OF_OUTCOMES: f64 = 0.25;

/// The most paths of a diagram whose kinks are added up one by one.
pub const MOST_PATHS: usize = 1 << 24;

/// The share of the allowed error that a rectangle may spend across the draw. The rest is for along it.
pub const SHARE_ACROSS: f64 = 0.6;

/// The probabilities at which a draw is cut, to bound the mean of a strip's deviation. The tails have cuts of
/// their own, since they reach far, and the function is rough far from a focus.
pub const QUANTILES: [f64; 11] =
    [1e-6, 1e-3, 0.03, 0.15, 0.32, 0.5, 0.68, 0.85, 0.97, 1.0 - 1e-3, 1.0 - 1e-6];

/// Up to this many rectangles cost less than finding out whether a sum of shifted copies would be smaller.
pub const MANY_RECTANGLES: usize = 2048;

/// About how many cells each path of a shifted copy becomes in a sum.
pub const CELLS_PER_COPY: usize = 4;

/// The most rectangles in one result: some hundreds of megabytes.
pub const MOST_RECTANGLES: usize = 1 << 19;

/// The panels of a density's table. With these, the smooth parts of the common families are all tabulated.
pub const TABLE_PANELS: usize = 192;

/// The share of its largest value by which a table may miss a function: a tenth of [`DROPPED_TAIL`].
pub const TABLE_ROUNDING: f64 = 1e-13;
