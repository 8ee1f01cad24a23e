//! The error that may be spent on the way from one V to the next, and the operations that spend it.
use xadd_approx::{Compressor, Focus, Side};
use xadd_core::{LinExpr, Store, Var, Xadd};
use xadd_expect::{Accuracy, Draw, concave_expectation, expectation};

use super::size::{cells, comparable_cells, has_area};
use super::tolerance::Tolerance;
use crate::compile::{Instruction, Operation, Program};
use crate::tolerance;
use crate::{Curve, Distribution, SolveError};

/// An operation is cheaper than compressing for it, until its operand has this many paths.
const LARGE_PATHS: usize = 8000;

/// The last V has been compressed already. A function with fewer than this many times its paths has
/// little more to lose.
const LARGE_GROWTH: usize = 4;

/// So has one that was compressed on its way here, until it has this many times the cells.
const REGROWTH: usize = 64;

/// What is substituted into is cut up many times more by the maxima that follow, so it is compressed sooner: from
/// this many cells, and this many times those of the last function that was compressed.
const MANY_CELLS: (usize, usize) = (256, 2);

/// An operation that has no exact result gets this many shares of the error, where one that may compress gets one.
const INEXACT_SHARES: usize = 16;

/// Sums with weights that add up to 1, maxima and minima never enlarge an error, so the errors along one
/// action's program add up, and the stage has the largest of the actions'.
#[derive(Clone, Debug, Default)]
pub(crate) struct Allowance {
    tolerance: Tolerance,
    side: Side,
    /// Whether it may compress, or only approximate where there is no exact result.
    may_compress: bool,
    /// The paths of the V that is backed up.
    last_paths: usize,
    /// The comparable cells of the last function that was compressed.
    last_cells: usize,
    /// How many shares of a total are still to be handed out.
    shares: usize,
    spent: f64,
    /// The cells of the last function that it compressed, if any.
    compressed_cells: usize,
}

fn is_worth_compressing_for(operation: &Operation) -> bool {
    use Operation::{Expect, MaxOver, MaxOverSwitch, MinOver, Substitute, SumOut};
    matches!(
        operation,
        SumOut { .. }
            | Substitute { .. }
            | Expect { .. }
            | MinOver { .. }
            | MaxOver { .. }
            | MaxOverSwitch(_)
    )
}

fn width_of_range(function: &Xadd) -> Result<f64, SolveError> {
    Ok(function.range()?.map_or(0.0, |range| range.end() - range.start()))
}

impl Allowance {
    /// An allowance for the backup of `last`. The default one is for an exact backup.
    pub fn new(tolerance: Tolerance, side: Side, may_compress: bool, last: &Xadd) -> Self {
        let may_compress = may_compress && tolerance != Tolerance::Total(0.0);
        let last_cells = if may_compress { comparable_cells(last) } else { 0 };
        Self { tolerance, side, may_compress, last_paths: last.path_count(), last_cells, ..Self::default() }
    }

    /// The same, to be shared out along one program.
    pub fn for_program(&self, program: &Program) -> Self {
        let shares = |instruction: &Instruction| {
            usize::from(self.may_compress && is_worth_compressing_for(&instruction.operation))
                + INEXACT_SHARES * instruction.approximations()
        };
        Self {
            shares: usize::from(self.may_compress) + program.instructions.iter().map(shares).sum::<usize>(),
            ..self.clone()
        }
    }

    /// The error that has been added. Away from a focus it may be far more than the tolerance.
    pub fn spent(&self) -> f64 {
        self.spent
    }

    /// The error for the next operation, whose operand has a range of this width.
    fn take(
        &mut self,
        shares: usize,
        width: impl FnOnce() -> Result<f64, SolveError>,
    ) -> Result<f64, SolveError> {
        let part = shares as f64 / self.shares.max(shares) as f64;
        self.shares = self.shares.saturating_sub(shares);
        Ok(match self.tolerance {
            Tolerance::Total(total) => part * (total - self.spent).max(0.0),
            Tolerance::Each(epsilon) => epsilon,
            Tolerance::ShareOfRange { share, least } => (share * width()?).max(least),
        })
    }

    /// Compresses the operand of an operation, if it is large.
    pub(super) fn shrink_operand(
        &mut self,
        operand: Xadd,
        operation: &Operation,
        focus: &Focus,
    ) -> Result<Xadd, SolveError> {
        if !self.may_compress || !is_worth_compressing_for(operation) {
            return Ok(operand);
        }
        let multiplies = matches!(operation, Operation::Substitute { .. } | Operation::Expect { .. });
        let is_large = self.is_large(&operand, 1) || multiplies && self.has_many(comparable_cells(&operand));
        self.shrink(operand, is_large, focus)
    }

    /// Compresses a Q that is to be compared with some others, if it is large.
    pub(super) fn shrink_quality(
        &mut self,
        quality: Xadd,
        others: usize,
        focus: &Focus,
    ) -> Result<Xadd, SolveError> {
        let is_large = self.may_compress && self.is_large(&quality, others);
        self.shrink(quality, is_large, focus)
    }

