//! The tests beyond which a whole function is as bad as can be, such as the requirements of an action.
//!
//! A diagram may repeat such a test under many others. No subdiagram above it is then finite, and so none is
//! unimodal. With the test on top, all the rest can be.
use lp_oracle::Split;
use lp_oracle::dense::{Digest, Region};
use rustc_hash::FxHashSet;

use crate::Error;
use crate::engine::{Best, Context, Kind, Tree};

/// With more tests than this next to the worst value, the rest is unlikely to be convex.
const MOST_WALLS: usize = 16;

impl Context<'_> {
    /// The same function on a box, with those tests first. The subdiagram under them is not pruned.
    pub(super) fn with_walls_first(&self, tree: &Tree, best: Best, region: &Region) -> Result<Tree, Error> {
        let (worst, mut seen, mut candidates) =
            (Tree::constant(best.worst()), FxHashSet::default(), Vec::new());
        tree.for_each(|node| {
            if let Kind::Test { strictness, yes, no } = &node.kind
                && (*yes == worst || *no == worst)
            {
                let wall = if *no == worst {
                    (node.row.clone(), *strictness)
                } else {
                    (node.row.times(-1.0), !*strictness)
                };
                candidates
                    .extend(seen.insert(Digest::new(wall.1 as u64).rounded_row(&wall.0)).then_some(wall));
            }
            node.leaves & worst.leaves != 0 && candidates.len() <= MOST_WALLS
        });

        let (mut region, mut walls) = (region.clone(), Vec::new());
        for (plane, strictness) in candidates.iter().filter(|_| candidates.len() <= MOST_WALLS) {
            if let Split::Both(inside, outside) = region.split(self.frame, plane, *strictness)?
                && self.agree(tree, &worst, &outside)?
            {
                region = inside;
                walls.push((plane, *strictness));
            }
        }
        Ok(walls.into_iter().rfold(tree.clone(), |inner, (plane, strictness)| {
            Tree::test(plane, strictness, inner, worst.clone())
        }))
    }
}
