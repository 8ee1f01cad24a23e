//! Extremes and points of a polytope.
use super::{Polytope, Vertex, dot, size_of_terms};
use crate::dense::Lanes;
use crate::dense::extent::Extent;

impl<const K: usize, const W: usize> Polytope<K, W> {
    /// The least and largest `slopes · x`.
    #[inline]
    pub fn range(&self, slopes: &Lanes) -> (f64, f64) {
        let slopes = self.shared.gather(slopes);
        self.vertices().iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), vertex| {
            let value = dot(&slopes, &vertex.x);
            (if least < value { least } else { value }, if most > value { most } else { value })
        })
    }

    /// The same, with the sizes of the terms there.
    pub fn extent(&self, slopes: &Lanes) -> Extent {
        let slopes = self.shared.gather(slopes);
        let (mut least, mut most) = ((f64::INFINITY, 0), (f64::NEG_INFINITY, 0));
        for (at, vertex) in self.vertices().iter().enumerate() {
            let value = dot(&slopes, &vertex.x);
            least = std::hint::select_unpredictable(value < least.0, (value, at), least);
            most = std::hint::select_unpredictable(value > most.0, (value, at), most);
        }
        let terms = |at: usize| size_of_terms(&slopes, &self.vertices()[at].x);
        Extent { least: least.0, most: most.0, least_terms: terms(least.1), most_terms: terms(most.1) }
    }

    pub fn write_maximizer(&self, slopes: &Lanes, point: &mut Lanes) {
        let slopes = self.shared.gather(slopes);
        if let Some(best) =
            self.vertices().iter().max_by(|a, b| dot(&slopes, &a.x).total_cmp(&dot(&slopes, &b.x)))
        {
            self.shared.scatter(&best.x, point);
        }
    }

    /// A mean of the vertices, with uneven weights so that it avoids the planes of symmetry.
    #[inline]
    pub fn write_inner_point(&self, point: &mut Lanes) {
        let (mut sum, mut total, mut weight) = ([0.0; K], 0.0, 1.0);
        let first = self.vertices()[0].x;
        for vertex in self.vertices() {
            sum = std::array::from_fn(|i| sum[i] + weight * (vertex.x[i] - first[i]));
            total += weight;
            weight += 0.173;
        }
        self.shared.scatter(&std::array::from_fn(|i| first[i] + sum[i] / total), point);
    }

    #[inline]
    pub fn write_bounds(&self, low: &mut Lanes, high: &mut Lanes) {
        let (mut least, mut most) = (self.vertices()[0].x, self.vertices()[0].x);
        for Vertex { x, .. } in self.vertices() {
            least = std::array::from_fn(|i| if least[i] < x[i] { least[i] } else { x[i] });
            most = std::array::from_fn(|i| if most[i] > x[i] { most[i] } else { x[i] });
        }
        self.shared.scatter(&least, low);
        self.shared.scatter(&most, high);
    }

    /// `point`, moved to each distinct vertex in turn.
    pub fn vertices_from(&self, point: &Lanes) -> Vec<Lanes> {
        let mut seen = std::collections::HashSet::new();
        let moved = |vertex: &Vertex<K, W>| {
            let mut point = point.clone();
            self.shared.scatter(&vertex.x, &mut point);
            point
        };
        self.vertices()
            .iter()
            .filter(|vertex| seen.insert((vertex.tight.0, vertex.x.map(f64::to_bits))))
            .map(moved)
            .collect()
    }
}
