//! The values that a result may take: a band around the function, which widens away from the focus.
use lp_oracle::Side;
use lp_oracle::dense::{Lanes, Region, axes};
use rustc_hash::FxHashMap;
use xadd_core::Store;

use crate::Focus;

/// The points of a focus are gathered in boxes that are at most this many of its units wide. The distance
/// to a few boxes is quicker to find than that to many points, and is never larger.
const BOX_UNITS: f64 = 1.4;

/// The error that is allowed at each place, and its side.
#[derive(Clone, Debug)]
pub(crate) struct Corridor {
    pub epsilon: f64,
    pub side: Side,
    /// The points of the focus, in the frame's coordinates.
    pub points: Vec<Lanes>,
    /// The two corners of each box around them.
    boxes: Vec<[Lanes; 2]>,
    /// The axes along which distance counts, each with the inverse of its unit.
    scales: Vec<(usize, f64)>,
}

impl Corridor {
    /// The corridor for a function that reads the axes in `support`.
    pub fn new(store: &Store, support: u64, epsilon: f64, side: Side, focus: &Focus) -> Self {
        let scale = |axis| Some((axis, focus.unit(axis)?.recip()));
        let scales: Vec<_> = axes(support).filter_map(scale).collect();
        let points: Vec<_> = focus.points().map(|point| store.frame().point(point.iter().copied())).collect();
        let (mut boxes, mut places) = (Vec::new(), FxHashMap::default());
        for point in &points {
            let slot = |&(axis, scale): &(usize, f64)| (point.get(axis) * scale / BOX_UNITS).floor() as i64;
            let place = *places.entry(scales.iter().map(slot).collect::<Vec<_>>()).or_insert(boxes.len());
            if place == boxes.len() {
                boxes.push([point.clone(), point.clone()]);
            }
            let [low, high] = &mut boxes[place];
            for &(axis, _) in &scales {
                low.set(axis, low.get(axis).min(point.get(axis)));
                high.set(axis, high.get(axis).max(point.get(axis)));
            }
        }
        Self { epsilon, side, points, boxes, scales }
    }

    /// The same error everywhere.
    pub fn uniform(epsilon: f64, side: Side) -> Self {
        Self { epsilon, side, points: Vec::new(), boxes: Vec::new(), scales: Vec::new() }
    }

    /// The same, with another error at the focus.
    pub fn with_epsilon(&self, epsilon: f64) -> Self {
        Self { epsilon, ..self.clone() }
    }

    /// The corridor of the negated function.
    pub fn mirrored(&self) -> Self {
        let side = match self.side {
            Side::Both => Side::Both,
            Side::Lower => Side::Upper,
            Side::Upper => Side::Lower,
        };
        Self { side, ..self.clone() }
    }

    /// The points of the focus, each moved into the box around a region.
    pub fn points_in(&self, region: &Region, dimension: usize) -> Vec<Lanes> {
        let (low, high) = region.bounds();
        let moved = |point: &Lanes| {
            (0..dimension).map(|axis| point.get(axis).clamp(low.get(axis), high.get(axis))).collect()
        };
        self.points.iter().map(moved).collect()
    }

    /// An error that is allowed at every point of a box.
    pub fn error_in(&self, (low, high): (&Lanes, &Lanes)) -> f64 {
        self.error_between([low, high])
    }

    /// The same, for a box that is given by any two opposite corners.
    pub fn error_between(&self, [a, b]: [&Lanes; 2]) -> f64 {
        let squared_distance = |[near_low, near_high]: &[Lanes; 2]| {
            let gap = |axis| {
                let (low, high) = (a.get(axis).min(b.get(axis)), a.get(axis).max(b.get(axis)));
                (low - near_high.get(axis)).max(near_low.get(axis) - high)
            };
            self.scales.iter().map(|&(axis, scale)| (gap(axis).max(0.0) * scale).powi(2)).sum::<f64>()
        };
        self.epsilon * (1.0 + self.boxes.iter().map(squared_distance).reduce(f64::min).unwrap_or(0.0))
    }

    /// How far the result may be below the function, where `error` is allowed.
    pub fn below(&self, error: f64) -> f64 {
        if self.side == Side::Upper { 0.0 } else { error }
    }

    /// How far it may be above.
    pub fn above(&self, error: f64) -> f64 {
        if self.side == Side::Lower { 0.0 } else { error }
    }

    /// The two together.
    pub fn width(&self, error: f64) -> f64 {
        self.below(error) + self.above(error)
    }
}
