//! What a picture is made of. Lengths are in CSS pixels, with y downwards.
use super::{Color, INK, MUTED};

/// Across, then down the page; or the values on two axes.
pub type Point = [f64; 2];

#[derive(Clone, Copy, Debug)]
pub(crate) enum Segment {
    Move(Point),
    Line(Point),
    Cubic([Point; 3]),
    Close,
}

/// Lines and curves, to draw or to fill.
#[derive(Clone, Debug, Default)]
pub struct Path(pub(crate) Vec<Segment>);

impl Path {
    /// Straight lines from each point to the next.
    pub fn line(points: impl IntoIterator<Item = Point>) -> Self {
        let step = |(at, point)| if at == 0 { Segment::Move(point) } else { Segment::Line(point) };
        Self(points.into_iter().enumerate().map(step).collect())
    }

    /// The same, and back to the first.
    pub fn polygon(corners: impl IntoIterator<Item = Point>) -> Self {
        let mut path = Self::line(corners);
        path.0.push(Segment::Close);
        path
    }

    pub(crate) fn rectangle([left, top]: Point, [right, bottom]: Point) -> Self {
        Self::polygon([[left, top], [right, top], [right, bottom], [left, bottom]])
    }

    /// A rectangle around `centre` whose corners are quarter circles.
    pub(crate) fn rounded(centre: Point, size: Point, radius: f64) -> Self {
        // Where the control points of a cubic lie for it to follow a quarter circle.
        let handle = radius * (1.0 - 0.5523);
        let mut steps = Vec::new();
        for (across, down) in [(1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0)] {
            let inside = |x: f64, y: f64| {
                [centre[0] + across * (size[0] / 2.0 - x), centre[1] + down * (size[1] / 2.0 - y)]
            };
            let mut arc =
                [inside(radius, 0.0), inside(handle, 0.0), inside(0.0, handle), inside(0.0, radius)];
            if across * down > 0.0 {
                arc.reverse();
            }
            steps.push(if steps.is_empty() { Segment::Move(arc[0]) } else { Segment::Line(arc[0]) });
            steps.push(Segment::Cubic([arc[1], arc[2], arc[3]]));
        }
        steps.push(Segment::Close);
        Self(steps)
    }

    pub(crate) fn circle(centre: Point, radius: f64) -> Self {
        Self::rounded(centre, [2.0 * radius; 2], radius)
    }

    pub(crate) fn curve_to(&mut self, controls: [Point; 2], end: Point) {
        self.0.push(Segment::Cubic([controls[0], controls[1], end]));
    }
}

impl FromIterator<Path> for Path {
    fn from_iter<I: IntoIterator<Item = Path>>(parts: I) -> Self {
        Self(parts.into_iter().flat_map(|part| part.0).collect())
    }
}

/// What a line or an area is coloured with.
#[derive(Clone, Debug)]
pub enum Paint {
    /// One colour.
    Solid(Color),
    /// A colour that shows what lies under it, with its opacity.
    Veil(Color, f64),
    /// Colours that change along a line.
    Gradient {
        /// Where the line starts.
        from: Point,
        /// Where it ends.
        to: Point,
        /// The colours, at shares of the way.
        stops: Vec<(f64, Color)>,
    },
    /// A gradient from the origin to `period`, repeated.
    Stripes {
        /// The step after which it repeats.
        period: Point,
        /// The colours, at shares of that step.
        stops: Vec<(f64, Color)>,
    },
}

impl Paint {
    /// Grey hatching for −∞, and warm hatching the other way for +∞.
    pub(crate) fn infinite(value: f64) -> Self {
        let (period, line, ground) = if value < 0.0 {
            ([5.0, 5.0], Color::hex(0xa3acb8), Color::hex(0xf1f3f5))
        } else {
            ([5.0, -5.0], Color::hex(0xd98d5f), Color::hex(0xfdf1e7))
        };
        let stops =
            vec![(0.0, ground), (0.36, ground), (0.46, line), (0.54, line), (0.64, ground), (1.0, ground)];
        Self::Stripes { period, stops }
    }
}

impl From<Color> for Paint {
    fn from(color: Color) -> Self {
        Self::Solid(color)
    }
}

/// How a line is broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dash {
    /// Not at all.
    Solid,
    /// Into dashes.
    Dashed,
    /// Into dots.
    Dotted,
}

/// How a line is drawn.
#[derive(Clone, Debug)]
pub struct Stroke {
    pub(crate) paint: Paint,
    pub(crate) width: f64,
    pub(crate) dash: Dash,
}

impl Stroke {
    /// A solid line.
    pub fn new(paint: impl Into<Paint>, width: f64) -> Self {
        Self { paint: paint.into(), width, dash: Dash::Solid }
    }

    /// The same line, broken.
    pub fn dash(self, dash: Dash) -> Self {
        Self { dash, ..self }
    }

    /// The lengths of a dash and of a gap. Round caps turn a very short dash into a dot.
    pub(crate) fn pattern(&self) -> Option<[f64; 2]> {
        match self.dash {
            Dash::Solid => None,
            Dash::Dashed => Some([3.0 * self.width + 1.0, 2.5 * self.width + 1.0]),
            Dash::Dotted => Some([0.2, 2.0 * self.width + 1.0]),
        }
    }
}

/// Which part of a text lies at its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    /// The left end.
    Start,
    /// The middle.
    Middle,
    /// The right end.
    End,
    /// The middle of a text that reads upwards.
    Upright,
}

/// How a text is drawn.
#[derive(Clone, Copy, Debug)]
pub struct TextStyle {
    pub(crate) size: f64,
    pub(crate) color: Color,
    pub(crate) anchor: Anchor,
}

impl TextStyle {
    /// For a heading.
    pub const TITLE: Self = Self { size: 16.0, color: INK, anchor: Anchor::Start };
    /// For the name of an axis.
    pub const LABEL: Self = Self { size: 13.0, color: INK, anchor: Anchor::Middle };
    /// For ticks and legends.
    pub const NOTE: Self = Self { size: 11.5, color: MUTED, anchor: Anchor::Start };

    /// The same style, placed by another part of the text.
    pub fn anchor(self, anchor: Anchor) -> Self {
        Self { anchor, ..self }
    }

    /// The same style, in another colour.
    pub fn color(self, color: Color) -> Self {
        Self { color, ..self }
    }

    /// How far the baseline lies under the middle of a line of text.
    pub(crate) fn drop(self) -> f64 {
        0.35 * self.size
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Mark {
    Fill(Path, Paint),
    Stroke(Path, Stroke),
    Text(Point, String, TextStyle),
    Group { offset: Point, scale: f64, marks: Vec<Mark> },
}
