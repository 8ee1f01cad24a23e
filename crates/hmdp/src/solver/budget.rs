//! How the allowed error is shared between the stages, and within one between V and the functions on the way to it.
use std::ops::RangeInclusive;

use xadd_approx::{Compressor, Focus, Side, Strategy};
use xadd_core::Xadd;

use crate::backup::{Allowance, Backup, Tolerance, cells, has_area};
use crate::solution::geometric_sum;
use crate::{Accuracy, Horizon, Options, SolveError, tolerance};

/// The share of a stage's error that may go on the functions on the way to V.
const INNER_SHARE: f64 = 0.5;

/// The tolerance for when nothing is known of the size of the values.
pub(super) const COARSE: Tolerance = Tolerance::share_of_range(0.01);

/// A V that is compressed with it should have no more cells than this.
const COARSE_CELLS: usize = 256;

/// A solve to a gap leaves a V with no more cells than this as it is: compressing it would save little time, and
/// an exact V has the plainest policy.
const FEW_CELLS: usize = 128;

/// With two or more variables it leaves this many times more. Compression then gains less, and costs more.
const FEW_CELLS_FACTOR: usize = 4;

/// It also leaves one with this many times the cells of its futures, which were compressed already.
const FUTURE_GROWTH: usize = 3;

/// A stage before its V is compressed.
pub(super) struct BackedUp {
    pub backup: Backup,
    /// The range of its finite values.
    pub range: RangeInclusive<f64>,
    /// The error that the stage may add.
    pub tolerance: Tolerance,
    pub focus: Focus,
}

impl BackedUp {
    pub fn size(&self) -> f64 {
        self.range.start().abs().max(self.range.end().abs())
    }
}

/// A stage's V, with all the error that the stage added.
pub(super) struct Compressed {
    pub value: Xadd,
    pub error: f64,
}

pub(super) struct Budget {
    options: Options,
    discount: f64,
    pub side: Side,
    /// For a gap: with a finite horizon the tolerance of the first step, and with an infinite one the width to aim at.
    pub for_gap: Tolerance,
    /// With an infinite horizon, the share of the steady allowance that is in force.
    steady_share: f64,
}

impl Budget {
    pub fn new(options: Options, discount: f64) -> Self {
        let side = if matches!(options.accuracy, Accuracy::Gap { .. }) { Side::Lower } else { options.side };
        Self { options, discount, side, for_gap: COARSE, steady_share: 0.5 }
    }

    /// The budget of one side of one pass of a solve to a gap.
    pub fn for_pass(options: Options, discount: f64, side: Side, tolerance: Tolerance) -> Self {
        Self { side, for_gap: tolerance, ..Self::new(options, discount) }
    }

    /// The error that `stage` may add, after a bound of `bound`, where its largest finite |V| is `size`.
    pub fn tolerance(&self, stage: usize, bound: f64, size: f64) -> Tolerance {
        let steady = |total: f64| self.steady_share * total * (1.0 - self.discount);
        Tolerance::Total(match (self.options.accuracy, self.options.horizon, self.for_gap) {
            (Accuracy::Exact, ..) => 0.0,
            (Accuracy::Epsilon(epsilon), ..) => epsilon,
            (Accuracy::RelativeEpsilon(share), ..) => share * size.max(0.0),
            (Accuracy::MaxError(total), Horizon::Infinite, _)
            | (_, Horizon::Infinite, Tolerance::Total(total)) => steady(total),
            (Accuracy::MaxError(total), Horizon::Steps(horizon), _) => {
                // The same for each stage that is left, from what the earlier ones did not use.
                let left = horizon + 1 - stage;
                let unused = total - self.discount.powf(left as f64) * bound;
                // A little is held back, so that rounding cannot take the sum past the total.
                (unused / geometric_sum(self.discount, left) * (1.0 - tolerance::TIE)).max(0.0)
            }
            (.., Tolerance::Each(first)) => {
                // A later step counts less at the start, so it may have a larger error. With the square root of its
                // weight, both the work and the sum of the errors are near their least.
                let weight = self.discount.sqrt().powf(self.options.steps_before(stage) as f64);
                return Tolerance::Each(first / weight.max(tolerance::NEGLIGIBLE_DISCOUNT));
            }
            (.., tolerance) => return tolerance,
        })
    }

