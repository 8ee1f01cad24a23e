//! A convex set as the list of its vertices.
mod cut;
mod product;

use super::bits::Bits;
use super::block::Extent;
use super::facet::Facets;
use super::{Digest, Lanes, tolerance};

/// Vertices grow as 2^d. Past this many coupled axes, a linear program is cheaper than the list.
pub(super) const FAST_DIMENSION: usize = 8;

#[derive(Clone, Copy, Debug)]
struct Vertex<const K: usize, const W: usize> {
    x: [f64; K],
    /// The facets that pass through it.
    tight: Bits<W>,
}

/// A non-empty polytope over up to `K` axes, with up to `64 * W` facets. Its strict facets are not part of it.
#[derive(Clone, Debug)]
pub(super) struct Polytope<const K: usize, const W: usize> {
    axes: [u8; K],
    dimension: usize,
    vertices: Vec<Vertex<K, W>>,
    strict: Bits<W>,
    facets: Option<Facets>,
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

impl<const K: usize, const W: usize> Polytope<K, W> {
    /// The one point of a space with no axis.
    pub fn point(facets: Option<Facets>) -> Self {
        let vertices = vec![Vertex { x: [0.0; K], tight: Bits::NONE }];
        Self { axes: [0; K], dimension: 0, vertices, strict: Bits::NONE, facets }
    }

    pub fn resized<const L: usize, const V: usize>(&self) -> Polytope<L, V> {
        let resized = |vertex: &Vertex<K, W>| Vertex {
            x: std::array::from_fn(|i| vertex.x.get(i).copied().unwrap_or(0.0)),
            tight: vertex.tight.resized(),
        };
        Polytope {
            axes: std::array::from_fn(|i| self.axes.get(i).copied().unwrap_or(0)),
            dimension: self.dimension,
            vertices: self.vertices.iter().map(resized).collect(),
            strict: self.strict.resized(),
            facets: self.facets.clone(),
        }
    }

    pub fn facets(&self) -> Option<&Facets> {
        self.facets.as_ref()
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

    /// The least and largest `slopes · x`.
    #[inline]
    pub fn range(&self, slopes: &Lanes) -> (f64, f64) {
        self.gathered_range(&self.gather(slopes))
    }

    #[inline(always)]
    fn gathered_range(&self, slopes: &[f64; K]) -> (f64, f64) {
        self.vertices.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), vertex| {
            let value = dot(slopes, &vertex.x);
            (if least < value { least } else { value }, if most > value { most } else { value })
        })
    }

    /// The same, with the sizes of the terms there.
    pub fn extent(&self, slopes: &Lanes) -> Extent {
        let slopes = self.gather(slopes);
        let (mut least, mut most) = ((f64::INFINITY, 0), (f64::NEG_INFINITY, 0));
        for (at, vertex) in self.vertices.iter().enumerate() {
            let value = dot(&slopes, &vertex.x);
            least = std::hint::select_unpredictable(value < least.0, (value, at), least);
            most = std::hint::select_unpredictable(value > most.0, (value, at), most);
        }
        let terms = |at: usize| size_of_terms(&slopes, &self.vertices[at].x);
        Extent { least: least.0, most: most.0, least_terms: terms(least.1), most_terms: terms(most.1) }
    }

    /// Whether the face where `slopes · x` is least has a point that no strict facet excludes.
    pub fn attains_least(&self, slopes: &Lanes, slack: f64) -> bool {
        if self.strict == Bits::NONE {
            return true;
        }
        let slopes = self.gather(slopes);
        let (least, _) = self.gathered_range(&slopes);
        let on_face = self.vertices.iter().filter(|vertex| {
            dot(&slopes, &vertex.x) - least <= slack + tolerance::ON_PLANE * size_of_terms(&slopes, &vertex.x)
        });
        on_face.fold(self.strict, |shared, vertex| shared.and(vertex.tight)) == Bits::NONE
    }

    pub fn write_maximizer(&self, slopes: &Lanes, point: &mut Lanes) {
        let slopes = self.gather(slopes);
        if let Some(best) =
            self.vertices.iter().max_by(|a, b| dot(&slopes, &a.x).total_cmp(&dot(&slopes, &b.x)))
        {
            self.scatter(&best.x, point);
        }
    }

    /// A mean of the vertices, with uneven weights so that it avoids the planes of symmetry.
    #[inline]
    pub fn write_inner_point(&self, point: &mut Lanes) {
        let (mut sum, mut total, mut weight) = ([0.0; K], 0.0, 1.0);
        let first = self.vertices[0].x;
        for vertex in &self.vertices {
            sum = std::array::from_fn(|i| sum[i] + weight * (vertex.x[i] - first[i]));
            total += weight;
            weight += 0.173;
        }
        self.scatter(&std::array::from_fn(|i| first[i] + sum[i] / total), point);
    }

    #[inline]
    pub fn write_bounds(&self, low: &mut Lanes, high: &mut Lanes) {
        let (mut least, mut most) = (self.vertices[0].x, self.vertices[0].x);
        for Vertex { x, .. } in &self.vertices {
            least = std::array::from_fn(|i| if least[i] < x[i] { least[i] } else { x[i] });
            most = std::array::from_fn(|i| if most[i] > x[i] { most[i] } else { x[i] });
        }
        self.scatter(&least, low);
        self.scatter(&most, high);
    }

    /// `point`, moved to each vertex in turn.
    pub fn vertices_from(&self, point: &Lanes) -> Vec<Lanes> {
        let moved = |vertex: &Vertex<K, W>| {
            let mut point = point.clone();
            self.scatter(&vertex.x, &mut point);
            point
        };
        self.vertices.iter().map(moved).collect()
    }

    pub fn digest(&self, start: Digest) -> Digest {
        let start = self.axes().fold(start, |digest, axis| digest.words(axis as u64, 0));
        let facets = self.facets.iter().flat_map(Facets::iter);
        let start = facets.fold(start, |digest, facet| digest.row(&facet.plane));
        self.vertices.iter().fold(start, |digest, vertex| {
            let words = vertex.tight.0.into_iter().zip(self.strict.0);
            let digest = words.fold(digest, |digest, (tight, strict)| digest.words(tight, strict));
            vertex.x.chunks(2).fold(digest, |digest, pair| digest.numbers(pair[0], pair[pair.len() - 1]))
        })
    }
}
