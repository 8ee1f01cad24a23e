//! The choices that decide what a solution is.
use xadd_approx::{Side, Strategy};
use xadd_core::Backend;

use crate::{Equation, Model, SolveError};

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
    /// A lower and an upper value function, refined until they are this close at the initial state. It implies a
    /// solve [from the start](Options::from_start). The solve ends when either limit is met; 0 is no limit.
    Gap {
        /// The most that the two may differ by.
        amount: f64,
        /// The same, as a share of the smaller of their sizes.
        share: f64,
    },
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
    /// Whether each stage answers only where the initial state can lead by then.
    pub from_start: bool,
}

impl Default for Options {
    /// An exact solve of one step.
    fn default() -> Self {
        let (accuracy, strategy, side, backend) = Default::default();
        Self { horizon: Horizon::Steps(1), accuracy, strategy, side, backend, from_start: false }
    }
}

impl Options {
    /// How many steps lie before the stage with `horizon` steps to go.
    pub(crate) fn steps_before(&self, horizon: usize) -> usize {
        match self.horizon {
            Horizon::Steps(steps) => steps.saturating_sub(horizon),
            Horizon::Infinite => 0,
        }
    }

    pub(crate) fn check(&self, model: &Model) -> Result<(), SolveError> {
        let (is_number, is_infinite) =
            (|x: f64| (0.0..f64::INFINITY).contains(&x), self.horizon == Horizon::Infinite);
        let refuse = |cause| Err(SolveError::Options(cause));
        let error = match self.accuracy {
            Accuracy::Exact => 0.0,
            Accuracy::Epsilon(error) | Accuracy::RelativeEpsilon(error) | Accuracy::MaxError(error) => error,
            Accuracy::Gap { amount, share }
                if !is_number(amount) || !is_number(share) || amount.max(share) == 0.0 =>
            {
                return refuse("the gap must be a finite number above zero");
            }
            Accuracy::Gap { .. } if self.side != Side::Both => {
                return refuse("a gap has both sides, so it takes no side");
            }
            Accuracy::Gap { amount, share } => amount.max(share),
        };
        if !is_number(error) {
            refuse("the allowed error must be a finite number, and not negative")
        } else if is_infinite && model.discount() == 1.0 && self.accuracy != Accuracy::Exact {
            refuse(
                "with a discount of 1 and an infinite horizon, only exact convergence proves anything: leave out the error option, or give the model a discount under 1",
            )
        } else if is_infinite && model.step().is_some() {
            refuse("a model whose data change with the step needs a finite horizon")
        } else if self.from_start && model.initial_state().is_none() {
            Err(SolveError::NoInitialState)
        } else {
            smooth_part(model)
                .filter(|_| error == 0.0)
                .map_or(Ok(()), |part| Err(SolveError::NeedsErrorOption(part)))
        }
    }
}

/// A part of the model that has no exact piecewise linear backup, in words.
fn smooth_part(model: &Model) -> Option<String> {
    model.actions().iter().flat_map(|action| action.equations()).find_map(|equation| match equation {
        Equation::Draw(_, draw) if draw.outcomes().is_none() => Some(format!("a continuous draw, {draw}")),
        Equation::Curve(_, curve, _) => Some(format!("a curve, {curve}")),
        _ => None,
    })
}
