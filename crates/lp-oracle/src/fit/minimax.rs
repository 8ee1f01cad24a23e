use std::ops::RangeInclusive;

use linexpr::LinExpr;

use super::dense::{Fitter, Goal, Hull, Sample, Start, Target};
use super::measured::{Fit, span};
use super::{PointFit, Side};
use crate::dense::{Frame, Row};
use crate::{Backend, Cell, Error};

/// Finds the affine function whose largest distance from some values is least.
///
/// ```
/// use linexpr::Var;
/// use lp_oracle::{Backend, Cell, Minimax, Side};
///
/// // |x| on [-1, 1] is best met from below by the line at 0, which is out by 1 at both ends.
/// let x = Var::new(0);
/// let line = Cell::from_box(&[-1.0..=1.0], Backend::Auto)?;
/// let half = |test| line.intersect(&test).map(|half| half.expect("not empty"));
/// let pieces = [(half(x.at_least(0.0))?, x.into()), (half(x.below(0.0))?, -x)];
///
/// let fit = Minimax::new().side(Side::Lower).over_cells(&pieces)?;
/// assert_eq!((fit.plane.as_constant(), fit.error), (Some(0.0), 1.0));
/// assert_eq!(Minimax::new().over_cells(&pieces)?.error, 0.5);
/// # Ok::<(), lp_oracle::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Minimax {
    side: Side,
    backend: Backend,
}

/// An affine function on a cell, seen from a frame that need not be the cell's.
struct ValueOnCell<'a> {
    frame: &'a Frame,
    cell: &'a Cell,
    value: &'a LinExpr,
}

impl Target for ValueOnCell<'_> {
    fn excess(&self, plane: &Row) -> Result<(f64, f64), Error> {
        let excess = self.value - self.frame.expr(plane);
        Ok((-self.cell.maximum(&-&excess)?, self.cell.maximum(&excess)?))
    }

    fn extreme(&self, frame: &Frame, plane: &Row, sign: f64) -> Result<Sample, Error> {
        let vertex = self.cell.maximize(&((self.value - frame.expr(plane)) * sign))?.point;
        Ok(Sample { value: self.value.evaluate(&vertex), point: frame.point(vertex) })
    }
}

/// The box that holds all of some boxes.
fn enclose(
    mut boxes: impl Iterator<Item = Vec<RangeInclusive<f64>>>,
) -> Result<Vec<RangeInclusive<f64>>, Error> {
    let first = boxes.next().ok_or(Error::NothingToFit)?;
    boxes.try_fold(first, |all, next| {
        if all.len() != next.len() {
            return Err(Error::UnknownVariable(all.len().min(next.len())));
        }
        Ok(all.iter().zip(next).map(|(a, b)| a.start().min(*b.start())..=a.end().max(*b.end())).collect())
    })
}

impl Minimax {
    /// A fit from both sides, by the built-in simplex.
    pub fn new() -> Self {
        Self::default()
    }

    /// Where the fit may lie.
    #[must_use]
    pub fn side(self, side: Side) -> Self {
        Self { side, ..self }
    }

    /// What solves the linear programs. [`Backend::Auto`] is a small dual simplex, with HiGHS for a
    /// program that it stalls on.
    #[must_use]
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// The best fit to values at points. Each point has a coordinate for every variable, in their order.
    pub fn over_points(&self, points: &[(Vec<f64>, f64)]) -> Result<Fit, Error> {
        if points.iter().any(|(point, _)| point.iter().any(|x| !x.is_finite())) {
            return Err(Error::NotFinite);
        }
        let ranges = enclose(points.iter().map(|(point, _)| point.iter().map(|&x| x..=x).collect()))?;
        let values = span(points.iter().map(|point| Ok((point.1, point.1))))?;
        let mut fit = PointFit::new(&ranges, values.1 - values.0, self.backend)?;
        points.iter().try_for_each(|(point, value)| fit.add(point, *value))?;
        fit.solve(self.side)
    }

    /// The best fit to an affine function on each of some cells, over their closures.
    ///
    /// It asks each cell for its worst vertex until none is left, so it never lists their vertices.
    pub fn over_cells(&self, pieces: &[(Cell, LinExpr)]) -> Result<Fit, Error> {
        let ranges = enclose(pieces.iter().map(|piece| piece.0.bounds()))?;
        let frame = &Frame::new(&ranges, &[], self.backend)?;
        let pieces: Vec<_> = pieces.iter().map(|(cell, value)| ValueOnCell { frame, cell, value }).collect();
        let excess = |plane: &Row| span(pieces.iter().map(|piece| piece.excess(plane)));

        let (plane, mut hull) = (Row::constant(0.0), Hull::of_box(frame, &ranges)?);
        let values = excess(&plane)?;
        hull.allow_any_slope(values.1 - values.0);
        let start = Start { plane: &plane, hull: &hull, witnesses: [&[], &[]] };
        let goal = Goal::Best(f64::INFINITY);
        let found = Fitter::new(frame).fit([&pieces, &[]], start, goal, || Ok::<_, Error>(()))?;
        let mut plane = found.ok_or(Error::NotFinite)?;

        plane.constant += self.side.placement(excess(&plane)?).0;
        let (least, most) = excess(&plane)?;
        Ok(Fit { plane: frame.expr(&plane), error: most.max(-least) + 0.0 })
    }
}
