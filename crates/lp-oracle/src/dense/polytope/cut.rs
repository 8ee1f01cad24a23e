//! One step of the double description method, on bases.
use std::ops::Range;
use std::sync::Arc;

use linexpr::Strictness;
use smallvec::SmallVec;

use super::edges::{NewVertices, for_each_edge};
use super::planes::{Added, Planes};
use super::{Polytope, Shared, Vertex, size_of_terms};
use crate::dense::bits::Bits;
use crate::dense::limits::MOST_COUPLED_VERTICES;
use crate::dense::{Frame, Row, Signs, tolerance};
use crate::{Error, Split};

/// The notes on a polytope of up to this many vertices are kept on the stack.
const FEW_VERTICES: usize = 24;

/// A plane through a polytope, and where the vertices lie with respect to it.
struct Cut<'a, const K: usize, const W: usize> {
    frame: &'a Frame,
    whole: &'a Polytope<K, W>,
    plane: &'a Row,
    bit: usize,
    /// All the planes, with this one, and the bits of the others.
    planes: &'a Planes,
    used: Bits<W>,
    vertices: &'a [Vertex<K, W>],
    /// The plane's value at each, and exactly zero at those on it.
    values: &'a [f64],
}

impl<const K: usize, const W: usize> Polytope<K, W> {
    /// Splits by a plane over its own axes. With each part comes whether it is only a face of this polytope.
    #[inline(always)]
    pub fn cut(
        &self,
        frame: &Frame,
        plane: &Row,
        strictness: Strictness,
    ) -> Result<Split<(Self, bool)>, Error> {
        let count = self.vertices().len();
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
        let planes = self.planes_and(Added::Plane(bit, plane.clone()));
        let cut = Cut { frame, whole: self, plane, bit, planes: &planes, used, vertices, values };
        let mut all = Vec::with_capacity(if K == 2 { count + 4 } else { 3 * count });
        cut.copy(above, &mut all);
        let condition = cut.add_crossings(above, below, &mut all);
        let [yes, no] = if above.len() + below.len() == count {
            let end = all.len();
            cut.copy(below, &mut all);
            [0..end, above.len()..all.len()]
        } else {
            cut.finish_through_vertices(above, below, &mut all)
        };
        let marks = self.marks().of(used);
        let parts = [(yes, marks.with(bit, strictness)), (no, marks.with(bit, !strictness).negating(bit))];
        let shared = Arc::new(Shared { all, parts, planes, condition, ..*self.shared });
        let no = Self { shared: Arc::clone(&shared), is_second: true };
        Ok(Split::Both((Self { shared, is_second: false }, faces.0), (no, faces.1)))
    }
}

