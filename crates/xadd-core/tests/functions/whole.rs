//! Operations at whole points, against a list of the values there.
use std::ops::RangeInclusive;

use proptest::prelude::*;
use xadd_core::unchecked::Best;
use xadd_core::{Backend, Inequality, LinExpr, Space, Store, Strictness, Xadd};

use crate::formula::*;

const ROUNDING: f64 = 1e-9;

/// Formulas whose tests have slopes with a common unit, or with none.
fn uneven_formula() -> impl Strategy<Value = Formula> {
    let slope =
        || prop::sample::select(vec![0.0, 0.0, 1.0, 1.0, -1.0, -1.0, 2.0, -3.0, 0.5, 0.75, 2f64.sqrt()]);
    let plane = move || {
        ([slope(), slope(), slope()], -8..=8i32)
            .prop_map(|(slopes, halves)| LinExpr::new(REALS.into_iter().zip(slopes), f64::from(halves) / 2.0))
    };
    let leaf = prop_oneof![6 => affine(), 1 => Just(f64::NEG_INFINITY.into())];
    leaf.prop_map(Formula::Leaf).prop_recursive(5, 24, 2, move |inner| {
        let strictness = prop::sample::select(vec![Strictness::Strict, Strictness::NonStrict]);
        (plane(), strictness, [inner.clone(), inner]).prop_map(|(plane, strictness, sides)| {
            Formula::Test(Inequality::new(plane, strictness), Box::new(sides))
        })
    })
}

/// The ends of the first axis are not whole.
fn wide_store() -> Store {
    store(Backend::Auto).within(&[-3.5..=4.25, -3.0..=3.0, -2.0..=2.0]).unwrap()
}

/// Points of the wide store: whole along the axes of the mask, and at every half along the others.
fn points(whole: u64) -> impl Iterator<Item = [f64; 3]> {
    let along = move |axis: usize, halves: RangeInclusive<i32>| {
        halves.filter(move |half| whole >> axis & 1 == 0 || half % 2 == 0).map(|half| f64::from(half) / 2.0)
    };
    along(0, -7..=8)
        .flat_map(move |x| along(1, -6..=6).flat_map(move |y| along(2, -4..=4).map(move |z| [x, y, z])))
}

fn at(diagram: &Xadd, point: &[f64]) -> f64 {
    diagram.evaluate(point, &[false; 2]).unwrap()
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn values_at_whole_points_are_kept(f in uneven_formula(), whole in 1..8u64) {
        let full = f.build(&wide_store());
        let kept = full.at_whole_points(whole).unwrap();
        prop_assert!(kept.path_count() <= full.path_count());
        for point in points(whole) {
            prop_assert!(is_close(at(&kept, &point), at(&full, &point), ROUNDING), "at {point:?}");
        }
    }

    #[test]
    fn queries_see_every_whole_point(f in uneven_formula(), g in uneven_formula(), whole in 1..8u64) {
        let store = wide_store();
        let (f, g) = (f.build(&store), g.build(&store));
        let (range, gap) = (f.range_at_whole_points(whole).unwrap(), f.largest_gap_at_whole_points(&g, whole).unwrap().size);
        for (a, b) in points(whole).map(|point| (at(&f, &point), at(&g, &point))) {
            prop_assert!(is_close(a, b, gap + ROUNDING));
            prop_assert!(a.is_infinite() || range.as_ref().is_some_and(|range| (range.start() - ROUNDING..range.end() + ROUNDING).contains(&a)));
            prop_assert!(is_close(a, b, ROUNDING) || !f.equals_at_whole_points(&g, whole).unwrap());
        }
    }

    #[test]
    fn the_best_whole_value_is_the_best_of_the_list(f in uneven_formula(), others in 0..4u64, is_max: bool) {
        let (full, whole) = (f.build(&wide_store()), others << 1 | 1);
        let (best, pick): (_, fn(f64, f64) -> f64) = if is_max { (Best::Max, f64::max) } else { (Best::Min, f64::min) };
        let result = full.best_along_whole(0, best, whole).unwrap();
        for [x, y, z] in points(whole).filter(|point| point[0] == 0.0) {
            let wanted = (-3..=4).map(|x| at(&full, &[x.into(), y, z])).reduce(pick).unwrap();
            prop_assert!(is_close(at(&result, &[x, y, z]), wanted, ROUNDING), "at {y}, {z}");
        }
    }

    #[test]
    fn a_real_axis_stays_real_among_whole_ones(f in uneven_formula(), others in 1..4u64) {
        let full = f.build(&wide_store());
        let (result, wanted) = (full.best_along_whole(0, Best::Max, others << 1).unwrap(), full.max_over(REALS[0]).unwrap());
        for point in points(others << 1).filter(|point| point[0] == 0.0) {
            prop_assert!(is_close(at(&result, &point), at(&wanted, &point), ROUNDING), "at {point:?}");
        }
    }

    #[test]
    fn the_recorded_choice_is_whole_and_earns_the_best_value(f in uneven_formula(), others in 0..4u64) {
        let (full, whole) = (f.build(&wide_store()), others << 1 | 1);
        let result = full.tagged(0).unwrap().best_along_whole(0, Best::Max, whole).unwrap();
        let (places, records) = result.records().unwrap();
        for point in points(whole).filter(|point| point[0] == 0.0 && at(&result, point).is_finite()) {
            let choice = records[at(&places, &point) as usize].settings[0].1.evaluate(&point);
            prop_assert_eq!(choice.fract(), 0.0);
            prop_assert!(is_close(at(&full, &[choice, point[1], point[2]]), at(&result, &point), ROUNDING));
        }
    }
}

