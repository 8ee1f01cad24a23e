//! The one font, DejaVu Sans, which is compiled in.
use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId};

pub(super) static FACE: LazyLock<Face<'static>> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the compiled-in font is valid"));

/// Each glyph of `text`, with its advance in font units. Glyph 0 stands for what the font lacks.
pub(super) fn glyphs(text: &str) -> impl Iterator<Item = (GlyphId, f64)> {
    text.chars().map(|letter| {
        let glyph = FACE.glyph_index(if letter.is_control() { ' ' } else { letter }).unwrap_or(GlyphId(0));
        (glyph, f64::from(FACE.glyph_hor_advance(glyph).unwrap_or(0)))
    })
}

/// The length of a font unit at `size`.
pub(super) fn unit(size: f64) -> f64 {
    size / f64::from(FACE.units_per_em())
}

pub(crate) fn text_width(text: &str, size: f64) -> f64 {
    glyphs(text).map(|(_, advance)| advance).sum::<f64>() * unit(size)
}

/// `text`, cut short with an ellipsis if it is wider than `room`.
pub(crate) fn shorten(text: &str, size: f64, room: f64) -> String {
    if text_width(text, size) <= room {
        return text.to_owned();
    }
    let mut left = room - text_width("…", size);
    let fitting = text.chars().zip(glyphs(text)).take_while(|(_, (_, advance))| {
        left -= advance * unit(size);
        left >= 0.0
    });
    fitting.map(|(letter, _)| letter).chain(['…']).collect()
}
