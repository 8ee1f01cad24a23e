//! The solution file holds every part of a model, and of a solve to a gap.
use hmdp::{
    Accuracy, Action, Cancel, Curve, Distribution, Equation, Model, Rule, Simulation, Solution, SolveError,
    Solver, State, StopReason, Var,
};

use crate::solution::{json, read};

/// Written when version 2 was new, for `kiosk()` at a gap of `GAP`. It must load for good, so never write it again.
const VERSION_2: &str = include_str!("../samples/kiosk-v2.json");
const GAP: f64 = 0.5;

/// Two days of ordering whole units against a uniform demand, at a price that changes with the step.
fn kiosk() -> Model {
    let mut m = Model::builder();
    let (stock, sky) = (m.real("stock", 0.0..=0.0), m.enumeration("sky", ["dull", "fair"]));
    let (order, demand, handling) =
        (m.whole_parameter("order"), m.intermediate("demand"), m.intermediate("h"));
    let (sold, price) = (m.intermediate("sold"), m.by_step([3.0, 5.0]));
    let day = Action::new("day")
        .parameter(order, 0.0..=4.0)
        .draw(demand, Distribution::uniform(0.0, 4.0).unwrap())
        .curve(handling, Curve::Power(2.0), order)
        .set(sold, Rule::min(stock + order, demand))
        .set(stock, stock + order - sold)
        .set(sky, 1.0 - sky)
        .reward(price * sold - 0.5 * handling + sky);
    m.action(day).default_of(order, 0.0).final_reward(0.25 * stock).name("kiosk").horizon(2);
    m.initial_state(State::new(vec![0.0, 0.0], Vec::new())).build().unwrap()
}

/// The kiosk's value, by the midpoint rule over the first day's demand.
fn kiosk_value() -> f64 {
    let best = |quality: &dyn Fn(f64) -> f64| {
        (0..=4).map(f64::from).map(|order| quality(order) - 0.5 * order * order).fold(f64::MIN, f64::max)
    };
    let mean_sold = |level: f64| level.min(4.0) - level.min(4.0).powi(2) / 8.0;
    let last_day = |stock: f64| best(&|order| 1.0 + 4.75 * mean_sold(stock + order) + 0.25 * (stock + order));
    let demands = || (0..1000).map(|at| (f64::from(at) + 0.5) * 0.004);
    best(&|order| {
        3.0 * mean_sold(order) + demands().map(|w| last_day((order - w).max(0.0))).sum::<f64>() / 1e3
    })
}

fn solve_kiosk() -> Solution {
    Solver::new(&kiosk()).accuracy(Accuracy::Gap { amount: GAP, share: 0.0 }).solve().unwrap()
}

fn assert_solves_the_kiosk(solution: &Solution) {
    let (model, bracket) = (solution.model(), solution.bracket().unwrap());
    assert!(bracket.contains(&kiosk_value()) && bracket.end() - bracket.start() <= GAP, "{bracket:?}");
    assert_eq!((solution.stop(), solution.options().from_start), (StopReason::Gap, true));
    assert_eq!(solution.passes().last().map(|pass| pass.lower), Some(*bracket.start()));

    let order = model.parameters()[0];
    assert!(model.is_whole(order) && model.default_of(order) == Some(0.0));
    let returns = Simulation::new(solution).episodes(400).run().unwrap();
    assert!(returns.mean >= bracket.start() - 4.0 * returns.std_error, "{returns:?}");

    // With nothing in stock on the last day, 2 units earn 5.625 net, and 1 or 3 earn 3.9 and 5.2.
    let (last_day, state) = (solution.stage(1).unwrap(), |sky| State::new(vec![0.0, sky], Vec::new()));
    let choice = last_day.policy().unwrap().decide(&state(1.0)).unwrap().unwrap();
    assert_eq!(choice.parameter(order), Some(2.0));
    assert!(last_day.value(&state(0.0)).is_err(), "the second day is never dull");
}

#[test]
fn version_2_still_loads() {
    assert_solves_the_kiosk(&read(VERSION_2).unwrap());
}

#[test]
fn a_solve_to_a_gap_is_saved_whole() {
    let solved = solve_kiosk();
    let loaded = read(&json(&solved)).unwrap();
    assert_solves_the_kiosk(&loaded);
    assert_eq!((loaded.bracket(), loaded.passes()), (solved.bracket(), solved.passes()));
    assert!(json(&loaded) == json(&solved));
}

