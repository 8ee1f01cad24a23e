//! A solve to a gap: its bracket, its policy, and how it ends.
use hmdp::{
    Accuracy, Action, Cancel, Distribution, Horizon, LinExpr, Model, Rule, Solution, SolveError, Solver,
    State, StopReason, Var, Xadd,
};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::expectimax::Expectimax;
use crate::random::assert_close;

const ROUNDING: f64 = 1e-9;

fn amount(amount: f64) -> Accuracy {
    Accuracy::Gap { amount, share: 0.0 }
}

fn share(share: f64) -> Accuracy {
    Accuracy::Gap { amount: 0.0, share }
}

/// A function of `x` on `0..16` with `count` segments: a wave, with now and then a jump or an illegal stretch.
fn landscape(x: Var, count: u32, random: &mut ChaCha8Rng) -> Rule {
    fn joined(x: Var, segments: &[(f64, Rule)]) -> Rule {
        let (left, right) = segments.split_at(segments.len() / 2);
        if left.is_empty() {
            right[0].1.clone()
        } else {
            Rule::if_test(x.at_least(right[0].0), joined(x, right), joined(x, left))
        }
    }
    let (width, pace, mut lift) = (16.0 / f64::from(count), random.random_range(0.2..0.8), 0.0);
    let segment = |at: u32| {
        let from = f64::from(at) * width;
        let [low, high] = [from, from + width].map(|x| 4.0 * f64::sin(pace * x));
        lift += if random.random_ratio(4, count) { random.random_range(-2.0..2.0) } else { 0.0 };
        let line = LinExpr::from(low + lift) + (high - low) / width * (x - from);
        (from, if random.random_ratio(1, count) { Rule::illegal() } else { line.into() })
    };
    joined(x, &(0..count).map(segment).collect::<Vec<_>>())
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// It has finitely many moves.
    Plain,
    TwoPlaces,
    Parameter,
    Adversary,
}

/// A walk over a landscape, pushed about by a gust and by a draw.
fn walk(seed: u64, kind: Kind) -> Model {
    let (mut builder, mut random) = (Model::builder(), ChaCha8Rng::seed_from_u64(seed));
    let (x, gust) = (builder.real("x", 0.0..=16.0), builder.boolean("gust"));
    let y = (kind == Kind::TwoPlaces).then(|| builder.real("y", 0.0..=16.0));
    let (stride, drift, wind) =
        (builder.parameter("stride"), builder.intermediate("drift"), builder.noise("wind"));
    let count = if y.is_some() { 16 } else { 256 };
    let views: Vec<_> = [x].into_iter().chain(y).map(|place| landscape(place, count, &mut random)).collect();
    for (name, length) in [("back", -1.375), ("on", 2.0625)] {
        let mut action = Action::new(name).chance(gust, Rule::if_boolean(gust, 0.75, 0.25));
        action =
            action.draw(drift, Distribution::table([(-0.71875, 1.0), (0.0, 2.0), (1.15625, 1.0)]).unwrap());
        let mut moved = x + drift + length;
        if matches!(kind, Kind::Parameter | Kind::Adversary) {
            (action, moved) = (action.parameter(stride, -1.0..=1.0).reward(-0.25 * stride), moved + stride);
        }
        if kind == Kind::Adversary {
            (action, moved) = (action.noise_range(wind, 0.0..=0.25), moved + wind);
        }
        action = action.set(
            x,
            Rule::if_boolean(gust, Rule::clamp(&moved + 0.5, 0.0..=16.0), Rule::clamp(&moved, 0.0..=16.0)),
        );
        action = y
            .into_iter()
            .fold(action, |action, y| action.set(y, Rule::clamp(y - length + 0.5 * drift, 0.0..=16.0)));
        builder.action(views.iter().fold(action, Action::reward));
    }
    let start = State::new(
        [x].into_iter().chain(y).map(|_| f64::from(random.random_range(16..48)) / 4.0).collect(),
        vec![false],
    );
    builder
        .discount(if seed.is_multiple_of(2) { 1.0 } else { 0.75 })
        .horizon(4)
        .initial_state(start)
        .build()
        .unwrap()
}

