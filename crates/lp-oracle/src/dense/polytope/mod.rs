//! A convex set as the list of its vertices, which rounding cannot break.
//!
//! Each vertex has a *basis*: as many planes as there are axes, as in the simplex method. Where more planes
//! meet in a point, the point is listed once for each of several bases. Two vertices are joined by an edge if
//! their bases differ in one plane. Every cut keeps three things true, whichever side rounding puts a vertex on:
//!
//! 1. Each vertex is on the planes of its basis, and within all others, up to their tolerances.
//! 2. Each edge has an even number of ends, so no part of the surface is missing.
//! 3. No two vertices have the same basis, so their number is bounded by that of the planes.
//!
//! By 2, every direction lies between the outward normals of some basis. By 1, that vertex lies further in that
//! direction than any point that is within all planes by more than their tolerances. So the hull of the vertices
//! holds the set with its planes moved in by their tolerances, and lies within the set with them moved out.
//! That does not depend on the angles between the planes.
mod cut;
mod planes;
mod product;
mod query;
mod snap;

use linexpr::Strictness;
use planes::Planes;

use super::bits::Bits;
use super::limits::WIDE_DIMENSION;
use super::{Digest, Lanes, Row};

/// The vertex list of last resort: for more than 64 planes, or more axes than a list is fast for.
pub(super) type Wide = Polytope<WIDE_DIMENSION, 8>;

#[derive(Clone, Copy, Debug)]
struct Vertex<const K: usize, const W: usize> {
    x: [f64; K],
    basis: Bits<W>,
    /// All the planes that pass through it.
    tight: Bits<W>,
}

/// A non-empty polytope over up to `K` axes, with up to `64 * W` planes. Its strict planes are not part of it.
#[derive(Clone, Debug)]
pub(super) struct Polytope<const K: usize, const W: usize> {
    axes: [u8; K],
    dimension: usize,
    vertices: Vec<Vertex<K, W>>,
    planes: Planes<W>,
    strict: Bits<W>,
    /// How many times further than its planes rounding may have moved a vertex, or zero if that is few times.
    condition: f64,
    /// Whether it was cut from a box that reaches far beyond the frame's scale.
    is_vast: bool,
}

#[inline]
fn dot<const K: usize>(a: &[f64; K], b: &[f64; K]) -> f64 {
    let terms: [f64; K] = std::array::from_fn(|i| a[i] * b[i]);
    terms[1..].iter().fold(terms[0], |sum, term| sum + term)
}

#[inline]
fn size_of_terms<const K: usize>(a: &[f64; K], b: &[f64; K]) -> f64 {
    dot(&a.map(f64::abs), &b.map(f64::abs))
}

#[inline]
fn resized<T: Copy + Default, const K: usize, const L: usize>(items: &[T; K]) -> [T; L] {
    std::array::from_fn(|i| items.get(i).copied().unwrap_or_default())
}

impl<const K: usize, const W: usize> Polytope<K, W> {
    /// The same polytope, with room for more axes or planes.
    pub fn widened<const L: usize, const V: usize>(&self) -> Polytope<L, V> {
        let vertex = |v: &Vertex<K, W>| Vertex {
            x: resized(&v.x),
            basis: v.basis.resized(),
            tight: v.tight.resized(),
        };
        Polytope {
            axes: resized(&self.axes),
            dimension: self.dimension,
            vertices: self.vertices.iter().map(vertex).collect(),
            planes: self.planes.widened(),
            strict: self.strict.resized(),
            condition: self.condition,
            is_vast: self.is_vast,
        }
    }

    #[inline]
    pub fn condition(&self) -> f64 {
        self.condition
    }

    #[inline]
    pub fn is_closed(&self) -> bool {
        self.strict == Bits::NONE
    }

    /// The inequalities that describe it.
    pub fn facets(&self) -> Vec<(Row, Strictness)> {
        let strictness = |bit| if self.strict.has(bit) { Strictness::Strict } else { Strictness::NonStrict };
        self.planes.list(self.used_bits()).into_iter().map(|(bit, plane)| (plane, strictness(bit))).collect()
    }

    #[inline]
    fn axes(&self) -> impl Iterator<Item = usize> {
        self.axes.into_iter().take(self.dimension).map(usize::from)
    }

    #[inline]
    fn used_bits(&self) -> Bits<W> {
        self.vertices.iter().fold(Bits::NONE, |bits, vertex| bits.or(vertex.tight))
    }

    #[inline]
    fn gather(&self, lanes: &Lanes) -> [f64; K] {
        std::array::from_fn(|i| if i < self.dimension { lanes.get(self.axes[i].into()) } else { 0.0 })
    }

    #[inline]
    fn scatter(&self, x: &[f64; K], lanes: &mut Lanes) {
        self.axes().zip(x).for_each(|(axis, &x)| lanes.set(axis, x));
    }

    /// Covers all that an answer can depend on.
    pub fn digest(&self, start: Digest) -> Digest {
        let (used, mut words) = (self.used_bits(), smallvec::SmallVec::<[u64; 128]>::new());
        let bits = |number: f64| (number + 0.0).to_bits();
        words.extend([self.dimension as u64, self.vertices.len() as u64, bits(self.condition)]);
        words.extend(self.axes().map(|axis| axis as u64).chain(self.strict.and(used).0));
        for vertex in &self.vertices {
            words.extend_from_slice(&vertex.x.map(bits));
            words.extend(vertex.basis.0.into_iter().chain(vertex.tight.0));
        }
        self.planes.for_each(used, |bit, plane| {
            words.extend_from_slice(&self.gather(&plane.slopes).map(bits));
            words.extend([bit as u64, bits(plane.constant)]);
        });
        start.all(&words)
    }
}
