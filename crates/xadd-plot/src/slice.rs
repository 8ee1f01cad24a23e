//! A function cut down to one or two of its variables.
#![allow(missing_docs)]

use std::collections::HashMap;
use std::ops::RangeInclusive;

use linexpr::{LinExpr, Var};
use lp_oracle::{Backend, Cell, Split};
use xadd_core::{Node, Xadd};

use crate::Error;
use crate::draw::Point;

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

    pub fn centre(&self) -> Point {
        mean(&self.corners)
    }
}

#[derive(Clone, Debug)]
pub struct Slice {
    pub pieces: Vec<Piece>,
    /// The distinct leaves, as functions of a [`Point`].
    pub leaves: Vec<LinExpr>,
    /// The lower left and upper right corners.
    pub bounds: [Point; 2],
    function: Xadd,
    axes: Vec<Var>,
}

impl Slice {
    /// The function of one or two variables that has no others.
    pub fn whole(function: &Xadd) -> Result<Self, Error> {
        let axes: Vec<Var> = function.store().space().reals().take(2).collect();
        Self::new(function, &axes, function.store().ranges(), &[])
    }

    /// The function on the box `ranges`, where each variable but the `axes` has one value.
    pub(crate) fn new(
        function: &Xadd,
        axes: &[Var],
        ranges: &[RangeInclusive<f64>],
        booleans: &[bool],
    ) -> Result<Self, Error> {
        let mut function = function.clone();
        while let Node::Boolean { var, yes, no } = function.node() {
            function = if booleans.get(var.index()) == Some(&true) { yes } else { no };
        }
        // The engine settles the tests of held variables, so thresholds fall as they do in `evaluate`.
        let function = function.within(ranges)?;
        let image = |var: Var| match axes.iter().position(|axis| *axis == var) {
            Some(at) => LinExpr::from(AXES[at]),
            None => LinExpr::from(*ranges[var.index()].start()),
        };
        let window = [0, 1].map(|at| axes.get(at).map_or(0.0..=0.0, |axis| ranges[axis.index()].clone()));
        let bounds = [window.clone().map(|range| *range.start()), window.clone().map(|range| *range.end())];

        let (mut pieces, mut leaves, mut positions) = (Vec::new(), Vec::new(), HashMap::new());
        let mut open = vec![(function.clone(), Cell::from_box(&window, Backend::Auto)?)];
        while let Some((diagram, cell)) = open.pop() {
            match diagram.node() {
                Node::Leaf(value) => {
                    let value = value.substitute(image);
                    let key = [value.constant(), value.coefficient(AXES[0]), value.coefficient(AXES[1])];
                    let leaf = *positions.entry(key.map(f64::to_bits)).or_insert_with(|| {
                        leaves.push(value);
                        leaves.len() - 1
                    });
                    pieces.push(Piece { corners: corners(&cell, bounds)?, leaf, cell });
                }
                Node::Test { test, yes, no } => match cell.split(&test.substitute(image))? {
                    Split::Holds => open.push((yes, cell)),
                    Split::Fails => open.push((no, cell)),
                    Split::Both(inside, outside) => open.extend([(no, outside), (yes, inside)]),
                },
                Node::Boolean { .. } => unreachable!("boolean tests come first"),
            }
        }
        Ok(Self { pieces, leaves, bounds, function, axes: axes.to_vec() })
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
