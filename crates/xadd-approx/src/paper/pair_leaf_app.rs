//! Algorithm 2, and LP (4), whose optimum it reaches.
use std::ops::RangeInclusive;

use linexpr::LinExpr;
use lp_oracle::dense::tolerance;
use lp_oracle::{Backend, Cell, Minimax, PointFit, Side};
use rustc_hash::FxHashSet;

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
    /// The value `value` on the union of `cells`. A merge refuses a value that is not finite.
    pub fn new(value: impl Into<LinExpr>, cells: Vec<Cell>) -> Self {
        Self { value: value.into(), cells }
    }

    fn polytopes(&self) -> impl Iterator<Item = (&LinExpr, &Cell)> + Clone {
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
    go_on: impl Fn() -> Result<(), Error>,
) -> Result<(PointFit, f64), Error> {
    let mut ranges: Option<Vec<RangeInclusive<f64>>> = None;
    let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
    for (value, cell) in polytopes {
        go_on()?;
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
///
/// ```
/// use xadd_approx::{Leaf, Side, pair_leaf_app};
/// use xadd_core::{Backend, Cell, Var};
///
/// // A roof over [0, 4] that rises to 2. The best line is level, at half its height.
/// let x = Var::new(0);
/// let rising = Leaf::new(x, vec![Cell::from_box(&[0.0..=2.0], Backend::Auto)?]);
/// let falling = Leaf::new(4.0 - x, vec![Cell::from_box(&[2.0..=4.0], Backend::Auto)?]);
/// let merge = pair_leaf_app(&rising, &falling, Side::Both)?;
/// assert!((merge.error - 1.0).abs() < 1e-9 && (merge.plane.evaluate(&[3.0]) - 1.0).abs() < 1e-9);
/// # Ok::<(), xadd_approx::Error>(())
/// ```
pub fn pair_leaf_app(first: &Leaf, second: &Leaf, side: Side) -> Result<Merge, Error> {
    pair_leaf_app_while(first, second, side, || Ok(()))
}

/// [`pair_leaf_app`], which asks `go_on` before each look at a polytope.
pub(super) fn pair_leaf_app_while(
    first: &Leaf,
    second: &Leaf,
    side: Side,
    go_on: impl Fn() -> Result<(), Error>,
) -> Result<Merge, Error> {
    let polytopes = first.polytopes().chain(second.polytopes());
    // Lines 1 to 3.
    let (mut plane, mut optimum, mut programs) = (LinExpr::default(), f64::NEG_INFINITY, 0);
    let (mut program, rounding) = empty_program(polytopes.clone(), &go_on)?;
    let mut vertices = FxHashSet::<Vec<u64>>::default();
    loop {
        // Lines 4 to 7: each polytope's vertex of largest error, for each sign.
        let (mut under, mut over, known) = (f64::NEG_INFINITY, f64::NEG_INFINITY, vertices.len());
        for (value, polytope) in polytopes.clone() {
            go_on()?;
            for (largest, error) in [(&mut under, value - &plane), (&mut over, &plane - value)] {
                let worst = polytope.maximize(&error)?;
                *largest = largest.max(worst.value);
                let height = value.evaluate(&worst.point);
                let bits = worst.point.iter().chain([&height]).map(|number| (number + 0.0).to_bits());
                if worst.value > optimum && vertices.insert(bits.collect()) {
                    program.add(&worst.point, height)?;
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
    Ok(Merge { plane: fit.plane, error: fit.error, programs: 1, constraints: 2 * points.len() })
}
