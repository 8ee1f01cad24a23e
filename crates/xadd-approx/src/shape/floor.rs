//! The floor of a corridor, held as its vertices, and the planes that rest on it.
use lp_oracle::dense::{Frame, Hull, Lanes, Row, axes};
use rustc_hash::FxHashMap;

use super::simplex::Simplex;
use crate::corridor::Corridor;
use crate::error::Result;
use crate::patch::Patch;
use crate::tolerance::SAME_VERTEX;

/// With more variables, a diagram for the least of some planes has too many paths for each of them.
pub(super) const MOST_VARIABLES: usize = 4;

/// Vertices that follow each other in a diagram are near each other. So many are passed over at a time.
const CHUNK: usize = 32;

/// The search for the lowest plane gives up after this many pivots for each variable.
const PIVOTS: usize = 20;

/// A number for each of the floor's axes.
pub(super) type Coordinates = [f64; MOST_VARIABLES];

pub(super) fn dot(a: &Coordinates, b: &Coordinates) -> f64 {
    (a[0] * b[0] + a[2] * b[2]) + (a[1] * b[1] + a[3] * b[3])
}

#[derive(Clone, Copy)]
struct Vertex {
    at: Coordinates,
    height: f64,
}

/// Some vertices, by a box around them and a plane that is above them all.
struct Chunk {
    low: Coordinates,
    high: Coordinates,
    slopes: Coordinates,
    constant: f64,
}

impl Chunk {
    fn new(vertices: &[Vertex], slopes: Coordinates) -> Self {
        let end = |pick: fn(f64, f64) -> f64| {
            std::array::from_fn(|axis| vertices.iter().map(|vertex| vertex.at[axis]).fold(f64::NAN, pick))
        };
        let constant =
            vertices.iter().map(|vertex| vertex.height - dot(&slopes, &vertex.at)).fold(f64::MIN, f64::max);
        Self { low: end(f64::min), high: end(f64::max), slopes, constant }
    }

    /// A constant with which a plane of these slopes is above them all.
    fn bound(&self, slopes: &Coordinates) -> f64 {
        let term = |axis: usize| {
            let slope = self.slopes[axis] - slopes[axis];
            let (low, high) = (slope * self.low[axis], slope * self.high[axis]);
            if low > high { low } else { high }
        };
        self.constant + (term(0) + term(2)) + (term(1) + term(3))
    }
}

pub(super) struct Floor {
    axes: Vec<usize>,
    vertices: Vec<Vertex>,
    chunks: Vec<Chunk>,
    /// Points where it has been raised.
    pegs: Vec<Vertex>,
    /// The box of all the cells, and the range of their slopes.
    hull: Hull,
}

pub(super) fn raised(plane: &Row, rise: f64) -> Row {
    plane.plus(1.0, &Row::constant(rise))
}

impl Floor {
    /// The floor under `sign` times one or more finite patches, which have width along few enough axes.
    pub fn new(frame: &Frame, patches: &[Patch], sign: f64, corridor: &Corridor) -> Result<Self> {
        let hulls =
            patches.iter().map(|patch| Hull::new(patch.region().bounds(), &patch.value().times(sign)));
        let hull = hulls.reduce(|a, b| a.union(&b)).expect("there is a patch");
        let mut floor = Self {
            axes: axes(hull.wide_axes()).collect(),
            vertices: Vec::new(),
            chunks: Vec::new(),
            pegs: Vec::new(),
            hull,
        };
        let (low, high) = (floor.coordinates(&floor.hull.low), floor.coordinates(&floor.hull.high));
        let scales: Coordinates =
            std::array::from_fn(|axis| (SAME_VERTEX * (high[axis] - low[axis])).recip());
        let (mut places, mut slopes) = (FxHashMap::default(), Vec::new());
        places.reserve(2 * patches.len());
        for patch in patches {
            let depth =
                if corridor.below(1.0) > 0.0 { corridor.error_in(patch.region().bounds()) } else { 0.0 };
            for point in patch.region().vertices(frame)? {
                let (at, height) = (floor.coordinates(&point), sign * patch.value().at(&point) - depth);
                let name: [i64; MOST_VARIABLES] =
                    std::array::from_fn(|axis| ((at[axis] - low[axis]) * scales[axis] + 0.5) as i64);
                let place = *places.entry(name).or_insert(floor.vertices.len());
                match floor.vertices.get_mut(place) {
                    Some(same) => same.height = same.height.max(height),
                    None => {
                        floor.vertices.push(Vertex { at, height });
                        slopes.push(floor.coordinates(&patch.value().slopes).map(|slope| sign * slope));
                    }
                }
            }
        }
        let chunks = floor.vertices.chunks(CHUNK).zip(slopes.chunks(CHUNK));
        floor.chunks =
            chunks.map(|(vertices, slopes)| Chunk::new(vertices, slopes[slopes.len() / 2])).collect();
        Ok(floor)
    }

