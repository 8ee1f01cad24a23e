//! True distributions and curves, against dynamic programming on a fine grid.
use hmdp::{Accuracy, Action, Distribution, Model, ModelBuilder, Rule, Side, SolveError, Solver, State, Var};

const HORIZON: usize = 3;
/// The grid's step, and its points on each side of zero.
const GRID: (f64, i32) = (1.0 / 64.0, 64 * 30);
/// How far the grid's values may be from the truth.
const DOUBT: f64 = 2e-3;

type Unary<T> = fn(T) -> T;
type Binary<T> = fn(T, T) -> T;

/// A stock, to which an order of 0 to 2 is added before a draw moves it. Each part is given as a rule and in numbers.
struct Stock {
    draw: Distribution,
    /// The draw's density, up to a factor, and where it is not negligible.
    density: (fn(f64) -> f64, [f64; 2]),
    next: (Binary<Rule>, Binary<f64>),
    /// The reward for the next stock, and the cost of an order.
    reward: (Unary<Rule>, Unary<f64>),
    cost: (Unary<Rule>, Unary<f64>),
}

/// Backlogging, with a fixed cost for each order.
fn inventory() -> Stock {
    Stock {
        draw: Distribution::gamma(2.0, 0.5).unwrap(),
        density: (|w| w * (-2.0 * w).exp(), [0.0, 9.0]),
        next: (|stock, demand| stock - demand, |stock, demand| stock - demand),
        reward: (|x| Rule::min(-&x, 4.0 * x), |x| (-x).min(4.0 * x)),
        cost: (|order| order.above(0.0), |order| f64::from(order > 0.0)),
    }
}

/// The draw passes through `abs`, `min` and `max`, and the reward jumps.
fn tank() -> Stock {
    Stock {
        draw: Distribution::normal(0.0, 1.0).unwrap(),
        density: (|w| (-0.5 * w * w).exp(), [-6.0, 6.0]),
        next: (
            |level, w| Rule::clamp(level - Rule::abs(w), 0.0..=3.0),
            |level, w| (level - w.abs()).clamp(0.0, 3.0),
        ),
        reward: (|x| 3.0 * x.above(1.0) - x, |x| 3.0 * f64::from(x > 1.0) - x),
        cost: (|order| 0.5 * order, |order| 0.5 * order),
    }
}

/// A test on the draw decides how it moves the stock.
fn spoilage() -> Stock {
    Stock {
        draw: Distribution::laplace(0.0, 0.5).unwrap(),
        density: (|w| (-2.0 * w.abs()).exp(), [-7.0, 7.0]),
        next: (
            |stock, w| Rule::if_else(w.above(0.5), &stock - 2.0, &stock + &w),
            |stock, w| if w > 0.5 { stock - 2.0 } else { stock + w },
        ),
        reward: (|x| -Rule::abs(x), |x| -x.abs()),
        cost: (|order| 0.25 * order, |order| 0.25 * order),
    }
}

/// A concave utility of the next stock, and a quadratic cost.
fn curved() -> Stock {
    Stock {
        draw: Distribution::uniform(0.0, 1.0).unwrap(),
        density: (|_| 1.0, [0.0, 1.0]),
        next: (|stock, w| Rule::max(stock - w, 0.0), |stock, w| (stock - w).max(0.0)),
        reward: (|x| 2.0 * (&x + 0.25).sqrt() - (-x).exp(), |x| 2.0 * (x + 0.25).sqrt() - (-x).exp()),
        cost: (|order| &order * &order, |order| order * order),
    }
}

impl Stock {
    fn add_to(&self, builder: &mut ModelBuilder, action: Action, name: &str) -> Action {
        let (stock, order) = (builder.real(name, 0.0..=2.0), builder.parameter(format!("more {name}")));
        let next = self.next.0((stock + order).into(), Rule::draw(self.draw.clone()));
        let action = action.parameter(order, 0.0..=2.0).set(stock, next);
        action.reward(self.reward.0(builder.next(stock).into()) - self.cost.0(order.into()))
    }

