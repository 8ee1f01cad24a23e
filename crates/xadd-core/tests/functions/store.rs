//! Sharing, freeing, and diagrams that are very deep or have very many paths.
use std::sync::atomic::Ordering;

use xadd_core::{Backend, Entry, Error, Space, Store, Xadd};

use crate::formula::{REALS, store};

fn tent(store: &Store, peak: f64) -> Xadd {
    let rise = store.leaf(REALS[0] - peak).unwrap();
    rise.min(&rise.scale(-1.0).unwrap()).unwrap()
}

#[test]
fn nodes_are_shared_and_freed() {
    let store = store(Backend::Auto);
    let kept = [tent(&store, 1.0), tent(&store, 1.0)];
    let others: Vec<_> = (0..10).map(|at| tent(&store, f64::from(at) / 100.0)).collect();
    assert_eq!(store.collect_garbage(), 3 * 11);
    drop(others);
    assert_eq!(store.collect_garbage(), 3);
    drop(kept);
    assert_eq!(store.collect_garbage(), 0);
}

#[test]
fn a_diagram_of_another_store_is_an_error() {
    let [ours, theirs] = [(); 2].map(|()| tent(&store(Backend::Auto), 0.0));
    assert_eq!(ours.add(&theirs).unwrap_err(), Error::ForeignDiagram);
    assert_eq!(ours.equals(&theirs).unwrap_err(), Error::ForeignDiagram);
}

#[test]
fn an_interrupt_ends_an_operation_and_leaves_the_store_usable() {
    let store = store(Backend::Auto);
    let (f, g) = (tent(&store, 0.0), tent(&store, 1.0));
    store.interrupt_flag().store(true, Ordering::Relaxed);
    assert_eq!(f.max(&g).unwrap_err(), Error::Interrupted);
    store.interrupt_flag().store(false, Ordering::Relaxed);
    assert_eq!(f.max(&g).unwrap().range().unwrap(), Some(-2.0..=0.0));
}

#[test]
fn a_very_deep_diagram_overflows_no_stack() {
    const STEPS: usize = 10_000;
    let mut table = vec![Entry::Leaf(0.0.into())];
    for step in 1..=STEPS {
        table.push(Entry::Leaf((step as f64).into()));
        let test = REALS[0].at_least(step as f64 / STEPS as f64);
        table.push(Entry::Test { test, yes: table.len() - 1, no: table.len() - 2 });
    }
    let stairs = store(Backend::Auto).from_table(&table).unwrap();
    let doubled = stairs.add(&stairs).unwrap();
    assert_eq!(doubled.to_table().unwrap().len(), table.len());
    assert_eq!(doubled.max_over(REALS[0]).unwrap().range().unwrap(), Some(2e4..=2e4));
}

/// It has 3^20 paths, so it ends only if work on a shared subdiagram is shared.
#[test]
fn work_follows_the_nodes_and_not_the_paths() {
    let mut space = Space::new();
    let pairs: Vec<_> = (0..20).map(|_| [(); 2].map(|()| space.real("x", 0.0..=1.0))).collect();
    let store = Store::new(space).unwrap();
    let leaf = |value| store.leaf(value).unwrap();
    let points = pairs.iter().fold(leaf(0.0), |sum, &[x, y]| {
        let one_or_two = store.if_test(x.above(0.9), &leaf(2.0), &leaf(1.0)).unwrap();
        sum.add(&store.if_test((x + y).above(1.0), &one_or_two, &leaf(0.0)).unwrap()).unwrap()
    });
    assert_eq!(points.range().unwrap(), Some(0.0..=40.0));
    assert_eq!(points.max_over(pairs[7][0]).unwrap().evaluate(&[0.6; 40], &[]), Ok(21.0));
}
