//! One step of a model, worked out in numbers.
use linexpr::Var;
use rand::{Rng, RngExt};
use xadd_core::BoolVar;

use super::{Action, Equation, Model, Rule, State};

/// A value for every variable of a model, during one step.
pub(crate) struct World {
    pub reals: Vec<f64>,
    pub booleans: Vec<bool>,
}

impl World {
    /// The world at a state, after `steps_taken` steps. What is yet to be chosen or drawn is 0 or false.
    pub fn new(model: &Model, state: &State, steps_taken: usize) -> Self {
        let empty =
            Self { reals: vec![0.0; model.real_count()], booleans: vec![false; model.boolean_count()] };
        let reals = model.reals().iter().map(|real| real.var()).zip(state.reals().iter().copied());
        let step = model.step().map(|step| (step, steps_taken as f64));
        let booleans = model.booleans().iter().zip(state.booleans());
        empty.with(reals.chain(step), booleans.filter(|(_, is_true)| **is_true).map(|(b, _)| b.var()))
    }

    /// Gives values to more variables, such as parameters and noise, and makes some booleans true.
    pub fn with(
        mut self,
        reals: impl IntoIterator<Item = (Var, f64)>,
        true_booleans: impl IntoIterator<Item = BoolVar>,
    ) -> Self {
        reals.into_iter().for_each(|(var, value)| self.reals[var.index()] = value);
        true_booleans.into_iter().for_each(|var| self.booleans[var.index()] = true);
        self
    }

    pub fn value(&self, rule: &Rule) -> f64 {
        rule.evaluate(&self.reals, &self.booleans)
    }

    /// Works out the action's equations, with draws from their true distributions.
    pub fn advance(&mut self, action: &Action, random: &mut impl Rng) {
        self.advance_with(action, random, |_, drawn| drawn);
    }

    /// The same, where `replace` may put another value in the place of a draw.
    pub fn advance_with(
        &mut self,
        action: &Action,
        random: &mut impl Rng,
        replace: impl Fn(Var, f64) -> f64,
    ) {
        for equation in action.equations() {
            match equation {
                Equation::Real(var, rule) => self.reals[var.index()] = self.value(rule),
                Equation::Chance(var, rule) => {
                    self.booleans[var.index()] = random.random::<f64>() < self.value(rule);
                }
                Equation::Draw(var, distribution) => {
                    self.reals[var.index()] = replace(*var, distribution.sample(random))
                }
                Equation::Curve(var, curve, rule) => self.reals[var.index()] = curve.value(self.value(rule)),
            }
        }
    }

    /// The reward of a step that has been worked out: −∞ if it was illegal, or the model undefined.
    pub fn reward(&self, action: &Action) -> f64 {
        let mut conditions = action.requirements().iter().chain(action.checks());
        let sum = action.rewards().iter().fold(0.0, |sum, term| sum + self.value(term));
        if sum.is_nan() || conditions.any(|(_, rule)| self.value(rule) == 0.0) {
            f64::NEG_INFINITY
        } else {
            sum
        }
    }

    pub fn next_state(&self, model: &Model) -> State {
        let reals = model.reals().iter().map(|real| self.reals[real.next().index()]).collect();
        State::new(reals, model.booleans().iter().map(|b| self.booleans[b.next().index()]).collect())
    }
}
