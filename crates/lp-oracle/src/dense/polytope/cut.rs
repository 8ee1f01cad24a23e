//! One step of the double description method.
use linexpr::Strictness;

use super::{Polytope, Vertex, dot, size_of_terms};
use crate::dense::bits::Bits;
use crate::dense::facet::{refine_vertex, value_where_planes_meet};
use crate::dense::{Frame, Lanes, Row, tolerance};
use crate::{Error, Split};

/// The notes on a polytope of up to this many vertices are kept on the stack.
const FEW_VERTICES: usize = 32;

/// Where the vertices lie with respect to a plane.
struct Sides<'a> {
    /// The plane's value at each, and exactly zero at those on it.
    values: &'a [f64],
    above: &'a [u32],
    below: &'a [u32],
}

impl<const K: usize, const W: usize> Polytope<K, W> {
    /// Splits by a plane over its own axes. With each side comes whether it is only a face of this polytope.
    #[inline(always)]
    pub fn cut(
        &self,
        frame: &Frame,
        plane: &Row,
        strictness: Strictness,
    ) -> Result<Split<(Self, bool)>, Error> {
        let count = self.vertices.len();
        let (mut few, mut many) = (([0.0; FEW_VERTICES], [0; FEW_VERTICES]), None);
        let (values, order) = if count <= FEW_VERTICES {
            (&mut few.0[..count], &mut few.1[..count])
        } else {
            let (values, order) = many.insert((vec![0.0; count], vec![0; count]));
            (&mut values[..], &mut order[..])
        };
        self.write_snapped_values(frame, plane, frame.slack(plane), values);

        // Those above fill `order` from the front, and those below from the back, with no branch to mispredict.
        let (mut above, mut below, mut used, mut excluded_by) = (0, 0, Bits::NONE, self.strict);
        for (at, (vertex, &value)) in self.vertices.iter().zip(&*values).enumerate() {
            (order[above], order[count - 1 - below]) = (at as u32, at as u32);
            above += usize::from(value > 0.0);
            below += usize::from(value < 0.0);
            used = used.or(vertex.tight);
            excluded_by =
                std::hint::select_unpredictable(value == 0.0, excluded_by.and(vertex.tight), excluded_by);
        }
        let has_face = above + below < count && excluded_by == Bits::NONE;
        let is_strict = strictness == Strictness::Strict;
        if below == 0 && (!is_strict || above > 0 && !has_face) {
            return Ok(Split::Holds);
        }
        if above == 0 && (is_strict || !has_face) {
            return Ok(Split::Fails);
        }

        let Some(bit) = used.first_free() else { return Err(Error::TooComplex) };
        let sides = Sides { values, above: &order[..above], below: &order[count - below..] };
        let side = |strictness, sign: f64, kept: &[u32]| {
            let (strict, mut vertices) = (self.strict.and(used), Vec::with_capacity(kept.len() + count));
            vertices.extend(kept.iter().map(|&at| self.vertices[at as usize]));
            Self {
                vertices,
                strict: if strictness == Strictness::Strict { strict.with(bit) } else { strict },
                facets: self.facets.as_ref().map(|facets| facets.with(plane.times(sign), strictness, bit)),
                ..*self
            }
        };
        let (mut yes, mut no) = (side(strictness, 1.0, sides.above), side(!strictness, -1.0, sides.below));
        if above + below < count {
            let on_plane = self.vertices.iter().zip(sides.values).filter(|(_, value)| **value == 0.0);
            yes.vertices
                .extend(on_plane.map(|(vertex, _)| Vertex { x: vertex.x, tight: vertex.tight.with(bit) }));
        }
        self.add_crossings(frame, &sides, bit, &mut yes);
        no.vertices.extend_from_slice(&yes.vertices[above..]);
        Ok(Split::Both((yes, above == 0), (no, below == 0)))
    }

