//! The best value of a linear subdiagram along one axis, in one pass that carries the two ends of the interval.
use std::sync::Arc;

use linexpr::Strictness::{self, NonStrict, Strict};
use lp_oracle::dense::{Digest, Region, Row};

use super::{Approach, Best, Context, Kind, Label, Op, Tree, with_stack};
use crate::Error;

/// One end of the interval, as a function of the other axes.
#[derive(Clone, Copy)]
struct End<'a> {
    at: &'a Row,
    strictness: Strictness,
}

impl End<'_> {
    /// `self` and `upper` have a point between them where this holds.
    #[inline]
    fn room_below(self, upper: Self) -> (Row, Strictness) {
        (upper.at.minus(self.at), if self.strictness == Strict { Strict } else { upper.strictness })
    }
}

#[derive(Clone, Copy)]
struct Elimination<'a> {
    context: &'a Context<'a>,
    axis: usize,
    best: Best,
}

impl Context<'_> {
    /// The best value of a linear subdiagram over the whole range that `region`, a box, gives to `axis`.
    pub fn best_along(&self, tree: &Tree, axis: usize, best: Best, region: &Region) -> Result<Tree, Error> {
        let (low, high) = region.bounds();
        let ends = [low, high].map(|corner| Row::constant(corner.get(axis)));
        Elimination { context: self, axis, best }.between(
            tree,
            ends.each_ref().map(|at| End { at, strictness: NonStrict }),
            region,
        )
    }
}

