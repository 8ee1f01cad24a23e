//! Compression that keeps a function's shape.
//!
//! A plane that is fitted to each cell on its own leaves a jump and a zigzag at every edge. The next
//! operation must follow that roughness, and a max turns it into more cells. So a function is first offered
//! to the methods here, whose results are continuous, and bend only the way that the function does:
//!
//! - `line`, for one variable of any shape, and `separable`, for a sum of such functions;
//! - `regions`, for a few variables. It gives each of a few parts of the domain to `envelope`.
//!
//! `concave` goes further, and bends a function into shape where that does no harm. `tangents` bounds a mean of
//! such a function.
//!
//! Whatever made a result, `gap` then measures it against the original on every cell.

mod alike;
mod chord;
mod concave;
mod domain;
mod envelope;
mod floor;
mod gap;
mod large;
mod line;
mod links;
mod minimum;
mod partition;
mod probes;
mod regions;
mod segments;
mod separable;
mod shifts;
mod simplex;
mod tangents;

use lp_oracle::dense::Row;
use xadd_core::Store;
use xadd_core::raw::Raw;

use self::alike::{Family, families};
pub(crate) use self::concave::concave_bound;
use self::gap::{finite_cells, gap_within};
use self::partition::least_of;
use self::segments::Segments;
pub(crate) use self::tangents::sum_of_shifts;
use crate::corridor::Corridor;
use crate::division::Unit;
use crate::error::Result;
use crate::run::{map_all, with_stack};
use crate::tolerance::MARGIN;

/// For each unit whose shape can be kept, its replacement and the measured error.
pub(crate) fn compress(
    store: &Store,
    units: &[Unit],
    corridor: &Corridor,
) -> Result<Vec<Option<(Raw, f64)>>> {
    let mut results = vec![None; units.len()];
    if corridor.epsilon == 0.0 || corridor.epsilon.is_infinite() {
        return Ok(results);
    }
    let (families, paths) =
        (families(store, units, corridor)?, units.iter().map(|unit| unit.root.paths()).sum());
    let shared =
        map_all(&families, paths, || (), |(), family| compress_family(store, units, family, corridor))?;
    for (family, result) in families.iter().zip(shared) {
        family.members.iter().for_each(|&unit| results[unit].clone_from(&result));
    }
    Ok(results)
}

/// The least of the leaves of `planes`, or else the largest, if that is in the corridor around a unit. It comes
/// with its measured error.
pub(crate) fn envelope_of_leaves(
    store: &Store,
    unit: &Unit,
    planes: &Raw,
    corridor: &Corridor,
) -> Result<Option<(Raw, f64)>> {
    let (patches, is_finite) = finite_cells(store, planes, unit.region(store))?;
    for sign in
        [1.0, -1.0].into_iter().filter(|_| is_finite && unit.region.is_none() && !store.region().is_costly())
    {
        let planes = patches.iter().map(|patch| patch.value().times(sign)).collect();
        let result = least_of(store, store.region(), planes, sign)?;
        if let Some((least, most)) = gap_within(store, [&result, &unit.root], store.region(), corridor)? {
            return Ok(Some((result, most.max(-least) + 0.0)));
        }
    }
    Ok(None)
}

fn compress_family(
    store: &Store,
    units: &[Unit],
    family: &Family,
    corridor: &Corridor,
) -> Result<Option<(Raw, f64)>> {
    let (first, (rise, spent)) =
        (&units[family.members[0]], corridor.side.placement((family.least, family.most)));
    let narrower = corridor.with_epsilon((corridor.epsilon - spent) * (1.0 - MARGIN));
    let Some(smaller) = compress_unit(store, first, &narrower)? else { return Ok(None) };
    let result = if smaller.paths() < first.root.paths() { smaller } else { first.root.clone() };
    if family.members.len() == 1 && result == first.root {
        return Ok(Some((result, 0.0)));
    }
    let (result, mut error) = (if rise == 0.0 { result } else { raised(&result, rise) }, 0.0_f64);
    for unit in family.members.iter().map(|&unit| &units[unit]) {
        let gap = gap_within(store, [&result, &unit.root], unit.region(store), corridor)?;
        let Some((least, most)) = gap else { return Ok(None) };
        error = error.max(most).max(-least);
    }
    Ok(Some((result, error + 0.0)))
}

fn compress_unit(store: &Store, unit: &Unit, corridor: &Corridor) -> Result<Option<Raw>> {
    if let Some(segments) = Segments::of(store, &unit.root, unit.region(store), corridor)? {
        return Ok(line::compress(store.frame(), &segments, corridor));
    }
    let (straight, oblique) = count_tests(&unit.root);
    if oblique == 0
        && unit.region.is_none()
        && let Some(sum) = separable::compress(store, &unit.root, corridor)?
    {
        return Ok(Some(sum));
    }
    // The tests between planes couple all the variables. With more than two, that makes every later operation
    // far slower, unless they are coupled already.
    if unit.root.support().count_ones() > 2 && straight > oblique {
        return Ok(None);
    }
    match regions::compress(store, unit, corridor) {
        // A cell with too many sides for its vertices to be listed.
        Err(error) if error == lp_oracle::Error::TooComplex.into() => Ok(None),
        result => result,
    }
}

/// Whether more of its tests read several axes than one.
pub(crate) fn is_mostly_coupled(root: &Raw) -> bool {
    let (straight, oblique) = count_tests(root);
    oblique > straight
}

/// How many of the tests on all paths read one axis, and how many read more.
fn count_tests(root: &Raw) -> (usize, usize) {
    let (mut counts, mut open) = ([0, 0], vec![root.clone()]);
    while let Some(node) = open.pop() {
        if let Some((_, sides)) = node.fork() {
            counts[usize::from(!node.row().support().is_power_of_two())] += 1;
            open.extend(sides);
        }
    }
    counts.into()
}

fn raised(root: &Raw, rise: f64) -> Raw {
    match root.fork() {
        Some((_, sides)) => root.over(sides.map(|side| with_stack(|| raised(&side, rise)))),
        None => Raw::leaf(Row { constant: root.row().constant + rise, ..root.row().clone() }),
    }
}
