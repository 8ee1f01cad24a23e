use crate::Error;
use crate::draw::{self, Color, Mark, Paint, Path, Point, Stroke, TextStyle, shorten, text_width};

/// A finished picture, to be written as SVG or PNG.
#[derive(Clone, Debug)]
pub struct Picture {
    size: Point,
    title: String,
    marks: Vec<Mark>,
}

impl Picture {
    /// The picture as an SVG document, which can also stand inside HTML.
    pub fn to_svg(&self) -> String {
        draw::svg(self.size, &self.title, &self.marks).to_string()
    }

    /// The bytes of a PNG file, with two pixels for each pixel of the SVG along either side.
    pub fn to_png(&self) -> Result<Vec<u8>, Error> {
        draw::png(self.size, 2.0, &self.marks)
    }
}

/// Drawing with the kit in [`draw`]. Unstable: not covered by the compatibility promise.
impl Picture {
    /// A picture of nothing.
    pub fn blank() -> Self {
        Self { size: [1.0; 2], title: String::new(), marks: Vec::new() }
    }

    /// A picture that holds only its heading. What is drawn next starts at its height.
    pub fn headed(title: &str, subtitle: &str) -> Self {
        let mut picture = Self { title: title.to_owned(), size: [1.0, 14.0], ..Self::blank() };
        for (text, style) in [(title, TextStyle::TITLE), (subtitle, TextStyle::NOTE)] {
            if !text.is_empty() {
                let (text, top) = (shorten(text, style.size, 860.0), picture.size[1]);
                picture.grow_to([text_width(&text, style.size) + 28.0, top + style.size + 8.0]);
                picture.text([14.0, top + style.size / 2.0], text, style);
            }
        }
        picture.size[1] = picture.size[1].ceil() + 6.0;
        picture
    }

    /// Its width and height.
    pub fn size(&self) -> Point {
        self.size
    }

    /// Makes it large enough to hold a point.
    pub fn grow_to(&mut self, corner: Point) {
        self.size = [0, 1].map(|axis| self.size[axis].max(corner[axis]));
    }

    /// Paints the inside of a path.
    pub fn fill(&mut self, path: Path, paint: impl Into<Paint>) {
        self.marks.push(Mark::Fill(path, paint.into()));
    }

    /// Draws a line along a path.
    pub fn stroke(&mut self, path: Path, stroke: Stroke) {
        self.marks.push(Mark::Stroke(path, stroke));
    }

    /// Draws a disc with a rim.
    pub fn dot(&mut self, at: Point, radius: f64, inside: impl Into<Paint>, rim: Color) {
        self.fill(Path::circle(at, radius), inside);
        self.stroke(Path::circle(at, radius), Stroke::new(rim, (0.42 * radius).min(1.5)));
    }

    /// One line of text, whose middle lies at the height of `at`.
    pub fn text(&mut self, at: Point, text: impl Into<String>, style: TextStyle) {
        self.marks.push(Mark::Text(at, text.into(), style));
    }

    /// Lays pictures out in rows of `columns`, under what is there.
    pub fn add_rows(&mut self, pictures: Vec<Self>, columns: usize) {
        let width = pictures.iter().map(|picture| picture.size[0]).fold(0.0, f64::max);
        let mut top = 0.0;
        for (at, picture) in pictures.into_iter().enumerate() {
            if at % columns == 0 {
                top = self.size[1];
            }
            self.place(picture, [width * (at % columns) as f64, top], 1.0);
        }
    }

    /// Puts another picture into this one, which grows to hold it.
    pub fn place(&mut self, other: Self, offset: Point, scale: f64) {
        self.grow_to([0, 1].map(|axis| offset[axis] + scale * other.size[axis]));
        self.marks.push(Mark::Group { offset, scale, marks: other.marks });
    }
}
