//! Making a polytope of more axes from smaller ones.
use linexpr::Strictness;

use super::{Polytope, Vertex};
use crate::Error;
use crate::dense::bits::Bits;
use crate::dense::block::Span;

impl<const K: usize, const W: usize> Polytope<K, W> {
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
}
