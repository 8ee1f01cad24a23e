//! The adversary moves after the action and before the chances.
use hmdp::{Action, Horizon, Model, Rule, Simulation, SolveError, Solver, State, Var};
use proptest::prelude::*;

use crate::random::*;

/// The reward is `-|x + step + n|`, for `n` where `legal` says.
fn aiming(legal: impl Fn(Var, Var) -> Rule) -> Model {
    let mut builder = Model::builder();
    let (x, step, noise) = (builder.real("x", -5.0..=5.0), builder.parameter("step"), builder.noise("n"));
    let next = builder.next(x);
    let action =
        Action::new("aim").parameter(step, -1.0..=1.0).noise(noise, legal(x, noise)).set(x, x + step + noise);
    builder.action(action.reward(Rule::min(next, -next))).horizon(1).build().unwrap()
}

fn between(noise: Var, low: f64, high: impl Into<hmdp::LinExpr>) -> Rule {
    Rule::if_test(noise.at_least(low), Rule::when(noise.at_most(high)), 0.0)
}

fn at(x: f64) -> State {
    State::new(vec![x], vec![])
}

#[test]
fn the_worst_noise_answers_the_parameters() {
    let solution = Solver::new(&aiming(|_, noise| between(noise, -1.0, 2.0))).solve().unwrap();
    let stage = solution.final_stage().unwrap();
    assert_eq!([0.0, 4.0, -4.0].map(|x| stage.value(&at(x)).unwrap()), [-1.5, -5.0, -4.0]);
    assert_eq!(stage.policy().unwrap().decide(&at(0.0)).unwrap().unwrap().parameters()[0].1, -0.5);
    assert_close(Simulation::new(&solution).start(at(4.0)).run().unwrap().mean, -5.0, 1e-5);
}

#[test]
fn no_legal_noise_is_infinite_and_earns_a_warning() {
    let solution = Solver::new(&aiming(|x, noise| between(noise, 0.0, x))).solve().unwrap();
    let stage = solution.final_stage().unwrap();
    assert_eq!([-0.5, 0.0, 3.0].map(|x| stage.value(&at(x)).unwrap()), [f64::INFINITY, 0.0, -5.0]);
    assert!(solution.warnings()[0].starts_with("action aim has no legal value of its noise at x=-"));
}

#[test]
fn noise_that_is_unbounded_in_some_state_is_refused() {
    let model = aiming(|x, noise| {
        Rule::if_test(x.above(4.0), Rule::when(noise.at_least(0.0)), between(noise, 0.0, 1.0))
    });
    assert!(matches!(Solver::new(&model).solve(), Err(SolveError::UnboundedNoise { .. })));
}

proptest! {
    #![proptest_config(config(200))]

    /// For one step every threshold along the noise is at a multiple of 1/840, so a search beside each finds the worst.
    #[test]
    fn noise_is_minimised_over(seed: u64) {
        let recipe = Recipe { has_noise: true, ..Recipe::new(seed, 1, 1) };
        let model = recipe.model();
        let stage = Solver::new(&model).horizon(Horizon::Steps(1)).solve().unwrap().final_stage().unwrap();
        let places = (-420..=420).flat_map(|n| [-1e-9, 0.0, 1e-9].map(|nudge| f64::from(n) / 840.0 + nudge)).filter(|n| n.abs() <= 0.5);
        for state in recipe.states(3) {
            let worst = |action: &Action| {
                let with = |n| Move { action, reals: action.noises().iter().map(|(var, _)| (*var, n)).collect(), switches: vec![] };
                places.clone().map(|n| with(n).quality(&model, &state, &|_| 0.0)).fold(f64::INFINITY, f64::min)
            };
            assert_close(stage.value(&state).unwrap(), model.actions().iter().map(worst).fold(f64::NEG_INFINITY, f64::max), 1e-7);
        }
    }
}

/// No noise is legal below 0. The action is forbidden below −3, and its reward is −∞ below −1. Past six reward
/// terms the solver adds them in another place.
fn cornered(reward_terms: usize) -> hmdp::Stage {
    let mut builder = Model::builder();
    let (x, step, noise) = (builder.real("x", -5.0..=5.0), builder.parameter("step"), builder.noise("n"));
    let mut action = Action::new("aim").parameter(step, 0.0..=1.0).noise(noise, between(noise, 0.0, x));
    action = action.set(x, x + step + noise).require("room", x.at_least(-3.0));
    let flags: Vec<_> = (0..reward_terms).map(|at| builder.boolean(format!("flag{at}"))).collect();
    let mut pit = Rule::if_test(x.below(-1.0), Rule::illegal(), 0.0);
    for &flag in &flags {
        pit = Rule::if_boolean(flag, 1.0, pit);
        action = action.chance(flag, flag).reward(x);
    }
    Solver::new(&builder.action(action.reward(pit)).build().unwrap()).solve().unwrap().final_stage().unwrap()
}

#[test]
fn a_requirement_comes_before_the_adversary_and_a_reward_after() {
    for terms in [1, 8] {
        let (stage, state) = (cornered(terms), |x| State::new(vec![x], vec![false; terms]));
        let values = [-4.0, -2.0, -0.5, 1.0].map(|x| stage.value(&state(x)).unwrap());
        assert_eq!(values, [f64::NEG_INFINITY, f64::INFINITY, f64::INFINITY, terms as f64]);

        let closed_form = stage.policy().unwrap().closed_form().unwrap();
        let names = [-4.0, -0.5].map(|x| closed_form.plan_at(&state(x)).unwrap().map(hmdp::Plan::name));
        assert_eq!(names, [None, Some("aim")]);
    }
}
