//! Measures how far one subdiagram is from another, on every cell of the two laid over each other.
use lp_oracle::Split;
use lp_oracle::dense::{Region, Row};
use xadd_core::Store;
use xadd_core::raw::Raw;

use crate::corridor::Corridor;
use crate::error::Result;
use crate::patch::{Patch, Undecided, descend};
use crate::run::with_stack;

/// Calls `visit` for each leaf that a part of `region` reaches, with that part, for as long as it returns
/// `true`. Says whether it always did.
pub(super) fn all_cells(
    store: &Store,
    root: &Raw,
    region: &Region,
    visit: &mut impl FnMut(&Row, &Region) -> Result<bool>,
) -> Result<bool> {
    store.check_interrupt()?;
    let mut node = root.clone();
    while let Some((strictness, [yes, no])) = node.fork() {
        node = match region.split(store.frame(), node.row(), strictness)? {
            Split::Holds => yes,
            Split::Fails => no,
            Split::Both(inside, outside) => {
                return with_stack(|| {
                    Ok(all_cells(store, &yes, &inside, visit)? && all_cells(store, &no, &outside, visit)?)
                });
            }
        };
    }
    visit(node.row(), region)
}

/// A subdiagram without the tests that a region decides.
pub(super) fn pruned(store: &Store, root: &Raw, region: &Region) -> Result<Raw> {
    Ok(match descend(store, root.clone(), region.clone())? {
        Undecided::Leaf(patch) => Raw::leaf(patch.value().clone()),
        Undecided::Test { node, sides: [yes, no], .. } => node.over([
            with_stack(|| pruned(store, &yes.0, &yes.1))?,
            with_stack(|| pruned(store, &no.0, &no.1))?,
        ]),
    })
}

/// The cells of a region where a subdiagram is finite, and whether those are all.
pub(super) fn finite_cells(store: &Store, root: &Raw, region: &Region) -> Result<(Vec<Patch>, bool)> {
    let (mut patches, mut is_finite) = (Vec::new(), true);
    all_cells(store, root, region, &mut |value, cell| {
        is_finite &= !value.is_infinite();
        patches.extend((!value.is_infinite()).then(|| Patch::new(value.clone(), cell.clone())));
        Ok(true)
    })?;
    Ok((patches, is_finite))
}

/// The least and largest value of `new - old` on a cell, each zero if it is only rounding.
pub(super) fn difference(store: &Store, [new, old]: [&Row; 2], cell: &Region) -> Result<(f64, f64)> {
    if new.is_infinite() || old.is_infinite() {
        let size = if new.constant == old.constant { 0.0 } else { f64::INFINITY };
        return Ok((-size, size));
    }
    let (frame, excess) = (store.frame(), new.minus(old));
    let (least, most) = cell.range(&excess)?;
    let (low, high) = cell.bounds();
    let rounding = |row| frame.slack_at(row, low).max(frame.slack_at(row, high));
    let rounding = rounding(new) + rounding(old);
    let snapped = |value: f64| if value.abs() <= rounding { 0.0 } else { value };
    Ok((snapped(least), snapped(most)))
}

/// The least and largest value of `new - old` on a region, if `new` is in the corridor around `old`.
pub(super) fn gap_within(
    store: &Store,
    [new, old]: [&Raw; 2],
    region: &Region,
    corridor: &Corridor,
) -> Result<Option<(f64, f64)>> {
    let mut all = (f64::INFINITY, f64::NEG_INFINITY);
    let is_within = all_cells(store, new, region, &mut |new, cell| {
        all_cells(store, old, cell, &mut |old, part| {
            let (least, most) = difference(store, [new, old], part)?;
            all = (all.0.min(least), all.1.max(most));
            let is_within = |error| -least <= corridor.below(error) && most <= corridor.above(error);
            Ok(is_within(corridor.epsilon)
                || (most - least).is_finite() && is_within(corridor.error_in(part.bounds())))
        })
    })?;
    Ok(is_within.then_some(all))
}
