/// Why a picture cannot be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An operation on the diagram failed.
    #[error(transparent)]
    Diagram(#[from] xadd_core::Error),
    /// There is no continuous variable that is not held at a value.
    #[error("there is no continuous variable left to put on an axis")]
    NoAxis,
    /// A variable was put on both axes, or on an axis and also held at a value.
    #[error("{0} is used twice: a variable is either on one axis or held at a value")]
    UsedTwice(String),
    /// A variable is not one of the function's space.
    #[error("a variable is not one of the function's")]
    UnknownVariable,
    /// A value or a range to show is not within the function's box.
    #[error("{name} must lie within {low}..{high}")]
    #[non_exhaustive]
    OutOfRange {
        /// The variable.
        name: String,
        /// Its least value.
        low: f64,
        /// Its largest value.
        high: f64,
    },
    /// Names were given for the leaves, and a finite leaf is not the position of one.
    #[error("the leaf {0} is not the position of a name")]
    Unnamed(String),
    /// The diagram has too many nodes to lay out.
    #[error("the diagram has {nodes} nodes, and at most {limit} are drawn")]
    #[non_exhaustive]
    TooLarge {
        /// The number of its nodes.
        nodes: usize,
        /// The most that are drawn.
        limit: usize,
    },
    /// The PNG file could not be made.
    #[error("cannot make a PNG: {0}")]
    Png(String),
}

impl From<lp_oracle::Error> for Error {
    fn from(error: lp_oracle::Error) -> Self {
        Self::Diagram(error.into())
    }
}
