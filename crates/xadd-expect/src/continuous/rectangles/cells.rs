//! The cells of a diagram within a rectangle, as polygons.

use lp_oracle::dense::tolerance::ON_PLANE;
use smallvec::{SmallVec, smallvec};
use xadd_core::Strictness;
use xadd_core::raw::{Raw, with_stack};

use super::axes::{Axes, Plane, Strip};
use crate::links::{Line, Link, Threshold};

#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    pub u: f64,
    /// How far across the strip it is, from 0 to 1.
    pub share: f64,
}

type Polygon = SmallVec<[Vertex; 8]>;

pub(super) struct Cell {
    pub polygon: Polygon,
    /// The function along the two sides of the whole strip, if this cell's plane reached there.
    pub lines: [Line; 2],
    /// What the tests on y alone leave of the strip.
    pub strip: Strip,
    /// Whether that is only one line of a wider strip.
    pub is_thin: bool,
}

/// The cells that some line along u passes through for more than a point. Those that one line passes are in order.
pub(super) fn cells(f: &Raw, axes: &Axes<'_>, [from, to]: [f64; 2], strip: Strip) -> Vec<Cell> {
    let corner = |u, share| Vertex { u, share };
    let mut walk = Walk { axes, whole: strip, cells: Vec::new() };
    walk.visit(f, smallvec![corner(from, 0.0), corner(to, 0.0), corner(to, 1.0), corner(from, 1.0)], strip);
    walk.cells
}

/// The function along one side of the strip, as the limit from inside.
pub(super) fn side(cells: &[Cell], side: usize) -> Vec<Link> {
    let mut links: Vec<Link> = Vec::new();
    for cell in cells.iter().filter(|cell| !cell.is_thin) {
        let on_side = cell.polygon.iter().filter(|vertex| vertex.share == side as f64);
        let (from, to) =
            on_side.fold((f64::MAX, f64::MIN), |ends, vertex| (ends.0.min(vertex.u), ends.1.max(vertex.u)));
        if from < to {
            while links.pop_if(|last| last.start.at >= from).is_some() {}
            if links.last().is_none_or(|last| last.line != cell.lines[side]) {
                links.push(Link::at(from, cell.lines[side]));
            }
        }
    }
    // Any function will do, since the deviation from it is measured.
    if links.is_empty() { vec![Link::at(0.0, Line::default())] } else { links }
}

struct Walk<'a> {
    axes: &'a Axes<'a>,
    whole: Strip,
    cells: Vec<Cell>,
}

impl Walk<'_> {
    fn visit(&mut self, f: &Raw, polygon: Polygon, strip: Strip) {
        let plane = self.axes.plane(f.row());
        let Some((strictness, children)) = f.fork() else {
            let lines = self.whole.map(|side| Line { slope: plane.along, intercept: plane.at(0.0, side.at) });
            let is_line = |[start, end]: Strip| start.coincides(end, self.axes.resolution[1]);
            self.cells.push(Cell { polygon, lines, strip, is_thin: is_line(strip) && !is_line(self.whole) });
            return;
        };
        with_stack(|| {
            if plane.along == 0.0 {
                let line = Line { slope: plane.across, intercept: plane.constant };
                let (cut, children) = Threshold::of_test(line, strictness, children);
                self.cut_across(cut, &children, polygon, strip);
            } else {
                self.cut_along(plane, strictness, &children, polygon, strip);
            }
        });
    }

    fn cut_across(
        &mut self,
        cut: Threshold,
        [before, after]: &[Raw; 2],
        polygon: Polygon,
        [start, end]: Strip,
    ) {
        let ([low, high], resolution) = (self.whole, self.axes.resolution[1]);
        if cut.order(start, resolution).is_le() {
            return self.visit(after, polygon, [start, end]);
        }
        if cut.order(end, resolution).is_ge() {
            return self.visit(before, polygon, [start, end]);
        }
        let at = [start, end].into_iter().find(|known| cut.coincides(*known, resolution)).unwrap_or(cut).at;
        let (cut, share) = (Threshold { at, ..cut }, (at - low.at) / (high.at - low.at));
        let parts = split(&polygon, |vertex| vertex.share - share, |vertex| Vertex { share, ..vertex });
        for (part, (child, strip)) in parts.into_iter().zip([(before, [start, cut]), (after, [cut, end])]) {
            if part.iter().any(|vertex| vertex.u != part[0].u) {
                self.visit(child, part, strip);
            }
        }
    }

    /// The plane itself has no probability, so it is given to whichever side has room.
    fn cut_along(
        &mut self,
        plane: Plane,
        strictness: Strictness,
        [yes, no]: &[Raw; 2],
        polygon: Polygon,
        strip: Strip,
    ) {
        let ([low, high], [along, across]) = (self.whole, self.axes.resolution);
        let blur = plane.along.abs() * along + plane.across.abs() * across + ON_PLANE * plane.constant.abs();
        let height = |vertex: Vertex| {
            let height = plane.at(vertex.u, low.at + vertex.share * (high.at - low.at));
            if height.abs() <= blur + ON_PLANE * (plane.along * vertex.u).abs() { 0.0 } else { height }
        };
        let signs = polygon.iter().map(|vertex| height(*vertex));
        match signs
            .fold((false, false), |(below, above), height| (below || height < 0.0, above || height > 0.0))
        {
            (true, true) => {
                let [below, above] = split(&polygon, height, |vertex| vertex);
                let parts =
                    if plane.along > 0.0 { [(no, below), (yes, above)] } else { [(yes, above), (no, below)] };
                parts.into_iter().for_each(|(child, part)| self.visit(child, part, strip));
            }
            (below, above) if above || !below && strictness == Strictness::NonStrict => {
                self.visit(yes, polygon, strip)
            }
            _ => self.visit(no, polygon, strip),
        }
    }
}

/// The parts where an affine function is at most zero, and at least zero. `snap` puts a new vertex on the cut.
fn split(polygon: &Polygon, height: impl Fn(Vertex) -> f64, snap: impl Fn(Vertex) -> Vertex) -> [Polygon; 2] {
    let [mut below, mut above] = [Polygon::new(), Polygon::new()];
    let mut last = polygon[polygon.len() - 1];
    let mut last_height = height(last);
    for &vertex in polygon {
        let height = height(vertex);
        if last_height < 0.0 && height > 0.0 || last_height > 0.0 && height < 0.0 {
            let way = last_height / (last_height - height);
            let (u, share) =
                (last.u + way * (vertex.u - last.u), last.share + way * (vertex.share - last.share));
            let crossing = snap(Vertex { u, share });
            below.push(crossing);
            above.push(crossing);
        }
        if height <= 0.0 {
            below.push(vertex);
        }
        if height >= 0.0 {
            above.push(vertex);
        }
        (last, last_height) = (vertex, height);
    }
    [below, above]
}
