use lp_oracle::Side;
use xadd_approx::Focus;

use crate::error::{Error, Result};

/// How far a result may be from the truth, and on which side of it.
#[derive(Clone, Debug, Default)]
pub struct Accuracy {
    pub(crate) epsilon: f64,
    pub(crate) side: Side,
    pub(crate) focus: Focus,
}

impl Accuracy {
    /// The result may differ from the truth by `epsilon` at any point.
    pub fn new(epsilon: f64) -> Self {
        Self { epsilon, ..Self::default() }
    }

    /// Where the result may lie.
    #[must_use]
    pub fn side(self, side: Side) -> Self {
        Self { side, ..self }
    }

    /// Away from `focus` the error may be as much larger as its [factor](Focus::factor) says. The result is on
    /// its [side](Self::side) everywhere.
    #[must_use]
    pub fn focus(self, focus: &Focus) -> Self {
        Self { focus: focus.clone(), ..self }
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.epsilon >= 0.0 { Ok(()) } else { Err(Error::BadEpsilon(self.epsilon)) }
    }

    /// The same with a multiple of the error.
    pub(crate) fn times(&self, factor: f64) -> Self {
        Self { epsilon: factor * self.epsilon, ..self.clone() }
    }

    /// How far apart a lower and an upper bound may be, for the result that is made from them.
    pub(crate) fn width(&self) -> f64 {
        self.epsilon / self.side.placement((0.0, 1.0)).1
    }

    /// The failure to reach this accuracy.
    pub(crate) fn out_of_reach(&self) -> Error {
        if self.epsilon == 0.0 { Error::NeedsError } else { Error::TooFine(self.epsilon) }
    }
}
