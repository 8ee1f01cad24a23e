//! Boxes that hold the states which the dynamics can reach.
use super::estimate::Estimate;
use crate::rddl::ground::{Ground, Term};
use hmdp::formula::Interval;

/// How many terms may be estimated in following the dynamics step by step.
const EFFORT: usize = 4_000_000;
const OVERSHOOTS: usize = 4;

/// A box has an interval for each variable. Those of action fluents limit the actions, and do not change.
pub struct Dynamics<'g> {
    ground: &'g Ground,
    /// What holds whenever a step is taken.
    conditions: Vec<(Term, bool)>,
}

impl<'g> Dynamics<'g> {
    pub fn new(ground: &'g Ground) -> Self {
        let legal = ground.preconditions.iter().map(|precondition| (precondition.term, true));
        let running = ground.terms.as_constant(ground.terminal).is_none().then_some((ground.terminal, false));
        Self { ground, conditions: legal.chain(running).collect() }
    }

    /// The estimate for a legal step from this box.
    pub fn during_step(&self, from: &[Interval]) -> Estimate<'g> {
        Estimate::assuming(&self.ground.terms, from, &self.conditions)
    }

    pub fn step(&self, from: &[Interval]) -> Vec<Interval> {
        let (estimate, mut next) = (self.during_step(from), from.to_vec());
        self.ground.states().for_each(|(index, _, cpf)| next[index] = estimate.of(cpf));
        next
    }

    fn step_or_stay(&self, from: &[Interval], stay: &[Interval]) -> Vec<Interval> {
        self.step(from).into_iter().zip(stay).map(|(next, &stay)| next.hull(stay)).collect()
    }

    /// Holds everything within `steps` steps of `start`.
    pub fn within(&self, start: &[Interval], steps: usize) -> Vec<Interval> {
        let mut reached = start.to_vec();
        for taken in 0..steps {
            if taken * self.ground.terms.count() > EFFORT {
                return self.forever(&reached);
            }
            let further = self.step_or_stay(&reached, &reached);
            if further == reached {
                break;
            }
            reached = further;
        }
        reached
    }

    /// Holds everything that any number of steps can reach from `start`. An end that keeps moving is infinite.
    pub fn forever(&self, start: &[Interval]) -> Vec<Interval> {
        let mut reached = start.to_vec();
        for round in 1.. {
            let further = self.step_or_stay(&reached, &reached);
            if further == reached {
                break;
            }
            let out_of_effort = round * self.ground.terms.count() > EFFORT;
            for (index, variable, _) in self.ground.states() {
                let (old, new, all) = (reached[index], further[index], variable.possible());
                // Overshooting finds the box of dynamics that only approach their limit.
                let margin = if round <= OVERSHOOTS { 2.0 * new.width() } else { f64::INFINITY };
                let low = if new.low < old.low { new.low - margin } else { old.low };
                let high = if new.high > old.high { new.high + margin } else { old.high };
                reached[index] = if out_of_effort { all } else { all.meet(Interval::new(low, high)) };
            }
            if out_of_effort {
                break;
            }
        }
        // Clipping brings back the ends that were given up on.
        (0..2).fold(reached, |reached, _| self.step_or_stay(&reached, start))
    }
}
