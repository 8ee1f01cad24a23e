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
