//! The answer changes only as the units do.
use hmdp::{Action, Horizon, Model, Rule, Solver, State};
use proptest::prelude::*;

use crate::random::*;

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn rescaling_and_shifting_a_model_changes_nothing_else(
        seed: u64,
        (unit, shift) in prop::sample::select(vec![(1e-6, 0.0), (1e-6, 1e-3), (0.1, 0.7), (1e9, 0.0), (1e9, -3e9), (1.0, 1e6), (1.0, -1e9)]),
        money in prop::sample::select(vec![1e-6, 1.0, 1e9]),
    ) {
        let plain = Recipe { parameters: seed as usize % 2, has_noise: seed.is_multiple_of(3), ..Recipe::new(seed, 2, 1) };
        let scaled = Recipe { unit, shift, money, ..plain };
        let [a, b] = [plain, scaled].map(|recipe| Solver::new(&recipe.model()).horizon(Horizon::Steps(2)).threads(1).solve().unwrap());
        // Writing the model down rounds its numbers in their last place.
        let slack = 1e-8 + 64.0 * f64::EPSILON * shift.abs() / unit;
        for (here, there) in plain.states(12).iter().zip(&scaled.states(12)) {
            assert_close(b.stage(2).unwrap().value(there).unwrap() / money, a.stage(2).unwrap().value(here).unwrap(), slack);
        }
    }
}

/// One prize where `x + y` is within 1 of 10 and `x - y` within 1 of 0, for steps of at most 1 along `x`.
fn diamond(radius: f64, growth: f64) -> Model {
    let mut builder = Model::builder();
    let [x, y] = ["x", "y"].map(|name| builder.real(name, -radius..=radius));
    let step = builder.parameter("step");
    let tests = [(x + y).at_least(9.0), (x + y).at_most(11.0), (x - y).at_least(-1.0), (x - y).at_most(1.0)];
    let prize = tests.into_iter().fold(Rule::from(1.0), |inside, test| Rule::if_test(test, inside, 0.0));
    let action = Action::new("go").parameter(step, -1.0..=1.0).set(x, growth * x + step).set(y, growth * y);
    builder.action(action.reward(prize)).build().unwrap()
}

#[test]
fn a_range_that_stands_for_unbounded_does_not_blur_the_thresholds() {
    let solution = Solver::new(&diamond(1e15, 1.0)).horizon(Horizon::Steps(3)).solve().unwrap();
    let value = |x, y| solution.stage(3).unwrap().value(&State::new(vec![x, y], vec![])).unwrap();
    assert_eq!(
        [value(3.0, 6.0), value(2.999, 6.0), value(4.0, 6.0), value(5.0, 6.001), value(5.0, 5.0)],
        [1.0, 0.0, 2.0, 0.0, 3.0]
    );
}

#[test]
fn a_box_that_grows_without_end_does_not_blur_the_thresholds() {
    let solution = Solver::new(&diamond(10.0, 1000.0)).horizon(Horizon::Steps(8)).solve().unwrap();
    let value = |x, y| solution.stage(2).unwrap().value(&State::new(vec![x, y], vec![])).unwrap();
    assert_eq!([value(0.004, 0.006), value(0.003999, 0.006), value(0.005, 0.006001)], [1.0, 0.0, 0.0]);
}

fn band(low: f64, high: f64) -> Model {
    let mut builder = Model::builder();
    let (x, step) = (builder.real("x", 0.0..=2.0), builder.parameter("step"));
    let next = builder.next(x);
    let prize = Rule::if_test(next.above(low), Rule::if_test(next.below(high), 1.0, 0.0), 0.0);
    builder
        .action(Action::new("go").parameter(step, 0.0..=1.0).set(x, x + step).reward(prize))
        .horizon(1)
        .build()
        .unwrap()
}

#[test]
fn a_sliver_is_found_or_else_reported() {
    let solution = Solver::new(&band(1.0, 1.0 + 1e-9)).solve().unwrap();
    assert_eq!(solution.stage(1).unwrap().value(&State::new(vec![0.5], vec![])).unwrap(), 1.0);
    assert_eq!(solution.warnings(), [""; 0]);
    let solution = Solver::new(&band(1.0, 1.0 + 1e-13)).solve().unwrap();
    assert!(solution.warnings()[0].contains("too close to tell apart"));
}

/// Steps of up to 0.01 in a box of ±1e12, for four rewards.
fn creeping(reward: impl Fn(hmdp::Var) -> Rule) -> hmdp::Solution {
    let mut builder = Model::builder();
    let (x, step) = (builder.real("x", -1e12..=1e12), builder.parameter("step"));
    let action = Action::new("creep").parameter(step, -0.01..=0.01).set(x, x + step).reward(reward(x));
    Solver::new(&builder.action(action).horizon(4).build().unwrap()).solve().unwrap()
}

fn values_at<const N: usize>(solution: &hmdp::Solution, places: [f64; N]) -> [f64; N] {
    places.map(|x| solution.final_stage().unwrap().value(&State::new(vec![x], vec![])).unwrap())
}

#[test]
fn a_parameter_sets_the_scale_where_no_constant_does() {
    let solution = creeping(|x| Rule::when(x.at_least(0.0)));
    assert_eq!(values_at(&solution, [-0.025, -0.015, -0.005, -1e-6, 0.0]), [1.0, 2.0, 3.0, 3.0, 4.0]);
    assert_eq!(solution.warnings(), [""; 0]);
}

#[test]
fn one_huge_threshold_does_not_blur_the_small_ones_and_earns_a_warning() {
    let solution = creeping(|x| Rule::if_test(x.above(9e11), 0.0, Rule::when(x.at_least(5.0))));
    assert_eq!(values_at(&solution, [4.975, 4.999, 5.0]), [1.0, 3.0, 4.0]);
    assert!(solution.warnings()[0].contains("more than floating point keeps apart"));
}

#[test]
fn a_reset_lands_on_a_threshold_in_a_box_far_from_zero() {
    let mut builder = Model::builder();
    let x = builder.real("x", 10000.0..=10001.0);
    let on_target = Rule::if_test(x.at_least(10000.3), Rule::when((10.0 * x).at_most(100003.0)), 0.0);
    let action =
        Action::new("step").set(x, Rule::if_test(x.above(10000.5), 10000.2, x + 0.1)).reward(on_target);
    let solution = Solver::new(&builder.action(action).horizon(3).build().unwrap()).solve().unwrap();
    assert_eq!(values_at(&solution, [10001.0, 10000.1, 10000.15]), [1.0, 1.0, 0.0]);
}

#[test]
fn an_episode_sees_that_its_action_keeps_clear_of_a_far_threshold() {
    let mut builder = Model::builder();
    let (x, step) = (builder.real("x", 1e6..=1e6 + 10.0), builder.parameter("step"));
    let reward = Rule::if_test(builder.next(x).below(1e6 + 5.0), step, Rule::illegal());
    let action = Action::new("move").parameter(step, 0.0..=10.0).set(x, x + step).reward(reward);
    let solution = Solver::new(&builder.action(action).build().unwrap()).solve().unwrap();
    let returns =
        hmdp::Simulation::new(&solution).start(State::new(vec![1e6 + 4.0], vec![])).episodes(1).run();
    assert_close(returns.unwrap().mean, 1.0, 1e-6);
}
