//! What the colours and marks of a picture mean.
use super::{
    Anchor, Color, ColorScale, Dash, FAINT, INK, Paint, Path, Point, Scale, Stroke, TextStyle, WHITE, number,
    shorten, text_width,
};
use crate::Picture;

/// A sample of a mark.
#[derive(Clone, Debug)]
pub enum Key {
    /// A patch.
    Area(Paint),
    /// A patch with a number on it.
    Numbered(Color, usize),
    /// A line.
    Line(Color, Dash),
    /// A filled dot.
    Dot(Color),
    /// A hollow dot.
    Ring(Color),
    /// A filled diamond.
    Diamond(Color),
    /// A cell with no area.
    Thin,
}

impl Key {
    /// Draws the sample around a point.
    pub fn draw(&self, picture: &mut Picture, at @ [x, y]: Point) {
        let across = Path::line([[x - 9.0, y], [x + 9.0, y]]);
        match self {
            Self::Area(paint) => {
                picture.fill(Path::rounded(at, [20.0, 16.0], 3.0), paint.clone());
                picture.stroke(Path::rounded(at, [20.0, 16.0], 3.0), Stroke::new(FAINT, 0.8));
            }
            Self::Numbered(color, number) => {
                picture.fill(Path::rounded(at, [20.0, 16.0], 3.0), *color);
                picture.text(
                    at,
                    number.to_string(),
                    TextStyle::NOTE.anchor(Anchor::Middle).color(color.contrast()),
                );
            }
            Self::Line(color, dash) => picture.stroke(across, Stroke::new(*color, 2.0).dash(*dash)),
            Self::Dot(color) => picture.dot(at, 3.4, *color, *color),
            Self::Ring(color) => picture.dot(at, 3.4, WHITE, *color),
            Self::Diamond(color) => {
                picture.fill(Path::polygon([[x - 6.0, y], [x, y - 6.0], [x + 6.0, y], [x, y + 6.0]]), *color);
            }
            Self::Thin => {
                picture.stroke(across.clone(), Stroke::new(INK, 5.0));
                picture.stroke(across, Stroke::new(WHITE, 3.0));
            }
        }
    }
}

/// Marks, each with what it means.
#[derive(Clone, Debug, Default)]
pub struct Legend(pub Vec<(Key, String)>);

impl Legend {
    const LINE: f64 = 23.0;
    const WIDEST_TEXT: f64 = 420.0;

    pub(crate) fn add(&mut self, key: Key, text: impl Into<String>) {
        self.0.push((key, text.into()));
    }

    /// Draws one entry from `left`, and returns where it ends.
    fn draw_entry(picture: &mut Picture, [left, y]: Point, (key, text): &(Key, String)) -> f64 {
        let text = shorten(text, TextStyle::NOTE.size, Self::WIDEST_TEXT);
        let right = left + 27.0 + text_width(&text, TextStyle::NOTE.size);
        key.draw(picture, [left + 10.0, y]);
        picture.text([left + 27.0, y], text, TextStyle::NOTE.color(INK));
        picture.grow_to([right + 16.0, y + 20.0]);
        right
    }

    pub(crate) fn draw_column(&self, picture: &mut Picture, [left, top]: Point) {
        for (row, entry) in self.0.iter().enumerate() {
            Self::draw_entry(picture, [left, top + 8.0 + Self::LINE * row as f64], entry);
        }
    }

    /// Draws the entries side by side, in as many rows as it takes to stay left of `right`.
    pub fn draw_rows(&self, picture: &mut Picture, [left, top]: Point, right: f64) {
        let mut at = [left, top + 8.0];
        for entry in &self.0 {
            if at[0] > left && at[0] + 27.0 + text_width(&entry.1, TextStyle::NOTE.size) > right {
                at = [left, at[1] + Self::LINE];
            }
            at[0] = Self::draw_entry(picture, at, entry) + 20.0;
        }
    }
}

impl ColorScale {
    /// Draws the scale as an upright bar with ticks and a name.
    pub(crate) fn draw_bar(self, picture: &mut Picture, [left, top]: Point, height: f64, name: &str) {
        let (right, bottom) = (left + 14.0, top + height);
        let paint = self.gradient(([left, bottom], self.low), ([left, top], self.high));
        picture.fill(Path::rectangle([left, top], [right, bottom]), paint);
        let mut scale = Scale::linear(self.low, self.high);
        if scale.ends() != [self.low, self.high] {
            scale = scale.with_ticks(vec![(self.low, number(self.low, 6))]);
        }
        for (tick, label) in scale.ticks() {
            let y = bottom - scale.share(*tick) * height;
            picture.stroke(Path::line([[right, y], [right + 4.0, y]]), Stroke::new(FAINT, 1.0));
            picture.text([right + 8.0, y], label, TextStyle::NOTE);
        }
        let (x, style) = (right + 26.0 + scale.label_width(), TextStyle::LABEL.anchor(Anchor::Upright));
        picture.text([x, top.midpoint(bottom)], shorten(name, style.size, height), style);
        picture.grow_to([x + 20.0, bottom]);
    }
}
