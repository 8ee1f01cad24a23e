//! Breaks ties so that the regions of a closed form stay whole.
//!
//! Where many settings are equally good, a maximum picks one for each cell that it happens to work in. Here a
//! plan takes over wherever it earns the value too, if that makes the diagram smaller.
use xadd_core::choice::{Approach, Record};
use xadd_core::{Error, Xadd};

use crate::SolveError;

/// Each plan that is tried costs a substitution, so only this many of the plainest are.
const PLANS_TRIED: usize = 16;

/// A larger closed form is beyond reading anyway.
const READABLE_NODES: usize = 2000;

/// `numbered` gives each state's place in `records`, and `earned` what a record earns at every state, if
/// it can be followed there.
pub(super) fn join_regions(
    (mut numbered, records): (Xadd, Vec<Record>),
    value: &Xadd,
    earned: impl Fn(&Record) -> Result<Option<Xadd>, SolveError>,
) -> Result<(Xadd, Vec<Record>), SolveError> {
    let is_reached = |record: &Record| {
        !record.settings.is_empty() && record.settings.iter().all(|(.., approach)| *approach == Approach::At)
    };
    let mut places: Vec<_> = (0..records.len()).filter(|&place| is_reached(&records[place])).collect();
    if places.is_empty() || numbered.node_count() > READABLE_NODES {
        return Ok((numbered, records));
    }
    let terms =
        |record: &Record| record.settings.iter().map(|(_, value, _)| value.terms().count()).sum::<usize>();
    places.sort_by_key(|&place| terms(&records[place]));
    for place in places.into_iter().take(PLANS_TRIED) {
        if numbered.has_leaf(place as f64)
            && let Some(earned) = earned(&records[place])?
        {
            let joined = take_over(&numbered, place, &earned.sub(value)?)?;
            if joined.node_count() < numbered.node_count() {
                numbered = joined;
            }
        }
    }
    Ok(without_unused(&numbered, &records)?)
}

/// `place` where the shortfall is zero, and `numbered` elsewhere.
fn take_over(numbered: &Xadd, place: usize, shortfall: &Xadd) -> Result<Xadd, Error> {
    let either = |tied, other| shortfall.with_constants(|gap| if gap == Some(0.0) { tied } else { other });
    numbered.min(&either(place as f64, f64::INFINITY)?)?.max(&either(place as f64, f64::NEG_INFINITY)?)
}

fn without_unused(numbered: &Xadd, records: &[Record]) -> Result<(Xadd, Vec<Record>), Error> {
    let mut used = Vec::new();
    let renumbered = numbered.with_constants(|place| match place {
        Some(place @ 0.0..) => {
            used.push(records[place as usize].clone());
            (used.len() - 1) as f64
        }
        _ => f64::NEG_INFINITY,
    })?;
    Ok((renumbered.shared()?, used))
}
