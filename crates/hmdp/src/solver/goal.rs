//! How narrow a bracket was asked for.
use crate::{Accuracy, PassReport, StopReason};

/// A bracket that holds zero is given up when it is this much narrower than the share of the first one's width.
const NEAR_ZERO: f64 = 1e-3;

/// See [`Accuracy::Gap`].
#[derive(Clone, Copy)]
pub(super) struct Goal {
    amount: f64,
    share: f64,
}

/// The width of a bracket. It is 0 if both ends are the same infinity.
pub(super) fn width(bracket: &PassReport) -> f64 {
    if bracket.lower < bracket.upper { bracket.upper - bracket.lower } else { 0.0 }
}

fn holds_zero(bracket: &PassReport) -> bool {
    (bracket.lower..=bracket.upper).contains(&0.0)
}

impl Goal {
    pub fn of(accuracy: Accuracy) -> Option<Self> {
        if let Accuracy::Gap { amount, share } = accuracy { Some(Self { amount, share }) } else { None }
    }

    /// Why a solve ends after these passes, if the last has met the goal or shown that it never will be.
    pub fn stop(self, passes: &[PassReport]) -> Option<StopReason> {
        let (first, last) = (passes.first()?, passes.last()?);
        if width(last) <= self.amount.max(self.share * last.lower.abs().min(last.upper.abs())) {
            return Some(StopReason::Gap);
        }
        let is_zero =
            self.amount == 0.0 && holds_zero(last) && width(last) < NEAR_ZERO * self.share * width(first);
        is_zero.then_some(StopReason::Stalled)
    }

    /// The width for the next pass to aim at. While a bracket is wide, its end nearer zero says little of the size
    /// of the value.
    pub fn aim(self, bracket: &PassReport) -> f64 {
        let size = if holds_zero(bracket) { 0.0 } else { bracket.lower.abs().min(bracket.upper.abs()) };
        self.amount.max(self.share * size.max(width(bracket) / 4.0)).min(width(bracket) / 2.0)
    }
}
