//! Values as colours.
use super::{Color, Paint, Point, WHITE};

/// Viridis, stretched over a range of values.
#[derive(Clone, Copy, Debug)]
pub struct ColorScale {
    /// The value that is darkest.
    pub low: f64,
    /// The value that is brightest.
    pub high: f64,
}

impl ColorScale {
    /// Viridis is close to linear between this many evenly spaced colours.
    pub const STEPS: usize = 24;

    fn share(self, value: f64) -> f64 {
        if self.high > self.low { ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0) } else { 0.5 }
    }

    /// The colour of a value.
    pub fn color(self, value: f64) -> Color {
        Color(colorous::VIRIDIS.eval_continuous(self.share(value)).into_array())
    }

    /// Shades a value that runs evenly from `first` at `from` to `last` at `to`.
    pub(crate) fn gradient(self, (from, first): (Point, f64), (to, last): (Point, f64)) -> Paint {
        let span = (self.share(last) - self.share(first)).abs();
        if span < 1.0 / 256.0 || (to[0] - from[0]).hypot(to[1] - from[1]) < 0.5 {
            return self.color(first.midpoint(last)).into();
        }
        let steps = (span * Self::STEPS as f64).ceil() as usize;
        let shares = (0..=steps).map(|step| step as f64 / steps as f64);
        let stops = shares.map(|share| (share, self.color(first + share * (last - first)))).collect();
        Paint::Gradient { from, to, stops }
    }

    /// Shades a value that is affine on the page, given its slope there and its value at each corner.
    pub fn plane(self, slope: Point, corners: impl IntoIterator<Item = (Point, f64)>) -> Paint {
        let mut corners = corners.into_iter();
        let Some(first) = corners.next() else { return WHITE.into() };
        let (least, most) = corners.fold((first, first), |(least, most), corner| {
            (if corner.1 < least.1 { corner } else { least }, if corner.1 > most.1 { corner } else { most })
        });
        let steepness = slope[0].hypot(slope[1]);
        if !steepness.is_normal() {
            return self.color(least.1).into();
        }
        let run = (most.1 - least.1) / steepness;
        self.gradient(least, ([0, 1].map(|axis| least.0[axis] + run * slope[axis] / steepness), most.1))
    }
}
