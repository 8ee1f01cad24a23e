//! Each operation agrees with pointwise arithmetic, on thresholds too.
use proptest::prelude::*;
use xadd_core::{Backend, Error, LinExpr};

use crate::formula::*;

const ROUNDING: f64 = 1e-9;

fn sum(a: f64, b: f64) -> f64 {
    if (a + b).is_nan() { f64::NEG_INFINITY } else { a + b }
}

fn product(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { a * b }
}

/// From a point of the grid, every threshold along x is at a multiple of 1/4. These are on and beside each.
fn along_x(f: &Formula, reals: &[f64], booleans: &[bool]) -> impl Iterator<Item = f64> {
    let places =
        (-8..=8).flat_map(|quarter| [-1e-8, 0.0, 1e-8].map(|nudge| f64::from(quarter) / 4.0 + nudge));
    places.filter(|x| x.abs() <= 2.0).map(|x| f.at(&[x, reals[1], reals[2]], booleans))
}

fn check_binary_operations(f: &Formula, g: &Formula, backend: Backend) {
    let store = store(backend);
    let (a, b) = (f.build(&store), g.build(&store));
    assert_is(&a, ROUNDING, |x, v| f.at(x, v));
    assert_is(&a.add(&b).unwrap(), ROUNDING, |x, v| sum(f.at(x, v), g.at(x, v)));
    assert_is(&a.sub(&b).unwrap(), ROUNDING, |x, v| sum(f.at(x, v), -g.at(x, v)));
    assert_is(&a.max(&b).unwrap(), ROUNDING, |x, v| f.at(x, v).max(g.at(x, v)));
    assert_is(&a.min(&b).unwrap(), ROUNDING, |x, v| f.at(x, v).min(g.at(x, v)));
}

fn check_extremes(f: &Formula, backend: Backend) {
    let a = f.build(&store(backend));
    assert_is(&a.max_over(REALS[0]).unwrap(), 1e-7, |x, v| {
        along_x(f, x, v).fold(f64::NEG_INFINITY, f64::max)
    });
    assert_is(&a.min_over(REALS[0]).unwrap(), 1e-7, |x, v| along_x(f, x, v).fold(f64::INFINITY, f64::min));
}

