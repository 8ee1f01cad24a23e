//! Plays episodes through the programs, to see where each of their results is needed.
use std::borrow::Cow;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use xadd_approx::Focus;

use super::task::Task;
use crate::compile::{Assignment, Instruction, Operation, Point, Problem, Program};
use crate::policy::{Decision, Greedy};
use crate::reach::{Domain, Programs, clock_values};
use crate::solution::Outcome;
use crate::{SolveError, tolerance};

/// This many episodes of a policy are played side by side.
const EPISODES: usize = 6;

/// A decision costs more than a draw, so each is followed by this many outcomes.
const OUTCOMES: usize = 3;

/// The points at which the result of one instruction was read.
#[derive(Clone, Default)]
struct Trace {
    points: Vec<Vec<f64>>,
    /// Those of the list that it adds, if it adds one.
    inner: Vec<Trace>,
}

/// What the episodes met after some number of steps.
#[derive(Clone, Default)]
struct Met {
    states: Vec<Point>,
    /// For each program, a trace for each instruction.
    traces: Vec<Vec<Trace>>,
}

/// Where some policies go. With no episode, every place counts the same.
#[derive(Default)]
pub(super) struct Visits {
    by_step: Vec<Met>,
    /// How many policies have been played. It seeds the next.
    policies: u64,
}

impl Visits {
    /// Plays the policy that is greedy for the resumed programs of each stage.
    ///
    /// Every action is tried at each state that it meets, since the bound on one that is not taken must show that too.
    pub fn add_episodes(&mut self, task: &Task<'_, '_>, stages: &[Vec<Program>]) -> Result<(), SolveError> {
        let (problem, mut states) = (task.problem, Vec::from_iter(task.start()));
        if problem.layout.dimension() == 0 {
            return Ok(());
        }
        let mut random = ChaCha8Rng::seed_from_u64(self.policies);
        self.policies += 1;
        self.by_step.resize_with(stages.len(), Met::default);
        for (steps, (met, programs)) in self.by_step.iter_mut().zip(stages.iter().rev()).enumerate() {
            task.watch.check()?;
            let (greedy, full_programs) =
                (Greedy { problem, programs }, &task.domains.after(steps).programs.list);
            let (clocks, mut next_states) = (clock_values(problem, steps + 1), Vec::new());
            met.traces.resize_with(programs.len(), Vec::new);
            for state in &states {
                met.states.push(state.clone());
                let mut best = (f64::NEG_INFINITY, Vec::new());
                for (number, (program, traces)) in full_programs.iter().zip(&mut met.traces).enumerate() {
                    let Some((decision, value)) = greedy.best_of(number..=number, state)? else { continue };
                    let (point, known) = (placed(greedy, state, &decision)?, greedy.known(state, &decision));
                    let mut reached = Vec::new();
                    for _ in 0..OUTCOMES * EPISODES / states.len() {
                        let mut known = known.clone();
                        let end =
                            follow(&program.instructions, point.clone(), &mut known, traces, &mut random)?;
                        let reals = end.map(|end| end[..state.reals.len()].to_vec());
                        reached.extend(
                            reals.map(|reals| Point {
                                reals,
                                bits: problem.layout.next_bits(&known, &clocks),
                            }),
                        );
                    }
                    if value > best.0 {
                        best = (value, reached);
                    }
                }
                next_states.extend(best.1.into_iter().enumerate());
            }
            // Every episode goes on before any branches, or all would soon have one ancestor, and too little spread.
            next_states.sort_by_key(|(outcome, _)| *outcome);
            states.clear();
            for (_, mut state) in next_states {
                // A move does not set a clock, and rounding may take it just out of the box.
                let ranges = &task.domains.after(steps + 1).coverage.ranges;
                state
                    .reals
                    .iter_mut()
                    .zip(ranges)
                    .for_each(|(x, range)| *x = x.clamp(*range.start(), *range.end()));
                if states.len() < EPISODES && !states.contains(&state) {
                    states.push(state);
                }
            }
        }
        Ok(())
    }

    /// The number of steps after which the two sides of a bracket are within `width` of each other, at all the states
    /// that were met. The width counts as it would at the start.
    pub fn open_steps(&self, task: &Task<'_, '_>, sides: [&Outcome; 2], width: f64) -> usize {
        let is_open = |(steps, met): (usize, &Met)| {
            let [lower, upper] = sides.map(|side| &side.stages[self.by_step.len() - 1 - steps].value);
            let apart = |state| task.problem.value_at(upper, state) - task.problem.value_at(lower, state);
            let weight = task.problem.model.discount().powf(steps as f64);
            !met.states.iter().all(|state| weight * apart(state) <= width)
        };
        self.by_step.iter().enumerate().rposition(is_open).map_or(task.last_horizon(), |last| last + 1)
    }

    /// Whether, halfway through, every episode is where the value is at its largest.
    pub fn rest_at_the_top(&self, task: &Task<'_, '_>, outcome: &Outcome) -> Result<bool, SolveError> {
        let steps = self.by_step.len() / 2;
        let Some(met) = self.by_step.get(steps) else { return Ok(false) };
        let value = &outcome.stages[self.by_step.len() - 1 - steps].value;
        Ok(value.range()?.is_some_and(|range| {
            let least = range.end() - tolerance::TIE * (range.end() - range.start());
            met.states.iter().all(|state| task.problem.value_at(value, state) > least)
        }))
    }