fn width(solution: &Solution) -> f64 {
    let bracket = solution.bracket().unwrap();
    if bracket.start() < bracket.end() { bracket.end() - bracket.start() } else { 0.0 }
}

#[track_caller]
fn assert_holds(bracket: std::ops::RangeInclusive<f64>, value: f64) {
    assert!(
        bracket.start() - ROUNDING <= value && value <= bracket.end() + ROUNDING,
        "{value} is not in {bracket:?}"
    );
}

/// The policy's exact return is at least the lower value, less the allowance of each step.
fn assert_policy_earns(solution: &Solution) {
    let played = Expectimax::of_policy(solution);
    played.value(0, solution.model().initial_state().unwrap());
    for (horizon, state, earned) in played.met() {
        let lower = *solution.stage(horizon).unwrap().bracket(&state).unwrap().start();
        assert!(earned >= lower - 1e-6 * horizon as f64 * lower.abs().max(1.0), "{earned} is under {lower}");
    }
}

#[test]
fn the_bracket_holds_a_plain_expectimax_at_every_stage_and_state_in_reach() {
    let mut inexact = 0;
    for seed in 0..24 {
        let (model, gap) = (
            walk(seed, if seed % 3 == 0 { Kind::TwoPlaces } else { Kind::Plain }),
            [1.0, 0.1][seed as usize / 12],
        );
        let (solution, truth) =
            (Solver::new(&model).accuracy(amount(gap)).solve().unwrap(), Expectimax::optimal(&model, &[0.0]));
        assert!(solution.stop() == StopReason::Gap && width(&solution) <= gap, "seed {seed}: {solution:?}");
        truth.value(0, model.initial_state().unwrap());
        for (horizon, state, value) in truth.met() {
            let stage = solution.stage(horizon).unwrap();
            assert_holds(stage.bracket(&state).unwrap(), value);
            assert_close(
                stage.value(&state).unwrap(),
                value,
                stage.error_bound_at(&state).unwrap() + ROUNDING,
            );
            assert!(stage.error_bound_at(&state).unwrap() <= stage.error_bound() + ROUNDING);
        }
        assert_policy_earns(&solution);
        inexact += usize::from(width(&solution) > 0.0);
    }
    assert!(inexact >= 12, "only {inexact} were approximated");
}

#[test]
fn the_two_functions_hold_the_exact_one_everywhere_with_parameters_and_an_adversary() {
    let mut inexact = 0;
    for seed in 100..108 {
        let model = walk(seed, if seed % 4 < 2 { Kind::Parameter } else { Kind::Adversary });
        let [solution, exact] = [amount(0.05), Accuracy::Exact]
            .map(|accuracy| Solver::new(&model).from_start(true).accuracy(accuracy).solve().unwrap());
        assert!(solution.stop() == StopReason::Gap && width(&solution) <= 0.05, "seed {seed}: {solution:?}");
        for horizon in 1..=model.horizon() {
            let (stage, truth) =
                (solution.stage(horizon).unwrap(), exact.stage(horizon).unwrap().value_function().unwrap());
            let copied = |function: &Xadd| truth.store().from_table(&function.to_table().unwrap()).unwrap();
            let outside = copied(&stage.covered().unwrap())
                .with_constants(|is_in| if is_in == Some(1.0) { 0.0 } else { f64::NEG_INFINITY });
            let masked = |function: &Xadd| copied(function).add(outside.as_ref().unwrap()).unwrap();
            let truth = masked(&truth);
            for (end, sign) in
                [(stage.lower_function().unwrap(), 1.0), (stage.upper_function().unwrap(), -1.0)]
            {
                let end = masked(&end);
                assert!(
                    end.largest_gap(&truth).unwrap().size <= 2.0 * stage.error_bound() + ROUNDING,
                    "seed {seed}"
                );
                let excess = end.sub(&truth).unwrap().scale(sign).unwrap().range().unwrap();
                assert!(excess.is_none_or(|excess| *excess.end() <= ROUNDING), "seed {seed}");
            }
        }
        if model.actions()[0].noises().is_empty() {
            assert_policy_earns(&solution);
        }
        inexact += usize::from(width(&solution) > 0.0);
    }
    assert!(inexact >= 4, "only {inexact} were approximated");
}

