//! The continuous families, each at its standard location and scale.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use libm::{erfc, exp, lgamma, log, pow, tgamma};
use rand::{Rng, RngExt};
use rand_distr::{Exp1, StandardNormal};
use statrs::function::beta::beta_reg;
use statrs::function::gamma::gamma_ur;

use crate::tolerance::{DROPPED_TAIL, LONGEST_TAIL};

/// The distribution of a standard variable X.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Normal,
    Laplace,
    /// On [0, 1].
    Uniform,
    /// On [0, 1], with its peak here.
    Triangular(f64),
    Beta(f64, f64),
    Exponential,
    Gamma(f64),
    Weibull(f64),
    /// With this standard deviation of its logarithm.
    LogNormal(f64),
}

/// What lies above a point x.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tail {
    /// P(X > x).
    pub probability: f64,
    /// The integral of X over that event.
    pub moment: f64,
}

fn normal_tail(x: f64) -> f64 {
    0.5 * erfc(x * FRAC_1_SQRT_2)
}

fn normal_density(x: f64) -> f64 {
    exp(-0.5 * x * x) / TAU.sqrt()
}

fn gamma_tail(shape: f64, x: f64) -> f64 {
    match x {
        ..=0.0 => 1.0,
        f64::INFINITY => 0.0,
        _ => gamma_ur(shape, x),
    }
}

/// `ln(x^power)`, with 0⁰ = 1.
fn log_power(x: f64, power: f64) -> f64 {
    if power == 0.0 { 0.0 } else { power * log(x) }
}

impl Shape {
    /// The ends of the support.
    pub fn support(self) -> (f64, f64) {
        match self {
            Self::Normal | Self::Laplace => (f64::NEG_INFINITY, f64::INFINITY),
            Self::Uniform | Self::Triangular(_) | Self::Beta(..) => (0.0, 1.0),
            Self::Exponential | Self::Gamma(_) | Self::Weibull(_) | Self::LogNormal(_) => {
                (0.0, f64::INFINITY)
            }
        }
    }

    /// Whether −X has the same distribution.
    pub fn is_symmetric(self) -> bool {
        matches!(self, Self::Normal | Self::Laplace)
    }

    /// The support without its negligible tails, unless that is too long.
    pub fn kept(self) -> Option<(f64, f64)> {
        let (low, high) = self.support();
        if high.is_finite() {
            return Some((low, high));
        }
        let whole = self.tail(0.0);
        let is_negligible = |x: f64| {
            let tail = self.tail(x);
            tail.probability < DROPPED_TAIL * whole.probability && tail.moment < DROPPED_TAIL * whole.moment
        };
        let (mut short, mut long) = (0.0_f64, LONGEST_TAIL * whole.moment);
        if !long.is_finite() || !is_negligible(long) {
            return None;
        }
        for _ in 0..u64::BITS {
            let middle = short.midpoint(long);
            *(if is_negligible(middle) { &mut long } else { &mut short }) = middle;
        }
        Some((low.max(-long), long))
    }

    /// What lies above a finite point of the support.
    pub fn tail(self, x: f64) -> Tail {
        let (probability, moment) = match self {
            Self::Normal => (normal_tail(x), normal_density(x)),
            Self::Laplace => {
                let beyond = 0.5 * exp(-x.abs());
                (if x < 0.0 { 1.0 - beyond } else { beyond }, beyond * (1.0 + x.abs()))
            }
            Self::Uniform => (1.0 - x, 0.5 * (1.0 - x * x)),
            Self::Triangular(peak) if x < peak => {
                let below = x * x / peak;
                (1.0 - below, (1.0 + peak - 2.0 * x * below) / 3.0)
            }
            Self::Triangular(peak) => {
                let above = if x < 1.0 { (1.0 - x) * (1.0 - x) / (1.0 - peak) } else { 0.0 };
                (above, above * (1.0 + 2.0 * x) / 3.0)
            }
            Self::Beta(a, b) => (1.0 - beta_reg(a, b, x), a / (a + b) * (1.0 - beta_reg(a + 1.0, b, x))),
            Self::Exponential => {
                let above = exp(-x);
                (above, above * (1.0 + x))
            }
            Self::Gamma(shape) => {
                let above = gamma_tail(shape, x);
                (above, shape * above + exp(shape * log(x) - x - lgamma(shape)))
            }
            Self::Weibull(shape) => {
                let (power, order) = (pow(x, shape), 1.0 + 1.0 / shape);
                (exp(-power), tgamma(order) * gamma_tail(order, power))
            }
            Self::LogNormal(sigma) => {
                let score = log(x) / sigma;
                (normal_tail(score), exp(0.5 * sigma * sigma) * normal_tail(score - sigma))
            }
        };
        Tail { probability, moment }
    }

    /// The density at a point of the support. At an end it is the limit, which may be infinite.
    pub fn density(self, x: f64) -> f64 {
        match self {
            Self::Normal => normal_density(x),
            Self::Laplace => 0.5 * exp(-x.abs()),
            Self::Uniform => 1.0,
            Self::Triangular(peak) if x < peak => 2.0 * x / peak,
            Self::Triangular(peak) if x > peak => 2.0 * (1.0 - x) / (1.0 - peak),
            Self::Triangular(_) => 2.0,
            Self::Beta(a, b) => exp(log_power(x, a - 1.0) + log_power(1.0 - x, b - 1.0) + lgamma(a + b)
                - lgamma(a)
                - lgamma(b)),
            Self::Exponential => exp(-x),
            Self::Gamma(shape) => exp(log_power(x, shape - 1.0) - x - lgamma(shape)),
            Self::Weibull(shape) => shape * exp(log_power(x, shape - 1.0) - pow(x, shape)),
            Self::LogNormal(sigma) if x > 0.0 => normal_density(log(x) / sigma) / (sigma * x),
            Self::LogNormal(_) => 0.0,
        }
    }

    /// A point on either side of which the density is monotone. It may lie outside the support.
    pub fn turning_point(self) -> f64 {
        match self {
            Self::Triangular(peak) => peak,
            Self::Beta(a, b) if a + b != 2.0 => (a - 1.0) / (a + b - 2.0),
            Self::Gamma(shape) => shape - 1.0,
            Self::Weibull(shape) if shape > 1.0 => pow(1.0 - 1.0 / shape, 1.0 / shape),
            Self::LogNormal(sigma) => exp(-sigma * sigma),
            _ => 0.0,
        }
    }

    pub fn sample<R: Rng + ?Sized>(self, rng: &mut R) -> f64 {
        const CHECKED: &str = "the distribution's constructor checked its parameters";
        match self {
            Self::Normal => rng.sample(StandardNormal),
            Self::Laplace => rng.sample::<f64, _>(Exp1) - rng.sample::<f64, _>(Exp1),
            Self::Uniform => rng.random(),
            Self::Triangular(peak) => rng.sample(rand_distr::Triangular::new(0.0, 1.0, peak).expect(CHECKED)),
            Self::Beta(a, b) => rng.sample(rand_distr::Beta::new(a, b).expect(CHECKED)),
            Self::Exponential => rng.sample(Exp1),
            Self::Gamma(shape) => rng.sample(rand_distr::Gamma::new(shape, 1.0).expect(CHECKED)),
            Self::Weibull(shape) => pow(rng.sample(Exp1), 1.0 / shape),
            Self::LogNormal(sigma) => exp(sigma * rng.sample::<f64, _>(StandardNormal)),
        }
    }
}
