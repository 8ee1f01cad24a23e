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
mod edges;
mod planes;
mod product;
mod query;
mod snap;

use std::ops::Range;
use std::sync::Arc;

use linexpr::Strictness;
use planes::{Added, HasPlanes, Planes};
pub(super) use product::Product;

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

/// What one side of each plane is to a polytope.
#[derive(Clone, Copy, Debug)]
struct Marks<const W: usize> {
    /// The planes that are not part of it.
    strict: Bits<W>,
    /// The planes that it lies on the negative side of.
    negated: Bits<W>,
}

/// Both parts of a cut. They are made together, and the vertices on the plane are often listed only once.
#[derive(Debug)]
struct Shared<const K: usize, const W: usize> {
    axes: [u8; K],
    dimension: usize,
    all: Vec<Vertex<K, W>>,
    /// Where the vertices of each part lie among `all`.
    parts: [(Range<usize>, Marks<W>); 2],
    planes: Planes,
    /// How many times further than its planes rounding may have moved a vertex, or zero if that is few times.
    condition: f64,
    /// Whether they come from a box that reaches far beyond the frame's scale.
    is_vast: bool,
}

/// A non-empty polytope over up to `K` axes, with up to `64 * W` planes. Clones are cheap.
#[derive(Clone, Debug)]
pub(super) struct Polytope<const K: usize, const W: usize> {
    shared: Arc<Shared<K, W>>,
    is_second: bool,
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
fn used_bits<const K: usize, const W: usize>(vertices: &[Vertex<K, W>]) -> Bits<W> {
    vertices.iter().fold(Bits::NONE, |bits, vertex| bits.or(vertex.tight))
}

impl<const W: usize> Marks<W> {
    const NONE: Self = Self { strict: Bits::NONE, negated: Bits::NONE };

    /// Those of some planes only.
    #[inline]
    fn of(self, planes: Bits<W>) -> Self {
        Self { strict: self.strict.and(planes), negated: self.negated.and(planes) }
    }

    #[inline]
    fn with(self, bit: usize, strictness: Strictness) -> Self {
        Self {
            strict: if strictness == Strictness::Strict { self.strict.with(bit) } else { self.strict },
            ..self
        }
    }

    #[inline]
    fn negating(self, bit: usize) -> Self {
        Self { negated: self.negated.with(bit), ..self }
    }

    fn strictness(self, bit: usize) -> Strictness {
        if self.strict.has(bit) { Strictness::Strict } else { Strictness::NonStrict }
    }
}

impl<const K: usize, const W: usize> HasPlanes for Shared<K, W> {
    fn planes(&self) -> &Planes {
        &self.planes
    }
}

impl<const K: usize, const W: usize> Shared<K, W> {
    #[inline]
    fn axes(&self) -> impl Iterator<Item = usize> {
        self.axes.into_iter().take(self.dimension).map(usize::from)
    }

    #[inline]
    fn gather(&self, lanes: &Lanes) -> [f64; K] {
        std::array::from_fn(|i| if i < self.dimension { lanes.get(self.axes[i].into()) } else { 0.0 })
    }

    #[inline]
    fn scatter(&self, x: &[f64; K], lanes: &mut Lanes) {
        self.axes().zip(x).for_each(|(axis, &x)| lanes.set(axis, x));
    }

    fn lanes(&self, x: &[f64; K]) -> Lanes {
        let mut lanes = Lanes::ZERO;
        self.scatter(x, &mut lanes);
        lanes
    }
}

impl<const K: usize, const W: usize> Polytope<K, W> {
    #[inline]
    fn vertices(&self) -> &[Vertex<K, W>] {
        &self.shared.all[self.shared.parts[usize::from(self.is_second)].0.clone()]
    }

    #[inline]
    fn marks(&self) -> Marks<W> {
        self.shared.parts[usize::from(self.is_second)].1
    }

    /// Some of its planes with their bits, positive inside.
    fn planes(&self, bits: Bits<W>) -> Vec<(usize, Row)> {
        self.shared.planes.list(bits, self.marks().negated)
    }

    /// Its list of planes, with more in front.
    #[inline]
    fn planes_and(&self, newest: Added) -> Planes {
        /// A longer list of vertices is not kept alive just for the planes that come with it.
        const MOST_KEPT: usize = 64;
        let older: Arc<dyn HasPlanes> = if self.shared.all.len() <= MOST_KEPT {
            self.shared.clone()
        } else {
            Arc::new(self.shared.planes.clone())
        };
        Planes { newest, older: Some(older) }
    }

    #[inline]
    pub fn condition(&self) -> f64 {
        self.shared.condition
    }

    #[inline]
    pub fn is_closed(&self) -> bool {
        self.marks().strict == Bits::NONE
    }

    /// The inequalities that describe it.
    pub fn facets(&self) -> Vec<(Row, Strictness)> {
        let planes = self.planes(used_bits(self.vertices()));
        planes.into_iter().map(|(bit, plane)| (plane, self.marks().strictness(bit))).collect()
    }

    /// Covers all that an answer can depend on.
    pub fn digest(&self, start: Digest) -> Digest {
        let (used, mut words) = (used_bits(self.vertices()), smallvec::SmallVec::<[u64; 128]>::new());
        let bits = |number: f64| (number + 0.0).to_bits();
        words.extend([self.shared.dimension as u64, self.vertices().len() as u64, bits(self.condition())]);
        let Marks { strict, negated } = self.marks().of(used);
        words.extend(self.shared.axes().map(|axis| axis as u64).chain(strict.0).chain(negated.0));
        for vertex in self.vertices() {
            words.extend_from_slice(&vertex.x.map(bits));
            words.extend(vertex.basis.0.into_iter().chain(vertex.tight.0));
        }
        self.shared.planes.for_each(used, |bit, plane| {
            words.extend_from_slice(&self.shared.gather(&plane.slopes).map(bits));
            words.extend([bit as u64, bits(plane.constant)]);
        });
        start.all(&words)
    }
}
