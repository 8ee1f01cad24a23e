//! Plays a policy on the model's own equations.
use std::collections::hash_map::Entry;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rustc_hash::FxHashMap;
use xadd_core::Var;
use xadd_core::backup::illegal_wins;

use crate::{Choice, Equation, Horizon, Model, Policy, QueryError, Rule, Solution, State, tolerance};

/// Decisions are remembered, since episodes meet the same states, up to this many.
const REMEMBERED_DECISIONS: usize = 1 << 16;

/// A value for every variable of a model, during one step.
pub(crate) struct World {
    pub reals: Vec<f64>,
    pub booleans: Vec<bool>,
}

impl World {
    pub fn new(model: &Model, state: &State, choice: &Choice, noise: &[(Var, f64)]) -> Self {
        let mut world =
            Self { reals: vec![0.0; model.real_count()], booleans: vec![false; model.boolean_count()] };
        let reals = model.reals().iter().map(|real| real.var()).zip(state.reals().iter().copied());
        reals
            .chain(choice.parameters().iter().chain(noise).copied())
            .for_each(|(var, x)| world.reals[var.index()] = x);
        model
            .booleans()
            .iter()
            .zip(state.booleans())
            .for_each(|(b, &value)| world.booleans[b.var().index()] = value);
        choice.switches().iter().for_each(|switch| world.booleans[switch.index()] = true);
        world
    }

    pub fn value(&self, rule: &Rule) -> f64 {
        rule.evaluate(&self.reals, &self.booleans)
    }

    pub fn next_state(&self, model: &Model) -> State {
        let reals = model.reals().iter().map(|real| self.reals[real.next().index()]).collect();
        State::new(reals, model.booleans().iter().map(|b| self.booleans[b.next().index()]).collect())
    }
}

/// One step of an episode.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Step<'a> {
    /// The episode, from 0.
    pub episode: usize,
    /// The step within it, from 0.
    pub step: usize,
    /// The state before the step.
    pub state: &'a State,
    /// What the policy did. Where nothing is legal it is `None`, and the episode ends.
    pub choice: Option<&'a Choice>,
    /// What the adversary did.
    pub noise: &'a [(Var, f64)],
    /// The reward, before any discount.
    pub reward: f64,
}

/// What the episodes earned, beside what the solution says.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Returns {
    /// How many were played.
    pub episodes: usize,
    /// The mean of their discounted sums of rewards.
    pub mean: f64,
    /// The standard error of that mean. It is 0 where there is no estimate: for one episode, or an infinite mean.
    pub std_error: f64,
    /// The solution's value at the start.
    pub value: f64,
    /// The bound on that value's error.
    pub error_bound: f64,
}

/// Sets up seeded episodes, and plays them. The adversary picks the worst noise.
///
/// An episode has as many steps as the stage that it starts at. With an infinite horizon and a discount
/// under 1, it follows the stationary policy until the discount has fallen to 1e-9.
#[must_use = "a simulation does nothing until `run` is called"]
pub struct Simulation<'a> {
    solution: Solution,
    start: Option<State>,
    stage: Option<usize>,
    episodes: usize,
    seed: u64,
    on_step: Box<dyn FnMut(&Step<'_>) + 'a>,
}

/// What the policy and the adversary do at a state. The noise is `None` if none is legal.
type Moves = Option<(Choice, Option<Vec<(Var, f64)>>)>;

struct Player<'a> {
    solution: &'a Solution,
    policies: FxHashMap<usize, Policy>,
    decisions: FxHashMap<(usize, Vec<u64>), Moves>,
}

impl Player<'_> {
    fn moves(&mut self, stage: usize, state: &State) -> Result<&Moves, QueryError> {
        // Every stage skipped after convergence has the same policy.
        let stage = stage.min(self.solution.reports().len() + 1);
        if self.decisions.len() >= REMEMBERED_DECISIONS {
            self.decisions.clear();
        }
        let bits =
            state.reals().iter().map(|x| x.to_bits()).chain(state.booleans().iter().map(|&b| u64::from(b)));
        let slot = match self.decisions.entry((stage, bits.collect())) {
            Entry::Occupied(known) => return Ok(known.into_mut()),
            Entry::Vacant(slot) => slot,
        };
        let policy = match self.policies.entry(stage) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => slot.insert(self.solution.stage(stage)?.policy()?),
        };
        let with_noise = |choice| policy.worst_noise(state, &choice).map(|noise| (choice, noise));
        Ok(slot.insert(policy.decide(state)?.map(with_noise).transpose()?))
    }
}

