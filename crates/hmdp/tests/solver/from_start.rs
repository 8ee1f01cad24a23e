//! What a solve from the start covers, and what it leaves out.
use hmdp::{Action, Horizon, Model, ModelBuilder, QueryError, Rule, SolveError, Solver, State, Var, Warning};

use crate::random::assert_close;

/// A walker takes up to one pace a day, and each day earns its place times that day's price.
fn walker(prices: &[f64], with: impl FnOnce(Action, Var) -> Action) -> ModelBuilder {
    let mut builder = Model::builder();
    let (place, day, pace) = (
        builder.real("place", 0.0..=50.0),
        builder.integer("day", 0.0..=prices.len() as f64),
        builder.parameter("pace"),
    );
    let earned =
        |rest, (at, price): (usize, &f64)| Rule::if_test(day.below(at as f64 + 0.5), *price * place, rest);
    let earned = prices.iter().enumerate().rev().fold(Rule::from(0.0), earned);
    let walk = Action::new("walk").parameter(pace, 0.0..=1.0).set(place, place + pace).set(day, day + 1.0);
    builder
        .action(with(walk.reward(earned), place))
        .horizon(prices.len())
        .initial_state(State::new(vec![0.0, 0.0], Vec::new()));
    builder
}

#[test]
fn a_clock_has_one_value_at_each_stage_and_no_test() {
    let model = walker(&[5.0, 1.0, 2.0, 3.0], |walk, _| walk).build().unwrap();
    let solution = Solver::new(&model).from_start(true).solve().unwrap();
    assert_eq!(solution.bracket(), Some(14.0..=14.0));
    let stage = solution.stage(2).unwrap();
    assert_eq!(stage.ranges(), [0.0..=2.0, 2.0..=2.0]);
    assert_eq!(stage.value_function().unwrap().node_count(), 1);
    for (state, cause) in [([2.5, 2.0], "place = 2.5 is outside 0..2"), ([1.0, 3.0], "day is 2 there, not 3")]
    {
        let error = stage.value(&State::new(state.into(), Vec::new())).unwrap_err();
        assert!(
            matches!(error, QueryError::NotCovered { stage: 2, .. }) && error.to_string().contains(cause),
            "{error}"
        );
    }
}

#[test]
fn a_fault_out_of_reach_is_no_fault() {
    let solve = |edge: f64, from_start| {
        let model =
            walker(&[1.0; 4], |walk, place| walk.check("it falls off", place.below(edge))).build().unwrap();
        Solver::new(&model).from_start(from_start).solve()
    };
    assert_eq!(solve(3.5, true).unwrap().bracket(), Some(6.0..=6.0));
    for error in [solve(3.5, false).unwrap_err(), solve(2.5, true).unwrap_err()] {
        assert!(
            matches!(error, SolveError::Undefined { .. })
                && error.to_string().starts_with("it falls off, at place="),
            "{error}"
        );
    }
}

#[test]
fn a_model_with_no_start_is_refused() {
    let mut builder = Model::builder();
    let flag = builder.boolean("flag");
    let model = builder.action(Action::new("stay").chance(flag, flag)).build().unwrap();
    assert!(matches!(Solver::new(&model).from_start(true).solve(), Err(SolveError::NoInitialState)));
}

#[test]
fn data_by_step_are_not_taken_to_have_converged() {
    let mut builder = Model::builder();
    let (flag, prize) = (builder.boolean("flag"), builder.by_step([7.0, 0.0, 0.0, 0.0]));
    let model =
        builder.action(Action::new("stay").chance(flag, flag).reward(prize)).horizon(4).build().unwrap();
    let stage = Solver::new(&model).solve().unwrap().final_stage().unwrap();
    assert_eq!(stage.value(&State::new(Vec::new(), vec![true])).unwrap(), 7.0);
}

#[test]
fn a_token_on_a_ring_of_a_hundred_booleans_has_a_hundred_states() {
    let mut builder = Model::builder();
    let cells: Vec<_> = (0..100).map(|at| builder.boolean(format!("at{at}"))).collect();
    let moves = builder.intermediate_boolean("moves");
    for (name, stride, chance) in [("step", 1, 1.0), ("leap", 37, 0.5)] {
        let arrives = |at: usize| Rule::if_boolean(moves, cells[(at + 100 - stride) % 100], cells[at]);
        let action = (0..100).fold(Action::new(name).chance(moves, chance), |action, at| {
            action.chance(cells[at], arrives(at))
        });
        builder.action(action.reward(cells[38]));
    }
    let start = State::new(Vec::new(), (0..100).map(|at| at == 0).collect());
    let model = builder.discount(0.5).horizon(3).initial_state(start).build().unwrap();
    // Only a leap and a step, in either order, are there after two moves.
    assert_eq!(Solver::new(&model).from_start(true).solve().unwrap().bracket(), Some(0.125..=0.125));

    let mut values = [0.0; 100];
    for _ in 0..60 {
        let best =
            |at: usize| f64::max(values[(at + 1) % 100], f64::midpoint(values[(at + 37) % 100], values[at]));
        values = std::array::from_fn(|at| f64::from(at == 38) + 0.5 * best(at));
    }
    let endless = Solver::new(&model).from_start(true).horizon(Horizon::Infinite).solve().unwrap();
    assert_close(*endless.bracket().unwrap().start(), values[0], 1e-5);
}

#[test]
fn a_large_solve_over_every_value_of_a_clock_says_so_once() {
    let prices: Vec<_> = (0..240).map(|day| f64::from(day * 37 % 41) - 20.0).collect();
    let model = walker(&prices, |walk, place| walk.reward(Rule::min(place, 20.0)).reward(-0.5 * place))
        .build()
        .unwrap();
    let warnings = |from_start| {
        let (mut warnings, cancel) = (Vec::new(), hmdp::Cancel::new());
        let solver =
            Solver::new(&model).from_start(from_start).cancel_with(cancel.clone()).on_warning(|warning| {
                warnings.push(warning.clone());
                cancel.cancel();
            });
        solver.solve().unwrap();
        warnings
    };
    assert_eq!(warnings(false), [Warning::EveryClockValue { clock: "day".into() }]);
    assert_eq!(warnings(true), []);
}

#[test]
fn no_legal_noise_is_warned_of_at_any_step() {
    let mut builder = Model::builder();
    let (x, wind) = (builder.real("x", 0.0..=5.0), builder.noise("wind"));
    let legal = Rule::when(x.at_least(1.0)).and(wind.at_least(0.0)).and(wind.at_most(1.0));
    builder.action(Action::new("go").noise(wind, legal).set(x, x + 1.0).reward(wind));
    let model = builder.horizon(2).initial_state(State::new(vec![0.0], Vec::new())).build().unwrap();
    let solution = Solver::new(&model).from_start(true).solve().unwrap();
    assert_eq!(
        solution.warnings(),
        ["action go has no legal value of its noise at x=0, so its value there is inf"]
    );
}
