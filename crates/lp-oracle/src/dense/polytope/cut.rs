//! One step of the double description method, on bases.
use linexpr::Strictness;

use super::planes::Planes;
use super::{Polytope, Vertex, size_of_terms};
use crate::dense::bits::Bits;
use crate::dense::limits::MOST_COUPLED_VERTICES;
use crate::dense::{Frame, Row, Signs, axes, tolerance};
use crate::{Error, Split};

/// The notes on a polytope of up to this many vertices are kept on the stack.
const FEW_VERTICES: usize = 24;

/// A plane through a polytope, and where the vertices lie with respect to it.
struct Cut<'a, const K: usize, const W: usize> {
    frame: &'a Frame,
    whole: &'a Polytope<K, W>,
    plane: &'a Row,
    bit: usize,
    /// All the planes, with this one, and their bits.
    planes: &'a Planes<W>,
    used: Bits<W>,
    vertices: &'a [Vertex<K, W>],
    /// The plane's value at each, and exactly zero at those on it.
    values: &'a [f64],
}

impl<const K: usize, const W: usize> Polytope<K, W> {
    /// Splits by a plane over its own axes, and hands each part to `keep`. With each comes whether it is only a
    /// face of this polytope.
    #[inline(always)]
    pub fn cut<T>(
        &self,
        frame: &Frame,
        plane: &Row,
        strictness: Strictness,
        keep: impl Fn(Self) -> T,
    ) -> Result<Split<(T, bool)>, Error> {
        let count = self.vertices.len();
        let (mut few, mut many) = (([0.0; FEW_VERTICES], [0; FEW_VERTICES]), None);
        let (values, order) = if count <= FEW_VERTICES {
            (&mut few.0[..count], &mut few.1[..count])
        } else if count <= MOST_COUPLED_VERTICES {
            let (values, order) = many.insert((vec![0.0; count], vec![0; count]));
            (&mut values[..], &mut order[..])
        } else {
            return Err(Error::TooComplex);
        };
        let vertices = &*self.snap(frame, plane, frame.slack(plane), values);

        // Those above fill `order` from the front, and those below from the back, with no branch to mispredict.
        let (mut above, mut below, mut used) = (0, 0, Bits::NONE);
        for (at, (vertex, &value)) in vertices.iter().zip(&*values).enumerate() {
            (order[above], order[count - 1 - below]) = (at as u32, at as u32);
            above += usize::from(value > 0.0);
            below += usize::from(value < 0.0);
            used = used.or(vertex.tight);
        }
        let signs = Signs { negative: below > 0, positive: above > 0 };
        let faces = match signs.split(strictness, || Ok::<_, Error>(self.has_zero(vertices, values)))? {
            Split::Holds => return Ok(Split::Holds),
            Split::Fails => return Ok(Split::Fails),
            Split::Both(yes, no) => (yes, no),
        };
        let (above, below) = (&order[..above], &order[count - below..]);

        let Some(bit) = used.first_free() else { return Err(Error::TooComplex) };
        let planes = self.planes.with(bit, plane.clone());
        let cut =
            Cut { frame, whole: self, plane, bit, planes: &planes, used: used.with(bit), vertices, values };
        let (mut yes, mut no) = (cut.copies(above), cut.copies(below));
        let condition = cut.add_crossings(above, below, &mut yes);
        no.extend_from_slice(&yes[above.len()..]);
        if above.len() + below.len() < count {
            cut.add_vertices_on_plane(above, below, &mut yes);
            cut.add_vertices_on_plane(below, above, &mut no);
        }
        let (closed, open) = (self.strict.and(used), self.strict.and(used).with(bit));
        let strict = if strictness == Strictness::Strict { (open, closed) } else { (closed, open) };
        let no =
            keep(Self { vertices: no, planes: planes.beyond(bit), strict: strict.1, condition, ..*self });
        let yes = keep(Self { vertices: yes, planes, strict: strict.0, condition, ..*self });
        Ok(Split::Both((yes, faces.0), (no, faces.1)))
    }
}

