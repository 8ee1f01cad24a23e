//! Affine expressions in exact fractions, so that `0.1 + 0.2 - 0.3` is zero, as its author meant.
use std::collections::BTreeMap;

use hmdp::{LinExpr, Var};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

/// A fraction longer than this is rounded to a float, or long products would take quadratic time. It holds
/// any float, and a product of dozens of ordinary literals.
const MOST_BITS: u64 = 4096;

/// A literal with more digits than this is taken as the float nearest to it.
const MOST_DIGITS: usize = 400;

/// A number too large for a float, or too small to tell from zero.
pub(super) struct OutOfRange;

#[derive(Default)]
pub(super) struct Affine {
    /// No coefficient is zero.
    terms: BTreeMap<Var, BigRational>,
    constant: BigRational,
}

impl Affine {
    pub fn variable(var: Var) -> Self {
        Self { terms: BTreeMap::from([(var, BigRational::one())]), constant: BigRational::zero() }
    }

    /// The exact value of an unsigned numeral, given the float that is nearest to it.
    pub fn literal(numeral: &str, nearest: f64) -> Self {
        let exact = (nearest != 0.0 && numeral.len() <= MOST_DIGITS).then(|| decimal(numeral)).flatten();
        Self::from(exact.or_else(|| BigRational::from_float(nearest)).unwrap_or_default())
    }

    pub fn as_constant(&self) -> Option<&BigRational> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn negated(self) -> Self {
        let terms = self.terms.into_iter().map(|(var, coefficient)| (var, -coefficient)).collect();
        Self { terms, constant: -self.constant }
    }

    pub fn plus(mut self, other: Self) -> Result<Self, OutOfRange> {
        for (var, coefficient) in other.terms {
            let sum = match self.terms.remove(&var) {
                Some(earlier) => shortened(earlier + coefficient)?,
                None => coefficient,
            };
            if !sum.is_zero() {
                self.terms.insert(var, sum);
            }
        }
        if !other.constant.is_zero() {
            self.constant = shortened(self.constant + other.constant)?;
        }
        Ok(self)
    }

    pub fn times(mut self, factor: &BigRational) -> Result<Self, OutOfRange> {
        if factor.is_zero() {
            return Ok(Self::default());
        }
        for number in self.terms.values_mut().chain([&mut self.constant]).filter(|number| !number.is_zero()) {
            *number = shortened(&*number * factor)?;
        }
        Ok(self)
    }

    /// Each number is rounded once, to the nearest float.
    pub fn rounded(&self) -> Result<LinExpr, OutOfRange> {
        let terms = self.terms.iter().map(|(&var, coefficient)| Ok((var, nearest_float(coefficient)?)));
        Ok(LinExpr::new(terms.collect::<Result<Vec<_>, _>>()?, nearest_float(&self.constant)?))
    }
}

impl From<BigRational> for Affine {
    fn from(constant: BigRational) -> Self {
        Self { terms: BTreeMap::new(), constant }
    }
}

fn decimal(numeral: &str) -> Option<BigRational> {
    let (mantissa, exponent) = numeral.split_once(['e', 'E']).unwrap_or((numeral, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: BigInt = format!("{whole}{fraction}").parse().ok()?;
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
    let power = BigInt::from(10).pow(exponent.unsigned_abs());
    Some(if exponent < 0 { BigRational::new(digits, power) } else { BigRational::from(digits * power) })
}

fn nearest_float(number: &BigRational) -> Result<f64, OutOfRange> {
    number.to_f64().filter(|float| float.is_finite() && (*float == 0.0) == number.is_zero()).ok_or(OutOfRange)
}

fn shortened(number: BigRational) -> Result<BigRational, OutOfRange> {
    if number.numer().bits() + number.denom().bits() <= MOST_BITS {
        return Ok(number);
    }
    BigRational::from_float(nearest_float(&number)?).ok_or(OutOfRange)
}
