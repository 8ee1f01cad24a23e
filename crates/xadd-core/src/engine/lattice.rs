//! The points whose coordinates along some axes are whole, and what a test means at those points.
use linexpr::Strictness;
use lp_oracle::dense::{Frame, Lanes, Region, Row, axes, tolerance};

/// Slopes are taken for multiples of one unit only if the smallest is at most this many units.
const MOST_UNITS: f64 = 1000.0;

/// The points that are whole along the axes of a mask.
#[derive(Clone, Copy)]
pub(crate) struct Lattice<'a> {
    pub frame: &'a Frame,
    pub whole: u64,
}

/// A test of whole axes alone, as a closed half-space for each side. No whole point lies between the two.
pub(crate) struct Threshold {
    /// Where it holds and where it fails, each as `row >= 0`. Their slopes are whole, with no common factor.
    pub sides: [Row; 2],
}

impl Lattice<'_> {
    /// The threshold that agrees with `plane > 0` (or `>= 0`) at the whole points of `region`. There is none
    /// if the plane reads a real axis, or if its slopes have no common unit.
    #[inline]
    pub fn threshold(self, plane: &Row, strictness: Strictness, region: &Region) -> Option<Threshold> {
        if self.whole == 0 || plane.support() & !self.whole != 0 {
            return None;
        }
        self.rounded(plane, strictness, region)
    }

    fn rounded(self, plane: &Row, strictness: Strictness, region: &Region) -> Option<Threshold> {
        let (low, high) = region.bounds();
        let fixed = axes(plane.support()).filter(|&axis| low.get(axis) == high.get(axis));
        let free =
            fixed.fold(plane.clone(), |row, axis| row.with_axis_as(axis, &Row::constant(low.get(axis))));
        let unit = common_unit(&free)?;
        let scaled = free.divided_by(unit);
        let mut holds = self.whole_part(&scaled);
        if holds.support() != scaled.support() {
            return None;
        }
        let slack = tolerance::POINT_SHARE * self.frame.slack(plane) / unit;
        let excess = scaled.constant - holds.constant;
        holds.constant += match strictness {
            Strictness::NonStrict => (excess + slack).floor(),
            Strictness::Strict => (excess - slack).ceil() - 1.0,
        };
        let mut fails = holds.times(-1.0);
        fails.constant -= 1.0;
        Some(Threshold { sides: [holds, fails] })
    }

    /// The terms of a row that have a whole slope on a whole axis, with a constant that makes their sum whole.
    pub fn whole_part(self, row: &Row) -> Row {
        let mut part = Row::constant(0.0);
        for axis in axes(row.support() & self.whole) {
            let (slope, whole) = (row.slopes.get(axis), row.slopes.get(axis).round());
            if (slope - whole).abs() <= tolerance::CANCELLATION * slope.abs() {
                part.slopes.set(axis, whole);
                part.constant += whole * self.offset(axis);
            }
        }
        part
    }

    /// What makes a coordinate whole when it is added: the frame's origin need not be whole.
    #[inline]
    pub fn offset(self, axis: usize) -> f64 {
        self.frame.origin(axis).fract()
    }

    /// The whole point that is nearest to a point.
    #[inline]
    pub fn nearest(self, mut point: Lanes) -> Lanes {
        for axis in axes(self.whole) {
            point.set(axis, (point.get(axis) + self.offset(axis)).round() - self.offset(axis));
        }
        point
    }
}

/// The largest number that every slope may be a multiple of, by Euclid's algorithm. The caller checks it.
fn common_unit(row: &Row) -> Option<f64> {
    let sizes = || axes(row.support()).map(|axis| row.slopes.get(axis).abs());
    let smallest = sizes().reduce(f64::min)?;
    let unit = sizes().fold(smallest, |mut unit, mut rest| {
        loop {
            let remainder = (rest - unit * (rest / unit).round()).abs();
            if remainder * MOST_UNITS < smallest || remainder >= unit || remainder.is_nan() {
                return unit;
            }
            (rest, unit) = (unit, remainder);
        }
    });
    Some(smallest / (smallest / unit).round())
}
