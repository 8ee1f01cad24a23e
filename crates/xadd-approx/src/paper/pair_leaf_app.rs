//! Algorithm 2, and LP (4), whose optimum it reaches.
use std::ops::RangeInclusive;

use linexpr::LinExpr;
use lp_oracle::dense::tolerance;
use lp_oracle::{Backend, Cell, Minimax, PointFit, Side};

use crate::Error;

/// HiGHS solves these programs in a build that has it.
const SOLVER: Backend = if cfg!(feature = "highs") { Backend::Highs } else { Backend::Auto };

/// A case of a function: a finite affine value, and the cells where the function has it.
#[derive(Clone, Debug)]
pub struct Leaf {
    pub(super) value: LinExpr,
    pub(super) cells: Vec<Cell>,
}

impl Leaf {
    /// The value `value` on the union of `cells`.
    pub fn new(value: impl Into<LinExpr>, cells: Vec<Cell>) -> Self {
        Self { value: value.into(), cells }
    }

    pub(super) fn polytopes(&self) -> impl Iterator<Item = (&LinExpr, &Cell)> + Clone {
        self.cells.iter().map(|cell| (&self.value, cell))
    }
}

/// The best single plane for two leaves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Merge {
    /// The plane.
    pub plane: LinExpr,
    /// Its largest distance from the two leaves, measured at the worst vertex of each of their cells.
    pub error: f64,
    /// How many linear programs were solved.
    pub programs: usize,
    /// How many constraints the last of them had.
    pub constraints: usize,
}

/// An empty program, scaled to the polytopes and to the values on them. With it comes the rounding in
/// those values.
fn empty_program<'a>(
    polytopes: impl Iterator<Item = (&'a LinExpr, &'a Cell)>,
) -> Result<(PointFit, f64), Error> {
    let mut ranges: Option<Vec<RangeInclusive<f64>>> = None;
    let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
    for (value, cell) in polytopes {
        (least, most) = (least.min(-cell.maximum(&-value)?), most.max(cell.maximum(value)?));
        for (all, one) in ranges.get_or_insert_with(|| cell.bounds()).iter_mut().zip(cell.bounds()) {
            *all = all.start().min(*one.start())..=all.end().max(*one.end());
        }
    }
    let program = PointFit::new(&ranges.ok_or(lp_oracle::Error::NothingToFit)?, most - least, SOLVER)?;
    Ok((program, tolerance::FIT_ROUNDING * most.max(-least)))
}

/// Algorithm 2, PairLeafApp: the plane with the least largest error over two leaves, by constraint
/// generation. With the feature `highs`, HiGHS solves its linear programs.
///
/// It departs from the listing in two ways. Each vertex bounds the plane from both sides, since with one
/// sign the first program can be unbounded. And it stops when the measured error meets the program's
/// optimum, not when the optimum stops rising: the plane can move while the optimum stays, and then
/// miss a vertex that has no constraint yet.
pub fn pair_leaf_app(first: &Leaf, second: &Leaf, side: Side) -> Result<Merge, Error> {
    let polytopes = first.polytopes().chain(second.polytopes());
    // Lines 1 to 3.
    let (mut plane, mut optimum, mut programs) = (LinExpr::default(), f64::NEG_INFINITY, 0);
    let ((mut program, rounding), mut vertices) = (empty_program(polytopes.clone())?, Vec::new());
    loop {
        // Lines 4 to 7: each polytope's vertex of largest error, for each sign.
        let (mut under, mut over, known) = (f64::NEG_INFINITY, f64::NEG_INFINITY, vertices.len());
        for (value, polytope) in polytopes.clone() {
            for (largest, error) in [(&mut under, value - &plane), (&mut over, &plane - value)] {
                let worst = polytope.maximize(&error)?;
                *largest = largest.max(worst.value);
                let vertex = (value.evaluate(&worst.point), worst.point);
                if worst.value > optimum && !vertices.contains(&vertex) {
                    program.add(&vertex.1, vertex.0)?;
                    vertices.push(vertex);
                }
            }
        }
        // Lines 10 to 12.
        if under.max(over) <= optimum * (1.0 + tolerance::FIT_GAP) + rounding || vertices.len() == known {
            let (shift, error) = side.placement((-over, under));
            return Ok(Merge { plane: plane + shift, error: error + 0.0, programs, constraints: 2 * known });
        }
        // Line 9.
        let fit = program.solve(Side::Both)?;
        (plane, optimum, programs) = (fit.plane, fit.error, programs + 1);
    }
}

/// LP (4): the optimum of [`pair_leaf_app`], from one program with two constraints at every vertex.
pub fn pair_leaf_lp(first: &Leaf, second: &Leaf, side: Side) -> Result<Merge, Error> {
    let mut points = Vec::new();
    for (value, polytope) in first.polytopes().chain(second.polytopes()) {
        points
            .extend(polytope.vertices()?.into_iter().map(|vertex| (vertex.clone(), value.evaluate(&vertex))));
    }
    let fit = Minimax::new().side(side).backend(SOLVER).over_points(&points)?;
    let fit = fit.ok_or(lp_oracle::Error::NothingToFit)?;
    Ok(Merge { plane: fit.plane, error: fit.error, programs: 1, constraints: 2 * points.len() })
}
