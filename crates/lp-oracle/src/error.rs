use crate::dense::MAX_DIMENSION;

/// Why a geometric question has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A range is not finite, or its minimum is above its maximum.
    #[error("the range of variable {0} must be finite, with its minimum no more than its maximum")]
    BadRange(usize),
    /// An expression reads a variable that the box does not have.
    #[error("variable {0} is not one of the box's")]
    UnknownVariable(usize),
    /// An expression holds an infinite number or NaN.
    #[error("a number is not finite")]
    NotFinite,
    /// The box has more variables than a cell can.
    #[error("{0} continuous variables are more than the limit of {MAX_DIMENSION}")]
    TooManyVariables(usize),
    /// A cell has too many coupled variables or faces to list its vertices.
    #[error(
        "a cell has too many coupled variables or faces to list its vertices (a build with HiGHS can couple more variables)"
    )]
    TooComplex,
    /// A fit was asked for with no point or cell.
    #[error("there is nothing to fit")]
    NothingToFit,
    /// HiGHS was asked for, in a build without the feature `highs`.
    #[error("this build has no HiGHS: build with the feature `highs`")]
    HighsUnavailable,
    /// HiGHS ended without an optimum or a proof that there is none.
    #[error("HiGHS could not solve a linear program: {0}")]
    Highs(String),
}
