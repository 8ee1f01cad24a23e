//! The whole points of a box, in the order of a table.
use std::ops::Range;

use linexpr::Strictness;
use lp_oracle::dense::{Frame, Lanes, Row, axes};
use smallvec::SmallVec;

use crate::{Error, Store};

/// The whole values along one axis.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side {
    pub axis: usize,
    /// The coordinate of the first.
    pub low: f64,
    pub count: usize,
    /// How far apart two neighbours are in the table.
    pub stride: usize,
}

/// Its first side has a stride of 1, and is the longest, so that loops along it are long.
#[derive(Clone, Debug)]
pub(super) struct Grid {
    pub sides: SmallVec<[Side; 6]>,
}

/// The points of a grid that differ only along its first side.
pub(super) struct Run {
    pub start: Lanes,
    /// The axis that it runs along. A grid with no side has one run of one point.
    pub axis: usize,
}

impl Grid {
    pub fn new(store: &Store, mask: u64) -> Result<Self, Error> {
        if store.whole_points(mask) > f64::from(u32::MAX) {
            return Err(Error::Overflow);
        }
        let side = |axis| {
            let low = store.whole_range(axis).start() - store.frame().origin(axis);
            Side { axis, low, count: store.whole_points(1 << axis) as usize, stride: 0 }
        };
        let mut sides: SmallVec<[Side; 6]> = axes(mask).map(side).collect();
        sides.sort_by_key(|side| std::cmp::Reverse(side.count));
        Ok(Self::packed(sides))
    }

    /// The grid with these sides, in this order.
    fn packed(sides: impl IntoIterator<Item = Side>) -> Self {
        let mut stride = 1;
        let packed = |side: Side| {
            stride *= side.count;
            Side { stride: stride / side.count, ..side }
        };
        Self { sides: sides.into_iter().map(packed).collect() }
    }

    pub fn axes(&self) -> u64 {
        self.sides.iter().fold(0, |mask, side| mask | 1 << side.axis)
    }

    pub fn points(&self) -> usize {
        self.sides.iter().map(|side| side.count).product()
    }

    /// The grid without the axes of a mask.
    pub fn without(&self, mask: u64) -> Self {
        Self::packed(self.sides.iter().copied().filter(|side| mask >> side.axis & 1 == 0))
    }

    /// The number of points in a run.
    pub fn length(&self) -> usize {
        self.sides.first().map_or(1, |side| side.count)
    }

    /// The position of a point's value.
    #[inline]
    pub fn position(&self, point: &Lanes) -> usize {
        self.sides.iter().map(|side| (point.get(side.axis) - side.low + 0.5) as usize * side.stride).sum()
    }

    /// Shows `visit` each run in order, with the position of its first value.
    pub fn for_each_run(&self, store: &Store, mut visit: impl FnMut(&Run, usize)) -> Result<(), Error> {
        let mut run = Run { start: Lanes::ZERO, axis: self.sides.first().map_or(0, |side| side.axis) };
        for first in (0..self.points()).step_by(self.length()) {
            store.check_interrupt()?;
            for side in &self.sides {
                run.start.set(side.axis, side.low + (first / side.stride % side.count) as f64);
            }
            visit(&run, first);
        }
        Ok(())
    }

    /// A table of values, from what `fill` adds to the zeros of each run.
    pub fn tabulate(&self, store: &Store, mut fill: impl FnMut(&Run, &mut [f64])) -> Result<Vec<f64>, Error> {
        let mut values = vec![0.0; self.points()];
        self.for_each_run(store, |run, first| fill(run, &mut values[first..first + self.length()]))?;
        Ok(values)
    }
}

impl Run {
    /// The value of a row at a position, and its change from each position to the next.
    #[inline]
    pub fn line(&self, row: &Row, position: usize) -> (f64, f64) {
        let slope = row.slopes.get(self.axis);
        (row.at(&self.start) + slope * position as f64, slope)
    }

    /// The positions where `plane > 0` (or `>= 0`) holds, and those where it fails.
    pub fn split(
        &self,
        positions: Range<usize>,
        frame: &Frame,
        plane: &Row,
        strictness: Strictness,
    ) -> [Range<usize>; 2] {
        let mut point = self.start.clone();
        let mut holds = |position: usize| {
            point.set(self.axis, self.start.get(self.axis) + position as f64);
            frame.holds(plane, strictness, &point)
        };
        let first = holds(positions.start);
        // Bisection finds the first position that differs from the first of all.
        let (mut same, mut other) = (positions.start, positions.end - 1);
        if plane.slopes.get(self.axis) == 0.0 || holds(other) == first {
            (same, other) = (other, positions.end);
        }
        while other - same > 1 {
            let middle = same.midpoint(other);
            *if holds(middle) == first { &mut same } else { &mut other } = middle;
        }
        let (before, after) = (positions.start..other, other..positions.end);
        if first { [before, after] } else { [after, before] }
    }
}
