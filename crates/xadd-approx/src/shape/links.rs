//! The path with the fewest links through a corridor, in linear time (Imai and Iri, 1986).
//!
//! Each link goes as far as any line can. It then rests on one wall and leaves through the other, and the
//! next link must cross it between those two points. The path bends only the way that the corridor makes
//! it, so it is concave where the corridor's walls are.
use crate::tolerance::LINE_ROUNDING;

/// The values that the path may have at `x`. The walls are straight from one gate to the next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gate {
    pub x: f64,
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Line {
    pub slope: f64,
    pub constant: f64,
}

/// A part of a path. It ends where the next one starts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub start: f64,
    pub line: Line,
}

impl Line {
    pub fn at(self, x: f64) -> f64 {
        self.slope * x + self.constant
    }

    /// Where it meets another. It is not finite if they are parallel.
    pub fn crossing(self, other: Self) -> f64 {
        (other.constant - self.constant) / (self.slope - other.slope)
    }

    /// How much its value at `x` may be out by rounding.
    pub fn rounding(self, x: f64) -> f64 {
        LINE_ROUNDING * ((self.slope * x).abs() + self.constant.abs())
    }

    fn times(self, factor: f64) -> Self {
        Self { slope: factor * self.slope + 0.0, constant: factor * self.constant + 0.0 }
    }
}

type Point = [f64; 2];

fn slope(from: Point, to: Point) -> f64 {
    (to[1] - from[1]) / (to[0] - from[0])
}

/// What the lines through the gates since the last bend need to know of one wall.
///
/// The ceiling is held upside down, so that the same code serves for both walls.
#[derive(Default)]
struct Wall {
    /// The upper hull of its points, of which those before `first` no longer matter.
    hull: Vec<Point>,
    first: usize,
    /// The line that ends nearest to this wall, and the gate where it rests on it.
    extreme: Option<(Line, usize)>,
}

/// The sign that turns a wall's values the right way up: for the floor, and for the ceiling.
const SIGNS: [f64; 2] = [1.0, -1.0];

fn point_on(wall: usize, gate: &Gate) -> Point {
    [gate.x, [gate.low, -gate.high][wall]]
}

impl Wall {
    fn clear(&mut self) {
        self.hull.clear();
        (self.first, self.extreme) = (0, None);
    }

    fn push(&mut self, point: Point) {
        while let [.., before, last] = self.hull[self.first..]
            && slope(before, last) <= slope(last, point)
        {
            self.hull.pop();
        }
        self.hull.push(point);
    }

    /// The line that touches this wall and goes through a later point of the other, as the other sees it.
    fn tangent(&mut self, to: Point) -> Line {
        let slope_from = |[x, y]: Point| slope([x, -y], to);
        while self
            .hull
            .get(self.first + 1)
            .is_some_and(|&next| slope_from(next) >= slope_from(self.hull[self.first]))
        {
            self.first += 1;
        }
        let slope = slope_from(self.hull[self.first]);
        Line { slope, constant: to[1] - slope * to[0] }
    }
}

/// Where a line that rests on `wall` meets the other wall, between two gates.
fn exit(line: Line, wall: usize, [before, after]: [&Gate; 2]) -> f64 {
    let room = |gate: &Gate| -point_on(1 - wall, gate)[1] - line.at(gate.x);
    let x = before.x + (after.x - before.x) * room(before) / (room(before) - room(after));
    if before.x < x && x < after.x { x } else { before.x }
}

/// A continuous path through two or more gates, which are in order and apart.
pub(super) fn fewest_links(gates: &[Gate]) -> Vec<Link> {
    let (mut walls, mut links) = ([Wall::default(), Wall::default()], Vec::<Link>::new());
    // The part of the last link that the next must cross, and the wall that the last link rests on.
    let (mut window, mut last_wall) = ([gates[0].x; 2], None);
    let mut add_link = |line: Line, [from, to]: [f64; 2]| {
        let start = links.last().map_or(from, |last| last.line.crossing(line).max(from).min(to));
        links.push(Link { start, line });
    };
    (0..2).for_each(|wall| walls[wall].push(point_on(wall, &gates[0])));
    for (at, gate) in gates.iter().enumerate().skip(1) {
        let is_stopped =
            |wall: usize, line: Line| line.at(gate.x) - line.rounding(gate.x) > -point_on(1 - wall, gate)[1];
        let stopped =
            (0..2).find_map(|wall| Some((wall, walls[wall].extreme.filter(|e| is_stopped(wall, e.0))?)));
        if let Some((wall, (line, rest))) = stopped {
            add_link(line.times(SIGNS[wall]), window);
            let end = exit(line, wall, [&gates[at - 1], gate]);
            (window, last_wall) = ([gates[rest].x, end], Some(wall));
            walls.iter_mut().for_each(Wall::clear);
            gates[rest..at].iter().for_each(|gate| walls[wall].push(point_on(wall, gate)));
            walls[1 - wall].push([end, -line.at(end)]);
        }
        for wall in 0..2 {
            let point = point_on(wall, gate);
            if walls[wall].extreme.is_none_or(|(line, _)| line.at(gate.x) < point[1]) {
                walls[wall].extreme = Some((walls[1 - wall].tangent(point), at));
            }
        }
        (0..2).for_each(|wall| walls[wall].push(point_on(wall, gate)));
    }
    let [low, high] =
        [0, 1].map(|wall| walls[wall].extreme.expect("there are two gates").0.times(SIGNS[wall]));
    // The last link has a choice. It bends as little as it can.
    let middle =
        Line { slope: low.slope.midpoint(high.slope), constant: low.constant.midpoint(high.constant) };
    add_link(last_wall.map_or(middle, |wall| [high, low][wall]), window);
    links
}
