//! The forward pass: boxes that hold every state within some steps of the declared one.
use std::ops::RangeInclusive;

use lp_oracle::Split;
use lp_oracle::dense::{Region, Row};
use rustc_hash::FxHashSet;
use xadd_core::Store;
use xadd_core::backup::{Step, StepKind};

use super::layout::hull;
use super::{Dynamics, Problem, StateBox, with_stack};
use crate::{Action, SolveError};

/// Actions are compiled for a box with this many widths to spare, so that they seldom are again.
const HEADROOM: f64 = 4.0;

/// Past this, products of coordinates overflow.
const LARGEST: f64 = 1e150;

/// The forward pass is given this many steps to show which way a box that is never left lies.
const SETTLING_STEPS: usize = 256;

/// A box of states, with what each action's noise can be there.
#[derive(Clone)]
pub(crate) struct Domain {
    pub states: StateBox,
    /// For each action, its noise axes with their ranges.
    pub noises: Vec<Vec<(usize, RangeInclusive<f64>)>>,
}

impl Domain {
    /// The store for an action's states, parameters and noise.
    pub fn store(&self, problem: &Problem, action: usize) -> Result<Store, SolveError> {
        let parameters = parameter_ranges(problem, &problem.model.actions()[action]);
        Ok(problem.store.within(
            &problem.layout.ranges(&self.states, parameters.chain(self.noises[action].iter().cloned())),
        )?)
    }
}

fn parameter_ranges(
    problem: &Problem,
    action: &Action,
) -> impl Iterator<Item = (usize, RangeInclusive<f64>)> {
    action.parameters().iter().map(|(var, range)| (problem.layout.axis(action, *var), range.clone()))
}

/// The actions, compiled for as large a box as has been needed.
pub(crate) struct Reach<'a> {
    problem: &'a Problem,
    compiled_for: StateBox,
    dynamics: Vec<Dynamics>,
}

/// The least and largest value seen along each axis: of the next state, or of the noise.
struct Seen(Vec<(f64, f64)>);

impl Seen {
    fn take_in(&mut self, axis: usize, row: &Row, region: &Region) -> Result<(), SolveError> {
        let ((least, most), seen) = (region.range(row)?, &mut self.0[axis]);
        *seen = (seen.0.min(least), seen.1.max(most));
        Ok(())
    }

    fn walk(
        &mut self,
        step: &Step,
        store: &Store,
        (moved, noises): (u64, &[usize]),
        region: &Region,
    ) -> Result<(), SolveError> {
        store.check_interrupt()?;
        let mut walk = |step, region| with_stack(|| self.walk(step, store, (moved, noises), region));
        match step.kind() {
            StepKind::Chance { sides, .. } => return sides.iter().try_for_each(|side| walk(side, region)),
            StepKind::Test { plane, strictness, sides: [yes, no] } => {
                return match &region.split(store.frame(), plane, *strictness)? {
                    Split::Holds => walk(yes, region),
                    Split::Fails => walk(no, region),
                    Split::Both(inside, outside) => walk(yes, inside).and_then(|()| walk(no, outside)),
                };
            }
            StepKind::Stop(value) if value.constant == f64::INFINITY => return Ok(()),
            StepKind::Barred => return Ok(()),
            StepKind::Stop(_) => {}
            StepKind::Go { outcome, .. } => {
                outcome
                    .images()
                    .iter()
                    .enumerate()
                    .filter(|(axis, _)| moved >> axis & 1 == 1)
                    .try_for_each(|(axis, image)| self.take_in(axis, image, region))?;
            }
        }
        noises.iter().try_for_each(|&axis| self.take_in(axis, &Row::axis(axis), region))
    }
}

