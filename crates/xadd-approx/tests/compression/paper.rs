//! Algorithms 1 and 2.
use proptest::collection::vec;
use proptest::prelude::*;
use xadd_approx::{Leaf, Side, pair_leaf_app, pair_leaf_lp, xadd_comp};
use xadd_core::{Cell, LinExpr};

use crate::functions::{World, config, cube, plane, steps};

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn algorithm_2_reaches_the_optimum_of_lp_4(
        values in [plane(), plane()],
        cuts in vec(vec(plane(), 0..4), 2..6),
        side in prop::sample::select(vec![Side::Both, Side::Lower, Side::Upper]),
    ) {
        let world = World::plain();
        let cut = |cell: Cell, plane| cell.intersect(&world.expr(plane).at_least(0.0)).unwrap().unwrap_or(cell);
        let cells: Vec<_> = cuts.into_iter().map(|planes| planes.into_iter().fold(world.store.cell(), cut)).collect();
        let (first, second) = cells.split_at(cells.len() / 2);
        let leaves = [(world.expr(values[0]), first), (world.expr(values[1]), second)];
        let [first, second] = leaves.clone().map(|(value, cells)| Leaf::new(value, cells.to_vec()));

        let (generated, listed) = (pair_leaf_app(&first, &second, side).unwrap(), pair_leaf_lp(&first, &second, side).unwrap());
        prop_assert!((generated.error - listed.error).abs() < 1e-7, "{generated:?} {listed:?}");

        let mut largest = 0.0_f64;
        for (value, cells) in leaves {
            for vertex in cells.iter().flat_map(|cell| cell.vertices().unwrap()) {
                let raised = generated.plane.evaluate(&vertex) - value.evaluate(&vertex);
                prop_assert!((side != Side::Lower || raised < 1e-9) && (side != Side::Upper || raised > -1e-9));
                largest = largest.max(raised.abs());
            }
        }
        prop_assert!((largest - generated.error).abs() < 1e-9);
    }
}

#[test]
fn algorithm_2_needs_few_of_the_constraints_of_lp_4() {
    // |x₀ − 1| plus a common plane, on a cube with 1024 vertices.
    let (store, x) = cube(10, 2.0);
    let common: LinExpr = x[1..].iter().copied().sum();
    let half = |test| vec![store.cell().intersect(&test).unwrap().unwrap()];
    let right = Leaf::new(&common + (x[0] - 1.0), half(x[0].at_least(1.0)));
    let left = Leaf::new(&common + (1.0 - x[0]), half(x[0].below(1.0)));
    let merge = pair_leaf_app(&left, &right, Side::Both).unwrap();
    assert!((merge.error - 0.5).abs() < 1e-7 && merge.constraints < 4096 / 20, "{merge:?}");
}

#[test]
fn the_five_steps_of_figure_1_become_two_lines() {
    let (store, x) = cube(1, 5.0);
    let function = steps(&store, x[0], &[1.0, 2.0, 3.0, 2.75, 2.5]);
    for strategy in [xadd_approx::Strategy::Pairs, xadd_approx::Strategy::Auto] {
        let lines = xadd_approx::Compressor::new(0.6).strategy(strategy).compress(&function).unwrap();
        assert_eq!(lines.diagram.leaf_count(), 2, "{strategy:?}");
        // No line is nearer than a half to both sides of a step of 1.
        assert!((0.5..0.6).contains(&lines.error));
    }
}

#[test]
fn algorithm_1_adds_up_the_errors_of_successive_merges() {
    // One level at 0.5 is within 0.5 of all three, but any first merge leaves too little for the second.
    let mut space = xadd_core::Space::new();
    let (a, b) = (space.boolean("a"), space.boolean("b"));
    let store = xadd_core::Store::new(space).unwrap();
    let [low, middle, high] = [0.0, 0.3, 1.0].map(|value| store.leaf(value).unwrap());
    let function = store.if_boolean(a, &low, &store.if_boolean(b, &middle, &high).unwrap()).unwrap();
    let merged = xadd_comp(&function, 0.55, Side::Both).unwrap();
    assert_eq!((merged.diagram.leaf_count(), merged.work.merges), (2, 1));
    assert_eq!(xadd_approx::Compressor::new(0.55).compress(&function).unwrap().diagram.node_count(), 1);
}

#[test]
fn the_authors_cap_limits_each_merge_and_not_their_sum() {
    let mut space = xadd_core::Space::new();
    let (a, b) = (space.boolean("a"), space.boolean("b"));
    let store = xadd_core::Store::new(space).unwrap();
    let compress = |strategy, levels: [f64; 3]| {
        let [first, second, third] = levels.map(|value| store.leaf(value).unwrap());
        let function = store.if_boolean(a, &first, &store.if_boolean(b, &second, &third).unwrap()).unwrap();
        xadd_approx::Compressor::new(1.0).strategy(strategy).compress(&function).unwrap()
    };
    // Levels 0.5 apart merge with an error of 0.25.
    assert_eq!(compress(xadd_approx::Strategy::Pairs, [0.0, 0.5, 9.0]).work.merges, 1);
    assert_eq!(compress(xadd_approx::Strategy::CappedPairs, [0.0, 0.5, 9.0]).work.merges, 0);
    // In any order, each of the two merges costs under 0.2, and both together cost more.
    assert_eq!(compress(xadd_approx::Strategy::CappedPairs, [0.0, 0.1, 0.38]).work.merges, 2);
}

#[test]
fn leaves_that_no_plane_can_be_fitted_to_are_refused() {
    let ((line, _), (square, x)) = (cube(1, 1.0), cube(2, 1.0));
    let good = Leaf::new(x[0], vec![line.cell()]);
    let bad = [
        Leaf::new(f64::NEG_INFINITY, vec![line.cell()]),
        Leaf::new(x[1], vec![line.cell()]),
        Leaf::new(x[0], vec![square.cell()]),
    ];
    let nowhere = Leaf::new(1.0, Vec::new());
    for merge in [pair_leaf_app, pair_leaf_lp] {
        for bad in &bad {
            assert!(merge(&good, bad, Side::Both).is_err(), "{bad:?}");
            assert!(merge(bad, &good, Side::Both).is_err(), "{bad:?}");
        }
        assert!(merge(&nowhere, &nowhere, Side::Both).is_err());
    }
}
