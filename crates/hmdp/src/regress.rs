//! Algorithm 4, Regress, and the maximisations of Algorithm 3 that follow it.
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use xadd_core::backup::{Backup, Best};
use xadd_core::{BoolVar, NodeId, Store, Xadd};

use crate::SolveError;
use crate::compile::{Domain, Dynamics, Problem};
use crate::solver::Allowance;

/// Calls `work` for each number under `count`: side by side, if this thread is one of a pool.
pub(crate) fn for_each_of<T: Send>(
    count: usize,
    work: impl Fn(usize) -> Result<T, SolveError> + Send + Sync,
) -> Result<Vec<T>, SolveError> {
    if rayon::current_thread_index().is_some() {
        (0..count).into_par_iter().map(work).collect()
    } else {
        (0..count).map(work).collect()
    }
}

/// The regression of one value function through every action.
pub(crate) struct Regression<'a> {
    problem: &'a Problem,
    dynamics: &'a [Dynamics],
    value: Xadd,
    /// Sums that one action has made and another may need: of a function, over a boolean, with a probability.
    sums: Mutex<FxHashMap<(NodeId, BoolVar, NodeId), Xadd>>,
}

impl<'a> Regression<'a> {
    pub fn new(problem: &'a Problem, dynamics: &'a [Dynamics], value: &Xadd) -> Result<Self, SolveError> {
        // 0·∞ = 0: with no discount left, what is illegal later does not matter.
        let value = if problem.model.discount() == 0.0 { value.store().leaf(0.0)? } else { value.clone() };
        Ok(Self { problem, dynamics, value, sums: Mutex::default() })
    }

    /// Lines 2 and 9 to 11: primes V, and sums out the booleans that nothing continuous reads.
    ///
    /// The listing sums after it integrates. These sums commute with the integrals, and are cheaper
    /// before them, where there are no parameters yet.
    pub fn future(&self, action: usize, allowance: &mut Allowance) -> Result<Xadd, SolveError> {
        let (Problem { model, layout, .. }, dynamics) = (self.problem, &self.dynamics[action]);
        let _span = tracing::debug_span!("action", name = model.actions()[action].name()).entered();
        let store = self.value.store();
        let mut future = store.adopt(&self.value, |place| match layout.state_index(model, place) {
            Some(at) if !dynamics.is_kept[at] => layout.place(model.booleans()[at].next()),
            _ => place,
        })?;
        if let Some(reward) = &dynamics.early_reward {
            let discount = if model.discount() > 0.0 { model.discount() } else { 1.0 };
            future = reward.on(store).plus(discount, &future)?;
        }
        let known = || self.sums.lock().unwrap_or_else(PoisonError::into_inner);
        for (var, probability) in &dynamics.sums {
            let key = (future.id(), *var, probability.id());
            let sum = known().get(&key).cloned();
            let sum = sum.map_or_else(|| future.mean_over(*var, probability), Ok)?;
            if self.dynamics.len() > 1 {
                known().insert(key, sum.clone());
            }
            future = allowance.shrink(sum)?;
        }
        Ok(future)
    }

    /// Q for every action, with its noise, parameters and switches optimised away: Algorithm 3, lines 5 to 7.
    /// Each comes with what is left of `allowance` after the compression along its way.
    pub fn regress(
        &self,
        domain: &Domain,
        allowance: &Allowance,
    ) -> Result<Vec<(Xadd, Allowance)>, SolveError> {
        let (problem, actions) = (self.problem, self.problem.model.actions());
        let orders: Vec<_> = (0..actions.len()).map(|action| elimination_order(problem, action)).collect();
        let has_rivals = actions.len() > 1;
        let regress_span = tracing::trace_span!("regress").entered();
        let futures = for_each_of(actions.len(), |action| {
            let (sums, switches) = (self.dynamics[action].sums.len(), actions[action].switches().len());
            let chances = sums + orders[action].len() + switches + usize::from(has_rivals);
            let mut allowance = allowance.shared_among(chances);
            Ok((self.future(action, &mut allowance)?, allowance))
        })?;
        self.sums.lock().unwrap_or_else(PoisonError::into_inner).clear();
        let stores =
            (0..actions.len()).map(|action| domain.store(problem, action)).collect::<Result<Vec<_>, _>>()?;
        let transitions = self
            .dynamics
            .iter()
            .zip(&futures)
            .map(|(dynamics, future)| dynamics.transition_to(problem, &future.0));
        let transitions = transitions.collect::<Result<Vec<_>, _>>()?;
        let backups: Vec<_> = (0..actions.len())
            .map(|action| Backup {
                store: &stores[action],
                future: &futures[action].0,
                transition: &transitions[action],
                // With nothing to compress in between, each piece is swept as soon as it is made.
                eliminate: if allowance.is_empty() { &orders[action] } else { &[] },
            })
            .collect();
        let qualities = Backup::run_all(&backups)?;
        drop(regress_span);

        let states = problem.store_on(&domain.states)?;
        for_each_of(actions.len(), |action| {
            let _span = tracing::trace_span!("maximise", action = actions[action].name()).entered();
            let (mut quality, mut allowance) = (qualities[action].clone(), futures[action].1.clone());
            for &(axis, best) in &orders[action][backups[action].eliminate.len()..] {
                quality = allowance.shrink(quality)?.best_along(axis, best)?;
            }
            quality = self.with_late_reward(action, &quality, &states)?;
            for &switch in actions[action].switches().iter().rev() {
                quality = allowance.shrink(quality)?.max_over_boolean(problem.layout.place(switch))?;
            }
            if has_rivals {
                quality = allowance.shrink_for(actions.len() - 1, quality)?;
            }
            Ok((quality, allowance))
        })
    }

    pub fn with_late_reward(&self, action: usize, quality: &Xadd, store: &Store) -> Result<Xadd, SolveError> {
        let quality = quality.on(store);
        Ok(match &self.dynamics[action].late_reward {
            Some(reward) => quality.plus(1.0, reward)?,
            None => quality,
        })
    }
}

/// The axes of an action, innermost first: the adversary moves after the parameters are chosen.
pub(crate) fn elimination_order(problem: &Problem, action: usize) -> Vec<(usize, Best)> {
    let action = &problem.model.actions()[action];
    let noises = action.noises().iter().rev().map(|(var, _)| (*var, Best::Min));
    let parameters = action.parameters().iter().rev().map(|(var, _)| (*var, Best::Max));
    noises.chain(parameters).map(|(var, best)| (problem.layout.axis(action, var), best)).collect()
}