impl<const K: usize, const W: usize> Cut<'_, K, W> {
    #[inline(always)]
    fn copies(&self, places: &[u32]) -> Vec<Vertex<K, W>> {
        let mut copies = Vec::with_capacity(places.len() + self.vertices.len());
        copies.extend(places.iter().map(|&at| self.vertices[at as usize]));
        copies
    }

    /// Calls `visit` with the place of each vertex among `others` that shares an edge with `vertex`.
    #[inline(always)]
    fn for_each_neighbour(&self, vertex: &Vertex<K, W>, others: &[u32], mut visit: impl FnMut(usize)) {
        // A word of answers at a time, since a branch for each would often be mispredicted.
        for others in others.chunks(64) {
            let is_neighbour = |&at: &u32| vertex.basis.lacks_one_of(self.vertices[at as usize].basis);
            let found = others.iter().rev().fold(0, |found, at| 2 * found + u64::from(is_neighbour(at)));
            axes(found).for_each(|place| visit(others[place] as usize));
        }
    }

    /// Gives `part` a vertex wherever an edge crosses the plane. Returns the condition number of both parts.
    #[inline(always)]
    fn add_crossings(&self, above: &[u32], below: &[u32], part: &mut Vec<Vertex<K, W>>) -> f64 {
        let (whole, mut condition) = (self.whole, self.whole.condition);
        let resolution = whole.gather(&self.frame.resolution);
        let rounding = size_of_terms(&whole.gather(&self.plane.slopes), &resolution);
        let (few, many) = if above.len() < below.len() { (above, below) } else { (below, above) };
        for &at in few {
            let end = (&self.vertices[at as usize], self.values[at as usize]);
            self.for_each_neighbour(
                end.0,
                many,
                #[inline(always)]
                |other| {
                    // From the nearer end, which loses fewer digits.
                    let other = (&self.vertices[other], self.values[other]);
                    let ((near, here), (far, there)) = std::hint::select_unpredictable(
                        end.1.abs() < other.1.abs(),
                        (end, other),
                        (other, end),
                    );
                    let (share, edge) =
                        (here / (here - there), std::array::from_fn::<_, K, _>(|i| far.x[i] - near.x[i]));
                    let mut crossing = Vertex {
                        x: std::array::from_fn(|i| near.x[i] + share * edge[i]),
                        basis: near.basis.and(far.basis).with(self.bit),
                        tight: near.tight.and(far.tight).with(self.bit),
                    };
                    if whole.is_vast {
                        crossing.x =
                            whole.with_digits_restored(self.frame, self.planes, self.used, &near.x, crossing);
                    }
                    let rise = tolerance::WELL_CONDITIONED * (here - there).abs();
                    if (0..K).fold(false, |is_shallow, i| {
                        is_shallow | (edge[i].abs() * rounding > rise * resolution[i])
                    }) {
                        condition =
                            condition.max(whole.condition_of(self.frame, self.planes, crossing.basis));
                    }
                    toggle(part, above.len(), crossing);
                },
            );
        }
        condition
    }

    /// Adds those that are on the plane to `part`, which has the vertices `own` and not `others`.
    ///
    /// It is as if the plane were moved a little way off them, so that each still has a basis.
    #[inline(never)]
    fn add_vertices_on_plane(&self, own: &[u32], others: &[u32], part: &mut Vec<Vertex<K, W>>) {
        let on_plane = self.vertices.iter().zip(self.values).filter(|(_, value)| **value == 0.0);
        let on_plane = on_plane.map(|(vertex, _)| Vertex { tight: vertex.tight.with(self.bit), ..*vertex });
        let is_face = own.is_empty();
        if is_face || others.is_empty() {
            part.extend(on_plane.clone());
        }
        if others.is_empty() || is_face && self.is_face_of_bases(part, others) {
            return;
        }
        let (first, beside) = if is_face { (part.len(), others) } else { (own.len(), own) };
        for vertex in on_plane {
            self.for_each_neighbour(&vertex, beside, |other| {
                let basis = vertex.basis.and(self.vertices[other].basis).with(self.bit);
                toggle(part, first, Vertex { basis, ..vertex });
            });
        }
    }

    /// Whether the vertices of a face are all those whose bases have certain planes. If so, their own edges
    /// make a closed surface, of fewer dimensions.
    fn is_face_of_bases(&self, face: &[Vertex<K, W>], others: &[u32]) -> bool {
        let shared = face.iter().map(|vertex| vertex.basis).reduce(Bits::and).unwrap_or(Bits::NONE);
        others.iter().all(|&at| self.vertices[at as usize].basis.and(shared) != shared)
    }
}

/// Adds a vertex, or removes the one from `first` on that has its basis.
///
/// Where rounding has made the surface cross a plane twice, an edge has four ends or more. Counting modulo 2
/// leaves one vertex on it if an odd number of them is cut off, and so keeps every edge's number of ends even.
#[inline(always)]
fn toggle<const K: usize, const W: usize>(
    vertices: &mut Vec<Vertex<K, W>>,
    first: usize,
    vertex: Vertex<K, W>,
) {
    match vertices[first..].iter().position(|other| other.basis == vertex.basis) {
        Some(at) => _ = vertices.swap_remove(first + at),
        None => vertices.push(vertex),
    }
}
