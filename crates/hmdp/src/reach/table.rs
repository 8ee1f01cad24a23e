//! The rewards and transition probabilities of a model with no axis, for the states that have been reached.
//!
//! Each state's row is worked out once, from the model's own equations. Every step of the forward pass, and every
//! backup, then only looks numbers up.
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use xadd_core::raw::with_stack;
use xadd_core::{BoolVar, Xadd};

use super::coverage::MOST_STATES;
use crate::compile::{Point, Problem};
use crate::model::World;
use crate::{Action, Equation, Role};

/// No more outcomes than this are worked out. They take about 100 MB.
const MOST_OUTCOMES: usize = 1 << 23;

/// What a fork among the equations counts for, in outcomes. Each of its sides is held as a branch.
const FORK: usize = 16;

/// Next states that differ only in some independent bits. Probabilities are held as their bits, to be keys.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Branch {
    probability: u64,
    bits: Vec<bool>,
    /// The positions of those bits, which are false in `bits`, each with the probability that it is true.
    coins: Vec<(usize, u64)>,
}

/// A legal action at a state: its expected reward, and the number of the distribution of its next state.
type Choice = (f64, usize);

#[derive(Default)]
pub(crate) struct Table {
    states: Vec<Vec<bool>>,
    numbers: FxHashMap<Vec<bool>, u32>,
    rows: FxHashMap<u32, Vec<Choice>>,
    /// Stretches of `outcomes`. Many actions and states lead to the same distribution.
    distributions: Vec<Range<usize>>,
    known: FxHashMap<Vec<Branch>, usize>,
    outcomes: Vec<(u32, f64)>,
    work: usize,
    /// For each action, the booleans that its rules read.
    read: Vec<FxHashSet<BoolVar>>,
}

impl Table {
    /// Whether all that is chosen is one of the actions, and all that is drawn is boolean.
    pub fn suits(Problem { model, layout, .. }: &Problem) -> bool {
        let is_plain = |action: &Action| {
            action.parameters().len() + action.switches().len() + action.noises().len() == 0
                && action
                    .equations()
                    .iter()
                    .all(|equation| matches!(equation, Equation::Real(..) | Equation::Chance(..)))
        };
        layout.dimension() == 0
            && model.step().is_none()
            && model.discount() > 0.0
            && model.actions().iter().all(is_plain)
    }

    /// Adds the states that this one leads to, unless the table is full.
    pub fn add_successors(&mut self, problem: &Problem, bits: &[bool], found: &mut Successors) -> Option<()> {
        let number = self.number(bits);
        if !self.rows.contains_key(&number) {
            let row = self.row(problem, bits)?;
            self.rows.insert(number, row);
        }
        for &(_, distribution) in
            self.rows[&number].iter().filter(|choice| found.distributions.insert(choice.1))
        {
            found.states.extend(
                self.outcomes[self.distributions[distribution].clone()].iter().map(|outcome| outcome.0),
            );
        }
        Some(())
    }

    /// The bits of the states that were found, in no order.
    pub fn listed(&self, found: &Successors) -> Vec<Vec<bool>> {
        found.states.iter().map(|&number| self.states[number as usize].clone()).collect()
    }

    /// The Bellman backup of `next` at each of these states, if all have rows.
    pub fn backup(&self, problem: &Problem, states: &[Vec<bool>], next: &Xadd) -> Option<Vec<f64>> {
        let (mut values, mut means) = (vec![None; self.states.len()], vec![None; self.distributions.len()]);
        let mut value = |number: u32| {
            let point = || Point { reals: Vec::new(), bits: self.states[number as usize].clone() };
            *values[number as usize].get_or_insert_with(|| problem.value_at(next, &point()))
        };
        let mut quality = |&(reward, distribution): &Choice| {
            let outcomes = self.outcomes[self.distributions[distribution].clone()].iter();
            let mean: f64 = *means[distribution]
                .get_or_insert_with(|| outcomes.map(|&(state, p)| p * value(state)).sum());
            reward + problem.model.discount() * mean
        };
        // `max` passes over the NaN of ∞ − ∞, which is illegal.
        let best = |bits| {
            Some(
                self.rows
                    .get(self.numbers.get(bits)?)?
                    .iter()
                    .map(&mut quality)
                    .fold(f64::NEG_INFINITY, f64::max),
            )
        };
        states.iter().map(best).collect()
    }

    fn number(&mut self, bits: &[bool]) -> u32 {
        if let Some(&number) = self.numbers.get(bits) {
            return number;
        }
        self.numbers.insert(bits.to_vec(), self.states.len() as u32);
        self.states.push(bits.to_vec());
        self.states.len() as u32 - 1
    }