/// Draws the next state, and gives it with the reward.
fn advance(model: &Model, mut world: World, choice: &Choice, random: &mut ChaCha8Rng) -> (State, f64) {
    let action = &model.actions()[choice.action()];
    for equation in action.equations() {
        match equation {
            Equation::Real(var, rule) => world.reals[var.index()] = world.value(rule),
            Equation::Chance(var, rule) => {
                world.booleans[var.index()] = random.random::<f64>() < world.value(rule)
            }
        }
    }
    let is_allowed = action.requirements().iter().all(|(_, rule)| world.value(rule) != 0.0);
    let reward = illegal_wins(action.rewards().iter().fold(0.0, |sum, term| sum + world.value(term)));
    (world.next_state(model), if is_allowed { reward } else { f64::NEG_INFINITY })
}

impl<'a> Simulation<'a> {
    /// 1,000 episodes with seed 0, from the model's initial state and the solution's final stage.
    pub fn new(solution: &Solution) -> Self {
        Self {
            solution: solution.clone(),
            start: None,
            stage: None,
            episodes: 1000,
            seed: 0,
            on_step: Box::new(|_| {}),
        }
    }

    /// The state that each episode starts in.
    pub fn start(mut self, state: State) -> Self {
        self.start = Some(state);
        self
    }

    /// The number of steps to go at the start.
    pub fn stage(mut self, horizon: usize) -> Self {
        self.stage = Some(horizon);
        self
    }

    /// How many episodes to play: at least one.
    pub fn episodes(mut self, episodes: usize) -> Self {
        self.episodes = episodes.max(1);
        self
    }

    /// The same seed gives the same episodes.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Calls `hook` after each step.
    pub fn on_step(mut self, hook: impl FnMut(&Step<'_>) + 'a) -> Self {
        self.on_step = Box::new(hook);
        self
    }

    /// Plays the episodes.
    pub fn run(mut self) -> Result<Returns, QueryError> {
        let (solution, model) = (&self.solution, self.solution.model());
        let start = self.start.as_ref().or(model.initial_state()).ok_or(QueryError::NoInitialState)?;
        let first = self.stage.map_or_else(|| solution.final_stage(), |stage| solution.stage(stage))?;
        let value = first.value(start)?;
        let is_stationary = solution.options().horizon == Horizon::Infinite && model.discount() < 1.0;
        let steps = if is_stationary {
            tolerance::NEGLIGIBLE_DISCOUNT.log(model.discount()) as usize + 1
        } else {
            first.horizon()
        };

        let mut player = Player { solution, policies: FxHashMap::default(), decisions: FxHashMap::default() };
        let (mut random, mut tally) = (ChaCha8Rng::seed_from_u64(self.seed), Tally::default());
        for episode in 0..self.episodes {
            let (mut state, mut total, mut weight) = (start.clone(), 0.0, 1.0);
            for step in 0..steps {
                let moves = player.moves(first.horizon() - if is_stationary { 0 } else { step }, &state)?;
                let (next, noise, reward) = match moves {
                    None => (None, &[][..], f64::NEG_INFINITY),
                    Some((_, None)) => (None, &[][..], f64::INFINITY),
                    Some((choice, Some(noise))) => {
                        let (next, reward) =
                            advance(model, World::new(model, &state, choice, noise), choice, &mut random);
                        (Some(next), &noise[..], reward)
                    }
                };
                (self.on_step)(&Step {
                    episode,
                    step,
                    state: &state,
                    choice: moves.as_ref().map(|(choice, _)| choice),
                    noise,
                    reward,
                });
                total += weight * reward;
                weight *= model.discount();
                let Some(next) = next.filter(|_| reward.is_finite() && weight > 0.0) else { break };
                state = next;
            }
            tally.add(total);
        }
        let (mean, std_error) = tally.mean_and_error();
        Ok(Returns { episodes: self.episodes, mean, std_error, value, error_bound: first.error_bound() })
    }
}

/// A running mean and variance, by Welford's method.
#[derive(Default)]
struct Tally {
    count: f64,
    mean: f64,
    squares: f64,
    /// The sum of the infinite returns, which decides the mean if there is one.
    infinite: f64,
}

impl Tally {
    fn add(&mut self, total: f64) {
        if total.is_infinite() {
            self.infinite = illegal_wins(self.infinite + total);
            return;
        }
        let change = total - self.mean;
        self.count += 1.0;
        self.mean += change / self.count;
        self.squares += change * (total - self.mean);
    }

    fn mean_and_error(&self) -> (f64, f64) {
        match self.infinite {
            0.0 if self.count > 1.0 => (self.mean, (self.squares / (self.count - 1.0) / self.count).sqrt()),
            0.0 => (self.mean, 0.0),
            infinite => (infinite, 0.0),
        }
    }
}
