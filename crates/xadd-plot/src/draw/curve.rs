//! A function of one variable.
use super::{Axes, Color, Dash, Key, Legend, Paint, Path, Piece, Point, Slice, Stroke, WHITE};
use crate::Error;
use crate::picture::Picture;

/// A step of less than this many pixels cannot be seen, and is drawn as a join.
const LEAST_JUMP: f64 = 0.75;

/// The whole numbers of an axis get a dot each if there are no more than this.
const MOST_DOTS: f64 = 80.0;

/// A piece of the curve on the page.
pub(crate) struct Run<'a> {
    piece: &'a Piece,
    /// Its left and right ends. Where the function is infinite, their heights are that infinity.
    ends: [Point; 2],
}

impl<'a> Run<'a> {
    /// `height` gives the value to draw for a piece at one of its corners.
    pub(crate) fn new(piece: &'a Piece, axes: &Axes, height: impl Fn(Point) -> f64) -> Self {
        let ends = Self::corners(piece).map(|corner| match height(corner) {
            value if value.is_finite() => axes.place([corner[0], value]),
            infinity => [axes.place(corner)[0], infinity],
        });
        Self { piece, ends }
    }

    fn corners(piece: &Piece) -> [Point; 2] {
        [piece.corners[0], piece.corners[piece.corners.len() - 1]]
    }

    fn is_finite(&self) -> bool {
        self.ends[0][1].is_finite()
    }

    fn meets(&self, next: &Self) -> bool {
        next.ends[0][0] - self.ends[1][0] < LEAST_JUMP
    }

    fn joins(&self, next: &Self) -> bool {
        let (end, start) = (self.ends[1][1], next.ends[0][1]);
        self.meets(next) && (end == start || (end - start).abs() < LEAST_JUMP)
    }
}

/// Draws the runs as lines. At a jump, a dot marks the value taken, and a ring one only approached.
/// Returns the keys for the marks that it used.
pub(crate) fn draw_runs(
    picture: &mut Picture,
    axes: &Axes,
    mut runs: Vec<Run<'_>>,
    (color, width): (Color, f64),
) -> Result<Legend, Error> {
    runs.sort_by(|a, b| a.piece.centre()[0].total_cmp(&b.piece.centre()[0]));
    let stretches: Vec<&[Run<'_>]> = runs.chunk_by(Run::joins).collect();
    let (mut legend, mut infinities) = (Legend::default(), Vec::new());
    for stretch in stretches.iter().filter(|stretch| !stretch[0].is_finite()) {
        let ([left, value], [right, _]) = (stretch[0].ends[0], stretch[stretch.len() - 1].ends[1]);
        hatch(picture, axes, [left, right], value);
        infinities.push(value);
    }
    for pair in stretches.windows(2) {
        let (before, after) = (&pair[0][pair[0].len() - 1], &pair[1][0]);
        if before.is_finite() && after.is_finite() && before.meets(after) {
            let riser = Stroke::new(Paint::Veil(color, 0.55), 1.0).dash(Dash::Dotted);
            picture.stroke(Path::line([before.ends[1], after.ends[0]]), riser);
        }
    }

    let (mut taken, mut approached) = (Vec::new(), Vec::new());
    for (at, stretch) in stretches.iter().enumerate().filter(|(_, stretch)| stretch[0].is_finite()) {
        let (first, last) = (&stretch[0], &stretch[stretch.len() - 1]);
        let line = Path::line(stretch.iter().flat_map(|run| run.ends));
        picture.stroke(line, Stroke::new(color, width));
        let is_point = first.ends[0] == last.ends[1];
        for (run, side, is_jump) in [(first, 0, at > 0), (last, 1, at + 1 < stretches.len())] {
            if is_jump || is_point {
                let is_taken = run.piece.reaches(Run::corners(run.piece)[side][0])?;
                if is_taken { &mut taken } else { &mut approached }.push(run.ends[side]);
            }
        }
    }
    let radius = if stretches.len() > 40 { 1.1 } else { 1.6 } * width.min(2.2);
    approached.iter().for_each(|&at| picture.dot(at, radius, WHITE, color));
    taken.iter().for_each(|&at| picture.dot(at, radius, color, color));

    if !taken.is_empty() {
        legend.add(Key::Dot(color), "taken at the jump");
    }
    if !approached.is_empty() {
        legend.add(Key::Ring(color), "only approached");
    }
    legend.0.extend(infinity_keys(&infinities));
    Ok(legend)
}

/// Hatches the frame between two places across the page. A single point still gets a band that can be seen.
fn hatch(picture: &mut Picture, axes: &Axes, [left, right]: [f64; 2], infinity: f64) {
    let spread = (1.5 - (right - left) / 2.0).max(0.0);
    picture.fill(
        Path::rectangle([left - spread, axes.top], [right + spread, axes.bottom]),
        Paint::infinite(infinity),
    );
}

/// Draws a function of a whole variable, whose thresholds lie between whole numbers: a line through its values
/// at those. `height` gives the value to draw for a piece at a point. Returns the keys for the marks that it used.
pub(crate) fn draw_at_whole_numbers(
    picture: &mut Picture,
    axes: &Axes,
    slice: &Slice,
    height: impl Fn(&Piece, f64) -> f64,
    (color, width): (Color, f64),
) -> Legend {
    let has_dots = slice.bounds[1][0] - slice.bounds[0][0] <= MOST_DOTS;
    let (mut lines, mut infinities, mut last) = (Vec::<Vec<Point>>::new(), Vec::new(), f64::NEG_INFINITY);
    for piece in slice.in_order() {
        let [first, end] = [piece.span()[0].ceil(), piece.span()[1].floor()];
        if height(piece, first).is_infinite() {
            hatch(picture, axes, piece.span().map(|x| axes.place([x, 0.0])[0]), height(piece, first));
            infinities.push(height(piece, first));
        } else if first <= end {
            let inner = if has_dots { 1..(end - first) as usize } else { 0..0 };
            let values = [first]
                .into_iter()
                .chain(inner.map(|at| first + at as f64))
                .chain((end > first).then_some(end));
            let points = values.map(|x| axes.place([x, height(piece, x)]));
            match lines.last_mut().filter(|_| first <= last + 1.0) {
                Some(line) => line.extend(points),
                None => lines.push(points.collect()),
            }
            last = end;
        }
    }
    for line in lines {
        picture
            .stroke(Path::line(line.iter().copied()), Stroke::new(color, if has_dots { 1.0 } else { width }));
        if has_dots || line.len() == 1 {
            line.into_iter().for_each(|at| picture.dot(at, 2.6, color, color));
        }
    }
    Legend(infinity_keys(&infinities).collect())
}

/// A key for each kind of infinity among `values`.
pub(crate) fn infinity_keys(values: &[f64]) -> impl Iterator<Item = (Key, String)> {
    [(f64::NEG_INFINITY, "illegal (−∞)"), (f64::INFINITY, "+∞")]
        .into_iter()
        .filter(|(infinity, _)| values.contains(infinity))
        .map(|(infinity, text)| (Key::Area(Paint::infinite(infinity)), text.to_owned()))
}

/// Draws the values of a slice with one axis, in a colour and width. Returns the keys for the marks that it used.
pub fn draw_curve(
    picture: &mut Picture,
    axes: &Axes,
    slice: &Slice,
    pen: (Color, f64),
) -> Result<Legend, Error> {
    let run = |piece| Run::new(piece, axes, |corner| slice.leaves[piece.leaf].evaluate(&corner));
    draw_runs(picture, axes, slice.pieces.iter().map(run).collect(), pen)
}