    fn row(&mut self, problem: &Problem, bits: &[bool]) -> Option<Vec<Choice>> {
        let Problem { model, layout, .. } = problem;
        if self.read.is_empty() {
            self.read = model
                .actions()
                .iter()
                .map(|action| action.rules().flat_map(|rule| rule.reads().1).collect())
                .collect();
        }
        let state = layout.state(model, &Point { reals: Vec::new(), bits: bits.to_vec() });
        let (mut world, mut row) = (World::new(model, &state, 0), Vec::<Choice>::new());
        for (position, action) in model.actions().iter().enumerate() {
            let (read, coins, branches) = (&self.read[position], Vec::new(), Vec::new());
            let mut step = Outcomes {
                problem,
                action,
                read,
                world: &mut world,
                coins,
                branches,
                reward: 0.0,
                work: &mut self.work,
            };
            step.follow(action.equations(), 1.0)?;
            let Outcomes { reward, branches, .. } = step;
            if reward > f64::NEG_INFINITY {
                let distribution = self.distribution(branches)?;
                match row.iter_mut().find(|choice| choice.1 == distribution) {
                    Some(choice) => choice.0 = choice.0.max(reward),
                    None => row.push((reward, distribution)),
                }
            }
        }
        Some(row)
    }

    fn distribution(&mut self, branches: Vec<Branch>) -> Option<usize> {
        if let Some(&known) = self.known.get(&branches) {
            return Some(known);
        }
        let start = self.outcomes.len();
        for Branch { probability, bits, coins } in &branches {
            let count = 1usize.checked_shl(coins.len() as u32).filter(|&count| count <= MOST_STATES)?;
            self.work = Some(self.work + count).filter(|&work| work <= MOST_OUTCOMES)?;
            let mut bits = bits.clone();
            for outcome in 0..count {
                let mut probability = f64::from_bits(*probability);
                for (digit, &(position, chance)) in coins.iter().enumerate() {
                    bits[position] = outcome >> digit & 1 == 1;
                    probability *=
                        if bits[position] { f64::from_bits(chance) } else { 1.0 - f64::from_bits(chance) };
                }
                let state = self.number(&bits);
                self.outcomes.push((state, probability));
            }
        }
        self.distributions.push(start..self.outcomes.len());
        self.known.insert(branches, self.distributions.len() - 1);
        Some(self.distributions.len() - 1)
    }
}

/// The states that have been found to follow some others, by their numbers in a table.
#[derive(Default)]
pub(crate) struct Successors {
    pub states: FxHashSet<u32>,
    distributions: FxHashSet<usize>,
}

/// One action at one state, while its outcomes are listed.
struct Outcomes<'a> {
    problem: &'a Problem,
    action: &'a Action,
    read: &'a FxHashSet<BoolVar>,
    world: &'a mut World,
    coins: Vec<(usize, u64)>,
    branches: Vec<Branch>,
    reward: f64,
    work: &'a mut usize,
}

impl Outcomes<'_> {
    /// Works out the equations that are left, and forks at each random boolean that some rule reads.
    fn follow(&mut self, equations: &[Equation], probability: f64) -> Option<()> {
        let Problem { model, layout, .. } = self.problem;
        for (position, equation) in equations.iter().enumerate() {
            let value = self.world.value(equation.rule());
            match *equation {
                Equation::Chance(var, _) if value == 0.0 || value == 1.0 => {
                    self.world.booleans[var.index()] = value == 1.0
                }
                Equation::Chance(var, _) if !self.read.contains(&var) => {
                    self.world.booleans[var.index()] = false;
                    if let Role::Next(bit) = model.boolean_role(var) {
                        self.coins.push((bit, value.to_bits()));
                    }
                }
                Equation::Chance(var, _) => {
                    *self.work = Some(*self.work + FORK).filter(|&work| work <= MOST_OUTCOMES)?;
                    let count = self.coins.len();
                    return [(true, value), (false, 1.0 - value)].into_iter().try_for_each(
                        |(outcome, chance)| {
                            self.coins.truncate(count);
                            self.world.booleans[var.index()] = outcome;
                            with_stack(|| self.follow(&equations[position + 1..], probability * chance))
                        },
                    );
                }
                Equation::Real(var, _) | Equation::Draw(var, _) | Equation::Curve(var, ..) => {
                    self.world.reals[var.index()] = value
                }
            }
        }
        self.reward += probability * self.world.reward(self.action);
        let bits = layout.point(&self.world.next_state(model)).bits;
        self.branches.push(Branch { probability: probability.to_bits(), bits, coins: self.coins.clone() });
        Some(())
    }
}
