//! Takes an expectation apart: by the values of the booleans, and by the parts of the distribution.

use rayon::prelude::*;
use xadd_core::{Store, Xadd};

use crate::accuracy::Accuracy;
use crate::distribution::Distribution;
use crate::error::Result;
use crate::motion::Motion;
use crate::{continuous, finite};

/// `g(z) = E f(z + w·direction)` on the box of `on`, and a bound on its error there.
///
/// The box of `f` must hold every point that a draw in the [kept range](Distribution::range) leads to.
/// `g(z)` is infinite if `f` is so with some probability, and −∞ wins over +∞. Over finitely many outcomes the
/// result is exact if no error is allowed. A continuous draw needs some, unless `f` is affine along `direction`.
pub fn expectation(
    f: &Xadd,
    direction: &[f64],
    distribution: &Distribution,
    on: &Store,
    accuracy: &Accuracy,
) -> Result<(Xadd, f64)> {
    accuracy.check()?;
    let motion = Motion::new(f, direction, &distribution.range(), on)?;
    let subdiagrams = f.subdiagrams();
    let mean = |subdiagram: &Xadd| of_reals(subdiagram, &motion, distribution, accuracy);
    // Outside a pool, rayon would start one of its own.
    let means: Result<Vec<_>> = if rayon::current_thread_index().is_some() {
        subdiagrams.par_iter().map(mean).collect()
    } else {
        subdiagrams.iter().map(mean).collect()
    };
    let (means, errors): (Vec<Xadd>, Vec<f64>) = means?.into_iter().unzip();
    Ok((f.on(&motion.on).with_subdiagrams(&means)?, errors.into_iter().fold(0.0, f64::max)))
}

/// The same for a function that tests no boolean.
fn of_reals(
    f: &Xadd,
    motion: &Motion,
    distribution: &Distribution,
    accuracy: &Accuracy,
) -> Result<(Xadd, f64)> {
    if !motion.moves(f) {
        return Ok((motion.shifted(f, 0.0)?, 0.0));
    }
    if let Some(outcomes) = distribution.outcomes() {
        return match continuous::over_many_outcomes(f, motion, outcomes, accuracy)? {
            Some(bounded) => Ok(bounded),
            None => finite::sum(f, motion, outcomes, accuracy),
        };
    }
    let law = distribution.law();
    let (mut total, mut error) = match law.atoms.as_slice() {
        [] => (motion.on.leaf(0.0)?, 0.0),
        atoms => finite::sum(f, motion, atoms, &Accuracy::default())?,
    };
    for (density, probability) in &law.densities {
        let (mean, its_error) = continuous::over_density(f, motion, density, accuracy)?;
        if *probability == 1.0 && law.atoms.is_empty() && law.densities.len() == 1 {
            return Ok((mean, its_error));
        }
        (total, error) = (total.plus(*probability, &mean)?, error + probability * its_error);
    }
    Ok((total, error))
}
