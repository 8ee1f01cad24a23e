//! Where an expectation over a density is infinite: where the draw's range meets an infinite cell in more than
//! a point.

use std::ops::RangeInclusive;

use lp_oracle::Split;
use lp_oracle::dense::{Region, Row};
use xadd_core::raw::{Raw, with_stack};
use xadd_core::{Store, Strictness, Xadd};

use crate::error::Result;
use crate::motion::Motion;
use crate::rewrite::rewrite;

/// `row > 0`, or `row >= 0`.
type Constraint = (Row, Strictness);

fn is_infinite(f: &Raw) -> bool {
    f.support() == 0 && f.row().is_infinite()
}

fn zero() -> Raw {
    Raw::leaf(Row::constant(0.0))
}

/// A finite function that is `f` wherever that is finite.
pub(super) fn filled(f: &Raw) -> Raw {
    let without = rewrite(f, Raw::clone, |test, [yes, no]| match () {
        () if is_infinite(&yes) => no,
        () if is_infinite(&no) => yes,
        () => test.over([yes, no]),
    });
    if is_infinite(&without) { zero() } else { without }
}

/// The expectation of `f` over draws from `low` to `high` where that is infinite, and 0 elsewhere.
pub(super) fn mask(f: &Raw, motion: &Motion, low: f64, high: f64) -> Result<Xadd> {
    let leaf = |leaf: &Raw| if is_infinite(leaf) { leaf.clone() } else { zero() };
    let infinities = rewrite(f, leaf, |test, [yes, no]| if yes == no { yes } else { test.over([yes, no]) });
    let (swept, mut total) = (motion.swept(low, high)?, motion.on.leaf(0.0)?);
    for_each_cell(&infinities, &swept, swept.region(), &mut Vec::new(), &mut |leaf, _, constraints| {
        if is_infinite(leaf) {
            let shadow =
                only_where(&shadow(constraints, motion, low, high), leaf, &motion.on, motion.on.region())?;
            total = total.plus(1.0, &shadow.on(&motion.on))?;
        }
        Ok(())
    })?;
    Ok(total.simplified()?)
}

/// The least box that holds every point where a function is finite.
pub(super) fn finite_hull(f: &Xadd) -> Result<Option<Vec<RangeInclusive<f64>>>> {
    let (store, mut hull) = (f.store(), None::<Vec<RangeInclusive<f64>>>);
    for_each_cell(&f.raw(), store, store.region(), &mut Vec::new(), &mut |leaf, region, _| {
        if !is_infinite(leaf) {
            let [low, high] =
                [region.bounds().0, region.bounds().1].map(|corner| store.frame().global_point(corner));
            let ranges = low.iter().zip(high).enumerate().map(|(axis, (&low, high))| match &hull {
                Some(hull) => hull[axis].start().min(low)..=hull[axis].end().max(high),
                None => low.min(high)..=high,
            });
            hull = Some(ranges.collect());
        }
        Ok(())
    })?;
    Ok(hull)
}

fn for_each_cell(
    f: &Raw,
    store: &Store,
    region: &Region,
    path: &mut Vec<Constraint>,
    visit: &mut impl FnMut(&Raw, &Region, &[Constraint]) -> Result<()>,
) -> Result<()> {
    let Some((strictness, [yes, no])) = f.fork() else { return visit(f, region, path) };
    store.check_interrupt()?;
    with_stack(|| match region.split(store.frame(), f.row(), strictness)? {
        Split::Holds => for_each_cell(&yes, store, region, path, visit),
        Split::Fails => for_each_cell(&no, store, region, path, visit),
        Split::Both(inside, outside) => {
            let sides = [
                (yes, inside, (f.row().clone(), strictness)),
                (no, outside, (f.row().times(-1.0), !strictness)),
            ];
            for (child, part, constraint) in sides {
                path.push(constraint);
                for_each_cell(&child, store, &part, path, visit)?;
                path.pop();
            }
            Ok(())
        }
    })
}

/// The points from which an interval of draws leads into a cell, by Fourier–Motzkin elimination of the draw.
fn shadow(cell: &[Constraint], motion: &Motion, low: f64, high: f64) -> Vec<Constraint> {
    let (mut entries, mut exits, mut shadow) =
        (vec![Row::constant(low)], vec![Row::constant(high)], Vec::new());
    // The deepest tests come first: they are the likeliest to make the others needless.
    for (row, strictness) in cell.iter().rev() {
        match motion.rate(row) {
            0.0 => shadow.push((row.clone(), *strictness)),
            rate if rate > 0.0 => entries.push(row.divided_by(-rate)),
            rate => exits.push(row.divided_by(-rate)),
        }
    }
    for entry in &entries {
        shadow.extend(exits.iter().map(|exit| (exit.minus(entry), Strictness::Strict)));
    }
    shadow
}

/// `value` where all the constraints hold, and 0 in the rest of a region.
fn only_where(constraints: &[Constraint], value: &Raw, store: &Store, region: &Region) -> Result<Raw> {
    let (mut needed, mut region) = (Vec::new(), region.clone());
    for constraint in constraints {
        match region.split(store.frame(), &constraint.0, constraint.1)? {
            Split::Holds => {}
            Split::Fails => return Ok(zero()),
            Split::Both(inside, _) => {
                needed.push(constraint);
                region = inside;
            }
        }
    }
    Ok(needed
        .iter()
        .rfold(value.clone(), |inner, (row, strictness)| Raw::test(row, *strictness, [inner, zero()])))
}
