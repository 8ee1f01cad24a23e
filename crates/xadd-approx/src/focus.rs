//! An error that varies with the place.
use std::ops::RangeInclusive;
use std::sync::Arc;

use xadd_core::Store;

use crate::Error;

/// The unit of distance along an axis is this share of the points' spread along it,
const SHARE_OF_SPREAD: f64 = 0.25;

/// or this share of the box where they have none.
const SHARE_OF_BOX: f64 = 1.0 / 32.0;

/// Where an approximation should be good: near some points, such as the states that a policy visits.
///
/// At a distance d from the nearest point the allowed error is multiplied by 1 + d². A smooth function then
/// takes a number of cells that grows only with the logarithm of the box. Along each variable, d is in
/// units of a quarter of the points' spread. Clones are cheap.
///
/// ```
/// use xadd_approx::Focus;
/// use xadd_core::{Space, Store};
///
/// let mut space = Space::new();
/// space.real("stock", 0.0..=1000.0);
/// let focus = Focus::new(&Store::new(space)?, [[10.0], [30.0], [50.0]])?;
/// assert_eq!(focus.factor(&[30.0]), 1.0);
/// assert_eq!(focus.factor(&[80.0]), 10.0);
/// # Ok::<(), xadd_approx::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Focus {
    points: Arc<[Vec<f64>]>,
    /// The unit of distance along each axis.
    units: Arc<[f64]>,
}

impl Focus {
    /// The same error everywhere.
    pub fn everywhere() -> Self {
        Self::default()
    }

    /// A focus on points that each have a finite value for every real variable of `store`. They may lie
    /// outside its box. With no point it is [`Self::everywhere`].
    pub fn new(store: &Store, points: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Result<Self, Error> {
        let mut points: Vec<Vec<f64>> = points.into_iter().map(|point| point.as_ref().to_vec()).collect();
        let is_bad =
            |point: &Vec<f64>| point.len() != store.ranges().len() || point.iter().any(|x| !x.is_finite());
        if let Some(at) = points.iter().position(is_bad) {
            return Err(Error::BadFocusPoint(at));
        }
        points.sort_by(|a, b| a.partial_cmp(b).expect("they are finite"));
        points.dedup();
        let unit = |(axis, range): (usize, &RangeInclusive<f64>)| {
            let along = || points.iter().map(|point| point[axis]);
            let spread = along().fold(f64::MIN, f64::max) - along().fold(f64::MAX, f64::min);
            let unit = if spread > store.frame().resolution_at(axis, along().next().unwrap_or(0.0)) {
                SHARE_OF_SPREAD * spread
            } else {
                SHARE_OF_BOX * (range.end() - range.start())
            };
            if unit > 0.0 { unit } else { f64::INFINITY }
        };
        let units = store.ranges().iter().enumerate().map(unit).collect();
        Ok(Self { points: points.into(), units })
    }

    /// The same points, with distances measured in the units of another focus.
    ///
    /// Unstable: not covered by the compatibility promise.
    #[must_use]
    pub fn in_units_of(self, other: &Self) -> Self {
        Self { units: Arc::clone(&other.units), ..self }
    }

    /// Its distinct points. There are none if it is [`Self::everywhere`].
    pub fn points(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.points.iter().map(Vec::as_slice)
    }

    /// The unit of distance along an axis, if it has that axis.
    pub(crate) fn unit(&self, axis: usize) -> Option<f64> {
        self.units.get(axis).copied()
    }

    /// What the allowed error is multiplied by at a point. It is at least 1.
    pub fn factor(&self, point: &[f64]) -> f64 {
        self.least_factor(&point.iter().map(|&x| x..=x).collect::<Vec<_>>())
    }

    /// The least [factor](Self::factor) in a box. To ignore a variable, give it an unbounded range.
    pub fn least_factor(&self, ranges: &[RangeInclusive<f64>]) -> f64 {
        let squared_distance = |point: &[f64]| {
            let gaps = point.iter().zip(ranges).map(|(x, range)| (range.start() - x).max(x - range.end()));
            gaps.zip(&*self.units).map(|(gap, unit)| (gap.max(0.0) / unit).powi(2)).sum::<f64>()
        };
        1.0 + self.points().map(squared_distance).reduce(f64::min).unwrap_or(0.0)
    }
}
