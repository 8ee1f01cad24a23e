//! Where each variable of a model stands in a store.
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;
use xadd_core::{BoolVar, Space, Var};

use super::{StateBox, scales};
use crate::{Action, Equation, Model, Role, tolerance};

pub(crate) struct Layout {
    /// The declared box, with the initial state taken in.
    pub declared: StateBox,
    /// The range of each axis after the state's. An action that does not use one holds it at its low end.
    extra_ranges: Vec<RangeInclusive<f64>>,
    /// The axis of each parameter and noise variable. `None` if they are too many to have one each.
    extra_axes: Option<FxHashMap<Var, usize>>,
    /// The store's boolean for each of the model's.
    places: Vec<BoolVar>,
    /// The model's boolean for each of the store's, but for those reserved at the end.
    owners: Vec<BoolVar>,
    reserved: usize,
}

fn extras(action: &Action) -> impl Iterator<Item = Var> {
    action.parameters().iter().map(|(var, _)| *var).chain(action.noises().iter().map(|(var, _)| *var))
}

/// Each next-state boolean follows its current one, and the switches and intermediates that it reads stand
/// just before them. What is near in the network is then near in the diagrams, which keeps them small.
fn boolean_order(model: &Model) -> Vec<BoolVar> {
    let mut parents: FxHashMap<BoolVar, Vec<BoolVar>> = FxHashMap::default();
    for equation in model.actions().iter().flat_map(Action::equations) {
        if let Equation::Chance(var, rule) = equation {
            let is_local =
                |var: &BoolVar| matches!(model.boolean_role(*var), Role::Parameter | Role::Intermediate);
            parents.entry(*var).or_default().extend(rule.reads().1.into_iter().filter(is_local));
        }
    }
    let (mut order, mut is_placed) = (Vec::new(), vec![false; model.boolean_count()]);
    for state in model.booleans() {
        let start = order.len();
        let mut local = parents.remove(&state.next()).unwrap_or_default();
        while let Some(var) = local.pop() {
            if !std::mem::replace(&mut is_placed[var.index()], true) {
                order.insert(start, var);
                local.extend(parents.remove(&var).unwrap_or_default());
            }
        }
        for var in [state.var(), state.next()] {
            is_placed[var.index()] = true;
            order.push(var);
        }
    }
    let rest = (0..model.boolean_count()).filter(|&at| !is_placed[at]).map(BoolVar::new);
    rest.chain(order).collect()
}

impl Layout {
    pub fn new(model: &Model) -> Self {
        let initial = |at: usize| model.initial_state().map(|state| state.reals()[at]);
        let declared: StateBox = (model.reals().iter().enumerate())
            .map(|(at, real)| initial(at).map_or(real.range(), |x| hull(&real.range(), &(x..=x))))
            .collect();

        let mut axes = FxHashMap::default();
        for var in model.actions().iter().flat_map(extras) {
            let axis = declared.len() + axes.len();
            axes.entry(var).or_insert(axis);
        }
        let extra_axes = (declared.len() + axes.len() <= Model::MAX_COORDINATES).then_some(axes);

        let owners = boolean_order(model);
        let mut places = vec![BoolVar::new(0); owners.len()];
        owners.iter().enumerate().for_each(|(place, var)| places[var.index()] = BoolVar::new(place));

        let mut layout = Self { declared, extra_ranges: Vec::new(), extra_axes, places, owners, reserved: 0 };
        let mut ranges = std::collections::BTreeMap::<usize, RangeInclusive<f64>>::new();
        for action in model.actions() {
            let sizes = scales::noise_sizes(model, action, &layout.declared)
                .into_iter()
                .map(|(var, size)| (var, -size..=size));
            for (var, range) in action.parameters().iter().cloned().chain(sizes) {
                ranges
                    .entry(layout.axis(action, var))
                    .and_modify(|old| *old = hull(old, &range))
                    .or_insert(range);
            }
        }
        layout.extra_ranges = ranges.into_values().collect();
        layout
    }

    /// The axis of one of an action's parameters or noise variables.
    pub fn axis(&self, action: &Action, var: Var) -> usize {
        match &self.extra_axes {
            Some(axes) => axes[&var],
            None => self.declared.len() + extras(action).take_while(|other| *other != var).count(),
        }
    }

    pub fn dimension(&self) -> usize {
        self.declared.len() + self.extra_ranges.len()
    }

    /// The store's boolean for one of the model's.
    pub fn place(&self, var: BoolVar) -> BoolVar {
        self.places[var.index()]
    }

    /// The model's boolean for one of the store's, unless that is a reserved one.
    pub fn owner(&self, place: BoolVar) -> Option<BoolVar> {
        self.owners.get(place.index()).copied()
    }

    /// Which state variable a boolean of the store is, if it is a current one.
    pub fn state_index(&self, model: &Model, place: BoolVar) -> Option<usize> {
        if let Role::State(at) = model.boolean_role(self.owner(place)?) { Some(at) } else { None }
    }

    /// One of the booleans at the end of the order, which stand for linear tests.
    pub fn reserved(&self, number: usize) -> BoolVar {
        BoolVar::new(self.owners.len() + number)
    }

    pub fn reserve_booleans(&mut self, count: usize) {
        self.reserved = count;
    }

    /// A range for every axis: the states, the given axes, and a single point for the rest.
    pub fn ranges(
        &self,
        states: &[RangeInclusive<f64>],
        used: impl IntoIterator<Item = (usize, RangeInclusive<f64>)>,
    ) -> Vec<RangeInclusive<f64>> {
        let unused = self.extra_ranges.iter().map(|range| *range.start()..=*range.start());
        let mut ranges: Vec<_> = states.iter().cloned().chain(unused).collect();
        used.into_iter().for_each(|(axis, range)| ranges[axis] = range);
        ranges
    }

    /// For each noise axis of an action, a range far wider than any bounded set of legal values.
    pub fn noise_search(
        &self,
        model: &Model,
        action: &Action,
        states: &StateBox,
    ) -> Vec<(usize, RangeInclusive<f64>)> {
        let far = |(var, size): (Var, f64)| {
            (self.axis(action, var), -size * tolerance::NOISE_HORIZON..=size * tolerance::NOISE_HORIZON)
        };
        scales::noise_sizes(model, action, states).into_iter().map(far).collect()
    }

    fn real_space(&self, model: &Model) -> Space {
        let mut space = Space::new();
        for (real, range) in model.reals().iter().zip(&self.declared) {
            space.real(real.name(), range.clone());
        }
        space
    }

    pub fn state_space(&self, model: &Model) -> Space {
        let mut space = self.real_space(model);
        for boolean in model.booleans() {
            space.boolean(boolean.name());
        }
        space
    }

    pub fn space(&self, model: &Model) -> Space {
        let mut space = self.real_space(model);
        for range in &self.extra_ranges {
            space.real("a parameter", range.clone());
        }
        for place in 0..self.owners.len() + self.reserved {
            space.boolean(self.owners.get(place).map_or("a test", |var| model.boolean_name(*var)));
        }
        space
    }
}

pub(crate) fn hull(a: &RangeInclusive<f64>, b: &RangeInclusive<f64>) -> RangeInclusive<f64> {
    a.start().min(*b.start())..=a.end().max(*b.end())
}
