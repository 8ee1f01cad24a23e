//! Small random models, and the Bellman equation at one state.
//!
//! Their numbers are multiples of 1/2, so floating point is exact and states land on thresholds.
use hmdp::{Action, BoolVar, Choice, Equation, Inequality, LinExpr, Model, Rule, State, Strictness, Var};
use proptest::prelude::ProptestConfig;
use proptest::test_runner::RngSeed;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

pub fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Default::default()
    }
}

/// What a random model has, and the units that it is written in: a variable is `unit · x + shift`.
#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    pub seed: u64,
    pub reals: usize,
    pub booleans: usize,
    pub parameters: usize,
    pub switches: usize,
    pub has_noise: bool,
    pub unit: f64,
    pub shift: f64,
    pub money: f64,
}

struct Dice {
    random: ChaCha8Rng,
    recipe: Recipe,
    reals: Vec<Var>,
    booleans: Vec<BoolVar>,
}

impl Dice {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.random_range(0..choices.len())]
    }

    /// In plain units.
    fn affine(&mut self) -> LinExpr {
        let mut sum = LinExpr::from(self.pick(&[-2.0, -1.0, -0.5, 0.0, 0.0, 1.0, 2.0]));
        for _ in 0..self.reals.len().min(self.pick(&[1, 1, 2])) {
            let var = self.pick(&self.reals.clone());
            sum += self.pick(&[-1.0, 1.0, 1.0]) * (var - self.recipe.shift) / self.recipe.unit;
        }
        sum
    }

    fn rule(&mut self, depth: usize, leaf: &dyn Fn(&mut Self) -> Rule) -> Rule {
        let kind = if depth == 0 { 0 } else { self.pick(&[0, 1, 2, 2]) };
        if kind == 0 || kind == 1 && self.booleans.is_empty() {
            return leaf(self);
        }
        let (yes, no) = (self.rule(depth - 1, leaf), self.rule(depth - 1, leaf));
        if kind == 1 || self.reals.is_empty() {
            return Rule::if_boolean(self.pick(&self.booleans.clone()), yes, no);
        }
        let strictness = self.pick(&[Strictness::Strict, Strictness::NonStrict]);
        Rule::if_test(Inequality::new(self.affine(), strictness), yes, no)
    }

    fn place(&mut self) -> Rule {
        (self.affine() * self.recipe.unit + self.recipe.shift).into()
    }

    fn probability(&mut self) -> Rule {
        self.pick(&[0.0, 0.0, 1.0, 1.0, 0.25, 0.5]).into()
    }

    fn reward(&mut self) -> Rule {
        if self.random.random_ratio(1, 16) {
            Rule::illegal()
        } else {
            (self.affine() * self.recipe.money).into()
        }
    }
}

impl Recipe {
    pub fn new(seed: u64, reals: usize, booleans: usize) -> Self {
        Self {
            seed,
            reals,
            booleans,
            parameters: 0,
            switches: 0,
            has_noise: false,
            unit: 1.0,
            shift: 0.0,
            money: 1.0,
        }
    }

    pub fn range(&self, radius: f64) -> std::ops::RangeInclusive<f64> {
        self.shift - radius * self.unit..=self.shift + radius * self.unit
    }

    pub fn model(&self) -> Model {
        let mut builder = Model::builder();
        let reals: Vec<_> =
            (0..self.reals).map(|at| builder.real(format!("x{at}"), self.range(2.0))).collect();
        let booleans: Vec<_> = (0..self.booleans).map(|at| builder.boolean(format!("b{at}"))).collect();
        let parameters: Vec<_> = (0..self.parameters).map(|at| builder.parameter(format!("a{at}"))).collect();
        let switches: Vec<_> = (0..self.switches).map(|at| builder.switch(format!("s{at}"))).collect();
        let (noise, middle, coin) =
            (builder.noise("n"), builder.intermediate("m"), builder.intermediate_boolean("coin"));
        let mut dice = Dice {
            random: ChaCha8Rng::seed_from_u64(self.seed),
            recipe: *self,
            reals: Vec::new(),
            booleans: Vec::new(),
        };
        for name in &["left", "right"][..if self.parameters > 0 { dice.pick(&[1, 2]) } else { 2 }] {
            (dice.reals, dice.booleans) =
                ([&reals[..], &parameters].concat(), [&booleans[..], &switches].concat());
            let mut action = parameters
                .iter()
                .fold(Action::new(*name), |action, var| action.parameter(*var, self.range(1.0)));
            action = switches.iter().fold(action, |action, switch| action.switch(*switch));
            if self.has_noise {
                action = action.noise_range(noise, self.range(0.5));
                dice.reals.push(noise);
            }
            action = action.chance(coin, dice.rule(1, &Dice::probability));
            dice.booleans.push(coin);
            if self.reals > 0 {
                action = action.set(middle, dice.rule(1, &Dice::place));
                dice.reals.push(middle);
            }
            for at in 0..self.reals.max(self.booleans) {
                if let Some(&var) = booleans.get(at) {
                    let rule = if dice.random.random_ratio(1, 4) {
                        var.into()
                    } else {
                        dice.rule(2, &Dice::probability)
                    };
                    action = action.chance(var, rule);
                    dice.booleans.extend(dice.random.random_ratio(1, 3).then(|| builder.next_boolean(var)));
                }
                if let Some(&var) = reals.get(at) {
                    action = action.set(var, dice.rule(1, &Dice::place));
                    dice.reals.push(builder.next(var));
                }
            }
            for _ in 0..self.booleans.max(2) {
                action = action.reward(dice.rule(2, &Dice::reward));
            }
            if let [first, second, ..] = switches[..] {
                action = action
                    .require("not both", Rule::if_boolean(first, Rule::if_boolean(second, 0.0, 1.0), 1.0));
            }
            builder.action(action);
        }
        builder.discount(dice.pick(&[1.0, 1.0, 0.5, 0.5, 0.0])).horizon(3).build().unwrap()
    }

