//! Coordinates for a function of two variables: the draw is added to u, and leaves y alone.

use lp_oracle::dense::Row;
use xadd_approx::Focus;
use xadd_core::Store;
use xadd_core::raw::Raw;

use crate::links::Threshold;
use crate::motion::Motion;

/// `u·along + y·across + constant`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plane {
    pub along: f64,
    pub across: f64,
    pub constant: f64,
}

impl Plane {
    pub fn at(self, u: f64, y: f64) -> f64 {
        self.along * u + self.across * y + self.constant
    }
}

/// The values of y that pass the first threshold and not the second. It may be a single value.
pub(super) type Strip = [Threshold; 2];

pub(super) struct Axes<'a> {
    moved: usize,
    other: usize,
    /// The moved coordinate is `step·u`.
    step: f64,
    pub store: &'a Store,
    /// The least distances that are told apart near zero, along u and along y.
    pub resolution: [f64; 2],
}

impl<'a> Axes<'a> {
    /// There are none unless `f` reads two variables, of which the draw moves one.
    pub fn of(f: &Raw, motion: &'a Motion) -> Option<Self> {
        let moving = motion.direction.support();
        let [moved, other] = [moving, !moving].map(|mask| f.support() & mask);
        if !moved.is_power_of_two() || !other.is_power_of_two() {
            return None;
        }
        let [moved, other] = [moved, other].map(|mask| mask.trailing_zeros() as usize);
        let (step, slack) = (motion.direction.get(moved), |axis| motion.on.frame().slack(&Row::axis(axis)));
        Some(Self {
            moved,
            other,
            step,
            store: &motion.on,
            resolution: [slack(moved) / step.abs(), slack(other)],
        })
    }

    /// The box.
    pub fn whole(&self) -> ([f64; 2], Strip) {
        let (low, high) = self.store.region().bounds();
        let [first, last] = [low, high].map(|corner| corner.get(self.moved) / self.step);
        let strip = [Threshold::at_least(low.get(self.other)), Threshold::above(high.get(self.other))];
        ([first.min(last), first.max(last)], strip)
    }

    pub fn plane(&self, row: &Row) -> Plane {
        let (along, across) = (self.step * row.slopes.get(self.moved), row.slopes.get(self.other));
        Plane { along, across, constant: row.constant }
    }

    pub fn row(&self, plane: Plane) -> Row {
        let mut row = Row::constant(plane.constant);
        row.slopes.set(self.moved, plane.along / self.step);
        row.slopes.set(self.other, plane.across);
        row
    }

    /// The diagram that is one thing before a value of u, and another from there on.
    pub fn join_along(&self, u: f64, [before, after]: [Raw; 2]) -> Raw {
        let plane = self.row(Plane { along: self.step.abs(), across: 0.0, constant: -u * self.step.abs() });
        Raw::test(&plane, xadd_core::Strictness::NonStrict, [after, before])
    }

    /// The same for a threshold of y.
    pub fn join_across(&self, cut: Threshold, [before, after]: [Raw; 2]) -> Raw {
        Raw::test(
            &self.row(Plane { along: 0.0, across: 1.0, constant: -cut.at }),
            cut.strictness,
            [after, before],
        )
    }

    /// The least factor of `focus` in a rectangle.
    pub fn least_factor(&self, focus: &Focus, [from, to]: [f64; 2], strip: Strip) -> f64 {
        let range = |axis: usize| {
            let [first, last] = match axis {
                _ if axis == self.moved => [from, to].map(|u| u * self.step),
                _ if axis == self.other => strip.map(|end| end.at),
                _ => [f64::NEG_INFINITY, f64::INFINITY],
            };
            let origin = self.store.frame().origin(axis);
            origin + first.min(last)..=origin + first.max(last)
        };
        focus.least_factor(&(0..self.store.ranges().len()).map(range).collect::<smallvec::SmallVec<[_; 4]>>())
    }
}

/// A multiple of as large a power of two as can be, near the point a share of the way between two others.
///
/// Neighbouring strips then make the same cuts, and a draw along the other axis finds few distinct ones.
pub(super) fn round_point([from, to]: [f64; 2], share: f64) -> f64 {
    let (point, reach) = (from + share * (to - from), share.min(1.0 - share) * (to - from) / 2.5);
    let finest = libm::exp2(libm::floor(libm::log2(reach)));
    let multiples =
        [16.0, 8.0, 4.0, 2.0, 1.0].map(|times| (point / (times * finest)).round() * times * finest);
    multiples.into_iter().find(|multiple| (multiple - point).abs() <= reach).unwrap_or(point)
}
