//! Algorithm 4, Regress: the one interpreter of an action's operations.
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;
use xadd_core::unchecked::Best;
use xadd_core::{BoolVar, Error, NodeId, Xadd};

use super::allowance::Allowance;
use super::shortcuts::shortcut;
use crate::SolveError;
use crate::compile::{Instruction, Operation};

/// Runs instructions on `q`. From V, an action's whole list gives `max_y Regress(V, a, y)`.
///
/// The listing goes through the next-state variables one at a time, children first. Here the booleans that
/// nothing continuous reads go first, since their sums are cheaper before there are parameters, and the equations
/// between two draws are substituted together.
pub(crate) fn regress(
    mut q: Xadd,
    instructions: &[Instruction],
    allowance: &mut Allowance,
    sums: &Sums,
) -> Result<Xadd, SolveError> {
    let (mut is_recording, mut done) = (false, 0);
    for (at, Instruction { operation, store, whole, focus }) in instructions.iter().enumerate() {
        if at < done {
            continue;
        } else if let Some(last) = instructions[..at].last() {
            let mut several = allowance.concave_mean(&q, &last.focus, &instructions[at..])?;
            if several.is_none() {
                q = allowance.shrink_operand(q, operation, &last.focus)?;
                several = shortcut(&q, last.whole, &instructions[at..])?;
            }
            if let Some((result, count)) = several {
                (q, done) = (result, at + count);
                continue;
            }
        }
        q = match operation {
            Operation::Resume(function) => function.clone(),
            // Line 2
            Operation::Prime(bits) => prime(&q, bits)?,
            // Line 3, where a `Substitute` does not take it in. With γ = 0, what is illegal later does not matter.
            Operation::Discount(0.0) => q.store().leaf(0.0)?,
            Operation::Discount(discount) => q.store().leaf(0.0)?.plus(*discount, &q)?,
            Operation::AddReward(reward) => q.plus(1.0, reward)?,
            Operation::Curve { curve, scale } => allowance.curve(*curve, *scale, store, focus)?,
            Operation::Add(list) => q.plus(1.0, &regress(q.clone(), list, allowance, sums)?)?,
            // Line 8
            Operation::Substitute { by, given } => {
                let substitution = by.for_function(&q)?.given(|var| given.get(var))?;
                q.substituted(&substitution, store)?.at_whole_points(*whole)?
            }
            Operation::Expect { direction, distribution } => {
                allowance.expectation(&q, direction, distribution, store, focus)?.at_whole_points(*whole)?
            }
            // Line 11
            Operation::SumOut { var, probability } => sums.mean(&q, *var, probability)?,
            // The paper has no adversary.
            Operation::MinOver { axis, .. } => q.best_along(*axis, Best::Min)?.on(store),
            // Algorithm 3, line 7
            Operation::MaxOver { axis, .. } => q.best_along_whole(*axis, Best::Max, *whole)?.on(store),
            Operation::MaxOverSwitch(switch) if !is_recording => q.max_over_boolean(*switch)?,
            // Algorithm 3, line 9
            Operation::MaxOverSwitch(switch) => {
                let with = |value| q.given(|var| (var == *switch).then_some(value));
                store.max_of(&[with(false)?, with(true)?.tagged(switch.index())?])?
            }
            Operation::Record(tag) => {
                is_recording = true;
                q.tagged(*tag)?
            }
            Operation::Fix(known) => q.given(|var| known.get(var))?,
        };
    }
    Ok(q)
}

/// The primed copy of the boolean with index i has index i + 1.
fn prime(value: &Xadd, bits: &[BoolVar]) -> Result<Xadd, Error> {
    value
        .store()
        .adopt(value, |var| BoolVar::new(var.index() + usize::from(bits.binary_search(&var).is_ok())))
}

/// The sums over booleans that one action has made, if another may need them.
#[derive(Default)]
pub(crate) struct Sums(Option<Mutex<FxHashMap<SumKey, Xadd>>>);

/// A function, a boolean and its probability.
type SumKey = (NodeId, BoolVar, NodeId);

impl Sums {
    pub fn shared_by(actions: usize) -> Self {
        Self((actions > 1).then(Mutex::default))
    }

    fn mean(&self, function: &Xadd, var: BoolVar, probability: &Xadd) -> Result<Xadd, Error> {
        let Some(known) = &self.0 else { return function.mean_over(var, probability) };
        let (known, key) =
            (|| known.lock().unwrap_or_else(PoisonError::into_inner), (function.id(), var, probability.id()));
        let found = known().get(&key).cloned();
        let mean = found.map_or_else(|| function.mean_over(var, probability), Ok)?;
        known().insert(key, mean.clone());
        Ok(mean)
    }
}
