use std::ops::RangeInclusive;
use std::sync::Arc;

use linexpr::{Inequality, LinExpr};

use crate::dense::{Frame, Region, Row};
use crate::{Backend, Error, Split};

/// The largest value of an expression over the closure of a cell.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Optimum {
    /// The value.
    pub value: f64,
    /// A vertex where it is reached.
    pub point: Vec<f64>,
}

/// A bounded convex set that is not empty. It may lack some of its faces, or be a single point.
///
/// Variables that no inequality couples are held apart, so a cell of many variables is cheap as
/// long as each inequality reads few of them.
#[derive(Clone, Debug)]
pub struct Cell {
    frame: Arc<Frame>,
    region: Region,
}

impl Cell {
    /// The closed box with a range for each variable.
    pub fn from_box(ranges: &[RangeInclusive<f64>], backend: Backend) -> Result<Self, Error> {
        let frame = Frame::new(ranges, &[], backend)?;
        let region = Region::from_box(&frame, ranges)?;
        Ok(Self::from_region(Arc::new(frame), region))
    }

    /// A region, as a cell.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn from_region(frame: Arc<Frame>, region: Region) -> Self {
        Self { frame, region }
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.frame.dimension()
    }

    /// What answers for this cell.
    pub fn backend(&self) -> Backend {
        self.frame.backend()
    }

    /// Whether it has fewer dimensions than the box that it was cut from, as a face has.
    pub fn is_thin(&self) -> bool {
        self.region.is_thin()
    }

    /// Divides the cell by an inequality.
    pub fn split(&self, test: &Inequality) -> Result<Split<Self>, Error> {
        let part = |region| Self::from_region(Arc::clone(&self.frame), region);
        Ok(self.region.split(&self.frame, &self.row(test.expr())?, test.strictness())?.map(part))
    }

    /// The part where an inequality holds, or `None` if that is empty.
    pub fn intersect(&self, test: &Inequality) -> Result<Option<Self>, Error> {
        Ok(match self.split(test)? {
            Split::Holds => Some(self.clone()),
            Split::Fails => None,
            Split::Both(yes, _) => Some(yes),
        })
    }

    /// The supremum of an expression over the cell.
    pub fn maximum(&self, objective: &LinExpr) -> Result<f64, Error> {
        self.region.maximum(&self.row(objective)?)
    }

    /// The supremum of an expression, with a vertex of the cell's closure that reaches it.
    pub fn maximize(&self, objective: &LinExpr) -> Result<Optimum, Error> {
        let row = self.row(objective)?;
        let point = self.region.maximizer(&self.frame, &row)?;
        Ok(Optimum { value: row.at(&point), point: self.frame.global_point(&point) })
    }

    /// The vertices of the cell's closure. A box of `d` variables has 2^d.
    pub fn vertices(&self) -> Result<Vec<Vec<f64>>, Error> {
        Ok(self.region.vertices(&self.frame)?.iter().map(|point| self.frame.global_point(point)).collect())
    }

    /// A point of the cell that lies on none of its proper faces.
    pub fn inner_point(&self) -> Result<Vec<f64>, Error> {
        Ok(self.frame.global_point(&self.region.inner_point()?))
    }

    /// A box around the cell. It is the smallest one, unless HiGHS holds the cell.
    pub fn bounds(&self) -> Vec<RangeInclusive<f64>> {
        let (low, high) = self.region.bounds();
        self.frame
            .global_point(low)
            .into_iter()
            .zip(self.frame.global_point(high))
            .map(|(a, b)| a..=b)
            .collect()
    }

    fn row(&self, expr: &LinExpr) -> Result<Row, Error> {
        if expr.constant().is_finite() { self.frame.row(expr) } else { Err(Error::NotFinite) }
    }
}
