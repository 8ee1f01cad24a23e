//! The states within some steps of the start, or of the declared box.
use std::ops::RangeInclusive;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use xadd_core::Xadd;

use super::checks::run_checks;
use super::coverage::{Coverage, MOST_STATES};
use super::domain::{Domain, Programs};
use super::successors::successors;
use crate::compile::{Problem, Ranges, hull};
use crate::{Horizon, Options, SolveError};

/// Actions are compiled for a box with this many widths to spare, so that they seldom are again.
const HEADROOM: f64 = 4.0;

/// Past this, products of coordinates overflow.
const LARGEST: f64 = 1e150;

/// The forward pass is given this many steps to show which way a box that is never left lies.
const SETTLING_STEPS: usize = 256;

/// The domain of every stage of a solve.
pub(crate) struct Domains {
    /// By the number of steps taken. The last stands for all later ones too.
    list: Vec<Domain>,
    /// The value with no step to go.
    pub final_value: Xadd,
}

impl Domains {
    pub fn new(problem: &Problem, options: &Options) -> Result<Self, SolveError> {
        let mut pass = ForwardPass { problem, options, compiled: FxHashMap::default() };
        let (list, last) = match options.horizon {
            Horizon::Steps(horizon) => pass.domains(horizon)?,
            Horizon::Infinite => {
                pass.closed_domain().map(|domain| (vec![domain.clone()], domain.coverage))?
            }
        };
        Ok(Self { list, final_value: problem.final_value(options.steps_before(0), &last.ranges)? })
    }

    pub fn after(&self, steps: usize) -> &Domain {
        &self.list[steps.min(self.list.len() - 1)]
    }

    /// The domains that differ, by the number of steps taken.
    pub fn distinct(&self) -> &[Domain] {
        &self.list
    }
}

struct ForwardPass<'a> {
    problem: &'a Problem,
    options: &'a Options,
    /// For the values of the clocks, the programs and the box that they are right on.
    compiled: FxHashMap<Vec<u64>, (Arc<Programs>, Ranges)>,
}

