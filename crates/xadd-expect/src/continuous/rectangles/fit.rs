//! Fits a plane to the expectation along the two sides of a rectangle.

use lp_oracle::Side;

use super::axes::{Plane, Strip};
use crate::continuous::smoothed::{Enclosure, Sample, Smoothed};
use crate::distribution::Density;
use crate::links::{Line, Link};

/// The expectation along the two sides of a strip.
pub(super) struct Sides<'a> {
    smoothed: [Smoothed<'a, Density>; 2],
}

impl<'a> Sides<'a> {
    pub fn new(links: &[Vec<Link>; 2], density: &'a Density) -> Self {
        Self { smoothed: links.each_ref().map(|links| Smoothed::new(links, density)) }
    }

    pub fn sample(&self, u: f64) -> [Sample; 2] {
        self.smoothed.each_ref().map(|side| side.sample(u))
    }

    pub fn enclosures(&self, [first, last]: &[[Sample; 2]; 2]) -> [Enclosure; 2] {
        let is_point = first[0].x == last[0].x;
        [0, 1].map(|side| {
            if is_point {
                Enclosure::default()
            } else {
                self.smoothed[side].enclosure(&first[side], &last[side])
            }
        })
    }
}

/// Where to cut a rectangle, as a share of its length.
pub(super) fn sharpest([first, last]: &[[Sample; 2]; 2], enclosures: &[Enclosure; 2]) -> f64 {
    let width = last[0].x - first[0].x;
    let twist = (last[1].value - first[1].value) - (last[0].value - first[0].value);
    let height = |side: usize| enclosures[side].heights(width).iter().sum::<f64>();
    let side = usize::from(height(1) > height(0));
    if 4.0 * height(side) > twist.abs() { enclosures[side].sharpest(width) } else { 0.5 }
}

/// A plane for a rectangle that is known by its two halves, and its error. Inside, the expectation may be as far
/// below and above the straight line between the sides as `deviation` says.
pub(super) fn plane(
    halves: &[([[Sample; 2]; 2], [Enclosure; 2]); 2],
    deviation: [f64; 2],
    [start, end]: Strip,
    side: Side,
) -> (Plane, f64) {
    let (first, last) = (halves[0].0[0], halves[1].0[1]);
    let (rise, width) =
        (0.5 * ((last[0].value - first[0].value) + (last[1].value - first[1].value)), last[0].x - first[0].x);
    let along = if width > 0.0 { rise / width } else { 0.0 };
    let [(low, low_error), (high, high_error)] = [0, 1].map(|at| {
        let ranges =
            halves.each_ref().map(|([from, to], enclosures)| enclosures[at].range(&from[at], &to[at], along));
        side.placement((
            ranges[0].0.min(ranges[1].0) - deviation[0],
            ranges[0].1.max(ranges[1].1) + deviation[1],
        ))
    });
    let Line { slope, intercept } = if start.at < end.at {
        Line::through((start.at, low), (end.at, high))
    } else {
        Line::default().raised(low)
    };
    (Plane { along, across: slope, constant: intercept }, low_error.max(high_error))
}
