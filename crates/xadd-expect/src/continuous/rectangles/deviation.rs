//! How far a function in a strip is from the straight line between its values on the two sides.
//!
//! At each u the function is affine within a cell, so it is furthest from that line on a cell's edge. The mean
//! over the draw of that distance bounds the same distance for the expectation.

use super::axes::{Strip, round_point};
use super::cells::{Cell, Vertex};
use crate::distribution::Density;
use crate::links::{Line, Link, Threshold};
use crate::tolerance::QUANTILES;

/// An interval of the draw.
pub(super) struct Band {
    from: f64,
    to: f64,
    probability: f64,
    /// The largest density in it.
    density: f64,
}

/// Intervals that cover the draw's range, in order.
pub(super) fn bands(density: &Density) -> Vec<Band> {
    let inner = QUANTILES.map(|probability| density.quantile(probability));
    let ends: Vec<f64> = [density.low].into_iter().chain(inner).chain([density.high]).collect();
    let band = |&[from, to]: &[f64; 2]| Band {
        from,
        to,
        probability: density.excess(from).probability - density.excess(to).probability,
        density: density.bounds(from, to).1,
    };
    ends.array_windows().filter(|[from, to]| from < to).map(band).collect()
}

/// An interval of u in which no cell has a vertex.
struct Bin {
    from: f64,
    to: f64,
    sides: [Line; 2],
    /// How far the function may be below the straight line, and above it: at each end, and linear between.
    bounds: [[f64; 2]; 2],
    /// The best place to cut the strip for this bin's sake, and how much that would mend.
    cut: (Threshold, f64),
}

pub(super) struct Deviation {
    bins: Vec<Bin>,
}

impl Deviation {
    pub fn new(cells: &[Cell], sides: &[Vec<Link>; 2], strip: Strip) -> Self {
        let mut ends: Vec<f64> = cells.iter().flat_map(|cell| &cell.polygon).map(|vertex| vertex.u).collect();
        ends.dedup();
        ends.sort_unstable_by(f64::total_cmp);
        ends.dedup();
        let mut rest = sides.each_ref().map(Vec::as_slice);
        let middle = Threshold::at_least(round_point(strip.map(|end| end.at), 0.5));
        let bin = |&[from, to]: &[f64; 2]| {
            for links in &mut rest {
                while links.get(1).is_some_and(|next| next.start.at <= from) {
                    *links = &links[1..];
                }
            }
            Bin {
                from,
                to,
                sides: rest.map(|links| links[0].line),
                bounds: [[0.0; 2]; 2],
                cut: (middle, 0.0),
            }
        };
        let mut deviation = Self { bins: ends.array_windows().map(bin).collect() };
        for cell in cells {
            let mut last = cell.polygon[cell.polygon.len() - 1];
            for &vertex in &cell.polygon {
                if vertex.u != last.u {
                    let edge = if last.u < vertex.u { [last, vertex] } else { [vertex, last] };
                    deviation.add_edge(cell, edge, own_cut(cell, edge, strip).unwrap_or(middle));
                }
                last = vertex;
            }
        }
        deviation
    }

    fn add_edge(&mut self, cell: &Cell, [left, right]: [Vertex; 2], cut: Threshold) {
        let rise = (right.share - left.share) / (right.u - left.u);
        let first = self.bins.partition_point(|bin| bin.from < left.u);
        for bin in self.bins[first..].iter_mut().take_while(|bin| bin.from < right.u) {
            let apart = [0, 1].map(|side| cell.lines[side].minus(bin.sides[side]));
            let [start, end] = [bin.from, bin.to].map(|u| {
                let share = left.share + rise * (u - left.u);
                (1.0 - share) * apart[0].at(u) + share * apart[1].at(u)
            });
            // Along the edge it is a parabola, which is this far above its chord in the middle.
            let bulge =
                0.25 * (apart[0].slope - apart[1].slope) * rise * (bin.to - bin.from) * (bin.to - bin.from);
            let mut size = 0.0_f64;
            for (bounds, sign) in bin.bounds.iter_mut().zip([-1.0, 1.0]) {
                let [start, end] = [start, end].map(|value| sign * value + (sign * bulge).max(0.0));
                *bounds = [bounds[0].max(start), bounds[1].max(end)];
                size = size.max(start).max(end);
            }
            // A cut along an edge mends more than one through it, and one in the middle keeps the diagram shallow.
            let worth = size * if rise == 0.0 { 1.0 + 4.0 * left.share * (1.0 - left.share) } else { 1.0 };
            if worth > bin.cut.1 {
                bin.cut = (cut, worth);
            }
        }
    }

    fn bins_between(&self, from: f64, to: f64) -> impl Iterator<Item = &Bin> {
        self.bins[self.bins.partition_point(|bin| bin.to <= from)..]
            .iter()
            .take_while(move |bin| bin.from < to)
    }

    /// How far the expectation may be below the straight line, and above it, for u between two values.
    pub fn mean(&self, [from, to]: [f64; 2], bands: &[Band]) -> [f64; 2] {
        let mut total = [0.0; 2];
        for band in bands {
            let (from, to) = (from + band.from, to + band.to);
            let (mut most, mut area) = ([0.0_f64; 2], [0.0; 2]);
            for bin in self.bins_between(from, to) {
                let (from, to) = (from.max(bin.from), to.min(bin.to));
                let shares = [from, to].map(|u| (u - bin.from) / (bin.to - bin.from));
                for (side, [start, end]) in bin.bounds.into_iter().enumerate() {
                    let [first, last] = shares.map(|share| start + share * (end - start));
                    most[side] = most[side].max(first).max(last);
                    area[side] += 0.5 * (first + last) * (to - from);
                }
            }
            for side in 0..2 {
                total[side] += (band.probability * most[side]).min(band.density * area[side]);
            }
        }
        total
    }

    /// Where to cut the strip, for the sake of the expectation between two values of u.
    pub fn best_cut(&self, [from, to]: [f64; 2], bands: &[Band]) -> Option<Threshold> {
        let cuts = bands.iter().flat_map(|band| {
            self.bins_between(from + band.from, to + band.to)
                .map(|bin| (bin.cut.0, band.probability * bin.cut.1))
        });
        cuts.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(cut, _)| cut)
    }
}

/// The test on y that made an edge, if one did.
fn own_cut(cell: &Cell, [left, right]: [Vertex; 2], strip: Strip) -> Option<Threshold> {
    let is_top = if cell.is_thin {
        cell.strip[0] == strip[0]
    } else {
        cell.polygon.iter().any(|vertex| vertex.share < left.share)
    };
    (left.share == right.share).then_some(cell.strip[usize::from(is_top)]).filter(|cut| !strip.contains(cut))
}
