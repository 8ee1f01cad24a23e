use super::lanes::HEAD;
use super::{Lanes, axes, tolerance};

/// An affine function of a frame's coordinates, or the constant ±∞.
#[derive(Clone, Debug, Default)]
pub struct Row {
    /// The coefficient of each coordinate.
    pub slopes: Lanes,
    /// The value at the origin.
    pub constant: f64,
}

/// `a + b`, and exactly zero when only rounding is left of it.
#[inline]
fn cancelling_sum(a: f64, b: f64) -> f64 {
    let sum = a + b;
    if sum.abs() < tolerance::CANCELLATION * a.abs() { 0.0 } else { sum }
}

impl Row {
    /// A row that reads no axis.
    #[inline]
    pub const fn constant(constant: f64) -> Self {
        Self { slopes: Lanes::ZERO, constant }
    }

    /// The coordinate along `axis`.
    pub fn axis(axis: usize) -> Self {
        let mut row = Self::constant(0.0);
        row.slopes.set(axis, 1.0);
        row
    }

    /// Whether it is the constant ±∞.
    #[inline]
    pub fn is_infinite(&self) -> bool {
        self.constant.is_infinite()
    }

    /// The axes that it reads, as a mask.
    #[inline]
    pub fn support(&self) -> u64 {
        self.slopes.support()
    }

    /// Its value at a point.
    #[inline]
    pub fn at(&self, point: &Lanes) -> f64 {
        self.constant + self.slopes.sum([point], |slope, [x]| slope * x)
    }

    /// The same, and exactly zero when only rounding is left of it.
    #[inline]
    pub fn cancelling_at(&self, point: &Lanes) -> f64 {
        cancelling_sum(self.constant, self.slopes.sum([point], |slope, [x]| slope * x))
    }

    /// One bit of 64, which is nearly always the same for rows that differ only by rounding.
    #[inline]
    pub fn signature(&self) -> u64 {
        // Square roots, so that no simple rows have the same sum.
        const WEIGHTS: [f64; HEAD] =
            [1.303_840_48, 1.516_575_09, 1.760_681_69, 2.024_845_67, 2.302_172_89, 2.588_435_82];
        let tail = self.slopes.tail().iter().enumerate().map(|(at, slope)| slope * (at as f64 + 7.3).sqrt());
        let head = self.slopes.head.iter().zip(WEIGHTS).map(|(slope, weight)| slope * weight);
        let sum = self.constant + head.sum::<f64>() + tail.sum::<f64>() + 0.0;
        1 << ((sum as f32).to_bits().wrapping_mul(0x9e37_79b1) >> 26)
    }

    /// The sum of the sizes of all its numbers: finite unless one of them overflowed.
    #[inline]
    pub fn size(&self) -> f64 {
        self.constant.abs() + self.slopes.sum([], |slope, []| slope.abs())
    }

    /// `self + factor * other`, for finite rows.
    #[inline]
    #[must_use]
    pub fn plus(&self, factor: f64, other: &Self) -> Self {
        Self {
            slopes: self.slopes.zip(&other.slopes, |a, b| cancelling_sum(a, factor * b)),
            constant: cancelling_sum(self.constant, factor * other.constant),
        }
    }

    /// `self - other`, for finite rows.
    #[inline]
    #[must_use]
    pub fn minus(&self, other: &Self) -> Self {
        self.plus(-1.0, other)
    }

    /// `self * factor`.
    #[inline]
    #[must_use]
    pub fn times(&self, factor: f64) -> Self {
        Self { slopes: self.slopes.zip(&Lanes::ZERO, |a, _| a * factor), constant: self.constant * factor }
    }

    /// `self / divisor`.
    #[inline]
    #[must_use]
    pub fn divided_by(&self, divisor: f64) -> Self {
        Self { slopes: self.slopes.zip(&Lanes::ZERO, |a, _| a / divisor), constant: self.constant / divisor }
    }

    /// The same, with no slope along `axis`.
    #[inline]
    #[must_use]
    pub fn without(&self, axis: usize) -> Self {
        Self { slopes: self.slopes.without(axis), constant: self.constant }
    }

    /// Puts `value` in the place of the coordinate along `axis`.
    #[inline]
    #[must_use]
    pub fn with_axis_as(&self, axis: usize, value: &Self) -> Self {
        self.without(axis).plus(self.slopes.get(axis), value)
    }

    /// Puts `images[axis]` in the place of each coordinate in `moved`, all at once.
    #[inline]
    #[must_use]
    pub fn substitute(&self, moved: u64, images: &[Self]) -> Self {
        let moved = axes(moved & self.support());
        let row = moved.clone().fold(self.clone(), |row, axis| row.without(axis));
        moved.fold(row, |row, axis| row.plus(self.slopes.get(axis), &images[axis]))
    }
}
