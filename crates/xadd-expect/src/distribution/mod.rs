//! Distributions of one number.

mod density;
mod family;
mod law;
mod shape;
mod table;
mod whole;

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

pub(crate) use density::{Density, Excess};
use family::Family;
use law::Law;
use rand::Rng;

use crate::error::{Error, Result};

/// The distribution of a random number, with constant parameters. Clones are cheap.
///
/// Tails that hold under 1e-12 of the probability, and of the mean of the number's size, are dropped. A scale
/// or a width of zero gives a single value. A constructor fails if a parameter is outside its range, or if the
/// tail is too heavy to drop.
///
/// ```
/// let demand = xadd_expect::Distribution::poisson(5.0)?;
/// assert_eq!(demand.range(), 0.0..=29.0);
/// assert!((demand.mean() - 5.0).abs() < 1e-11);
/// # Ok::<(), xadd_expect::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Distribution(Arc<Definition>);

#[derive(PartialEq)]
struct Definition {
    name: &'static str,
    parameters: Vec<f64>,
    law: Law,
}

impl fmt::Display for Distribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parameters: Vec<String> = self.parameters().iter().map(f64::to_string).collect();
        write!(f, "{}({})", self.name(), parameters.join(", "))
    }
}

impl fmt::Debug for Distribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Distribution {
    /// The normal distribution. It takes the standard deviation, not the variance.
    pub fn normal(mean: f64, standard_deviation: f64) -> Result<Self> {
        Self::named("normal", &[mean, standard_deviation])
    }

    /// The continuous uniform distribution.
    pub fn uniform(low: f64, high: f64) -> Result<Self> {
        Self::named("uniform", &[low, high])
    }

    /// The exponential distribution. It takes the scale, which is its mean, not the rate.
    pub fn exponential(scale: f64) -> Result<Self> {
        Self::named("exponential", &[scale])
    }

    /// The gamma distribution, whose mean is `shape·scale`.
    pub fn gamma(shape: f64, scale: f64) -> Result<Self> {
        Self::named("gamma", &[shape, scale])
    }

    /// The Weibull distribution: it exceeds x with probability `exp(−(x/scale)^shape)`.
    pub fn weibull(shape: f64, scale: f64) -> Result<Self> {
        Self::named("weibull", &[shape, scale])
    }

    /// The beta distribution on [0, 1], whose mean is `a/(a + b)`.
    pub fn beta(a: f64, b: f64) -> Result<Self> {
        Self::named("beta", &[a, b])
    }

    /// The Laplace distribution, whose mean distance from `location` is `scale`.
    pub fn laplace(location: f64, scale: f64) -> Result<Self> {
        Self::named("laplace", &[location, scale])
    }

    /// The number whose logarithm is normal, with mean `mu` and standard deviation `sigma`.
    pub fn log_normal(mu: f64, sigma: f64) -> Result<Self> {
        Self::named("log_normal", &[mu, sigma])
    }

    /// The triangular distribution, whose density peaks at `mode`.
    pub fn triangular(low: f64, mode: f64, high: f64) -> Result<Self> {
        Self::named("triangular", &[low, mode, high])
    }

    /// The Poisson distribution, whose mean is `rate`.
    pub fn poisson(rate: f64) -> Result<Self> {
        Self::named("poisson", &[rate])
    }

    /// The number of trials up to and including the first success, so 1 or more.
    pub fn geometric(probability: f64) -> Result<Self> {
        Self::named("geometric", &[probability])
    }

    /// The number of failures before a number of successes, which need not be whole.
    pub fn negative_binomial(successes: f64, probability: f64) -> Result<Self> {
        Self::named("negative_binomial", &[successes, probability])
    }

    /// The number of successes in a whole number of trials.
    pub fn binomial(trials: f64, probability: f64) -> Result<Self> {
        Self::named("binomial", &[trials, probability])
    }

    /// Values, each with a weight. The weights need not add up to 1.
    pub fn table(outcomes: impl IntoIterator<Item = (f64, f64)>) -> Result<Self> {
        Self::named("table", &outcomes.into_iter().flat_map(<[f64; 2]>::from).collect::<Vec<_>>())
    }

    /// Values that are equally likely, such as past observations. It is a [table](Self::table).
    pub fn samples(values: impl IntoIterator<Item = f64>) -> Result<Self> {
        Self::table(values.into_iter().map(|value| (value, 1.0)))
    }

    /// The distribution that has this [name](Self::name) and these [parameters](Self::parameters).
    pub fn named(name: &str, parameters: &[f64]) -> Result<Self> {
        let family =
            Family::named(name).ok_or_else(|| Error::UnknownDistribution(name.into(), parameters.len()))?;
        let law = family.law(parameters)?;
        Ok(Self(Arc::new(Definition { name: family.0, parameters: parameters.to_vec(), law })))
    }

    /// The name of its constructor, such as `"log_normal"`.
    pub fn name(&self) -> &'static str {
        self.0.name
    }

    /// The arguments of its constructor. For a table they are each value followed by its weight.
    pub fn parameters(&self) -> &[f64] {
        &self.0.parameters
    }

    /// The range that is kept.
    pub fn range(&self) -> RangeInclusive<f64> {
        let (low, high) = self.law().range();
        low..=high
    }

    /// The range with the tails that were dropped. Its ends may be infinite.
    pub fn support(&self) -> RangeInclusive<f64> {
        self.law().support.0..=self.law().support.1
    }

    /// Each value with its probability, in rising order, unless some part of the distribution is continuous.
    pub fn outcomes(&self) -> Option<&[(f64, f64)]> {
        self.law().densities.is_empty().then_some(&self.law().atoms)
    }

    /// Whether every value is a whole number.
    pub fn is_whole(&self) -> bool {
        self.outcomes().is_some_and(|outcomes| outcomes.iter().all(|(value, _)| value.fract() == 0.0))
    }

    /// The mean.
    pub fn mean(&self) -> f64 {
        self.law().mean()
    }

    /// Draws a value. It lies in the range that is kept.
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        self.law().sample(rng)
    }

    /// The distribution of a piecewise affine function of the draw w, such as |w| or max(w, 0).
    ///
    /// `line(w)` gives the function's slope and intercept at w, which are finite and change only at `breaks`.
    /// The result's name is `"mapped"`, and [`Self::named`] cannot make it again.
    ///
    /// ```
    /// let error = xadd_expect::Distribution::laplace(0.0, 3.0)?;
    /// let size = error.mapped(&[0.0], |w| (w.signum(), 0.0))?;
    /// assert!((size.mean() - 3.0).abs() < 1e-10);
    /// # Ok::<(), xadd_expect::Error>(())
    /// ```
    pub fn mapped(&self, breaks: &[f64], mut line: impl FnMut(f64) -> (f64, f64)) -> Result<Self> {
        let mut is_finite = true;
        let law = self.law().mapped(breaks, |w| {
            let (slope, intercept) = line(w);
            is_finite &= (slope * w + intercept).is_finite();
            if is_finite { (slope, intercept) } else { (0.0, 0.0) }
        });
        if !is_finite || !law.mean().is_finite() {
            return Err(xadd_core::Error::Overflow.into());
        }
        Ok(Self(Arc::new(Definition { name: "mapped", parameters: Vec::new(), law })))
    }

    pub(crate) fn law(&self) -> &Law {
        &self.0.law
    }
}
