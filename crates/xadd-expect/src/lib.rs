//! Expectations of piecewise linear functions over true distributions, with a proven error.

mod accuracy;
mod curve;
mod distribution;
mod error;
mod finite;
mod links;
mod ridge;
mod tolerance;

pub use accuracy::Accuracy;
pub use curve::Curve;
pub use distribution::Distribution;
pub use error::Error;
pub use lp_oracle::Side;
pub use xadd_approx::Focus;
use xadd_core::{Store, Xadd};

/// `g(z) = E f(z + w·direction)` on the box of `on`, and a bound on its error.
pub fn expectation(
    f: &Xadd,
    direction: &[f64],
    distribution: &Distribution,
    on: &Store,
    accuracy: &Accuracy,
) -> Result<(Xadd, f64), Error> {
    let outcomes = distribution.outcomes().ok_or(Error::NeedsError)?;
    finite::expectation(f, direction, outcomes, on, accuracy)
}
