//! The expectation over finitely many outcomes: a weighted sum of shifted copies.

use xadd_approx::Compressor;
use xadd_core::Xadd;

use crate::accuracy::Accuracy;
use crate::error::Result;
use crate::links::{self, Link};
use crate::motion::Motion;
use crate::ridge::Ridge;
use crate::tolerance::LARGE_SUM;

/// The sum of `weight·f(z + value·direction)` over some outcomes, and its error. `f` tests no boolean.
pub(crate) fn sum(
    f: &Xadd,
    motion: &Motion,
    outcomes: &[(f64, f64)],
    accuracy: &Accuracy,
) -> Result<(Xadd, f64)> {
    let (total, spent) = match Ridge::of(&f.raw(), motion) {
        Some((ridge, links)) => {
            let links = sum_of_links(&links, &ridge, outcomes, motion)?;
            (ridge.weighted(weight(outcomes)).diagram(&links)?, 0.0)
        }
        None => {
            // Partial sums may have half of the error. Those of each level share it by their weights.
            let levels = f64::from(outcomes.len().next_power_of_two().ilog2().max(2) - 1);
            sum_of_diagrams(f, motion, outcomes, &accuracy.times(0.5 / (levels * weight(outcomes))))?
        }
    };
    let (small, error) = compressed(total, &accuracy.times(if spent > 0.0 { 0.5 } else { 1.0 }))?;
    Ok((small, spent + error))
}

fn weight(outcomes: &[(f64, f64)]) -> f64 {
    outcomes.iter().map(|(_, weight)| weight).sum()
}

fn compressed(f: Xadd, accuracy: &Accuracy) -> Result<(Xadd, f64)> {
    if accuracy.epsilon == 0.0 {
        return Ok((f, 0.0));
    }
    let compressor = Compressor::new(accuracy.epsilon).side(accuracy.side).in_passing();
    let small = compressor.compress_near(&f, &accuracy.focus)?;
    Ok((small.diagram, small.error))
}

fn sum_of_links(
    f: &[Link],
    ridge: &Ridge<'_>,
    outcomes: &[(f64, f64)],
    motion: &Motion,
) -> Result<Vec<Link>> {
    if let [(value, weight)] = *outcomes {
        let (low, high) = ridge.range();
        return Ok(links::shifted(
            links::between(f, low + value, high + value, ridge.resolution()),
            value,
            weight,
        ));
    }
    motion.on.check_interrupt()?;
    let (left, right) = outcomes.split_at(outcomes.len() / 2);
    let (left, right) = (sum_of_links(f, ridge, left, motion)?, sum_of_links(f, ridge, right, motion)?);
    Ok(links::sum(&left, &right, ridge.resolution()))
}

/// Each half is compressed if it is large, within `accuracy` times its weight.
fn sum_of_diagrams(
    f: &Xadd,
    motion: &Motion,
    outcomes: &[(f64, f64)],
    accuracy: &Accuracy,
) -> Result<(Xadd, f64)> {
    if let [(value, weight)] = *outcomes {
        return Ok((motion.shifted(f, value)?.scale(weight)?, 0.0));
    }
    let half = |outcomes: &[(f64, f64)]| -> Result<(Xadd, f64)> {
        let (sum, spent) = sum_of_diagrams(f, motion, outcomes, accuracy)?;
        let is_large = outcomes.len() > 1 && sum.path_count() > LARGE_SUM.max(2 * f.path_count());
        let (sum, error) =
            if is_large { compressed(sum, &accuracy.times(weight(outcomes)))? } else { (sum, 0.0) };
        Ok((sum, spent + error))
    };
    let (left, right) = outcomes.split_at(outcomes.len() / 2);
    let (left, right) = (half(left)?, half(right)?);
    Ok((left.0.plus(1.0, &right.0)?, left.1 + right.1))
}
