use hmdp_formats::advice::{Advise, Remedy};
use xadd_core::text::PrintError;

/// Why something cannot be shown.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// What was asked for does not fit the solution.
    #[error("{0}")]
    Request(String),
    /// What was asked for lies outside the states that the stage covers.
    #[error("{0}")]
    NotCovered(String, Remedy),
    /// A value that was given is not one that its variable takes.
    #[error(transparent)]
    Value(#[from] hmdp_formats::Error),
    /// The solution has no answer.
    #[error(transparent)]
    Query(#[from] hmdp::QueryError),
    /// The picture cannot be drawn.
    #[error(transparent)]
    Plot(#[from] xadd_plot::Error),
    /// The text cannot be written.
    #[error(transparent)]
    Print(#[from] PrintError),
    /// The tests cannot be put in one order.
    #[error(transparent)]
    Order(#[from] xadd_approx::Error),
    /// An operation on a diagram failed.
    #[error(transparent)]
    Diagram(#[from] xadd_core::Error),
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Whether another request would mend it.
    pub fn is_input_fault(&self) -> bool {
        use xadd_plot::Error::{NoAxis, OutOfRange, UsedTwice};
        match self {
            Self::Request(_) | Self::NotCovered(..) => true,
            Self::Value(error) => error.is_input_fault(),
            Self::Query(error) => error.is_input_fault(),
            Self::Plot(error) => matches!(error, NoAxis | OutOfRange { .. } | UsedTwice(_)),
            Self::Print(error) => matches!(error, PrintError::TooManyPaths(_)),
            Self::Order(error) => matches!(error, xadd_approx::Error::TooLargeToOrder(_)),
            Self::Diagram(_) => false,
        }
    }

    pub(crate) fn request(message: impl std::fmt::Display) -> Self {
        Self::Request(message.to_string())
    }
}

impl Advise for Error {
    fn remedy(&self) -> Option<Remedy> {
        match self {
            Self::NotCovered(_, remedy) => Some(remedy.clone()),
            Self::Value(error) => error.remedy(),
            Self::Query(error) => error.remedy(),
            _ => None,
        }
    }
}
