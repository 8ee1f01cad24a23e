//! A function cut down to one or two of its variables.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use linexpr::{LinExpr, Var};
use lp_oracle::{Backend, Cell, Split};
use xadd_core::{Node, Xadd};

use super::Point;
use crate::Error;

/// The variables of a slice. With one axis, the second stays at 0.
const AXES: [Var; 2] = [Var::new(0), Var::new(1)];

/// A convex part of a slice, on which the function is affine or infinite.
#[derive(Clone, Debug)]
pub struct Piece {
    /// Counterclockwise. A segment has two, in order of x, and a point has one.
    pub corners: Vec<Point>,
    /// The position of its function in [`Slice::leaves`].
    pub leaf: usize,
    cell: Cell,
}

impl Piece {
    /// Whether the piece has a point at `x`, rather than only coming close to it.
    pub(crate) fn reaches(&self, x: f64) -> Result<bool, Error> {
        let from = self.cell.intersect(&AXES[0].at_least(x))?;
        Ok(from.map(|cell| cell.intersect(&AXES[0].at_most(x))).transpose()?.flatten().is_some())
    }

    /// Where a piece of a slice with one axis starts and ends.
    pub(crate) fn span(&self) -> [f64; 2] {
        [self.corners[0][0], self.corners[self.corners.len() - 1][0]]
    }

    /// The mean of its corners.
    pub fn centre(&self) -> Point {
        mean(&self.corners)
    }
}

/// A function of one or two variables, as polygons.
#[derive(Clone, Debug)]
pub struct Slice {
    /// Its convex parts.
    pub pieces: Vec<Piece>,
    /// The distinct leaves, as functions of a [`Point`].
    pub leaves: Vec<LinExpr>,
    /// The lower left and upper right corners.
    pub bounds: [Point; 2],
    /// Whether a mask has taken a part of it away.
    pub(crate) has_gaps: bool,
    function: Xadd,
    axes: Vec<Var>,
}

impl Slice {
    /// The function of one or two variables that has no others.
    pub fn whole(function: &Xadd) -> Result<Self, Error> {
        let axes: Vec<Var> = function.store().space().reals().take(2).collect();
        Self::new(function, None, &axes, function.store().ranges(), &[])
    }

    /// The function on the box `ranges`, where each variable but the `axes` has one value. It has no pieces
    /// where `mask` is 0.
    pub(crate) fn new(
        function: &Xadd,
        mask: Option<&Xadd>,
        axes: &[Var],
        ranges: &[RangeInclusive<f64>],
        booleans: &[bool],
    ) -> Result<Self, Error> {
        let image = |var: Var| match axes.iter().position(|axis| *axis == var) {
            Some(at) => LinExpr::from(AXES[at]),
            None => LinExpr::from(*ranges[var.index()].start()),
        };
        let window = [0, 1].map(|at| axes.get(at).map_or(0.0..=0.0, |axis| ranges[axis.index()].clone()));
        let bounds = [window.clone().map(|range| *range.start()), window.clone().map(|range| *range.end())];
        let whole = Cell::from_box(&window, Backend::Auto)?;
        let parts = match mask {
            Some(mask) => cells(&narrowed(mask, ranges, booleans)?, whole, image)?,
            None => vec![(whole, 1.0.into())],
        };

        let function = narrowed(function, ranges, booleans)?;
        let (mut pieces, mut leaves, mut positions, mut has_gaps) =
            (Vec::new(), Vec::new(), HashMap::new(), false);
        for (part, is_shown) in parts {
            if is_shown.as_constant() == Some(0.0) {
                has_gaps = true;
                continue;
            }
            for (cell, value) in cells(&function, part, image)? {
                let key = [value.constant(), value.coefficient(AXES[0]), value.coefficient(AXES[1])];
                let leaf = *positions.entry(key.map(f64::to_bits)).or_insert_with(|| {
                    leaves.push(value);
                    leaves.len() - 1
                });
                pieces.push(Piece { corners: corners(&cell, bounds)?, leaf, cell });
            }
        }
        Ok(Self { pieces, leaves, bounds, has_gaps, function, axes: axes.to_vec() })
    }

