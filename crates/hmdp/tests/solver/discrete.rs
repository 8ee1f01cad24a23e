//! Random models with enumerations, integers, clocks and finite draws, against a plain expectimax.
use hmdp::{
    Action, BoolVar, Distribution, Inequality, LinExpr, Model, Rule, Solution, Solver, State, Strictness, Var,
};
use proptest::prelude::*;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::expectimax::Expectimax;
use crate::random::{Move, assert_close, config};

const AMOUNTS: [f64; 5] = [0.0, 1.0, 2.0, 3.0, 4.0];
const LABELS: [&str; 3] = ["low", "middle", "high"];

struct Dice {
    random: ChaCha8Rng,
    /// What an expression may read.
    amounts: Vec<Var>,
    /// What a test may read by itself.
    regimes: Vec<Var>,
    booleans: Vec<BoolVar>,
}

impl Dice {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.random_range(0..choices.len())].clone()
    }

    fn whole_sum(&mut self) -> LinExpr {
        let mut sum = LinExpr::from(self.pick(&[-2.0, -1.0, 0.0, 0.0, 1.0]));
        for _ in 0..self.pick(&[1, 2, 2, 3]) {
            sum += self.pick(&[-3.0, -1.0, -1.0, 1.0, 1.0, 1.0, 2.0]) * self.pick(&self.amounts.clone());
        }
        sum
    }

    fn rule(&mut self, depth: usize, leaf: &dyn Fn(&mut Self) -> Rule) -> Rule {
        let kind = if depth == 0 { 0 } else { self.pick(&[0, 1, 2, 3, 3]) };
        if kind == 0 {
            return leaf(self);
        }
        let (yes, no) = (self.rule(depth - 1, leaf), self.rule(depth - 1, leaf));
        let (threshold, strictness) =
            (self.pick(&[0.0, 0.5, 1.0, 1.25]), self.pick(&[Strictness::Strict, Strictness::NonStrict]));
        match kind {
            1 => Rule::if_boolean(self.pick(&self.booleans.clone()), yes, no),
            2 => Rule::if_test(
                Inequality::new(self.pick(&self.regimes.clone()) - threshold, strictness),
                yes,
                no,
            ),
            _ => Rule::if_test(Inequality::new(self.whole_sum() - threshold, strictness), yes, no),
        }
    }

    fn reward(&mut self) -> Rule {
        if self.random.random_ratio(1, 24) {
            Rule::illegal()
        } else {
            (self.whole_sum() * self.pick(&[0.25, 1.0])).into()
        }
    }

    fn probability(&mut self) -> Rule {
        self.pick(&[0.0, 1.0, 0.25, 0.5]).into()
    }

    fn stock(&mut self) -> Rule {
        let sum = self.whole_sum();
        if self.random.random() { Rule::clamp(sum, -3.0..=4.0) } else { sum.into() }
    }
}

/// It has a market, a stock, a flag and a whole order. The seed decides on a second stock, a real level, a second
/// order, a switch, draws, a final reward, and which kind of clock it has.
fn model(seed: u64, horizon: usize) -> Model {
    let mut builder = Model::builder();
    let (market, flag, coin) = (
        builder.enumeration("market", LABELS),
        builder.boolean("flag"),
        builder.intermediate_boolean("coin"),
    );
    let mut dice = Dice {
        random: ChaCha8Rng::seed_from_u64(seed),
        amounts: Vec::new(),
        regimes: vec![market],
        booleans: vec![flag],
    };
    let stocks: Vec<_> =
        (0..dice.pick(&[1, 1, 2])).map(|at| builder.integer(format!("stock{at}"), -3.0..=4.0)).collect();
    let level = dice.random.random_ratio(1, 4).then(|| builder.real("level", -2.0..=2.0));
    let clock = match dice.pick(&[0, 1, 2, 2]) {
        1 => Some(builder.integer("week", 0.0..=2.0)).map(|week| (week, Rule::from(week + 1.0))),
        2 => Some(builder.enumeration("season", LABELS))
            .map(|season| (season, Rule::if_test(season.above(1.5), 0.0, season + 1.0))),
        _ => None,
    };
    dice.amounts.clone_from(&stocks);
    if dice.random.random_ratio(1, 3) {
        let reward = dice.rule(2, &Dice::reward);
        builder.final_reward(reward);
    }
    dice.regimes.extend(
        clock.iter().map(|clock| clock.0).chain(dice.random.random_ratio(1, 3).then(|| builder.step())),
    );

    let orders: Vec<_> =
        (0..dice.pick(&[1, 1, 1, 2])).map(|at| builder.whole_parameter(format!("order{at}"))).collect();
    let (switch, draws) =
        (builder.switch("rush"), [builder.intermediate("demand"), builder.intermediate("returns")]);
    let tables = [
        Distribution::table([(0.0, 1.0), (1.0, 2.0), (3.0, 1.0)]).unwrap(),
        Distribution::binomial(1.0, 0.5).unwrap(),
    ];
    for (name, orders) in [("buy", &orders[..]), ("wait", &[])].into_iter().take(dice.pick(&[1, 2])) {
        (dice.amounts, dice.booleans) = ([&stocks[..], orders].concat(), vec![flag]);
        let mut action =
            orders.iter().fold(Action::new(name), |action, order| action.parameter(*order, 0.0..=4.0));
        if dice.random.random_ratio(1, 4) {
            action = action.switch(switch);
            dice.booleans.push(switch);
        }
        for (var, table) in draws.iter().zip(&tables).take(dice.pick(&[0, 1, 1, 2])) {
            action = action.draw(*var, table.clone());
            dice.amounts.push(*var);
        }
        action = action.chance(coin, dice.rule(1, &Dice::probability));
        dice.booleans.push(coin);
        action = action.chance(flag, dice.rule(1, &Dice::probability));
        action = action.set(
            market,
            dice.rule(2, &|dice| dice.pick(&[0.0.into(), 1.0.into(), 2.0.into(), Rule::from(market)])),
        );
        action = stocks.iter().fold(action, |action, stock| action.set(*stock, dice.rule(1, &Dice::stock)));
        action = clock.iter().fold(action, |action, (var, next)| action.set(*var, next));
        if let Some(level) = level {
            action = action.set(level, Rule::clamp(level + 0.5 * dice.whole_sum(), -2.0..=2.0));
            dice.amounts.push(level);
        }
        dice.amounts.extend(dice.random.random_ratio(1, 3).then(|| builder.next(stocks[0])));
        builder.action(action.reward(dice.rule(2, &Dice::reward)).reward(dice.rule(2, &Dice::reward)));
    }
    let model = builder.discount(dice.pick(&[1.0, 0.5])).horizon(horizon).build().unwrap();
    model.with_start(state(&model, &mut dice.random)).unwrap()
}