    fn is_large(&self, function: &Xadd, uses: usize) -> bool {
        let paths = function.path_count();
        let has_regrown = || cells(function) > REGROWTH * self.compressed_cells;
        paths.saturating_mul(uses) > LARGE_PATHS && paths / LARGE_GROWTH > self.last_paths && has_regrown()
    }

    fn has_many(&self, cells: usize) -> bool {
        cells > MANY_CELLS.0 && cells > MANY_CELLS.1 * self.last_cells
    }

    fn shrink(&mut self, function: Xadd, is_large: bool, focus: &Focus) -> Result<Xadd, SolveError> {
        let epsilon = self.take(1, || if is_large { width_of_range(&function) } else { Ok(0.0) })?;
        if !is_large || epsilon <= 0.0 {
            return Ok(function);
        }
        let smaller =
            Compressor::new(epsilon).side(self.side).in_passing().compress_near(&function, focus)?;
        self.compressed_cells = cells(&smaller.diagram);
        self.spend(&function, smaller.diagram, smaller.error)
    }

    fn spend(&mut self, operand: &Xadd, result: Xadd, error: f64) -> Result<Xadd, SolveError> {
        if error == 0.0 {
            return Ok(result);
        }
        (self.spent, self.last_cells) = (self.spent + error, comparable_cells(&result));
        Ok(self.tolerance.capped(result, operand, self.side)?)
    }

    /// The mean of `function(z + w·direction)` over a draw, on the box of `store`.
    pub(super) fn expectation(
        &mut self,
        function: &Xadd,
        direction: &[f64],
        distribution: &Distribution,
        store: &Store,
        focus: &Focus,
    ) -> Result<Xadd, SolveError> {
        let epsilon = match distribution.outcomes() {
            None => self.take(INEXACT_SHARES, || width_of_range(function))?,
            Some(outcomes)
                if self.may_compress && self.has_many(outcomes.len() * comparable_cells(function)) =>
            {
                self.take(1, || width_of_range(function))?
            }
            Some(_) => 0.0,
        };
        let accuracy = Accuracy::new(epsilon).side(self.side).focus(focus);
        let (mean, error) = expectation(function, direction, distribution, store, &accuracy)?;
        self.spend(function, mean, error)
    }

    /// A concave bound on the mean over the draws that some instructions begin with, and how many those are.
    /// It is only for a solve to a gap, since its error away from the focus is not limited.
    pub(super) fn concave_mean(
        &mut self,
        function: &Xadd,
        reached: &Focus,
        instructions: &[Instruction],
    ) -> Result<Option<(Xadd, usize)>, SolveError> {
        let draws =
            instructions.iter().map_while(|Instruction { operation, store, whole, .. }| match operation {
                Operation::Expect { direction, distribution } if *whole == 0 => {
                    Some(Draw { direction, distribution, on: store })
                }
                _ => None,
            });
        let draws: Vec<_> = draws.collect();
        let Some(Instruction { focus, .. }) = instructions[..draws.len()].last() else { return Ok(None) };
        // A pass that is fine everywhere is the last resort, and must not leave out any place.
        let may_be_loose = match self.tolerance {
            Tolerance::Total(_) => false,
            Tolerance::Each(_) => focus.points().len() > 0,
            Tolerance::ShareOfRange { .. } => true,
        };
        if !may_be_loose
            || !has_area(function)
            || draws.iter().all(|draw| draw.distribution.outcomes().is_some())
        {
            return Ok(None);
        }
        let accuracy = Accuracy::new(self.take(0, || width_of_range(function))?).side(self.side).focus(focus);
        let Some((mean, error)) = concave_expectation(function, reached, &draws, &accuracy)? else {
            return Ok(None);
        };
        self.compressed_cells = cells(&mean);
        Ok(Some((self.spend(function, mean, error)?, draws.len())))
    }

    /// A piecewise linear bound on `scale·curve(x)`, on the one axis of `store`.
    pub(super) fn curve(
        &mut self,
        curve: Curve,
        scale: f64,
        store: &Store,
        focus: &Focus,
    ) -> Result<Xadd, SolveError> {
        let (low, high) = store.ranges()[0].clone().into_inner();
        // A root of what is kept from being negative may be asked for a rounding error below 0.
        let is_rounding = low < 0.0 && -low <= tolerance::BOX_ROUNDING * high && curve.value(low).is_nan();
        let range = &if is_rounding { 0.0..=high } else { low..=high };
        curve.check_domain(range)?;
        let sizes = [range.start(), range.end()].map(|x| (scale * curve.value(*x)).abs());
        let epsilon = self.take(INEXACT_SHARES, || Ok(sizes[0].max(sizes[1])))?;
        let side = match self.side {
            Side::Lower if scale < 0.0 => Side::Upper,
            Side::Upper if scale < 0.0 => Side::Lower,
            side => side,
        };
        let accuracy = Accuracy::new(epsilon / scale.abs()).side(side).focus(focus);
        let (bound, error) = curve.approximate(&LinExpr::from(Var::new(0)), range, store, &accuracy)?;
        self.spent += error * scale.abs();
        Ok(bound.scale(scale)?)
    }
}
