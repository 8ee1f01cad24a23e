//! The boxes that stages answer on, early convergence, and infinite horizons.
use hmdp::{
    Accuracy, Action, Horizon, Model, QueryError, Rule, Side, Simulation, SolveError, Solver, State,
    StopReason, Var,
};

use crate::random::assert_close;

fn line(discount: f64, action: impl Fn(Var) -> (Rule, Rule)) -> Model {
    let mut builder = Model::builder();
    let x = builder.real("x", 0.0..=10.0);
    let (next, reward) = action(x);
    builder.action(Action::new("wait").set(x, next).reward(reward)).discount(discount).build().unwrap()
}

fn at(x: f64) -> State {
    State::new(vec![x], vec![])
}

#[test]
fn the_box_does_not_clip_the_dynamics() {
    let model = line(1.0, |x| ((x + 7.0).into(), Rule::when(x.above(20.0))));
    let solution = Solver::new(&model).horizon(Horizon::Steps(4)).solve().unwrap();
    assert_eq!([6.0, 6.5].map(|x| solution.stage(4).unwrap().value(&at(x)).unwrap()), [1.0, 2.0]);
    assert_eq!(solution.stage(1).unwrap().ranges(), [0.0..=31.0]);
    let error = solution.stage(3).unwrap().value(&at(18.0)).unwrap_err();
    assert_eq!(error.to_string(), "x = 18 is outside 0..17, the range that stage 3 answers for");
    assert!(matches!(solution.stage(5), Err(QueryError::NoSuchStage { stage: 5, last: 4 })));
}

#[test]
fn a_box_may_be_one_point_and_takes_in_the_initial_state() {
    let mut builder = Model::builder();
    let x = builder.real("x", 1.0..=1.0);
    builder.action(Action::new("double").set(x, 2.0 * x).reward(x)).horizon(3);
    let value =
        |model: &Model, x| Solver::new(model).solve().unwrap().final_stage().unwrap().value(&at(x)).unwrap();
    assert_eq!(value(&builder.build().unwrap(), 1.0), 7.0);
    assert_eq!(value(&builder.initial_state(at(5.0)).build().unwrap(), 5.0), 35.0);
}

/// A stock runs down by 1 a step, and earns 1 while it lasts.
fn countdown(discount: f64) -> Model {
    line(discount, |x| (Rule::max(x - 1.0, 0.0), Rule::when(x.above(0.0))))
}

#[test]
fn after_convergence_every_stage_answers() {
    let solution = Solver::new(&countdown(1.0)).horizon(Horizon::Steps(1000)).solve().unwrap();
    assert_eq!(
        (solution.stop(), solution.reports().len(), solution.last_stage()),
        (StopReason::Converged, 11, 1000)
    );
    assert_eq!([3, 500].map(|horizon| solution.stage(horizon).unwrap().value(&at(6.5)).unwrap()), [3.0, 7.0]);
    assert_eq!(solution.final_stage().unwrap().error_bound(), 0.0);
}

#[test]
fn the_bound_grows_over_the_stages_that_convergence_skips() {
    let model =
        line(1.0, |x| (x.into(), Rule::if_test(x.above(5.0), Rule::if_test(x.above(6.0), 0.0, 0.01), 0.0)));
    let solver = Solver::new(&model).horizon(Horizon::Steps(100)).accuracy(Accuracy::Epsilon(0.02));
    let solution = solver.side(Side::Lower).solve().unwrap();
    let stage = solution.final_stage().unwrap();
    assert_eq!((solution.stop(), stage.value(&at(5.5)).unwrap()), (StopReason::Converged, 0.0));
    assert_close(stage.error_bound(), 1.0, 1e-9);
}

#[test]
fn an_infinite_horizon_finds_a_box_that_only_converges() {
    // x tends to 100, so V = 100/(1 − γ) + (x − 100)/(1 − 0.9γ).
    let model = line(0.8, |x| ((0.9 * x + 10.0).into(), x.into()));
    let solution = Solver::new(&model).horizon(Horizon::Infinite).solve().unwrap();
    let stage = solution.final_stage().unwrap();
    assert!(stage.error_bound() <= 1e-6 * 500.0);
    assert_close(stage.value(&at(2.0)).unwrap(), 150.0, stage.error_bound());
    assert_close(Simulation::new(&solution).start(at(2.0)).episodes(2).run().unwrap().mean, 150.0, 1e-5);
}

