//! The best value of a unimodal subdiagram. At each test the slope there tells which side has the peak, so the
//! other side is never looked at, and no values are compared.
//!
//! The function is continuous, so a point on a test's plane may go to either side, and every interval is closed.
use linexpr::Strictness::{NonStrict, Strict};
use lp_oracle::dense::{Digest, Region, Row, Signs};
use smallvec::SmallVec;

use super::interval::{crossing, lower_first};
use super::survey::Survey;
use crate::Error;
use crate::engine::branch::Divider;
use crate::engine::{Context, Kind, Tree, with_stack};

/// The bounds on the axis from below, and those from above. At each point the tightest of each holds.
type Bounds<'a> = [&'a [&'a Row]; 2];

/// The sign that makes a bound tighter, for each of the two lists.
const INWARD: [f64; 2] = [1.0, -1.0];

pub(super) struct Bisection<'a> {
    context: &'a Context<'a>,
    axis: usize,
    /// The leaves of a diagram that says where to look: on the lower side of a test, or on the upper.
    directions: [Tree; 2],
}

impl<'a> Bisection<'a> {
    pub fn new(context: &'a Context<'a>, axis: usize) -> Self {
        Self { context, axis, directions: [0.0, 1.0].map(Tree::constant) }
    }

    /// The best value between two ends. The interval lies in the surveyed cell at every point of `region`.
    pub fn between(&self, survey: &Survey, [low, high]: [&Row; 2], region: &Region) -> Result<Tree, Error> {
        self.best(survey, [&[low], &[high]], region)
    }

    fn best(&self, survey: &Survey, bounds: Bounds<'_>, region: &Region) -> Result<Tree, Error> {
        let (tree, plane) = (&survey.tree, &survey.tree.row);
        let Some(sides) = survey.sides() else {
            return if plane.slopes.get(self.axis) == 0.0 {
                Ok(tree.clone())
            } else {
                let end = usize::from(survey.improves == Some(true));
                self.at_tightest(plane, bounds[end][0], &bounds[end][1..], INWARD[end], region)
            };
        };
        let rows = || bounds.into_iter().flatten().copied();
        let reads = || rows().fold(tree.support, |mask, row| mask | row.support()) & !(1 << self.axis);
        let work =
            || rows().fold(Digest::new(11).and(survey.digest).words(bounds[0].len() as u64, 0), Digest::row);
        self.context.memoized(Context::key(tree.paths, reads, region, work), || {
            if plane.slopes.get(self.axis) == 0.0 {
                return self
                    .fork(plane, region, tree.paths, |side, part| self.best(sides[side], bounds, part));
            }
            let (at, sides) = (crossing(plane, self.axis), lower_first(plane, self.axis, sides));
            let smaller = sides[usize::from(sides[1].tree.paths < sides[0].tree.paths)];
            let directions = self.direction(&at, bounds, smaller, region)?;
            self.follow(&directions, region, tree.paths, &|side, part| {
                let (end, mut bounds) = (1 - side, bounds);
                let tightened = self.tightened(bounds[end], &at, INWARD[end], part)?;
                bounds[end] = &tightened;
                self.best(sides[side], bounds, part)
            })
        })
    }

    /// Which side of the point `at` has the peak. `beside` is the function on one side of it.
    fn direction(
        &self,
        at: &Row,
        bounds: Bounds<'_>,
        beside: &Survey,
        region: &Region,
    ) -> Result<Tree, Error> {
        let (end, bound, rest) = match bounds {
            [[low, lows @ ..], highs] => (0, low, [lows, highs]),
            [[], [high, highs @ ..]] => (1, high, [&[], highs]),
            [[], []] => return self.direction_of_slope(at, beside, region),
        };
        // Where the point is outside the interval, all of the interval is on one side.
        self.fork(&at.minus(bound).times(INWARD[end]), region, 0, |side, part| match side {
            0 => self.direction(at, rest, beside, part),
            _ => Ok(self.directions[1 - end].clone()),
        })
    }

    fn direction_of_slope(&self, at: &Row, survey: &Survey, region: &Region) -> Result<Tree, Error> {
        let (None, Some(sides)) = (survey.improves, survey.sides()) else {
            return Ok(self.directions[usize::from(survey.improves == Some(true))].clone());
        };
        let tree = &survey.tree;
        let reads = || (tree.support | at.support()) & !(1 << self.axis);
        let key = Context::key(tree.paths, reads, region, || Digest::new(12).and(survey.digest).row(at));
        self.context.memoized(key, || {
            self.fork(&tree.row.with_axis_as(self.axis, at), region, 0, |side, part| {
                self.direction_of_slope(at, sides[side], part)
            })
        })
    }

    /// Builds on each cell of a diagram of directions.
    fn follow(
        &self,
        directions: &Tree,
        region: &Region,
        paths: u32,
        build: &(impl Fn(usize, &Region) -> Result<Tree, Error> + Sync),
    ) -> Result<Tree, Error> {
        match &directions.kind {
            Kind::Test { yes, no, .. } => self.fork(&directions.row, region, paths, |side, part| {
                self.follow([yes, no][side], part, paths, build)
            }),
            _ => build(directions.row.constant as usize, region),
        }
    }

    /// The bounds of one end with one more, and without those that it makes needless on `region`.
    fn tightened<'b>(
        &self,
        bounds: &[&'b Row],
        new: &'b Row,
        inward: f64,
        region: &Region,
    ) -> Result<SmallVec<[&'b Row; 4]>, Error> {
        let mut tightened = SmallVec::new();
        for &old in bounds {
            match self.signs(&old.minus(new).times(inward), region)? {
                Signs { positive: false, .. } => {}
                Signs { negative: false, .. } => return Ok(bounds.into()),
                _ => tightened.push(old),
            }
        }
        tightened.push(new);
        Ok(tightened)
    }

    /// A leaf's value at the tightest of some bounds.
    fn at_tightest(
        &self,
        value: &Row,
        first: &Row,
        rest: &[&Row],
        inward: f64,
        region: &Region,
    ) -> Result<Tree, Error> {
        let [next, rest @ ..] = rest else { return Tree::finite(value.with_axis_as(self.axis, first), None) };
        self.fork(&first.minus(next).times(inward), region, 0, |side, part| {
            self.at_tightest(value, [first, next][side], rest, inward, part)
        })
    }

    #[inline]
    fn signs(&self, plane: &Row, region: &Region) -> Result<Signs, Error> {
        Ok(region.signs(self.context.frame, plane, self.context.frame.slack(plane))?)
    }

    /// `plane > 0 ? build(0) : build(1)`, with the points on the plane on whichever side needs no test of its own.
    #[inline]
    fn fork(
        &self,
        plane: &Row,
        region: &Region,
        paths: u32,
        build: impl Fn(usize, &Region) -> Result<Tree, Error> + Sync,
    ) -> Result<Tree, Error> {
        let signs = self.signs(plane, region)?;
        if !(signs.positive && signs.negative) {
            return with_stack(|| build(usize::from(signs.negative), region));
        }
        // Every test then reads `>=`, so that two on one plane leave no face between them.
        let strictness = if plane.slopes.get(plane.support().trailing_zeros() as usize) > 0.0 {
            NonStrict
        } else {
            Strict
        };
        self.context.divide(
            Divider { plane, strictness, faces: [false; 2], node: None },
            region,
            paths,
            build,
        )
    }
}
