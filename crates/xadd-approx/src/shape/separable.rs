//! Compresses a sum of functions of one variable each, term by term.
//!
//! The result is such a sum too. Its tests couple no variables, which keeps later operations cheap.
use lp_oracle::dense::{Lanes, Row, axes};
use xadd_core::Store;
use xadd_core::raw::Raw;

use super::line;
use super::probes::{leaf_at, spread};
use super::segments::Segments;
use crate::corridor::Corridor;
use crate::error::Result;
use crate::run::with_stack;
use crate::tolerance::MARGIN;

/// The sum of the terms is compared with the function at this many points, before any work is spent on them.
const PROBES: usize = 16;

/// The compressed function, if it seems to be such a sum on the box. Its tests must each read one axis.
pub(super) fn compress(store: &Store, root: &Raw, corridor: &Corridor) -> Result<Option<Raw>> {
    let (probes, value) = (spread(store, store.region().bounds(), PROBES), |root: &Raw, point| {
        leaf_at(store, root, point).at(point)
    });
    let Some(origin) = probes.iter().find(|point| value(root, point).is_finite()) else { return Ok(None) };
    let base = value(root, origin);
    let terms: Vec<Raw> = axes(root.support()).map(|axis| along(store, root, axis, origin, base)).collect();
    let is_sum_at = |point| {
        let (sum, own) =
            (base + terms.iter().map(|term| value(term, point)).sum::<f64>(), value(root, point));
        sum == own || (sum - own).abs() <= MARGIN * corridor.epsilon
    };
    if !probes.iter().all(is_sum_at) {
        return Ok(None);
    }
    let bent = terms.iter().filter(|term| term.paths() > 1).count();
    let (corridor, mut sum) =
        (corridor.with_epsilon(corridor.epsilon / bent.max(1) as f64), Raw::leaf(Row::constant(base)));
    for mut term in terms {
        if term.paths() > 1 {
            let segments = Segments::of(store, &term, store.region(), &corridor)?;
            let Some(smaller) =
                segments.and_then(|segments| line::compress(store.frame(), &segments, &corridor))
            else {
                return Ok(None);
            };
            term = smaller;
        }
        // Shared subdiagrams, or an infinite region, can make the function smaller than the product of its terms.
        if sum.paths().saturating_mul(term.paths()) > 2 * root.paths() {
            return Ok(None);
        }
        sum = plus(&sum, &term);
    }
    Ok(Some(sum))
}

/// The function less `base`, on the line through `origin` along an axis.
fn along(store: &Store, root: &Raw, axis: usize, origin: &Lanes, base: f64) -> Raw {
    let (row, side) = (root.row(), |side: &Raw| with_stack(|| along(store, side, axis, origin, base)));
    match root.fork() {
        Some((_, sides)) if row.slopes.get(axis) != 0.0 => root.over(sides.each_ref().map(side)),
        Some((strictness, [yes, no])) => {
            side(if store.frame().holds(row, strictness, origin) { &yes } else { &no })
        }
        None if row.is_infinite() => root.clone(),
        None => Raw::leaf(Row {
            constant: row.without(axis).at(origin) - base,
            ..Row::axis(axis).times(row.slopes.get(axis))
        }),
    }
}

/// The sum of two subdiagrams that read different axes.
fn plus(first: &Raw, second: &Raw) -> Raw {
    match (first.fork(), second.fork()) {
        (Some((_, sides)), _) => first.over(sides.map(|side| plus(&side, second))),
        _ if first.row().is_infinite() => first.clone(),
        (None, Some((_, sides))) => second.over(sides.map(|side| plus(first, &side))),
        _ if second.row().is_infinite() => second.clone(),
        (None, None) => Raw::leaf(first.row().plus(1.0, second.row())),
    }
}
