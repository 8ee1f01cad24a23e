//! Formulas mean the same before and after `build` expands them.
use hmdp::{Action, BoolVar, Distribution, Equation, Fault, Model, ModelBuilder, Rule, Solver, State, Var};
use proptest::prelude::*;

/// The state variables `x`, `n`, `mode` and `on`, which an action keeps as they are.
struct Shop {
    builder: ModelBuilder,
    x: Var,
    n: Var,
    mode: Var,
    on: BoolVar,
}

impl Shop {
    fn new() -> Self {
        let mut builder = Model::builder();
        let (x, n) = (builder.real("x", -4.0..=4.0), builder.integer("n", 0.0..=5.0));
        let (mode, on) = (builder.enumeration("mode", ["low", "mid", "high"]), builder.boolean("on"));
        Self { builder, x, n, mode, on }
    }

    fn action(&self) -> Action {
        Action::new("a")
            .set(self.x, self.x)
            .set(self.n, self.n)
            .set(self.mode, self.mode)
            .chance(self.on, self.on)
    }

    fn with_reward(mut self, reward: impl FnOnce(&mut Self) -> Rule) -> Result<Model, hmdp::ModelError> {
        let action = self.action().reward(reward(&mut self));
        self.builder.action(action).build()
    }
}

/// The mean of the reward, over the random booleans of these equations.
fn mean_reward(action: &Action, equations: &[Equation], reals: &mut [f64], booleans: &mut [bool]) -> f64 {
    match equations {
        [] => action.rewards().iter().map(|term| term.evaluate(reals, booleans)).sum(),
        [Equation::Real(var, rule), rest @ ..] => {
            reals[var.index()] = rule.evaluate(reals, booleans);
            mean_reward(action, rest, reals, booleans)
        }
        [Equation::Chance(var, rule), rest @ ..] => {
            let chance = rule.evaluate(reals, booleans);
            let outcomes =
                [(true, chance), (false, 1.0 - chance)].into_iter().filter(|outcome| outcome.1 > 0.0);
            let weighted = outcomes.map(|(value, weight)| {
                booleans[var.index()] = value;
                weight * mean_reward(action, rest, reals, booleans)
            });
            weighted.sum()
        }
        _ => panic!("these models have no other draws"),
    }
}

fn reward_at(model: &Model, state: &State) -> f64 {
    let (mut reals, mut booleans) = (vec![0.0; model.real_count()], vec![false; model.boolean_count()]);
    model.reals().iter().zip(state.reals()).for_each(|(real, &x)| reals[real.var().index()] = x);
    model.booleans().iter().zip(state.booleans()).for_each(|(b, &value)| booleans[b.var().index()] = value);
    mean_reward(&model.actions()[0], model.actions()[0].equations(), &mut reals, &mut booleans)
}

type Operation = (fn(&Rule, &Rule, &Rule) -> Rule, fn(f64, f64, f64) -> f64);

const OPERATIONS: [Operation; 13] = [
    (|a, b, _| a + b, |a, b, _| a + b),
    (|a, b, _| a - 0.5 * b, |a, b, _| a - 0.5 * b),
    (|a, b, _| Rule::min(a, b), |a, b, _| a.min(b)),
    (|a, b, _| Rule::max(a, b), |a, b, _| a.max(b)),
    (|a, _, _| Rule::abs(a - 1.0), |a, _, _| (a - 1.0).abs()),
    (|a, b, _| a.below(b), |a, b, _| f64::from(a < b)),
    (|a, b, _| a.equals(b), |a, b, _| f64::from(a == b)),
    (|a, b, _| a.and(b), |a, b, _| f64::from(a != 0.0 && b != 0.0)),
    (|a, b, _| (!a).or(b), |a, b, _| f64::from(a == 0.0 || b != 0.0)),
    (|a, b, c| Rule::if_else(a, b, c), |a, b, c| if a == 0.0 { c } else { b }),
    (|a, b, c| a.at_least(b) * c, |a, b, c| f64::from(a >= b) * c),
    (|a, b, _| Rule::clamp(a, -2.0..=2.0).floor() * b, |a, b, _| a.clamp(-2.0, 2.0).floor() * b),
    (|a, _, _| a.round(), |a, _, _| a.round_ties_even()),
];

proptest! {
    /// Each operation takes earlier results, so some coins are shared and some are not. All numbers are exact in binary.
    #[test]
    fn an_expanded_formula_has_the_mean_of_the_formula(
        program in prop::collection::vec((0..OPERATIONS.len(), any::<[prop::sample::Index; 3]>()), 1..8),
        states in prop::collection::vec((-16..=16, 0..=5, 0..3, any::<bool>()), 8),
    ) {
        let model = Shop::new().with_reward(|shop| {
            let coins = [Rule::bernoulli(0.25), Rule::bernoulli(Rule::if_boolean(shop.on, 0.5, 0.125))];
            let mut rules = vec![shop.x.into(), shop.n.into(), shop.mode.into(), shop.on.into(), Rule::from(shop.n - 2.0)];
            rules.extend(coins);
            for (operation, [a, b, c]) in &program {
                rules.push(OPERATIONS[*operation].0(a.get(&rules), b.get(&rules), c.get(&rules)));
            }
            rules[rules.len() - 2..].iter().sum()
        }).unwrap();
        for (quarters, n, mode, on) in states {
            let [x, n, mode] = [f64::from(quarters) / 4.0, f64::from(n), f64::from(mode)];
            let second = if on { 0.5 } else { 0.125 };
            let outcomes = [(0.0, 0.75), (1.0, 0.25)].map(|first| [(0.0, 1.0 - second), (1.0, second)].map(|second| (first, second)));
            let mean = outcomes.as_flattened().iter().map(|(first, second)| {
                let mut values = vec![x, n, mode, f64::from(on), n - 2.0, first.0, second.0];
                for (operation, [a, b, c]) in &program {
                    values.push(OPERATIONS[*operation].1(*a.get(&values), *b.get(&values), *c.get(&values)));
                }
                first.1 * second.1 * values[values.len() - 2..].iter().sum::<f64>()
            });
            let (found, expected) = (reward_at(&model, &State::new(vec![x, n, mode], vec![on])), mean.sum::<f64>());
            prop_assert!((found - expected).abs() < 1e-9, "{found}, not {expected}, at {x} {n} {mode} {on}");
        }
    }
}