/// A shop that orders up to any level at 1 a unit, meets a demand that is uniform on 0..100, and pays 1 for each
/// unit left and 4 for each that it lacks. Every day it also earns `income`.
fn shop(discount: f64, income: f64) -> Model {
    let mut builder = Model::builder();
    let (stock, order, demand) =
        (builder.real("stock", -100.0..=100.0), builder.parameter("order"), builder.intermediate("demand"));
    let left = stock + order - demand;
    let buy = Action::new("buy")
        .parameter(order, 0.0..=200.0)
        .draw(demand, Distribution::uniform(0.0, 100.0).unwrap());
    let buy = buy
        .require("it has room", (stock + order).at_most(100.0))
        .require("it serves its backlog", (stock + order).at_least(0.0));
    builder.action(buy.set(stock, &left).reward(income - order).reward(Rule::min(-&left, 4.0 * &left)));
    builder.discount(discount).horizon(12).initial_state(State::new(vec![0.0], Vec::new())).build().unwrap()
}

/// The best level S is the same every day, and makes `(1 − γ)·S + S²/200 + 4·(100 − S)²/200` least. Each day after
/// the first, the order is the last day's demand.
fn endless_cost(discount: f64) -> f64 {
    let level = 20.0 * (3.0 + discount);
    let daily = (level * level + 4.0 * (100.0 - level).powi(2)) / 200.0;
    level + (daily + discount * 50.0) / (1.0 - discount)
}

#[test]
fn an_infinite_horizon_closes_on_the_value_in_closed_form() {
    let model = shop(0.9, 0.0);
    let solution = Solver::new(&model).horizon(Horizon::Infinite).accuracy(share(0.001)).solve().unwrap();
    assert_eq!(solution.stop(), StopReason::Gap);
    assert_holds(solution.bracket().unwrap(), -endless_cost(0.9));
    assert!(width(&solution) <= 0.001 * endless_cost(0.9));
    let choice =
        solution.final_stage().unwrap().policy().unwrap().decide(model.initial_state().unwrap()).unwrap();
    assert_close(choice.unwrap().parameters()[0].1, 78.0, 3.0);
}

#[test]
fn a_share_of_zero_stalls_with_zero_in_the_bracket() {
    let model = shop(0.5, 0.5 * endless_cost(0.5));
    let solve = |accuracy| Solver::new(&model).horizon(Horizon::Infinite).accuracy(accuracy).solve().unwrap();
    let stalled = solve(share(0.01));
    assert_eq!(stalled.stop(), StopReason::Stalled);
    assert_holds(stalled.bracket().unwrap(), 0.0);
    assert_eq!(solve(Accuracy::Gap { amount: 0.1, share: 0.01 }).stop(), StopReason::Gap);
}

#[test]
fn a_limit_keeps_the_bracket_so_far_and_its_policy() {
    let model = walk(2, Kind::Plain);
    let truth = Expectimax::optimal(&model, &[0.0]).value(0, model.initial_state().unwrap());
    for passes in 1..=2 {
        let (cancel, mut seen) = (Cancel::new(), Vec::new());
        let solver = Solver::new(&model).accuracy(amount(1e-9)).cancel_with(cancel.clone()).on_pass(|pass| {
            seen.push(pass.clone());
            (seen.len() == passes).then(|| cancel.cancel());
        });
        let solution = solver.solve().unwrap();
        assert_eq!((solution.stop(), solution.passes()), (StopReason::Interrupted, &seen[..passes]));
        assert_eq!(solution.bracket(), Some(seen[passes - 1].lower..=seen[passes - 1].upper));
        assert!(truth.is_finite() && width(&solution) > 0.0);
        assert_holds(solution.bracket().unwrap(), truth);
        assert_policy_earns(&solution);
    }
}

