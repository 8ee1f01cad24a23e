//! Colours that readers with any common colour blindness can tell apart.
use std::fmt;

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
