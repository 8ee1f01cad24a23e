//! The drawing kit under the pictures, for charts of other things. Lengths are in CSS pixels, with y downwards.
//!
//! Unstable: not covered by the compatibility promise.

mod axes;
mod color;
mod font;
mod legend;
mod mark;
mod png;
mod svg;

pub use axes::{Axes, Scale, number};
pub use color::{CATEGORIES, Color, ColorScale, FAINT, GRID, INK, MUTED, WHITE};
pub(crate) use font::{shorten, text_width};
pub use legend::{Key, Legend};
pub(crate) use mark::Mark;
pub use mark::{Anchor, Dash, Paint, Path, Point, Stroke, TextStyle};
pub(crate) use png::png;
pub use svg::escape;
pub(crate) use svg::svg;

pub use crate::curve::draw_curve;
pub use crate::slice::{Piece, Slice};
