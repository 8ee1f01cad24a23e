//! The planes of a polytope. They are read only where its vertices leave a doubt, so the list is made to be cheap
//! to extend.
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::dense::Row;
use crate::dense::bits::Bits;
use crate::dense::span::Span;

/// Planes, each with the bit that marks it in a vertex.
#[derive(Clone, Debug, Default)]
pub(super) enum Added {
    #[default]
    Nothing,
    Plane(usize, Row),
    Ends([usize; 2], Span),
}

/// A list of planes, newest first. A newer one takes over the bit of one that was cut away.
#[derive(Clone, Debug, Default)]
pub(super) struct Planes {
    pub newest: Added,
    pub older: Option<Arc<dyn HasPlanes>>,
}

/// Whatever holds a list can be the tail of a longer one, which spares a cut an allocation.
pub(super) trait HasPlanes: Debug + Send + Sync + RefUnwindSafe {
    fn planes(&self) -> &Planes;
}

impl HasPlanes for Planes {
    fn planes(&self) -> &Planes {
        self
    }
}

impl Planes {
    #[inline]
    pub fn add(&mut self, added: Added) {
        if !matches!(self.newest, Added::Nothing) {
            self.older = Some(Arc::new(std::mem::take(self)));
        }
        self.newest = added;
    }

    /// Calls `visit` with each of some bits and its plane.
    pub fn for_each<const W: usize>(&self, mut bits: Bits<W>, mut visit: impl FnMut(usize, &Row)) {
        let mut next = Some(self);
        while let Some(planes) = next.filter(|_| bits != Bits::NONE) {
            match &planes.newest {
                Added::Plane(bit, plane) if bits.has(*bit) => {
                    visit(*bit, plane);
                    bits = bits.without(*bit);
                }
                Added::Ends(ends, span) if bits.has(ends[0]) || bits.has(ends[1]) => {
                    let wanted = ends.iter().zip(span.planes()).filter(|(bit, _)| bits.has(**bit));
                    wanted.for_each(|(bit, plane)| visit(*bit, &plane));
                    bits = bits.without(ends[0]).without(ends[1]);
                }
                _ => {}
            }
            next = planes.older.as_deref().map(HasPlanes::planes);
        }
    }

    /// Some bits with their planes, each turned over if it is among the `negated`.
    pub fn list<const W: usize>(&self, bits: Bits<W>, negated: Bits<W>) -> Vec<(usize, Row)> {
        let mut list = Vec::new();
        self.for_each(bits, |bit, plane| {
            list.push((bit, plane.times(if negated.has(bit) { -1.0 } else { 1.0 })))
        });
        list
    }
}
