//! A *move* is some of an action's equations and reward terms, which are substituted together.
use std::sync::{Mutex, PoisonError};

use rand::{Rng, RngExt};
use rustc_hash::{FxHashMap, FxHashSet};
use xadd_core::substitution::Substitution;
use xadd_core::{BoolVar, Error, Store, Xadd};

use super::assignment::Assignment;
use super::circuit::Circuit;
use super::item::{FEW, Item, Use, needed_for};
use super::ranges::Ranges;
use super::walk::{Ends, walk};

/// The axes and the booleans that a substitution gives values to.
type Wanted = (u64, Vec<BoolVar>);

pub(crate) struct Move {
    circuit: Circuit,
    items: Vec<Item>,
    ends: Ends,
    /// Whether so many equations fork that a walk should leave out those that the function does not read.
    is_wide: bool,
    walked: Mutex<FxHashMap<Wanted, Substitution>>,
}

impl Move {
    pub(super) fn new(circuit: &Circuit, items: Vec<Item>, ends: Ends) -> Self {
        let is_equation = |item: &&Item| matches!(item.usage, Use::Real(_) | Use::Chance(_));
        let is_wide = items.iter().filter(is_equation).filter(|item| item.may_fork()).count() > FEW;
        Self { circuit: circuit.clone(), items, ends, is_wide, walked: Mutex::default() }
    }

    /// The same move, into the frame of `target`.
    pub(super) fn into_frame_of(self, target: &Store) -> Self {
        let origins: Vec<_> = (0..self.ends.origins.len()).map(|axis| target.frame().origin(axis)).collect();
        if origins == self.ends.origins {
            self
        } else {
            Self { ends: Ends { origins, ..self.ends }, walked: Mutex::default(), ..self }
        }
    }

    /// The substitution for what a function reads. Its values for anything else mean nothing.
    pub fn for_function(&self, function: &Xadd) -> Result<Substitution, Error> {
        self.for_reads(function.raw().support(), || function.tested_booleans())
    }

    /// The same, for a function that reads some axes and tests some booleans.
    pub fn for_reads(
        &self,
        axes: u64,
        tested: impl FnOnce() -> FxHashSet<BoolVar>,
    ) -> Result<Substitution, Error> {
        if !self.is_wide {
            return self.whole();
        }
        let tested = tested();
        let booleans = self.ends.handed_on.iter().copied().filter(|var| tested.contains(var));
        self.substitution((axes, booleans.collect()))
    }

    /// The substitution for everything. Unless the move is narrow, it may be very large.
    fn whole(&self) -> Result<Substitution, Error> {
        self.substitution((u64::MAX, self.ends.handed_on.clone()))
    }

    /// A substitution that sets every boolean that the move hands on, if that is cheap.
    pub fn for_booleans(&self) -> Result<Option<Substitution>, Error> {
        match (self.is_wide, self.ends.handed_on.len()) {
            (false, _) => self.whole().map(Some),
            (true, 0..=FEW) => self.substitution((0, self.ends.handed_on.clone())).map(Some),
            (true, _) => Ok(None),
        }
    }

    /// A substitution that only says which moves are legal.
    pub fn for_legality(&self) -> Result<Substitution, Error> {
        if self.is_wide { self.substitution((0, Vec::new())) } else { self.whole() }
    }

    /// The substitution for one axis.
    fn for_axis(&self, axis: usize) -> Result<Substitution, Error> {
        if self.is_wide { self.substitution((1 << axis, Vec::new())) } else { self.whole() }
    }

    fn substitution(&self, wanted: Wanted) -> Result<Substitution, Error> {
        let walked = || self.walked.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = walked().get(&wanted) {
            return Ok(known.clone());
        }
        let outputs = self
            .ends
            .outputs
            .iter()
            .zip(0..)
            .map(|(output, axis)| output.clone().filter(|_| wanted.0 >> axis & 1 == 1));
        let ends = Ends { outputs: outputs.collect(), handed_on: wanted.1.clone(), ..self.ends.clone() };
        let reals = ends.outputs.iter().flatten().flat_map(|output| output.terms().map(|term| term.0));
        let substitution =
            walk(&self.circuit, &needed_for(&self.items, reals, wanted.1.iter().copied()), &ends)?;
        walked().insert(wanted, substitution.clone());
        Ok(substitution)
    }

