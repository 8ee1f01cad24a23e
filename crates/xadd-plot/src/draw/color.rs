//! Colours that readers with any common colour blindness can tell apart.
use std::fmt;

use super::{Paint, Point};

/// Red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Color(pub [u8; 3]);

/// The page.
pub const WHITE: Color = Color::hex(0xffffff);
/// Text.
pub const INK: Color = Color::hex(0x1f2933);
/// Lesser text.
pub const MUTED: Color = Color::hex(0x5f6b7a);
/// Frames, and what is of little interest.
pub const FAINT: Color = Color::hex(0xb4bcc6);
/// The lines behind a chart.
pub const GRID: Color = Color::hex(0xe8ebef);

/// The Okabe-Ito palette without its black, then colours of Paul Tol's muted one. Pictures number
/// their categories as well, since no twelve colours are distinct for everyone.
pub const CATEGORIES: [Color; 12] = [
    Color::hex(0x0072b2),
    Color::hex(0xe69f00),
    Color::hex(0x009e73),
    Color::hex(0xcc79a7),
    Color::hex(0x56b4e9),
    Color::hex(0xd55e00),
    Color::hex(0xf0e442),
    Color::hex(0x332288),
    Color::hex(0x999933),
    Color::hex(0x882255),
    Color::hex(0x44aa99),
    Color::hex(0xddcc77),
];

impl Color {
    /// The colour `0xRRGGBB`.
    pub const fn hex(rgb: u32) -> Self {
        Self([(rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8])
    }

    /// The colour a `share` of the way to `other`.
    pub fn toward(self, other: Self, share: f64) -> Self {
        let mix = |at: usize| f64::from(self.0[at]) * (1.0 - share) + f64::from(other.0[at]) * share;
        Self([0, 1, 2].map(|at| mix(at).round() as u8))
    }

    /// The colour of text that can be read on this one.
    pub fn contrast(self) -> Self {
        let [red, green, blue] = self.0.map(f64::from);
        if 0.299 * red + 0.587 * green + 0.114 * blue > 140.0 { INK } else { WHITE }
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.0[0], self.0[1], self.0[2])
    }
}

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