    /// The values at the stocks 0, 1 and 2. Draws lie midway between the grid's points, so none falls on a jump.
    fn on_grid(&self) -> [f64; 3] {
        let ((step, half), (density, [low, high])) = (GRID, self.density);
        let draws: Vec<f64> =
            (0..((high - low) / step) as i32).map(|k| low + (f64::from(k) + 0.5) * step).collect();
        let weights: Vec<f64> = draws.iter().map(|w| density(*w)).collect();
        let (total, stocks) = (weights.iter().sum::<f64>(), (-half..=half).map(|k| f64::from(k) * step));
        let mut value = vec![0.0; stocks.clone().count()];
        for _ in 0..HORIZON {
            let later = |x: f64| {
                let place = (x / step + f64::from(half)).clamp(0.0, f64::from(2 * half - 1));
                let at = place as usize;
                self.reward.1(x) + value[at] + place.fract() * (value[at + 1] - value[at])
            };
            let mean = |x| {
                draws.iter().zip(&weights).map(|(w, p)| p * later(self.next.1(x, *w))).sum::<f64>() / total
            };
            let ahead: Vec<f64> = stocks.clone().map(mean).collect();
            let best = |at: usize| {
                let orders = ahead[at..].iter().zip(0..=(2.0 / step) as i32);
                orders.map(|(mean, k)| mean - self.cost.1(f64::from(k) * step)).fold(f64::MIN, f64::max)
            };
            value = (0..ahead.len()).map(best).collect();
        }
        [0.0, 1.0, 2.0].map(|x| value[(x / step) as usize + half as usize])
    }
}

/// Independent stocks side by side, which all start at 1.
fn model(stocks: &[&Stock]) -> Model {
    let mut builder = Model::builder();
    let action = stocks
        .iter()
        .zip(["x", "y"])
        .fold(Action::new("order"), |action, (stock, name)| stock.add_to(&mut builder, action, name));
    builder
        .action(action)
        .horizon(HORIZON)
        .initial_state(State::new(vec![1.0; stocks.len()], vec![]))
        .build()
        .unwrap()
}

#[track_caller]
fn assert_holds(bracket: std::ops::RangeInclusive<f64>, truth: f64, case: impl std::fmt::Debug) {
    assert!(
        bracket.start() - DOUBT <= truth && truth <= bracket.end() + DOUBT,
        "{case:?}: {truth} is outside {bracket:?}"
    );
}

fn check_every_option(stock: &Stock) {
    let (model, truths) = (model(&[stock]), stock.on_grid());
    let bracket = Solver::new(&model)
        .accuracy(Accuracy::Gap { amount: 0.01, share: 0.0 })
        .solve()
        .unwrap()
        .bracket()
        .unwrap();
    assert!(bracket.end() - bracket.start() <= 0.01, "{bracket:?}");
    assert_holds(bracket, truths[1], "gap");
    for (accuracy, most) in [
        (Accuracy::MaxError(0.1), 0.1),
        (Accuracy::Epsilon(0.1), 0.3),
        (Accuracy::RelativeEpsilon(0.01), 0.3),
    ] {
        for side in [Side::Both, Side::Lower, Side::Upper] {
            let stage =
                Solver::new(&model).accuracy(accuracy).side(side).solve().unwrap().final_stage().unwrap();
            let bound = stage.error_bound();
            assert!(0.0 < bound && bound <= most, "{accuracy:?} {side:?}: {bound}");
            for (x, truth) in [0.0, 1.0, 2.0].into_iter().zip(truths) {
                let value = stage.value(&State::new(vec![x], vec![])).unwrap();
                let [below, above] =
                    [Side::Lower, Side::Upper].map(|edge| if side == edge { 0.0 } else { bound });
                assert_holds(value - below..=value + above, truth, (accuracy, side, x));
            }
        }
    }
}

#[test]
fn the_bound_holds_for_an_inventory() {
    check_every_option(&inventory());
}

#[test]
fn the_bound_holds_through_abs_and_a_clamp_to_a_reward_that_jumps() {
    check_every_option(&tank());
}

#[test]
fn the_bound_holds_through_a_test_on_the_draw() {
    check_every_option(&spoilage());
}

#[test]
fn the_bound_holds_for_curves() {
    check_every_option(&curved());
}

#[test]
fn two_independent_stocks_are_worth_the_sum_of_their_values() {
    let (first, second) = (inventory(), tank());
    let solver = Solver::new(&model(&[&first, &second])).accuracy(Accuracy::Gap { amount: 0.1, share: 0.0 });
    let bracket = solver.solve().unwrap().bracket().unwrap();
    assert!(bracket.end() - bracket.start() <= 0.1, "{bracket:?}");
    assert_holds(bracket, first.on_grid()[1] + second.on_grid()[1], "");
}

