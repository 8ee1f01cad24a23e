use crate::model::StateError;

/// Why a solve gave no solution. A limit or a cancellation is not an error: see [`crate::StopReason`].
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// An option is out of range, or does not go with the model.
    #[error("{0}")]
    Options(&'static str),
    /// The legal values of a noise variable have no bound.
    #[error("in action {action}, the legal values of the noise variable {noise} are unbounded")]
    UnboundedNoise {
        /// The action's name.
        action: String,
        /// The variable's name.
        noise: String,
    },
    /// An infinite horizon was asked for, and no box was found that the dynamics stay in.
    #[error(
        "an infinite horizon needs a box that the dynamics do not leave, but {0} escapes: clip it, or make leaving illegal"
    )]
    Escapes(String),
    /// Within the horizon, a variable can grow past what floating point can compute with.
    #[error("{variable} can overflow within {steps} steps")]
    Overflow {
        /// The variable's name.
        variable: String,
        /// The number of steps that it takes.
        steps: usize,
    },
    /// A solve from the start was asked for, of a model with no initial state.
    #[error("the model has no initial state to start from")]
    NoInitialState,
    /// An exact solve was asked for, of a model whose value is not piecewise linear.
    #[error("the model has {0}, so its value is not piecewise linear: allow an error, or ask for a gap")]
    NeedsErrorOption(String),
    /// The model is not defined at a state that the solve covers.
    #[error("{description}{place}")]
    Undefined {
        /// What is wrong, in the words of the model's check.
        description: String,
        /// Where, such as ", at x=3 after 2 steps".
        place: String,
    },
    /// A draw or a curve could not be bounded.
    #[error(transparent)]
    Expectation(xadd_expect::Error),
    /// An operation on diagrams failed.
    #[error(transparent)]
    Diagram(#[from] xadd_core::Error),
    /// Compression failed.
    #[error(transparent)]
    Compression(xadd_approx::Error),
    /// The system would not start a thread.
    #[error("could not start a thread: {0}")]
    Threads(String),
}

fn is_input_fault(error: &xadd_core::Error) -> bool {
    !matches!(error, xadd_core::Error::Geometry(lp_oracle::Error::Highs(_)) | xadd_core::Error::Interrupted)
}

impl SolveError {
    /// Whether another model or other options would mend it.
    pub fn is_input_fault(&self) -> bool {
        match self {
            Self::Diagram(error) => is_input_fault(error),
            Self::Compression(_) | Self::Threads(_) => false,
            _ => true,
        }
    }
}

impl From<lp_oracle::Error> for SolveError {
    fn from(error: lp_oracle::Error) -> Self {
        Self::Diagram(error.into())
    }
}

impl From<xadd_expect::Error> for SolveError {
    fn from(error: xadd_expect::Error) -> Self {
        match error {
            xadd_expect::Error::Diagram(error) => Self::Diagram(error),
            xadd_expect::Error::Compression(error) => error.into(),
            error => Self::Expectation(error),
        }
    }
}

impl From<xadd_approx::Error> for SolveError {
    fn from(error: xadd_approx::Error) -> Self {
        match error {
            xadd_approx::Error::Diagram(error) => Self::Diagram(error),
            error => Self::Compression(error),
        }
    }
}

/// Why a solution has no answer to a question.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum QueryError {
    /// The solution does not have this stage.
    #[error("there is no stage {stage}: {}", if *.last == 0 { "none was finished".into() } else { format!("the last is {last}") })]
    NoSuchStage {
        /// The stage asked for.
        stage: usize,
        /// The last one that it has.
        last: usize,
    },
    /// The state is not one of the model's.
    #[error(transparent)]
    State(#[from] StateError),
    /// The stage was not solved for this state.
    #[error("{variable} = {value} is outside {low}..{high}, the range that stage {stage} answers for")]
    OutOfRange {
        /// The variable's name.
        variable: String,
        /// Its value.
        value: f64,
        /// The least value that has an answer.
        low: f64,
        /// The largest.
        high: f64,
        /// The stage.
        stage: usize,
    },
    /// The solve was from the start, which cannot lead to this state by this stage.
    #[error("stage {stage} does not cover this state, since the start cannot lead there by then: {reason}")]
    NotCovered {
        /// The stage.
        stage: usize,
        /// What is out of reach, such as "x = 7 is outside 0..5".
        reason: String,
    },
    /// No state was given, and the model has no initial state.
    #[error("the model has no initial state, so a state must be given")]
    NoInitialState,
    /// Two solutions are not over the same state variables, or have no state in common.
    #[error("the solutions cannot be compared: {0}")]
    Incomparable(String),
    /// Saved parts do not make a solution.
    #[error("not a solution: {0}")]
    Inconsistent(&'static str),
    /// The model could not be prepared again for a policy.
    #[error(transparent)]
    Solve(#[from] SolveError),
}

impl QueryError {
    /// Whether another question would mend it.
    pub fn is_input_fault(&self) -> bool {
        if let Self::Solve(error) = self { error.is_input_fault() } else { true }
    }
}

impl From<xadd_core::Error> for QueryError {
    fn from(error: xadd_core::Error) -> Self {
        Self::Solve(error.into())
    }
}
