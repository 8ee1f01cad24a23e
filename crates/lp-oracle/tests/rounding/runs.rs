//! Runs of cuts that are made up from a string of bytes, and what must hold after each cut. The fuzz target `cells`
//! uses this file too.
use std::ops::RangeInclusive;

use linexpr::Strictness::{self, NonStrict, Strict};
use lp_oracle::dense::{Frame, Lanes, Region, Row};
use lp_oracle::{Backend, Split};
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use crate::exact::{self, Affine, rational};

/// A cell may be wrong by this share of the terms of each of its planes.
const BACKWARD_ERROR: f64 = 1e-11;

/// The choices that make up a run. They are all the first option once the bytes run out.
pub struct Choices<'a>(pub &'a [u8]);

impl Choices<'_> {
    fn below(&mut self, count: usize) -> usize {
        let mut byte = || usize::from(self.0.split_off_first().copied().unwrap_or(0));
        (if count > 256 { byte() * 256 + byte() } else { byte() }) % count
    }

    fn of<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    /// A number in [-1, 1] that uses all its digits.
    fn fraction(&mut self) -> f64 {
        (self.below(256) as f64).sin()
    }

    /// Zero, or a size from a rounding error to well above every tolerance.
    fn nudge(&mut self) -> f64 {
        self.of(&[0.0, 1e-16, 1e-15, 1e-14, 1e-13, 1e-12, 4e-12, 1e-11, 1e-10, 1e-9, 1e-7, 1e-4])
            * self.fraction()
    }
}

/// Which parts there are.
fn sides<C>(split: &Split<C>) -> [bool; 2] {
    [!matches!(split, Split::Fails), !matches!(split, Split::Holds)]
}

/// A cell, with the planes that it was cut by.
pub struct Run {
    frame: Frame,
    ranges: Vec<RangeInclusive<f64>>,
    pub region: Region,
    planes: Vec<Row>,
}

impl Run {
    /// A box that is near enough to zero for the frame to leave it where it is.
    pub fn new(ranges: &[RangeInclusive<f64>], scales: &[RangeInclusive<f64>]) -> Self {
        let frame = Frame::new(ranges, scales, Backend::Auto).unwrap();
        let ends = |(axis, range): (usize, &RangeInclusive<f64>)| {
            [
                Row { constant: -range.start(), ..Row::axis(axis) },
                Row { constant: *range.end(), ..Row::axis(axis).times(-1.0) },
            ]
        };
        let planes = ranges.iter().enumerate().flat_map(ends).collect();
        Self { region: Region::from_box(&frame, ranges).unwrap(), frame, ranges: ranges.to_vec(), planes }
    }

    /// Divides the cell, and checks that every way of asking gives the same answer.
    fn split(&self, plane: &Row, strictness: Strictness) -> Split<Region> {
        let Self { frame, region, .. } = self;
        let (side, split) =
            (region.side(frame, plane, strictness).unwrap(), region.split(frame, plane, strictness).unwrap());
        assert_eq!(sides(&side), sides(&split), "a cut contradicts what was foreseen");
        let [no, yes] = sides(&region.side(frame, &plane.times(-1.0), !strictness).unwrap());
        assert_eq!(sides(&side), [yes, no], "a test contradicts its negation");
        if let (Split::Both(yes_is_face, no_is_face), Split::Both(yes, no)) = (side, &split) {
            assert_eq!(
                [yes_is_face, no_is_face].map(|is_face| is_face || region.is_thin()),
                [yes.is_thin(), no.is_thin()]
            );
            assert_eq!(
                sides(&yes.side(frame, plane, strictness).unwrap()),
                [true, false],
                "a part fails its own test"
            );
            assert_eq!(
                sides(&no.side(frame, plane, strictness).unwrap()),
                [false, true],
                "a part fails its own test"
            );
        }
        split
    }

    /// Keeps the part where `plane > 0` (or `>= 0`), if the plane divides the cell. Says which parts there were.
    pub fn cut(&mut self, plane: &Row, strictness: Strictness) -> [bool; 2] {
        let split = self.split(plane, strictness);
        let found = sides(&split);
        if let Split::Both(yes, _) = split {
            self.region = yes;
            self.planes.push(plane.clone());
        }
        found
    }

    pub fn vertices(&self) -> Vec<Lanes> {
        self.region.vertices(&self.frame).unwrap()
    }

    fn size(&self, axis: usize) -> f64 {
        self.ranges[axis].start().abs().max(self.ranges[axis].end().abs())
    }

    fn allowance(&self, plane: &Row) -> f64 {
        let terms = (0..self.ranges.len()).map(|axis| plane.slopes.get(axis).abs() * self.size(axis));
        BACKWARD_ERROR * (plane.constant.abs() + terms.sum::<f64>())
    }

    fn exactly(&self, row: &Row, less: f64) -> Affine {
        let slopes = (0..self.ranges.len()).map(|axis| rational(row.slopes.get(axis)));
        slopes.chain([rational(row.constant) - rational(less)]).collect()
    }

    /// The cell has no more vertices than its planes allow, and lies within those planes moved out.
    pub fn check_vertices(&self) {
        let (vertices, count) = (self.vertices(), self.planes.len());
        let bases = (0..self.ranges.len()).fold(1, |bases, taken| bases * (count - taken) / (taken + 1));
        assert!(vertices.len() <= bases, "{count} planes have {} vertices", vertices.len());
        for plane in &self.planes {
            let least = -self.allowance(plane);
            assert!(vertices.iter().all(|vertex| plane.at(vertex) >= least), "a vertex lies outside");
        }
    }