#[cfg(feature = "highs")]
proptest! {
    #![proptest_config(config(25))]

    #[test]
    fn highs_gives_the_same_functions(f in formula(), g in formula()) {
        check_binary_operations(&f, &g, Backend::Highs);
        check_extremes(&f, Backend::Highs);
    }
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn sums_and_extremes_are_pointwise(f in formula(), g in formula()) {
        check_binary_operations(&f, &g, Backend::Auto);
    }

    #[test]
    fn the_best_over_a_variable_is_the_supremum(f in formula()) {
        check_extremes(&f, Backend::Auto);
    }

    #[test]
    fn products_with_constants_are_pointwise(
        f in formula(),
        steps in formula_over((-2..=2).prop_map(|c| f64::from(c).into())),
        factor in prop::sample::select(vec![0.0, -0.5, 3.0, f64::INFINITY]),
    ) {
        let store = store(Backend::Auto);
        let a = f.build(&store);
        assert_is(&a.mul(&steps.build(&store)).unwrap(), ROUNDING, |x, v| product(f.at(x, v), steps.at(x, v)));
        assert_is(&a.scale(factor).unwrap(), ROUNDING, |x, v| product(f.at(x, v), factor));
    }

    #[test]
    fn booleans_are_fixed_and_summed_out(f in formula()) {
        let a = f.build(&store(Backend::Auto));
        assert_is(&a.restrict(BOOLEANS[1], true).unwrap(), ROUNDING, |x, v| f.at(x, &[v[0], true]));
        assert_is(&a.sum_out(BOOLEANS[0]).unwrap(), ROUNDING, |x, v| sum(f.at(x, &[true, v[1]]), f.at(x, &[false, v[1]])));
    }

    #[test]
    fn substitution_is_composition(f in formula(), images in [affine(), affine(), affine()]) {
        let small = store(Backend::Auto);
        let a = f.build(&small.within(&[-15.0..=15.0, -15.0..=15.0, -15.0..=15.0]).unwrap());
        let pairs: Vec<_> = REALS.into_iter().zip(images.clone()).collect();
        let composed = a.substitute_within(&pairs, small.ranges()).unwrap();
        assert_is(&composed, ROUNDING, |x, v| f.at(&images.each_ref().map(|image| image.evaluate(x)), v));
    }

    #[test]
    fn cases_partition_the_box_and_give_the_range(f in formula()) {
        let a = f.build(&store(Backend::Auto));
        let cases = a.cases().unwrap();
        for (reals, booleans) in grid() {
            let mut taken = cases.iter().filter(|case| {
                case.tests().iter().all(|test| test.holds(&reals))
                    && case.booleans().iter().all(|(var, value)| booleans[var.index()] == *value)
            });
            prop_assert!(is_close(taken.next().unwrap().value().evaluate(&reals), f.at(&reals, &booleans), ROUNDING));
            prop_assert!(taken.next().is_none());
        }
        let finite = cases.iter().filter(|case| case.value().is_finite());
        let values: Vec<f64> =
            finite.flat_map(|case| case.cell().vertices().unwrap().into_iter().map(|x| case.value().evaluate(&x))).collect();
        let range = a.range().unwrap();
        prop_assert_eq!(range.is_none(), values.is_empty());
        if let Some(range) = range {
            prop_assert!(is_close(*range.start(), values.iter().copied().fold(f64::INFINITY, f64::min), ROUNDING));
            prop_assert!(is_close(*range.end(), values.iter().copied().fold(f64::NEG_INFINITY, f64::max), ROUNDING));
        }
    }

    #[test]
    fn equality_and_the_gap_are_those_of_the_functions(f in formula(), g in formula()) {
        let store = store(Backend::Auto);
        let (a, b) = (f.build(&store), g.build(&store));
        prop_assert!(a.max(&b).unwrap().equals(&b.max(&a).unwrap()).unwrap());
        let distance = |x: &[f64], v: &[bool]| {
            let (p, q) = (a.evaluate(x, v).unwrap(), b.evaluate(x, v).unwrap());
            if p == q { 0.0 } else { (p - q).abs() }
        };
        let gap = a.largest_gap(&b).unwrap();
        prop_assert!(grid().all(|(x, v)| distance(&x, &v) <= gap.size + ROUNDING));
        prop_assert!(is_close(distance(&gap.reals, &gap.booleans), gap.size, 1e-6));
        prop_assert_eq!(a.equals(&b).unwrap(), gap.size < ROUNDING);
    }

    #[test]
    fn a_table_gives_the_same_diagram_back(f in formula()) {
        let a = f.build(&store(Backend::Auto));
        let table = a.to_table().unwrap();
        prop_assert_eq!(table.len(), a.node_count());
        prop_assert_eq!(store(Backend::Auto).from_table(&table).unwrap().id(), a.id());
        prop_assert_eq!(a.with_pieces(&a.pieces()).unwrap().node_count(), a.shared().unwrap().node_count());
    }
}

#[test]
fn functions_that_differ_at_one_point_are_not_equal() {
    let store = store(Backend::Auto);
    let [x, y, _] = REALS;
    let [one, zero] = [1.0, 0.0].map(|value| store.leaf(value).unwrap());
    let corner = store.if_test((x + y).at_least(4.0), &one, &zero).unwrap();
    assert!(!corner.equals(&zero).unwrap());
    assert!(store.if_test((x + y).above(4.0), &one, &zero).unwrap().equals(&zero).unwrap());
}

#[test]
fn a_product_of_two_slopes_is_an_error() {
    let store = store(Backend::Auto);
    let x = store.leaf(REALS[0]).unwrap();
    assert_eq!(x.mul(&x).unwrap_err(), Error::NotLinear);
}

#[test]
fn overflow_is_an_error_and_not_an_infinity() {
    let huge = store(Backend::Auto).leaf(1e308).unwrap();
    assert_eq!(huge.add(&huge).unwrap_err(), Error::Overflow);
}

#[test]
fn a_function_has_no_value_outside_its_box() {
    let f = store(Backend::Auto).leaf(REALS[1]).unwrap();
    let outside = Error::OutsideBox("y".into());
    assert_eq!(f.evaluate(&[0.0, 2.5, 0.0], &[true, true]).unwrap_err(), outside);
    assert_eq!(f.substitute(&[(REALS[1], LinExpr::from(REALS[1]) + 1.0)]).unwrap_err(), outside);
    assert_eq!(f.evaluate(&[0.0], &[true, true]).unwrap_err(), Error::WrongLength { expected: 3, given: 1 });
}
