//! BASDP agrees with the Bellman equation.
use hmdp::{Action, Horizon, Model, Rule, Solution, Solver, State};
use proptest::prelude::*;

use crate::random::*;

fn check_against_expectimax(recipe: Recipe, horizon: usize, states: usize) {
    let model = recipe.model();
    let solution = Solver::new(&model).horizon(Horizon::Steps(horizon)).threads(1).solve().unwrap();
    for stage in 1..=horizon {
        for state in recipe.states(states) {
            assert_close(
                solution.stage(stage).unwrap().value(&state).unwrap(),
                expectimax(&model, stage, &state),
                1e-9,
            );
        }
    }
}

fn tables(solution: &Solution) -> Vec<Vec<xadd_core::Entry>> {
    hmdp::saved::SavedStage::of(solution).map(|stage| stage.unwrap().value).collect()
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn values_are_those_of_expectimax(seed: u64, reals in 1..=2usize, booleans in 0..=2usize) {
        check_against_expectimax(Recipe::new(seed, reals, booleans), 3, 8);
    }

    #[test]
    fn switches_are_maximised_over(seed: u64, reals in 0..=1usize, switches in 1..=3usize) {
        check_against_expectimax(Recipe { switches, ..Recipe::new(seed, reals, 2) }, 2, 6);
    }

    /// Past six booleans or reward terms, the solver sums and adds them apart from the continuous part.
    #[test]
    fn many_booleans_are_summed_out_rightly(seed: u64, reals in 0..=1usize, switches in 0..=2usize) {
        check_against_expectimax(Recipe { switches, ..Recipe::new(seed, reals, 8) }, 2, 2);
    }

    /// No parameters on a fine grid earn more than V, and the policy's earn V.
    #[test]
    fn parameters_are_maximised_over(seed: u64, reals in 1..=2usize, parameters in 1..=2usize) {
        let recipe = Recipe { parameters, switches: seed as usize % 2, ..Recipe::new(seed, reals, 1) };
        let model = recipe.model();
        let solution = Solver::new(&model).horizon(Horizon::Steps(2)).threads(1).solve().unwrap();
        let moves = Move::all(&model, &(-4..=4).map(|quarter| f64::from(quarter) / 4.0).collect::<Vec<_>>());
        for horizon in 1..=2 {
            let (stage, later) = (solution.stage(horizon).unwrap(), solution.stage(horizon - 1).unwrap());
            let policy = stage.policy().unwrap();
            for state in recipe.states(6) {
                let quality = |chosen: &Move<'_>| chosen.quality(&model, &state, &|next| if horizon == 1 { 0.0 } else { later.value(next).unwrap() });
                let value = stage.value(&state).unwrap();
                prop_assert!(moves.iter().all(|chosen| quality(chosen) <= value + 1e-9));
                let earned = policy.decide(&state).unwrap().map_or(f64::NEG_INFINITY, |choice| quality(&Move::of(&model, &choice)));
                assert_close(earned, value, 1e-6 * value.abs().clamp(1.0, 1e9));
            }
        }
    }
}

proptest! {
    #![proptest_config(config(30))]

    #[test]
    fn threads_do_not_change_one_bit(seed: u64, epsilon in prop::sample::select(vec![0.0, 0.05])) {
        let model = Recipe { parameters: 1, ..Recipe::new(seed, 2, 2) }.model();
        let solve = |threads| Solver::new(&model).accuracy(hmdp::Accuracy::Epsilon(epsilon)).threads(threads).solve().unwrap();
        // Inside a pool the solver starts its own at once, so even the first stage has threads.
        let outer = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        prop_assert!(tables(&solve(1)) == tables(&outer.install(|| solve(4))));
    }
}

#[cfg(feature = "highs")]
proptest! {
    #![proptest_config(config(10))]

    #[test]
    fn highs_gives_the_same_values(seed: u64) {
        let model = Recipe { parameters: 1, ..Recipe::new(seed, 1, 1) }.model();
        let solve = |backend| Solver::new(&model).horizon(Horizon::Steps(2)).backend(backend).solve().unwrap().final_stage().unwrap();
        assert_close(solve(hmdp::Backend::Auto).largest_gap(&solve(hmdp::Backend::Highs)).unwrap().size, 0.0, 1e-8);
    }
}

