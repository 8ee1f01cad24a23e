//! Concave bounds on the mean over two draws, against numerical integration.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use xadd_core::{LinExpr, Store, Xadd};
use xadd_expect::{Accuracy, Distribution, Draw, Focus, Side, concave_expectation};

use crate::support::{Bound, X, Y, larger, spread, store, swept};

const DIRECTIONS: [[f64; 2]; 2] = [[1.0, 0.0], [-0.5, 1.0]];
const EPSILON: f64 = 0.05;
/// How far the integration may be off.
const DOUBT: f64 = 2e-3;

/// A uniform draw and a triangular one, with the boxes of the function and of its mean over each.
struct Setting {
    draws: [Distribution; 2],
    stores: [Store; 3],
}

impl Setting {
    fn new() -> Self {
        let draws =
            [Distribution::uniform(0.0, 1.0), Distribution::triangular(-1.0, -1.0, 1.0)].map(Result::unwrap);
        let last = store(&[-6.0..=6.0, -6.0..=6.0]);
        let middle = swept(&last, &DIRECTIONS[1], &draws[1]);
        Self { stores: [swept(&middle, &DIRECTIONS[0], &draws[0]), middle, last], draws }
    }

    /// The bound around some points, if there is one.
    fn bound(&self, f: &Xadd, side: Side, points: &[[f64; 2]]) -> Option<Bound> {
        let draws = [0, 1].map(|at| Draw {
            direction: &DIRECTIONS[at],
            distribution: &self.draws[at],
            on: &self.stores[at + 1],
        });
        let focus = Focus::new(&self.stores[2], points).unwrap();
        let accuracy = Accuracy::new(EPSILON).side(side).focus(&focus);
        let found = concave_expectation(f, &focus, &draws, &accuracy).unwrap();
        found.map(|(function, error)| Bound { function, error, side })
    }
}

/// The mean by the midpoint rule.
fn mean(f: &Xadd, [x, y]: [f64; 2]) -> f64 {
    let middles = || (0..60).map(|at| (f64::from(at) + 0.5) / 60.0);
    let term = |u: f64, share: f64| {
        let w = 2.0 * share - 1.0;
        2.0 * (1.0 - share) * f.evaluate(&[x + u - 0.5 * w, y + w], &[]).unwrap()
    };
    middles().flat_map(|u| middles().map(move |share| term(u, share))).sum::<f64>() / 3600.0
}

fn lattice() -> impl Iterator<Item = [f64; 2]> {
    spread(&(-6.0..=6.0), 6).flat_map(|x| spread(&(-6.0..=6.0), 6).map(move |y| [x, y]))
}

/// The least of some tangents to −(x² + y²)/4, with x clipped at 4.5. Beyond the clip it is not concave.
fn dome(rng: &mut ChaCha8Rng, store: &Store) -> Xadd {
    let places = [(); 40].map(|()| [(); 2].map(|()| rng.random_range(-5.0..5.0)));
    let dome = |x: LinExpr| {
        let tangent =
            |[a, b]: [f64; 2]| store.leaf(-0.5 * a * &x - 0.5 * b * Y + 0.25 * (a * a + b * b)).unwrap();
        places.map(tangent).into_iter().reduce(|least, next| least.min(&next).unwrap()).unwrap()
    };
    let (inside, clipped) = (dome(X.into()), dome(4.5.into()));
    store.if_test(X.below(4.5), &inside, &clipped).unwrap()
}

#[test]
fn the_bound_is_on_its_side_everywhere_and_close_at_the_focus() {
    let setting = Setting::new();
    for seed in 0..6 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let f = dome(rng, &setting.stores[0]);
        let points = [(); 8].map(|()| [rng.random_range(-4.0..-2.0), rng.random_range(-2.0..2.0)]);
        for side in [Side::Lower, Side::Upper] {
            let bound = setting.bound(&f, side, &points).unwrap();
            lattice().for_each(|point| bound.assert_holds(&point, mean(&f, point), DOUBT, seed));
            let close = Bound { error: 2.0 * EPSILON, ..bound };
            points.iter().for_each(|&point| close.assert_holds(&point, mean(&f, point), DOUBT, seed));
        }
    }
}

#[test]
fn with_no_focus_a_flat_top_stays_exact() {
    let setting = Setting::new();
    let store = &setting.stores[0];
    let outside = |form: LinExpr| larger(store, form.clone(), -form).sub(&store.leaf(3.0).unwrap()).unwrap();
    let cost = outside(X.into()).max(&outside(Y.into())).unwrap().max(&store.leaf(0.0).unwrap()).unwrap();
    let f = cost.scale(-0.1).unwrap();
    let bound = setting.bound(&f, Side::Lower, &[]).unwrap();
    lattice().for_each(|point| bound.assert_holds(&point, mean(&f, point), DOUBT, ""));
    // From these points, no draw leaves the top.
    for point in [[-2.4, -1.9], [1.4, 1.9], [0.0, 0.0]] {
        assert_eq!(bound.function.evaluate(&point, &[]).unwrap(), 0.0);
    }
}

#[test]
fn a_focus_on_both_sides_of_a_valley_gets_no_bound() {
    let setting = Setting::new();
    let f = larger(&setting.stores[0], X + Y, -X - Y);
    for side in [Side::Lower, Side::Upper] {
        assert!(setting.bound(&f, side, &[[-3.0, -1.0], [-2.0, -2.0], [2.0, 2.0], [3.0, 1.0]]).is_none());
    }
}
