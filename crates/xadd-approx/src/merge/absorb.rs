//! Lets one tree serve for another as well, by sending the other's cells down it and refitting its leaves.
//!
//! This removes tests that no single plane could: a strip along a crease joins the leaves on both sides.
use lp_oracle::Split;
use rustc_hash::FxHashMap;

use super::forest::{Forest, Link, Test};
use super::group::{Cover, Fitting};
use crate::error::Result;
use crate::patch::Patch;

/// Sends a patch down a tree, and gives each part to `take` with the place of the group that it
/// reaches. Stops, with `false`, when `take` refuses one.
pub(super) fn route(
    fitting: &mut Fitting<'_>,
    forest: &mut Forest,
    start: (Link, Patch),
    mut take: impl FnMut(&mut Fitting<'_>, &mut Forest, usize, Patch) -> Result<bool>,
) -> Result<bool> {
    let (mut next, mut later) = (Some(start), Vec::new());
    while let Some((link, patch)) = next {
        fitting.store().check_interrupt()?;
        next = match link {
            Link::Group(at) if take(fitting, forest, at, patch.clone())? => later.pop(),
            Link::Group(_) => return Ok(false),
            Link::Fork(at) => {
                let (Test { plane, strictness }, [yes, no]) =
                    (&forest.forks[at].test, forest.forks[at].sides);
                match patch.split(fitting.frame(), plane, *strictness)? {
                    Split::Holds => Some((yes, patch)),
                    Split::Fails => Some((no, patch)),
                    Split::Both(inside, outside) => {
                        later.push((no, outside));
                        Some((yes, inside))
                    }
                }
            }
        };
    }
    Ok(true)
}

/// Gives every cell of `donor` to the leaves of `host`, or else changes nothing and says so.
pub(super) fn absorb(
    fitting: &mut Fitting<'_>,
    forest: &mut Forest,
    host: Link,
    donor: Link,
) -> Result<bool> {
    let mut before = FxHashMap::<usize, (Cover, usize)>::default();
    let mut take = |fitting: &mut Fitting<'_>, forest: &mut Forest, at: usize, patch: Patch| {
        let group = &mut forest.groups[at];
        let covers = [&group.cover, &fitting.exact(&patch)];
        let Some(cover) = fitting.join(covers, [&group.patches, std::slice::from_ref(&patch)])? else {
            return Ok(false);
        };
        let old = std::mem::replace(&mut group.cover, cover);
        before.entry(at).or_insert((old, group.patches.len()));
        group.patches.push(patch);
        Ok(true)
    };
    // Breadth first: the leaves near the root tend to be large, and so the first to be refused.
    let (mut open, mut seen) = (vec![donor], 0);
    while let Some(&link) = open.get(seen) {
        seen += 1;
        let from = match link {
            Link::Group(at) => at,
            Link::Fork(at) => {
                open.extend(forest.forks[at].sides);
                continue;
            }
        };
        for at in 0..forest.groups[from].patches.len() {
            let patch = forest.groups[from].patches[at].clone();
            if !route(fitting, forest, (host, patch), &mut take)? {
                for (at, (cover, count)) in before {
                    forest.groups[at].cover = cover;
                    forest.groups[at].patches.truncate(count);
                }
                return Ok(false);
            }
        }
    }
    for link in open {
        if let Link::Group(at) = link {
            forest.groups[at].patches = Vec::new();
        }
    }
    Ok(true)
}

/// A test over two trees, or the smaller one that can serve for both and has at least `least_leaves`.
pub(super) fn fork_unless_absorbed(
    fitting: &mut Fitting<'_>,
    forest: &mut Forest,
    test: &Test,
    sides: [Link; 2],
    least_leaves: usize,
) -> Result<Link> {
    let mut by_size = sides;
    by_size.sort_by_key(|side| forest.leaves(*side));
    let [small, large] = by_size;
    for (host, donor) in [(small, large), (large, small)] {
        if forest.leaves(host) >= least_leaves && absorb(fitting, forest, host, donor)? {
            return Ok(host);
        }
    }
    Ok(forest.add_fork(test.clone(), sides))
}
