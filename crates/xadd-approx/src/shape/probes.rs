//! A few points of a function, for quick guesses that are checked later.
use lp_oracle::dense::{Lanes, Row};
use xadd_core::Store;
use xadd_core::raw::Raw;

/// Points that are spread evenly through a box, off its planes of symmetry.
pub(super) fn spread(store: &Store, (low, high): (&Lanes, &Lanes), count: usize) -> Vec<Lanes> {
    // No sum of whole multiples of these is whole, so the points never line up.
    const PRIMES: [f64; 8] = [2.0, 3.0, 5.0, 7.0, 11.0, 13.0, 17.0, 19.0];
    let coordinate = |point: usize, axis: usize| {
        let share = (0.3 + (point + 1) as f64 * PRIMES[axis % PRIMES.len()].sqrt()).fract();
        low.get(axis) + share * (high.get(axis) - low.get(axis))
    };
    (0..count)
        .map(|point| (0..store.frame().dimension()).map(|axis| coordinate(point, axis)).collect())
        .collect()
}

/// The leaf that a point leads to.
pub(super) fn leaf_at(store: &Store, root: &Raw, point: &Lanes) -> Row {
    let mut node = root.clone();
    while let Some((strictness, [yes, no])) = node.fork() {
        node = if store.frame().holds(node.row(), strictness, point) { yes } else { no };
    }
    node.row().clone()
}