#[test]
fn two_stocks_with_concave_values_are_worth_the_sum_of_them() {
    let stock = Stock { cost: (|order| 0.5 * order, |order| 0.5 * order), ..inventory() };
    let solver = Solver::new(&model(&[&stock, &stock])).accuracy(Accuracy::Gap { amount: 0.03, share: 0.0 });
    let bracket = solver.solve().unwrap().bracket().unwrap();
    assert!(bracket.end() - bracket.start() <= 0.03, "{bracket:?}");
    assert_holds(bracket, 2.0 * stock.on_grid()[1], "");
}

/// Two tanks fill by a uniform draw a step, overflow at 12, and can be drained. A unit under 3 or over 9 costs 1 a step.
fn tanks(start: f64, horizon: usize) -> Model {
    let (mut builder, mut action) = (Model::builder(), Action::new("drain"));
    for name in ["x", "y"] {
        let (level, drain) = (builder.real(name, 0.0..=12.0), builder.parameter(format!("drain {name}")));
        let rain = Rule::draw(Distribution::uniform(0.0, 2.0).unwrap());
        let next = builder.next(level);
        action = action.parameter(drain, 0.0..=12.0).require("enough", (level - drain).at_least(0.0));
        action = action.set(level, Rule::min(level - drain + rain, 12.0));
        action = action.reward(Rule::min(next - 3.0, 0.0) + Rule::min(9.0 - next, 0.0));
    }
    builder.action(action).horizon(horizon).initial_state(State::new(vec![start; 2], vec![])).build().unwrap()
}

#[test]
fn a_band_that_costs_nothing_adds_no_error_however_long_the_horizon() {
    let solve = |start, amount| {
        Solver::new(&tanks(start, 200)).accuracy(Accuracy::Gap { amount, share: 0.0 }).solve().unwrap()
    };
    let safe = solve(5.0, 1e-6);
    assert_eq!((safe.stop(), safe.passes().len()), (hmdp::StopReason::Gap, 2));
    assert_holds(safe.bracket().unwrap(), 0.0, "from the band");

    // After n steps a tank is short by the mean of (1 − a sum of n draws)⁺, which is 1/(2ⁿ·(n + 1)!).
    let short =
        (1..12).map(|n| 1.0 / (2f64.powi(n) * (2..=n + 1).map(f64::from).product::<f64>())).sum::<f64>();
    let low = solve(2.0, 0.02);
    assert_eq!(low.stop(), hmdp::StopReason::Gap);
    assert_holds(low.bracket().unwrap(), -2.0 * short, "from under the band");
}

#[test]
fn a_continuous_draw_needs_an_error_option() {
    assert!(matches!(Solver::new(&model(&[&inventory()])).solve(), Err(SolveError::NeedsErrorOption { .. })));
}

/// The warnings for a stock that Poisson demand is taken from.
fn warnings(with: impl Fn(Action, Var, Var) -> Action) -> Vec<String> {
    let mut builder = Model::builder();
    let stock = builder.real("stock", 0.0..=10.0);
    let action = Action::new("sell")
        .set(stock, stock - Rule::draw(Distribution::poisson(5.0).unwrap()).named("demand"));
    let action = with(action, stock, builder.next(stock));
    Solver::new(&builder.action(action).horizon(2).build().unwrap()).solve().unwrap().warnings().to_vec()
}

#[test]
fn a_dropped_tail_that_would_be_illegal_earns_a_warning() {
    let ignored = |what| {
        [format!(
            "a value of demand above 29 has a probability under 1e-12 and is ignored, though it can {what}"
        )]
    };
    let backlog = warnings(|action, _, next| action.require("backlog", next.at_least(-100.0)));
    assert_eq!(backlog, ignored("break the requirement backlog"));
    let ruin =
        warnings(|action, _, next| action.reward(Rule::if_else(next.at_least(-100.0), 0.0, Rule::illegal())));
    assert_eq!(ruin, ignored("make action sell illegal"));
    let dead_end = warnings(|action, stock, _| action.require("solvent", stock.at_least(-100.0)));
    assert_eq!(dead_end, ignored("lead to a state with no legal action"));
    assert!(warnings(|action, _, next| action.require("room", next.at_most(10.0))).is_empty());
}