    /// States of the declared box, on a grid.
    pub fn states(&self, count: usize) -> Vec<State> {
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        let mut state = || {
            let reals = (0..self.reals)
                .map(|_| self.shift + self.unit * f64::from(random.random_range(-4..=4)) / 2.0)
                .collect();
            State::new(reals, (0..self.booleans).map(|_| random.random()).collect())
        };
        (0..count).map(|_| state()).collect()
    }
}

fn plus(a: f64, b: f64) -> f64 {
    if (a + b).is_nan() { f64::NEG_INFINITY } else { a + b }
}

/// An action with everything about it chosen.
pub struct Move<'a> {
    pub action: &'a Action,
    pub reals: Vec<(Var, f64)>,
    pub switches: Vec<BoolVar>,
}

impl<'a> Move<'a> {
    pub fn of(model: &'a Model, choice: &Choice) -> Self {
        Self {
            action: &model.actions()[choice.action()],
            reals: choice.parameters().to_vec(),
            switches: choice.switches().to_vec(),
        }
    }

    /// The same move, made after some steps.
    pub fn after(mut self, model: &Model, steps: usize) -> Self {
        self.reals.extend(model.step().map(|step| (step, steps as f64)));
        self
    }

    /// Every move whose parameters are among `values`.
    pub fn all(model: &'a Model, values: &[f64]) -> Vec<Self> {
        let moves_of = |action: &'a Action| {
            let (parameters, switches) = (action.parameters(), action.switches());
            (0..values.len().pow(parameters.len() as u32) << switches.len()).map(move |number| {
                let digit = |at: usize| {
                    values[(number >> switches.len()) / values.len().pow(at as u32) % values.len()]
                };
                let reals = parameters.iter().enumerate().map(|(at, (var, _))| (*var, digit(at))).collect();
                let on = switches.iter().enumerate().filter(|(at, _)| number >> at & 1 == 1);
                Self { action, reals, switches: on.map(|(_, switch)| *switch).collect() }
            })
        };
        model.actions().iter().flat_map(moves_of).collect()
    }

    /// The expected reward and discounted `future`.
    pub fn quality(&self, model: &Model, state: &State, future: &dyn Fn(&State) -> f64) -> f64 {
        let (mut reals, mut booleans) = (vec![0.0; model.real_count()], vec![false; model.boolean_count()]);
        model.reals().iter().zip(state.reals()).for_each(|(real, x)| reals[real.var().index()] = *x);
        model
            .booleans()
            .iter()
            .zip(state.booleans())
            .for_each(|(b, value)| booleans[b.var().index()] = *value);
        self.reals.iter().for_each(|(var, x)| reals[var.index()] = *x);
        self.switches.iter().for_each(|switch| booleans[switch.index()] = true);
        self.expect(model, self.action.equations(), &mut reals, &mut booleans, future)
    }

    fn expect(
        &self,
        model: &Model,
        rest: &[Equation],
        x: &mut [f64],
        b: &mut [bool],
        future: &dyn Fn(&State) -> f64,
    ) -> f64 {
        match rest {
            [Equation::Real(var, rule), rest @ ..] => {
                x[var.index()] = rule.evaluate(x, b);
                self.expect(model, rest, x, b, future)
            }
            [Equation::Draw(var, distribution), rest @ ..] => {
                distribution.outcomes().expect("a finite draw").iter().fold(0.0, |sum, &(value, chance)| {
                    x[var.index()] = value;
                    plus(sum, chance * self.expect(model, rest, x, b, future))
                })
            }
            [other, rest @ ..] => {
                let Equation::Chance(var, rule) = other else { panic!("an unknown kind of equation") };
                let chance = rule.evaluate(x, b);
                let outcomes =
                    [(true, chance), (false, 1.0 - chance)].into_iter().filter(|outcome| outcome.1 > 0.0);
                outcomes.fold(0.0, |sum, (value, chance)| {
                    b[var.index()] = value;
                    plus(sum, chance * self.expect(model, rest, x, b, future))
                })
            }
            _ if self.action.requirements().iter().any(|(_, rule)| rule.evaluate(x, b) == 0.0) => {
                f64::NEG_INFINITY
            }
            _ => {
                let reward = self.action.rewards().iter().map(|term| term.evaluate(x, b)).fold(0.0, plus);
                if reward == f64::NEG_INFINITY || model.discount() == 0.0 {
                    return reward;
                }
                let reals = model.reals().iter().map(|real| x[real.next().index()]).collect();
                let next =
                    State::new(reals, model.booleans().iter().map(|state| b[state.next().index()]).collect());
                plus(reward, model.discount() * future(&next))
            }
        }
    }
}

/// V for a model with no parameters and no noise.
pub fn expectimax(model: &Model, horizon: usize, state: &State) -> f64 {
    if horizon == 0 {
        return 0.0;
    }
    let quality =
        |chosen: &Move<'_>| chosen.quality(model, state, &|next| expectimax(model, horizon - 1, next));
    Move::all(model, &[0.0]).iter().map(quality).fold(f64::NEG_INFINITY, f64::max)
}

#[track_caller]
pub fn assert_close(got: f64, wanted: f64, slack: f64) {
    assert!(got == wanted || (got - wanted).abs() <= slack, "{got} is not within {slack} of {wanted}");
}
