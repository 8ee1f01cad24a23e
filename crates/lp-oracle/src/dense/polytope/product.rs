//! Making a polytope of more axes from smaller ones and intervals.
use linexpr::Strictness;

use super::planes::Planes;
use super::{Polytope, Vertex};
use crate::Error;
use crate::dense::bits::Bits;
use crate::dense::limits::MOST_COUPLED_VERTICES;
use crate::dense::span::Span;

impl<const K: usize, const W: usize> Polytope<K, W> {
    /// The one point of a space with no axis.
    pub fn point(is_vast: bool) -> Self {
        let mut vertices = Vec::with_capacity(4 * K);
        vertices.push(Vertex { x: [0.0; K], basis: Bits::NONE, tight: Bits::NONE });
        Self {
            axes: [0; K],
            dimension: 0,
            vertices,
            planes: Planes::NONE,
            strict: Bits::NONE,
            condition: 0.0,
            is_vast,
        }
    }

    /// Multiplies it by an interval along a new axis.
    pub fn extrude(&mut self, span: &Span) -> Result<(), Error> {
        let (at, count, used) = (self.dimension, self.vertices.len(), self.used_bits());
        let low = used.first_free().ok_or(Error::TooComplex)?;
        let high = used.with(low).first_free().ok_or(Error::TooComplex)?;
        self.planes.add_ends([low, high], span);
        self.strict = self.strict.and(used);
        for (bit, end) in [low, high].into_iter().zip(span.ends) {
            if end == Strictness::Strict {
                self.strict = self.strict.with(bit);
            }
        }
        let place = |vertex: &mut Vertex<K, W>, x, bit| {
            (vertex.x[at], vertex.basis, vertex.tight) = (x, vertex.basis.with(bit), vertex.tight.with(bit));
        };
        if span.low < span.high {
            self.vertices.extend_from_within(..);
            self.vertices[count..].iter_mut().for_each(|vertex| place(vertex, span.high, high));
        } else {
            self.vertices.iter_mut().for_each(|vertex| vertex.tight = vertex.tight.with(high));
        }
        self.vertices[..count].iter_mut().for_each(|vertex| place(vertex, span.low, low));
        (self.axes[at], self.dimension) = (span.axis as u8, at + 1);
        Ok(())
    }

    /// Multiplies it by a polytope over other axes.
    pub fn multiply(&mut self, other: &Self) -> Result<(), Error> {
        let count = self.vertices.len() * other.vertices.len();
        if count > MOST_COUPLED_VERTICES {
            return Err(Error::TooComplex);
        }
        let (mut used, mut renumbered) = (self.used_bits(), Vec::new());
        self.strict = self.strict.and(used);
        for (old, plane) in other.planes.list(other.used_bits()) {
            let new = used.first_free().ok_or(Error::TooComplex)?;
            (used, self.planes) = (used.with(new), self.planes.with(new, plane));
            renumbered.push((old, new));
        }
        let moved = |bits: Bits<W>| {
            renumbered
                .iter()
                .filter(|(old, _)| bits.has(*old))
                .fold(Bits::NONE, |bits, (_, new)| bits.with(*new))
        };
        let (start, end) = (self.dimension, self.dimension + other.dimension);
        let mut vertices = Vec::with_capacity(count);
        for theirs in &other.vertices {
            let (basis, tight) = (moved(theirs.basis), moved(theirs.tight));
            vertices.extend(self.vertices.iter().map(
                |&Vertex { mut x, basis: own_basis, tight: own_tight }| {
                    x[start..end].copy_from_slice(&theirs.x[..other.dimension]);
                    Vertex { x, basis: own_basis.or(basis), tight: own_tight.or(tight) }
                },
            ));
        }
        self.axes[start..end].copy_from_slice(&other.axes[..other.dimension]);
        (self.dimension, self.vertices, self.strict) = (end, vertices, self.strict.or(moved(other.strict)));
        self.condition = self.condition.max(other.condition);
        Ok(())
    }
}
