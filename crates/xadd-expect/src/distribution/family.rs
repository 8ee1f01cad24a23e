//! Each family's parameters: their checks, and the law that they give.

use super::density::Branch;
use super::law::Law;
use super::shape::Shape;
use super::whole;
use crate::error::{Error, Result};
use crate::tolerance::{LARGEST_BETA_SHAPE, LARGEST_GAMMA_SHAPE};

/// A family of distributions, by its name.
#[derive(Clone, Copy)]
pub(super) struct Family(pub &'static str);

const NAMES: [&str; 14] = [
    "normal",
    "uniform",
    "exponential",
    "gamma",
    "weibull",
    "beta",
    "laplace",
    "log_normal",
    "triangular",
    "poisson",
    "geometric",
    "negative_binomial",
    "binomial",
    "table",
];

impl Family {
    pub fn named(name: &str) -> Option<Self> {
        NAMES.into_iter().find(|known| *known == name).map(Self)
    }

    pub fn law(self, parameters: &[f64]) -> Result<Law> {
        match (self.0, parameters) {
            ("normal", &[mean, deviation]) => {
                let deviation = self.non_negative("standard deviation", deviation)?;
                self.scaled(Shape::Normal, self.finite("mean", mean)?, deviation)
            }
            ("uniform", &[low, high]) => self.scaled(Shape::Uniform, low, self.width(low, high)?),
            ("exponential", &[scale]) => {
                self.scaled(Shape::Exponential, 0.0, self.non_negative("scale", scale)?)
            }
            ("gamma", &[shape, scale]) => {
                self.scaled(Shape::Gamma(self.gamma_shape(shape)?), 0.0, self.non_negative("scale", scale)?)
            }
            ("weibull", &[shape, scale]) => {
                self.scaled(Shape::Weibull(self.gamma_shape(shape)?), 0.0, self.non_negative("scale", scale)?)
            }
            ("beta", &[a, b]) => {
                let shape = |name, x| {
                    self.check(name, x, "above 0 and at most 10000", x > 0.0 && x <= LARGEST_BETA_SHAPE)
                };
                self.scaled(Shape::Beta(shape("first shape", a)?, shape("second shape", b)?), 0.0, 1.0)
            }
            ("laplace", &[location, scale]) => self.scaled(
                Shape::Laplace,
                self.finite("location", location)?,
                self.non_negative("scale", scale)?,
            ),
            ("log_normal", &[mu, sigma]) => {
                let median = libm::exp(self.finite("mu", mu)?);
                match self.non_negative("sigma", sigma)? {
                    0.0 => self.scaled(Shape::Normal, median, 0.0),
                    _ => self.scaled(Shape::LogNormal(sigma), 0.0, median),
                }
            }
            ("triangular", &[low, mode, high]) => {
                let width = self.width(low, high)?;
                self.check("mode", mode, "between its ends", (low..=high).contains(&mode))?;
                self.scaled(Shape::Triangular((mode - low) / width), low, width)
            }
            ("poisson", &[rate]) => {
                let most = if self.non_negative("rate", rate)? > 0.0 { f64::INFINITY } else { 0.0 };
                self.whole((0.0, most), rate.floor(), |k| rate / (k + 1.0))
            }
            ("geometric", &[p]) => {
                let most = if self.success(p)? < 1.0 { f64::INFINITY } else { 1.0 };
                self.whole((1.0, most), 1.0, |_| 1.0 - p)
            }
            ("negative_binomial", &[successes, p]) => {
                self.check("number of successes", successes, "above 0", successes > 0.0)?;
                let most = if self.success(p)? < 1.0 { f64::INFINITY } else { 0.0 };
                let mode = ((successes - 1.0) * (1.0 - p) / p).floor().max(0.0);
                self.whole((0.0, most), mode, |k| (k + successes) * (1.0 - p) / (k + 1.0))
            }
            ("binomial", &[trials, p]) => {
                let is_count = trials >= 0.0 && trials.fract() == 0.0;
                self.check("number of trials", trials, "a whole number, 0 or more", is_count)?;
                self.check("probability", p, "between 0 and 1", (0.0..=1.0).contains(&p))?;
                let support = (if p == 1.0 { trials } else { 0.0 }, if p == 0.0 { 0.0 } else { trials });
                let mode = ((trials + 1.0) * p).floor().min(trials);
                self.whole(support, mode, |k| {
                    if k < trials { (trials - k) * p / ((k + 1.0) * (1.0 - p)) } else { 0.0 }
                })
            }
            ("table", _) if parameters.len().is_multiple_of(2) => self.table(parameters.as_chunks().0),
            _ => Err(Error::UnknownDistribution(self.0.into(), parameters.len())),
        }
    }

    fn check(
        self,
        parameter: &'static str,
        value: f64,
        requirement: &'static str,
        is_met: bool,
    ) -> Result<f64> {
        let requirement = if value.is_finite() { requirement } else { "finite" };
        let refusal = Error::BadParameter { distribution: self.0, parameter, requirement, value };
        if is_met && value.is_finite() { Ok(value) } else { Err(refusal) }
    }

    fn finite(self, parameter: &'static str, value: f64) -> Result<f64> {
        self.check(parameter, value, "finite", true)
    }

    fn non_negative(self, parameter: &'static str, value: f64) -> Result<f64> {
        self.check(parameter, value, "0 or more", value >= 0.0)
    }

    fn gamma_shape(self, shape: f64) -> Result<f64> {
        self.check("shape", shape, "above 0 and at most 100000", shape > 0.0 && shape <= LARGEST_GAMMA_SHAPE)
    }

    fn success(self, p: f64) -> Result<f64> {
        self.check("probability", p, "above 0 and at most 1", p > 0.0 && p <= 1.0)
    }

    fn width(self, low: f64, high: f64) -> Result<f64> {
        self.finite("lower end", low)?;
        self.check("upper end", high, "at least its lower end", high >= low)?;
        self.finite("width", high - low)
    }

    /// The law of `offset + scale·X`.
    fn scaled(self, shape: Shape, offset: f64, scale: f64) -> Result<Law> {
        if scale == 0.0 {
            return Ok(Law::finite(vec![(self.finite("mean", offset)?, 1.0)]));
        }
        let (from, to) = shape.kept().ok_or(Error::HeavyTail(self.0))?;
        let branch = Branch { from, to, offset, scale };
        self.finite("range", branch.at(to) - branch.at(from))?;
        Ok(Law::standard(shape, vec![branch]))
    }

    fn whole(self, support: (f64, f64), mode: f64, ratio: impl Fn(f64) -> f64) -> Result<Law> {
        let is_countable = support.0 == support.1 || mode + 1.0 > mode;
        let outcomes = whole::outcomes(mode, support.0, ratio).filter(|_| is_countable);
        let mut law = Law::finite(outcomes.ok_or(Error::TooManyOutcomes(self.0))?);
        law.support = support;
        Ok(law)
    }

    fn table(self, rows: &[[f64; 2]]) -> Result<Law> {
        let checked = |&[value, weight]: &[f64; 2]| {
            Ok((self.finite("value", value)?, self.non_negative("weight", weight)?))
        };
        let outcomes: Vec<(f64, f64)> = rows.iter().map(checked).collect::<Result<_>>()?;
        let total = outcomes.iter().fold(0.0, |sum, outcome| sum + outcome.1);
        self.check("total weight", total, "above 0", total > 0.0)?;
        Ok(Law::finite(outcomes))
    }
}
