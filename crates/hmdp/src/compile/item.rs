//! A rule of an action, with what its value is used for.
use rustc_hash::FxHashSet;
use xadd_core::{BoolVar, Var};

use super::circuit::{Circuit, Gate, Reads};

/// A walk lists joint outcomes, so its cost doubles with each thing that it takes in. Up to this many
/// booleans or reward terms, that is still cheaper than a pass over the diagram for each.
pub(super) const FEW: usize = 6;

/// What the value of a rule is used for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Use {
    /// Where it is 0, the adversary may not go.
    Noise,
    /// It is the value of a continuous variable.
    Real(Var),
    /// It is the probability that a boolean is true.
    Chance(BoolVar),
    /// It is a term of the reward. A requirement is one that is 0 or −∞.
    Reward,
    /// It is a number from 0 to 1 that the function is multiplied by.
    Weight,
}

#[derive(Clone, Debug)]
pub(super) struct Item {
    pub usage: Use,
    pub gate: Gate,
    pub reads: Reads,
}

impl Item {
    pub fn new(circuit: &Circuit, usage: Use, gate: Gate) -> Self {
        Self { usage, gate, reads: circuit.reads(gate) }
    }

    pub fn chance_target(&self) -> Option<BoolVar> {
        if let Use::Chance(var) = self.usage { Some(var) } else { None }
    }

    pub fn is_random(&self) -> bool {
        self.chance_target().is_some() && self.reads.has_fraction
    }

    pub fn may_fork(&self) -> bool {
        self.reads.has_test || !self.reads.booleans.is_empty() || self.chance_target().is_some()
    }

    pub fn is_continuous(&self) -> bool {
        self.reads.has_test || !self.reads.reals.is_empty()
    }
}

/// The items of a walk, without the equations that neither these variables nor its other items depend on.
pub(super) fn needed_for(
    walk: &[Item],
    reals: impl IntoIterator<Item = Var>,
    booleans: impl IntoIterator<Item = BoolVar>,
) -> Vec<Item> {
    let (mut reals, mut booleans) = (FxHashSet::from_iter(reals), FxHashSet::from_iter(booleans));
    let mut needed = Vec::new();
    for item in walk.iter().rev() {
        let is_needed = match item.usage {
            Use::Real(var) => reals.contains(&var),
            Use::Chance(var) => booleans.contains(&var),
            Use::Noise | Use::Reward | Use::Weight => true,
        };
        if is_needed {
            reals.extend(&item.reads.reals);
            booleans.extend(&item.reads.booleans);
            needed.push(item.clone());
        }
    }
    needed.reverse();
    needed
}

/// The order of a walk. Each term comes right after the last equation that it reads, so that illegal moves end early.
pub(super) fn in_order(opening: &[Item], equations: Vec<Item>, terms: Vec<Item>) -> Vec<Item> {
    let is_read_by = |equation: &Item, term: &Item| match equation.usage {
        Use::Real(var) => term.reads.reals.contains(&var),
        Use::Chance(var) => term.reads.booleans.contains(&var),
        Use::Noise | Use::Reward | Use::Weight => false,
    };
    let place = |term: &Item| {
        equations.iter().rposition(|equation| is_read_by(equation, term)).map_or(0, |at| 2 * at + 2)
    };
    let mut items: Vec<_> = terms.into_iter().map(|term| (place(&term), term)).collect();
    items.extend(equations.into_iter().enumerate().map(|(at, equation)| (2 * at + 1, equation)));
    items.sort_by_key(|(place, _)| *place);
    opening.iter().cloned().chain(items.into_iter().map(|(_, item)| item)).collect()
}
