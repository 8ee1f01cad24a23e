use std::fmt;
use std::ops::RangeInclusive;

use crate::error::{Error, Result};

/// A smooth function of one number.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Curve {
    /// `x` to a constant power. Only whole powers take a negative `x`, and negative powers do not take zero.
    Power(f64),
    /// `e` to the power `x`.
    Exp,
    /// The natural logarithm, of a positive `x`.
    Ln,
}

impl fmt::Display for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Power(0.5) => write!(f, "sqrt(x)"),
            Self::Power(power) => write!(f, "x^{power}"),
            Self::Exp => write!(f, "exp(x)"),
            Self::Ln => write!(f, "ln(x)"),
        }
    }
}

impl Curve {
    /// The value at `x`. Outside the curve's domain it is NaN or infinite.
    pub fn value(self, x: f64) -> f64 {
        match self {
            Self::Power(power) => libm::pow(x, power),
            Self::Exp => libm::exp(x),
            Self::Ln => libm::log(x),
        }
    }

    /// [`Error::OutsideDomain`] unless the curve has a finite value on the whole range.
    pub fn check_domain(self, range: &RangeInclusive<f64>) -> Result<()> {
        // Each curve is monotone on either side of zero.
        let mut points =
            [*range.start(), *range.end()].into_iter().chain(range.contains(&0.0).then_some(0.0));
        match points.find(|&x| !self.value(x).is_finite()) {
            Some(at) => Err(Error::OutsideDomain { curve: self.to_string(), at }),
            None => Ok(()),
        }
    }
}
