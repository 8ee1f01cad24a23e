//! Where each variable of a model stands in a store.
//!
//! An enumeration is held as the binary digits of its label's number. The other continuous state variables
//! are the first axes, and parameters and noise follow. Draws and intermediates have no axis.
use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use rustc_hash::{FxHashMap, FxHashSet};
use xadd_core::{BoolVar, Space, Var};

use super::assignment::Assignment;
use super::discrete::{enumerations, whole_variables};
use super::ranges::{Ranges, hull};
use super::scales;
use crate::{Action, Equation, Model, Role, State, tolerance};

/// A state, as the store sees it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Point {
    /// The value along each state axis.
    pub reals: Vec<f64>,
    /// The value of each of [`Layout::bits`].
    pub bits: Vec<bool>,
}

/// A state variable that is held as bits.
#[derive(Clone, Debug)]
pub(crate) struct Enumeration {
    /// Its position in [`Model::reals`].
    pub position: usize,
    pub labels: usize,
    /// Its positions in [`Layout::bits`], the highest digit first.
    pub bits: Range<usize>,
}

impl Enumeration {
    /// The value of one of its bits for a label.
    pub fn digit(&self, label: usize, bit: usize) -> bool {
        label >> (self.bits.end - 1 - bit) & 1 == 1
    }

    /// The number that its bits spell.
    pub fn label(&self, bits: &[bool]) -> usize {
        bits[self.bits.clone()].iter().fold(0, |label, &bit| 2 * label + usize::from(bit))
    }
}

pub(crate) struct Layout {
    /// For each state axis, its variable's position in [`Model::reals`].
    pub positions: Vec<usize>,
    pub enumerations: Vec<Enumeration>,
    /// The store's booleans that hold the discrete state: the model's booleans, then the enumerations' digits.
    /// The next value of each is the boolean after it.
    pub bits: Vec<BoolVar>,
    /// The variables that only take whole values.
    pub whole: FxHashSet<Var>,
    /// The declared range of each of [`Model::reals`], with the initial state taken in.
    pub declared: Ranges,
    /// The range of each axis after the state's. An action that does not use one holds it at its low end.
    extra_ranges: Ranges,
    /// The axis of each parameter and noise variable. `None` if they are too many to have one each.
    extra_axes: Option<FxHashMap<Var, usize>>,
    /// The store's boolean for each of the model's.
    places: Vec<BoolVar>,
    /// What each of the store's booleans stands for. A state's position is one in `bits`.
    roles: Vec<Role>,
    /// The booleans at the end of the order, which may stand for linear tests.
    pub spare: Range<usize>,
}

fn extras(action: &Action) -> impl Iterator<Item = Var> {
    action.parameters().iter().map(|(var, _)| *var).chain(action.noises().iter().map(|(var, _)| *var))
}

impl Layout {
    pub fn new(model: &Model) -> Self {
        let initial = |at: usize| model.initial_state().map(|state| state.reals()[at]);
        let declared = (model.reals().iter().enumerate())
            .map(|(at, real)| initial(at).map_or(real.range(), |x| hull(&real.range(), &(x..=x))));
        let (whole, mut first_bit) = (whole_variables(model), model.booleans().len());
        let enumeration = |(position, labels): (usize, usize)| {
            let bits = first_bit..first_bit + labels.next_power_of_two().ilog2() as usize;
            first_bit = bits.end;
            Enumeration { position, labels, bits }
        };
        let enumerations: Vec<_> = enumerations(model, &whole).into_iter().map(enumeration).collect();
        let is_axis = |at: &usize| enumerations.binary_search_by_key(at, |known| known.position).is_err();
        let mut layout = Self {
            positions: (0..model.reals().len()).filter(is_axis).collect(),
            enumerations,
            bits: Vec::new(),
            whole,
            declared: declared.collect(),
            extra_ranges: Vec::new(),
            extra_axes: None,
            places: Vec::new(),
            roles: Vec::new(),
            spare: 0..0,
        };
        layout.place_extras(model);
        layout.place_booleans(model);
        layout
    }

