//! Warns where a tail that was dropped from a distribution would make a move illegal.
//!
//! Legality is decided on the range that is kept. A model that is illegal beyond it has, strictly, the value −∞,
//! and the answer hangs on where the tail was cut. Some random moves are tried with a draw far out in each tail.
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use xadd_core::Var;

use crate::model::World;
use crate::{Action, Equation, Model, Role, Rule, State};

/// The moves that are tried in all, and the fewest for one tail.
const TRIES: (usize, usize) = (512, 4);

/// A draw is put this many times the width of its kept range beyond that.
const FAR: f64 = 1e3;

struct Tail<'a> {
    action: &'a Action,
    draw: Var,
    /// The last value that is kept, and one far beyond it.
    kept: f64,
    far: f64,
}

/// At most one warning, since a model that breaks in one tail tends to in many.
pub(super) fn illegal_tail(model: &Model) -> Option<String> {
    let tails: Vec<Tail<'_>> = model.actions().iter().flat_map(dropped_tails).collect();
    let (tries, mut random) = (TRIES.1.max(TRIES.0 / tails.len().max(1)), ChaCha8Rng::seed_from_u64(0));
    tails.iter().find_map(|tail| {
        let breach = (0..tries).find_map(|at| tail.breach(model, at % 2 == 0, &mut random))?;
        // The builder numbers the variables that it adds, which tells the user nothing.
        let name = model.real_name(tail.draw);
        Some(format!(
            "a value of {} {} {} has a probability under 1e-12 and is ignored, though it can {breach}",
            name.rsplit_once('#').map_or(name, |(given, _)| given),
            if tail.far > tail.kept { "above" } else { "below" },
            tail.kept as f32,
        ))
    })
}

fn dropped_tails(action: &Action) -> impl Iterator<Item = Tail<'_>> {
    let draws = action.equations().iter().filter_map(|equation| match equation {
        Equation::Draw(draw, distribution) => Some((*draw, distribution)),
        _ => None,
    });
    draws.flat_map(move |(draw, distribution)| {
        let ((low, high), (least, most)) =
            (distribution.range().into_inner(), distribution.support().into_inner());
        let reach = FAR * (high - low).max(1.0);
        let ends = [(low, least.max(low - reach)), (high, most.min(high + reach))];
        ends.into_iter().filter(|(kept, far)| kept != far).map(move |(kept, far)| Tail {
            action,
            draw,
            kept,
            far,
        })
    })
}

impl Tail<'_> {
    /// What a random move breaks with the far draw, if it breaks nothing with the last one that is kept.
    fn breach(&self, model: &Model, prefers_start: bool, random: &mut ChaCha8Rng) -> Option<String> {
        let start = model.initial_state().filter(|_| prefers_start).cloned();
        let (state, seed) = (start.unwrap_or_else(|| random_state(model, random)), random.random());
        let with = |value| {
            // The same seed, so that the two moves differ in this draw alone.
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            let mut world = random_choice(model, self.action, &state, &mut random);
            world.advance_with(
                self.action,
                &mut random,
                |draw, drawn| if draw == self.draw { value } else { drawn },
            );
            breach(model, self.action, &world)
        };
        with(self.far).filter(|_| with(self.kept).is_none())
    }
}

fn breach(model: &Model, action: &Action, world: &World) -> Option<String> {
    let broken = action.requirements().iter().find(|(_, rule)| world.value(rule) == 0.0);
    if let Some((description, _)) = broken {
        return Some(format!("break the requirement {description}"));
    }
    if action.rewards().iter().any(|term| is_illegal(term, world)) {
        return Some(format!("make action {} illegal", action.name()));
    }
    let next = World::new(model, &world.next_state(model), 0);
    let is_barred = |action: &Action| {
        action.requirements().iter().any(|(_, rule)| next.value(rule) == 0.0 && reads_only_state(model, rule))
    };
    model.actions().iter().all(is_barred).then(|| "lead to a state with no legal action".into())
}

/// Whether a reward is −∞ by one of its own cases, and not by a curve that overflows.
fn is_illegal(term: &Rule, world: &World) -> bool {
    world.value(term) == f64::NEG_INFINITY
        && term.reads().0.iter().all(|var| world.reals[var.index()].is_finite())
}

fn reads_only_state(model: &Model, rule: &Rule) -> bool {
    let (reals, booleans) = rule.reads();
    let roles = reals
        .iter()
        .map(|var| model.real_role(*var))
        .chain(booleans.iter().map(|var| model.boolean_role(*var)));
    roles.into_iter().all(|role| matches!(role, Role::State(_)))
}

fn random_value(range: std::ops::RangeInclusive<f64>, is_whole: bool, random: &mut ChaCha8Rng) -> f64 {
    let value = range.start() + random.random::<f64>() * (range.end() - range.start());
    if is_whole { value.round() } else { value }
}

fn random_state(model: &Model, random: &mut ChaCha8Rng) -> State {
    let reals = model
        .reals()
        .iter()
        .map(|real| random_value(real.range(), real.levels().is_some(), random))
        .collect();
    State::new(reals, model.booleans().iter().map(|_| random.random()).collect())
}

fn random_choice(model: &Model, action: &Action, state: &State, random: &mut ChaCha8Rng) -> World {
    let switches: Vec<_> = action.switches().iter().copied().filter(|_| random.random()).collect();
    let world = World::new(model, state, random.random_range(0..model.horizon().max(1)));
    let parameters = action.parameters().iter();
    world.with(
        parameters.map(|(var, range)| (*var, random_value(range.clone(), model.is_whole(*var), random))),
        switches,
    )
}
