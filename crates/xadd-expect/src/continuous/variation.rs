//! How much a function can bend and jump along any one line in the direction of the draw.
//!
//! A line passes from cell to cell through the planes of tests, always from the side before a plane to the side
//! after it. So the cells make a graph with no cycle, and its longest path bounds every line.

use lp_oracle::Split;
use lp_oracle::dense::{Region, Row, axes};
use xadd_core::raw::{Raw, with_stack};
use xadd_core::{Store, Strictness};

use crate::error::Result;
use crate::motion::Motion;
use crate::tolerance::MOST_PATHS;

/// Sums of the sizes of the changes along a line, between finite cells.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Variation {
    /// Of the rises in slope.
    pub convex: f64,
    /// Of the falls in slope.
    pub concave: f64,
    pub jumps: f64,
}

impl Variation {
    /// A bound for every line through the box of `store`.
    pub fn of(f: &Raw, motion: &Motion, store: &Store) -> Result<Self> {
        if f.paths() > MOST_PATHS {
            return Err(lp_oracle::Error::TooComplex.into());
        }
        let mut search =
            Search { motion, store, path: Vec::new(), longest: vec![Self::default(); f.paths()] };
        search.visit(&Subtree { root: f.clone(), first: 0 })?;
        Ok(search.longest.into_iter().fold(Self::default(), Self::max))
    }

    fn max(self, other: Self) -> Self {
        Self {
            convex: self.convex.max(other.convex),
            concave: self.concave.max(other.concave),
            jumps: self.jumps.max(other.jumps),
        }
    }
}

/// The strictness with which a test that rises at `rate` holds just before a point, or just after it.
pub(super) fn beside(rate: f64, strictness: Strictness, is_after: bool) -> Strictness {
    match rate {
        0.0 => strictness,
        _ if (rate > 0.0) == is_after => Strictness::NonStrict,
        _ => Strictness::Strict,
    }
}

/// A subdiagram, and the number of its first path among those of the whole.
struct Subtree {
    root: Raw,
    first: usize,
}

impl Subtree {
    fn fork(&self) -> Option<(Strictness, [Self; 2])> {
        let (strictness, [yes, no]) = self.root.fork()?;
        let no = Self { root: no, first: self.first + yes.paths() };
        Some((strictness, [Self { root: yes, first: self.first }, no]))
    }
}

/// A plane, as the value that one axis has on it.
struct Plane {
    axis: usize,
    value: Row,
}

impl Plane {
    fn new(test: &Row) -> Self {
        let size = |axis: &usize| test.slopes.get(*axis).abs();
        let axis = axes(test.support()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0);
        Self { axis, value: test.without(axis).divided_by(-test.slopes.get(axis)) }
    }

    fn restrict(&self, row: &Row) -> Row {
        row.with_axis_as(self.axis, &self.value)
    }
}

struct Search<'a> {
    motion: &'a Motion,
    store: &'a Store,
    /// The constraints on the way to the subdiagram at hand, that a line meets on both sides of a crossing.
    path: Vec<(Row, Strictness)>,
    /// For each path of the diagram, the longest way into its cell.
    longest: Vec<Variation>,
}

impl Search<'_> {
    fn visit(&mut self, tree: &Subtree) -> Result<()> {
        let Some((strictness, [yes, no])) = tree.fork() else { return Ok(()) };
        self.store.check_interrupt()?;
        let (test, rate) = (tree.root.row(), self.motion.rate(tree.root.row()));
        let mut sides = [(no, test.times(-1.0), !strictness), (yes, test.clone(), strictness)];
        if rate < 0.0 {
            sides.reverse();
        }
        for (at, (child, row, strictness)) in sides.iter().enumerate() {
            if at == 1 && rate != 0.0 {
                self.cross(&Plane::new(test), &sides[0].0, child)?;
            }
            self.path.push((row.clone(), if rate == 0.0 { *strictness } else { Strictness::Strict }));
            with_stack(|| self.visit(child))?;
            self.path.pop();
        }
        Ok(())
    }

    /// Extends the ways into the cells before a plane to the cells that they touch after it.
    fn cross(&mut self, plane: &Plane, before: &Subtree, after: &Subtree) -> Result<()> {
        let (low, high) = self.store.region().bounds();
        let sides = [(1.0, low), (-1.0, high)].map(|(sign, corner)| {
            (
                Row::axis(plane.axis).minus(&Row::constant(corner.get(plane.axis))).times(sign),
                Strictness::NonStrict,
            )
        });
        let mut face = self.store.region().clone();
        for (row, strictness) in self.path.iter().rev().chain(&sides) {
            match face.split(self.store.frame(), &plane.restrict(row), *strictness)? {
                Split::Holds => {}
                Split::Fails => return Ok(()),
                Split::Both(inside, _) => face = inside,
            }
        }
        self.pair(plane, [before, after], &face)
    }

    fn pair(&mut self, plane: &Plane, trees: [&Subtree; 2], face: &Region) -> Result<()> {
        let Some((side, (strictness, [yes, no]))) = (0..2).find_map(|side| Some((side, trees[side].fork()?)))
        else {
            return self.extend(plane, trees, face);
        };
        let test = trees[side].root.row();
        let strictness = beside(self.motion.rate(test), strictness, side == 1);
        let split = face.split(self.store.frame(), &plane.restrict(test), strictness)?;
        let mut descend = |child: &Subtree, part: &Region| {
            with_stack(|| {
                self.pair(plane, if side == 0 { [child, trees[1]] } else { [trees[0], child] }, part)
            })
        };
        match split {
            Split::Holds => descend(&yes, face),
            Split::Fails => descend(&no, face),
            Split::Both(inside, outside) => descend(&yes, &inside).and_then(|()| descend(&no, &outside)),
        }
    }

    fn extend(&mut self, plane: &Plane, [before, after]: [&Subtree; 2], face: &Region) -> Result<()> {
        if before.root.row().is_infinite() || after.root.row().is_infinite() {
            return Ok(());
        }
        let change = after.root.row().minus(before.root.row());
        let (turn, (least, most)) = (self.motion.rate(&change), face.range(&plane.restrict(&change))?);
        let way = self.longest[before.first];
        self.longest[after.first] = self.longest[after.first].max(Variation {
            convex: way.convex + turn.max(0.0),
            concave: way.concave + (-turn).max(0.0),
            jumps: way.jumps + most.max(-least),
        });
        Ok(())
    }
}