#[test]
fn threads_change_no_bit_of_either_function() {
    for model in [shop(1.0, 0.0), walk(6, Kind::TwoPlaces)] {
        let [alone, together] = [1, 2].map(|threads| {
            let solution = Solver::new(&model).accuracy(share(0.001)).threads(threads).solve().unwrap();
            let stage = solution.stage(model.horizon() - 1).unwrap();
            (
                solution.bracket(),
                [stage.lower_function(), stage.upper_function()].map(|end| end.unwrap().to_table().unwrap()),
            )
        });
        assert_eq!(alone, together);
    }
}

#[test]
fn an_infinite_start_has_both_ends_infinite() {
    let model = shop(1.0, 0.0).with_start(State::new(vec![150.0], Vec::new())).unwrap();
    let solution = Solver::new(&model).accuracy(share(0.01)).solve().unwrap();
    assert_eq!(
        (solution.stop(), solution.bracket()),
        (StopReason::Gap, Some(f64::NEG_INFINITY..=f64::NEG_INFINITY))
    );
}

#[test]
fn a_gap_that_is_not_above_zero_is_refused() {
    for gap in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let error = Solver::new(&shop(1.0, 0.0)).accuracy(amount(gap)).solve().unwrap_err();
        assert!(matches!(error, SolveError::Options(cause) if cause.contains("gap")), "{error}");
    }
}

#[test]
fn an_endless_policy_weighs_an_exact_action_and_an_approximate_one_alike() {
    let mut builder = Model::builder();
    let (x, luck) = (builder.real("x", 0.0..=1.0), builder.intermediate("luck"));
    builder.action(Action::new("rest").set(x, 0.0).reward(x));
    builder.action(
        Action::new("gamble")
            .draw(luck, Distribution::uniform(0.0, 1.0).unwrap())
            .set(x, luck)
            .reward(1.0 + x),
    );
    let start = State::new(vec![0.0], Vec::new());
    let model = builder.discount(0.9).initial_state(start.clone()).build().unwrap();
    let solution = Solver::new(&model).horizon(Horizon::Infinite).accuracy(amount(0.01)).solve().unwrap();
    // Gambling earns 1 now, and 1.5 at each later step.
    assert_holds(solution.bracket().unwrap(), 14.5);
    assert_eq!(
        solution.final_stage().unwrap().policy().unwrap().decide(&start).unwrap().unwrap().name(),
        "gamble"
    );
}

#[test]
fn an_error_relative_to_values_of_zero_is_refused() {
    let mut builder = Model::builder();
    let (x, push) = (builder.real("x", 0.0..=1.0), builder.parameter("push"));
    builder.action(
        Action::new("go").parameter(push, -1.0..=2.0).set(x, x + push).reward(-Rule::from(push).pow(2.0)),
    );
    let solved = Solver::new(&builder.build().unwrap()).accuracy(Accuracy::RelativeEpsilon(0.01)).solve();
    assert!(matches!(&solved, Err(SolveError::Options(cause)) if cause.contains("absolute")), "{solved:?}");
}

#[test]
fn a_draw_or_a_curve_needs_no_continuous_state() {
    let mut builder = Model::builder();
    let (flag, draw) = (builder.boolean("flag"), Rule::draw(Distribution::uniform(2.0, 6.0).unwrap()));
    builder.action(
        Action::new("stay").chance(flag, flag).reward(Rule::max(&draw - 4.0, 0.0)).reward(draw.pow(2.0)),
    );
    let model = builder.initial_state(State::new(Vec::new(), vec![true])).build().unwrap();
    let solution = Solver::new(&model).accuracy(amount(0.01)).solve().unwrap();
    assert_holds(solution.bracket().unwrap(), 0.5 + 52.0 / 3.0);
    assert!(width(&solution) <= 0.01);
}
