//! Actions at a state, the closed form, and why nothing is legal.
use hmdp::{Action, Horizon, Inequality, Model, Policy, Rule, Solver, State, Var};
use proptest::prelude::*;

use crate::random::*;

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn the_closed_form_earns_what_the_action_at_a_state_does(seed: u64, reals in 1..=2usize, parameters in 0..=2usize, switches in 0..=2usize) {
        let recipe = Recipe { parameters, switches, ..Recipe::new(seed, reals, 1) };
        let model = recipe.model();
        let solution = Solver::new(&model).horizon(Horizon::Steps(2)).threads(1).solve().unwrap();
        let (policy, later) = (solution.stage(2).unwrap().policy().unwrap(), solution.stage(1).unwrap());
        let closed_form = policy.closed_form().unwrap();
        for state in recipe.states(10) {
            let [a, b] = [policy.decide(&state), closed_form.decide(&state)].map(|choice| {
                choice.unwrap().map(|choice| Move::of(&model, &choice).quality(&model, &state, &|next| later.value(next).unwrap()))
            });
            prop_assert_eq!(a.is_some(), b.is_some());
            if let (Some(a), Some(b)) = (a, b) {
                assert_close(b, a, 1e-6 * a.abs().max(1.0));
            }
        }
    }
}

/// Moving on earns the new position, and is legal where `allowed` says.
fn advancing(allowed: impl Fn(Var) -> Vec<Inequality>) -> Policy {
    let mut builder = Model::builder();
    let (x, step) = (builder.real("x", 0.0..=100.0), builder.parameter("ax"));
    let next = builder.next(x);
    let reward = allowed(next)
        .into_iter()
        .fold(Rule::from(next), |reward, test| Rule::if_test(test, reward, Rule::illegal()));
    let action = Action::new("move").parameter(step, 0.0..=10.0).set(x, x + step).reward(reward);
    let model = builder.action(action.require("fuel", Rule::when(x.below(90.0)))).horizon(1).build().unwrap();
    Solver::new(&model).solve().unwrap().final_stage().unwrap().policy().unwrap()
}

fn at(x: f64) -> State {
    State::new(vec![x], vec![])
}

fn step(policy: &Policy, x: f64) -> f64 {
    policy.decide(&at(x)).unwrap().unwrap().parameters()[0].1
}

#[test]
fn a_parameter_stays_on_its_bound_and_keeps_clear_of_a_threshold() {
    let policy = advancing(|next| vec![next.at_most(50.0)]);
    assert_eq!(step(&policy, 12.3), 10.0);
    for x in [40.0, 43.7449] {
        assert!((1e-9..=50e-6).contains(&(50.0 - x - step(&policy, x))));
    }
}

#[test]
fn a_cell_with_no_room_is_hit_in_the_models_own_decimals() {
    let policy = advancing(|next| vec![next.at_most(50.0), next.at_least(50.0)]);
    assert_eq!(step(&policy, 43.7449), 6.2551);
    assert_eq!(step(&policy, 43.1234567890123), 6.8765432109877);
    assert_eq!(130.0 / 3.0 + step(&policy, 130.0 / 3.0), 50.0);
}

#[test]
fn a_plan_says_which_side_of_a_jump_is_meant() {
    let plans = |policy: Policy| {
        [20.0, 45.0].map(|x| policy.closed_form().unwrap().plan_at(&at(x)).unwrap().unwrap().to_string())
    };
    assert_eq!(plans(advancing(|next| vec![next.at_most(50.0)])), ["move, ax = 10", "move, ax = 50 - x"]);
    assert_eq!(
        plans(advancing(|next| vec![next.below(50.0)])),
        ["move, ax = 10", "move, ax = just below 50 - x"]
    );
}

#[test]
fn where_nothing_is_legal_the_rule_is_named() {
    let policy = advancing(|next| vec![next.at_most(50.0)]);
    let reason = |x| policy.refusals(&at(x)).unwrap()[0].to_string();
    assert_eq!(policy.decide(&at(60.0)).unwrap(), None);
    assert!(reason(60.0).ends_with("the reward is -inf where x' > 50"), "{}", reason(60.0));
    assert!(reason(95.0).ends_with("the precondition \"fuel\" does not hold"));
    assert_eq!(policy.refusals(&at(10.0)).unwrap(), []);
}

