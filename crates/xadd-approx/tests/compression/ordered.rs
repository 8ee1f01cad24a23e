//! The form with one global order of tests.
use proptest::prelude::*;
use xadd_approx::ordered;
use xadd_core::{Entry, Xadd};

use crate::functions::{World, config, cube, formula};

/// Whether some order of its linear tests has every parent before its children.
fn has_one_order(function: &Xadd) -> bool {
    let table = function.to_table().unwrap();
    let test = |at: usize| if let Entry::Test { test, .. } = &table[at] { Some(test) } else { None };
    let mut pairs = Vec::new();
    for entry in &table {
        if let Entry::Test { test: parent, yes, no } = entry {
            pairs.extend([*yes, *no].into_iter().filter_map(test).map(|child| (parent, child)));
        }
    }
    while let Some(&(first, _)) =
        pairs.iter().find(|(parent, _)| pairs.iter().all(|(_, child)| child != parent))
    {
        pairs.retain(|(parent, _)| *parent != first);
    }
    pairs.is_empty()
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn the_ordered_form_is_the_same_function_in_one_order(formula in formula()) {
        let world = World::plain();
        let function = world.build(&formula);
        let converted = ordered(&function).unwrap();
        prop_assert!(has_one_order(&converted));
        prop_assert!(converted.equals(&function).unwrap());
        for [old, new] in world.on_grid([&function, &converted]) {
            prop_assert!(old == new || (old - new).abs() < 1e-9, "{old} became {new}");
        }
    }
}

#[test]
fn tests_that_two_paths_meet_in_opposite_orders_are_put_in_one() {
    let (store, x) = cube(3, 2.0);
    let leaf = |value: f64| store.leaf(value).unwrap();
    let node = |at: usize, yes: &Xadd, no: &Xadd| store.decision(&x[at].at_least(1.0), yes, no).unwrap();
    let first = node(1, &leaf(1.0), &node(2, &leaf(2.0), &leaf(3.0)));
    let second = node(2, &leaf(4.0), &node(1, &leaf(5.0), &leaf(6.0)));
    let function = node(0, &first, &second);
    assert!(!has_one_order(&function));

    let converted = ordered(&function).unwrap();
    assert!(has_one_order(&converted) && converted.equals(&function).unwrap());
    assert_eq!(converted.node_count(), function.node_count() + 1);
}
