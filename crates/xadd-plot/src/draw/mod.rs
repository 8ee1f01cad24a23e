//! The drawing kit under the pictures, for charts of other things. Lengths are in CSS pixels, with y downwards.
//!
//! Unstable: not covered by the compatibility promise.

mod axes;
mod color;
mod curve;
mod font;
mod legend;
mod mark;
mod png;
mod shading;
mod slice;
mod svg;

pub use axes::{Axes, Scale, number};
pub use color::{CATEGORIES, Color, FAINT, GRID, INK, MUTED, WHITE};
pub use curve::draw_curve;
pub(crate) use curve::{Run, draw_at_whole_numbers, draw_runs, infinity_keys};
pub(crate) use font::{shorten, text_width};
pub use legend::{Key, Legend};
pub(crate) use mark::Mark;
pub use mark::{Anchor, Dash, Paint, Path, Point, Stroke, TextStyle};
pub(crate) use png::png;
pub use shading::ColorScale;
pub(crate) use slice::area;
pub use slice::{Piece, Slice};
pub use svg::escape;
pub(crate) use svg::svg;
