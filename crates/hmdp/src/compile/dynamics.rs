use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;
use xadd_core::backup::Transition;
use xadd_core::{BoolVar, Store, Xadd};

use super::circuit::Gate;
use super::network::Sight;
use super::{Problem, StateBox, walk, widened};
use crate::SolveError;

/// An action, ready for backups on any part of the box that it was compiled for.
pub(crate) struct Dynamics {
    /// The next-state booleans that are copies of the current ones, by state variable.
    pub is_kept: Vec<bool>,
    /// Reward terms that are added before the sums.
    pub early_reward: Option<Xadd>,
    /// Booleans to sum out, children first, each with its probability.
    pub sums: Vec<(BoolVar, Xadd)>,
    /// Reward terms that read only the current state and the switches.
    pub late_reward: Option<Xadd>,
    action: usize,
    /// The box that the transitions are right on, with the parameters and noise.
    wide: Store,
    transitions: Mutex<FxHashMap<Sight, Transition>>,
}

impl Dynamics {
    pub(super) fn new(problem: &Problem, action: usize, states: &StateBox) -> Result<Self, SolveError> {
        let Problem { model, layout, .. } = problem;
        let (definition, network) = (&model.actions()[action], &problem.networks[action]);
        let store = problem.store_on(states)?;
        let parameters = definition
            .parameters()
            .iter()
            .map(|(var, range)| (layout.axis(definition, *var), widened(range)));
        let noises = layout.noise_search(model, definition, states);
        let diagram = |gate| network.circuit.diagram(gate, &store, model);
        let total = |terms: &[Gate]| -> Result<Option<Xadd>, SolveError> {
            terms.iter().try_fold(None, |sum: Option<Xadd>, &term| {
                let term = diagram(term)?;
                Ok(Some(sum.map_or(Ok(term.clone()), |sum| sum.add(&term))?))
            })
        };
        let sums = network.sums.iter().map(|&(var, gate)| Ok((var, diagram(gate)?)));
        Ok(Self {
            is_kept: network.is_kept.clone(),
            early_reward: total(&network.early_rewards)?,
            sums: sums.collect::<Result<_, SolveError>>()?,
            late_reward: total(&network.late_rewards)?,
            action,
            wide: problem.store.within(&layout.ranges(states, parameters.chain(noises)))?,
            transitions: Mutex::default(),
        })
    }

    /// The transition to what `future` reads. Its moves along the other axes mean nothing.
    pub fn transition_to(&self, problem: &Problem, future: &Xadd) -> Result<Transition, SolveError> {
        let network = &problem.networks[self.action];
        let mut sight = Sight { axes: u64::MAX, booleans: network.handed_on.clone() };
        if network.is_wide {
            let tested = future.tested_booleans();
            sight.axes = future.raw().support();
            sight.booleans.retain(|var| tested.contains(var));
        }
        self.transition(problem, sight)
    }

    /// Transitions that between them move every continuous variable, each with the axes that it is right for.
    pub(super) fn moves(&self, problem: &Problem) -> Result<Vec<(u64, Transition)>, SolveError> {
        let network = &problem.networks[self.action];
        if !network.is_wide {
            let whole = Sight { axes: u64::MAX, booleans: network.handed_on.clone() };
            return Ok(vec![(u64::MAX, self.transition(problem, whole)?)]);
        }
        // With no continuous variable there is still one, which shows the legal noise.
        let singles = (0..problem.model.reals().len().max(1)).map(|axis| 1 << axis);
        singles
            .map(|axes| Ok((axes, self.transition(problem, Sight { axes, booleans: Vec::new() })?)))
            .collect()
    }

    fn transition(&self, problem: &Problem, sight: Sight) -> Result<Transition, SolveError> {
        let known = || self.transitions.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(transition) = known().get(&sight) {
            return Ok(transition.clone());
        }
        let (action, network) = (&problem.model.actions()[self.action], &problem.networks[self.action]);
        let transition = walk::transition(problem, action, network, &sight, &self.wide)?;
        known().insert(sight, transition.clone());
        Ok(transition)
    }
}
