//! The promises that hold for every function, side and strategy.
use proptest::prelude::*;
use proptest::sample::select;
use xadd_approx::{Compressor, Error, Focus, Side, Strategy};
use xadd_core::Backend;

use crate::functions::{Formula, World, config, cube, formula, steps};

/// In units of the function's values.
const ROUNDING: f64 = 1e-9;

fn check(
    world: &World,
    formula: &Formula,
    epsilon: f64,
    strategy: Strategy,
    side: Side,
) -> Result<(), TestCaseError> {
    let (function, epsilon, rounding) = (world.build(formula), epsilon * world.worth, ROUNDING * world.worth);
    let small = Compressor::new(epsilon).strategy(strategy).side(side).compress(&function).unwrap();
    prop_assert!(small.error <= epsilon);
    prop_assert!(small.diagram.node_count() < function.node_count() || small.diagram.id() == function.id());

    // The engine's own gap, which is infinite if an infinite region has moved.
    let gap = small.diagram.largest_gap(&function).unwrap().size;
    prop_assert!((gap - small.error).abs() <= rounding, "the gap is {gap}, not {}", small.error);
    let raised = small.diagram.sub(&function).unwrap().range().unwrap().unwrap_or(0.0..=0.0);
    prop_assert!(side != Side::Lower || *raised.end() <= rounding, "{raised:?}");
    prop_assert!(side != Side::Upper || *raised.start() >= -rounding, "{raised:?}");

    for [old, new] in world.on_grid([&function, &small.diagram]) {
        prop_assert!(old == new || (old - new).abs() <= small.error + rounding, "{old} became {new}");
    }
    Ok(())
}

fn sides() -> impl proptest::strategy::Strategy<Value = Side> {
    select(vec![Side::Both, Side::Lower, Side::Upper])
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn the_default_strategy_keeps_its_promises_in_any_units(
        formula in formula(),
        epsilon in select(vec![0.0, 0.3, 1.0, 2.5, 6.0, 20.0, f64::INFINITY]),
        side in sides(),
        (length, worth) in select(vec![(1.0, 1.0), (1e-6, 1e9), (1e9, 1e-6), (0.3, 0.7)]),
    ) {
        check(&World::new(length, worth, Backend::Auto), &formula, epsilon, Strategy::Auto, side)?;
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn the_published_strategy_keeps_its_promises_in_any_units(
        formula in formula(),
        epsilon in select(vec![0.0, 1.0, 2.5, 6.0, 20.0]),
        side in sides(),
        (length, worth) in select(vec![(1.0, 1.0), (1e-6, 1e9), (1e9, 1e-6)]),
    ) {
        check(&World::new(length, worth, Backend::Auto), &formula, epsilon, Strategy::Pairs, side)?;
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn the_error_follows_the_focus_and_the_side_holds_everywhere(
        formula in formula(),
        epsilon in select(vec![0.05, 0.3, 1.0, 2.5]),
        side in sides(),
        points in proptest::collection::vec([-5.0..5.0, -5.0..5.0], 1..5),
    ) {
        let world = World::plain();
        let (function, focus) = (world.build(&formula), Focus::new(&world.store, &points).unwrap());
        let small = Compressor::new(epsilon).side(side).compress_near(&function, &focus).unwrap();
        let gap = small.diagram.largest_gap(&function).unwrap().size;
        prop_assert!((gap - small.error).abs() <= ROUNDING, "the gap is {gap}, not {}", small.error);
        let raised = small.diagram.sub(&function).unwrap().range().unwrap().unwrap_or(0.0..=0.0);
        prop_assert!(side != Side::Lower || *raised.end() <= ROUNDING, "{raised:?}");
        prop_assert!(side != Side::Upper || *raised.start() >= -ROUNDING, "{raised:?}");

        let grid = (0..81).map(|at| [f64::from(at % 9 - 4), f64::from(at / 9 - 4)]);
        for point in grid.chain(points.iter().map(|point| point.map(|x: f64| x.clamp(-4.0, 4.0)))) {
            let [old, new] = [&function, &small.diagram].map(|f| f.evaluate(&point, &[true, false]).unwrap());
            prop_assert!(old == new || (old - new).abs() <= epsilon * focus.factor(&point) + ROUNDING);
        }
    }
}

#[cfg(feature = "highs")]
proptest! {
    #![proptest_config(config(12))]

    #[test]
    fn the_promises_hold_when_highs_answers_everything(
        formula in formula(),
        strategy in select(vec![Strategy::Auto, Strategy::Pairs, Strategy::CappedPairs]),
        side in sides(),
    ) {
        check(&World::new(1.0, 1.0, Backend::Highs), &formula, 4.0, strategy, side)?;
    }
}

#[test]
fn a_negative_or_nan_error_is_refused() {
    let (store, x) = cube(1, 2.0);
    let function = steps(&store, x[0], &[1.0, 2.0]);
    for strategy in [Strategy::Auto, Strategy::Pairs] {
        for epsilon in [-1.0, f64::NAN] {
            let result = Compressor::new(epsilon).strategy(strategy).compress(&function);
            assert!(matches!(result, Err(Error::BadEpsilon(_))));
        }
    }
}

#[test]
fn an_interrupt_ends_the_work() {
    let (store, x) = cube(1, 3.0);
    let function = steps(&store, x[0], &[1.0, 2.0, 7.0]);
    store.interrupt_flag().store(true, std::sync::atomic::Ordering::Relaxed);
    let interrupted = Some(Error::Diagram(xadd_core::Error::Interrupted));
    for strategy in [Strategy::Auto, Strategy::Pairs] {
        assert_eq!(Compressor::new(1.0).strategy(strategy).compress(&function).err(), interrupted);
    }
    assert_eq!(xadd_approx::ordered(&function).err(), interrupted);
}