impl ForwardPass<'_> {
    /// The states before the first step.
    fn first(&self) -> Coverage {
        let Problem { model, layout, .. } = self.problem;
        match model.initial_state().filter(|_| self.options.from_start).map(|start| layout.point(start)) {
            Some(start) => Coverage {
                ranges: start.reals.iter().map(|&x| x..=x).collect(),
                discrete: Some([start.bits].into()),
            },
            None => Coverage { ranges: layout.on_axes(&layout.declared), discrete: None },
        }
    }

    fn domain(&mut self, steps: usize, coverage: Coverage) -> Result<Domain, SolveError> {
        let constants = self.problem.constants(steps);
        let known = self.compiled.get(&constants.key());
        if let Some((programs, _)) = known.filter(|(_, known)| {
            coverage.ranges.iter().zip(known).all(|(new, known)| hull(new, known) == *known)
        }) {
            return Domain::new(self.problem, programs, coverage);
        }
        let roomy = |(axis, range): (usize, &RangeInclusive<f64>)| {
            let spare = HEADROOM * (range.end() - range.start());
            let range = range.start() - spare..=range.end() + spare;
            known.map_or(range.clone(), |(_, old)| hull(&old[axis], &range))
        };
        let ranges = coverage.ranges.iter().enumerate().map(roomy).collect();
        let programs = Programs::new(self.problem.compile(&constants, &ranges)?);
        self.compiled.insert(constants.key(), (Arc::clone(&programs), ranges));
        Domain::new(self.problem, &programs, coverage)
    }

    /// A domain for each step, and the states after the last. The list is short if its last one is never left.
    fn domains(&mut self, horizon: usize) -> Result<(Vec<Domain>, Coverage), SolveError> {
        let (problem, mut domains, mut coverage) = (self.problem, Vec::new(), self.first());
        for steps in 0..horizon {
            let domain = self.domain(steps, coverage)?;
            run_checks(problem, &domain, steps, self.options.horizon)?;
            coverage = if self.options.from_start {
                self.reached(&domain, steps)?
            } else {
                Coverage { ranges: self.grown(&domain, &domain.coverage.ranges), discrete: None }
            };
            let is_closed = coverage == domain.coverage
                && problem.model.step().is_none()
                && problem.clocks.have_stopped(steps);
            domains.push(domain);
            if is_closed {
                break;
            }
            if let Some(axis) =
                coverage.ranges.iter().position(|range| !is_workable(range)).filter(|_| steps + 1 < horizon)
            {
                return Err(SolveError::Overflow { variable: self.name(axis), steps: steps + 1 });
            }
        }
        Ok((domains, coverage))
    }

    /// The states that one step leads to. If no move is legal, any will do.
    fn reached(&self, domain: &Domain, steps: usize) -> Result<Coverage, SolveError> {
        let mut ranges = domain.next.clone().unwrap_or_else(|| domain.coverage.ranges.clone());
        self.problem.fix_clocks(&mut ranges, steps + 1);
        Ok(Coverage { ranges, discrete: successors(self.problem, domain, steps)?.map(Into::into) })
    }

    /// A box around both `base` and every state that one step leads to from a domain.
    fn grown(&self, domain: &Domain, base: &Ranges) -> Ranges {
        let frame = self.problem.store.frame();
        let grown =
            base.iter().zip(domain.next.as_ref().unwrap_or(base)).enumerate().map(|(axis, (old, new))| {
                let end = |old: f64, new: f64, sign: f64| {
                    if sign * (new - old) > frame.resolution_at(axis, old) / 4.0 { new } else { old }
                };
                end(*old.start(), *new.start(), -1.0)..=end(*old.end(), *new.end(), 1.0)
            });
        grown.collect()
    }

    fn name(&self, axis: usize) -> String {
        self.problem.model.reals()[self.problem.layout.positions[axis]].name().into()
    }

    /// A domain around the first states that no step leaves.
    fn closed_domain(&mut self) -> Result<Domain, SolveError> {
        let Coverage { ranges, mut discrete } = self.first();
        let ranges = self.closed_box(&ranges)?;
        let domain = loop {
            let domain = self.domain(0, Coverage { ranges: ranges.clone(), discrete: discrete.clone() })?;
            let (Some(old), Some(mut all)) = (&discrete, successors(self.problem, &domain, 0)?) else {
                break None;
            };
            all.extend_from_slice(old);
            all.sort_unstable();
            all.dedup();
            if all.len() == old.len() {
                break Some(domain);
            }
            discrete = (all.len() <= MOST_STATES).then(|| all.into());
        };
        // The residual is measured on a whole diagram, which is right everywhere only if it was made from the list.
        let listed = domain.as_ref().filter(|domain| domain.coverage.sparse(self.problem).is_some()).cloned();
        let everything = self.domain(0, Coverage { ranges, discrete: None })?;
        run_checks(self.problem, domain.as_ref().unwrap_or(&everything), 0, Horizon::Infinite)?;
        Ok(listed.unwrap_or(everything))
    }

    /// A box around both `base` and every state that one step leads to from `states`.
    fn step(&mut self, states: &Ranges, base: &Ranges) -> Result<Ranges, SolveError> {
        let domain = self.domain(0, Coverage { ranges: states.clone(), discrete: None })?;
        Ok(self.grown(&domain, base))
    }

    /// A box that only converges, as under a leak, is found by overshooting the forward pass and checking.
    fn closed_box(&mut self, first: &Ranges) -> Result<Ranges, SolveError> {
        let (mut states, mut escaping) = (first.clone(), 0);
        for steps in 1..=SETTLING_STEPS {
            let grown = self.step(&states, &states)?;
            let growth = |(old, new): (&RangeInclusive<f64>, &RangeInclusive<f64>)| {
                (old.start() - new.start() + new.end() - old.end()) / (new.end() - new.start())
            };
            let growths =
                states.iter().zip(&grown).map(growth).enumerate().filter(|(_, growth)| *growth > 0.0);
            let Some((axis, _)) = growths.max_by(|a, b| a.1.total_cmp(&b.1)) else { return Ok(states) };
            escaping = axis;
            if !grown.iter().all(is_workable) {
                break;
            }
            let guesses = [&states, first]
                .into_iter()
                .flat_map(|from| (0..=8).map(move |power| (from, 4f64.powi(power))));
            for (from, factor) in guesses.filter(|_| steps.is_power_of_two()) {
                let overshot = |(old, new): (&RangeInclusive<f64>, &RangeInclusive<f64>)| {
                    new.start() + factor * (new.start() - old.start())
                        ..=new.end() + factor * (new.end() - old.end())
                };
                let guess: Ranges = from.iter().zip(&grown).map(overshot).collect();
                if guess.iter().all(is_workable) && self.step(&guess, &guess)? == guess {
                    // The image of a box that is never left is never left either, and is smaller.
                    return (0..SETTLING_STEPS.isqrt())
                        .try_fold(guess, |states, _| self.step(&states, first));
                }
            }
            states = grown;
        }
        Err(SolveError::Escapes(self.name(escaping)))
    }
}

fn is_workable(range: &RangeInclusive<f64>) -> bool {
    range.start().abs() < LARGEST && range.end().abs() < LARGEST
}
