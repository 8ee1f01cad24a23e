//! The steps of a Bellman backup, fused and batched.
//!
//! This is the interface between the crates of one release. It is not for users, and may change.
//! Results are not entered in the store's table until [`Xadd::shared`] is called, since most are
//! used once.
#![allow(missing_docs)]

use std::sync::Arc;

use linexpr::Strictness;
use lp_oracle::dense::{Digest, Lanes, Region, Row};
use smallvec::SmallVec;

pub use crate::engine::Best;
use crate::engine::{Composition, Context, Op, Operand, Plan, Tree, Verdict, with_stack};
use crate::{BoolVar, Error, Store, Xadd};

/// What an action does to the continuous variables once the booleans are known: a tree of tests and
/// chances, with an affine move and a reward at each end.
#[derive(Clone, Debug)]
pub struct Step(Arc<StepNode>);

#[derive(Debug)]
struct StepNode {
    kind: StepKind,
    digest: Digest,
}

#[derive(Debug)]
pub enum StepKind {
    /// A value that the future does not change.
    Stop(Row),
    /// A reward and a move, followed by one of the mode's futures.
    Go {
        outcome: Outcome,
        future: usize,
    },
    Test {
        plane: Row,
        strictness: Strictness,
        sides: [Step; 2],
    },
    Chance {
        probability: f64,
        sides: [Step; 2],
    },
}

#[derive(Debug)]
pub struct Outcome {
    composition: Composition,
    reward: Row,
    discount: f64,
}

impl Outcome {
    /// `images` gives each next-state coordinate. The reward is not −∞, and the discount is positive.
    pub fn new(images: Vec<Row>, reward: Row, discount: f64) -> Self {
        Self { composition: Composition::new(images, reward.clone(), discount), reward, discount }
    }

    pub fn images(&self) -> &[Row] {
        self.composition.images()
    }
}

/// −∞ + ∞ = −∞
pub fn illegal_wins(sum: f64) -> f64 {
    if sum.is_nan() { f64::NEG_INFINITY } else { sum }
}

impl Step {
    pub fn new(kind: StepKind) -> Self {
        let digest = match &kind {
            StepKind::Test { sides: [yes, no], .. } | StepKind::Chance { sides: [yes, no], .. }
                if yes.digest() == no.digest() =>
            {
                return yes.clone();
            }
            StepKind::Stop(value) => Digest::new(0).row(value),
            StepKind::Go { outcome, future } => outcome.composition.digest.words(*future as u64, 0),
            StepKind::Test { plane, strictness, sides: [yes, no] } => {
                Digest::new(1 + *strictness as u64).row(plane).and(yes.digest()).and(no.digest())
            }
            StepKind::Chance { probability, sides: [yes, no] } => {
                Digest::new(3).numbers(*probability, 0.0).and(yes.digest()).and(no.digest())
            }
        };
        Self(Arc::new(StepNode { kind, digest }))
    }

    pub fn kind(&self) -> &StepKind {
        &self.0.kind
    }

    pub fn digest(&self) -> Digest {
        self.0.digest
    }

    /// The expected reward and discounted future at one point. `future` gives the value after an outcome.
    pub fn value_at(&self, store: &Store, point: &Lanes, future: &impl Fn(usize, &Lanes) -> f64) -> f64 {
        let value = |step: &Self| with_stack(|| step.value_at(store, point, future));
        match self.kind() {
            StepKind::Stop(value) => value.at(point),
            StepKind::Go { outcome, future: which } => {
                let next = outcome.images().iter().map(|image| image.cancelling_at(point)).collect();
                illegal_wins(outcome.reward.at(point) + outcome.discount * future(*which, &next))
            }
            StepKind::Test { plane, strictness, sides } => {
                value(&sides[usize::from(!store.frame().holds(plane, *strictness, point))])
            }
            StepKind::Chance { probability, sides: [yes, no] } => {
                illegal_wins(probability * value(yes) + (1.0 - probability) * value(no))
            }
        }
    }

    fn expectation(&self, context: &Context<'_>, futures: &[Tree], region: &Region) -> Result<Tree, Error> {
        let paths = futures.first().map_or(0, |future| future.paths);
        let value = |step: &Self, region: &Region| step.expectation(context, futures, region);
        match self.kind() {
            StepKind::Stop(value) => Ok(Tree::leaf(value.clone())),
            StepKind::Go { outcome, future } => {
                context.compose(&futures[*future], &outcome.composition, region)
            }
            StepKind::Test { plane, strictness, sides } => {
                context.branch((plane, *strictness), region, paths, |side, part| value(&sides[side], part))
            }
            StepKind::Chance { probability, sides: [yes, no] } => {
                let (yes, no) = context.join(paths, || value(yes, region), || value(no, region))?;
                context.apply(Op::Weighted(*probability, 1.0 - probability), &yes, &no, region)
            }
        }
    }
}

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
            if tree.support >> axis & 1 == 0 { Ok(tree) } else { context.sweep(&tree, axis, best, region) }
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

