//! A function of two variables as a solid, seen from above and to one side.

use xadd_plot::Picture;
use xadd_plot::draw::{
    Anchor, ColorScale, FAINT, GRID, INK, Paint, Path, Piece, Point, Scale, Slice, Stroke, TextStyle, WHITE,
};

/// The lengths on the page of the floor's sides and of the upright axis.
const SIDE: f64 = 330.0;
const HEIGHT: f64 = 190.0;
/// How far the floor is turned, and how much it is foreshortened.
const TURN: f64 = 0.62;
const TILT: f64 = 0.46;

/// A parallel projection. The corner of least x and least y is nearest.
pub struct Camera {
    scales: [Scale; 3],
    nearest: Point,
}

impl Camera {
    /// Draws the floor, the two far walls and the axes, under what the picture holds.
    pub fn set_up(
        picture: &mut Picture,
        [low, high]: [Point; 2],
        heights: [f64; 2],
        names: [&str; 3],
    ) -> Self {
        let scales = [[low[0], high[0]], [low[1], high[1]], heights]
            .map(|[low, high]| Scale::linear(low, high).about(4));
        let (sine, cosine) = TURN.sin_cos();
        let nearest = [84.0 + SIDE * sine, picture.size()[1] + HEIGHT + SIDE * TILT * (sine + cosine)];
        picture.grow_to([nearest[0] + SIDE * cosine + 50.0, nearest[1] + 34.0]);
        let camera = Self { scales, nearest };

        let line =
            |corners: &[[f64; 3]]| Path::line(corners.iter().map(|shares| camera.place_shares(*shares)));
        for (axis, name) in names.into_iter().enumerate() {
            // The axis's grid line at a share, which starts where its label goes.
            let grid = |at: f64| match axis {
                0 => [[at, 0.0, 0.0], [at, 1.0, 0.0], [at, 1.0, 1.0]],
                1 => [[0.0, at, 0.0], [1.0, at, 0.0], [1.0, at, 1.0]],
                _ => [[0.0, 1.0, at], [1.0, 1.0, at], [1.0, 0.0, at]],
            };
            let beside = |at: f64, [across, down]: Point| {
                let [x, y] = camera.place_shares(grid(at)[0]);
                [x + across, y + down]
            };
            let (anchor, near, far) = [
                (Anchor::Start, [5.0, 11.0], [44.0, 36.0]),
                (Anchor::End, [-7.0, 10.0], [-58.0, 28.0]),
                (Anchor::End, [-8.0, -3.0], [-64.0, 0.0]),
            ][axis];
            for (tick, label) in camera.scales[axis].ticks() {
                let at = camera.scales[axis].share(*tick);
                picture.stroke(line(&grid(at)), Stroke::new(GRID, 1.0));
                picture.text(beside(at, near), label, TextStyle::NOTE.anchor(anchor));
            }
            picture.stroke([0.0, 1.0].iter().map(|&end| line(&grid(end))).collect(), Stroke::new(GRID, 1.0));
            picture.stroke(line(&[grid(0.0)[0], grid(1.0)[0]]), Stroke::new(FAINT, 1.0));
            let style = TextStyle::LABEL.anchor(if axis == 2 { Anchor::Upright } else { Anchor::Middle });
            picture.text(beside(0.5, far), name, style);
        }
        camera
    }

    fn place_shares(&self, [x, y, z]: [f64; 3]) -> Point {
        let (sine, cosine) = TURN.sin_cos();
        let depth = TILT * (x * sine + y * cosine);
        [self.nearest[0] + SIDE * (x * cosine - y * sine), self.nearest[1] - SIDE * depth - HEIGHT * z]
    }

    pub fn place(&self, ([x, y], value): (Point, f64)) -> Point {
        let point = [x, y, value];
        self.place_shares([0, 1, 2].map(|axis| self.scales[axis].share(point[axis])))
    }

    pub fn on_floor(&self, point: Point) -> Point {
        self.place((point, self.scales[2].ends()[0]))
    }

    /// Draws each piece as a column on the floor, the furthest first, so that a jump shows as a cliff.
    pub fn draw_solid(&self, picture: &mut Picture, slice: &Slice, colors: ColorScale) {
        let pieces: Vec<&Piece> = slice.pieces.iter().filter(|piece| piece.corners.len() > 2).collect();
        let floors: Vec<Vec<Point>> = pieces
            .iter()
            .map(|piece| piece.corners.iter().map(|corner| self.on_floor(*corner)).collect())
            .collect();
        for at in back_to_front(&floors) {
            let (piece, floor) = (pieces[at], &floors[at]);
            let heights: Vec<(Point, f64)> = slice.heights(piece).collect();
            let top: Vec<Point> = heights.iter().map(|corner| self.place(*corner)).collect();
            let sides = || (0..top.len()).map(|from| (from, (from + 1) % top.len()));
            // Corners go counterclockwise, so a side that runs to the right faces the viewer.
            for (from, to) in sides().filter(|&(from, to)| floor[to][0] > floor[from][0]) {
                let wall = Path::polygon([floor[from], floor[to], top[to], top[from]]);
                let shade = if floor[to][1] > floor[from][1] { 0.25 } else { 0.5 };
                let color = FAINT.toward(WHITE, shade);
                picture.fill(wall.clone(), color);
                picture.stroke(wall, Stroke::new(color, 0.5));
            }
            let paint = colors.plane(
                self.slope(slice, piece),
                top.iter().zip(&heights).map(|(at, corner)| (*at, corner.1)),
            );
            picture.fill(Path::polygon(top.clone()), paint.clone());
            picture.stroke(Path::polygon(top.clone()), Stroke::new(paint, 0.6));
            let parts = sides().flat_map(|(from, to)| parts_of([heights[from].0, heights[to].0]));
            let lift = |at: Point| self.place((at, slice.leaves[piece.leaf].evaluate(&at)));
            let borders =
                parts.filter(|part| is_border(slice, piece, *part)).map(|part| Path::line(part.map(lift)));
            picture.stroke(borders.collect(), Stroke::new(Paint::Veil(WHITE, 0.65), 0.7));
        }
    }

