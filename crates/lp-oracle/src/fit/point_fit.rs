use std::ops::RangeInclusive;

use super::measured::{Fit, span};
use super::program::{Program, Sample};
use super::{Hull, Side};
use crate::dense::{Frame, Row};
use crate::{Backend, Error};

/// A minimax fit to points that arrive over time, as in constraint generation. Each solve
/// starts where the last one ended.
///
/// ```
/// use lp_oracle::{Backend, PointFit, Side};
///
/// let mut fit = PointFit::new(&[0.0..=2.0], 1.0, Backend::Auto)?;
/// fit.add(&[0.0], 0.0)?;
/// fit.add(&[1.0], 1.0)?;
/// assert_eq!(fit.solve(Side::Both)?.error, 0.0);
/// fit.add(&[2.0], 0.0)?;
/// assert_eq!(fit.solve(Side::Both)?.error, 0.5);
/// # Ok::<(), lp_oracle::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PointFit {
    frame: Frame,
    program: Program,
}

impl PointFit {
    /// A fit with no point yet. `ranges` is a box around the points to come, and `spread` is about how
    /// far apart their values lie. They set the scale: across the box, the fit rises by at most 100,000
    /// times `spread` along an axis.
    pub fn new(ranges: &[RangeInclusive<f64>], spread: f64, backend: Backend) -> Result<Self, Error> {
        if !spread.is_finite() {
            return Err(Error::NotFinite);
        }
        let frame = Frame::new(ranges, &[], backend)?;
        let (mut hull, mut program) = (Hull::of_box(&frame, ranges)?, Program::new(backend));
        hull.allow_any_slope(spread.abs());
        program.reset(&Row::constant(0.0), &hull);
        Ok(Self { frame, program })
    }

    /// Adds a point, which bounds the fit from above and from below.
    pub fn add(&mut self, point: &[f64], value: f64) -> Result<(), Error> {
        if point.len() != self.frame.dimension() {
            return Err(Error::UnknownVariable(point.len().min(self.frame.dimension())));
        }
        if !point.iter().chain([&value]).all(|number| number.is_finite()) {
            return Err(Error::NotFinite);
        }
        self.program.add(Sample { point: self.frame.point(point.iter().copied()), value });
        Ok(())
    }

    /// The best fit to the points so far.
    pub fn solve(&mut self, side: Side) -> Result<Fit, Error> {
        if self.program.samples().is_empty() {
            return Err(Error::NothingToFit);
        }
        self.program.solve(f64::INFINITY)?;
        let excess = |plane: &Row| {
            let gaps = self.program.samples().iter().map(|sample| sample.value - plane.at(&sample.point));
            span(gaps.map(|gap| Ok((gap, gap))))
        };
        let mut plane = self.program.plane();
        plane.constant += side.placement(excess(&plane)?).0;
        let (least, most) = excess(&plane)?;
        Ok(Fit { plane: self.frame.expr(&plane), error: most.max(-least) + 0.0 })
    }
}