fn state(model: &Model, random: &mut ChaCha8Rng) -> State {
    let value = |real: &hmdp::RealState| {
        let step = if real.levels().is_some() { 1.0 } else { 0.25 };
        real.range().start()
            + step
                * f64::from(
                    random.random_range(0..=((real.range().end() - real.range().start()) / step) as u32),
                )
    };
    State::new(model.reals().iter().map(value).collect(), vec![random.random()])
}

/// Holds the value, the diagram, the decision and the closed form to the truth, at every state that it has met.
fn assert_agrees(solution: &Solution, truth: &Expectimax<'_>) {
    let (model, met) = (solution.model(), truth.met());
    for horizon in 1..=model.horizon() {
        let stage = solution.stage(horizon).unwrap();
        let (function, covered, policy) =
            (stage.value_function().unwrap(), stage.covered().unwrap(), stage.policy().unwrap());
        let closed_form = policy.closed_form().unwrap();
        for (at, (_, state, value)) in met.iter().filter(|met| met.0 == horizon).enumerate() {
            assert_close(stage.value(state).unwrap(), *value, 1e-9);
            assert_close(function.evaluate(state.reals(), state.booleans()).unwrap(), *value, 1e-9);
            assert_eq!(covered.evaluate(state.reals(), state.booleans()).unwrap(), 1.0);
            for choice in
                (at % 7 == 0).then(|| [policy.decide(state), closed_form.decide(state)]).into_iter().flatten()
            {
                let choice = choice.unwrap();
                assert!(
                    choice
                        .iter()
                        .flat_map(|choice| choice.parameters())
                        .all(|(_, amount)| AMOUNTS.contains(amount)),
                    "{choice:?}"
                );
                let earned = choice
                    .map(|choice| truth.quality(model.horizon() - horizon, state, Move::of(model, &choice)));
                assert_close(earned.unwrap_or(f64::NEG_INFINITY), *value, 1e-9);
            }
        }
    }
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn from_the_start_every_state_in_reach_has_its_true_value_and_action(seed: u64) {
        let model = model(seed, 3);
        let truth = Expectimax::optimal(&model, &AMOUNTS);
        let value = truth.value(0, model.initial_state().unwrap());
        let solution = Solver::new(&model).from_start(true).solve().unwrap();
        assert_agrees(&solution, &truth);
        let bracket = solution.bracket().unwrap();
        assert_close(*bracket.start(), value, 1e-9);
        assert_eq!(bracket.start(), bracket.end());
    }

    #[test]
    fn so_has_every_declared_state_without_a_start(seed: u64) {
        let (model, mut random) = (model(seed, 2), ChaCha8Rng::seed_from_u64(seed));
        let truth = Expectimax::optimal(&model, &AMOUNTS);
        (0..3).for_each(|_| _ = truth.value(0, &state(&model, &mut random)));
        assert_agrees(&Solver::new(&model).solve().unwrap(), &truth);
    }
}
