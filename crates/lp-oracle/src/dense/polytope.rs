//! A convex set as the list of its vertices, cut by the double description method.
use linexpr::Strictness;
use smallvec::SmallVec;

use super::bits::Bits;
use super::block::{Extent, Span};
use super::facet::{Facets, refine_vertex, value_where_planes_meet};
use super::{Digest, Frame, Lanes, Row, tolerance};
use crate::{Error, Split};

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

    /// Multiplies it by an interval along a new axis.
    pub fn extrude(&mut self, span: &Span) -> Result<(), Error> {
        let (at, used) = (self.dimension, self.used_bits());
        let low_bit = used.first_free().ok_or(Error::TooComplex)?;
        let high_bit = used.with(low_bit).first_free().ok_or(Error::TooComplex)?;
        self.axes[at] = span.axis as u8;
        self.dimension += 1;
        self.strict = self.strict.and(used);
        for (bit, strictness) in [low_bit, high_bit].into_iter().zip(span.ends) {
            if strictness == Strictness::Strict {
                self.strict = self.strict.with(bit);
            }
        }
        if let Some(facets) = &mut self.facets {
            let [above, below] = span.planes();
            *facets = facets.with(above, span.ends[0], low_bit).with(below, span.ends[1], high_bit);
        }
        let count = self.vertices.len();
        if span.low < span.high {
            self.vertices.extend_from_within(..);
        }
        let total = self.vertices.len();
        for vertex in &mut self.vertices[..count] {
            (vertex.x[at], vertex.tight) = (span.low, vertex.tight.with(low_bit));
        }
        for vertex in &mut self.vertices[total - count..] {
            (vertex.x[at], vertex.tight) = (span.high, vertex.tight.with(high_bit));
        }
        Ok(())
    }

    /// The Cartesian product with a polytope over other axes.
    pub fn multiply(&mut self, other: &Self) -> Result<(), Error> {
        let mut used = self.used_bits();
        self.strict = self.strict.and(used);
        let mut renumbered = Vec::new();
        for old in other.used_bits().iter() {
            let new = used.first_free().ok_or(Error::TooComplex)?;
            used = used.with(new);
            renumbered.push((old, new));
            if let (Some(mine), Some(facet)) =
                (&mut self.facets, other.facets().and_then(|f| f.marked_by(old)))
            {
                *mine = mine.with(facet.plane.clone(), facet.strictness, new);
            }
        }
        let moved = |bits: Bits<W>| {
            renumbered
                .iter()
                .filter(|(old, _)| bits.has(*old))
                .fold(Bits::NONE, |bits, (_, new)| bits.with(*new))
        };
        let (start, end) = (self.dimension, self.dimension + other.dimension);
        let mut vertices = Vec::with_capacity(self.vertices.len() * other.vertices.len());
        for theirs in &other.vertices {
            let tight = moved(theirs.tight);
            vertices.extend(self.vertices.iter().copied().map(|mut vertex| {
                vertex.x[start..end].copy_from_slice(&theirs.x[..other.dimension]);
                Vertex { x: vertex.x, tight: vertex.tight.or(tight) }
            }));
        }
        self.axes[start..end].copy_from_slice(&other.axes[..other.dimension]);
        (self.dimension, self.vertices, self.strict) = (end, vertices, self.strict.or(moved(other.strict)));
        Ok(())
    }

    /// The extremes of `slopes · x`.
    #[inline]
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
        let (least, slopes) = (self.extent(slopes).least, self.gather(slopes));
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

    /// The value of a row over its own axes at a vertex, and exactly zero if it is within `slack` and rounding of that.
    #[inline]
    fn snapped_value(
        &self,
        frame: &Frame,
        (row, slopes): (&Row, &[f64; K]),
        slack: f64,
        vertex: &Vertex<K, W>,
    ) -> f64 {
        let (value, terms) = (row.constant + dot(slopes, &vertex.x), size_of_terms(slopes, &vertex.x));
        if value.abs() > slack + tolerance::ON_PLANE * terms {
            return value;
        }
        if self.facets.is_none() || !frame.is_far(row, terms) {
            return 0.0;
        }
        let value =
            value_where_planes_meet(frame, row, self.planes_through(vertex).into_iter().cloned().collect());
        if value.abs() > slack { value } else { 0.0 }
    }

    fn planes_through(&self, vertex: &Vertex<K, W>) -> Vec<&Row> {
        vertex.tight.iter().filter_map(|bit| Some(&self.facets()?.marked_by(bit)?.plane)).collect()
    }

    /// The least and largest [`Self::snapped_value`].
    pub fn snapped_extent(&self, frame: &Frame, row: &Row, slack: f64) -> (f64, f64) {
        let slopes = self.gather(&row.slopes);
        let values =
            self.vertices.iter().map(|vertex| self.snapped_value(frame, (row, &slopes), slack, vertex));
        values.fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), value| {
            (least.min(value), most.max(value))
        })
    }

    /// Splits by a plane over its own axes. With each side comes whether it is only a face of this polytope.
    pub fn cut(
        &self,
        frame: &Frame,
        plane: &Row,
        strictness: Strictness,
    ) -> Result<Split<(Self, bool)>, Error> {
        let (slopes, slack) = (self.gather(&plane.slopes), frame.slack(plane));
        let count = self.vertices.len();
        let mut values = SmallVec::<[f64; 128]>::with_capacity(count);
        let mut below = SmallVec::<[(Bits<W>, usize); 64]>::new();
        let (mut above, mut used, mut excluded_by) = (0, Bits::NONE, self.strict);
        for (at, vertex) in self.vertices.iter().enumerate() {
            let value = self.snapped_value(frame, (plane, &slopes), slack, vertex);
            let is_on = value == 0.0;
            values.push(value);
            used = used.or(vertex.tight);
            if is_on {
                excluded_by = excluded_by.and(vertex.tight);
            } else if value < 0.0 {
                below.push((vertex.tight, at));
            } else {
                above += 1;
            }
        }
        let has_face = above + below.len() < count && excluded_by == Bits::NONE;
        let is_strict = strictness == Strictness::Strict;
        if below.is_empty() && (!is_strict || above > 0 && !has_face) {
            return Ok(Split::Holds);
        }
        if above == 0 && (is_strict || !has_face) {
            return Ok(Split::Fails);
        }

        let bit = used.first_free().ok_or(Error::TooComplex)?;
        let side = |strictness, sign: f64, kept: usize| {
            let strict = self.strict.and(used);
            Self {
                vertices: Vec::with_capacity(kept + count),
                strict: if strictness == Strictness::Strict { strict.with(bit) } else { strict },
                facets: self.facets.as_ref().map(|facets| facets.with(plane.times(sign), strictness, bit)),
                ..*self
            }
        };
        let (mut yes, mut no) = (side(strictness, 1.0, above), side(!strictness, -1.0, below.len()));
        let (values, below) = (values.as_slice(), below.as_slice());
        for (at, (vertex, &value)) in self.vertices.iter().zip(values).enumerate() {
            if value < 0.0 {
                no.vertices.push(*vertex);
                continue;
            }
            if value == 0.0 {
                let on = Vertex { x: vertex.x, tight: vertex.tight.with(bit) };
                yes.vertices.push(on);
                no.vertices.push(on);
                continue;
            }
            yes.vertices.push(*vertex);
            // The ends of an edge share at least `dimension - 1` facets.
            let spare = (vertex.tight.count() + 1).saturating_sub(self.dimension);
            for &(tight, other) in below.iter().filter(|other| vertex.tight.lacks_at_most(other.0, spare)) {
                let shared = vertex.tight.and(tight);
                if spare == 1 || self.is_edge(shared, tight) {
                    let (near, far) = if value < -values[other] { (at, other) } else { (other, at) };
                    let share = values[near] / (values[near] - values[far]);
                    let (near, far) = (&self.vertices[near].x, &self.vertices[far].x);
                    let x = std::array::from_fn(|i| near[i] + share * (far[i] - near[i]));
                    let mut crossing = Vertex { x, tight: shared.with(bit) };
                    if yes.facets.is_some() {
                        yes.restore_digits(frame, near, &mut crossing);
                    }
                    yes.vertices.push(crossing);
                    no.vertices.push(crossing);
                }
            }
        }
        Ok(Split::Both((yes, above == 0), (no, below.is_empty())))
    }

    /// Whether the facets that two vertices share hold no third one.
    #[inline]
    fn is_edge(&self, shared: Bits<W>, one_end: Bits<W>) -> bool {
        one_end.count() == self.dimension
            || self.vertices.iter().filter(|vertex| vertex.tight.and(shared) == shared).count() == 2
    }

    #[inline(never)]
    fn restore_digits(&self, frame: &Frame, source: &[f64; K], vertex: &mut Vertex<K, W>) {
        let scale = self.gather(&frame.scale);
        let is_blurred = |i: usize| source[i].abs() > tolerance::LOST_DIGITS * (vertex.x[i].abs() + scale[i]);
        if !(0..K).any(is_blurred) {
            return;
        }
        let planes = self.planes_through(vertex);
        let mut point = Lanes::ZERO;
        self.scatter(&vertex.x, &mut point);
        refine_vertex(frame, &planes, &self.axes().collect::<Vec<_>>(), &mut point);
        vertex.x = self.gather(&point);
    }
}
