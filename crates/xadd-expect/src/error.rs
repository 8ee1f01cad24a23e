/// Why a distribution was refused, or an expectation or a curve was not bounded.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An operation on diagrams or cells failed, or was interrupted.
    #[error(transparent)]
    Diagram(#[from] xadd_core::Error),
    /// A parameter of a distribution is outside its range.
    #[error("the {parameter} of the {distribution} distribution must be {requirement}, not {value}")]
    BadParameter {
        /// The name of the distribution.
        distribution: &'static str,
        /// The name of the parameter.
        parameter: &'static str,
        /// What it must be.
        requirement: &'static str,
        /// What it is.
        value: f64,
    },
    /// No distribution has this name and this number of parameters.
    #[error("there is no distribution {0:?} with {1} parameters")]
    UnknownDistribution(String, usize),
    /// The range that must be kept is too long for floating point to resolve the rest.
    #[error(
        "the tail of this {0} distribution is too heavy: values over a million times its mean still count"
    )]
    HeavyTail(&'static str),
    /// A whole-valued distribution has too many likely values to list.
    #[error(
        "this {0} distribution has too many likely values to list: use a continuous one, or larger units"
    )]
    TooManyOutcomes(&'static str),
    /// A curve has no finite value at a point where it is wanted.
    #[error("{curve} has no finite value at x = {at}")]
    OutsideDomain {
        /// The curve, as a formula in `x`.
        curve: String,
        /// The point.
        at: f64,
    },
    /// The error that was allowed is negative or NaN.
    #[error("the allowed error must be zero or more, not {0}")]
    BadEpsilon(f64),
    /// No error was allowed, but the result is not piecewise linear.
    #[error("a continuous draw or a curve has no exact piecewise linear result: some error must be allowed")]
    NeedsError,
    /// The error that was allowed takes too many cells to reach, or cells too small for floating point.
    #[error("a continuous draw or a curve takes too many cells to bound within {0}: allow a larger error")]
    TooFine(f64),
    /// Compression failed.
    #[error(transparent)]
    Compression(xadd_approx::Error),
}

impl From<lp_oracle::Error> for Error {
    fn from(error: lp_oracle::Error) -> Self {
        Self::Diagram(error.into())
    }
}

impl From<xadd_approx::Error> for Error {
    fn from(error: xadd_approx::Error) -> Self {
        match error {
            xadd_approx::Error::Diagram(error) => Self::Diagram(error),
            other => Self::Compression(other),
        }
    }
}

pub(crate) type Result<T> = std::result::Result<T, Error>;
