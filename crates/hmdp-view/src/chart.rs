//! A small chart of lines and bands, against a count such as the step.

use xadd_plot::Picture;
use xadd_plot::draw::{Axes, Color, Paint, Path, Point, Scale, Stroke};

const SIZE: Point = [420.0, 190.0];
/// A line with no more points than this has a dot at each.
const MOST_DOTS: usize = 16;
/// An axis names at most this many labels.
const MOST_LABELS: usize = 8;

#[must_use]
pub(crate) struct Chart {
    names: [String; 2],
    bands: Vec<(Vec<Point>, Paint)>,
    lines: Vec<(Vec<Point>, Color)>,
    /// Heights that are on the scale, whatever is drawn.
    heights: Vec<f64>,
    labels: Vec<String>,
    is_logarithmic: bool,
}

impl Chart {
    /// Where the frame starts, so that the frames of a column are in line.
    pub const LEFT: f64 = 100.0;

    pub fn new(x_name: &str, y_name: &str) -> Self {
        let (bands, lines, heights, labels) = Default::default();
        Self {
            names: [x_name, y_name].map(str::to_owned),
            bands,
            lines,
            heights,
            labels,
            is_logarithmic: false,
        }
    }

    pub fn band(mut self, lower: Vec<Point>, upper: Vec<Point>, paint: Paint) -> Self {
        self.bands.push((lower.into_iter().chain(upper.into_iter().rev()).collect(), paint));
        self
    }

    pub fn line(mut self, points: Vec<Point>, color: Color) -> Self {
        self.lines.push((points, color));
        self
    }

    pub fn showing(mut self, heights: [f64; 2]) -> Self {
        self.heights.extend(heights);
        self
    }

    /// Names the height `i` by the `i`th label.
    pub fn labels(mut self, labels: &[String]) -> Self {
        self.labels = labels.to_vec();
        self.showing([0.0, labels.len() as f64 - 1.0])
    }

    /// Every height must be above 0.
    pub fn logarithmic(self) -> Self {
        Self { is_logarithmic: true, ..self }
    }

    fn scales(&self) -> [Scale; 2] {
        let points =
            self.bands.iter().flat_map(|band| &band.0).chain(self.lines.iter().flat_map(|line| &line.0));
        let extent = |values: Vec<f64>| {
            [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap_or(1.0))
        };
        let [left, right] = extent(points.clone().map(|point| point[0]).collect());
        let [low, high] = extent(points.map(|point| point[1]).chain(self.heights.iter().copied()).collect());
        let mut y = if self.is_logarithmic {
            Scale::logarithmic(low, high)
        } else {
            Scale::padded(low, high).about(4)
        };
        if !self.labels.is_empty() {
            let ticks = (0..).map(f64::from).zip(self.labels.iter().cloned());
            y = y.with_ticks(ticks.step_by(self.labels.len().div_ceil(MOST_LABELS)).collect());
        }
        [Scale::linear(left, right).about(6).whole(), y]
    }

    pub fn draw(&self) -> Picture {
        let ([x, y], mut picture) = (self.scales(), Picture::blank());
        let mut axes = Axes::new(x, y, 10.0, SIZE);
        axes.left = axes.left.max(Self::LEFT);
        axes.right = axes.left + SIZE[0];
        axes.draw_grid(&mut picture);
        axes.draw_frame(&mut picture, &self.names[0], &self.names[1]);
        let placed = |points: &[Point]| points.iter().map(|point| axes.place(*point)).collect::<Vec<_>>();
        for (outline, paint) in self.bands.iter().filter(|band| !band.0.is_empty()) {
            picture.fill(Path::polygon(placed(outline)), paint.clone());
        }
        for (points, color) in &self.lines {
            picture.stroke(Path::line(placed(points)), Stroke::new(*color, 1.8));
            if points.len() <= MOST_DOTS {
                placed(points).into_iter().for_each(|at| picture.dot(at, 2.6, *color, *color));
            }
        }
        picture.grow_to([axes.right + 24.0, axes.bottom + Axes::FOOT]);
        picture
    }
}