    /// Gives `part` a vertex wherever an edge crosses the plane, which has the facet `bit`.
    #[inline(always)]
    fn add_crossings(&self, frame: &Frame, sides: &Sides<'_>, bit: usize, part: &mut Self) {
        let (few, many) = if sides.above.len() < sides.below.len() {
            (sides.above, sides.below)
        } else {
            (sides.below, sides.above)
        };
        for &at in few {
            let (vertex, value) = (&self.vertices[at as usize], sides.values[at as usize]);
            // The ends of an edge share at least `dimension - 1` facets.
            let spare = (vertex.tight.count() + 1).saturating_sub(self.dimension);
            for &other_at in many {
                let other = &self.vertices[other_at as usize];
                let shared = vertex.tight.and(other.tight);
                if !vertex.tight.lacks_at_most(other.tight, spare)
                    || spare > 1 && !self.is_edge(shared, other.tight)
                {
                    continue;
                }
                // From the nearer end, which loses fewer digits.
                let ends = ((&vertex.x, value), (&other.x, sides.values[other_at as usize]));
                let ((near, here), (far, there)) =
                    std::hint::select_unpredictable(value.abs() < ends.1.1.abs(), ends, (ends.1, ends.0));
                let share = here / (here - there);
                let x = std::array::from_fn(|i| near[i] + share * (far[i] - near[i]));
                let mut crossing = Vertex { x, tight: shared.with(bit) };
                if part.facets.is_some() {
                    crossing = part.with_digits_restored(frame, near, crossing);
                }
                part.vertices.push(crossing);
            }
        }
    }

    /// Whether the facets that two vertices share hold no third one.
    #[inline]
    fn is_edge(&self, shared: Bits<W>, one_end: Bits<W>) -> bool {
        one_end.count() == self.dimension
            || self.vertices.iter().filter(|vertex| vertex.tight.and(shared) == shared).count() == 2
    }

    #[inline(never)]
    fn with_digits_restored(&self, frame: &Frame, source: &[f64; K], vertex: Vertex<K, W>) -> Vertex<K, W> {
        let scale = self.gather(&frame.scale);
        let is_blurred = |i: usize| source[i].abs() > tolerance::LOST_DIGITS * (vertex.x[i].abs() + scale[i]);
        if !(0..K).any(is_blurred) {
            return vertex;
        }
        let mut point = Lanes::ZERO;
        self.scatter(&vertex.x, &mut point);
        refine_vertex(frame, &self.planes_through(&vertex), &self.axes().collect::<Vec<_>>(), &mut point);
        Vertex { x: self.gather(&point), ..vertex }
    }

    /// The value of a row over its own axes at each vertex, and exactly zero if it is within `slack` and
    /// rounding of that.
    #[inline(always)]
    fn write_snapped_values(&self, frame: &Frame, row: &Row, slack: f64, values: &mut [f64]) {
        let slopes = self.gather(&row.slopes);
        for (vertex, snapped) in self.vertices.iter().zip(&mut *values) {
            let (value, terms) = (row.constant + dot(&slopes, &vertex.x), size_of_terms(&slopes, &vertex.x));
            *snapped = if value.abs() > slack + tolerance::ON_PLANE * terms { value } else { 0.0 };
        }
        if self.facets.is_some() {
            self.look_again_at_far_vertices(frame, row, slack, values);
        }
    }

    #[inline(never)]
    fn look_again_at_far_vertices(&self, frame: &Frame, row: &Row, slack: f64, values: &mut [f64]) {
        let slopes = self.gather(&row.slopes);
        for (vertex, snapped) in self.vertices.iter().zip(values) {
            if *snapped == 0.0 && frame.is_far(row, size_of_terms(&slopes, &vertex.x)) {
                let planes = self.planes_through(vertex).into_iter().cloned().collect();
                let value = value_where_planes_meet(frame, row, planes);
                *snapped = if value.abs() > slack { value } else { 0.0 };
            }
        }
    }

    fn planes_through(&self, vertex: &Vertex<K, W>) -> Vec<&Row> {
        vertex.tight.iter().filter_map(|bit| Some(&self.facets()?.marked_by(bit)?.plane)).collect()
    }

    /// The least and largest of the snapped values.
    pub fn snapped_extent(&self, frame: &Frame, row: &Row, slack: f64) -> (f64, f64) {
        let mut values = vec![0.0; self.vertices.len()];
        self.write_snapped_values(frame, row, slack, &mut values);
        values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), value| {
            (least.min(value), most.max(value))
        })
    }
}
