//! What the top of a formula does with its operands.
use xadd_expect::Distribution;

use super::operator::{Binary, Unary};

#[derive(Clone, Debug)]
pub enum Operation {
    Unary(Unary),
    Binary(Binary),
    /// The operands are the condition, the value where it holds, and the value where it fails.
    If,
    Bernoulli,
    /// The operands are each value followed by its weight.
    Discrete(Weights),
    Draw(Distribution),
    /// A draw from the family of this name, with the operands as its parameters.
    DrawFrom(String),
    /// Its operand, whose draws are given this name.
    Named(String),
    /// It has no value, for this reason.
    Fault(String, Flaw),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weights {
    /// They must add up to 1.
    Probabilities,
    Relative,
}

/// Why an expression has no piecewise linear value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// It has a value, but a diagram cannot hold it.
    NotLinear,
    /// It has no value here, so a simulator would stop too.
    Undefined,
    /// It is a slip in the model, wherever it is reached.
    Mistaken,
}

impl Operation {
    /// The value for these operands. It is NaN for a draw, and for a comparison with NaN.
    pub fn apply(&self, operands: &[f64]) -> f64 {
        match (self, operands) {
            (Self::If, &[condition, yes, no]) if !condition.is_nan() => {
                if condition == 0.0 {
                    no
                } else {
                    yes
                }
            }
            (Self::Binary(operator), &[a, b]) if [a, b].map(Some).contains(&operator.absorbing()) => {
                operator.apply(a, b)
            }
            _ if operands.iter().any(|operand| operand.is_nan()) => f64::NAN,
            (Self::Unary(operator), &[operand]) => operator.apply(operand),
            (Self::Binary(operator), &[a, b]) => operator.apply(a, b),
            (Self::Named(_), &[value]) => value,
            _ => f64::NAN,
        }
    }
}
