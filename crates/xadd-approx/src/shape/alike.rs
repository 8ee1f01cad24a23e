//! Finds subdiagrams that are so alike that one result can serve for them all.
use lp_oracle::Side;
use xadd_core::Store;

use super::gap::gap_within;
use super::probes::{leaf_at, spread};
use crate::corridor::Corridor;
use crate::division::Unit;
use crate::error::Result;

/// The points that subdiagrams are compared at first.
const PROBES: usize = 4;

/// How many earlier families each is compared with.
const RECENT: usize = 64;

/// The differences within a family take at most this share of the corridor's width.
const SHARE_OF_WIDTH: f64 = 0.5;

/// Units that differ from the first of them by `least` to `most`.
pub(super) struct Family {
    pub members: Vec<usize>,
    pub least: f64,
    pub most: f64,
}

fn distance(a: f64, b: f64) -> f64 {
    if a == b { 0.0 } else { (a - b).abs() }
}

/// Puts each unit that has a test in one family.
pub(super) fn families(store: &Store, units: &[Unit], corridor: &Corridor) -> Result<Vec<Family>> {
    let alone = |unit| Family { members: vec![unit], least: 0.0, most: 0.0 };
    let tested = (0..units.len()).filter(|&unit| units[unit].root.paths() > 1);
    let (whole, parts): (Vec<_>, Vec<_>) = tested.partition(|&unit| units[unit].region.is_none());
    let probes = spread(store, store.region().bounds(), PROBES);
    let values =
        |unit: usize| probes.iter().map(|point| leaf_at(store, &units[unit].root, point).at(point)).collect();
    let mut probed: Vec<(Vec<f64>, usize)> = whole.into_iter().map(|unit| (values(unit), unit)).collect();
    probed.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));

    let reach = SHARE_OF_WIDTH * corridor.width(corridor.epsilon);
    let within_reach = Corridor::uniform(reach, Side::Both);
    let mut families = Vec::<(Vec<f64>, Family)>::new();
    for (values, unit) in probed {
        let is_near = |others: &[f64]| values.iter().zip(others).all(|(a, b)| distance(*a, *b) <= reach);
        if let Some((_, family)) = families.iter_mut().rev().take(RECENT).find(|family| is_near(&family.0))
            && let roots = [unit, family.members[0]].map(|unit| &units[unit].root)
            && let Some((least, most)) = gap_within(store, roots, store.region(), &within_reach)?
            && family.most.max(most) - family.least.min(least) <= reach
        {
            (family.least, family.most) = (family.least.min(least), family.most.max(most));
            family.members.push(unit);
        } else {
            families.push((values, alone(unit)));
        }
    }
    Ok(families.into_iter().map(|family| family.1).chain(parts.into_iter().map(alone)).collect())
}
