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