    fn coordinates(&self, lanes: &Lanes) -> Coordinates {
        std::array::from_fn(|at| self.axes.get(at).map_or(0.0, |&axis| lanes.get(axis)))
    }

    /// Raises it to a plane at some points.
    pub fn peg(&mut self, plane: &Row, points: &[Lanes]) {
        for point in points {
            self.pegs.push(Vertex { at: self.coordinates(point), height: plane.at(point) });
        }
    }

    pub fn has_pegs(&self) -> bool {
        !self.pegs.is_empty()
    }

    /// How far the floor gets above a plane that reads only its axes, and where.
    fn highest(&self, plane: &Row) -> (f64, Vertex) {
        let slopes = self.coordinates(&plane.slopes);
        let scan = |best: (f64, Vertex), vertices: &[Vertex]| {
            let constants = vertices.iter().map(|vertex| (vertex.height - dot(&slopes, &vertex.at), vertex));
            let best =
                constants.fold((best.0, &best.1), |best, next| if next.0 > best.0 { next } else { best });
            (best.0, *best.1)
        };
        let bounds: Vec<f64> = self.chunks.iter().map(|chunk| chunk.bound(&slopes)).collect();
        let mut best = scan((f64::NEG_INFINITY, self.vertices[0]), &self.pegs);
        // The chunk that promises most goes first, so that most of the others can be passed over.
        let first =
            (1..bounds.len()).fold(0, |first, at| if bounds[at] > bounds[first] { at } else { first });
        for at in (first..bounds.len()).chain(0..first) {
            if bounds[at] > best.0 {
                best = scan(best, &self.vertices[at * CHUNK..self.vertices.len().min((at + 1) * CHUNK)]);
            }
        }
        (best.0 - plane.constant, best.1)
    }

    /// How far a plane must be raised to rest on the floor. It is negative if the plane is clear of it.
    pub fn clearance(&self, plane: &Row) -> f64 {
        self.highest(plane).0
    }

    /// The plane that rests on the floor and is lowest at `point`, to within `precision`. Its slopes are
    /// within the function's. At `point` the floor is at least `height`, and `inside` is a point further in.
    pub fn lowest_plane(&self, (point, height): (&Lanes, f64), inside: &Lanes, precision: f64) -> Row {
        let mut simplex = Simplex::new(&self.axes, &self.hull, (point, height), inside);
        let (mut pivots, mut place) = (PIVOTS * self.axes.len(), Lanes::ZERO);
        loop {
            let plane = simplex.plane();
            let (excess, vertex) = self.highest(&plane);
            self.axes.iter().zip(vertex.at).for_each(|(&axis, x)| place.set(axis, x));
            if excess <= precision || pivots == 0 || !simplex.add(&place, vertex.height) {
                return raised(&plane, excess);
            }
            pivots -= 1;
        }
    }
}
