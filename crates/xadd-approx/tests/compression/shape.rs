//! What is continuous stays so, and what is concave or convex too. Real jumps and large planes stay.
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use xadd_approx::{Compressor, Focus, Side};
use xadd_core::{Case, LinExpr, Store, Var, Xadd};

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

/// `sign` times the largest of some tangents to a tilted bowl on the unit cube.
fn bowl(store: &Store, x: &[Var], touching: &[[f64; 4]], sign: f64) -> Xadd {
    let tangent = |at: &[f64; 4]| {
        let total: f64 = at[..x.len()].iter().sum();
        let term = |t: LinExpr, at: f64| 2.0 * at * t - at * at;
        let own: LinExpr = x.iter().zip(at).map(|(&x, &at)| term(x.into(), at)).sum();
        store.leaf(own + term(x.iter().map(|&x| LinExpr::from(x)).sum(), total)).unwrap()
    };
    store.max_of(&touching.iter().map(tangent).collect::<Vec<_>>()).unwrap().scale(sign).unwrap()
}

/// Whether no leaf is below the function anywhere, if `sign` is -1, or above it, if `sign` is 1. Then it is
/// the least or the largest of its leaves.
fn is_envelope(function: &Xadd, sign: f64) -> bool {
    let cases: Vec<_> =
        function.cases().unwrap().into_iter().filter(|case| case.value().constant().is_finite()).collect();
    cases.iter().all(|case| {
        cases
            .iter()
            .all(|other| case.cell().maximum(&((other.value() - case.value()) * sign)).unwrap() <= ROUNDING)
    })
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn a_bowl_stays_concave_or_convex(
        dimension in 2..=4_usize,
        touching in vec([0.0..1.0, 0.0..1.0, 0.0..1.0, 0.0..1.0], 2..40),
        (sign, is_cut) in (select(vec![-1.0, 1.0]), any::<bool>()),
        epsilon in 0.005..0.5,
        side in sides(),
        focus in vec([0.0..1.0, 0.0..1.0, 0.0..1.0, 0.0..1.0], 0..4),
    ) {
        let (store, x) = cube(dimension, 1.0);
        let mut function = bowl(&store, &x, &touching[..touching.len().min(80 / dimension)], sign);
        if is_cut {
            let wall = store.if_test((x[0] + x[1]).above(1.5), &store.leaf(f64::NEG_INFINITY).unwrap(), &store.leaf(0.0).unwrap());
            function = function.add(&wall.unwrap()).unwrap();
        }
        let points: Vec<_> = touching.iter().chain(&focus).map(|point| point[..dimension].to_vec()).collect();
        let focus = Focus::new(&store, &points[touching.len()..]).unwrap();
        prop_assert!(is_envelope(&checked(&function, epsilon, side, &focus, &points), sign));
    }
}

#[test]
fn a_large_plane_stays_exact() {
    let (store, x) = cube(2, 1.0);
    let grid: Vec<_> =
        (0..400).map(|at| [f64::from(at % 20) / 19.0, f64::from(at / 20) / 19.0, 0.0, 0.0]).collect();
    let function = bowl(&store, &x, &grid, -1.0).min(&store.leaf(-1.5).unwrap()).unwrap();
    for side in [Side::Both, Side::Lower, Side::Upper] {
        let small = checked(&function, 0.05, side, &Focus::everywhere(), &[]);
        assert!(is_envelope(&small, -1.0) && 5 * small.path_count() < function.path_count());
        assert_eq!(small.evaluate(&[0.3, 0.3], &[]), Ok(-1.5));
    }
}

/// The largest jump of a finite function: two cells' leaves are compared at the vertices that they share.
fn largest_jump(function: &Xadd) -> f64 {
    let corner = |case: &Case| -> Vec<_> {
        let vertices = case.cell().vertices().unwrap();
        vertices.into_iter().map(|vertex| (case.value().evaluate(&vertex), vertex)).collect()
    };
    let corners = function.cases().unwrap().iter().flat_map(corner).collect::<Vec<_>>();
    corners
        .iter()
        .fold(0.0, |jump, (value, vertex)| jump.max((value - function.evaluate(vertex, &[]).unwrap()).abs()))
}

#[test]
fn a_sum_of_waves_stays_continuous_and_couples_no_variables() {
    let (store, x) = cube(3, 6.0);
    let wave = |x: Var| {
        let chord = |at: f64| store.leaf(((at + 0.25).sin() - at.sin()) * 4.0 * (x - at) + at.sin()).unwrap();
        let join = |below: Xadd, at: f64| store.if_test(x.above(at), &chord(at), &below).unwrap();
        (1..24).map(|step| f64::from(step) / 4.0).fold(chord(0.0), join)
    };
    let function = x.into_iter().map(wave).reduce(|a, b| a.add(&b).unwrap()).unwrap();
    let small = checked(&function, 0.6, Side::Lower, &Focus::everywhere(), &[]);
    assert!(small.path_count() <= 5 * 5 * 5 && largest_jump(&small) <= ROUNDING);
    let cases = small.cases().unwrap();
    assert!(cases.iter().flat_map(Case::tests).all(|test| test.expr().terms().count() == 1));
}

#[test]
fn a_jump_between_two_bowls_stays_in_place_and_each_stays_concave() {
    let (store, x) = cube(2, 1.0);
    let grid: Vec<_> =
        (0..225).map(|at| [f64::from(at % 15) / 14.0, f64::from(at / 15) / 14.0, 0.0, 0.0]).collect();
    let (test, [zero, five, illegal]) =
        ((x[0] - x[1]).above(0.1), [0.0, 5.0, f64::NEG_INFINITY].map(|value| store.leaf(value).unwrap()));
    let function =
        bowl(&store, &x, &grid, -1.0).add(&store.if_test(test.clone(), &five, &zero).unwrap()).unwrap();
    for side in [Side::Both, Side::Lower, Side::Upper] {
        let small = checked(&function, 0.05, side, &Focus::everywhere(), &[]);
        assert!(3 * small.path_count() < function.path_count());
        assert!(is_envelope(&store.if_test(test.clone(), &small, &illegal).unwrap(), -1.0));
        assert!(is_envelope(&store.if_test(test.clone(), &illegal, &small).unwrap(), -1.0));
    }
}