impl<const K: usize, const W: usize> Cut<'_, K, W> {
    #[inline(always)]
    fn copy(&self, places: &[u32], all: &mut Vec<Vertex<K, W>>) {
        all.extend(places.iter().map(|&at| self.vertices[at as usize]));
    }

    /// Adds a vertex wherever an edge crosses the plane. Returns the condition number of both parts.
    #[inline(always)]
    fn add_crossings(&self, above: &[u32], below: &[u32], all: &mut Vec<Vertex<K, W>>) -> f64 {
        let (whole, mut new) = (&*self.whole.shared, NewVertices::new(all, above.len()));
        let (resolution, mut condition) = (whole.gather(&self.frame.resolution), whole.condition);
        let rounding = size_of_terms(&whole.gather(&self.plane.slopes), &resolution);
        let sides = if above.len() < below.len() { [above, below] } else { [below, above] };
        for_each_edge(
            self.vertices,
            sides,
            #[inline(always)]
            |a, b| {
                // From the nearer end, which loses fewer digits.
                let [a, b] = [a, b].map(|at| (&self.vertices[at], self.values[at]));
                let ((near, here), (far, there)) =
                    std::hint::select_unpredictable(a.1.abs() < b.1.abs(), (a, b), (b, a));
                let (share, edge) =
                    (here / (here - there), std::array::from_fn::<_, K, _>(|i| far.x[i] - near.x[i]));
                let mut crossing = Vertex {
                    x: std::array::from_fn(|i| near.x[i] + share * edge[i]),
                    basis: near.basis.and(far.basis).with(self.bit),
                    tight: near.tight.and(far.tight).with(self.bit),
                };
                if whole.is_vast {
                    crossing.x = self.with_digits_restored(&near.x, crossing);
                }
                // How far along each axis the plane's rounding moves the crossing, and how far that axis tells apart.
                let shift = |i: usize| (edge[i].abs() * rounding, (here - there).abs() * resolution[i]);
                if (0..K)
                    .map(shift)
                    .fold(false, |is_far, (a, b)| is_far | (a > tolerance::WELL_CONDITIONED * b))
                {
                    let magnified = (0..K).map(shift).fold(0.0, |most: f64, (a, b)| most.max(a / b));
                    condition = condition.max(self.condition_of(crossing.basis, magnified));
                }
                new.toggle(crossing);
            },
        );
        condition
    }

    /// The condition number of a crossing that has `magnified` the rounding of the plane, and perhaps of the others.
    #[inline(never)]
    fn condition_of(&self, basis: Bits<W>, magnified: f64) -> f64 {
        let whole = &self.whole.shared;
        let at_worst = magnified * whole.condition.max(1.0);
        if at_worst <= tolerance::HARMLESS_CONDITION {
            at_worst
        } else {
            whole.condition_of(self.frame, self.planes, basis)
        }
    }

    /// The place of a crossing, solved for again from its planes if it was interpolated from a far larger `source`.
    #[inline(never)]
    fn with_digits_restored(&self, source: &[f64; K], vertex: Vertex<K, W>) -> [f64; K] {
        let whole = &self.whole.shared;
        let scale = whole.gather(&self.frame.scale);
        if (0..K).all(|i| source[i].abs() <= tolerance::LOST_DIGITS * (vertex.x[i].abs() + scale[i])) {
            return vertex.x;
        }
        let planes = self.planes.list(self.used.with(self.bit), self.whole.marks().of(self.used).negated);
        let restored = whole.corner(self.frame, &planes, &vertex).restored(&whole.lanes(source));
        restored.map_or(vertex.x, |point| whole.gather(&point))
    }

    /// Completes both parts where some vertices are on the plane, and says where each part lies in `all`.
    #[inline(never)]
    fn finish_through_vertices(
        &self,
        above: &[u32],
        below: &[u32],
        all: &mut Vec<Vertex<K, W>>,
    ) -> [Range<usize>; 2] {
        let on_plane: SmallVec<[u32; 64]> =
            (0..).zip(self.values).filter(|(_, value)| **value == 0.0).map(|(at, _)| at).collect();
        let crossings = SmallVec::<[_; 16]>::from_slice(&all[above.len()..]);
        self.add_vertices_on_plane([above, &on_plane, below], all, above.len());
        let end = all.len();
        self.copy(below, all);
        all.extend_from_slice(&crossings);
        self.add_vertices_on_plane([below, &on_plane, above], all, end + below.len());
        [0..end, end..all.len()]
    }

    /// Adds those `on_plane` to the part that has `own` and not `others`, whose new vertices begin at `first`.
    ///
    /// It is as if the plane were moved a little way off them, so that each still has a basis.
    fn add_vertices_on_plane(
        &self,
        [own, on_plane, others]: [&[u32]; 3],
        all: &mut Vec<Vertex<K, W>>,
        mut first: usize,
    ) {
        let marked =
            |at: usize| Vertex { tight: self.vertices[at].tight.with(self.bit), ..self.vertices[at] };
        let is_face = own.is_empty();
        if is_face || others.is_empty() {
            all.extend(on_plane.iter().map(|&at| marked(at as usize)));
            if !is_face || self.is_face_of_bases(&all[first..], others) {
                return;
            }
            first = all.len();
        }
        let mut new = NewVertices::new(all, first);
        for_each_edge(self.vertices, [on_plane, if is_face { others } else { own }], |at, other| {
            let basis = self.vertices[at].basis.and(self.vertices[other].basis).with(self.bit);
            new.toggle(Vertex { basis, ..marked(at) });
        });
    }

    /// Whether the vertices of a face are all those whose bases have certain planes. If so, their own edges
    /// make a closed surface, of fewer dimensions.
    fn is_face_of_bases(&self, face: &[Vertex<K, W>], others: &[u32]) -> bool {
        let shared = face.iter().map(|vertex| vertex.basis).reduce(Bits::and).unwrap_or(Bits::NONE);
        others.iter().all(|&at| self.vertices[at as usize].basis.and(shared) != shared)
    }
}