    fn place_extras(&mut self, model: &Model) {
        let mut axes = FxHashMap::default();
        for var in model.actions().iter().flat_map(extras) {
            let axis = self.positions.len() + axes.len();
            axes.entry(var).or_insert(axis);
        }
        self.extra_axes = (self.positions.len() + axes.len() <= Model::MAX_COORDINATES).then_some(axes);
        let mut ranges = BTreeMap::<usize, RangeInclusive<f64>>::new();
        for action in model.actions() {
            let sizes = scales::noise_sizes(model, action, &self.declared);
            let noises = sizes.into_iter().map(|(var, size)| (var, -size..=size));
            for (var, range) in action.parameters().iter().cloned().chain(noises) {
                ranges
                    .entry(self.axis(action, var))
                    .and_modify(|old| *old = hull(old, &range))
                    .or_insert(range);
            }
        }
        self.extra_ranges = ranges.into_values().collect();
    }

    /// The switches and intermediates that a next value reads stand just before it. What is near in the network
    /// is then near in the diagrams, which keeps them small.
    fn place_booleans(&mut self, model: &Model) {
        let is_local =
            |var: &BoolVar| matches!(model.boolean_role(*var), Role::Parameter | Role::Intermediate);
        let mut parents = FxHashMap::<BoolVar, Vec<BoolVar>>::default();
        let mut label_parents = vec![Vec::new(); self.enumerations.len()];
        let mut most_tests = 0;
        for action in model.actions() {
            let mut tests = 0;
            for equation in action.equations() {
                let list = match equation {
                    Equation::Chance(var, _) => parents.entry(*var).or_default(),
                    Equation::Real(var, _) if let Some(at) = self.enumeration_of(model, *var) => {
                        &mut label_parents[at]
                    }
                    _ => continue,
                };
                let (reals, booleans) = equation.rule().reads();
                list.extend(booleans.into_iter().filter(is_local));
                tests += if reals.is_empty() { 0 } else { scales::tests(equation.rule()).count() };
            }
            most_tests = most_tests.max(tests);
        }

        // Each group is the local parents of a state variable, with the number of its bits.
        let firsts: Vec<_> =
            model.booleans().iter().map(|b| (parents.remove(&b.next()).unwrap_or_default(), 1)).collect();
        let mut is_placed = vec![false; model.boolean_count()];
        let mut groups = vec![(Vec::new(), 0)];
        for (mut open, bits) in firsts
            .into_iter()
            .chain(label_parents.into_iter().zip(self.enumerations.iter().map(|e| e.bits.len())))
        {
            let mut locals = Vec::new();
            while let Some(var) = open.pop() {
                if !std::mem::replace(&mut is_placed[var.index()], true) {
                    locals.push(var);
                    open.extend(parents.remove(&var).unwrap_or_default());
                }
            }
            locals.reverse();
            groups.push((locals, bits));
        }
        groups[0].0 = (0..model.boolean_count())
            .map(BoolVar::new)
            .filter(|var| is_local(var) && !is_placed[var.index()])
            .collect();

        self.places = vec![BoolVar::new(0); model.boolean_count()];
        for (locals, bits) in groups {
            for var in locals {
                self.places[var.index()] = BoolVar::new(self.roles.len());
                self.roles.push(model.boolean_role(var));
            }
            for bit in self.bits.len()..self.bits.len() + bits {
                self.bits.push(BoolVar::new(self.roles.len()));
                self.roles.extend([Role::State(bit), Role::Next(bit)]);
            }
        }
        for (bit, boolean) in model.booleans().iter().enumerate() {
            self.places[boolean.var().index()] = self.bits[bit];
            self.places[boolean.next().index()] = self.next_bit(bit);
        }
        self.spare = self.roles.len()..self.roles.len() + most_tests;
    }

    /// Which enumeration a variable is the current or the next value of.
    pub fn enumeration_of(&self, model: &Model, var: Var) -> Option<usize> {
        let (Role::State(at) | Role::Next(at)) = model.real_role(var) else { return None };
        self.enumerations.binary_search_by_key(&at, |known| known.position).ok()
    }

    /// The axis of one of [`Model::reals`], unless it is an enumeration.
    pub fn state_axis(&self, position: usize) -> Option<usize> {
        self.positions.binary_search(&position).ok()
    }

    /// The axis of one of an action's parameters or noise variables.
    pub fn axis(&self, action: &Action, var: Var) -> usize {
        match &self.extra_axes {
            Some(axes) => axes[&var],
            None => self.positions.len() + extras(action).take_while(|other| *other != var).count(),
        }
    }

    /// The variables that have an axis in an action's backup, each with its axis.
    pub fn axes(&self, model: &Model, action: &Action) -> Vec<(Var, usize)> {
        let states = self.positions.iter().map(|&at| model.reals()[at].var()).zip(0..);
        states.chain(extras(action).map(|var| (var, self.axis(action, var)))).collect()
    }

