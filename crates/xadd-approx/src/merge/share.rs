//! Sharing what is alike: whole trees between boolean assignments, and leaves between distant cells.
use lp_oracle::dense::{Digest, Lanes, Row};
use rustc_hash::FxHashMap;

use super::absorb::absorb;
use super::forest::{Forest, Link};
use super::group::{Fitting, Group};
use crate::division::Unit;
use crate::error::Result;

/// How many earlier trees or leaves each one is compared with at a few points.
const RECENT: usize = 256;

/// How many of those that look nearest are then fitted to.
const TRIALS: usize = 3;

/// The points that trees are compared at.
const PROBES: usize = 4;

/// The distance between two values, which is zero between equal infinities.
fn distance(a: f64, b: f64) -> f64 {
    if a == b { 0.0 } else { (a - b).abs() }
}

/// The few candidates that are nearest, if within `reach`.
fn nearest(candidates: impl Iterator<Item = (f64, usize)>, reach: f64) -> Vec<usize> {
    let mut near: Vec<_> = candidates.filter(|candidate| candidate.0 <= reach).collect();
    near.sort_by(|a, b| a.0.total_cmp(&b.0));
    near.into_iter().take(TRIALS).map(|candidate| candidate.1).collect()
}

fn value_at(forest: &Forest, mut link: Link, point: &Lanes) -> f64 {
    loop {
        link = match link {
            Link::Group(at) => return forest.groups[at].cover.plane.at(point),
            Link::Fork(at) => {
                forest.forks[at].sides[usize::from(forest.forks[at].test.plane.at(point) < 0.0)]
            }
        };
    }
}

/// Points spread through the box, off its planes of symmetry.
fn probes(fitting: &Fitting<'_>) -> [Lanes; PROBES] {
    let (low, high) = fitting.store().region().bounds();
    std::array::from_fn(|probe| {
        let share = |axis: usize| (0.87 + 0.27 * probe as f64 * (2 * axis + 1) as f64).fract();
        let coordinate = |axis| low.get(axis) + share(axis) * (high.get(axis) - low.get(axis));
        (0..fitting.frame().dimension()).map(coordinate).collect()
    })
}

/// Makes units on the whole box share a tree where one can serve for several.
///
/// They are taken in the order of their values at a point. For constants that gives the fewest levels.
pub(super) fn share_trees(
    fitting: &mut Fitting<'_>,
    forest: &mut Forest,
    units: &[Unit],
    roots: &mut [Link],
) -> Result<()> {
    let probes = probes(fitting);
    let whole = (0..units.len()).filter(|&unit| units[unit].region.is_none());
    let mut trees: Vec<_> = whole
        .map(|unit| (probes.each_ref().map(|point| value_at(forest, roots[unit], point)), unit))
        .collect();
    trees.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
    // Each of two trees is within the limit of its original, and the originals within it of the shared tree.
    let reach = 4.0 * fitting.limit();
    let mut hosts: Vec<&([f64; PROBES], usize)> = Vec::new();
    'trees: for tree @ (values, unit) in &trees {
        fitting.store().check_interrupt()?;
        let recent =
            hosts.iter().rev().take(RECENT).take_while(|host| distance(host.0[0], values[0]) <= reach);
        let gap = |others: &[f64; PROBES]| {
            values.iter().zip(others).fold(0.0_f64, |gap, (a, b)| gap.max(distance(*a, *b)))
        };
        for host in nearest(recent.map(|host| (gap(&host.0), host.1)), reach) {
            if absorb(fitting, forest, roots[host], roots[*unit])? {
                roots[*unit] = roots[host];
                continue 'trees;
            }
        }
        hosts.push(tree);
    }
    Ok(())
}

/// Merges groups, each given with a name, into classes. Says which class each name went to.
pub(super) fn share_leaves(
    fitting: &mut Fitting<'_>,
    groups: Vec<(usize, Group)>,
) -> Result<(Vec<Group>, FxHashMap<usize, usize>)> {
    // Leaves that are one node already must stay so, or the subdiagrams above them would part as well.
    let (mut distinct, mut places) = (Vec::<(Vec<usize>, Group)>::new(), FxHashMap::default());
    for (name, group) in groups {
        let place = *places.entry(Digest::default().row(&group.cover.plane)).or_insert(distinct.len());
        match distinct.get_mut(place) {
            Some((names, same))
                if same.cover.error.max(group.cover.error) <= same.cover.limit.min(group.cover.limit) =>
            {
                names.push(name);
                same.cover.error = same.cover.error.max(group.cover.error);
                same.cover.limit = same.cover.limit.min(group.cover.limit);
                same.cover.hull = same.cover.hull.union(&group.cover.hull);
                same.patches.extend(group.patches);
            }
            _ => distinct.push((vec![name], group)),
        }
    }
    let middle = fitting.store().region().inner_point()?;
    distinct.sort_by(|a, b| a.1.cover.plane.at(&middle).total_cmp(&b.1.cover.plane.at(&middle)));

    let (mut classes, mut class_of) = (Vec::<Group>::new(), FxHashMap::default());
    let mut summaries = Vec::<(Row, Lanes)>::new();
    for (names, group) in distinct {
        fitting.store().check_interrupt()?;
        let (plane, centre) = (&group.cover.plane, group.cover.hull.centre());
        let gap = |(other, there): &(Row, Lanes)| {
            distance(plane.at(&centre), other.at(&centre)).min(distance(plane.at(there), other.at(there)))
        };
        let recent =
            summaries.iter().enumerate().rev().take(RECENT).map(|(class, summary)| (gap(summary), class));
        let mut place = classes.len();
        for class in nearest(recent, 4.0 * group.cover.limit) {
            let host = &mut classes[class];
            if let Some(cover) = fitting.join([&host.cover, &group.cover], [&host.patches, &group.patches])? {
                (summaries[class], place) = ((cover.plane.clone(), cover.hull.centre()), class);
                host.cover = cover;
                break;
            }
        }
        class_of.extend(names.into_iter().map(|name| (name, place)));
        match classes.get_mut(place) {
            Some(host) => host.patches.extend(group.patches),
            None => {
                summaries.push((plane.clone(), centre));
                classes.push(group);
            }
        }
    }
    Ok((classes, class_of))
}
