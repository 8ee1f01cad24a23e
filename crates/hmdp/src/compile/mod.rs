//! Turns a model into the form that a backup works on, once for a solve.
//!
//! An action has two parts. Booleans that nothing continuous reads are summed out one at a time, as
//! Algorithm 4 does. The rest is walked parents first, keeping each x′ as an affine function of state
//! and parameters, so that x′ is never a coordinate.

mod circuit;
mod dynamics;
mod layout;
mod network;
mod order;
mod reach;
mod resolution;
mod scales;
mod walk;

use std::ops::RangeInclusive;

pub(crate) use dynamics::Dynamics;
pub(crate) use layout::Layout;
use network::Network;
pub(crate) use reach::{Domain, Reach};
pub(crate) use resolution::precision_warnings;
use xadd_core::raw::with_stack;
use xadd_core::{Backend, Store};

use crate::{Model, SolveError, tolerance};

/// A range for each continuous state variable.
pub(crate) type StateBox = Vec<RangeInclusive<f64>>;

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
        (0..self.networks.len()).map(|action| Dynamics::new(self, action, states)).collect()
    }
}
