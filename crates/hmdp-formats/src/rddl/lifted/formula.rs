//! Expressions with names resolved and types checked, in a few forms.
use hmdp::formula::{Binary, Unary};

use crate::rddl::family::Family;
use crate::rddl::syntax::Time;

/// A position in the list of expressions.
#[derive(Clone, Copy, Debug)]
pub struct Formula(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Weights {
    /// They must add up to 1.
    Probabilities,
    Relative,
}

#[derive(Clone, Copy, Debug)]
pub enum Aggregate {
    Fold(Binary),
    Mean,
    /// The first object at which the body is least (`Min`) or greatest (`Max`).
    Best(Binary),
    Draw(Weights),
    Determinant,
}

#[derive(Clone, Copy, Debug)]
pub enum MatrixFunction {
    Inverse,
    PseudoInverse,
    Cholesky,
}

#[derive(Debug)]
pub enum Expression {
    Constant(f64),
    /// A parameter, by its position among those in scope.
    Variable(usize),
    Fluent(usize, Time, Vec<Formula>),
    Unary(Unary, Formula),
    Binary(Binary, Formula, Formula),
    /// A number as a condition. It is refused with this message, unless it can only be 0 or 1.
    Truth(Formula, String),
    If(Formula, Formula, Formula),
    Switch {
        subject: Formula,
        cases: Vec<(Formula, Formula)>,
        otherwise: Formula,
    },
    /// It brings a parameter of each of these classes into scope.
    Aggregation(Aggregate, Vec<usize>, Formula),
    Matrix {
        function: MatrixFunction,
        row: usize,
        column: usize,
        size: usize,
        body: Formula,
    },
    Bernoulli(Formula),
    /// Outcomes with their weights; the one with none takes what is left.
    Discrete(Weights, Vec<(f64, Option<Formula>)>),
    Draw(Family, Vec<Formula>),
    /// Refused with this message, unless it turns out not to matter.
    Unsupported(String),
}
