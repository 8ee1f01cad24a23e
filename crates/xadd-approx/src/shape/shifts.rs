//! A weighted sum of shifted copies of a continuous function, which is asked for its plane at one point at a time.
use lp_oracle::dense::{Lanes, Row, axes};
use xadd_core::raw::{Raw, with_stack};

use super::floor::{Coordinates, dot};

/// A node of the function, in a form that is quick to read.
struct Fork {
    slopes: Coordinates,
    constant: f64,
    /// The places of its sides, or `None` for a leaf.
    sides: Option<[u32; 2]>,
}

pub(super) struct Shifts {
    axes: Vec<usize>,
    /// The root is the last.
    nodes: Vec<Fork>,
    shifts: Vec<(Coordinates, f64)>,
}

impl Shifts {
    /// The function must be finite, and read few enough axes.
    pub fn new(root: &Raw, shifts: &[(Lanes, f64)]) -> Self {
        let mut sum = Self { axes: axes(root.support()).collect(), nodes: Vec::new(), shifts: Vec::new() };
        sum.shifts = shifts.iter().map(|(shift, weight)| (sum.coordinates(shift), *weight)).collect();
        sum.add(root);
        sum
    }

    fn add(&mut self, node: &Raw) -> u32 {
        let sides = node.fork().map(|(_, sides)| sides.map(|side| with_stack(|| self.add(&side))));
        self.nodes.push(Fork {
            slopes: self.coordinates(&node.row().slopes),
            constant: node.row().constant,
            sides,
        });
        self.nodes.len() as u32 - 1
    }

    pub fn coordinates(&self, lanes: &Lanes) -> Coordinates {
        std::array::from_fn(|at| self.axes.get(at).map_or(0.0, |&axis| lanes.get(axis)))
    }

    /// A plane that the sum follows at a point.
    pub fn plane_at(&self, point: &Coordinates) -> Row {
        let (mut slopes, mut plane) = (Coordinates::default(), Row::constant(0.0));
        for (shift, weight) in &self.shifts {
            let (shifted, mut node) =
                (std::array::from_fn(|at| point[at] + shift[at]), &self.nodes[self.nodes.len() - 1]);
            while let Some(sides) = node.sides {
                node = &self.nodes
                    [sides[usize::from(dot(&node.slopes, &shifted) + node.constant < 0.0)] as usize];
            }
            slopes.iter_mut().zip(node.slopes).for_each(|(sum, slope)| *sum += weight * slope);
            plane.constant += weight * (node.constant + dot(&node.slopes, shift));
        }
        self.axes.iter().zip(slopes).for_each(|(&axis, slope)| plane.slopes.set(axis, slope));
        plane
    }
}
