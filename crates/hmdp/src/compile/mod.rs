//! Turns a model into the form that a backup works on, once for a solve.
//!
//! An action has two parts. Booleans that nothing continuous reads are summed out one at a time, as
//! Algorithm 4 does. The rest is walked parents first, keeping each x′ as an affine function of state
//! and parameters, so that x′ is never a coordinate.

mod circuit;
mod layout;
mod network;
mod reach;
mod resolution;
mod scales;
mod walk;

use std::ops::RangeInclusive;

pub(crate) use layout::Layout;
use network::Network;
pub(crate) use reach::{Domain, Reach};
pub(crate) use resolution::blurred_thresholds;
use xadd_core::backup::Transition;
use xadd_core::{Backend, BoolVar, Store, Xadd};

use crate::{Model, SolveError, tolerance};

/// A range for each continuous state variable.
pub(crate) type StateBox = Vec<RangeInclusive<f64>>;

pub(crate) fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(192 << 10, 8 << 20, work)
}

/// A model, with its variables given their places in a store.
pub(crate) struct Problem {
    pub model: Model,
    pub layout: Layout,
    /// For backups: it has parameters, noise and next-state booleans too.
    pub store: Store,
    /// For users: the state variables alone.
    pub state_store: Store,
    networks: Vec<Network>,
}

/// An action, ready for backups on any part of the box that it was compiled for.
pub(crate) struct Dynamics {
    /// The next-state booleans that are copies of the current ones, by state variable.
    pub is_kept: Vec<bool>,
    /// Reward terms that are added before the sums.
    pub early_reward: Option<Xadd>,
    /// Booleans to sum out, children first, each with its probability.
    pub sums: Vec<(BoolVar, Xadd)>,
    pub transition: Transition,
    /// Reward terms that read only the current state and the switches.
    pub late_reward: Option<Xadd>,
}

/// A range with a little more at each end.
pub(crate) fn widened(range: &RangeInclusive<f64>) -> RangeInclusive<f64> {
    let (low, high) = (*range.start(), *range.end());
    let extra = tolerance::LOOK_BEYOND * (high - low);
    low - extra..=high + extra
}

impl Problem {
    pub fn new(model: &Model, backend: Backend) -> Result<Self, SolveError> {
        let mut layout = Layout::new(model);
        let networks: Vec<_> =
            model.actions().iter().map(|action| Network::new(model, &layout, action)).collect();
        layout.reserve_booleans(networks.iter().map(|network| network.extra_booleans).max().unwrap_or(0));
        let scales = scales::limits(model, &layout);
        let store = Store::with_scales(layout.space(model), backend, &scales)?;
        let state_store = Store::with_scales(layout.state_space(model), backend, &scales)?;
        Ok(Self { model: model.clone(), layout, store, state_store, networks })
    }

    /// The store for functions of the state alone, on a box.
    pub fn store_on(&self, states: &[RangeInclusive<f64>]) -> Result<Store, SolveError> {
        Ok(self.store.within(&self.layout.ranges(states, []))?)
    }

    /// Prepares every action for the states in a box.
    pub fn compile(&self, states: &StateBox) -> Result<Vec<Dynamics>, SolveError> {
        let store = self.store_on(states)?;
        let actions = self.model.actions().iter().zip(&self.networks);
        let compile = |(action, network): (&crate::Action, &Network)| {
            let parameters = action
                .parameters()
                .iter()
                .map(|(var, range)| (self.layout.axis(action, *var), widened(range)));
            let noises = self.layout.noise_search(&self.model, action, states);
            let wide = self.store.within(&self.layout.ranges(states, parameters.chain(noises)))?;
            let total = |terms: &[circuit::Gate]| -> Result<Option<Xadd>, SolveError> {
                terms.iter().try_fold(None, |sum: Option<Xadd>, &term| {
                    let term = network.circuit.diagram(term, &store, &self.model)?;
                    Ok(Some(sum.map_or(Ok(term.clone()), |sum| sum.add(&term))?))
                })
            };
            let sums = network
                .sums
                .iter()
                .map(|&(var, gate)| Ok((var, network.circuit.diagram(gate, &store, &self.model)?)));
            Ok(Dynamics {
                is_kept: network.is_kept.clone(),
                early_reward: total(&network.early_rewards)?,
                sums: sums.collect::<Result<_, SolveError>>()?,
                transition: walk::transition(self, action, network, &wide)?,
                late_reward: total(&network.late_rewards)?,
            })
        };
        actions.map(compile).collect()
    }
}
