//! What the default strategy gains, and that its work stays bounded.
use xadd_approx::Compressor;
use xadd_core::{LinExpr, Node, Space, Store, Var, Xadd};

use crate::functions::{cube, steps};

fn compressed(function: &Xadd, epsilon: f64) -> Xadd {
    let small = Compressor::new(epsilon).compress(function).unwrap();
    assert!(
        small.diagram.largest_gap(function).unwrap().size <= small.error + 1e-9 && small.error <= epsilon
    );
    small.diagram
}

/// The largest of the tangents to x² at 0, 1, … `count`.
fn parabola(store: &Store, x: Var, count: u32) -> Xadd {
    let tangent = |at: u32| store.leaf(2.0 * f64::from(at) * x - f64::from(at * at)).unwrap();
    (0..=count).map(tangent).reduce(|a, b| a.max(&b).unwrap()).unwrap()
}

#[test]
fn a_strip_across_a_ridge_joins_the_leaves_on_both_sides() {
    let (store, x) = cube(2, 10.0);
    let ridge = store.leaf(x[1] - 5.0).unwrap().max(&store.leaf(5.0 - x[1]).unwrap()).unwrap();
    let function = store.if_test(x[0].above(9.9), &ridge.scale(1.01).unwrap(), &ridge).unwrap();
    assert_eq!(compressed(&function, 0.1).node_count(), 3);
}

#[test]
fn with_no_error_fragments_are_put_together() {
    // A first test that has nothing to do with the regions, which lie in slanted bands.
    let (store, x) = cube(2, 8.0);
    let bands = |order: &[u32]| {
        let step = |at: &u32| {
            let (one, zero) = (store.leaf(f64::from(*at)).unwrap(), store.leaf(0.0).unwrap());
            store.if_test((x[0] + x[1]).above(f64::from(*at)), &one, &zero).unwrap()
        };
        order.iter().map(step).reduce(|a, b| a.add(&b).unwrap()).unwrap()
    };
    let whole = bands(&[2, 4, 6, 8, 10, 12, 14]);
    let (left, right) = (bands(&[2, 4, 6, 8, 10]), bands(&[14, 12, 10, 8, 6, 4, 2]));
    let clipped = right.within(&[4.0..=8.0, 0.0..=8.0]).unwrap().to_table().unwrap();
    let right = store.from_table(&clipped).unwrap();
    let function = store.decision(&x[0].at_most(4.0), &left, &right).unwrap();

    let tidy = compressed(&function, 0.0);
    assert!(tidy.equals(&whole).unwrap());
    assert_eq!((function.node_count(), tidy.node_count()), (20, 7 + 8));
}

#[test]
fn a_merged_leaf_reads_no_new_variable() {
    let (store, x) = cube(2, 4.0);
    let function = steps(&store, x[0], &[0.0, 1.0, 2.0, 3.0]).add(&store.leaf(3.0 * x[1]).unwrap()).unwrap();
    let Node::Leaf(leaf) = compressed(&function, 2.0).node() else { panic!("one plane is within 1.5") };
    assert_eq!(leaf, 3.0 * x[1] + 1.5);
}

#[test]
fn booleans_that_matter_little_go() {
    let mut space = Space::new();
    let (x, booleans): (_, Vec<_>) =
        (space.real("x", 0.0..=8.0), (0..9).map(|at| space.boolean(format!("b{at}"))).collect());
    let store = Store::new(space).unwrap();
    let mut function = parabola(&store, x, 8);
    for (at, boolean) in booleans.iter().enumerate() {
        let bonus = if at == 4 { 1000.0 } else { 0.01 / f64::from(1 << at) };
        let bonus =
            store.if_boolean(*boolean, &store.leaf(bonus).unwrap(), &store.leaf(0.0).unwrap()).unwrap();
        function = function.add(&bonus).unwrap();
    }
    assert_eq!(function.pieces().len(), 512);
    assert_eq!(compressed(&function, 0.1).pieces().len(), 2);
}

