//! Charts of measurements, and of several functions at once.

use xadd_plot::Picture;
use xadd_plot::draw::{
    Axes, CATEGORIES, Color, Dash, INK, Key, Legend, Path, Point, Scale, Slice, Stroke, draw_curve,
};

use crate::Result;

/// For the exact value, and then for four errors.
pub const COLORS: [Color; 5] = [INK, CATEGORIES[0], CATEGORIES[2], CATEGORIES[1], CATEGORIES[3]];

pub struct Series {
    pub points: Vec<Point>,
    /// The mark at each point, if any.
    pub key: Option<Key>,
    /// The line that joins the points, if any.
    pub line: Option<(Color, Dash)>,
}

impl Series {
    pub fn joined(points: Vec<Point>, color: Color) -> Self {
        Self { points, key: Some(Key::Dot(color)), line: Some((color, Dash::Solid)) }
    }

    pub fn scattered(points: Vec<Point>, key: Key) -> Self {
        Self { points, key: Some(key), line: None }
    }
}

/// The least and largest coordinate of the points along an axis.
pub fn extent(series: &[Series], axis: usize) -> (f64, f64) {
    let values = series.iter().flat_map(|series| &series.points).map(|point| point[axis]);
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)))
}

/// A heading and an empty frame with its grid.
fn frame(title: &str, scales: [(&str, Scale); 2], size: Point) -> (Picture, Axes) {
    let [(x_name, x), (y_name, y)] = scales;
    let mut picture = Picture::headed(title, "");
    // The same margin for every chart keeps the frames of a grid in line.
    let axes = Axes { left: 76.0, right: 76.0 + size[0], ..Axes::new(x, y, picture.size()[1], size) };
    axes.draw_grid(&mut picture);
    axes.draw_frame(&mut picture, x_name, y_name);
    picture.grow_to([axes.right + 18.0, axes.bottom + Axes::FOOT]);
    (picture, axes)
}

pub fn chart(title: &str, scales: [(&str, Scale); 2], size: Point, series: &[Series]) -> Picture {
    let (mut picture, axes) = frame(title, scales, size);
    for Series { points, key, line } in series {
        let points = points.iter().map(|point| axes.place(*point));
        if let Some((color, dash)) = *line {
            picture.stroke(Path::line(points.clone()), Stroke::new(color, 1.8).dash(dash));
        }
        if let Some(key) = key {
            points.for_each(|point| key.draw(&mut picture, point));
        }
    }
    picture
}

/// The least and largest values of some functions, so that their pictures can share a scale.
pub fn span<'a>(slices: impl IntoIterator<Item = &'a Slice>) -> Result<[f64; 2]> {
    let ranges = slices.into_iter().filter_map(Slice::range);
    Ok(ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).ok_or("there is no finite value to draw")?)
}

/// Functions of one variable, each with its colour and width. The first lies lowest.
pub fn curves(
    title: &str,
    (y_name, [low, high]): (&str, [f64; 2]),
    size: Point,
    functions: &[(&Slice, (Color, f64))],
) -> Result<Picture> {
    let [[left, _], [right, _]] = functions[0].0.bounds;
    let (mut picture, axes) = frame(
        title,
        [("x", Scale::linear(left, right).about(5)), (y_name, Scale::padded(low, high).about(5))],
        size,
    );
    for (slice, style) in functions {
        draw_curve(&mut picture, &axes, slice, *style)?;
    }
    Ok(picture)
}

/// A picture with a legend under it.
pub fn with_legend(mut picture: Picture, entries: impl IntoIterator<Item = (Key, String)>) -> Picture {
    let [width, height] = picture.size();
    Legend(entries.into_iter().collect()).draw_rows(&mut picture, [76.0, height + 4.0], width);
    picture
}
