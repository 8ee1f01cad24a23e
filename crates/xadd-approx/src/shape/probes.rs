//! A few points of a function, for quick guesses that are checked later.
use lp_oracle::dense::{Lanes, Row};
use xadd_core::Store;
use xadd_core::raw::Raw;

/// A term of one of a few series that each spread evenly over 0 to 1, and never line up with each other.
pub(super) fn share(number: usize, series: usize) -> f64 {
    const PRIMES: [f64; 8] = [2.0, 3.0, 5.0, 7.0, 11.0, 13.0, 17.0, 19.0];
    (0.3 + (number + 1) as f64 * PRIMES[series % PRIMES.len()].sqrt()).fract()
}

/// Points that are spread evenly through a box.
pub(super) fn spread(store: &Store, (low, high): (&Lanes, &Lanes), count: usize) -> Vec<Lanes> {
    let coordinate = |point, axis| low.get(axis) + share(point, axis) * (high.get(axis) - low.get(axis));
    (0..count)
        .map(|point| (0..store.frame().dimension()).map(|axis| coordinate(point, axis)).collect())
        .collect()
}

pub(super) fn mean(dimension: usize, points: &[Lanes]) -> Lanes {
    let sum = |axis| points.iter().map(|point| point.get(axis)).sum::<f64>();
    (0..dimension).map(|axis| sum(axis) / points.len().max(1) as f64).collect()
}

/// The leaf that a point leads to.
pub(super) fn leaf_at(store: &Store, root: &Raw, point: &Lanes) -> Row {
    root.leaf_at(store.frame(), point).clone()
}
