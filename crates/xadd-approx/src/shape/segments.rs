//! A function of one variable as a sorted list of segments.
//!
//! The variable may be any linear form, such as a total stock: all that counts is that the tests are
//! parallel, and that the leaves differ only along them.
use linexpr::Strictness;
use lp_oracle::dense::{Region, Row};
use xadd_core::Store;
use xadd_core::raw::Raw;

use super::links::Line;
use crate::corridor::Corridor;
use crate::error::Result;
use crate::patch::{Undecided, descend};

/// A cell of the function.
pub(super) struct Segment {
    pub from: f64,
    pub to: f64,
    /// Strict if the point `from` belongs to the segment before.
    pub start: Strictness,
    pub value: Row,
    /// The error that is allowed on it.
    pub error: f64,
}

pub(super) struct Segments {
    /// The variable. Its first slope, along `axis`, is 1.
    variable: Row,
    axis: usize,
    /// The terms of other variables, which all finite leaves share.
    rest: Row,
    pub list: Vec<Segment>,
}

/// A leaf of a result, from a value of the variable on.
pub(super) struct Interval {
    pub from: f64,
    pub start: Strictness,
    pub value: Row,
}

fn slopes_of(row: &Row) -> Row {
    Row { slopes: row.slopes.clone(), constant: 0.0 }
}

impl Segments {
    /// The segments of a subdiagram that has a test, if it is a function of one variable.
    pub fn of(store: &Store, root: &Raw, region: &Region, corridor: &Corridor) -> Result<Option<Self>> {
        let variable = slopes_of(root.row());
        let axis = variable.support().trailing_zeros() as usize;
        let (from, to) = region.range(&variable)?;
        let (mut list, mut rest) = (Vec::<Segment>::new(), None);
        let mut open = vec![(root.clone(), region.clone(), from, Strictness::NonStrict)];
        while let Some((node, region, from, start)) = open.pop() {
            match descend(store, node, region)? {
                Undecided::Test { node, strictness, sides: [upper, lower] } => {
                    if node.row().minus(&variable).support() != 0 {
                        return Ok(None);
                    }
                    open.push((upper.0, upper.1, -node.row().constant, strictness));
                    open.push((lower.0, lower.1, from, start));
                }
                Undecided::Leaf(patch) => {
                    let value = patch.value().clone();
                    let own = slopes_of(&value).plus(-value.slopes.get(axis), &variable);
                    if !value.is_infinite()
                        && own.minus(rest.get_or_insert_with(|| own.clone())).support() != 0
                    {
                        return Ok(None);
                    }
                    // A single point has no length, though rounding may set its two thresholds apart.
                    let from = match list.last_mut() {
                        Some(last) if last.to == last.from => last.to,
                        Some(last) => {
                            last.to = from.max(last.from);
                            last.to
                        }
                        None => from,
                    };
                    let to = if patch.region().is_thin() { from } else { to.max(from) };
                    list.push(Segment {
                        from,
                        to,
                        start,
                        value,
                        error: corridor.error_in(patch.region().bounds()),
                    });
                }
            }
        }
        Ok(Some(Self { variable, axis, rest: rest.unwrap_or_default(), list }))
    }

    /// A finite segment's value, without the terms of other variables.
    pub fn line(&self, segment: &Segment) -> Line {
        Line { slope: segment.value.slopes.get(self.axis), constant: segment.value.constant }
    }

    /// The inverse of [`Self::line`].
    pub fn row(&self, line: Line) -> Row {
        Row { constant: line.constant, ..self.rest.plus(line.slope, &self.variable) }
    }

    /// A balanced diagram for one or more intervals, in order.
    pub fn diagram(&self, intervals: &[Interval]) -> Raw {
        let (lower, upper) = intervals.split_at(intervals.len() / 2);
        if lower.is_empty() {
            return Raw::leaf(upper[0].value.clone());
        }
        let test = Row { constant: 0.0 - upper[0].from, ..self.variable.clone() };
        Raw::test(&test, upper[0].start, [self.diagram(upper), self.diagram(lower)])
    }
}
