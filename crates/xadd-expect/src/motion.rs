//! How a draw moves a point: from z to `z + w·direction`.

use std::ops::RangeInclusive;

use lp_oracle::dense::tolerance::CANCELLATION;
use lp_oracle::dense::{Lanes, Row, axes};
use xadd_core::{LinExpr, Store, Var, Xadd};

use crate::error::Result;

/// A direction, and the box of the points that are moved along it.
pub(crate) struct Motion {
    pub direction: Lanes,
    pub on: Store,
}

impl Motion {
    /// Fails unless `f` has a value wherever a draw in `range` takes a point of the box of `on`.
    pub fn new(f: &Xadd, direction: &[f64], range: &RangeInclusive<f64>, on: &Store) -> Result<Self> {
        let (store, given) = (f.store(), direction.len());
        if given != store.ranges().len() {
            return Err(xadd_core::Error::WrongLength { expected: store.ranges().len(), given }.into());
        }
        if direction.iter().any(|step| !step.is_finite()) {
            return Err(lp_oracle::Error::NotFinite.into());
        }
        let motion = Self { direction: direction.iter().copied().collect(), on: store.within(on.ranges())? };
        let swept = motion.swept(*range.start(), *range.end())?;
        for axis in axes(f.raw().support()) {
            let (has, needs) = (&store.ranges()[axis], &swept.ranges()[axis]);
            let slack = |x: &f64| store.frame().resolution_at(axis, *x);
            if *needs.start() < has.start() - slack(has.start())
                || *needs.end() > has.end() + slack(has.end())
            {
                return Err(
                    xadd_core::Error::OutsideBox(store.space().real_name(Var::new(axis)).into()).into()
                );
            }
        }
        Ok(motion)
    }

    /// The same motion of the points of another box.
    pub fn within(&self, ranges: &[RangeInclusive<f64>]) -> Result<Self> {
        Ok(Self { direction: self.direction.clone(), on: self.on.within(ranges)? })
    }

    /// The box of the points that draws from `low` to `high` lead to.
    pub fn swept(&self, low: f64, high: f64) -> Result<Store> {
        let sweep = |(axis, range): (usize, &RangeInclusive<f64>)| {
            let (first, last) = (low * self.direction.get(axis), high * self.direction.get(axis));
            range.start() + first.min(last)..=range.end() + first.max(last)
        };
        Ok(self.on.within(&self.on.ranges().iter().enumerate().map(sweep).collect::<Vec<_>>())?)
    }

    /// Where a draw takes a point.
    pub fn moved(&self, point: &Lanes, draw: f64) -> Lanes {
        (0..self.on.ranges().len()).map(|axis| point.get(axis) + draw * self.direction.get(axis)).collect()
    }

    /// How fast an affine function rises with the draw.
    pub fn rate(&self, row: &Row) -> f64 {
        let terms = axes(row.support()).map(|axis| row.slopes.get(axis) * self.direction.get(axis));
        let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term: f64| (sum + term, size + term.abs()));
        if sum.abs() < CANCELLATION * size { 0.0 } else { sum }
    }

    /// Whether the draw moves a variable that `f` reads.
    pub fn moves(&self, f: &Xadd) -> bool {
        f.raw().support() & self.direction.support() != 0
    }

    /// `f(z + draw·direction)`.
    pub fn shifted(&self, f: &Xadd, draw: f64) -> Result<Xadd> {
        let image = |axis| (Var::new(axis), Var::new(axis) + self.direction.get(axis) * draw);
        let images: Vec<(Var, LinExpr)> = axes(self.direction.support()).map(image).collect();
        Ok(f.on(&self.swept(draw, draw)?).substitute_within(&images, self.on.ranges())?)
    }
}