    /// What the backup of `last` may use of a stage's tolerance. The published algorithm compresses only V.
    pub fn allowance(&self, tolerance: Tolerance, must_approximate: bool, last: &Xadd) -> Allowance {
        let inner = match tolerance {
            Tolerance::Total(0.0) if must_approximate => COARSE,
            Tolerance::Total(total) => Tolerance::Total(INNER_SHARE * total),
            each => each,
        };
        Allowance::new(inner, self.side, self.options.strategy == Strategy::Auto, last)
    }

    /// The tolerance to make a backup again with, if its error turned out to be more than the stage may have.
    pub fn second_try(&self, tolerance: Tolerance, error: f64, must_approximate: bool) -> Option<Tolerance> {
        match tolerance {
            Tolerance::Total(total) if error <= total => None,
            Tolerance::Total(_) if !must_approximate => Some(Tolerance::Total(0.0)),
            // The error hides the size of the values.
            Tolerance::Total(0.0) => Some(Tolerance::Total(error / 16.0)),
            Tolerance::Total(_) => Some(tolerance),
            _ => None,
        }
    }

    /// Compresses V with the error that its backup has left.
    pub fn compress(
        &self,
        BackedUp { backup, range, tolerance, focus }: &BackedUp,
    ) -> Result<Compressed, SolveError> {
        let epsilon = match *tolerance {
            _ if matches!(self.options.accuracy, Accuracy::Gap { .. }) && is_small(backup) => 0.0,
            Tolerance::Total(total) => total - backup.error,
            Tolerance::Each(epsilon) => epsilon,
            Tolerance::ShareOfRange { share, least } => (share * (range.end() - range.start())).max(least),
        };
        if epsilon <= 0.0 {
            return Ok(Compressed { value: backup.value.clone(), error: backup.error });
        }
        let compressor = Compressor::new(epsilon).strategy(self.options.strategy).side(self.side);
        let smaller = compressor.compress_near(&backup.value, focus)?;
        let value = tolerance.capped(smaller.diagram, &backup.value, self.side)?;
        Ok(Compressed { value, error: backup.error + smaller.error })
    }

    /// Keeps the first pass of a solve to a gap coarse. Near the start a box is small, and its range is no reason to be
    /// finer than the stages before it were. A V that stays large when it is compressed is a reason to be coarser.
    pub fn take_note(&mut self, BackedUp { backup, range, .. }: &BackedUp, next: &Compressed) {
        if let Tolerance::ShareOfRange { share, least } = &mut self.for_gap {
            *least = least.max(*share * (range.end() - range.start()));
            if next.error > backup.error && cells(&next.value) > COARSE_CELLS {
                *least *= 2.0;
            }
        }
    }

    /// Halves the error of each stage to come, if that may still bring a stalled bound down.
    pub fn tighten(&mut self) -> bool {
        self.steady_share /= 2.0;
        matches!(self.options.accuracy, Accuracy::MaxError(_) | Accuracy::Gap { .. })
            && self.steady_share > tolerance::INFINITE_HORIZON
    }
}

/// Whether V has few cells, or not many more than the approximations that it was made from.
fn is_small(backup: &Backup) -> bool {
    let approximated = backup.futures.iter().flatten().map(cells).sum::<usize>();
    let few = FEW_CELLS * if has_area(&backup.value) { FEW_CELLS_FACTOR } else { 1 };
    cells(&backup.value) <= few.max(FUTURE_GROWTH * approximated)
}
