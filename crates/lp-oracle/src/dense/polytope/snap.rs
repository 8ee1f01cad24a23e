//! Which side of a plane each vertex is on. All questions about a polytope and a plane go through here, so their
//! answers agree.
use std::borrow::Cow;

use super::planes::Planes;
use super::{Polytope, Shared, Vertex, dot, size_of_terms, used_bits};
use crate::dense::bits::Bits;
use crate::dense::meet::{self, Corner};
use crate::dense::{Frame, Lanes, Row, Signs, tolerance};

impl<const K: usize, const W: usize> Polytope<K, W> {
    /// Writes the value of a row over its own axes at each vertex, as exactly zero if the vertex is on its plane.
    /// Returns the vertices, of which it may have moved some onto the plane.
    #[inline(always)]
    pub(super) fn snap(
        &self,
        frame: &Frame,
        row: &Row,
        slack: f64,
        values: &mut [f64],
    ) -> Cow<'_, [Vertex<K, W>]> {
        let slopes = self.shared.gather(&row.slopes);
        for (vertex, snapped) in self.vertices().iter().zip(&mut *values) {
            let (value, terms) = (row.constant + dot(&slopes, &vertex.x), size_of_terms(&slopes, &vertex.x));
            *snapped = if value.abs() > slack + tolerance::ON_PLANE * terms { value } else { 0.0 };
        }
        if self.shared.is_vast {
            self.look_again_at_far_vertices(frame, row, slack, values);
        }
        if self.shared.condition > 0.0 {
            return self.move_doubtful_vertices(frame, row, slack, values);
        }
        Cow::Borrowed(self.vertices())
    }

    /// The signs of a row, and whether it is zero on a face that no strict plane excludes.
    pub fn signs(&self, frame: &Frame, row: &Row, slack: f64) -> (Signs, bool) {
        let mut values = smallvec::SmallVec::<[f64; 32]>::from_elem(0.0, self.vertices().len());
        let vertices = self.snap(frame, row, slack, &mut values);
        let signs = Signs {
            negative: values.iter().any(|&value| value < 0.0),
            positive: values.iter().any(|&value| value > 0.0),
        };
        (signs, self.has_zero(&vertices, &values))
    }

    /// Whether the face where `slopes · x` is least has a point that no strict plane excludes.
    pub fn attains_least(&self, frame: &Frame, slopes: &Lanes, slack: f64) -> bool {
        let row =
            Row { slopes: self.shared.lanes(&self.shared.gather(slopes)), constant: -self.range(slopes).0 };
        self.signs(frame, &row, slack).1
    }

    /// Whether the vertices with the value zero span a face that no strict plane excludes.
    pub(super) fn has_zero(&self, vertices: &[Vertex<K, W>], values: &[f64]) -> bool {
        let on_plane = vertices.iter().zip(values).filter(|(_, value)| **value == 0.0);
        let shared = on_plane.map(|(vertex, _)| vertex.tight).reduce(Bits::and);
        shared.is_some_and(|shared| shared.and(self.marks().strict) == Bits::NONE)
    }

    #[inline(never)]
    fn look_again_at_far_vertices(&self, frame: &Frame, row: &Row, slack: f64, values: &mut [f64]) {
        let (slopes, far) = (self.shared.gather(&row.slopes), frame.far_terms(row));
        for (vertex, snapped) in self.vertices().iter().zip(values) {
            let terms = size_of_terms(&slopes, &vertex.x);
            if *snapped == 0.0 && terms > far {
                let planes = self.planes(vertex.tight).into_iter().map(|(_, plane)| plane);
                let by_planes = meet::value_at(frame, row, planes.collect());
                // Nearly parallel planes may meet far from the vertex, so they only fill in the digits that it lacks.
                let (value, noise) = (row.constant + dot(&slopes, &vertex.x), tolerance::RESOLUTION * terms);
                if by_planes.abs() > slack {
                    *snapped = if value.abs() > noise { value } else { by_planes.clamp(-noise, noise) };
                }
            }
        }
    }

    /// Where nearly parallel planes meet, their rounding moves the vertex a long way. So a plane that passes
    /// through it on paper may miss it by far more than its own tolerance.
    #[inline(never)]
    fn move_doubtful_vertices(
        &self,
        frame: &Frame,
        row: &Row,
        slack: f64,
        values: &mut [f64],
    ) -> Cow<'_, [Vertex<K, W>]> {
        let (doubt, mut vertices) =
            (self.shared.condition * frame.rounding(row), Cow::Borrowed(self.vertices()));
        for (at, value) in values.iter_mut().enumerate() {
            if *value != 0.0
                && value.abs() <= doubt
                && let Some(moved) = self.moved_onto(frame, row, slack, &self.vertices()[at])
            {
                (vertices.to_mut()[at], *value) = (moved, 0.0);
            }
        }
        vertices
    }

    #[cold]
    fn moved_onto(
        &self,
        frame: &Frame,
        row: &Row,
        slack: f64,
        vertex: &Vertex<K, W>,
    ) -> Option<Vertex<K, W>> {
        let planes = self.planes(used_bits(self.vertices()));
        let point = self.shared.corner(frame, &planes, vertex).moved_onto(row, slack)?;
        let through = planes.iter().filter(|(_, plane)| plane.at(&point) <= frame.slack_at(plane, &point));
        let tight = through.fold(vertex.tight, |tight, (bit, _)| tight.with(*bit));
        Some(Vertex { x: self.shared.gather(&point), tight, ..*vertex })
    }
}

impl<const K: usize, const W: usize> Shared<K, W> {
    /// The condition number of a basis, with each axis measured in its resolution.
    #[cold]
    #[inline(never)]
    pub(super) fn condition_of(&self, frame: &Frame, planes: &Planes, basis: Bits<W>) -> f64 {
        let resolution = self.gather(&frame.resolution).map(|step| step.max(f64::MIN_POSITIVE));
        let (mut matrix, mut rows) = ([[0.0; K]; K], 0);
        planes.for_each(basis, |_, plane| {
            let slopes = self.gather(&plane.slopes);
            (matrix[rows], rows) = (std::array::from_fn(|i| slopes[i] * resolution[i]), rows + 1);
        });
        meet::condition_number(matrix.as_flattened_mut(), K, self.dimension)
    }

    pub(super) fn corner<'a>(
        &self,
        frame: &'a Frame,
        planes: &'a [(usize, Row)],
        vertex: &Vertex<K, W>,
    ) -> Corner<'a> {
        let those = |is_tight| {
            planes
                .iter()
                .filter(|(bit, _)| vertex.tight.has(*bit) == is_tight)
                .map(|(_, plane)| plane)
                .collect()
        };
        Corner { frame, point: self.lanes(&vertex.x), through: those(true), around: those(false) }
    }
}
