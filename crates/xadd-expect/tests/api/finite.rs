//! Finitely many outcomes, against their plain sum.

use xadd_core::Xadd;
use xadd_expect::Distribution;

use crate::support::{Bound, SIDES, X, Y, Z, choice, larger, spread, store, swept};

fn plain_sum(f: &Xadd, direction: &[f64], draw: &Distribution, point: &[f64]) -> f64 {
    let term = |&(w, probability): &(f64, f64)| {
        let moved: Vec<f64> = point.iter().zip(direction).map(|(z, step)| z + w * step).collect();
        probability * f.evaluate(&moved, &[]).unwrap()
    };
    draw.outcomes().unwrap().iter().map(term).sum()
}

#[test]
fn the_exact_sum_keeps_lone_points_and_illegal_ones() {
    let (on, draw) = (
        store(&[-8.0..=8.0]),
        Distribution::table([(0.0, 1.0), (0.1, 2.0), (0.3, 1.0), (2.0, 4.0)]).unwrap(),
    );
    for step in [1.0, -1.0, -0.5] {
        let wide = swept(&on, &[step], &draw);
        let lone = |at: f64, value: f64| {
            wide.if_test(X.at_least(at), &choice(&wide, X.above(at), 0.0, value), &wide.leaf(0.0).unwrap())
                .unwrap()
        };
        let terms = [
            lone(0.3, 5.0),
            lone(8.0, 7.0),
            lone(-4.0, f64::NEG_INFINITY),
            choice(&wide, X.above(0.2), X, 1.0),
        ];
        let f = terms.iter().fold(larger(&wide, X, -X), |sum, term| sum.add(term).unwrap());
        let bound = Bound::new(&f, &[step], &draw, &on, 0.0, SIDES[0]);
        for x in spread(&(-8.0..=8.0), 320) {
            bound.assert_holds(&[x], plain_sum(&f, &[step], &draw, &[x]), 1e-12, step);
        }
    }
}

#[test]
fn a_function_of_a_sum_keeps_its_other_terms() {
    let (on, draw) = (store(&[0.0..=9.0, 0.0..=9.0, 0.0..=1.0]), Distribution::poisson(4.0).unwrap());
    let direction = [-1.0, 0.0, 0.25];
    let wide = swept(&on, &direction, &draw);
    for other in [wide.leaf(3.0 * Y + Z).unwrap(), larger(&wide, Y, 4.0 * Z)] {
        let f = larger(&wide, X + 2.0 * Y, -4.0 * (X + 2.0 * Y)).add(&other).unwrap();
        for (epsilon, side) in [(0.0, SIDES[0]), (0.5, SIDES[0]), (0.5, SIDES[1])] {
            let bound = Bound::new(&f, &direction, &draw, &on, epsilon, side);
            for point in [[0.0, 0.0, 0.0], [2.5, 1.0, 1.0], [9.0, 4.0, 0.5], [1.0, 9.0, 0.1]] {
                bound.assert_holds(&point, plain_sum(&f, &direction, &draw, &point), 1e-9, "");
            }
        }
    }
}

#[test]
fn thousands_of_samples_are_summed_exactly_or_bounded_with_few_links() {
    let draw = Distribution::samples((0..5000).map(|k| f64::from(k).sqrt().sin().powi(3) * 10.0)).unwrap();
    let on = store(&[-20.0..=20.0]);
    let wide = swept(&on, &[1.0], &draw);
    let bent = larger(&wide, X, -9.0 * X).min(&wide.leaf(30.0).unwrap()).unwrap();
    for (f, is_continuous) in
        [(bent.clone(), true), (bent.add(&choice(&wide, X.above(1.0), 2.0, 0.0)).unwrap(), false)]
    {
        for (epsilon, side) in [(0.0, SIDES[2]), (0.05, SIDES[0]), (0.05, SIDES[1])] {
            let bound = Bound::new(&f, &[1.0], &draw, &on, epsilon, side);
            assert!(epsilon == 0.0 || !is_continuous || bound.function.path_count() < 200);
            for x in spread(&(-20.0..=20.0), 37) {
                bound.assert_holds(&[x], plain_sum(&f, &[1.0], &draw, &[x]), 1e-9, epsilon);
            }
        }
    }
}
