//! Plays a policy on the model's own equations.
mod player;
mod tally;

use player::Player;
pub use player::Step;
use tally::Tally;

use crate::{Cancel, QueryError, Solution, State};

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

/// Sets up seeded episodes, and plays them. Draws come from the model's true distributions, and the
/// adversary picks the worst noise.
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
    cancel: Cancel,
    on_step: Box<dyn FnMut(&Step<'_>) + 'a>,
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
            cancel: Cancel::new(),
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

    /// Stops after the episode in progress when `cancel` is used. The returns are then of those that were played.
    pub fn cancel_with(mut self, cancel: Cancel) -> Self {
        self.cancel = cancel;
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

        let mut player = Player::new(solution, first.horizon(), self.seed);
        let (mut tally, mut episodes) = (Tally::default(), 0);
        while episodes == 0 || episodes < self.episodes && !self.cancel.is_cancelled() {
            tally.add(player.play(episodes, start, &mut self.on_step)?);
            episodes += 1;
        }
        let (mean, std_error) = tally.mean_and_error();
        Ok(Returns { episodes, mean, std_error, value, error_bound: first.error_bound_at(start)? })
    }
}