#[test]
fn a_long_sum_of_piecewise_terms_stays_small() {
    let mut builder = Model::builder();
    let stocks: Vec<_> = (0..40).map(|item| builder.real(format!("stock{item}"), 0.0..=9.0)).collect();
    let total: Rule = stocks.iter().map(|&stock| Rule::max(stock - 3.0, 0.0)).sum();
    let action = stocks.iter().fold(Action::new("a"), |action, &stock| action.set(stock, stock));
    let model = builder.action(action.reward(2.0 * &total + Rule::min(&total, 50.0))).build().unwrap();
    let action = &model.actions()[0];
    let rules = action.equations().iter().map(Equation::rule).chain(action.rewards());
    assert!(rules.map(|rule| rule.subrules().len()).sum::<usize>() < 3_000);
    assert_eq!(reward_at(&model, &State::new(vec![5.0; 40], vec![])), 2.0 * 80.0 + 50.0);
}

#[test]
fn data_by_step_and_by_label_stand_where_numbers_do() {
    let mut shop = Shop::new();
    shop.builder.horizon(3).initial_state(State::new(vec![2.0, 0.0, 2.0], vec![false]));
    let model = shop.with_reward(|shop| {
        let (price, rate) = (shop.builder.by_step([1.0, 10.0, 100.0]), shop.builder.by_step([1.0, 2.0, 0.0]));
        let factor = shop.builder.by_label(shop.mode, [("high", 3.0), ("low", 1.0), ("mid", 2.0)]);
        price * shop.x + Rule::draw_from("poisson", [rate * factor]) + shop.builder.is(shop.mode, "high")
    });
    let bracket = Solver::new(&model.unwrap()).from_start(true).solve().unwrap().bracket().unwrap();
    assert!((bracket.start() - (222.0 + 9.0 + 3.0)).abs() < 1e-8, "{bracket:?}");
}

#[test]
fn a_final_reward_may_be_a_formula() {
    let mut shop = Shop::new();
    let worth = Rule::if_else(shop.on, Rule::illegal(), Rule::from(shop.n) * Rule::abs(shop.x));
    shop.builder.final_reward(worth);
    let solution = Solver::new(&shop.with_reward(|_| 1.0.into()).unwrap()).solve().unwrap();
    let value =
        |on| solution.final_stage().unwrap().value(&State::new(vec![-1.5, 4.0, 0.0], vec![on])).unwrap();
    assert_eq!([value(false), value(true)], [7.0, f64::NEG_INFINITY]);
}

#[test]
fn what_cannot_be_expanded_is_refused_by_the_users_names() {
    let refusal = |reward: fn(&mut Shop) -> Rule| Shop::new().with_reward(reward).unwrap_err();
    let product =
        refusal(|shop| Rule::draw(Distribution::normal(0.0, 1.0).unwrap()).named("surprise") * shop.x);
    let message = "a product of the draw `surprise` and the real variable `x` is not piecewise linear";
    assert_eq!(product.fault(), &Fault::NotLinear(message.into()));
    assert!(product.to_string().starts_with("in action `a`, the reward: "));

    type Formula = fn(&mut Shop) -> Rule;
    let causes: [(Formula, _); 7] = [
        (|shop| shop.builder.is(shop.mode, "top"), "`mode` has no label `top`"),
        (|shop| shop.builder.is(shop.x, "low"), "`x` is not an enumeration"),
        (
            |shop| shop.builder.by_label(shop.mode, [("low", 1.0), ("high", 2.0)]),
            "no value is given for the label `mid`",
        ),
        (
            |shop| Rule::max(Rule::from(shop.x).pow(2.0), 1.0),
            "a smooth curve can only be added to the reward",
        ),
        (|_| Rule::discrete([(1.0, 0.5), (2.0, 0.25)]), "the probabilities add up to 0.75"),
        (|_| Rule::draw_from("poison", [1.0]), "no distribution \"poison\""),
        (|_| Rule::from(Var::new(99)).floor(), "not declared"),
    ];
    for (reward, cause) in causes {
        assert!(refusal(reward).to_string().contains(cause), "{}", refusal(reward));
    }
}

#[test]
fn a_solve_fails_where_it_covers_a_formula_with_no_value() {
    let mut shop = Shop::new();
    shop.builder.initial_state(State::new(vec![0.0, 4.0, 0.0], vec![false]));
    let model = shop.with_reward(|shop| 12.0 / Rule::from(shop.n)).unwrap();
    assert_eq!(Solver::new(&model).from_start(true).solve().unwrap().bracket(), Some(3.0..=3.0));
    assert!(Solver::new(&model).solve().unwrap_err().to_string().contains("division by zero"));
}

#[test]
fn a_formula_that_needs_its_own_value_is_a_cycle() {
    let mut builder = Model::builder();
    let (x, helper) = (builder.real("x", 0.0..=1.0), builder.intermediate("helper"));
    let action = Action::new("a").set(x, Rule::abs(helper) + 1.0).set(helper, builder.next(x));
    assert!(builder.action(action).build().unwrap_err().to_string().contains("cycle"));
}
