//! A set of states.
use std::sync::Arc;

use xadd_core::{Node, Xadd};

use crate::compile::{Assignment, Problem, Ranges};
use crate::{Equation, SolveError};

/// No longer list of discrete states is kept.
pub(super) const MOST_STATES: usize = 1 << 17;

/// A list of discrete states is *sparse* when there are this many times more in all. Each is then backed up by
/// itself, which is quicker than diagrams over all of them.
const SPARSE: f64 = 16.0;

/// Some discrete states, times a box.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Coverage {
    /// A range for each state axis.
    pub ranges: Ranges,
    /// The bits of each discrete state, in order. `None` stands for all that agree with the clocks.
    pub discrete: Option<Arc<[Vec<bool>]>>,
}

/// The positions among the state's bits that belong to clocks, with their values after some steps.
pub(crate) fn clock_values(Problem { layout, clocks, .. }: &Problem, steps: usize) -> Vec<(usize, bool)> {
    let Some(now) = clocks.after(steps).map(|now| layout.point(now).bits) else { return Vec::new() };
    let enumerations = layout.enumerations.iter().filter(|known| clocks.reals.contains(&known.position));
    let bits = clocks.booleans.iter().copied().chain(enumerations.flat_map(|known| known.bits.clone()));
    bits.map(|bit| (bit, now[bit])).collect()
}

/// Whether a list of this many discrete states is sparse.
pub(super) fn is_sparse(Problem { model, layout, clocks, .. }: &Problem, count: usize) -> bool {
    let enumerations = layout.enumerations.iter().filter(|known| !clocks.reals.contains(&known.position));
    let booleans = (model.booleans().len() - clocks.booleans.len()) as f64;
    let all = enumerations.map(|known| known.labels as f64).product::<f64>() * booleans.exp2();
    // An expectation is shared between discrete states only by a diagram.
    let is_smooth = |equation: &Equation| matches!(equation, Equation::Draw(..) | Equation::Curve(..));
    SPARSE * (count as f64) < all
        && !model.actions().iter().flat_map(|action| action.equations()).any(is_smooth)
}

impl Coverage {
    /// The list of discrete states, if it is sparse.
    pub fn sparse(&self, problem: &Problem) -> Option<&[Vec<bool>]> {
        self.discrete.as_deref().filter(|states| is_sparse(problem, states.len()))
    }

    /// Whether it holds a discrete state, after some steps.
    pub fn holds(&self, problem: &Problem, steps: usize, bits: &[bool]) -> bool {
        match &self.discrete {
            Some(states) => states.binary_search_by(|state| state[..].cmp(bits)).is_ok(),
            None => clock_values(problem, steps).into_iter().all(|(bit, value)| bits[bit] == value),
        }
    }

    /// Its box after some steps, as a range for each of the model's continuous state variables.
    pub fn by_position(&self, Problem { layout, clocks, .. }: &Problem, steps: usize) -> Ranges {
        let mut ranges = layout.by_position(&self.ranges);
        for known in &layout.enumerations {
            let labels =
                || self.discrete.iter().flat_map(|states| states.iter()).map(|bits| known.label(bits));
            if let (Some(least), Some(most)) = (labels().min(), labels().max()) {
                ranges[known.position] = least as f64..=most as f64;
            } else if let Some(now) = clocks.after(steps).filter(|_| clocks.reals.contains(&known.position)) {
                ranges[known.position] = now.reals()[known.position]..=now.reals()[known.position];
            }
        }
        ranges
    }

    pub fn assignments(&self, problem: &Problem) -> Option<Vec<Assignment>> {
        Some(self.discrete.as_ref()?.iter().map(|bits| problem.layout.assignment(bits)).collect())
    }

    /// A function of the bits that is `inside` at the discrete states covered after some steps, and `outside`
    /// elsewhere. It is `None` if all are covered.
    pub fn indicator(
        &self,
        problem: &Problem,
        steps: usize,
        [inside, outside]: [f64; 2],
    ) -> Result<Option<Xadd>, SolveError> {
        let (layout, store) = (&problem.layout, problem.store_on(&self.ranges)?);
        let inside = store.leaf(inside)?;
        let indicator = match &self.discrete {
            Some(states) => {
                let entries: Vec<_> = states.iter().map(|bits| (&bits[..], inside.clone())).collect();
                store.lookup(&layout.bits, &entries, Some(outside))
            }
            None => {
                let clocks = clock_values(problem, steps).into_iter();
                let (vars, values): (Vec<_>, Vec<_>) =
                    clocks.map(|(bit, value)| (layout.bits[bit], value)).unzip();
                store.lookup(&vars, &[(&values, inside.clone())], Some(outside))
            }
        };
        Ok((indicator.id() != inside.id()).then_some(indicator))
    }

    /// The coverage with this box, and with the discrete states where an indicator is 1.
    pub fn from_indicator(problem: &Problem, ranges: Ranges, indicator: Option<&Xadd>) -> Self {
        Self { ranges, discrete: indicator.and_then(|indicator| listed(problem, indicator)).map(Into::into) }
    }
}

/// The discrete states where an indicator is not 0, unless they are too many.
fn listed(Problem { layout, .. }: &Problem, indicator: &Xadd) -> Option<Vec<Vec<bool>>> {
    let (mut states, mut open) = (Vec::new(), vec![(indicator.clone(), Vec::new())]);
    while let Some((rest, bits)) = open.pop().filter(|_| states.len() <= MOST_STATES) {
        match (layout.bits.get(bits.len()), rest.node()) {
            _ if rest.as_constant() == Some(0.0) => {}
            (None, _) => states.push(bits),
            (Some(bit), node) => {
                let [yes, no] = match node {
                    Node::Boolean { var, yes, no } if var == *bit => [yes, no],
                    _ => [rest.clone(), rest],
                };
                open.extend(
                    [(yes, true), (no, false)].map(|(side, value)| (side, [&bits[..], &[value]].concat())),
                );
            }
        }
    }
    let is_complete = states.len() <= MOST_STATES;
    states.retain(|bits| layout.enumerations.iter().all(|known| known.label(bits) < known.labels));
    is_complete.then_some(states)
}
