//! Expectations that are smooth along the draw, and so can only be bounded.

mod infinite;
mod intervals;
mod polyline;
mod rectangles;
mod smoothed;
mod variation;

use std::cell::LazyCell;

use intervals::Means;
use polyline::Polyline;
use smoothed::{Draw, Outcomes, Smoothed};
use xadd_core::Xadd;
use xadd_core::raw::Raw;

use crate::accuracy::Accuracy;
use crate::distribution::Density;
use crate::error::{Error, Result};
use crate::links::{self, Link};
use crate::motion::Motion;
use crate::ridge::Ridge;
use crate::tolerance::{CELLS_PER_COPY, MANY_LINKS, MANY_RECTANGLES};

/// The expectation over a density of a function that tests no boolean, and its error.
pub(crate) fn over_density(
    f: &Xadd,
    motion: &Motion,
    density: &Density,
    accuracy: &Accuracy,
) -> Result<(Xadd, f64)> {
    if !f.has_leaf(f64::NEG_INFINITY) && !f.has_leaf(f64::INFINITY) {
        return where_finite(f, motion, density, accuracy);
    }
    let mask = infinite::mask(&f.raw(), motion, density.low, density.high)?;
    let Some(ranges) = infinite::finite_hull(&mask)? else { return Ok((mask, 0.0)) };
    let (mean, error) = where_finite(f, &motion.within(&ranges)?, density, accuracy)?;
    Ok((mask.plus(1.0, &mean.on(&motion.on))?, error))
}

/// A function that is near the expectation wherever that is finite, and is infinite nowhere else.
fn where_finite(f: &Xadd, motion: &Motion, density: &Density, accuracy: &Accuracy) -> Result<(Xadd, f64)> {
    let filled = infinite::filled(&f.raw());
    match Ridge::of(&filled, motion) {
        Some((ridge, links)) => {
            let smoothed = Smoothed::new(reached(&links, &ridge, density), density);
            along_ridge(&smoothed, &ridge, motion, accuracy)
        }
        None => across(f, &filled, motion, density, accuracy),
    }
}

/// The same for a function of more than one form.
fn across(
    f: &Xadd,
    filled: &Raw,
    motion: &Motion,
    density: &Density,
    accuracy: &Accuracy,
) -> Result<(Xadd, f64)> {
    let plan = LazyCell::new(|| Means::new(f, motion, density, accuracy));
    // Rectangles follow a sharp oblique edge badly, and shifted copies follow it exactly.
    let is_too_many = |cells: usize| {
        cells > MANY_RECTANGLES.max(CELLS_PER_COPY * f.path_count())
            && plan.as_ref().is_ok_and(|means| cells > CELLS_PER_COPY * f.path_count() * means.count())
    };
    if accuracy.epsilon > 0.0 {
        match rectangles::expectation(filled, motion, density, accuracy, &is_too_many) {
            Ok(Some(bounded)) => return Ok(bounded),
            Ok(None) | Err(Error::TooFine(_)) => {}
            Err(other) => return Err(other),
        }
    }
    plan.as_ref().map_err(Error::clone)?.sum(motion, accuracy)
}

/// The expectation over so many outcomes that it is as good as smooth. There is none unless an error is allowed
/// and `f` is a continuous function of one form.
pub(crate) fn over_many_outcomes(
    f: &Xadd,
    motion: &Motion,
    outcomes: &[(f64, f64)],
    accuracy: &Accuracy,
) -> Result<Option<(Xadd, f64)>> {
    if accuracy.epsilon == 0.0 || f.path_count().saturating_mul(outcomes.len()) < MANY_LINKS {
        return Ok(None);
    }
    let Some((ridge, links)) = Ridge::of(&f.raw(), motion) else { return Ok(None) };
    let draw = Outcomes::new(outcomes);
    let links = reached(&links, &ridge, &draw);
    let is_continuous = links.iter().all(|link| link.line.intercept.is_finite())
        && links
            .array_windows()
            .all(|[before, after]| before.line.jump_to(after.line, after.start.at) == 0.0);
    is_continuous.then(|| along_ridge(&Smoothed::new(links, &draw), &ridge, motion, accuracy)).transpose()
}

/// The links that a draw can lead to from the box.
fn reached<'a>(links: &'a [Link], ridge: &Ridge<'_>, draw: &impl Draw) -> &'a [Link] {
    let ((from, to), (low, high)) = (ridge.range(), draw.range());
    links::between(links, from + low, to + high, ridge.resolution())
}

fn along_ridge(
    g: &Smoothed<'_, impl Draw>,
    ridge: &Ridge<'_>,
    motion: &Motion,
    accuracy: &Accuracy,
) -> Result<(Xadd, f64)> {
    motion.on.check_interrupt()?;
    let bound = Polyline::near(g, ridge, accuracy)?;
    Ok((ridge.diagram(&bound.links(ridge))?, bound.error()))
}
