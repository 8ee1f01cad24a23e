//! What is continuous stays so, and what is concave or convex too. Real jumps and large planes stay.
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use xadd_approx::{Compressor, Focus, Side};
use xadd_core::{LinExpr, Store, Var, Xadd};

use crate::functions::{config, cube};

const ROUNDING: f64 = 1e-8;

fn sides() -> impl Strategy<Value = Side> {
    select(vec![Side::Both, Side::Lower, Side::Upper])
}

/// The function of `x` that starts at 0 and then has these lengths and slopes.
fn polyline(segments: &[(f64, f64)]) -> (Store, Var, Xadd) {
    let (store, x) = cube(1, segments.iter().map(|segment| segment.0).sum());
    let (mut from, mut value, mut function) = (0.0, 0.0, store.leaf(0.0).unwrap());
    for &(length, slope) in segments {
        let line = store.leaf(slope * (x[0] - from) + value).unwrap();
        function = store.if_test(x[0].at_least(from), &line, &function).unwrap();
        (from, value) = (from + length, value + length * slope);
    }
    (store, x[0], function)
}

/// The cells of a function of one variable, in order, each as its start and its value.
fn segments(function: &Xadd) -> Vec<(f64, LinExpr)> {
    let cases = function.cases().unwrap();
    let mut list: Vec<_> =
        cases.iter().map(|case| (*case.cell().bounds()[0].start(), case.value().clone())).collect();
    list.sort_by(|a, b| a.0.total_cmp(&b.0));
    list
}

/// Where it jumps.
fn jumps(function: &Xadd) -> Vec<f64> {
    let is_jump = |two: &&[(f64, LinExpr)]| (&two[0].1 - &two[1].1).evaluate(&[two[1].0]).abs() > ROUNDING;
    segments(function).windows(2).filter(is_jump).map(|two| two[1].0).collect()
}

fn slopes(function: &Xadd) -> Vec<f64> {
    segments(function).iter().map(|(_, value)| value.evaluate(&[1.0]) - value.constant()).collect()
}

/// Compresses, and checks the side, the error that is reported, and the error at some points.
fn checked(function: &Xadd, epsilon: f64, side: Side, focus: &Focus, points: &[Vec<f64>]) -> Xadd {
    let small = Compressor::new(epsilon).side(side).compress_near(function, focus).unwrap();
    let gap = small.diagram.largest_gap(function).unwrap().size;
    assert!((gap - small.error).abs() <= ROUNDING, "the gap is {gap}, not {}", small.error);
    let raised = small.diagram.sub(function).unwrap().range().unwrap().unwrap();
    assert!(side != Side::Lower || *raised.end() <= ROUNDING, "{raised:?}");
    assert!(side != Side::Upper || *raised.start() >= -ROUNDING, "{raised:?}");
    for point in points {
        let [old, new] = [function, &small.diagram].map(|function| function.evaluate(point, &[]).unwrap());
        assert!(old == new || (old - new).abs() <= epsilon * focus.factor(point) + ROUNDING, "at {point:?}");
    }
    small.diagram
}

/// The same for one variable, with a focus at some shares of its range.
fn checked_line(function: &Xadd, epsilon: f64, side: Side, focus: &[f64]) -> Xadd {
    let at = |share: f64| vec![share * function.store().ranges()[0].end()];
    let focus = Focus::new(function.store(), focus.iter().map(|&share| at(share))).unwrap();
    let points: Vec<_> = (0..=200).map(|step| at(f64::from(step) / 200.0)).collect();
    checked(function, epsilon, side, &focus, &points)
}

/// Mostly short, and some long.
fn length() -> impl Strategy<Value = f64> {
    prop_oneof![12 => 0.01..1.0, 1 => 3.0..20.0]
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_line_keeps_its_real_jumps_and_gets_no_others(
        list in vec((length(), -3.0..3.0), 2..60),
        jump in 0.1..0.9,
        epsilon in 0.01..3.0,
        side in sides(),
        focus in vec(0.0..1.0, 0..4),
    ) {
        let (store, x, line) = polyline(&list);
        let jump = jump * store.ranges()[0].end();
        let step = store.if_test(x.above(jump), &store.leaf(1e9).unwrap(), &store.leaf(0.0).unwrap()).unwrap();
        prop_assert_eq!(jumps(&checked_line(&line, epsilon, side, &focus)), [0.0; 0]);
        let small = checked_line(&line.add(&step.scale(1e-6).unwrap()).unwrap(), epsilon, side, &[]);
        prop_assert_eq!(jumps(&small), [jump]);
    }

    #[test]
    fn a_line_stays_concave_or_convex(
        bends in vec((length(), 0.001..0.3), 2..80),
        sign in select(vec![-1.0, 1.0]),
        epsilon in 0.01..3.0,
        side in sides(),
        focus in vec(0.0..1.0, 0..4),
    ) {
        let rising = bends.iter().scan(-2.0, |slope, &(length, bend)| {
            *slope += bend;
            Some((length, sign * *slope))
        });
        let small = checked_line(&polyline(&rising.collect::<Vec<_>>()).2, epsilon, side, &focus);
        prop_assert_eq!(jumps(&small), [0.0; 0]);
        prop_assert!(slopes(&small).windows(2).all(|two| sign * (two[1] - two[0]) >= -ROUNDING), "{:?}", slopes(&small));
    }
}

/// x² on [0, 10], in 500 segments.
fn parabola() -> Vec<(f64, f64)> {
    (0..500).map(|at| (0.02, f64::from(2 * at + 1) * 0.02)).collect()
}

#[test]
fn a_parabola_takes_the_fewest_links() {
    // A line is within a band of width w around x² for a length of 2√w.
    let function = polyline(&parabola()).2;
    for (side, epsilon) in [(Side::Lower, 0.04), (Side::Upper, 0.04), (Side::Both, 0.02)] {
        assert_eq!(checked_line(&function, 1.02 * epsilon, side, &[]).path_count(), 25);
    }
}

#[test]
fn a_focus_saves_links_far_from_it() {
    let function = polyline(&parabola()).2;
    assert!(checked_line(&function, 0.04, Side::Lower, &[0.1, 0.15, 0.2]).path_count() <= 8);
}

#[test]
fn a_long_segment_stays_exact() {
    let function = polyline(&[vec![(30.0, 0.0)], parabola(), vec![(30.0, 20.0)]].concat()).2;
    for side in [Side::Both, Side::Lower, Side::Upper] {
        let small = checked_line(&function, 0.5, side, &[]);
        for x in [0.0, 29.9, 40.1, 69.0] {
            assert_eq!(small.evaluate(&[x], &[]), function.evaluate(&[x], &[]));
        }
        assert!(small.path_count() <= 10);
    }
}

#[test]
fn ripples_within_the_error_go() {
    let rippled = parabola().into_iter().zip([1.0, -1.0].into_iter().cycle());
    let function =
        polyline(&rippled.map(|((length, slope), ripple)| (length, slope + ripple)).collect::<Vec<_>>()).2;
    assert!(slopes(&checked_line(&function, 0.1, Side::Upper, &[])).is_sorted());
}
