//! The algebra of rules, under `basdp.Expression`. It checks nothing until a model is built.

use hmdp::Distribution;
use pyo3::prelude::*;

use crate::error::{Error, Result};

/// A rule. Truth is 1 or 0, and a label is its position.
#[pyclass(frozen, from_py_object, module = "basdp._native")]
#[derive(Clone)]
pub struct Rule(pub hmdp::Rule);

impl From<Rule> for hmdp::Rule {
    fn from(rule: Rule) -> Self {
        rule.0
    }
}

#[pymethods]
impl Rule {
    #[new]
    fn new(value: f64) -> Self {
        Self(value.into())
    }

    /// A draw from a fixed distribution, whose parameters are checked at once.
    #[staticmethod]
    fn draw(name: &str, family: &str, parameters: Vec<f64>) -> Result<Self> {
        let distribution = Distribution::named(family, &parameters).map_err(Error::input)?;
        Ok(Self(hmdp::Rule::draw(distribution).named(name)))
    }

    #[staticmethod]
    fn draw_from(name: &str, family: &str, parameters: Vec<Self>) -> Self {
        Self(hmdp::Rule::draw_from(family, parameters).named(name))
    }

    /// A draw from values, each with its probability.
    #[staticmethod]
    fn discrete(name: &str, outcomes: Vec<(Self, Self)>) -> Self {
        Self(hmdp::Rule::discrete(outcomes).named(name))
    }

    fn add(&self, other: Self) -> Self {
        Self(&self.0 + other)
    }

    fn subtract(&self, other: Self) -> Self {
        Self(&self.0 - other)
    }

    fn multiply(&self, other: Self) -> Self {
        Self(&self.0 * other)
    }

    fn divide(&self, other: Self) -> Self {
        Self(&self.0 / other)
    }

    fn power(&self, other: Self) -> Self {
        Self(self.0.pow(other))
    }

    fn minimum(&self, other: Self) -> Self {
        Self(hmdp::Rule::min(&self.0, other.0))
    }

    fn maximum(&self, other: Self) -> Self {
        Self(hmdp::Rule::max(&self.0, other.0))
    }

    fn below(&self, other: Self) -> Self {
        Self(self.0.below(other))
    }

    fn at_most(&self, other: Self) -> Self {
        Self(self.0.at_most(other))
    }

    fn equals(&self, other: Self) -> Self {
        Self(self.0.equals(other))
    }

    fn both(&self, other: Self) -> Self {
        Self(self.0.and(other))
    }

    fn either(&self, other: Self) -> Self {
        Self(self.0.or(other))
    }

    fn negation(&self) -> Self {
        Self(!&self.0)
    }

    fn abs(&self) -> Self {
        Self(hmdp::Rule::abs(&self.0))
    }

    fn floor(&self) -> Self {
        Self(self.0.floor())
    }

    fn ceil(&self) -> Self {
        Self(self.0.ceil())
    }

    fn round(&self) -> Self {
        Self(self.0.round())
    }

    fn sqrt(&self) -> Self {
        Self(self.0.sqrt())
    }

    fn exp(&self) -> Self {
        Self(self.0.exp())
    }

    fn log(&self) -> Self {
        Self(self.0.ln())
    }

    fn select(&self, yes: Self, no: Self) -> Self {
        Self(hmdp::Rule::if_else(&self.0, yes, no))
    }

    /// The option at the position that this rule gives.
    fn pick(&self, options: Vec<Self>) -> Result<Self> {
        let mut options = options.into_iter().enumerate().rev();
        let (_, last) = options.next().ok_or_else(|| Error::input("there is nothing to choose from"))?;
        Ok(options.fold(last, |later, (position, option)| {
            Self(hmdp::Rule::if_else(self.0.equals(position as f64), option, later))
        }))
    }
}