#[test]
fn an_infinite_horizon_keeps_to_its_error_and_its_side() {
    let model = line(0.9, |x| (Rule::max(x - 1.0, 0.0), Rule::if_test(x.above(0.0), 1.0, -0.5)));
    for side in [Side::Both, Side::Lower, Side::Upper] {
        let solver = Solver::new(&model).horizon(Horizon::Infinite).accuracy(Accuracy::MaxError(3.0));
        let stage = solver.side(side).solve().unwrap().final_stage().unwrap();
        assert!(stage.error_bound() <= 3.0);
        for x in [0.0, 0.5, 3.0, 3.1, 10.0f64] {
            let (value, best) = (stage.value(&at(x)).unwrap(), 10.0 - 15.0 * 0.9f64.powf(x.ceil()));
            assert_close(value, best, stage.error_bound() + 1e-9);
            assert!(
                (side != Side::Lower || value <= best + 1e-9)
                    && (side != Side::Upper || value >= best - 1e-9)
            );
        }
    }
}

#[test]
fn an_infinite_horizon_names_the_variable_that_escapes() {
    let model = line(0.9, |x| ((x + 0.001).into(), x.into()));
    let error = Solver::new(&model).horizon(Horizon::Infinite).solve().unwrap_err();
    assert!(matches!(error, SolveError::Escapes(name) if name == "x"));
}

#[test]
fn with_no_discount_only_exact_convergence_counts() {
    let forever = |model: &Model| Solver::new(model).horizon(Horizon::Infinite);
    let stage = forever(&countdown(1.0)).solve().unwrap().final_stage().unwrap();
    assert_eq!((stage.value(&at(9.5)).unwrap(), stage.error_bound()), (10.0, 0.0));
    assert!(matches!(
        forever(&countdown(1.0)).accuracy(Accuracy::Epsilon(0.1)).solve(),
        Err(SolveError::Options(_))
    ));
    let endless = forever(&line(1.0, |x| (x.into(), 1.0.into()))).solve().unwrap();
    assert_eq!((endless.stop(), endless.last_stage()), (StopReason::StageCap, 1000));
    assert_eq!(endless.final_stage().unwrap().error_bound(), f64::INFINITY);
}

#[test]
fn growth_past_floating_point_is_refused() {
    let model = line(1.0, |x| ((1e10 * x).into(), 1.0.into()));
    assert!(matches!(
        Solver::new(&model).horizon(Horizon::Steps(50)).solve(),
        Err(SolveError::Overflow { .. })
    ));
}

#[test]
fn a_stage_that_convergence_skips_answers_only_where_it_is_proved() {
    // Nothing is earned within ten steps of the box, so V is 0 at once. From 19 the true value is 9.
    let model = line(1.0, |x| ((x + 1.0).into(), Rule::when(x.at_least(19.5))));
    let solution = Solver::new(&model).horizon(10).solve().unwrap();
    assert_eq!((solution.stop(), solution.reports().len()), (StopReason::Converged, 1));
    for horizon in (1..=10).rev() {
        assert_eq!(solution.stage(horizon).unwrap().ranges(), [0.0..=20.0 - horizon as f64]);
    }
    assert!(matches!(solution.stage(10).unwrap().value(&at(19.0)), Err(QueryError::OutOfRange { .. })));
    assert_eq!(Simulation::new(&solution).start(at(10.0)).episodes(1).run().unwrap().mean, 0.0);
}

#[test]
fn an_undiscounted_reward_that_can_be_put_off_earns_a_warning() {
    let solve = |prize: f64| {
        let mut builder = Model::builder();
        let x = builder.real("x", 0.0..=1.0);
        let go = Action::new("go").set(x, 1.0).reward(Rule::if_test(x.below(1.0), prize, 0.0));
        let model = builder.action(Action::new("wait").set(x, x)).action(go).build().unwrap();
        Solver::new(&model).horizon(Horizon::Infinite).solve().unwrap()
    };
    let solution = solve(5.0);
    assert!(solution.warnings()[0].contains("act by stage 2"), "{:?}", solution.warnings());
    assert_eq!(Simulation::new(&solution).start(at(0.0)).episodes(1).run().unwrap().mean, 5.0);
    assert_eq!(solve(-5.0).warnings(), [""; 0]);
}