#[test]
fn equations_that_the_value_does_not_read_yet_cost_nothing() {
    // Each tank takes the level of the next, plus a dose, within 0 to 10, and has an alarm that may ring when
    // it is high. Together the equations have 6^20 cases; the value of three steps reads three tanks.
    let mut builder = Model::builder();
    let tanks: Vec<_> = (0..20).map(|at| builder.real(format!("x{at}"), 0.0..=8.0)).collect();
    let alarms: Vec<_> = (0..20).map(|at| builder.boolean(format!("alarm{at}"))).collect();
    for (name, dose) in [("add", 3.0), ("remove", -3.0)] {
        let mut action = Action::new(name).reward(tanks[0]).reward(Rule::if_boolean(alarms[0], -8.0, 0.0));
        for (at, (&tank, &alarm)) in tanks.iter().zip(&alarms).enumerate() {
            action = action.set(tank, Rule::clamp(tanks[(at + 1) % 20] + dose, 0.0..=10.0));
            action = action.chance(alarm, Rule::if_test(tank.above(7.0), 0.5, 0.0));
        }
        builder.action(action);
    }
    let solution = Solver::new(&builder.horizon(3).build().unwrap()).solve().unwrap();
    let mut levels = vec![1.0; 20];
    (levels[0], levels[1], levels[2]) = (7.5, 5.0, 6.0);
    let (stage, state) = (solution.final_stage().unwrap(), State::new(levels, vec![false; 20]));
    // Adding twice earns 7.5 + (8 - 4) + (10 - 4); removing first earns 7.5 + (2 - 4) + 6.
    assert_close(stage.value(&state).unwrap(), 17.5, 1e-9);
    assert_eq!(stage.policy().unwrap().decide(&state).unwrap().unwrap().name(), "add");
    assert_eq!(solution.stage(2).unwrap().ranges()[19], 0.0..=10.0);
}

#[test]
fn a_builders_variable_is_found_in_the_value_function() {
    let mut builder = Model::builder();
    let [x, y, z] = ["x", "y", "z"].map(|name| builder.real(name, 0.0..=1.0));
    let [a, b] = ["a", "b"].map(|name| builder.boolean(name));
    let action = Action::new("wait").set(x, x).set(y, y).set(z, z).chance(a, a).chance(b, b);
    let model = builder.action(action.reward(x + 2.0 * y + 4.0 * z).reward(b)).build().unwrap();
    let value = Solver::new(&model).solve().unwrap().final_stage().unwrap().value_function().unwrap();
    let best = value.max_over(model.diagram_real(y).unwrap()).unwrap();
    let best = best.restrict(model.diagram_boolean(b).unwrap(), true).unwrap();
    assert_eq!(best.evaluate(&[0.0; 3], &[false; 2]).unwrap(), 3.0);
    assert_eq!(model.diagram_real(model.reals()[0].next()), None);
}

#[test]
fn a_builders_variable_means_itself_in_the_value_function() {
    let mut builder = Model::builder();
    let (unused, off) = (builder.parameter("unused"), builder.switch("off"));
    let [x, y, z] = ["x", "y", "z"].map(|name| builder.real(name, 0.0..=1.0));
    let [a, b] = ["a", "b"].map(|name| builder.boolean(name));
    let action = Action::new("wait").set(x, x).set(y, y).set(z, z).chance(a, a).chance(b, b);
    let model = builder.action(action.reward(x + 2.0 * y + 4.0 * z).reward(a)).build().unwrap();
    let value = Solver::new(&model).solve().unwrap().final_stage().unwrap().value_function().unwrap();

    let at = |function: hmdp::Xadd, point| function.evaluate(&[point; 3], &[false; 2]).unwrap();
    assert_eq!([x, y, z].map(|var| at(value.max_over(var).unwrap(), 0.0)), [1.0, 2.0, 4.0]);
    assert_eq!([x, y, z].map(|var| at(value.min_over(var).unwrap(), 1.0)), [6.0, 5.0, 3.0]);
    assert_eq!([a, b].map(|var| at(value.restrict(var, true).unwrap(), 0.0)), [1.0, 0.0]);
    let swapped = value.substitute(&[(x, z.into())]).unwrap().sub(&value.store().leaf(5.0 * z).unwrap());
    assert_eq!(swapped.unwrap().evaluate(&[0.25, 0.5, 1.0], &[false; 2]).unwrap(), 1.0);
    assert_eq!(value.store().space().real_name(y), "y");

    // These have the indices of x, z and a in the diagram, but are no part of the state.
    assert!(value.max_over(unused).is_err() && value.max_over(builder.next(x)).is_err());
    assert!(value.restrict(off, true).is_err());
}
