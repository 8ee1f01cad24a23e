//! The expectation over finitely many outcomes: a weighted sum of shifted copies.

use xadd_approx::Compressor;
use xadd_core::{LinExpr, Store, Var, Xadd};

use crate::accuracy::Accuracy;
use crate::error::Result;

/// `f(z + distance·direction)` on the box of `on`.
pub(crate) fn shifted(f: &Xadd, direction: &[f64], distance: f64, on: &Store) -> Result<Xadd> {
    let moved = direction.iter().enumerate().filter(|(_, step)| **step != 0.0);
    let images: Vec<(Var, LinExpr)> =
        moved.map(|(axis, step)| (Var::new(axis), Var::new(axis) + step * distance)).collect();
    Ok(f.substitute_within(&images, on.ranges())?)
}

pub(crate) fn expectation(
    f: &Xadd,
    direction: &[f64],
    outcomes: &[(f64, f64)],
    on: &Store,
    accuracy: &Accuracy,
) -> Result<(Xadd, f64)> {
    let total = sum(f, direction, outcomes, on)?.shared()?;
    if accuracy.epsilon == 0.0 {
        return Ok((total, 0.0));
    }
    let small = Compressor::new(accuracy.epsilon).side(accuracy.side).compress(&total)?;
    Ok((small.diagram, small.error))
}

fn sum(f: &Xadd, direction: &[f64], outcomes: &[(f64, f64)], on: &Store) -> Result<Xadd> {
    if let [(value, probability)] = *outcomes {
        return Ok(shifted(f, direction, value, on)?.scale(probability)?);
    }
    let (left, right) = outcomes.split_at(outcomes.len() / 2);
    Ok(sum(f, direction, left, on)?.plus(1.0, &sum(f, direction, right, on)?)?)
}
