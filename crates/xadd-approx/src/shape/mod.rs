//! Compression that keeps a function's shape.
//!
//! A plane that is fitted to each cell on its own leaves a jump and a zigzag at every edge. The next
//! operation must follow that roughness, and a max turns it into more cells. So a function is first offered
//! to the methods here, whose results are continuous, and bend only the way that the function does.

mod alike;
mod gap;
mod line;
mod links;
mod probes;
mod segments;

use lp_oracle::dense::Row;
use xadd_core::Store;
use xadd_core::raw::Raw;

use self::alike::{Family, families};
use self::gap::gap_within;
use self::segments::Segments;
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
    let segments = Segments::of(store, &unit.root, unit.region(store), corridor)?;
    Ok(segments.and_then(|segments| line::compress(store.frame(), &segments, corridor)))
}

fn raised(root: &Raw, rise: f64) -> Raw {
    match root.fork() {
        Some((_, sides)) => root.over(sides.map(|side| with_stack(|| raised(&side, rise)))),
        None => Raw::leaf(Row { constant: root.row().constant + rise, ..root.row().clone() }),
    }
}