    /// The cell reaches as far along `direction` as its planes do when they are moved in. Says whether they
    /// left anything to compare with.
    pub fn check_reach(&self, direction: &Row) -> bool {
        let moved_in: Vec<_> =
            self.planes.iter().map(|plane| self.exactly(plane, self.allowance(plane))).collect();
        let Some(reach) = exact::maximum(&moved_in, &self.exactly(direction, self.allowance(direction)))
        else {
            return false;
        };
        assert!(rational(self.region.maximum(direction).unwrap()) >= reach, "a part of the cell is lost");
        if reach > BigRational::zero() {
            assert!(sides(&self.split(direction, Strict))[0], "a part of the cell is overlooked");
        }
        true
    }

    /// A plane that is nearly parallel to earlier ones, or passes nearly through a vertex, or both.
    fn nearly_degenerate_plane(&self, choices: &mut Choices<'_>) -> Row {
        let (dimension, vertices) = (self.ranges.len(), self.vertices());
        let [a, b] = [0; 2].map(|_| {
            let recent = choices.of(&[2, 4, self.planes.len()]);
            &self.planes[self.planes.len() - 1 - choices.below(recent)]
        });
        let (kind, weight) = (choices.below(6), choices.fraction());
        let mut slope = |axis| match kind {
            0 => choices.of(&[0.0, 1.0, -1.0, 2.0]) / self.size(axis),
            1 => choices.fraction() / self.size(axis),
            2 => a.slopes.get(axis) + weight * b.slopes.get(axis),
            3 => a.slopes.get(axis) * (1.0 + choices.nudge()),
            _ => a.slopes.get(axis) + choices.nudge() / self.size(axis),
        };
        let mut plane = Row { slopes: (0..dimension).map(&mut slope).collect(), constant: 0.0 };
        let [from, to] = [0; 2].map(|_| plane.at(&choices.of(&vertices)));
        let share = choices.of(&[0.0, 0.0, 0.5, 0.1]);
        plane.constant =
            choices.nudge() * self.allowance(&plane) / BACKWARD_ERROR - (from + share * (to - from));
        plane
    }
}

/// Makes up to 60 nearly degenerate cuts in 2 to 6 dimensions. Returns how many divided the cell, and how often it was
/// compared with the exact one.
pub fn nearly_degenerate_cuts(mut choices: Choices<'_>) -> (usize, usize) {
    let dimension = 2 + choices.below(5);
    let ranges: Vec<_> = (0..dimension)
        .map(|_| (choices.of(&[1.0, 175.9, 1e-3, 1e6]), choices.of(&[0.0, -1.0, -0.3, 0.7])))
        .map(|(unit, low)| unit * low..=unit)
        .collect();
    let vastness = choices.of(&[1.0, 1.0, 1.0, 1e4]);
    let mut run =
        Run::new(&ranges, &ranges.iter().map(|range| 0.0..=range.end() / vastness).collect::<Vec<_>>());
    let mut compared = 0;
    for step in 0..60 {
        if choices.0.is_empty() {
            break;
        }
        let plane = run.nearly_degenerate_plane(&mut choices);
        // Mostly the larger part, so that the cell lasts.
        let (least, most) = run.region.range(&plane).unwrap();
        let plane = if (most < -least) == (choices.below(24) < 23) { plane.times(-1.0) } else { plane };
        if step % 4 == 3 {
            compared += usize::from(run.check_reach(&plane.times(-1.0)));
        }
        run.cut(&plane, choices.of(&[NonStrict, Strict]));
        run.check_vertices();
    }
    (run.planes.len() - 2 * dimension, compared)
}

/// Cuts a box that is thin along some axes by planes that, on paper, meet in one point. In floating point they
/// miss it, by far more than the thin axes tell apart. The parts must be those that there are on paper.
pub fn cuts_through_a_corner(mut choices: Choices<'_>) {
    let tenths = |count: i32| BigRational::new(count.into(), 10.into());
    let dimension = 2 + choices.below(5);
    let widths: Vec<f64> = (0..dimension)
        .map(|axis| if axis == 0 { 1.0 } else { choices.of(&[1.0, 1e-2, 1e-4, 1e-6]) })
        .collect();
    let corner: Affine = widths
        .iter()
        .map(|&width| tenths(if width < 1.0 { 0 } else { choices.of(&[7, 3, -1, 10]) }))
        .collect();
    let mut run = Run::new(&widths.iter().map(|&width| -width..=width).collect::<Vec<_>>(), &[]);
    let mut on_paper: Vec<_> = run.planes.iter().map(|plane| (run.exactly(plane, 0.0), false)).collect();
    for _ in 0..3 * dimension {
        let mut exact: Affine =
            (0..dimension).map(|_| tenths(choices.of(&[0, 0, 0, 10, 10, -10, 20, 1]))).collect();
        exact.push(-exact.iter().zip(&corner).map(|(slope, x)| slope * x).sum::<BigRational>());
        let rounded = |at: usize| exact[at].to_f64().unwrap();
        let plane = Row { slopes: (0..dimension).map(rounded).collect(), constant: rounded(dimension) };
        let is_strict = choices.below(4) == 3;
        let parts = [(exact.clone(), is_strict), (exact.iter().map(|entry| -entry).collect(), !is_strict)];
        let expected = parts.clone().map(|part| exact::is_feasible(&[&on_paper[..], &[part]].concat()));
        assert_eq!(run.cut(&plane, if is_strict { Strict } else { NonStrict }), expected, "{plane:?}");
        if expected == [true; 2] {
            on_paper.push(parts[0].clone());
        }
    }
}
