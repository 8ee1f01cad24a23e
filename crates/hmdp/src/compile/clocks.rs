//! A *clock* is a state variable whose value after k steps follows from the start, whatever the policy does
//! and whatever is drawn. From the start it is a constant at each step, and so costs nothing.
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use xadd_core::{BoolVar, Store, Var};

use super::discrete::leaves;
use crate::{Equation, Model, SolveError, State};

/// The model's variables that have one value throughout a step.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Constants {
    pub reals: BTreeMap<Var, f64>,
    pub booleans: BTreeMap<BoolVar, bool>,
}

impl Constants {
    /// The same for two steps of one solve when their constants are.
    pub fn key(&self) -> Vec<u64> {
        self.reals
            .values()
            .map(|x| x.to_bits())
            .chain(self.booleans.values().map(|&b| u64::from(b)))
            .collect()
    }
}

/// A model's clocks, and their values at each step.
#[derive(Default)]
pub(crate) struct Clocks {
    /// Positions in [`Model::reals`].
    pub reals: Vec<usize>,
    /// Positions in [`Model::booleans`].
    pub booleans: Vec<usize>,
    /// For each number of steps, a state with the clocks' values. After the last they change no more.
    states: Vec<State>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Variable {
    Real(Var),
    Boolean(BoolVar),
}

/// An equation that has no chance in it, with what it sets and what it reads.
struct Formula<'a> {
    equation: &'a Equation,
    target: Variable,
    reads: Vec<Variable>,
}

fn formula(equation: &Equation) -> Option<Formula<'_>> {
    let target = match equation {
        Equation::Real(var, _) => Variable::Real(*var),
        Equation::Chance(var, rule) if leaves(rule).all(|leaf| leaf.constant().fract() == 0.0) => {
            Variable::Boolean(*var)
        }
        _ => return None,
    };
    let (reals, booleans) = equation.rule().reads();
    let reads = reals.into_iter().map(Variable::Real).chain(booleans.into_iter().map(Variable::Boolean));
    Some(Formula { equation, target, reads: reads.collect() })
}

impl Clocks {
    /// Follows the clocks from `start`. `store` is only asked whether the solve has been stopped.
    pub fn new(model: &Model, start: &State, horizon: usize, store: &Store) -> Result<Self, SolveError> {
        let formulas =
            model.actions().iter().map(|action| action.equations().iter().filter_map(formula).collect());
        let mut formulas: Vec<Vec<_>> = formulas.collect();
        let (reals, booleans) = ((0..model.reals().len()).collect(), (0..model.booleans().len()).collect());
        let mut clocks = Self { reals, booleans, states: Vec::new() };
        // Every variable is taken for a clock until it proves not to be one, and then we begin again.
        loop {
            let count = clocks.count();
            formulas.iter_mut().for_each(|formulas| clocks.keep_determined(model, formulas));
            clocks.states = vec![start.clone()];
            while clocks.count() == count && count > 0 && clocks.states.len() <= horizon {
                store.check_interrupt()?;
                let next = clocks.advance(model, &formulas);
                if model.step().is_none() && clocks.states.last() == Some(&next) {
                    break;
                }
                clocks.states.push(next);
            }
            if clocks.count() == count {
                return Ok(clocks);
            }
        }
    }

    fn count(&self) -> usize {
        self.reals.len() + self.booleans.len()
    }

    /// Keeps the formulas of one action that follow from the clocks, and the clocks that these set.
    fn keep_determined(&mut self, model: &Model, formulas: &mut Vec<Formula<'_>>) {
        let reals =
            self.reals.iter().map(|&at| model.reals()[at].var()).chain(model.step()).map(Variable::Real);
        let booleans = self.booleans.iter().map(|&at| Variable::Boolean(model.booleans()[at].var()));
        let mut known: FxHashSet<_> = reals.chain(booleans).collect();
        formulas.retain(|formula| {
            formula.reads.iter().all(|read| known.contains(read)) && known.insert(formula.target)
        });
        self.reals.retain(|&at| known.contains(&Variable::Real(model.reals()[at].next())));
        self.booleans.retain(|&at| known.contains(&Variable::Boolean(model.booleans()[at].next())));
    }

    /// The state after the last one. A clock that the actions disagree on is dropped.
    fn advance(&mut self, model: &Model, formulas: &[Vec<Formula<'_>>]) -> State {
        let (step, state) = (self.states.len() - 1, &self.states[self.states.len() - 1]);
        let (mut reals, mut booleans) = (vec![0.0; model.real_count()], vec![false; model.boolean_count()]);
        model.reals().iter().zip(state.reals()).for_each(|(real, &x)| reals[real.var().index()] = x);
        model
            .booleans()
            .iter()
            .zip(state.booleans())
            .for_each(|(b, &value)| booleans[b.var().index()] = value);
        model.step().into_iter().for_each(|var| reals[var.index()] = step as f64);
        let mut next_states = formulas.iter().map(|formulas| {
            for Formula { equation, target, .. } in formulas {
                let value = equation.rule().evaluate(&reals, &booleans);
                match target {
                    Variable::Real(var) => reals[var.index()] = value,
                    Variable::Boolean(var) => booleans[var.index()] = value != 0.0,
                }
            }
            let next_reals = model.reals().iter().map(|real| reals[real.next().index()]).collect();
            State::new(next_reals, model.booleans().iter().map(|b| booleans[b.next().index()]).collect())
        });
        let first = next_states.next().unwrap_or_default();
        self.reals.retain(|&at| first.reals()[at].is_finite());
        for other in next_states {
            self.reals.retain(|&at| other.reals()[at] == first.reals()[at]);
            self.booleans.retain(|&at| other.booleans()[at] == first.booleans()[at]);
        }
        first
    }

    /// A state that has the clocks' values after some steps. There is none without a start.
    pub fn after(&self, steps: usize) -> Option<&State> {
        self.states.get(steps).or(self.states.last())
    }

    /// Whether they keep the values that they have after some steps.
    pub fn have_stopped(&self, steps: usize) -> bool {
        steps + 1 >= self.states.len()
    }

    /// The name of a clock that takes more than one value.
    pub fn running<'a>(&self, model: &'a Model) -> Option<&'a str> {
        let changes = |differ: &dyn Fn(&State, &State) -> bool| {
            self.states.windows(2).any(|pair| differ(&pair[0], &pair[1]))
        };
        let real = self.reals.iter().find(|&&at| changes(&|a, b| a.reals()[at] != b.reals()[at]));
        let boolean =
            || self.booleans.iter().find(|&&at| changes(&|a, b| a.booleans()[at] != b.booleans()[at]));
        real.map(|&at| model.reals()[at].name()).or_else(|| boolean().map(|&at| model.booleans()[at].name()))
    }

    /// The clocks, their next values and the number of the step, in the step that follows `steps` others.
    pub fn constants(&self, model: &Model, steps: usize) -> Constants {
        let mut constants = Constants::default();
        constants.reals.extend(model.step().map(|var| (var, steps as f64)));
        if let (Some(now), Some(next)) = (self.after(steps), self.after(steps + 1)) {
            for &at in &self.reals {
                let real = &model.reals()[at];
                constants.reals.extend([(real.var(), now.reals()[at]), (real.next(), next.reals()[at])]);
            }
            for &at in &self.booleans {
                let boolean = &model.booleans()[at];
                constants
                    .booleans
                    .extend([(boolean.var(), now.booleans()[at]), (boolean.next(), next.booleans()[at])]);
            }
        }
        constants
    }
}
