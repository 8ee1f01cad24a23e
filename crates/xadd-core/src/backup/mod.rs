//! The steps of a Bellman backup, fused and batched.
//!
//! Unstable: not covered by the compatibility promise.
//! Results are not entered in the store's table until [`Xadd::shared`] is called, since most are
//! used once.
#![allow(missing_docs)]

mod step;

use std::sync::Arc;

use lp_oracle::dense::Digest;
use smallvec::SmallVec;
pub use step::{Outcome, Step, StepKind, illegal_wins};

pub use crate::engine::Best;
use crate::engine::{Context, Operand, Plan, Tree, Verdict};
use crate::{BoolVar, Error, Store, Xadd};

/// An action, for the assignments of the booleans that make it behave in one way.
#[derive(Clone, Debug)]
pub struct Mode {
    pub step: Step,
    /// For each future of the step, its place among the transition's assignments.
    pub futures: Vec<usize>,
}

/// What an action does to the continuous variables, and to the booleans that are bound up with them.
#[derive(Clone, Debug)]
pub struct Transition {
    /// A function of the current booleans: the number of the mode.
    pub dispatch: Xadd,
    pub modes: Arc<[Mode]>,
    /// Values of booleans that an outcome may fix in the future, each sorted by variable.
    pub assignments: Arc<[Vec<(BoolVar, bool)>]>,
}

impl Transition {
    /// The transition with every boolean that `value` knows fixed.
    pub fn given(&self, value: impl Fn(BoolVar) -> Option<bool>) -> Result<Self, Error> {
        Ok(Self { dispatch: self.dispatch.given(value)?, ..self.clone() })
    }
}

/// The expectation of `future` after a transition, on the box of `store`, with some axes then optimised away.
pub struct Backup<'a> {
    pub store: &'a Store,
    pub future: &'a Xadd,
    pub transition: &'a Transition,
    pub eliminate: &'a [(usize, Best)],
}

impl Backup<'_> {
    fn run(&self, context: &Context<'_>, step: &Step, futures: &[Tree]) -> Result<Tree, Error> {
        let region = self.store.region();
        let expectation = step.expectation(context, futures, region)?;
        self.eliminate.iter().try_fold(expectation, |tree, &(axis, best)| {
            if tree.support >> axis & 1 == 0 {
                Ok(tree)
            } else {
                context.best_along(&tree, axis, best, region)
            }
        })
    }

    /// Runs backups together: work that two of them have in common is done once.
    pub fn run_all(backups: &[Self]) -> Result<Vec<Xadd>, Error> {
        let Some(first) = backups.first() else { return Ok(Vec::new()) };
        let (context, unused, mut plan) = (first.store.context(), Tree::constant(0.0), Plan::new());
        let mut drafts = Vec::with_capacity(backups.len());
        for backup in backups {
            let Transition { dispatch, modes, assignments } = backup.transition;
            let all_axes = (0..backup.store.ranges().len()).fold(0, |mask, axis| mask | 1 << axis);
            let setting = backup.store.region().digest(all_axes, Digest::default());
            let setting = backup
                .eliminate
                .iter()
                .fold(setting, |digest, &(axis, best)| digest.words(axis as u64, best as u64));
            let futures = assignments.iter().map(|given| Operand { tree: backup.future.tree(), given });
            let mut operands: Vec<_> = std::iter::once(dispatch.tree().into()).chain(futures).collect();
            drafts.push(plan.add(&context, &mut operands, |operands| {
                let Some(number) = operands[0].tree.as_constant() else { return Ok(Verdict::Split) };
                let (mode, operands) = (&modes[number as usize], &mut operands[1..]);
                let kept: SmallVec<[_; 4]> = mode.futures.iter().map(|&at| operands[at]).collect();
                if kept.iter().any(|future| future.tree.top().is_some()) {
                    // The other modes' futures must cause no more splits.
                    operands.fill((&unused).into());
                    mode.futures.iter().zip(kept).for_each(|(&at, future)| operands[at] = future);
                    return Ok(Verdict::Split);
                }
                let digest = kept
                    .iter()
                    .fold(setting.and(mode.step.digest()), |digest, future| digest.and(future.tree.digest));
                let futures: SmallVec<[Tree; 4]> = kept.iter().map(|future| future.tree.clone()).collect();
                Ok(Verdict::Job(digest, (backup, &mode.step, futures)))
            })?);
        }
        let trees =
            plan.finish(&context, &drafts, |(backup, step, futures)| backup.run(&context, step, futures))?;
        Ok(trees.into_iter().zip(backups).map(|(tree, backup)| backup.store.wrap(tree)).collect())
    }
}
