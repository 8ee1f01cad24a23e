//! A model, with its variables given their places in a store.
use std::ops::RangeInclusive;

use xadd_core::{Backend, BoolVar, Error, Space, Store, Xadd};

use super::clocks::{Clocks, Constants};
use super::import::Importer;
use super::layout::{Layout, Point};
use super::lower::lower;
use super::program::Program;
use super::ranges::{Ranges, hull};
use super::scales;
use crate::{Model, Role, SolveError};

/// A model, with its variables given their places in a store.
pub(crate) struct Problem {
    pub model: Model,
    pub layout: Layout,
    /// For backups: it has parameters, noise and next-state booleans too.
    pub store: Store,
    /// For users: the model's state variables, in their order. It has no room for more than 64 continuous ones.
    pub state_store: Result<Store, Error>,
    /// There are none until [`Self::start_clocks`] is called.
    pub clocks: Clocks,
}

impl Problem {
    pub fn new(model: &Model, backend: Backend) -> Result<Self, SolveError> {
        let layout = Layout::new(model);
        let limits = scales::limits(model, &layout.declared);
        let mut axis_limits = vec![None; layout.dimension()];
        for (var, axis) in model.actions().iter().flat_map(|action| layout.axes(model, action)) {
            let is_noise = model.real_role(var) == Role::Noise;
            let limit = if is_noise { 0.0..=f64::INFINITY } else { limits[var.index()].clone() };
            axis_limits[axis] =
                Some(axis_limits[axis].as_ref().map_or(limit.clone(), |old| hull(old, &limit)));
        }
        let store = Store::with_scales(
            layout.space(),
            backend,
            &axis_limits.into_iter().flatten().collect::<Vec<_>>(),
        )?;

        let mut space = Space::of_states();
        model
            .reals()
            .iter()
            .zip(&layout.declared)
            .for_each(|(real, range)| _ = space.real(real.name(), range.clone()));
        model.booleans().iter().for_each(|boolean| _ = space.boolean(boolean.name()));
        let state_limits: Vec<_> =
            model.reals().iter().map(|real| limits[real.var().index()].clone()).collect();
        let state_store = Store::with_scales(space, backend, &state_limits);
        Ok(Self { model: model.clone(), layout, store, state_store, clocks: Clocks::default() })
    }

    /// Finds the clocks, and follows them from the initial state. They are constants in what is compiled afterwards.
    pub fn start_clocks(&mut self, horizon: usize) -> Result<(), SolveError> {
        if let Some(start) = self.model.initial_state() {
            self.clocks = Clocks::new(&self.model, start, horizon, &self.store)?;
        }
        Ok(())
    }

    /// The store for functions of the state alone, on a box.
    pub fn store_on(&self, states: &[RangeInclusive<f64>]) -> Result<Store, SolveError> {
        Ok(self.store.within(&self.layout.ranges(states, []))?)
    }

    /// The variables that have one value in the step that follows `steps` others.
    pub fn constants(&self, steps: usize) -> Constants {
        self.clocks.constants(&self.model, steps)
    }

    /// The programs of all the actions, for the states in a box.
    pub fn compile(&self, constants: &Constants, states: &Ranges) -> Result<Vec<Program>, SolveError> {
        let mut programs = Vec::new();
        for action in 0..self.model.actions().len() {
            self.store.check_interrupt()?;
            programs.extend(lower((&self.model, &self.layout, &self.store), action, constants, states)?);
        }
        Ok(programs)
    }

    /// The value with no step to go, after `steps` of them, on a box.
    pub fn final_value(&self, steps: usize, states: &Ranges) -> Result<Xadd, SolveError> {
        let store = self.store_on(states)?;
        Ok(match self.model.final_reward() {
            Some(rule) => {
                Importer::new(&self.model, &self.layout, &self.constants(steps)).diagram(rule, &store)?
            }
            None => store.leaf(0.0)?,
        })
    }

    /// Narrows a box to the values that the clocks have after some steps.
    pub fn fix_clocks(&self, states: &mut Ranges, steps: usize) {
        let Some(now) = self.clocks.after(steps) else { return };
        for &position in &self.clocks.reals {
            if let Some(axis) = self.layout.state_axis(position) {
                states[axis] = now.reals()[position]..=now.reals()[position];
            }
        }
    }

    /// A function of the state, at one state.
    pub fn value_at(&self, function: &Xadd, point: &Point) -> f64 {
        let is_true =
            |place| matches!(self.layout.role(BoolVar::new(place)), Role::State(bit) if point.bits[bit]);
        function.value_at(&self.store.frame().point(point.reals.iter().copied()), is_true)
    }

    /// The mask of the state axes that are whole.
    pub fn whole_axes(&self) -> u64 {
        self.layout.whole_axes(self.layout.positions.iter().map(|&at| self.model.reals()[at].var()).zip(0..))
    }
}
