//! Marks as SVG.
use std::fmt::{self, Display, Write};

use super::mark::Segment;
use super::{Anchor, Color, Mark, Paint, Path, Point, TextStyle};

/// `text` as character data or an attribute of XML or HTML. Characters that XML forbids become spaces.
pub fn escape(text: &str) -> impl Display {
    fmt::from_fn(move |f| {
        text.chars().try_for_each(|letter| match letter {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            '\u{fffe}' | '\u{ffff}' => f.write_char(' '),
            _ if letter.is_control() && letter != '\n' => f.write_char(' '),
            _ => f.write_char(letter),
        })
    })
}

fn short(length: f64) -> f64 {
    (length * 100.0).round() / 100.0 + 0.0
}

fn pair(point: Point) -> impl Display {
    fmt::from_fn(move |f| write!(f, "{} {}", short(point[0]), short(point[1])))
}

fn outline(path: &Path) -> impl Display {
    fmt::from_fn(move |f| {
        path.0.iter().try_for_each(|step| match *step {
            Segment::Move(to) => write!(f, "M{}", pair(to)),
            Segment::Line(to) => write!(f, "L{}", pair(to)),
            Segment::Cubic([first, second, to]) => {
                write!(f, "C{} {} {}", pair(first), pair(second), pair(to))
            }
            Segment::Close => f.write_char('Z'),
        })
    })
}

struct Writer<'a, 'b> {
    out: &'a mut fmt::Formatter<'b>,
    gradients: usize,
}

impl Writer<'_, '_> {
    /// Defines a gradient, and returns the reference to it.
    fn gradient(
        &mut self,
        ends: [Point; 2],
        spread: &str,
        stops: &[(f64, Color)],
    ) -> Result<String, fmt::Error> {
        self.gradients += 1;
        let (id, [[x1, y1], [x2, y2]]) = (self.gradients, ends.map(|end| end.map(short)));
        write!(
            self.out,
            r#"<linearGradient id="g{id}" gradientUnits="userSpaceOnUse" spreadMethod="{spread}" "#
        )?;
        write!(self.out, r#"x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}">"#)?;
        for (offset, color) in stops {
            write!(self.out, r#"<stop offset="{offset:.3}" stop-color="{color}"/>"#)?;
        }
        writeln!(self.out, "</linearGradient>")?;
        Ok(format!("url(#g{id})"))
    }

    /// The attributes that set `property`, which is `fill` or `stroke`.
    fn paint(&mut self, property: &str, paint: &Paint) -> Result<String, fmt::Error> {
        let source = match paint {
            Paint::Solid(color) => color.to_string(),
            Paint::Veil(color, opacity) => {
                return Ok(format!(r#"{property}="{color}" {property}-opacity="{opacity}""#));
            }
            Paint::Gradient { from, to, stops } => self.gradient([*from, *to], "pad", stops)?,
            Paint::Stripes { period, stops } => self.gradient([[0.0; 2], *period], "repeat", stops)?,
        };
        Ok(format!(r#"{property}="{source}""#))
    }

    fn text(&mut self, at: Point, text: &str, style: TextStyle) -> fmt::Result {
        let TextStyle { size, color, anchor } = style;
        let (x, y) = (short(at[0]), short(at[1] + style.drop()));
        write!(self.out, r#"<text x="{x}" y="{y}" font-size="{size}" fill="{color}""#)?;
        match anchor {
            Anchor::Start => {}
            Anchor::Middle => write!(self.out, r#" text-anchor="middle""#)?,
            Anchor::End => write!(self.out, r#" text-anchor="end""#)?,
            Anchor::Upright => {
                write!(self.out, r#" text-anchor="middle" transform="rotate(-90 {})""#, pair(at))?
            }
        }
        writeln!(self.out, ">{}</text>", escape(text))
    }

    fn mark(&mut self, mark: &Mark) -> fmt::Result {
        match mark {
            Mark::Fill(path, paint) => {
                let fill = self.paint("fill", paint)?;
                writeln!(self.out, r#"<path d="{}" {fill}/>"#, outline(path))
            }
            Mark::Stroke(path, stroke) => {
                let (paint, width) = (self.paint("stroke", &stroke.paint)?, short(stroke.width));
                write!(self.out, r#"<path d="{}" {paint} stroke-width="{width}""#, outline(path))?;
                if let Some(pattern) = stroke.pattern() {
                    write!(self.out, r#" stroke-dasharray="{}""#, pair(pattern))?;
                }
                writeln!(self.out, "/>")
            }
            Mark::Text(at, text, style) => self.text(*at, text, *style),
            Mark::Group { offset, scale, marks } => {
                writeln!(self.out, r#"<g transform="translate({}) scale({scale})">"#, pair(*offset))?;
                marks.iter().try_for_each(|mark| self.mark(mark))?;
                writeln!(self.out, "</g>")
            }
        }
    }
}

pub(crate) fn svg(size: Point, title: &str, marks: &[Mark]) -> impl Display {
    fmt::from_fn(move |out| {
        let [width, height] = size.map(f64::ceil);
        write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" "#)?;
        write!(
            out,
            r#"viewBox="0 0 {width} {height}" role="img" font-family="DejaVu Sans, Verdana, sans-serif" "#
        )?;
        writeln!(out, r#"fill="none" stroke-linecap="round" stroke-linejoin="round">"#)?;
        if !title.is_empty() {
            writeln!(out, "<title>{}</title>", escape(title))?;
        }
        writeln!(out, r##"<rect width="{width}" height="{height}" fill="#ffffff"/>"##)?;
        let mut writer = Writer { out, gradients: 0 };
        marks.iter().try_for_each(|mark| writer.mark(mark))?;
        writeln!(writer.out, "</svg>")
    })
}