    /// A domain whose instructions have their focus where the episodes went after some steps, and the focus for V.
    pub fn focus<'d>(
        &self,
        problem: &Problem,
        domain: &'d Domain,
        steps: usize,
    ) -> Result<(Cow<'d, Domain>, Focus), SolveError> {
        if self.by_step.is_empty() {
            return Ok((Cow::Borrowed(domain), Focus::everywhere()));
        }
        // Episodes often keep time with each other, as when all order on the same days. The steps on either side
        // show where a slightly different policy would be.
        let near = &self.by_step[steps.saturating_sub(1)..self.by_step.len().min(steps + 2)];
        let program = |(number, program): (usize, &Program)| {
            let traces: Vec<_> = near.iter().filter_map(|met| Some(&met.traces.get(number)?[..])).collect();
            Ok(program.with(focused(&program.instructions, &traces)?))
        };
        let programs =
            domain.programs.list.iter().enumerate().map(program).collect::<Result<_, SolveError>>()?;
        let states = near.iter().flat_map(|met| &met.states).map(|state| padded(problem, &state.reals));
        let focus = Focus::new(&problem.store_on(&domain.coverage.ranges)?, states)?;
        Ok((Cow::Owned(Domain { programs: Programs::new(programs), ..domain.clone() }), focus))
    }
}

/// The values of the state axes, with any for the others.
fn padded(problem: &Problem, reals: &[f64]) -> Vec<f64> {
    reals
        .iter()
        .copied()
        .chain(problem.store.ranges()[reals.len()..].iter().map(|range| *range.start()))
        .collect()
}

/// A state, a decision and the worst noise, as a point of the store.
fn placed(greedy: Greedy<'_>, state: &Point, decision: &Decision) -> Result<Vec<f64>, SolveError> {
    let (problem, mut point) = (greedy.problem, padded(greedy.problem, &state.reals));
    let action = &problem.model.actions()[greedy.programs[decision.program].action];
    let parameters = action.parameters().iter().map(|(var, _)| *var).zip(decision.values.iter().copied());
    for (var, x) in parameters.chain(greedy.worst_noise(state, decision)?.unwrap_or_default()) {
        point[problem.layout.axis(action, var)] = x;
    }
    Ok(point)
}

/// Runs a list forwards from a point, so from its last instruction, and gives the point that it leads to.
fn follow(
    list: &[Instruction],
    mut point: Vec<f64>,
    known: &mut Assignment,
    traces: &mut Vec<Trace>,
    random: &mut ChaCha8Rng,
) -> Result<Option<Vec<f64>>, SolveError> {
    traces.resize_with(list.len(), Trace::default);
    for (Instruction { operation, store, .. }, trace) in list.iter().zip(traces).rev() {
        let unset = store.ranges().iter().skip(point.len()).map(|range| *range.start());
        point.extend(unset);
        if trace.points.last() != Some(&point) {
            trace.points.push(point.clone());
        }
        match operation {
            Operation::Substitute { by, .. } => match by.sample(&point, known, random)? {
                Some(image) => point = image,
                None => return Ok(None),
            },
            Operation::Expect { direction, distribution } => {
                let draw = distribution.sample(random);
                point.iter_mut().zip(direction.iter()).for_each(|(x, step)| *x += draw * step);
            }
            Operation::SumOut { var, probability } => {
                known.set(
                    *var,
                    random.random::<f64>()
                        < probability.value_at(&Default::default(), |var| known.is_true(var)),
                );
            }
            Operation::Add(inner) => {
                _ = follow(inner, point.clone(), &mut known.clone(), &mut trace.inner, random)?
            }
            _ => {}
        }
    }
    Ok(Some(point))
}

/// A list, with the focus of each instruction on its points in some traces.
fn focused(list: &[Instruction], traces: &[&[Trace]]) -> Result<Vec<Instruction>, SolveError> {
    // A step with other data may have other operations, in other coordinates.
    let fits = |(trace, instruction): (&Trace, &Instruction)| {
        trace.points.iter().all(|point| point.len() == instruction.store.ranges().len())
    };
    let traces: Vec<_> = traces
        .iter()
        .filter(|traces| traces.len() == list.len() && traces.iter().zip(list).all(fits))
        .collect();
    let points = |at: usize| traces.iter().flat_map(move |traces| &traces[at].points);
    let (mut list, mut first) = (list.to_vec(), 0);
    for (at, instruction) in list.iter_mut().enumerate() {
        // A policy may steer every episode to one point, so distances are measured by the spread after the draws.
        first = if instruction.is_substitution() { at } else { first };
        instruction.focus = Focus::new(&instruction.store, points(at))?
            .in_units_of(&Focus::new(&instruction.store, points(first).chain(points(at)))?);
        if let Operation::Add(inner) = &mut instruction.operation {
            *inner = focused(inner, &traces.iter().map(|traces| &traces[at].inner[..]).collect::<Vec<_>>())?;
        }
    }
    Ok(list)
}
