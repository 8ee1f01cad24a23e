//! The best value along an axis, in one pass that carries the two ends of the interval.
use std::sync::Arc;

use linexpr::Strictness::{NonStrict, Strict};
use lp_oracle::dense::{Digest, Region, Row};

use super::bisection::Bisection;
use super::interval::{End, crossing, lower_first};
use super::survey::Survey;
use crate::Error;
use crate::engine::{Approach, Best, Context, Kind, Label, Op, Tree, with_stack};

/// With fewer paths than this, comparing the candidates is cheaper than a survey.
const SURVEY_PATHS: u32 = 12;

/// With fewer paths than this, it matters little where the infinite leaves are.
const WALL_PATHS: u32 = 48;

/// A linear subdiagram, with its survey if one was made.
#[derive(Clone, Copy)]
struct Subject<'a> {
    tree: &'a Tree,
    survey: Option<&'a Survey>,
}

impl<'a> From<&'a Survey> for Subject<'a> {
    fn from(survey: &'a Survey) -> Self {
        Self { tree: &survey.tree, survey: Some(survey) }
    }
}

struct Elimination<'a> {
    context: &'a Context<'a>,
    axis: usize,
    best: Best,
    bisection: Bisection<'a>,
}

impl Context<'_> {
    /// The best value of a linear subdiagram over the whole range that `region`, a box, gives to `axis`.
    pub fn best_along(&self, tree: &Tree, axis: usize, best: Best, region: &Region) -> Result<Tree, Error> {
        // Steps are never continuous, and between whole points the values mean nothing.
        let may_be_unimodal = !tree.least.is_finite() && !tree.most.is_finite() && self.lattice.whole == 0;
        let is_worth_a_survey = may_be_unimodal && tree.paths >= SURVEY_PATHS && !region.is_costly();
        let is_large = is_worth_a_survey && tree.paths >= WALL_PATHS;
        let tree = &if is_large { self.with_walls_first(tree, best, region)? } else { tree.clone() };
        let survey = is_worth_a_survey.then(|| Survey::new(self, tree, axis, best, region)).transpose()?;
        let subject = survey.as_deref().map_or(Subject { tree, survey: None }, Subject::from);

        let (low, high) = region.bounds();
        let ends = [low, high].map(|corner| Row::constant(corner.get(axis)));
        let elimination = Elimination { context: self, axis, best, bisection: Bisection::new(self, axis) };
        elimination.between(subject, ends.each_ref().map(|at| End { at, strictness: NonStrict }), region)
    }
}

impl Elimination<'_> {
    /// The interval is not empty at any point of `region`.
    fn between(
        &self,
        Subject { tree, survey }: Subject<'_>,
        ends: [End<'_>; 2],
        region: &Region,
    ) -> Result<Tree, Error> {
        let Kind::Test { strictness, yes, no } = &tree.kind else { return self.leaf(tree, ends) };
        if let Some(survey) = survey.filter(|survey| survey.is_unimodal) {
            return self.bisection.between(survey, ends.map(|end| end.at), region);
        }
        let sides = match survey.and_then(Survey::sides) {
            Some(sides) => sides.map(Subject::from),
            None => [yes, no].map(|tree| Subject { tree, survey: None }),
        };
        let reads = || (tree.support | ends[0].at.support() | ends[1].at.support()) & !(1 << self.axis);
        let key = Context::key(tree.paths, reads, region, || {
            let start =
                Digest::new(6 + self.best as u64).and(survey.map_or(tree.digest, |survey| survey.digest));
            ends.iter()
                .fold(start, |digest, end| digest.row(end.at).words(self.axis as u64, end.strictness as u64))
        });
        self.context.memoized(key, || {
            let slope = tree.row.slopes.get(self.axis);
            if slope == 0.0 {
                let build = |side: usize, part: &Region| self.between(sides[side], ends, part);
                return self.context.branch((&tree.row, *strictness), region, tree.paths, build);
            }
            let (at, sides) = (crossing(&tree.row, self.axis), lower_first(&tree.row, self.axis, sides));
            let strictness = if slope > 0.0 { *strictness } else { !*strictness };
            let border @ [_, start] = [!strictness, strictness].map(|strictness| End { at: &at, strictness });
            if self.context.lattice.whole >> self.axis & 1 == 0 {
                self.across(sides, border, ends, region, |part| self.better_of(sides, border, ends, part))
            } else if let Some(first) = self.context.first_whole(self.axis, start, region) {
                self.across_whole(sides, &first, ends, region)
            } else {
                self.across(sides, border, ends, region, |part| {
                    self.context.on_each_stair(self.axis, start, part, |first, stair| {
                        self.across_whole(sides, first, ends, stair)
                    })
                })
            }
        })
    }

    /// The best along a whole axis, where the upper side begins at `first`, which is whole.
    fn across_whole(
        &self,
        sides: [Subject<'_>; 2],
        first: &Row,
        ends: [End<'_>; 2],
        region: &Region,
    ) -> Result<Tree, Error> {
        let last = Row { constant: first.constant - 1.0, ..first.clone() };
        let border = [&last, first].map(|at| End { at, strictness: NonStrict });
        self.across(sides, border, ends, region, |part| self.better_of(sides, border, ends, part))
    }

    /// The best of a linear subdiagram that is `lower` up to `stop` and `upper` from `start` on. `both` gives
    /// it where the interval has a part on each side.
    #[inline]
    fn across(
        &self,
        [lower, upper]: [Subject<'_>; 2],
        [stop, start]: [End<'_>; 2],
        ends @ [low, high]: [End<'_>; 2],
        region: &Region,
        both: impl Fn(&Region) -> Result<Tree, Error> + Sync,
    ) -> Result<Tree, Error> {
        let paths = lower.tree.paths.saturating_add(upper.tree.paths).saturating_mul(2);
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
        [lower, upper]: [Subject<'_>; 2],
        [stop, start]: [End<'_>; 2],
        [low, high]: [End<'_>; 2],
        region: &Region,
    ) -> Result<Tree, Error> {
        let mut parts = [(upper, [start, high]), (lower, [low, stop])];
        let paths = lower.tree.paths.saturating_add(upper.tree.paths).saturating_mul(2);
        let (best, context) = (self.best, self.context);
        let promise = |tree: &Tree| if best == Best::Max { tree.most } else { tree.least };
        if best.prefers(promise(parts[1].0.tree), promise(parts[0].0.tree)) {
            parts.reverse();
        }
        let best_of = |part: usize| self.between(parts[part].0, parts[part].1, region);
        // Where the second part may prove needless, it waits for the first.
        let may_be_needless =
            promise(parts[1].0.tree).is_finite() || best.is_decided_by(parts[0].0.tree, parts[1].0.tree);
        let (first, second) = if may_be_needless {
            context.check_interrupt()?;
            let first = with_stack(|| best_of(0))?;
            if best.is_decided_by(&first, parts[1].0.tree) {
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
