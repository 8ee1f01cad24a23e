//! The first whole value from the end of an interval on. In general it is a staircase of the other axes.
use lp_oracle::dense::{Region, Row};

use super::interval::End;
use crate::Error;
use crate::engine::{Context, Tree};

impl Context<'_> {
    /// The first whole value of `axis` from `start` on, if it is affine at the whole points of `region`.
    pub(super) fn first_whole(&self, axis: usize, start: End<'_>, region: &Region) -> Option<Row> {
        let [above, _] =
            self.lattice.threshold(&Row::axis(axis).minus(start.at), start.strictness, region)?.sides;
        (above.slopes.get(axis) == 1.0).then(|| above.without(axis).times(-1.0))
    }

    /// Divides `region` into the parts on which that first value is affine, and builds on each.
    pub(super) fn on_each_stair(
        &self,
        axis: usize,
        start: End<'_>,
        region: &Region,
        build: impl Fn(&Row, &Region) -> Result<Tree, Error> + Sync,
    ) -> Result<Tree, Error> {
        // The terms that are whole need no stairs of their own, though without them there may be more.
        let stairs_over = |mut base: Row| {
            base.constant -= self.lattice.offset(axis);
            let (least, most) = region.range(&start.at.minus(&base))?;
            // To the nearest, since rounding may leave the most just short of a whole number.
            Ok::<_, Error>((base, [least.floor(), most.round() + 1.0]))
        };
        let (flat, sloped) =
            (stairs_over(Row::constant(0.0))?, stairs_over(self.lattice.whole_part(start.at))?);
        let count = |[lowest, highest]: [f64; 2]| highest - lowest;
        let (base, heights) = if count(sloped.1) < count(flat.1) { sloped } else { flat };
        self.stairs(&base, heights, start, region, &build)
    }

    /// Finds the least height that takes `base` to `start` or beyond, and builds on their sum.
    fn stairs(
        &self,
        base: &Row,
        [lowest, highest]: [f64; 2],
        start: End<'_>,
        region: &Region,
        build: &(dyn Fn(&Row, &Region) -> Result<Tree, Error> + Sync),
    ) -> Result<Tree, Error> {
        let middle = lowest.midpoint(highest).floor();
        let stair = Row { constant: base.constant + middle, ..base.clone() };
        if lowest == highest {
            return build(&stair, region);
        } else if middle + 1.0 == middle || middle >= highest {
            return Err(Error::Overflow);
        }
        let (halves, count) = ([[lowest, middle], [middle + 1.0, highest]], (highest - lowest) as u32);
        self.branch((&stair.minus(start.at), start.strictness), region, count, |side, part| {
            self.stairs(base, halves[side], start, part, build)
        })
    }
}
