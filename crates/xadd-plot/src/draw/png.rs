//! Marks as PNG.
use tiny_skia::{
    FillRule, GradientStop, LineCap, LineJoin, LinearGradient, PathBuilder, Pixmap, Shader, SpreadMode,
    StrokeDash, Transform,
};

use super::font::{FACE, glyphs, text_width, unit};
use super::mark::Segment;
use super::{Anchor, Color, Mark, Paint, Path, Point, TextStyle};
use crate::Error;

/// A larger picture is drawn at a lower density, which keeps it to about 100 MB of memory.
const MAX_PIXELS: f64 = 24e6;

fn rgba(Color([red, green, blue]): Color, opacity: f64) -> tiny_skia::Color {
    tiny_skia::Color::from_rgba8(red, green, blue, (255.0 * opacity) as u8)
}

fn gradient(ends: [Point; 2], spread: SpreadMode, stops: &[(f64, Color)]) -> Option<Shader<'static>> {
    let [from, to] = ends.map(|[x, y]| tiny_skia::Point::from_xy(x as f32, y as f32));
    let stops = stops.iter().map(|&(offset, color)| GradientStop::new(offset as f32, rgba(color, 1.0)));
    LinearGradient::new(from, to, stops.collect(), spread, Transform::identity())
}

fn brush(paint: &Paint) -> Option<tiny_skia::Paint<'static>> {
    let shader = match paint {
        Paint::Solid(color) => Shader::SolidColor(rgba(*color, 1.0)),
        Paint::Veil(color, opacity) => Shader::SolidColor(rgba(*color, *opacity)),
        Paint::Gradient { from, to, stops } => gradient([*from, *to], SpreadMode::Pad, stops)?,
        Paint::Stripes { period, stops } => gradient([[0.0; 2], *period], SpreadMode::Repeat, stops)?,
    };
    Some(tiny_skia::Paint { shader, ..Default::default() })
}

fn outline(path: &Path) -> Option<tiny_skia::Path> {
    let mut builder = PathBuilder::new();
    for step in &path.0 {
        match *step {
            Segment::Move([x, y]) => builder.move_to(x as f32, y as f32),
            Segment::Line([x, y]) => builder.line_to(x as f32, y as f32),
            Segment::Cubic(points) => {
                let [[x1, y1], [x2, y2], [x, y]] = points.map(|point| point.map(|length| length as f32));
                builder.cubic_to(x1, y1, x2, y2, x, y);
            }
            Segment::Close => builder.close(),
        }
    }
    builder.finish()
}

/// Traces glyphs one after another, in font units.
struct Pen {
    builder: PathBuilder,
    advance: f32,
}

impl ttf_parser::OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.builder.move_to(self.advance + x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.builder.line_to(self.advance + x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.builder.quad_to(self.advance + x1, y1, self.advance + x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.builder.cubic_to(self.advance + x1, y1, self.advance + x2, y2, self.advance + x, y);
    }

    fn close(&mut self) {
        self.builder.close();
    }
}

fn lettering(at: Point, text: &str, style: TextStyle) -> Option<tiny_skia::Path> {
    let mut pen = Pen { builder: PathBuilder::new(), advance: 0.0 };
    for (glyph, advance) in glyphs(text) {
        FACE.outline_glyph(glyph, &mut pen);
        pen.advance += advance as f32;
    }
    let (share, degrees) = match style.anchor {
        Anchor::Start => (0.0, 0.0),
        Anchor::Middle => (0.5, 0.0),
        Anchor::End => (1.0, 0.0),
        Anchor::Upright => (0.5, -90.0),
    };
    let unit = unit(style.size) as f32;
    let place = Transform::from_translate(at[0] as f32, at[1] as f32)
        .pre_rotate(degrees)
        .pre_translate((-share * text_width(text, style.size)) as f32, style.drop() as f32)
        .pre_scale(unit, -unit);
    pen.builder.finish()?.transform(place)
}

/// Gives `None` for a mark with nothing to show, such as a blank text.
fn paint_mark(pixmap: &mut Pixmap, mark: &Mark, view: Transform) -> Option<()> {
    match mark {
        Mark::Fill(path, paint) => {
            pixmap.fill_path(&outline(path)?, &brush(paint)?, FillRule::Winding, view, None)
        }
        Mark::Stroke(path, stroke) => {
            let pen = tiny_skia::Stroke {
                width: stroke.width as f32,
                line_cap: LineCap::Round,
                line_join: LineJoin::Round,
                dash: stroke
                    .pattern()
                    .and_then(|[on, off]| StrokeDash::new(vec![on as f32, off as f32], 0.0)),
                ..Default::default()
            };
            pixmap.stroke_path(&outline(path)?, &brush(&stroke.paint)?, &pen, view, None);
        }
        Mark::Text(at, text, style) => {
            let ink = brush(&style.color.into())?;
            pixmap.fill_path(&lettering(*at, text, *style)?, &ink, FillRule::Winding, view, None);
        }
        Mark::Group { offset, scale, marks } => {
            let view = view
                .pre_translate(offset[0] as f32, offset[1] as f32)
                .pre_scale(*scale as f32, *scale as f32);
            for mark in marks {
                paint_mark(pixmap, mark, view);
            }
        }
    }
    Some(())
}

pub(crate) fn png(size: Point, density: f64, marks: &[Mark]) -> Result<Vec<u8>, Error> {
    let density = density.min((MAX_PIXELS / (size[0] * size[1])).sqrt());
    let [width, height] = size.map(|length| (length.ceil() * density).ceil() as u32);
    let mut pixmap = Pixmap::new(width, height)
        .ok_or_else(|| Error::Png(format!("it would be {width} by {height} pixels")))?;
    pixmap.fill(tiny_skia::Color::WHITE);
    for mark in marks {
        paint_mark(&mut pixmap, mark, Transform::from_scale(density as f32, density as f32));
    }
    pixmap.encode_png().map_err(|error| Error::Png(error.to_string()))
}
