//! A function along a straight line, which shows where it is not concave.
use lp_oracle::dense::{Lanes, Row};
use xadd_core::raw::Raw;

use crate::corridor::Corridor;
use crate::tolerance::INWARDS;

/// The part of a chord that lies in one cell. Places are shares of the way along the chord.
struct Stretch {
    places: [f64; 2],
    values: [f64; 2],
    /// The error that is allowed on it.
    error: f64,
    /// The node whose test it starts at.
    test: Option<Raw>,
}

pub(super) struct Chord {
    dimension: usize,
    ends: [Lanes; 2],
    stretches: Vec<Stretch>,
}

/// A place where a function is under the least concave function above it.
#[derive(Clone, Copy)]
pub(super) struct Dent {
    /// As a share of the corridor's width there.
    pub depth: f64,
    /// The stretch that starts there.
    stretch: usize,
}

/// What counts as a dent: one in `sign` times the function, which this share of the corridor cannot hide.
#[derive(Clone, Copy)]
pub(super) struct Gauge<'a> {
    pub sign: f64,
    /// The corridor around the function after the change of sign.
    pub corridor: &'a Corridor,
    pub share: f64,
}

pub(super) fn between(dimension: usize, [a, b]: [&Lanes; 2], place: f64) -> Lanes {
    (0..dimension).map(|axis| a.get(axis) + place * (b.get(axis) - a.get(axis))).collect()
}

impl Chord {
    /// Follows a subdiagram from one point to another. There is no chord if it is infinite on the way.
    pub fn new(dimension: usize, root: &Raw, ends: [Lanes; 2], corridor: &Corridor) -> Option<Self> {
        let mut chord = Self { dimension, ends, stretches: Vec::new() };
        let mut open = vec![(root.clone(), [0.0, 1.0], None)];
        while let Some((node, places @ [from, to], test)) = open.pop() {
            let (start, end) = (node.row().at(&chord.ends[0]), node.row().at(&chord.ends[1]));
            let values = places.map(|place| start + place * (end - start));
            let Some((_, [yes, no])) = node.fork() else {
                if node.row().is_infinite() {
                    return None;
                }
                let error = corridor.error_between(places.map(|place| chord.point(place)).each_ref());
                chord.stretches.push(Stretch { places, values, error, test });
                continue;
            };
            let crossing = start / (start - end);
            if from + INWARDS < crossing && crossing < to - INWARDS {
                let [first, second] = if start > 0.0 { [yes, no] } else { [no, yes] };
                open.extend([(second, [crossing, to], Some(node)), (first, [from, crossing], test)]);
            } else {
                open.push((if values[0] + values[1] > 0.0 { yes } else { no }, places, test));
            }
        }
        Some(chord)
    }

    fn point(&self, place: f64) -> Lanes {
        between(self.dimension, self.ends.each_ref(), place)
    }

    /// How many times it passes from one cell to the next, and how many of those are jumps wider than the corridor.
    pub fn edges_and_jumps(&self, corridor: &Corridor) -> (usize, usize) {
        let is_jump = |two: &&[Stretch]| {
            (two[0].values[1] - two[1].values[0]).abs() > corridor.width(two[0].error.min(two[1].error))
        };
        (self.stretches.len() - 1, self.stretches.windows(2).filter(is_jump).count())
    }

    /// The point of a dent, and the node whose test passes through it.
    pub fn crease(&self, dent: Dent) -> (Lanes, &Raw) {
        let stretch = &self.stretches[dent.stretch];
        (self.point(stretch.places[0]), stretch.test.as_ref().expect("a dent is at no end"))
    }

    pub fn deepest(&self, gauge: Gauge<'_>) -> Option<Dent> {
        deepest(&self.stretches, gauge)
    }

    /// The depth of the deepest dent that is left on either side of a plane, if that crosses the chord.
    pub fn depth_beside(&self, plane: &Row, gauge: Gauge<'_>) -> Option<f64> {
        let (start, end) = (plane.at(&self.ends[0]), plane.at(&self.ends[1]));
        let crossing = Some(start / (start - end)).filter(|crossing| (0.0..1.0).contains(crossing))?;
        let before = self.stretches.partition_point(|stretch| stretch.places[0] < crossing - INWARDS);
        let after = self.stretches.partition_point(|stretch| stretch.places[1] <= crossing + INWARDS);
        let sides = [&self.stretches[..before], &self.stretches[after..]];
        Some(
            sides
                .into_iter()
                .filter_map(|side| deepest(side, gauge))
                .fold(0.0, |depth, dent| dent.depth.max(depth)),
        )
    }
}

/// Where the upper hull of the floor is furthest above the ceiling, if it is anywhere.
fn deepest(stretches: &[Stretch], Gauge { sign, corridor, share }: Gauge<'_>) -> Option<Dent> {
    let mut hull = Vec::<[f64; 2]>::new();
    for stretch in stretches {
        for (x, value) in stretch.places.into_iter().zip(stretch.values) {
            let y = sign * value - share * corridor.below(stretch.error);
            if hull.last().is_some_and(|last| last[0] == x && last[1] >= y) {
                continue;
            }
            while let [.., a, b] = hull[..]
                && (b[1] - a[1]) * (x - a[0]) <= (y - a[1]) * (b[0] - a[0])
            {
                hull.pop();
            }
            hull.push([x, y]);
        }
    }
    let (mut best, mut edge) = (None::<Dent>, 0);
    for (at, two) in stretches.windows(2).enumerate() {
        let (x, error) = (two[1].places[0], two[0].error.min(two[1].error));
        while hull[edge + 1][0] < x {
            edge += 1;
        }
        let [a, b] = [hull[edge], hull[edge + 1]];
        let ceiling = (sign * two[0].values[1]).min(sign * two[1].values[0]) + share * corridor.above(error);
        let depth = (a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0]) - ceiling) / corridor.width(error);
        if depth > best.map_or(INWARDS, |best| best.depth) {
            best = Some(Dent { depth, stretch: at + 1 });
        }
    }
    best
}