#[test]
fn a_plan_keeps_the_states_where_it_is_only_as_good_as_others() {
    // Every step is free, but for one that ends in a pit. Going flat out does so only from 40 to 41.
    let mut builder = Model::builder();
    let (x, step) = (builder.real("x", 42.0..=100.0), builder.parameter("ax"));
    let next = builder.next(x);
    let reward = Rule::if_test(next.at_least(50.0), Rule::if_test(next.at_most(51.0), -1.0, 0.0), 0.0);
    let action = Action::new("move").parameter(step, 0.0..=10.0).set(x, x + step).reward(reward);
    let solution = Solver::new(&builder.action(action).horizon(1).build().unwrap()).solve().unwrap();
    let closed_form = solution.final_stage().unwrap().policy().unwrap().closed_form().unwrap();
    let plans: Vec<_> = closed_form.plans().iter().map(ToString::to_string).collect();
    assert_eq!(plans, ["move, ax = 10"]);
}

#[test]
fn a_choice_shows_its_parameters() {
    let choice = advancing(|_| vec![]).decide(&at(1.0)).unwrap().unwrap();
    assert_eq!(choice.to_string(), "move, ax = 10");
    assert_eq!(choice.parameter(choice.parameters()[0].0), Some(10.0));
    assert_eq!(choice.parameter(Var::new(0)), None);
}

#[test]
fn a_choice_stays_inside_a_long_thin_cell() {
    let mut builder = Model::builder();
    let (x, thin, long) =
        (builder.real("x", 0.0..=100.0), builder.parameter("thin"), builder.parameter("long"));
    let action = Action::new("sell").parameter(thin, 0.0..=30.0).parameter(long, 0.0..=40.0).set(x, x);
    let action =
        action.require("stock", Rule::when(thin.at_most(x))).require("cap", Rule::when(long.at_most(30.0)));
    let model = builder.action(action.reward(0.5 * thin + 2.0 * long - 55.0)).build().unwrap();
    let policy = Solver::new(&model).solve().unwrap().final_stage().unwrap().policy().unwrap();
    let stock = 7e-5 - 1e-14;
    let choice = policy.decide(&State::new(vec![stock], vec![])).unwrap().unwrap();
    let &[(_, thin), (_, long)] = choice.parameters() else { panic!("{choice:?}") };
    assert!(thin <= stock && long <= 30.0, "{choice:?}");
    assert_close(0.5 * thin + 2.0 * long, 60.0 + 0.5 * stock, 5e-6);
}

#[test]
fn an_episode_reaches_zero_exactly_where_it_does_on_paper() {
    let mut builder = Model::builder();
    let x = builder.real("x", 0.0..=1.0);
    let action = Action::new("use").set(x, x - 0.1).reward(Rule::if_test(x.below(0.0), Rule::illegal(), 1.0));
    let solution = Solver::new(&builder.action(action).horizon(4).build().unwrap()).solve().unwrap();
    let returns = hmdp::Simulation::new(&solution).start(at(0.3)).episodes(1).run().unwrap();
    assert_eq!((returns.value, returns.mean), (4.0, 4.0));
}

#[test]
fn two_parameters_meet_an_equality_in_decimals() {
    let mut builder = Model::builder();
    let (x, u, w) = (builder.real("x", 0.0..=1.0), builder.parameter("u"), builder.parameter("w"));
    let balance = 0.5 * u + 2.0 * w;
    let balanced = Rule::if_test(balance.clone().at_most(0.0), Rule::when(balance.at_least(0.0)), 0.0);
    let action = Action::new("trade").parameter(u, -2.0..=3.0).parameter(w, -1.0..=0.0).set(x, x);
    for slope in [1.7, 1.9, 2.3, 3.7, 6.1] {
        let action = action.clone().require("balance", balanced.clone()).reward(3.0 - slope * w);
        let model = builder.clone().action(action).build().unwrap();
        let policy = Solver::new(&model).solve().unwrap().final_stage().unwrap().policy().unwrap();
        let choice = policy.decide(&at(0.0)).unwrap().unwrap();
        let billionths = |var| {
            let value = choice.parameter(var).unwrap();
            assert_eq!((value * 1e9).round() / 1e9, value, "{choice}");
            (value * 1e9).round()
        };
        assert_eq!(billionths(u), -4.0 * billionths(w), "{choice}");
        assert_close(choice.parameter(w).unwrap(), -0.75, 3e-6);
    }
}
