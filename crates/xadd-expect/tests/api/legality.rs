//! Infinite regions, lone points and booleans.

use xadd_core::{Space, Store};
use xadd_expect::{Accuracy, Distribution, expectation};

use crate::support::{Bound, SIDES, X, Y, choice, larger, store, swept};

const ILLEGAL: f64 = f64::NEG_INFINITY;

fn uniform() -> Distribution {
    Distribution::uniform(0.0, 2.0).unwrap()
}

#[test]
fn the_whole_range_of_the_draw_must_be_legal() {
    let on = store(&[-5.0..=10.0]);
    let wide = swept(&on, &[1.0], &uniform());
    // Legal in the open interval from 0 to 6, but for a gap that is too narrow for any few points to find.
    let gap =
        choice(&wide, X.above(3.0), ILLEGAL, 0.0).max(&choice(&wide, X.below(3.001), ILLEGAL, 0.0)).unwrap();
    let ends =
        choice(&wide, X.above(0.0), 0.0, ILLEGAL).add(&choice(&wide, X.below(6.0), 0.0, ILLEGAL)).unwrap();
    let f = larger(&wide, X - 1.0, 0.0).add(&gap).unwrap().add(&ends).unwrap();
    for side in SIDES {
        let bound = Bound::new(&f, &[1.0], &uniform(), &on, 0.01, side);
        for (x, truth) in [(0.0, 0.25), (0.5, 0.5625), (1.0, 1.0), (3.001, 3.001), (4.0, 4.0)] {
            bound.assert_holds(&[x], truth, 1e-12, "legal");
        }
        for x in [-5.0, -1e-6, 1.000_001, 2.0, 3.0, 4.000_001, 10.0] {
            bound.assert_holds(&[x], ILLEGAL, 0.0, "illegal");
        }
    }
}

#[test]
fn a_range_that_just_fits_is_legal_at_one_point() {
    let on = store(&[-5.0..=5.0]);
    let wide = swept(&on, &[1.0], &uniform());
    let f = choice(&wide, X.above(0.0), X, ILLEGAL).add(&choice(&wide, X.below(2.0), 0.0, ILLEGAL)).unwrap();
    let bound = Bound::new(&f, &[1.0], &uniform(), &on, 0.0, SIDES[0]);
    for (x, truth) in [(-1e-6, ILLEGAL), (0.0, 1.0), (1e-6, ILLEGAL)] {
        bound.assert_holds(&[x], truth, 1e-12, "");
    }
}

#[test]
fn a_plane_that_the_draw_crosses_does_not_count_but_one_along_it_does() {
    let on = store(&[-3.0..=3.0, -3.0..=3.0]);
    let wide = swept(&on, &[1.0, 0.0], &uniform());
    for value in [ILLEGAL, 100.0] {
        let only_on = |form: xadd_core::LinExpr| {
            let beyond = choice(&wide, form.clone().above(0.0), 0.0, value);
            wide.if_test(form.at_least(0.0), &beyond, &wide.leaf(0.0).unwrap()).unwrap()
        };
        let f = only_on(X + Y - 1.0).add(&only_on(Y - 2.0)).unwrap().add(&larger(&wide, X, 0.0)).unwrap();
        for side in SIDES {
            let bound = Bound::new(&f, &[1.0, 0.0], &uniform(), &on, 0.05, side);
            for (y, truth) in [(0.0, 1.0), (1.0, 1.0), (1.999, 1.0), (2.0, 1.0 + value), (2.001, 1.0)] {
                bound.assert_holds(&[0.0, y], truth, 1e-12, value);
            }
        }
    }
}

#[test]
fn an_oblique_illegal_region_casts_its_shadow_and_wins_over_plus_infinity() {
    let on = store(&[-3.0..=3.0, -3.0..=3.0]);
    let wide = swept(&on, &[1.0, 1.0], &uniform());
    let (illegal, endless) =
        (choice(&wide, (X + Y).above(5.0), ILLEGAL, Y), choice(&wide, X.above(2.0), f64::INFINITY, 0.0));
    let bound = Bound::new(&illegal.add(&endless).unwrap(), &[1.0, 1.0], &uniform(), &on, 0.01, SIDES[1]);
    for (point, truth) in
        [([0.0, 1.0], 2.0), ([0.0, 1.001], ILLEGAL), ([0.001, 0.0], f64::INFINITY), ([1.0, 1.0], ILLEGAL)]
    {
        bound.assert_holds(&point, truth, 1e-12, "");
    }
}

#[test]
fn each_value_of_the_booleans_has_its_own_mean() {
    let mut space = Space::new();
    let (x, flag) = (space.real("x", -5.0..=5.0), space.boolean("flag"));
    let wide = Store::new(space).unwrap();
    let f = wide.if_boolean(flag, &larger(&wide, x, 0.0), &wide.leaf(3.0 * x).unwrap()).unwrap();
    let on = wide.within(&[-5.0..=3.0]).unwrap();
    let (g, error) = expectation(&f, &[1.0], &uniform(), &on, &Accuracy::new(1e-3)).unwrap();
    assert!((g.evaluate(&[-0.7], &[true]).unwrap() - 0.4225).abs() <= error && error <= 1e-3);
    assert!((g.evaluate(&[-0.7], &[false]).unwrap() - 0.9).abs() < 1e-12);
}
