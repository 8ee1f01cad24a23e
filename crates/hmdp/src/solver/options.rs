use xadd_approx::{Side, Strategy};
use xadd_core::Backend;

use crate::{Model, SolveError};

/// How many rewards the value sums.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Horizon {
    /// This many.
    Steps(usize),
    /// All of them.
    Infinite,
}

impl From<usize> for Horizon {
    fn from(steps: usize) -> Self {
        Self::Steps(steps)
    }
}

/// How much error a solve may trade for smaller diagrams.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Accuracy {
    /// None.
    #[default]
    Exact,
    /// At most this much is added at each stage: the paper's ε.
    Epsilon(f64),
    /// The same, as a share of that stage's largest finite |V| on the declared box.
    RelativeEpsilon(f64),
    /// At most this much in the final answer. The solver shares it out over the stages.
    MaxError(f64),
}

/// The choices that decide what a solution is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// How many rewards the value sums.
    pub horizon: Horizon,
    /// How much error is allowed.
    pub accuracy: Accuracy,
    /// How leaves are merged.
    pub strategy: Strategy,
    /// On which side of the true value the answer may lie.
    pub side: Side,
    /// What answers geometric questions.
    pub backend: Backend,
}

impl Default for Options {
    /// An exact solve of one step.
    fn default() -> Self {
        let (accuracy, strategy, side, backend) = Default::default();
        Self { horizon: Horizon::Steps(1), accuracy, strategy, side, backend }
    }
}

impl Options {
    pub(crate) fn check(&self, model: &Model) -> Result<(), SolveError> {
        let (Accuracy::Epsilon(error) | Accuracy::RelativeEpsilon(error) | Accuracy::MaxError(error)) =
            self.accuracy
        else {
            return Ok(());
        };
        if !(0.0..f64::INFINITY).contains(&error) {
            Err(SolveError::Options("the allowed error must be a finite number, and not negative"))
        } else if self.horizon == Horizon::Infinite && model.discount() == 1.0 {
            Err(SolveError::Options(
                "with a discount of 1 and an infinite horizon, only exact convergence proves anything: leave out the error option",
            ))
        } else {
            Ok(())
        }
    }
}
