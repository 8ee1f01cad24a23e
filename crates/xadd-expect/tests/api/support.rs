use std::ops::RangeInclusive;

use xadd_core::{LinExpr, Space, Store, Var, Xadd};
use xadd_expect::{Accuracy, Distribution, Side, expectation};

pub const SIDES: [Side; 3] = [Side::Lower, Side::Upper, Side::Both];
pub const X: Var = Var::new(0);
pub const Y: Var = Var::new(1);
pub const Z: Var = Var::new(2);

pub fn store(ranges: &[RangeInclusive<f64>]) -> Store {
    let mut space = Space::new();
    for (name, range) in ["x", "y", "z"].into_iter().zip(ranges) {
        space.real(name, range.clone());
    }
    Store::new(space).unwrap()
}

/// The box that a draw leads to from the box of `on`.
pub fn swept(on: &Store, direction: &[f64], draw: &Distribution) -> Store {
    let widen = |(range, step): (&RangeInclusive<f64>, &f64)| {
        let (first, last) = (step * draw.range().start(), step * draw.range().end());
        range.start() + first.min(last)..=range.end() + first.max(last)
    };
    on.within(&on.ranges().iter().zip(direction).map(widen).collect::<Vec<_>>()).unwrap()
}

pub fn larger(store: &Store, a: impl Into<LinExpr>, b: impl Into<LinExpr>) -> Xadd {
    store.leaf(a).unwrap().max(&store.leaf(b).unwrap()).unwrap()
}

pub fn choice(
    store: &Store,
    test: xadd_core::Inequality,
    yes: impl Into<LinExpr>,
    no: impl Into<LinExpr>,
) -> Xadd {
    store.if_test(test, &store.leaf(yes).unwrap(), &store.leaf(no).unwrap()).unwrap()
}

pub fn spread(range: &RangeInclusive<f64>, steps: u32) -> impl Iterator<Item = f64> + use<> {
    let (low, high) = (*range.start(), *range.end());
    (0..=steps).map(move |step| (low + (high - low) * f64::from(step) / f64::from(steps)).min(high))
}

/// A result with what was promised of it.
pub struct Bound {
    pub function: Xadd,
    pub error: f64,
    pub side: Side,
}

impl Bound {
    #[track_caller]
    pub fn new(
        f: &Xadd,
        direction: &[f64],
        draw: &Distribution,
        on: &Store,
        epsilon: f64,
        side: Side,
    ) -> Self {
        let (function, error) =
            expectation(f, direction, draw, on, &Accuracy::new(epsilon).side(side)).unwrap();
        assert!(error <= epsilon, "{draw}: an error of {error} is over {epsilon}");
        Self { function, error, side }
    }

    /// `doubt` is how far `truth` itself may be off.
    #[track_caller]
    pub fn assert_holds(&self, point: &[f64], truth: f64, doubt: f64, case: impl std::fmt::Debug) {
        let value = self.function.evaluate(point, &[]).unwrap();
        let below = if self.side == Side::Upper { 0.0 } else { self.error };
        let above = if self.side == Side::Lower { 0.0 } else { self.error };
        assert!(
            (truth - below - doubt..=truth + above + doubt).contains(&value),
            "{case:?} at {point:?}: {value} is no {:?} bound on {truth} within {}",
            self.side,
            self.error
        );
    }
}
