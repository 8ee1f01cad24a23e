//! The planes of a polytope. They are read only where its vertices leave a doubt, so the list is made to be cheap to extend.
use std::sync::Arc;

use crate::dense::Row;
use crate::dense::bits::Bits;
use crate::dense::span::Span;

#[derive(Debug)]
enum Added {
    Plane(usize, Row),
    Ends([usize; 2], Span),
}

#[derive(Debug)]
struct Link {
    added: Added,
    older: Option<Arc<Link>>,
}

/// Planes, each with the bit that marks it in a vertex. A newer one takes over the bit of one that was cut away.
#[derive(Clone, Debug)]
pub(super) struct Planes<const W: usize> {
    /// It shares its tail with the polytope that this one was cut from, and all of it with the other part.
    newest: Option<Arc<Link>>,
    /// Those that the polytope lies on the negative side of.
    negated: Bits<W>,
}

impl<const W: usize> Planes<W> {
    pub const NONE: Self = Self { newest: None, negated: Bits::NONE };

    pub fn widened<const V: usize>(&self) -> Planes<V> {
        Planes { newest: self.newest.clone(), negated: self.negated.resized() }
    }

    #[inline]
    pub fn with(&self, bit: usize, plane: Row) -> Self {
        let link = Link { added: Added::Plane(bit, plane), older: self.newest.clone() };
        Self { newest: Some(Arc::new(link)), negated: self.negated.without(bit) }
    }

    #[inline]
    pub fn add_ends(&mut self, bits: [usize; 2], span: &Span) {
        self.newest = Some(Arc::new(Link { added: Added::Ends(bits, *span), older: self.newest.take() }));
        self.negated = self.negated.without(bits[0]).without(bits[1]);
    }

    /// The same, with the other side of one plane.
    #[inline]
    pub fn beyond(&self, bit: usize) -> Self {
        Self { newest: self.newest.clone(), negated: self.negated.with(bit) }
    }

    /// Calls `visit` with each of some bits and its plane, which is positive inside.
    pub fn for_each(&self, mut bits: Bits<W>, mut visit: impl FnMut(usize, Row)) {
        let mut next = self.newest.as_deref();
        while let Some(link) = next.filter(|_| bits != Bits::NONE) {
            let mut offer = |bit: usize, plane: &dyn Fn() -> Row| {
                if bits.has(bit) {
                    bits = bits.without(bit);
                    visit(bit, if self.negated.has(bit) { plane().times(-1.0) } else { plane() });
                }
            };
            match &link.added {
                Added::Plane(bit, plane) => offer(*bit, &|| plane.clone()),
                Added::Ends(ends, span) => {
                    (0..2).for_each(|end| offer(ends[end], &|| span.planes()[end].clone()))
                }
            }
            next = link.older.as_deref();
        }
    }

    pub fn list(&self, bits: Bits<W>) -> Vec<(usize, Row)> {
        let mut list = Vec::new();
        self.for_each(bits, |bit, plane| list.push((bit, plane)));
        list
    }
}
