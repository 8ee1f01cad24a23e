//! Operations on a whole box. Where their operands read one axis, they work on lists of segments.
use lp_oracle::dense::Region;

use super::segments::{Ruler, Segments};
use super::{Context, Op, Tree};
use crate::Error;

/// With fewer paths than this, making lists and a new diagram costs more than it saves.
const LIST_PATHS: u32 = 16;

impl Context<'_> {
    /// The segments of some linear subdiagrams, if they are large and all read one axis.
    fn segments<const N: usize>(&self, trees: [&Tree; N], whole_box: &Region) -> Option<[Segments; N]> {
        let support = trees.iter().fold(0, |mask, tree| mask | tree.support);
        let paths = trees.iter().fold(0u32, |sum, tree| sum.saturating_add(tree.paths));
        if !support.is_power_of_two() || paths < LIST_PATHS {
            return None;
        }
        let ruler =
            Ruler::new(self.frame, support.trailing_zeros() as usize, support & self.lattice.whole != 0)?;
        let lists = trees.iter().map(|tree| Segments::read(tree, ruler, whole_box));
        lists.collect::<Option<Vec<_>>>()?.try_into().ok()
    }

    /// [`Self::apply`], on a region that is a box.
    pub fn apply_on_box(&self, op: Op, f: &Tree, g: &Tree, whole_box: &Region) -> Result<Tree, Error> {
        let lists =
            matches!(op, Op::Weighted(..) | Op::Best(_)).then(|| self.segments([f, g], whole_box)).flatten();
        match (op, lists) {
            (Op::Weighted(a, b), Some([f, g])) => Ok(f.weighted(a, b, &g)?.diagram()),
            (Op::Best(best), Some([f, g])) => Ok(f.best(best, &g)?.diagram()),
            _ => self.apply(op, f, g, whole_box),
        }
    }

    /// [`Self::prune`], on a region that is a box.
    pub fn prune_on_box(&self, tree: &Tree, whole_box: &Region) -> Result<Tree, Error> {
        self.segments([tree], whole_box)
            .map_or_else(|| self.prune(tree, whole_box), |[list]| Ok(list.diagram()))
    }
}