    /// How a piece's value grows across the page and down it.
    fn slope(&self, slice: &Slice, piece: &Piece) -> Point {
        let [low, high] = slice.bounds;
        let corners = [low, [high[0], low[1]], [low[0], high[1]]]
            .map(|at| (at, slice.leaves[piece.leaf].evaluate(&at)));
        let [[ax, ay, a], [bx, by, b]] = [1, 2].map(|at| {
            let (from, to) = (self.place(corners[0]), self.place(corners[at]));
            [to[0] - from[0], to[1] - from[1], corners[at].1 - corners[0].1]
        });
        [a * by - b * ay, ax * b - bx * a].map(|part| part / (ax * by - bx * ay))
    }

    /// A flat polygon that lets what is behind it show.
    pub fn draw_sheet(
        &self,
        picture: &mut Picture,
        corners: impl Iterator<Item = (Point, f64)>,
        paint: Paint,
    ) {
        let outline = Path::polygon(corners.map(|corner| self.place(corner)));
        picture.fill(outline.clone(), paint);
        picture.stroke(outline, Stroke::new(Paint::Veil(INK, 0.6), 0.9));
    }
}

/// A side in short parts, since it may have its own leaf beyond one and another leaf beyond the next.
fn parts_of([from, to]: [Point; 2]) -> impl Iterator<Item = [Point; 2]> {
    const PARTS: u8 = 8;
    let along = move |step: u8| {
        [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * f64::from(step) / f64::from(PARTS))
    };
    (0..PARTS).map(move |step| [along(step), along(step + 1)])
}

/// Whether another leaf lies beyond a side of a piece.
fn is_border(slice: &Slice, piece: &Piece, [from, to]: [Point; 2]) -> bool {
    let beyond = [0, 1].map(|axis| from[axis].midpoint(to[axis])).into_iter().zip(piece.centre());
    let beyond: Vec<f64> = beyond.map(|(middle, centre)| middle + 1e-3 * (middle - centre)).collect();
    let own = slice.leaves[piece.leaf].evaluate(&beyond);
    slice
        .value_at([beyond[0], beyond[1]])
        .is_some_and(|value| (value - own).abs() > 1e-10 * own.abs().max(1.0))
}

/// An order of convex polygons that do not overlap, in which none comes before one that is straight above it.
fn back_to_front(polygons: &[Vec<Point>]) -> Vec<usize> {
    let span = |polygon: &[Point]| {
        polygon
            .iter()
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), at| (low.min(at[0]), high.max(at[0])))
    };
    let middle_at = |polygon: &[Point], x: f64| {
        let sides = polygon.iter().zip(polygon.iter().cycle().skip(1));
        let crossing = sides.filter(|(from, to)| (from[0] <= x) != (to[0] <= x));
        crossing
            .map(|(from, to)| from[1] + (to[1] - from[1]) * (x - from[0]) / (to[0] - from[0]))
            .sum::<f64>()
            / 2.0
    };
    let is_behind = |a: &[Point], b: &[Point]| {
        let (left, right) = (span(a).0.max(span(b).0), span(a).1.min(span(b).1));
        right - left > 1e-6 && middle_at(a, left.midpoint(right)) < middle_at(b, left.midpoint(right))
    };
    let mut waiting: Vec<(usize, usize)> = (0..polygons.len())
        .map(|at| (at, polygons.iter().filter(|other| is_behind(other, &polygons[at])).count()))
        .collect();
    let mut order = Vec::new();
    while let Some(least) = (0..waiting.len()).min_by_key(|&at| waiting[at].1) {
        let (next, _) = waiting.swap_remove(least);
        waiting
            .iter_mut()
            .for_each(|(at, behind)| *behind -= usize::from(is_behind(&polygons[next], &polygons[*at])));
        order.push(next);
    }
    order
}

/// A heading, and a function of `x` and `y` as a solid.
pub fn surface(title: &str, subtitle: &str, slice: &Slice, [low, high]: [f64; 2], name: &str) -> Picture {
    let mut picture = Picture::headed(title, subtitle);
    let camera =
        Camera::set_up(&mut picture, slice.bounds, [low - 0.03 * (high - low), high], ["x", "y", name]);
    camera.draw_solid(&mut picture, slice, ColorScale { low, high });
    picture
}

#[cfg(test)]
mod tests {
    use super::back_to_front;

    #[test]
    fn a_long_polygon_in_front_comes_last_though_its_centre_is_further() {
        let long = vec![[0.0, 10.0], [100.0, -90.0], [100.0, -89.0], [0.0, 11.0]];
        let small = vec![[0.0, 0.0], [2.0, 0.0], [1.0, 2.0]];
        assert_eq!(back_to_front(&[long, small]), [1, 0]);
    }
}
