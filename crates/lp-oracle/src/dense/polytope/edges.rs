//! Finding edges from bases, and adding the vertices that a cut leaves on them.
use super::Vertex;
use crate::dense::axes;

/// From this many vertices on, their neighbours are found quicker through a table.
const MANY_VERTICES: usize = 8;

/// Calls `visit` with the places of each vertex among `ends` and each among `others` whose bases differ in one plane.
#[inline(always)]
pub(super) fn for_each_edge<const K: usize, const W: usize>(
    vertices: &[Vertex<K, W>],
    [ends, others]: [&[u32]; 2],
    mut visit: impl FnMut(usize, usize),
) {
    // A word of answers at a time, since a branch for each would often be mispredicted.
    for others in others.chunks(64) {
        let bases = others.iter().map(|&at| vertices[at as usize].basis);
        // For each plane, the others whose basis lacks it.
        let mut table = None;
        if K > 3 && ends.len() >= MANY_VERTICES {
            let lacking = table.insert([[u64::MAX; 64]; W]).as_flattened_mut();
            bases.clone().enumerate().for_each(|(at, basis)| basis.for_each(|bit| lacking[bit] ^= 1 << at));
        }
        for &end in ends {
            let basis = vertices[end as usize].basis;
            let found = if let Some(lacking) = &table {
                let (mut once, mut twice) = (0, 0);
                basis.for_each(|bit| {
                    twice |= once & lacking.as_flattened()[bit];
                    once |= lacking.as_flattened()[bit];
                });
                !twice & u64::MAX >> (64 - others.len())
            } else {
                bases.clone().rev().fold(0, |found, other| 2 * found + u64::from(basis.lacks_one_of(other)))
            };
            for at in axes(found) {
                visit(end as usize, others[at] as usize);
            }
        }
    }
}

/// The end of a list of vertices, where those on the plane of a cut are added.
pub(super) struct NewVertices<'a, const K: usize, const W: usize> {
    list: &'a mut Vec<Vertex<K, W>>,
    first: usize,
    /// A Bloom filter of their bases.
    seen: [u64; 8],
}

impl<'a, const K: usize, const W: usize> NewVertices<'a, K, W> {
    /// They are those from `first` on.
    #[inline(always)]
    pub fn new(list: &'a mut Vec<Vertex<K, W>>, first: usize) -> Self {
        let mut seen = [0; 8];
        for vertex in &list[first..] {
            Self::may_have_seen(&mut seen, vertex);
        }
        Self { list, first, seen }
    }

    #[inline(always)]
    fn may_have_seen(seen: &mut [u64; 8], vertex: &Vertex<K, W>) -> bool {
        if K <= 3 {
            return true;
        }
        let hash = vertex
            .basis
            .0
            .iter()
            .fold(0, |hash: u64, word| (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let (word, bit) = (&mut seen[(hash >> 61) as usize], 1 << (hash >> 55 & 63));
        let was_set = *word & bit != 0;
        *word |= bit;
        was_set
    }

    /// Adds a vertex, or removes the one that has its basis.
    ///
    /// Where rounding has made the surface cross a plane twice, an edge has four ends or more. Counting modulo 2
    /// leaves one vertex on it if an odd number of them is cut off, and so keeps every edge's number of ends even.
    #[inline(always)]
    pub fn toggle(&mut self, vertex: Vertex<K, W>) {
        if Self::may_have_seen(&mut self.seen, &vertex)
            && let Some(at) = self.list[self.first..].iter().position(|other| other.basis == vertex.basis)
        {
            self.list.swap_remove(self.first + at);
        } else {
            self.list.push(vertex);
        }
    }
}