    /// A box around where the legal moves lead from the box of `source`, or `None` if no move is legal. Only the
    /// discrete `states` are looked at, if they are given.
    pub fn image(&self, source: &Store, states: Option<&[Assignment]>) -> Result<Option<Ranges>, Error> {
        let count = self.ends.outputs.len();
        let (mut is_legal, mut seen) = (false, vec![(f64::INFINITY, f64::NEG_INFINITY); count]);
        let (groups, size) = if self.is_wide && count > 0 { (count, 1) } else { (1, count) };
        for axes in (0..groups).map(|first| first..first + size) {
            let substitution = if count > 0 { self.for_axis(axes.start)? } else { self.for_legality()? };
            let mut visited = FxHashSet::default();
            for case in cases_taken(&substitution, states)?.into_iter().map(|case| &substitution.cases[case])
            {
                if !visited.insert(case.map.digest()) {
                    continue;
                }
                case.map.for_each_affine(source, |map, region| {
                    is_legal = true;
                    for axis in axes.clone().filter(|&axis| self.ends.outputs[axis].is_some()) {
                        let (least, most) = region.range(&map.images()[axis])?;
                        seen[axis] = (seen[axis].0.min(least), seen[axis].1.max(most));
                    }
                    Ok(())
                })?;
            }
        }
        let range = |(&(least, most), origin): (&(f64, f64), &f64)| {
            if least <= most { least + origin..=most + origin } else { *origin..=*origin }
        };
        Ok(is_legal.then(|| seen.iter().zip(&self.ends.origins).map(range).collect()))
    }

    /// One place that the move can lead to from a point, if it is legal there. `known` gets the booleans that it
    /// sets. A wide move finds each axis apart from the others, so they need not go together.
    pub fn sample(
        &self,
        point: &[f64],
        known: &mut Assignment,
        random: &mut impl Rng,
    ) -> Result<Option<Vec<f64>>, Error> {
        let (store, before) = (&self.ends.source, known.clone());
        let point = store.frame().point(point.iter().copied());
        let mut follow = |substitution: Substitution| {
            let case = &substitution.cases
                [substitution.selector.value_at(&point, |var| before.is_true(var)) as usize];
            let map = case.map.affine_at(store, &point, |weight| random.random::<f64>() < weight)?;
            substitution.assignments[case.assignments[map.assignment()]]
                .iter()
                .for_each(|&(var, value)| known.set(var, value));
            Some(map.image_of(&point))
        };
        let Some(mut image) = follow(self.for_booleans()?.map_or_else(|| self.for_legality(), Ok)?) else {
            return Ok(None);
        };
        for axis in (0..self.ends.outputs.len()).filter(|_| self.is_wide) {
            let Some(part) = follow(self.for_axis(axis)?) else { return Ok(None) };
            image.set(axis, part.get(axis));
        }
        Ok(Some(
            self.ends.origins.iter().enumerate().map(|(axis, origin)| origin + image.get(axis)).collect(),
        ))
    }
}

/// The cases of a substitution that some of the discrete `states` can take, or all of them.
fn cases_taken(substitution: &Substitution, states: Option<&[Assignment]>) -> Result<Vec<usize>, Error> {
    let (Some(states), 2..) = (states, substitution.cases.len()) else {
        return Ok((0..substitution.cases.len()).collect());
    };
    let mut cases = Vec::new();
    for state in states {
        let leaves = substitution.selector.given(|var| state.get(var))?.subdiagrams();
        cases.extend(leaves.iter().filter_map(Xadd::as_constant).map(|case| case as usize));
    }
    cases.sort_unstable();
    cases.dedup();
    Ok(cases)
}
