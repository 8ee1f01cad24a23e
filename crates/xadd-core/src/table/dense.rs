//! The table of a function that tests no boolean, and the operations on it.
use std::ops::Range;

use lp_oracle::dense::Frame;

use super::grid::{Grid, Run, Side};
use crate::engine::{Best, Kind, Tree, with_stack};
use crate::substitution::{MapNode, PiecewiseMap, illegal_wins};
use crate::{Error, Store};

#[derive(Clone)]
pub(super) struct Dense {
    pub grid: Grid,
    pub values: Vec<f64>,
    /// Whether a value is infinite. If none is, an infinity in a result is an overflow.
    has_infinity: bool,
}

impl Dense {
    fn new(grid: Grid, mut values: Vec<f64>, may_be_infinite: bool) -> Result<Self, Error> {
        let has_infinity = !values.iter().fold(true, |all, value| all & value.is_finite());
        if has_infinity && !may_be_infinite {
            return Err(Error::Overflow);
        } else if has_infinity {
            values.iter_mut().for_each(|value| *value = illegal_wins(*value));
        }
        Ok(Self { grid, values, has_infinity })
    }

    /// The table of a linear subdiagram.
    pub fn of(tree: &Tree, store: &Store) -> Result<Self, Error> {
        let (grid, mut open, mut may_be_infinite) = (Grid::new(store, tree.support)?, Vec::new(), false);
        let values = grid.tabulate(store, |run, values| {
            open.push((tree, 0..values.len()));
            while let Some((tree, positions)) = open.pop() {
                if let Kind::Test { strictness, yes, no } = &tree.kind {
                    let parts = run.split(positions, store.frame(), &tree.row, *strictness);
                    open.extend([yes, no].into_iter().zip(parts).filter(|(_, part)| !part.is_empty()));
                } else {
                    may_be_infinite |= tree.row.is_infinite();
                    add_line(1.0, run.line(&tree.row, positions.start), &mut values[positions]);
                }
            }
        })?;
        Self::new(grid, values, may_be_infinite)
    }

    /// The result of a map, at its largest over the axes in the mask `parameters`. `functions` has the table for
    /// each of the map's assignments.
    pub fn substituted(
        grid: &Grid,
        parameters: u64,
        map: &PiecewiseMap,
        functions: &[&Self],
        store: &Store,
    ) -> Result<Self, Error> {
        let mut filler = Filler { frame: store.frame(), functions, may_be_infinite: false };
        let (states, mut sums) = (grid.without(parameters), vec![0.0; grid.length()]);
        let mut values = vec![f64::NEG_INFINITY; states.points()];
        // A sum of opposite infinities is not a number, and so loses as −∞ does.
        let larger = |most: f64, sum: &f64| if *sum > most { *sum } else { most };
        grid.for_each_run(store, |run, _| {
            sums.fill(0.0);
            filler.add(1.0, map, run, 0..sums.len(), &mut sums);
            let values = &mut values[states.position(&run.start)..];
            if parameters >> run.axis & 1 == 1 {
                values[0] = sums.iter().fold(values[0], larger);
            } else {
                values.iter_mut().zip(&sums).for_each(|(most, sum)| *most = larger(*most, sum));
            }
        })?;
        Self::new(states, values, filler.may_be_infinite)
    }

    pub fn mean(
        &self,
        grid: Grid,
        direction: &[f64],
        outcomes: &[(f64, f64)],
        store: &Store,
    ) -> Result<Self, Error> {
        let values = grid.tabulate(store, |run, values| {
            for &(value, probability) in outcomes.iter().filter(|(_, probability)| *probability > 0.0) {
                let image = |axis: usize| {
                    (run.start.get(axis) + value * direction[axis], f64::from(axis == run.axis))
                };
                self.add_along(probability, image, values);
            }
        })?;
        Self::new(grid, values, self.has_infinity)
    }

