//! Finds the planes that make up much of a function, or much of it near the focus. They stay exact.
use lp_oracle::dense::{Digest, Frame, Lanes, Row};
use rustc_hash::FxHashMap;
use xadd_core::Store;
use xadd_core::raw::Raw;

use super::chord::between;
use super::probes::{leaf_at, mean, spread};
use crate::error::Result;
use crate::patch::Patch;
use crate::tolerance::FLAT;

/// The points that are probed throughout the box.
const PROBES: usize = 96;

/// A plane is large if it holds this share of those, or of the points of the focus,
const LARGE_SHARE: f64 = 0.125;

/// and this many times the share of a mean cell.
const TIMES_MEAN: f64 = 8.0;

/// Its probes are drawn this far towards their middle. Near its edge they would leave its neighbours no room.
const SHRINK: f64 = 0.2;

/// The corners of a flat top are drawn in by far less, since the next stage starts from what is left.
const RIM: f64 = 3e-4;

#[derive(Clone)]
pub(super) struct LargePlane {
    pub plane: Row,
    /// The result is exact at these, and so between them.
    pub points: Vec<Lanes>,
}

/// It is the same for planes that differ only by rounding.
fn name(plane: &Row) -> Digest {
    Digest::default().rounded_row(plane)
}

/// The large planes of a subdiagram that is a function on all of a box. `focus` lies in that box.
pub(super) fn large_planes(
    store: &Store,
    root: &Raw,
    bounds: (&Lanes, &Lanes),
    focus: &[Lanes],
) -> Vec<LargePlane> {
    let (mut planes, mut places) = (Vec::<(Row, [Vec<Lanes>; 2])>::new(), FxHashMap::default());
    let (dimension, lists) = (store.frame().dimension(), [&spread(store, bounds, PROBES), focus]);
    for (list, points) in lists.into_iter().enumerate() {
        for point in points {
            let plane = leaf_at(store, root, point);
            let place = *places.entry(name(&plane)).or_insert(planes.len());
            if place == planes.len() {
                planes.push((plane, Default::default()));
            }
            planes[place].1[list].push(point.clone());
        }
    }
    let share = LARGE_SHARE.max(TIMES_MEAN / root.paths() as f64);
    let large = |(plane, held): (Row, [Vec<Lanes>; 2])| {
        // Each few points of a focus tend to be close together, so it takes more of them to show a size.
        let is_large =
            held[0].len() as f64 >= share * PROBES as f64 || 2 * held[1].len() > focus.len().max(1);
        let [probes, near] = held;
        let middle = mean(dimension, &probes);
        let shrunk = probes.iter().map(|point| between(dimension, [point, &middle], SHRINK));
        let shrunk = shrunk.filter(|point| name(&leaf_at(store, root, point)) == name(&plane));
        let points = (is_large && !plane.is_infinite()).then(|| shrunk.chain(near).collect())?;
        Some(LargePlane { plane, points })
    };
    planes.into_iter().filter_map(large).collect()
}

/// The top of a function with these cells, if it is flat beside `epsilon`, as where nothing need ever be paid.
/// A policy that gets there stays there, so an error there would count at every step.
pub(super) fn plateau(frame: &Frame, patches: &[Patch], epsilon: f64) -> Result<Option<LargePlane>> {
    let mut ranges = Vec::with_capacity(patches.len());
    for patch in patches {
        ranges.push(patch.region().range(patch.value())?);
    }
    let top = ranges.iter().fold(f64::MIN, |top, (_, most)| top.max(*most));
    let (mut height, mut corners) = (top, Vec::new());
    for (patch, (least, _)) in patches.iter().zip(ranges) {
        if top - least < FLAT * epsilon && !patch.region().is_thin() {
            height = height.min(least);
            corners.extend(patch.region().vertices(frame)?);
        }
    }
    let middle = mean(frame.dimension(), &corners);
    let points: Vec<_> =
        corners.iter().map(|corner| between(frame.dimension(), [corner, &middle], RIM)).collect();
    Ok((!points.is_empty()).then(|| LargePlane { plane: Row::constant(height), points }))
}