impl<'a> Reach<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, compiled_for: Vec::new(), dynamics: Vec::new() }
    }

    pub fn into_dynamics(self) -> Vec<Dynamics> {
        self.dynamics
    }

    fn cover(&mut self, states: &StateBox) -> Result<(), SolveError> {
        let is_covered =
            states.iter().zip(&self.compiled_for).all(|(range, known)| hull(range, known) == *known);
        if self.dynamics.is_empty() || !is_covered {
            let roomy = |range: &RangeInclusive<f64>| {
                let spare = HEADROOM * (range.end() - range.start());
                range.start() - spare..=range.end() + spare
            };
            let wanted = states.iter().map(roomy).enumerate();
            self.compiled_for = wanted
                .map(|(at, range)| self.compiled_for.get(at).map_or(range.clone(), |old| hull(old, &range)))
                .collect();
            self.dynamics = self.problem.compile(&self.compiled_for)?;
        }
        Ok(())
    }

    /// The domain of a box, and a box around both `base` and every state that one step leads to from it.
    fn step(&mut self, states: &StateBox, base: &StateBox) -> Result<(Domain, StateBox), SolveError> {
        self.cover(states)?;
        let (domain, reached) = explore(self.problem, &self.dynamics, states)?;
        let frame = self.problem.store.frame();
        let grown = base.iter().zip(reached).enumerate().map(|(axis, (range, (least, most)))| {
            let end = |old: f64, new: f64, sign: f64| {
                if sign * (new - old) > frame.resolution_at(axis, old) / 4.0 { new } else { old }
            };
            end(*range.start(), least, -1.0)..=end(*range.end(), most, 1.0)
        });
        Ok((domain, grown.collect()))
    }

    /// Domain `k` holds every state within `k` steps. The list is short if the last one is never left.
    pub fn domains(&mut self, horizon: usize) -> Result<Vec<Domain>, SolveError> {
        let (mut domains, mut states) = (Vec::new(), self.problem.layout.declared.clone());
        loop {
            let (domain, grown) = self.step(&states, &states)?;
            domains.push(domain);
            if grown == states || domains.len() >= horizon {
                return Ok(domains);
            }
            if let Some(axis) = grown.iter().position(|range| !is_workable(range)) {
                return Err(SolveError::Overflow { variable: self.name(axis), steps: domains.len() });
            }
            states = grown;
        }
    }

    fn name(&self, axis: usize) -> String {
        self.problem.model.reals()[axis].name().into()
    }

    /// A domain around the declared box that no step leaves.
    ///
    /// A box that only converges, as under a leak, is found by overshooting the forward pass and checking.
    pub fn closed_domain(&mut self) -> Result<Domain, SolveError> {
        let declared = self.problem.layout.declared.clone();
        let (mut states, mut escaping) = (declared.clone(), 0);
        for steps in 1..=SETTLING_STEPS {
            let (domain, grown) = self.step(&states, &states)?;
            let growth = |(old, new): (&RangeInclusive<f64>, &RangeInclusive<f64>)| {
                (old.start() - new.start() + new.end() - old.end()) / (new.end() - new.start())
            };
            let growths =
                states.iter().zip(&grown).map(growth).enumerate().filter(|(_, growth)| *growth > 0.0);
            let Some((axis, _)) = growths.max_by(|a, b| a.1.total_cmp(&b.1)) else { return Ok(domain) };
            escaping = axis;
            if !grown.iter().all(is_workable) {
                break;
            }
            let guesses = [&states, &declared]
                .into_iter()
                .flat_map(|from| (0..=8).map(move |power| (from, 4f64.powi(power))));
            for (from, factor) in guesses.filter(|_| steps.is_power_of_two()) {
                let overshot = |(old, new): (&RangeInclusive<f64>, &RangeInclusive<f64>)| {
                    new.start() + factor * (new.start() - old.start())
                        ..=new.end() + factor * (new.end() - old.end())
                };
                let guess: StateBox = from.iter().zip(&grown).map(overshot).collect();
                if guess.iter().all(is_workable) && self.step(&guess, &guess)?.1 == guess {
                    return self.tightened(guess, &declared);
                }
            }
            states = grown;
        }
        Err(SolveError::Escapes(self.name(escaping)))
    }

    /// The image of a box that is never left is never left either, and is smaller.
    fn tightened(&mut self, mut states: StateBox, declared: &StateBox) -> Result<Domain, SolveError> {
        for _ in 0..SETTLING_STEPS.isqrt() {
            states = self.step(&states, declared)?.1;
        }
        Ok(self.step(&states, declared)?.0)
    }
}

fn is_workable(range: &RangeInclusive<f64>) -> bool {
    range.start().abs() < LARGEST && range.end().abs() < LARGEST
}

impl Domain {
    /// The domain of a box that `dynamics` were compiled for.
    pub fn of(problem: &Problem, dynamics: &[Dynamics], states: &StateBox) -> Result<Self, SolveError> {
        Ok(explore(problem, dynamics, states)?.0)
    }
}

/// The domain of a box, and the least and largest next value of each state variable.
fn explore(
    problem: &Problem,
    dynamics: &[Dynamics],
    states: &StateBox,
) -> Result<(Domain, Vec<(f64, f64)>), SolveError> {
    let (model, layout, frame) = (&problem.model, &problem.layout, problem.store.frame());
    let nothing = (f64::INFINITY, f64::NEG_INFINITY);
    let (mut seen, mut noises) = (Seen(vec![nothing; layout.dimension()]), Vec::new());
    for (action, dynamics) in model.actions().iter().zip(dynamics) {
        let search = layout.noise_search(model, action, states);
        let store = problem
            .store
            .within(&layout.ranges(states, parameter_ranges(problem, action).chain(search.clone())))?;
        let axes: Vec<_> = search.iter().map(|(axis, _)| *axis).collect();
        for (moved, transition) in dynamics.moves(problem)? {
            let mut walked = FxHashSet::default();
            for mode in transition.modes.iter().filter(|mode| walked.insert(mode.step.digest())) {
                seen.walk(&mode.step, &store, (moved, &axes), store.region())?;
            }
        }
        let legal = search.iter().zip(action.noises()).map(|((axis, far), (var, _))| {
            let (least, most) = std::mem::replace(&mut seen.0[*axis], nothing);
            let (least, most) = (least + frame.origin(*axis), most + frame.origin(*axis));
            if most.max(-least) > far.end() / 2.0 {
                return Err(SolveError::UnboundedNoise {
                    action: action.name().into(),
                    noise: model.real_name(*var).into(),
                });
            }
            Ok((*axis, if least <= most { least..=most } else { 0.0..=0.0 }))
        });
        noises.push(legal.collect::<Result<_, _>>()?);
    }
    let reached = (0..states.len())
        .map(|axis| (seen.0[axis].0 + frame.origin(axis), seen.0[axis].1 + frame.origin(axis)));
    Ok((Domain { states: states.clone(), noises }, reached.collect()))
}