    /// The pieces of a slice with one axis, from left to right.
    pub(crate) fn in_order(&self) -> Vec<&Piece> {
        let mut pieces: Vec<&Piece> = self.pieces.iter().collect();
        pieces.sort_by(|a, b| a.centre()[0].total_cmp(&b.centre()[0]));
        pieces
    }

    /// The value at a point, or `None` outside the slice.
    pub fn value_at(&self, point: Point) -> Option<f64> {
        let store = self.function.store();
        let mut reals: Vec<f64> = store.ranges().iter().map(|range| *range.start()).collect();
        self.axes.iter().zip(point).for_each(|(axis, value)| reals[axis.index()] = value);
        self.function.evaluate(&reals, &vec![false; store.space().booleans().len()]).ok()
    }

    /// Each corner of a piece, with the value that the piece's function has there.
    pub fn heights<'a>(&'a self, piece: &'a Piece) -> impl Iterator<Item = (Point, f64)> + 'a {
        piece.corners.iter().map(|corner| (*corner, self.leaves[piece.leaf].evaluate(corner)))
    }

    /// The least and largest finite values, if there are any.
    pub fn range(&self) -> Option<[f64; 2]> {
        let values = self.pieces.iter().flat_map(|piece| self.heights(piece)).map(|(_, value)| value);
        values.filter(|value| value.is_finite()).fold(None, |range, value| {
            let [low, high] = range.unwrap_or([value; 2]);
            Some([low.min(value), high.max(value)])
        })
    }

    /// The slope of a leaf along each axis.
    pub(crate) fn slope(&self, leaf: usize) -> Point {
        AXES.map(|axis| self.leaves[leaf].coefficient(axis))
    }
}

/// The function with its booleans fixed, on a smaller box. The engine settles the tests of held variables, so
/// thresholds fall as they do in `evaluate`.
fn narrowed(function: &Xadd, ranges: &[RangeInclusive<f64>], booleans: &[bool]) -> Result<Xadd, Error> {
    let mut function = function.clone();
    while let Node::Boolean { var, yes, no } = function.node() {
        function = if booleans.get(var.index()) == Some(&true) { yes } else { no };
    }
    Ok(function.within(ranges)?)
}

/// The parts of `whole` on which the function is affine, with the function there. `image` gives each variable
/// in terms of the axes.
fn cells(
    function: &Xadd,
    whole: Cell,
    image: impl Fn(Var) -> LinExpr,
) -> Result<Vec<(Cell, LinExpr)>, Error> {
    let (mut cells, mut open) = (Vec::new(), vec![(function.clone(), whole)]);
    while let Some((diagram, cell)) = open.pop() {
        match diagram.node() {
            Node::Leaf(value) => cells.push((cell, value.substitute(&image))),
            Node::Test { test, yes, no } => match cell.split(&test.substitute(&image))? {
                Split::Holds => open.push((yes, cell)),
                Split::Fails => open.push((no, cell)),
                Split::Both(inside, outside) => open.extend([(no, outside), (yes, inside)]),
            },
            Node::Boolean { .. } => unreachable!("boolean tests come first"),
        }
    }
    Ok(cells)
}

fn mean(points: &[Point]) -> Point {
    [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64)
}

fn corners(cell: &Cell, [low, high]: [Point; 2]) -> Result<Vec<Point>, Error> {
    let mut corners: Vec<Point> = cell.vertices()?.iter().map(|vertex| [vertex[0], vertex[1]]).collect();
    corners.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    corners.dedup();
    if corners.len() > 2 {
        // Angles are taken in units of the window, whose sides may differ by many powers of ten.
        let centre = mean(&corners);
        let along = |corner: &Point, axis: usize| (corner[axis] - centre[axis]) / (high[axis] - low[axis]);
        let angle = |corner: &Point| along(corner, 1).atan2(along(corner, 0));
        corners.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
    }
    Ok(corners)
}

/// The area of a polygon.
pub(crate) fn area(corners: &[Point]) -> f64 {
    let fan = corners.windows(2).skip(1).map(|side| {
        let [a, b] = [side[0], side[1]].map(|corner| [corner[0] - corners[0][0], corner[1] - corners[0][1]]);
        a[0] * b[1] - a[1] * b[0]
    });
    fan.sum::<f64>().abs() / 2.0
}
