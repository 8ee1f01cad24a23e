//! One episode at a time.
use std::collections::hash_map::Entry;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rustc_hash::FxHashMap;
use xadd_core::Var;

use crate::model::World;
use crate::{Choice, Horizon, Model, Policy, QueryError, Solution, State, tolerance};

/// Decisions are remembered, since episodes meet the same states, up to this many.
const REMEMBERED_DECISIONS: usize = 1 << 16;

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
    /// The reward, before any discount. That of an episode's last step has the final reward in it, discounted
    /// by one step.
    pub reward: f64,
}

/// What the policy and the adversary do at a state. The noise is `None` if none is legal.
type Moves = Option<(Choice, Option<Vec<(Var, f64)>>)>;

/// The policies of the stages, each made when it is first needed, and what they have decided.
struct Decisions<'a> {
    solution: &'a Solution,
    policies: FxHashMap<usize, Policy>,
    known: FxHashMap<(usize, Vec<u64>), Moves>,
}

impl Decisions<'_> {
    fn moves(&mut self, stage: usize, state: &State) -> Result<&Moves, QueryError> {
        // Every stage skipped after convergence has the same policy.
        let stage = stage.min(self.solution.reports().len() + 1);
        if self.known.len() >= REMEMBERED_DECISIONS {
            self.known.clear();
        }
        let bits =
            state.reals().iter().map(|x| x.to_bits()).chain(state.booleans().iter().map(|&b| u64::from(b)));
        let slot = match self.known.entry((stage, bits.collect())) {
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

pub(super) struct Player<'a> {
    model: &'a Model,
    decisions: Decisions<'a>,
    random: ChaCha8Rng,
    /// The stage that episodes start at.
    first_stage: usize,
    /// How many steps of the solve's horizon lie before that stage.
    steps_before: usize,
    /// Whether every step follows that stage's policy.
    is_stationary: bool,
}

impl<'a> Player<'a> {
    pub fn new(solution: &'a Solution, first_stage: usize, seed: u64) -> Self {
        let model = solution.model();
        let (steps_before, is_stationary) = match solution.options().horizon {
            Horizon::Steps(horizon) => (horizon.saturating_sub(first_stage), false),
            Horizon::Infinite => (0, model.discount() < 1.0),
        };
        let decisions = Decisions { solution, policies: FxHashMap::default(), known: FxHashMap::default() };
        let random = ChaCha8Rng::seed_from_u64(seed);
        Self { model, decisions, random, first_stage, steps_before, is_stationary }
    }

    fn steps(&self) -> usize {
        if self.is_stationary {
            tolerance::NEGLIGIBLE_DISCOUNT.log(self.model.discount()) as usize + 1
        } else {
            self.first_stage
        }
    }

    /// Plays an episode, and gives its discounted sum of rewards.
    pub fn play(
        &mut self,
        episode: usize,
        start: &State,
        on_step: &mut dyn FnMut(&Step<'_>),
    ) -> Result<f64, QueryError> {
        let (model, steps) = (self.model, self.steps());
        if steps == 0 {
            return Ok(final_reward(model, start));
        }
        let (mut state, mut total, mut weight) = (start.clone(), 0.0, 1.0);
        for step in 0..steps {
            let stage = self.first_stage - if self.is_stationary { 0 } else { step };
            let moves = self.decisions.moves(stage, &state)?;
            let (next, noise, reward) = match moves {
                None => (None, &[][..], f64::NEG_INFINITY),
                Some((_, None)) => (None, &[][..], f64::INFINITY),
                Some((choice, Some(noise))) => {
                    let action = &model.actions()[choice.action()];
                    let reals = choice.parameters().iter().chain(noise).copied();
                    let mut world = World::new(model, &state, self.steps_before + step)
                        .with(reals, choice.switches().iter().copied());
                    world.advance(action, &mut self.random);
                    let (next, mut reward) = (world.next_state(model), world.reward(action));
                    if step + 1 == steps
                        && !self.is_stationary
                        && reward.is_finite()
                        && model.discount() > 0.0
                    {
                        reward += model.discount() * final_reward(model, &next);
                    }
                    (Some(next), &noise[..], reward)
                }
            };
            let choice = moves.as_ref().map(|(choice, _)| choice);
            on_step(&Step { episode, step, state: &state, choice, noise, reward });
            total += weight * reward;
            weight *= model.discount();
            let Some(next) = next.filter(|_| reward.is_finite() && weight > 0.0) else { break };
            state = next;
        }
        Ok(total)
    }
}

fn final_reward(model: &Model, state: &State) -> f64 {
    model.final_reward().map_or(0.0, |reward| World::new(model, state, 0).value(reward))
}
