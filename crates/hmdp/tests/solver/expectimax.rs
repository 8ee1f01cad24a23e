//! The Bellman equation on the states that a start leads to, for models with finitely many moves and outcomes.
use std::cell::RefCell;
use std::collections::BTreeMap;

use hmdp::{Model, Solution, State};

use crate::random::Move;

/// A number of steps taken, and a state.
type Key = (usize, Vec<u64>, Vec<bool>);

/// The moves to try at a step and a state.
type Moves<'a> = dyn Fn(usize, &State) -> Vec<Move<'a>> + 'a;

/// The value of each state that it has met. It tries the given values for each parameter, or follows a policy.
pub struct Expectimax<'a> {
    model: &'a Model,
    moves: Box<Moves<'a>>,
    known: RefCell<BTreeMap<Key, (State, f64)>>,
}

impl<'a> Expectimax<'a> {
    pub fn optimal(model: &'a Model, values: &'a [f64]) -> Self {
        Self { model, moves: Box::new(|_, _| Move::all(model, values)), known: RefCell::default() }
    }

    pub fn of_policy(solution: &'a Solution) -> Self {
        let model = solution.model();
        let policies: Vec<_> = (1..=model.horizon())
            .rev()
            .map(|stage| solution.stage(stage).unwrap().policy().unwrap())
            .collect();
        let moves = move |steps: usize, state: &State| {
            Vec::from_iter(policies[steps].decide(state).unwrap().map(|choice| Move::of(model, &choice)))
        };
        Self { model, moves: Box::new(moves), known: RefCell::default() }
    }

    pub fn value(&self, steps: usize, state: &State) -> f64 {
        let key =
            (steps, state.reals().iter().map(|x| (x + 0.0).to_bits()).collect(), state.booleans().to_vec());
        if let Some((_, value)) = self.known.borrow().get(&key) {
            return *value;
        }
        let value = if steps == self.model.horizon() {
            self.final_reward(state)
        } else {
            (self.moves)(steps, state)
                .into_iter()
                .map(|chosen| self.quality(steps, state, chosen))
                .fold(f64::NEG_INFINITY, f64::max)
        };
        self.known.borrow_mut().insert(key, (state.clone(), value));
        value
    }

    pub fn quality(&self, steps: usize, state: &State, chosen: Move<'_>) -> f64 {
        let chosen = chosen.after(self.model, steps);
        // A move that is illegal in one outcome is not followed in the others.
        if chosen.quality(self.model, state, &|_| 0.0) == f64::NEG_INFINITY {
            return f64::NEG_INFINITY;
        }
        chosen.quality(self.model, state, &|next| self.value(steps + 1, next))
    }

    /// Each state that it has met, with the number of steps to go and its value.
    pub fn met(&self) -> Vec<(usize, State, f64)> {
        let known = self.known.borrow();
        known
            .iter()
            .map(|((steps, ..), (state, value))| (self.model.horizon() - steps, state.clone(), *value))
            .collect()
    }

    fn final_reward(&self, state: &State) -> f64 {
        let (mut reals, mut booleans) =
            (vec![0.0; self.model.real_count()], vec![false; self.model.boolean_count()]);
        self.model.reals().iter().zip(state.reals()).for_each(|(real, x)| reals[real.var().index()] = *x);
        self.model
            .booleans()
            .iter()
            .zip(state.booleans())
            .for_each(|(b, value)| booleans[b.var().index()] = *value);
        self.model.final_reward().map_or(0.0, |rule| rule.evaluate(&reals, &booleans))
    }
}
