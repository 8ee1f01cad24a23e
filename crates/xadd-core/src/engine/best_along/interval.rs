//! An interval along one axis, whose ends move with the other axes.
use linexpr::Strictness::{self, Strict};
use lp_oracle::dense::Row;

/// One end of an interval, as a function of the other axes.
#[derive(Clone, Copy)]
pub(super) struct End<'a> {
    pub at: &'a Row,
    pub strictness: Strictness,
}

impl End<'_> {
    /// `self` and `upper` have a point between them where this holds.
    #[inline]
    pub fn room_below(self, upper: Self) -> (Row, Strictness) {
        (upper.at.minus(self.at), if self.strictness == Strict { Strict } else { upper.strictness })
    }
}

/// Where a plane that reads `axis` crosses it.
#[inline]
pub(super) fn crossing(plane: &Row, axis: usize) -> Row {
    plane.without(axis).divided_by(-plane.slopes.get(axis))
}

/// The two sides of a test that reads `axis`, with the one for its lower values first.
#[inline]
pub(super) fn lower_first<T>(plane: &Row, axis: usize, [yes, no]: [T; 2]) -> [T; 2] {
    if plane.slopes.get(axis) > 0.0 { [no, yes] } else { [yes, no] }
}