impl Elimination<'_> {
    /// The interval is not empty at any point of `region`.
    fn between(&self, tree: &Tree, ends: [End<'_>; 2], region: &Region) -> Result<Tree, Error> {
        let Kind::Test { strictness, yes, no } = &tree.kind else { return self.leaf(tree, ends) };
        let reads = || (tree.support | ends[0].at.support() | ends[1].at.support()) & !(1 << self.axis);
        let key = Context::key(tree.paths, reads, region, || {
            let start = Digest::new(6 + self.best as u64).and(tree.digest);
            ends.iter()
                .fold(start, |digest, end| digest.row(end.at).words(self.axis as u64, end.strictness as u64))
        });
        self.context.memoized(key, || {
            let slope = tree.row.slopes.get(self.axis);
            if slope == 0.0 {
                let build = |side: usize, part: &Region| self.between([yes, no][side], ends, part);
                return self.context.branch((&tree.row, *strictness), region, tree.paths, build);
            }
            let at = tree.row.without(self.axis).divided_by(-slope);
            let (sides, strictness) =
                if slope > 0.0 { ([no, yes], *strictness) } else { ([yes, no], !*strictness) };
            let (start, stop) = (End { at: &at, strictness }, End { at: &at, strictness: !strictness });
            if self.context.lattice.whole >> self.axis & 1 == 0 {
                return self.across(sides, [stop, start], ends, region, |region| {
                    self.better_of(sides, [stop, start], ends, region)
                });
            }
            let threshold =
                self.context.lattice.threshold(&Row::axis(self.axis).minus(&at), strictness, region);
            match threshold
                .map(|threshold| threshold.sides)
                .filter(|[above, _]| above.slopes.get(self.axis) == 1.0)
            {
                Some([above, _]) => {
                    self.across_whole(sides, &above.without(self.axis).times(-1.0), ends, region)
                }
                None => self.across(sides, [stop, start], ends, region, |region| {
                    self.across_listed(sides, start, ends, region)
                }),
            }
        })
    }

    /// The best along a whole axis, where the upper side begins at `first`, which is whole.
    fn across_whole(
        &self,
        sides: [&Tree; 2],
        first: &Row,
        ends: [End<'_>; 2],
        region: &Region,
    ) -> Result<Tree, Error> {
        let last = Row { constant: first.constant - 1.0, ..first.clone() };
        let border = [&last, first].map(|at| End { at, strictness: NonStrict });
        self.across(sides, border, ends, region, |region| self.better_of(sides, border, ends, region))
    }

    /// The same, where the first whole value from `start` on is a staircase. Each stair is worked out alone.
    fn across_listed(
        &self,
        sides: [&Tree; 2],
        start: End<'_>,
        ends: [End<'_>; 2],
        region: &Region,
    ) -> Result<Tree, Error> {
        // The terms that are whole need no stairs of their own, though without them there may be more.
        let stairs_over = |mut base: Row| {
            base.constant -= self.context.lattice.offset(self.axis);
            let (least, most) = region.range(&start.at.minus(&base))?;
            // To the nearest, since rounding may leave the most just short of a whole number.
            Ok::<_, Error>((base, [least.floor(), most.round() + 1.0]))
        };
        let (flat, sloped) =
            (stairs_over(Row::constant(0.0))?, stairs_over(self.context.lattice.whole_part(start.at))?);
        let count = |[lowest, highest]: [f64; 2]| highest - lowest;
        let (base, heights) = if count(sloped.1) < count(flat.1) { sloped } else { flat };
        self.stairs(&base, heights, start, region, &|first, region| {
            self.across_whole(sides, first, ends, region)
        })
    }

    /// Finds by bisection the least of `heights` that takes `base` to `start` or beyond, and builds on the sum.
    fn stairs(
        &self,
        base: &Row,
        [lowest, highest]: [f64; 2],
        start: End<'_>,
        region: &Region,
        build: &(impl Fn(&Row, &Region) -> Result<Tree, Error> + Sync),
    ) -> Result<Tree, Error> {
        let middle = lowest.midpoint(highest).floor();
        let stair = Row { constant: base.constant + middle, ..base.clone() };
        if lowest == highest {
            return build(&stair, region);
        } else if middle + 1.0 == middle || middle >= highest {
            return Err(Error::Overflow);
        }
        let halves = [[lowest, middle], [middle + 1.0, highest]];
        self.context.branch(
            (&stair.minus(start.at), start.strictness),
            region,
            (highest - lowest) as u32,
            |side, part| self.stairs(base, halves[side], start, part, build),
        )
    }

    /// The best of a linear subdiagram that is `lower` up to `stop` and `upper` from `start` on. `both` gives
    /// it where the interval has a part on each side.
    #[inline]
    fn across(
        &self,
        [lower, upper]: [&Tree; 2],
        [stop, start]: [End<'_>; 2],
        ends @ [low, high]: [End<'_>; 2],
        region: &Region,
        both: impl Fn(&Region) -> Result<Tree, Error> + Sync,
    ) -> Result<Tree, Error> {
        let paths = lower.paths.saturating_add(upper.paths).saturating_mul(2);
        let (has_upper, upper_strictness) = start.room_below(high);
        self.context.branch((&has_upper, upper_strictness), region, paths, |side, region| {
            if side == 1 {
                return self.between(lower, ends, region);
            }
            let (has_lower, lower_strictness) = low.room_below(stop);
            self.context.branch((&has_lower, lower_strictness), region, paths, |side, region| {
                if side == 1 {
                    return self.between(upper, ends, region);
                }
                both(region)
            })
        })
    }

    /// The best over two intervals, neither of which is empty.
    #[inline]
    fn better_of(
        &self,
        [lower, upper]: [&Tree; 2],
        [stop, start]: [End<'_>; 2],
        [low, high]: [End<'_>; 2],
        region: &Region,
    ) -> Result<Tree, Error> {
        let mut parts = [(upper, [start, high]), (lower, [low, stop])];
        let paths = lower.paths.saturating_add(upper.paths).saturating_mul(2);
        let (best, context) = (self.best, self.context);
        let promise = |tree: &Tree| if best == Best::Max { tree.most } else { tree.least };
        if best.prefers(promise(parts[1].0), promise(parts[0].0)) {
            parts.reverse();
        }
        let best_of = |part: usize| self.between(parts[part].0, parts[part].1, region);
        // Where the second part may prove needless, it waits for the first.
        let may_be_needless = promise(parts[1].0).is_finite() || best.is_decided_by(parts[0].0, parts[1].0);
        let (first, second) = if may_be_needless {
            context.check_interrupt()?;
            let first = with_stack(|| best_of(0))?;
            if best.is_decided_by(&first, parts[1].0) {
                return Ok(first);
            }
            (first, with_stack(|| best_of(1))?)
        } else {
            context.join(paths, || best_of(0), || best_of(1))?
        };
        match Op::Best(best).shortcut(&first, &second) {
            Some(result) => Ok(result.clone()),
            None => context.apply(Op::Best(best), &first, &second, region),
        }
    }

    #[inline]
    fn leaf(&self, leaf: &Tree, [low, high]: [End<'_>; 2]) -> Result<Tree, Error> {
        let slope = leaf.row.slopes.get(self.axis);
        match leaf.label() {
            Some(label) => self.labelled_leaf(&leaf.row, label, [low, high]),
            None if slope == 0.0 => Ok(leaf.clone()),
            None => {
                let end = if self.best.prefers(slope, 0.0) { high } else { low };
                Tree::finite(leaf.row.with_axis_as(self.axis, end.at), None)
            }
        }
    }

    fn labelled_leaf(&self, value: &Row, label: &Label, [low, high]: [End<'_>; 2]) -> Result<Tree, Error> {
        let slope = value.slopes.get(self.axis);
        let at_end = |end: End<'_>, approach| {
            (end.at.clone(), if end.strictness == Strict { approach } else { Approach::At })
        };
        let (at, approach) = if slope == 0.0 {
            // Any point will do: an end that is reached and reads few variables, or else the middle.
            let reached = [low, high].into_iter().filter(|end| end.strictness == NonStrict);
            let plainest = reached.min_by_key(|end| end.at.support().count_ones());
            (
                plainest.map_or_else(|| low.at.plus(1.0, high.at).times(0.5), |end| end.at.clone()),
                Approach::At,
            )
        } else if self.best.prefers(slope, 0.0) {
            at_end(high, Approach::JustBelow)
        } else {
            at_end(low, Approach::JustAbove)
        };
        let label = Arc::new(label.with_setting(self.axis, &at, approach));
        Ok(Tree::labelled(value.with_axis_as(self.axis, &at), Some(label)))
    }
}