    /// The mask of those axes whose variable is whole.
    pub fn whole_axes(&self, axes: impl IntoIterator<Item = (Var, usize)>) -> u64 {
        axes.into_iter().fold(0, |mask, (var, axis)| mask | u64::from(self.whole.contains(&var)) << axis)
    }

    pub fn dimension(&self) -> usize {
        self.positions.len() + self.extra_ranges.len()
    }

    /// The store's boolean for one of the model's.
    pub fn place(&self, var: BoolVar) -> BoolVar {
        self.places[var.index()]
    }

    pub fn next_bit(&self, bit: usize) -> BoolVar {
        BoolVar::new(self.bits[bit].index() + 1)
    }

    /// What a boolean of the store stands for.
    pub fn role(&self, place: BoolVar) -> Role {
        self.roles.get(place.index()).copied().unwrap_or(Role::Intermediate)
    }

    /// The store's booleans, with the values of a discrete state.
    pub fn assignment(&self, bits: &[bool]) -> Assignment {
        // From the last, so that the list is allocated once.
        Assignment::default().with(self.bits.iter().copied().zip(bits.iter().copied()).rev())
    }

    /// The discrete state at the end of a step whose booleans are known. `clocks` has the bits that no step sets.
    pub fn next_bits(&self, known: &Assignment, clocks: &[(usize, bool)]) -> Vec<bool> {
        let next = |bit| known.get(self.next_bit(bit)).or(known.get(self.bits[bit])) == Some(true);
        let mut bits: Vec<_> = (0..self.bits.len()).map(next).collect();
        clocks.iter().for_each(|&(bit, value)| bits[bit] = value);
        bits
    }

    pub fn point(&self, state: &State) -> Point {
        let mut bits = state.booleans().to_vec();
        for enumeration in &self.enumerations {
            let label = state.reals()[enumeration.position] as usize;
            bits.extend(enumeration.bits.clone().map(|bit| enumeration.digit(label, bit)));
        }
        Point { reals: self.on_axes(state.reals()), bits }
    }

    pub fn state(&self, model: &Model, point: &Point) -> State {
        let mut reals = vec![0.0; model.reals().len()];
        self.positions.iter().zip(&point.reals).for_each(|(&at, &x)| reals[at] = x);
        for enumeration in &self.enumerations {
            reals[enumeration.position] = enumeration.label(&point.bits).min(enumeration.labels - 1) as f64;
        }
        State::new(reals, point.bits[..model.booleans().len()].to_vec())
    }

    /// From something for each of [`Model::reals`], that for each state axis.
    pub fn on_axes<T: Clone>(&self, by_position: &[T]) -> Vec<T> {
        self.positions.iter().map(|&at| by_position[at].clone()).collect()
    }

    /// From a range for each state axis, one for each of [`Model::reals`]. An enumeration has all its labels.
    pub fn by_position(&self, states: &[RangeInclusive<f64>]) -> Ranges {
        let mut ranges = self.declared.clone();
        self.positions.iter().zip(states).for_each(|(&at, range)| ranges[at] = range.clone());
        self.enumerations.iter().for_each(|known| ranges[known.position] = 0.0..=(known.labels - 1) as f64);
        ranges
    }

    /// A range for every axis: the states, the given axes, and a single point for the rest.
    pub fn ranges(
        &self,
        states: &[RangeInclusive<f64>],
        used: impl IntoIterator<Item = (usize, RangeInclusive<f64>)>,
    ) -> Ranges {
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
        states: &[RangeInclusive<f64>],
    ) -> Vec<(usize, RangeInclusive<f64>)> {
        let far = |(var, size): (Var, f64)| {
            (self.axis(action, var), -size * tolerance::NOISE_HORIZON..=size * tolerance::NOISE_HORIZON)
        };
        scales::noise_sizes(model, action, &self.by_position(states)).into_iter().map(far).collect()
    }

    /// The space of the backup: every axis, and all the booleans.
    pub fn space(&self) -> Space {
        self.space_over(&[self.on_axes(&self.declared), self.extra_ranges.clone()].concat())
    }

    /// A space of other axes, with the same booleans.
    pub fn space_over(&self, ranges: &[RangeInclusive<f64>]) -> Space {
        let mut space = Space::new();
        ranges.iter().for_each(|range| _ = space.real("a coordinate", range.clone()));
        (0..self.spare.end).for_each(|_| _ = space.boolean(""));
        space
    }
}