    pub fn best_along(&self, axis: usize, best: Best) -> Self {
        let Some(&Side { count, stride, .. }) = self.grid.sides.iter().find(|side| side.axis == axis) else {
            return self.clone();
        };
        let grid = self.grid.without(1 << axis);
        let mut values = vec![best.worst(); grid.points()];
        for (results, block) in values.chunks_mut(stride).zip(self.values.chunks(count * stride)) {
            for candidates in block.chunks(stride) {
                for (result, &candidate) in results.iter_mut().zip(candidates) {
                    *result = if best.prefers(candidate, *result) { candidate } else { *result };
                }
            }
        }
        Self { grid, values, has_infinity: self.has_infinity }
    }

    /// Adds `weight` times its values along a line. `image` gives the first coordinate along each axis, and the
    /// step. A point outside the box, whose value nothing depends on, gets that of the nearest one inside.
    #[inline]
    fn add_along(&self, weight: f64, image: impl Fn(usize) -> (f64, f64), sums: &mut [f64]) {
        let place = |side: &Side, position: usize| {
            let (first, step) = image(side.axis);
            (first - side.low + step * position as f64 + 0.5) as usize
        };
        let index = |position| {
            self.grid
                .sides
                .iter()
                .map(|side| place(side, position).min(side.count - 1) * side.stride)
                .sum::<usize>()
        };
        let is_inside = |side: &Side| {
            let (first, step) = image(side.axis);
            let ends = [first, first + step * (sums.len() - 1) as f64];
            step == 0.0
                || step.fract() == 0.0
                    && ends.iter().all(|x| (-0.5..side.count as f64 - 0.5).contains(&(x - side.low)))
        };
        if !self.grid.sides.iter().all(is_inside) {
            return sums
                .iter_mut()
                .enumerate()
                .for_each(|(position, sum)| *sum += weight * self.values[index(position)]);
        }
        let (first, step) = (
            index(0),
            self.grid
                .sides
                .iter()
                .map(|side| image(side.axis).1 as isize * side.stride as isize)
                .sum::<isize>(),
        );
        if step == 1 {
            sums.iter_mut().zip(&self.values[first..]).for_each(|(sum, value)| *sum += weight * value);
        } else {
            sums.iter_mut().zip(0..).for_each(|(sum, position)| {
                *sum += weight * self.values[first.wrapping_add_signed(step * position)]
            });
        }
    }
}

#[inline]
fn add_line(weight: f64, (first, step): (f64, f64), sums: &mut [f64]) {
    sums.iter_mut()
        .zip(0..)
        .for_each(|(sum, position)| *sum += weight * (first + step * f64::from(position)));
}

/// Adds up the result of a map.
struct Filler<'a> {
    frame: &'a Frame,
    functions: &'a [&'a Dense],
    may_be_infinite: bool,
}

impl Filler<'_> {
    /// Adds `weight` times the result at some positions of a run.
    fn add(&mut self, weight: f64, map: &PiecewiseMap, run: &Run, positions: Range<usize>, sums: &mut [f64]) {
        if positions.is_empty() {
            return;
        }
        let (weights, parts, sides) = match map.node() {
            MapNode::Constant(value) => {
                self.may_be_infinite |= value.is_infinite();
                return add_line(weight, (*value, 0.0), &mut sums[positions]);
            }
            MapNode::Affine(map) => {
                let (function, start, sums) =
                    (self.functions[map.assignment()], positions.start, &mut sums[positions]);
                self.may_be_infinite |= function.has_infinity || map.offset().is_infinite();
                add_line(weight, run.line(map.offset(), start), sums);
                return function.add_along(
                    weight * map.factor(),
                    |axis| run.line(&map.images()[axis], start),
                    sums,
                );
            }
            MapNode::Test { plane, strictness, sides } => {
                ([1.0; 2], run.split(positions, self.frame, plane, *strictness), sides)
            }
            MapNode::Mixture { weight, sides } => {
                ([*weight, 1.0 - weight], [positions.clone(), positions], sides)
            }
        };
        for ((side, part), share) in sides.iter().zip(parts).zip(weights) {
            with_stack(|| self.add(weight * share, side, run, part, sums));
        }
    }
}
