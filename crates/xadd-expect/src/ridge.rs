//! Functions that read the variables only through one affine form, such as stock + order.

use std::ops::RangeInclusive;

use lp_oracle::Split;
use lp_oracle::dense::Row;
use xadd_approx::Focus;
use xadd_core::raw::Raw;
use xadd_core::{Store, Xadd};

use crate::error::Result;
use crate::links::Link;

/// A form on a box. Its value is called x.
pub(crate) struct Ridge<'a> {
    form: Row,
    store: &'a Store,
}

impl<'a> Ridge<'a> {
    pub fn new(form: Row, store: &'a Store) -> Self {
        Self { form, store }
    }

    /// Whether the geometry sees room between two values of x.
    pub fn tells_apart(&self, from: f64, to: f64) -> bool {
        to - from > 4.0 * self.store.frame().slack(&self.plane(from))
    }

    /// The plane where x has a value.
    fn plane(&self, x: f64) -> Row {
        self.form.minus(&Row::constant(x))
    }

    /// No more than the factor of `focus` at any point of the box where x is in an interval.
    pub fn least_factor(&self, focus: &Focus, from: f64, to: f64) -> f64 {
        if focus.points().len() == 0 {
            return 1.0;
        }
        let range = |axis: usize| -> RangeInclusive<f64> {
            let (slope, origin) = (self.form.slopes.get(axis), self.store.frame().origin(axis));
            if slope == 0.0 {
                return f64::NEG_INFINITY..=f64::INFINITY;
            }
            let (least, most) = self.store.region().box_range(&self.form.without(axis));
            let (first, last) = ((from - most) / slope + origin, (to - least) / slope + origin);
            first.min(last)..=first.max(last)
        };
        focus.least_factor(&(0..self.store.ranges().len()).map(range).collect::<Vec<_>>())
    }

    /// The function of x that some links make, on the box.
    pub fn diagram(&self, links: &[Link]) -> Result<Xadd> {
        let (low, high) = self.store.region().box_range(&self.form);
        let first = links[1..].partition_point(|link| link.from < low);
        let last = links[1..].partition_point(|link| link.from <= high);
        Ok(self.balanced(&links[first..=last])?.on(self.store))
    }

    fn balanced(&self, links: &[Link]) -> Result<Raw> {
        if let [Link { line, .. }] = links {
            let value = Row::constant(line.intercept).plus(line.slope, &self.form);
            let is_valid = value.size().is_finite() || line.slope == 0.0 && line.intercept.is_infinite();
            return if is_valid { Ok(Raw::leaf(value)) } else { Err(xadd_core::Error::Overflow.into()) };
        }
        let (before, after) = links.split_at(links.len() / 2);
        let (plane, strictness) = (self.plane(after[0].from), after[0].strictness);
        match self.store.region().side(self.store.frame(), &plane, strictness)? {
            Split::Holds => self.balanced(after),
            Split::Fails => self.balanced(before),
            Split::Both(..) => {
                Ok(Raw::test(&plane, strictness, [self.balanced(after)?, self.balanced(before)?]))
            }
        }
    }
}
