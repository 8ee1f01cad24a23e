//! Expectations of piecewise linear functions over true distributions, with a proven error.
//!
//! ```
//! use xadd_core::{Space, Store};
//! use xadd_expect::{Accuracy, Distribution, Side, expectation};
//!
//! // A newsvendor pays 1 for each copy that is left over, and 9 for each that is short.
//! let mut space = Space::new();
//! let stock = space.real("stock", -200.0..=300.0);
//! let store = Store::new(space)?;
//! let cost = store.leaf(stock)?.max(&store.leaf(-9.0 * stock)?)?;
//!
//! // Demand is taken from a stock of 0 to 200.
//! let (demand, before) = (Distribution::normal(50.0, 20.0)?, store.within(&[0.0..=200.0])?);
//! let accuracy = Accuracy::new(0.01).side(Side::Upper);
//! let (mean_cost, error) = expectation(&cost, &[-1.0], &demand, &before, &accuracy)?;
//!
//! // At the mean demand the cost is 10σ/√(2π).
//! let excess = mean_cost.evaluate(&[50.0], &[])? - 200.0 / std::f64::consts::TAU.sqrt();
//! assert!(-1e-9 <= excess && excess <= error && error <= 0.01);
//! # Ok::<(), xadd_expect::Error>(())
//! ```
//!
//! [`expectation`] takes the mean over a [`Distribution`], and [`Curve::approximate`] bounds a power, `exp` or
//! `ln`. An [`Accuracy`] says how near the result must be, on which side, and where. Each returns its function
//! with a bound on its error, which is derived for the distribution itself and holds on the whole box.
//!
//! Subdiagrams under different booleans use threads when the call is made inside a rayon pool. The result is
//! the same, bit for bit, for any number of threads.

mod accuracy;
mod concave;
mod continuous;
mod curve;
mod distribution;
mod error;
mod expectation;
mod finite;
mod links;
mod motion;
mod rewrite;
mod ridge;
mod tolerance;

pub use accuracy::Accuracy;
pub use concave::{Draw, concave_expectation};
pub use curve::Curve;
pub use distribution::Distribution;
pub use error::Error;
pub use expectation::expectation;
pub use lp_oracle::Side;
pub use xadd_approx::Focus;
