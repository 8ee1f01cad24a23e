//! How the allowed error is shared between the stages, and between Q and V within one.
use xadd_approx::{Compressor, Side, Strategy};
use xadd_core::Xadd;

use super::{Accuracy, Horizon, Options};
use crate::SolveError;

/// The share of a stage's error that may go on the functions on the way to V.
const INNER_SHARE: f64 = 0.5;

/// An operation is cheaper than compressing for it, until its operand has this many paths.
const LARGE_PATHS: usize = 8000;

/// The last V has been compressed already. A function with fewer than this many times its paths has
/// little more to lose.
const LARGE_GROWTH: usize = 4;

/// Error that may still be spent on the way from one V to the next.
///
/// Sums with weights that add up to 1, maxima and minima never enlarge an error, so the errors along one
/// action's way add up, and the stage has the largest of the actions'.
#[derive(Clone, Debug, Default)]
pub(crate) struct Allowance {
    side: Side,
    /// The paths of the V that the way starts from.
    last_paths: usize,
    limit: f64,
    spent: f64,
    /// How many more functions it may be asked to shrink.
    chances: usize,
}

impl Allowance {
    pub fn is_empty(&self) -> bool {
        self.limit <= 0.0
    }

    pub fn spent(&self) -> f64 {
        self.spent
    }

    /// The same error, for a way along which it is asked to shrink this many functions.
    pub fn shared_among(&self, chances: usize) -> Self {
        Self { chances, ..self.clone() }
    }

    /// Compresses the operand of the next operation if it is large, with an even share of the error
    /// that is left.
    pub fn shrink(&mut self, function: Xadd) -> Result<Xadd, SolveError> {
        self.shrink_for(1, function)
    }

    /// The same, for an operand of this many operations in a row.
    pub fn shrink_for(&mut self, operations: usize, function: Xadd) -> Result<Xadd, SolveError> {
        let (epsilon, paths) =
            ((self.limit - self.spent) / self.chances.max(1) as f64, function.path_count());
        self.chances = self.chances.saturating_sub(1);
        let is_large =
            paths.saturating_mul(operations) > LARGE_PATHS && paths / LARGE_GROWTH > self.last_paths;
        if epsilon <= 0.0 || !is_large {
            return Ok(function);
        }
        let smaller = Compressor::new(epsilon).side(self.side).in_passing().compress(&function)?;
        self.spent += smaller.error;
        Ok(smaller.diagram)
    }
}

/// XADDComp or its better, with the error that it added.
pub(super) fn compress(function: &Xadd, epsilon: f64, options: &Options) -> Result<(Xadd, f64), SolveError> {
    if epsilon <= 0.0 {
        return Ok((function.clone(), 0.0));
    }
    let compressed =
        Compressor::new(epsilon).strategy(options.strategy).side(options.side).compress(function)?;
    Ok((compressed.diagram, compressed.error))
}

pub(super) struct Budget {
    options: Options,
    discount: f64,
    /// With an infinite horizon, the share of the steady allowance that is in force.
    caution: f64,
}

impl Budget {
    pub fn new(options: Options, discount: f64) -> Self {
        Self { options, discount, caution: 0.5 }
    }

    /// The error that `stage` may add, after a bound of `bound`, where its largest finite |V| is `size`.
    pub fn epsilon(&self, stage: usize, bound: f64, size: f64) -> f64 {
        match (self.options.accuracy, self.options.horizon) {
            (Accuracy::Exact, _) => 0.0,
            (Accuracy::Epsilon(epsilon), _) => epsilon,
            (Accuracy::RelativeEpsilon(share), _) => share * size.max(0.0),
            (Accuracy::MaxError(total), Horizon::Infinite) => self.caution * total * (1.0 - self.discount),
            (Accuracy::MaxError(total), Horizon::Steps(horizon)) => {
                // The same for each stage that is left, from what the earlier ones did not use.
                let left = horizon + 1 - stage;
                let unused = total - self.discount.powf(left as f64) * bound;
                // A little is held back, so that rounding cannot take the sum past the total.
                (unused / geometric_sum(self.discount, left) * (1.0 - crate::tolerance::TIE)).max(0.0)
            }
        }
    }

    /// What the functions on the way to V may use of `epsilon`. The published algorithm compresses only V.
    pub fn allowance(&self, epsilon: f64, last: &Xadd) -> Allowance {
        let limit = if self.options.strategy == Strategy::Pairs { 0.0 } else { INNER_SHARE * epsilon };
        Allowance { side: self.options.side, last_paths: last.path_count(), limit, spent: 0.0, chances: 0 }
    }

    /// Halves the error of each stage to come, if that may still bring a stalled bound down.
    pub fn tighten(&mut self) -> bool {
        self.caution /= 2.0;
        matches!(self.options.accuracy, Accuracy::MaxError(_))
            && self.caution > crate::tolerance::INFINITE_HORIZON
    }
}

/// `1 + ratio + … + ratio^(terms − 1)`
pub(crate) fn geometric_sum(ratio: f64, terms: usize) -> f64 {
    match terms {
        0 | 1 => terms as f64,
        _ if ratio == 1.0 => terms as f64,
        _ => -(terms as f64 * ratio.ln()).exp_m1() / (1.0 - ratio),
    }
}
