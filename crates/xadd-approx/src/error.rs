/// Why a diagram was not compressed or converted.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An operation on diagrams or cells failed, or was interrupted.
    #[error(transparent)]
    Diagram(#[from] xadd_core::Error),
    /// The error that was allowed is negative or NaN.
    #[error("the allowed error must be zero or more, not {0}")]
    BadEpsilon(f64),
    /// The point at this place in a focus lacks a finite value for some variable, or has too many.
    #[error("point {0} of the focus must have one finite value for each real variable")]
    BadFocusPoint(usize),
    /// The ordered form would take more than this many steps to build.
    #[error("the ordered form is too large: it takes more than {0} steps to build")]
    TooLargeToOrder(usize),
}

impl From<lp_oracle::Error> for Error {
    fn from(error: lp_oracle::Error) -> Self {
        Self::Diagram(error.into())
    }
}

pub(crate) type Result<T> = std::result::Result<T, Error>;