impl Store {
    /// The largest of some functions, on this box. On a tie the earlier one is kept.
    #[doc(hidden)]
    pub fn max_of(&self, functions: &[Xadd]) -> Result<Xadd, Error> {
        let (context, op) = (self.context(), Op::Best(Best::Max));
        let illegal = Tree::constant(f64::NEG_INFINITY);
        let judge = |operands: &mut [Operand<'_>]| {
            let mut rivals = SmallVec::<[&Tree; 16]>::new();
            for operand in operands.iter().filter(|operand| *operand.tree != illegal) {
                if !rivals.contains(&operand.tree) {
                    rivals.push(operand.tree);
                }
            }
            Ok(if rivals.len() <= 1 {
                Verdict::Done(rivals.first().copied().unwrap_or(&illegal).clone())
            } else if rivals.iter().any(|rival| rival.top().is_some()) {
                Verdict::Split
            } else {
                let digest = rivals.iter().fold(Digest::default(), |digest, rival| digest.and(rival.digest));
                Verdict::Job(digest, rivals.into_iter().cloned().collect::<Vec<_>>())
            })
        };
        let run = |rivals: &Vec<Tree>| {
            rivals[1..]
                .iter()
                .try_fold(rivals[0].clone(), |best, rival| context.apply(op, &best, rival, self.region()))
        };
        let mut operands: Vec<_> = functions.iter().map(|function| function.tree().into()).collect();
        Ok(self.wrap(context.lift(&mut operands, judge, run)?))
    }
}

impl Xadd {
    /// The mean over a boolean that is true with `probability`, a function of other booleans.
    #[doc(hidden)]
    pub fn mean_over(&self, var: BoolVar, probability: &Self) -> Result<Self, Error> {
        let given = [true, false].map(|value| [(var, value)]);
        let [yes, no] = given.each_ref().map(|given| Operand { tree: self.tree(), given });
        Ok(self.store().wrap(self.store().mix(probability.tree(), yes, no)?))
    }

    /// The best value along an axis.
    #[doc(hidden)]
    pub fn best_along(&self, axis: usize, best: Best) -> Result<Self, Error> {
        let (store, context) = (self.store(), self.store().context());
        Ok(store
            .wrap(context.lift_unary(self.tree(), |piece| context.sweep(piece, axis, best, store.region()))?))
    }

    /// The larger value over a boolean. On a tie it is the one for false.
    #[doc(hidden)]
    pub fn max_over_boolean(&self, var: BoolVar) -> Result<Self, Error> {
        let given = [false, true].map(|value| [(var, value)]);
        let [no, yes] = given.each_ref().map(|given| Operand { tree: self.tree(), given });
        Ok(self.store().wrap(self.store().combine(Op::Best(Best::Max), no, yes)?))
    }

    /// `self + weight·other`, on this one's box.
    #[doc(hidden)]
    pub fn plus(&self, weight: f64, other: &Self) -> Result<Self, Error> {
        Ok(self.store().wrap(self.store().combine(
            Op::Weighted(1.0, weight),
            self.tree().into(),
            other.tree().into(),
        )?))
    }

    /// The function with every boolean that `value` knows fixed.
    #[doc(hidden)]
    pub fn given(&self, value: impl Fn(BoolVar) -> Option<bool>) -> Result<Self, Error> {
        fn fix(
            tree: &Tree,
            value: &impl Fn(BoolVar) -> Option<bool>,
            done: &mut rustc_hash::FxHashMap<Digest, Tree>,
        ) -> Tree {
            let (Some(var), Some([yes, no])) = (tree.top(), tree.children()) else { return tree.clone() };
            if let Some(known) = done.get(&tree.digest) {
                return known.clone();
            }
            let mut side = |child| with_stack(|| fix(child, value, done));
            let fixed = match value(BoolVar::new(var as usize)) {
                Some(is_true) => return side(if is_true { yes } else { no }),
                None => tree.with_children(side(yes), side(no)),
            };
            done.insert(tree.digest, fixed.clone());
            fixed
        }
        Ok(self.store().wrap(fix(self.tree(), &value, &mut Default::default())))
    }

    /// Whether one of its leaves is this constant.
    #[doc(hidden)]
    pub fn has_leaf(&self, value: f64) -> bool {
        let mut is_found = false;
        self.tree().for_each(|tree| {
            is_found |= tree.as_constant() == Some(value);
            !is_found
        });
        is_found
    }

    /// The same nodes on the box of `store`. The caller knows that they are right there.
    #[doc(hidden)]
    #[must_use]
    pub fn on(&self, store: &Store) -> Self {
        store.wrap(self.tree().clone())
    }

    /// The diagram with one node for all that differ only by rounding, entered in the store's table.
    #[doc(hidden)]
    pub fn shared(&self) -> Result<Self, Error> {
        self.store().share(self.tree())
    }
}
