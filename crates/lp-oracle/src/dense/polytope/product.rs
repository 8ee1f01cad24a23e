//! Making a polytope of more axes from smaller ones and intervals.
use std::sync::Arc;

use super::planes::{Added, Planes};
use super::{Marks, Polytope, Shared, Vertex, used_bits};
use crate::Error;
use crate::dense::bits::Bits;
use crate::dense::limits::MOST_COUPLED_VERTICES;
use crate::dense::span::Span;

/// A Cartesian product in the making.
pub(in crate::dense) struct Product<const K: usize, const W: usize> {
    shared: Shared<K, W>,
    marks: Marks<W>,
}

#[inline]
fn resized<T: Copy + Default, const K: usize, const L: usize>(items: &[T; K]) -> [T; L] {
    std::array::from_fn(|i| items.get(i).copied().unwrap_or_default())
}

impl<const K: usize, const W: usize> Product<K, W> {
    /// The one point of a space with no axis.
    #[inline]
    pub fn point(is_vast: bool) -> Self {
        let mut all = Vec::with_capacity(2 * K);
        all.push(Vertex { x: [0.0; K], basis: Bits::NONE, tight: Bits::NONE });
        let (planes, parts) = (Planes::default(), [const { (0..0, Marks::NONE) }; 2]);
        let shared = Shared { axes: [0; K], dimension: 0, all, parts, planes, condition: 0.0, is_vast };
        Self { shared, marks: Marks::NONE }
    }

    /// A polytope, with room for more axes or planes.
    #[inline]
    pub fn of<const L: usize, const V: usize>(factor: &Polytope<L, V>) -> Result<Self, Error> {
        if const { L > K || V > W } {
            return Err(Error::TooComplex);
        }
        let vertex = |v: &Vertex<L, V>| Vertex {
            x: resized(&v.x),
            basis: v.basis.resized(),
            tight: v.tight.resized(),
        };
        let mut all = Vec::with_capacity(2 * factor.vertices().len());
        all.extend(factor.vertices().iter().map(vertex));
        let Shared { ref axes, dimension, condition, is_vast, .. } = *factor.shared;
        let (planes, parts) = (factor.planes_and(Added::Nothing), [const { (0..0, Marks::NONE) }; 2]);
        let Marks { strict, negated } = factor.marks();
        Ok(Self {
            shared: Shared { axes: resized(axes), dimension, all, parts, planes, condition, is_vast },
            marks: Marks { strict: strict.resized(), negated: negated.resized() },
        })
    }

    #[inline]
    pub fn finish(mut self) -> Polytope<K, W> {
        self.shared.parts[0] = (0..self.shared.all.len(), self.marks);
        Polytope { shared: Arc::new(self.shared), is_second: false }
    }

    /// Multiplies it by an interval along a new axis.
    pub fn extrude(&mut self, span: &Span) -> Result<(), Error> {
        let Shared { axes, dimension, all, planes, .. } = &mut self.shared;
        let (at, count, used) = (*dimension, all.len(), used_bits(all));
        let low = used.first_free().ok_or(Error::TooComplex)?;
        let high = used.with(low).first_free().ok_or(Error::TooComplex)?;
        planes.add(Added::Ends([low, high], *span));
        self.marks = self.marks.of(used).with(low, span.ends[0]).with(high, span.ends[1]);
        let place = |vertex: &mut Vertex<K, W>, x, bit| {
            (vertex.x[at], vertex.basis, vertex.tight) = (x, vertex.basis.with(bit), vertex.tight.with(bit));
        };
        if span.low < span.high {
            all.extend_from_within(..);
            all[count..].iter_mut().for_each(|vertex| place(vertex, span.high, high));
        } else {
            all.iter_mut().for_each(|vertex| vertex.tight = vertex.tight.with(high));
        }
        all[..count].iter_mut().for_each(|vertex| place(vertex, span.low, low));
        (axes[at], *dimension) = (span.axis as u8, at + 1);
        Ok(())
    }

    /// Multiplies it by a product over other axes.
    pub fn multiply(&mut self, Self { shared: other, marks }: &Self) -> Result<(), Error> {
        let own = &mut self.shared;
        let count = own.all.len() * other.all.len();
        if count > MOST_COUPLED_VERTICES {
            return Err(Error::TooComplex);
        }
        let (mut used, mut renumbered) = (used_bits(&own.all), Vec::new());
        self.marks = self.marks.of(used);
        for (old, plane) in other.planes.list(used_bits(&other.all), marks.negated) {
            let new = used.first_free().ok_or(Error::TooComplex)?;
            own.planes.add(Added::Plane(new, plane));
            (used, self.marks) = (used.with(new), self.marks.with(new, marks.strictness(old)));
            renumbered.push((old, new));
        }
        let moved = |bits: Bits<W>| {
            renumbered
                .iter()
                .filter(|(old, _)| bits.has(*old))
                .fold(Bits::NONE, |bits, (_, new)| bits.with(*new))
        };
        let (start, end) = (own.dimension, own.dimension + other.dimension);
        let mut all = Vec::with_capacity(count);
        for theirs in &other.all {
            let (their_basis, their_tight) = (moved(theirs.basis), moved(theirs.tight));
            all.extend(own.all.iter().map(|&Vertex { mut x, basis, tight }| {
                x[start..end].copy_from_slice(&theirs.x[..other.dimension]);
                Vertex { x, basis: basis.or(their_basis), tight: tight.or(their_tight) }
            }));
        }
        own.axes[start..end].copy_from_slice(&other.axes[..other.dimension]);
        (own.dimension, own.all, own.condition) = (end, all, own.condition.max(other.condition));
        Ok(())
    }
}
