//! Random functions with kinks and jumps, against fine numerical integration.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use statrs::distribution::{self as reference, ContinuousCDF};
use xadd_core::{LinExpr, Store, Var, Xadd};
use xadd_expect::{Accuracy, Distribution, Focus, expectation};

use crate::support::{Bound, SIDES, choice, larger, spread, store, swept};

const STEPS: u32 = 3000;

/// A distribution, and the middles of many short intervals with their probabilities.
fn discretised(draw: Distribution, cdf: impl Fn(f64) -> f64) -> (Distribution, Vec<(f64, f64)>) {
    // Fine steps where the draw is likely, and as many over the whole range.
    let likely = draw.range().start().max(-4.0)..=draw.range().end().min(6.0);
    let mut ends: Vec<f64> = spread(&draw.range(), STEPS / 8).chain(spread(&likely, STEPS)).collect();
    ends.sort_by(f64::total_cmp);
    let points = ends.array_windows().map(|&[from, to]| (from.midpoint(to), cdf(to) - cdf(from))).collect();
    (draw, points)
}

fn draws() -> Vec<(Distribution, Vec<(f64, f64)>)> {
    let normal = reference::Normal::standard();
    let size = Distribution::normal(0.5, 1.0).unwrap().mapped(&[0.0], |w| (w.signum(), 0.0)).unwrap();
    let gamma = reference::Gamma::new(2.5, 2.0).unwrap();
    vec![
        discretised(Distribution::normal(0.0, 1.0).unwrap(), |w| normal.cdf(w)),
        discretised(Distribution::uniform(-1.0, 2.0).unwrap(), |w| (w + 1.0) / 3.0),
        discretised(Distribution::exponential(0.7).unwrap(), |w| 1.0 - (-w / 0.7).exp()),
        discretised(Distribution::gamma(2.5, 0.5).unwrap(), |w| gamma.cdf(w)),
        discretised(size, |w| normal.cdf(w - 0.5) - normal.cdf(-w - 0.5)),
    ]
}

/// Its small whole numbers make planes meet, run along the axes and pass through the points that are checked.
fn affine(rng: &mut ChaCha8Rng, dimension: usize) -> LinExpr {
    let terms: Vec<_> =
        (0..dimension).map(|axis| (Var::new(axis), f64::from(rng.random_range(-2..=2)))).collect();
    LinExpr::new(terms, f64::from(rng.random_range(-3..=3)))
}

/// A sum of terms that bend up, bend down, jump by 1, or stand out on one plane.
fn function(rng: &mut ChaCha8Rng, store: &Store, terms: usize) -> Xadd {
    let mut total = store.leaf(0.0).unwrap();
    for _ in 0..terms {
        let (form, sign) = (affine(rng, store.ranges().len()), if rng.random() { 1.0 } else { -1.0 });
        let term = match rng.random_range(0..8) {
            0 => choice(store, form.above(0.0), 1.0, 0.0),
            1 => choice(store, form.at_least(0.0), 1.0, 0.0),
            2 => choice(store, form.clone().at_least(0.0), 1.0, 0.0)
                .sub(&choice(store, form.above(0.0), 1.0, 0.0))
                .unwrap(),
            _ => larger(store, form, 0.0),
        };
        total = total.add(&term.scale(sign).unwrap()).unwrap();
    }
    total
}

/// Checks the side and the error at points of a lattice and between them. Odd seeds have a focus.
fn check(
    dimension: usize,
    terms: usize,
    epsilon: f64,
    seeds: std::ops::Range<u64>,
    direction: impl Fn(&mut ChaCha8Rng) -> Vec<f64>,
) {
    let (on, draws) = (store(&vec![-3.0..=3.0; dimension]), draws());
    for seed in seeds {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (direction, (draw, points)) = (direction(rng), &draws[rng.random_range(0..draws.len())]);
        let f = function(rng, &swept(&on, &direction, draw), terms);
        let centres = (0..2 * (seed % 2))
            .map(|_| (0..dimension).map(|_| rng.random_range(-3.0..3.0)).collect::<Vec<_>>());
        let focus = Focus::new(&on, centres).unwrap();
        let bounds = SIDES.map(|side| {
            let accuracy = Accuracy::new(epsilon).side(side).focus(&focus);
            let (function, error) = expectation(&f, &direction, draw, &on, &accuracy).unwrap();
            assert!(seed % 2 == 1 || error <= epsilon, "seed {seed}: {error}");
            Bound { function, error, side }
        });
        // Each term is off by at most the probability of the one interval where it is not affine.
        let doubt = terms as f64 * points.iter().map(|point| point.1).fold(0.0, f64::max) / 2.0;
        for at in 0..16 {
            let mut coordinate =
                |_| if at < 6 { f64::from(rng.random_range(-3..=3)) } else { rng.random_range(-3.0..3.0) };
            let point: Vec<f64> = (0..dimension).map(&mut coordinate).collect();
            let value = |w: f64| {
                let moved =
                    f.store().frame().point(point.iter().zip(&direction).map(|(z, step)| z + w * step));
                f.value_at(&moved, |_| false)
            };
            let truth = points.iter().map(|&(w, probability)| probability * value(w + 1e-7)).sum();
            for bound in &bounds {
                let error = bound.error.min(epsilon * focus.factor(&point));
                Bound { error, function: bound.function.clone(), ..*bound }
                    .assert_holds(&point, truth, doubt, seed);
            }
        }
    }
}

fn along_an_axis(dimension: usize) -> impl Fn(&mut ChaCha8Rng) -> Vec<f64> {
    move |rng| {
        let mut direction = vec![0.0; dimension];
        direction[rng.random_range(0..dimension)] = [1.0, -1.0, 0.5, -2.0][rng.random_range(0..4)];
        direction
    }
}

#[test]
fn one_variable() {
    check(1, 8, 0.1, 0..60, along_an_axis(1));
}

#[test]
fn two_variables_of_which_one_moves() {
    check(2, 5, 0.2, 100..200, along_an_axis(2));
}

#[test]
fn two_variables_that_both_move() {
    check(2, 3, 0.5, 200..220, |rng| vec![1.0, [1.0, -0.5][rng.random_range(0..2)]]);
}

#[test]
fn three_variables() {
    check(3, 3, 1.0, 300..316, along_an_axis(3));
}
