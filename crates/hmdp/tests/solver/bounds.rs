//! A reported bound is a guarantee, on each side and with each strategy.
use hmdp::{Accuracy, Horizon, Policy, Side, Solver, State, Strategy};
use proptest::prelude::{prop, prop_assert, proptest};

use crate::random::*;

/// The expected return of the policies for 1, 2, … steps to go.
fn play(model: &hmdp::Model, policies: &[Policy], state: &State) -> f64 {
    let [later @ .., policy] = policies else { return 0.0 };
    let choice = policy.decide(state).unwrap();
    choice.map_or(f64::NEG_INFINITY, |choice| {
        Move::of(model, &choice).quality(model, state, &|next| play(model, later, next))
    })
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn the_bound_holds_and_keeps_to_what_was_asked(
        seed: u64,
        accuracy in prop::sample::select(vec![Accuracy::Epsilon(0.7), Accuracy::RelativeEpsilon(0.1), Accuracy::MaxError(1.5)]),
        strategy in prop::sample::select(vec![Strategy::Auto, Strategy::Pairs]),
        side in prop::sample::select(vec![Side::Both, Side::Lower, Side::Upper]),
    ) {
        let recipe = Recipe { parameters: seed as usize % 2, ..Recipe::new(seed, 1 + usize::from(strategy == Strategy::Auto), 1) };
        let model = recipe.model();
        let solver = || Solver::new(&model).horizon(Horizon::Steps(3)).threads(1);
        let exact = solver().solve().unwrap().final_stage().unwrap();
        let solution = solver().accuracy(accuracy).strategy(strategy).side(side).solve().unwrap();
        let stage = solution.final_stage().unwrap();
        let bound = stage.error_bound();

        prop_assert!(exact.largest_gap(&stage).unwrap().size <= bound + 1e-9);
        for report in solution.reports() {
            let allowed = match accuracy {
                Accuracy::RelativeEpsilon(share) => share * report.max_abs_value,
                Accuracy::Epsilon(epsilon) => epsilon,
                _ => 1.5,
            };
            prop_assert!(report.error <= allowed * (1.0 + 1e-12));
        }
        prop_assert!(accuracy != Accuracy::MaxError(1.5) || bound <= 1.5);

        let policies: Vec<_> = (1..=3).map(|horizon| solution.stage(horizon).unwrap().policy().unwrap()).collect();
        for state in recipe.states(6) {
            let (value, best, earned) = (stage.value(&state).unwrap(), exact.value(&state).unwrap(), play(&model, &policies, &state));
            prop_assert!(earned >= best - 2.0 * bound - 1e-4);
            prop_assert!(side != Side::Lower || earned >= value - 1e-4);
            prop_assert!(side != Side::Upper || value >= best - 1e-9);
        }
    }
}