#[test]
fn a_cell_with_no_whole_point_goes() {
    let (store, [x, y, _]) = (wide_store(), REALS);
    let [one, zero] = [1.0, 0.0].map(|value| store.leaf(value).unwrap());
    let strip = store
        .if_test((x + y).above(1.0), &store.if_test((x + y).below(2.0), &one, &zero).unwrap(), &zero)
        .unwrap();
    assert_eq!(strip.at_whole_points(0b11).unwrap().id(), zero.id());
    assert!(strip.equals_at_whole_points(&zero, 0b11).unwrap() && !strip.equals(&zero).unwrap());
    assert_eq!(strip.range_at_whole_points(0b11).unwrap(), Some(0.0..=0.0));
    assert_eq!(strip.largest_gap_at_whole_points(&zero, 0b11).unwrap().size, 0.0);
    assert_eq!(strip.at_whole_points(0b01).unwrap().node_count(), 4);
}

#[test]
fn tests_that_agree_at_whole_points_become_one() {
    let (store, x) = (wide_store(), REALS[0]);
    let [one, zero] = [1.0, 0.0].map(|value| store.leaf(value).unwrap());
    let whole = |test: Inequality| store.if_test(test, &one, &zero).unwrap().at_whole_points(1).unwrap().id();
    assert_eq!(whole((1.0 * x).above(2.0)), whole((0.1 * x).at_least(0.3)));
    assert_eq!(whole((1.0 * x).above(2.0)), whole((-2.0 * x).at_most(-4.5)));
}

#[test]
fn a_million_whole_values_far_from_zero_are_not_listed() {
    let mut space = Space::new();
    let stock = space.real("stock", 1e8 + 0.5..=1e8 + 1e6);
    let order = space.real("order", 0.0..=1e6);
    let store = Store::new(space).unwrap();
    // The peak is at 1e8 + 500,000.25, and the nearest whole value is a quarter below it.
    let excess = store.leaf(stock + order - (1e8 + 500_000.25)).unwrap();
    let best =
        excess.min(&excess.scale(-1.0).unwrap()).unwrap().best_along_whole(1, Best::Max, 0b11).unwrap();
    assert!(best.node_count() <= 5);
    assert_eq!(best.evaluate(&[1e8 + 7.0, 0.0], &[]).unwrap(), -0.25);
    assert_eq!(best.evaluate(&[1e8 + 500_001.0, 0.0], &[]).unwrap(), -0.75);
}

#[test]
fn a_range_with_no_whole_value_has_no_best() {
    let store = store(Backend::Auto).within(&[0.25..=0.75, 0.0..=1.0, 0.0..=1.0]).unwrap();
    let best = store.leaf(1.0).unwrap().best_along_whole(0, Best::Max, 1).unwrap();
    assert_eq!(at(&best, &[0.5; 3]), f64::NEG_INFINITY);
}