/// Saves a model and loads it again, without solving it.
fn reloaded(model: &Model) -> Model {
    let cancel = Cancel::new();
    cancel.cancel();
    let unsolved = Solver::new(model).accuracy(Accuracy::MaxError(1.0)).cancel_with(cancel).solve().unwrap();
    read(&json(&unsolved)).unwrap().model().clone()
}

#[test]
fn every_distribution_and_curve_is_saved_with_its_parameters() {
    let third = 1.0 / 3.0;
    let distributions = [
        Distribution::normal(-third, 2.0),
        Distribution::uniform(third, 2.0),
        Distribution::exponential(third),
        Distribution::gamma(2.5, third),
        Distribution::weibull(1.5, third),
        Distribution::beta(2.0, 1.0 + third),
        Distribution::laplace(1.0, third),
        Distribution::log_normal(1.0, third),
        Distribution::triangular(0.0, third, 1.0),
        Distribution::poisson(third),
        Distribution::geometric(third),
        Distribution::negative_binomial(2.5, third),
        Distribution::binomial(7.0, third),
        Distribution::table([(2.0, third), (-1.0, 4.0)]),
        Distribution::samples([0.1, 0.7, 0.1]),
    ]
    .map(Result::unwrap);
    for distribution in distributions {
        let mut m = Model::builder();
        let w = m.intermediate("w");
        let model = m.action(Action::new("a").draw(w, distribution.clone()).reward(w)).build().unwrap();
        let loaded = reloaded(&model);
        assert!(
            matches!(loaded.actions()[0].equations(), [Equation::Draw(_, same)] if *same == distribution)
        );
    }
    for curve in [Curve::Power(third), Curve::Exp, Curve::Ln] {
        let mut m = Model::builder();
        let (x, c) = (m.real("x", 0.0..=1.0), m.intermediate("c"));
        let model =
            m.action(Action::new("a").curve(c, curve, 2.0 * x + 1.0).set(x, x).reward(c)).build().unwrap();
        let loaded = reloaded(&model);
        let is_same = |equation: &Equation| match equation {
            Equation::Curve(_, same, argument) => *same == curve && argument.evaluate(&[3.0], &[]) == 7.0,
            _ => false,
        };
        assert!(loaded.actions()[0].equations().iter().any(is_same), "{curve}");
    }
}

#[test]
fn a_loaded_model_keeps_its_checks_and_the_end_of_its_data() {
    let build = |check: fn(Var) -> Rule| {
        let mut m = Model::builder();
        let (x, gain) = (m.real("x", 0.0..=1.0), m.by_step([1.0, 10.0]));
        m.action(Action::new("a").set(x, x).reward(gain).check("x is too large", check(x))).horizon(2);
        reloaded(&m.build().unwrap())
    };
    let fault = |model: &Model, horizon| match Solver::new(model).horizon(horizon).solve() {
        Err(SolveError::Undefined { description, .. }) => description,
        other => panic!("{other:?}"),
    };
    assert_eq!(fault(&build(|x| x.at_most(0.5).into()), 2), "x is too large");
    let sound = build(|x| x.at_most(2.0).into());
    assert_eq!(crate::value(&Solver::new(&sound).solve().unwrap(), &[0.0], &[]), 11.0);
    assert!(fault(&sound, 3).contains("only 2 values"));
}

#[test]
fn an_inconsistent_file_of_version_2_is_refused() {
    let edits = [
        (r#""uniform",[0.0,4.0]"#, r#""uniform",[5.0,4.0]"#, "upper end"),
        (r#""uniform""#, r#""cauchy""#, "no distribution"),
        (r#""role":"step""#, r#""role":"noise""#, "noise"),
        (r#""role":"intermediate""#, r#""role":"step""#, "role of"),
        (r#""role":"intermediate""#, r#""role":"intermediate","levels":"integer""#, "role of"),
        (r#""role":"state""#, r#""role":"state","default":1"#, "role of"),
        (r#""final_reward":"#, r#""final_reward":999"#, "is not defined"),
        (r#""from_start":true"#, r#""from_start":false"#, "inconsistent"),
    ];
    for (old, new, cause) in edits {
        assert!(VERSION_2.contains(old), "{old}");
        let message = read(&VERSION_2.replacen(old, new, 1)).unwrap_err().to_string();
        assert!(message.contains(cause), "{new}: {message}");
    }
}