#[test]
fn constants_under_booleans_get_the_fewest_levels() {
    let mut space = Space::new();
    let booleans: Vec<_> = (0..12).map(|at| space.boolean(format!("b{at}"))).collect();
    let store = Store::new(space).unwrap();
    let bit = |(at, boolean)| {
        store
            .if_boolean(boolean, &store.leaf(f64::from(1 << at)).unwrap(), &store.leaf(0.0).unwrap())
            .unwrap()
    };
    // The whole numbers under 4096, in runs of 512.
    let number = booleans.into_iter().enumerate().map(bit).reduce(|a, b| a.add(&b).unwrap()).unwrap();
    assert_eq!(compressed(&number, 255.75).node_count(), 7 + 8);
}

#[test]
fn far_more_paths_than_nodes_are_not_listed() {
    // The number of 40 variables that are above 1: 2^40 paths.
    let (store, x) = cube(40, 2.0);
    let mut counts: Vec<_> = (0..=40).map(|count| store.leaf(f64::from(count)).unwrap()).collect();
    for x in x.iter().rev() {
        counts = counts
            .windows(2)
            .map(|pair| store.decision(&x.above(1.0), &pair[1], &pair[0]).unwrap())
            .collect();
    }
    let small = Compressor::new(5.0).compress(&counts[0]).unwrap();
    // One level serves for any nine variables, and the last nine have 324 of the 861 nodes.
    assert!(small.diagram.node_count() <= 861 - 324, "{small:?}");
    for above in 0..=40 {
        let point: Vec<_> = (0..40).map(|at| if at * 7 % 40 < above { 2.0 } else { 0.0 }).collect();
        assert!((small.diagram.evaluate(&point, &[]).unwrap() - f64::from(above)).abs() <= small.error);
    }
}

#[test]
fn a_deep_chain_overflows_no_stack() {
    let (store, x) = cube(1, 20_000.0);
    let values: Vec<_> = (0..20_000).map(|at| f64::from(at / 2 % 2 * 100 + at % 2)).collect();
    let small = Compressor::new(0.6).compress(&steps(&store, x[0], &values)).unwrap();
    assert!(small.diagram.node_count() <= 9_999 + 2, "{small:?}");
}

#[test]
fn threads_change_no_bit() {
    let mut space = Space::new();
    let (x, y, flag) = (space.real("x", 0.0..=20.0), space.real("y", 0.0..=20.0), space.boolean("flag"));
    let store = Store::new(space).unwrap();
    let bowl = parabola(&store, x, 20).add(&parabola(&store, y, 20)).unwrap();
    let tilted = bowl.max(&store.leaf(LinExpr::from(x) * 13.0 + 7.0 * y).unwrap()).unwrap();
    let function = store.if_boolean(flag, &bowl, &tilted).unwrap();

    let compress = || Compressor::new(4.0).compress(&function).map(|small| (small.diagram.id(), small.error));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    assert_eq!(pool.install(compress), compress());
    assert_ne!(compress().unwrap().0, function.id());
}

#[test]
fn fragments_do_not_use_up_the_error() {
    // Tangents to t²/4, for t = x + y, cut into strips that have nothing to do with them.
    let (store, x) = cube(2, 12.0);
    let tangent = |at: f64| store.leaf(at * (x[0] + x[1]) - at * at).unwrap();
    let bowl = (0..=12).map(f64::from).map(tangent).reduce(|a, b| a.max(&b).unwrap()).unwrap();
    let strip = |from: f64| {
        let clipped = bowl.within(&[from..=from + 1.0, 0.0..=12.0]).unwrap();
        store.from_table(&clipped.to_table().unwrap()).unwrap()
    };
    let join = |below: Xadd, from: f64| store.decision(&x[0].above(from), &strip(from), &below).unwrap();
    let fragmented = (1..12).map(f64::from).fold(strip(0.0), join);
    assert!(fragmented.path_count() > 5 * bowl.path_count());

    // One line is within 1.5 of any three tangents in a row, and there are 13.
    assert!(compressed(&fragmented, 1.5).node_count() <= 5 + 4);
}
