//! Operations for long chains of work. They check no boxes, and do not enter their results in the store's
//! unique table until [`Xadd::shared`] is called, since most results are used once.
//!
//! Unstable: not covered by the compatibility promise.
use lp_oracle::dense::Digest;
use smallvec::SmallVec;

pub use crate::engine::Best;
use crate::engine::{Op, Operand, Tree, Verdict, with_stack};
use crate::{BoolVar, Error, Store, Xadd};

impl Store {
    /// The largest of some functions, on this box. On a tie the earlier one is kept.
    ///
    /// Unstable: not covered by the compatibility promise.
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
            rivals[1..].iter().try_fold(rivals[0].clone(), |best, rival| {
                context.apply_on_box(op, &best, rival, self.region())
            })
        };
        let mut operands: Vec<_> = functions.iter().map(|function| function.tree().into()).collect();
        Ok(self.wrap(context.lift(&mut operands, judge, run)?))
    }
}

impl Xadd {
    /// The mean over a boolean that is true with `probability`, a function of other booleans.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn mean_over(&self, var: BoolVar, probability: &Self) -> Result<Self, Error> {
        let given = [true, false].map(|value| [(var, value)]);
        let [yes, no] = given.each_ref().map(|given| Operand { tree: self.tree(), given });
        Ok(self.store().wrap(self.store().mix(probability.tree(), yes, no)?))
    }

    /// The best value along an axis.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn best_along(&self, axis: usize, best: Best) -> Result<Self, Error> {
        let (store, context) = (self.store(), self.store().context());
        Ok(store.wrap(
            context.lift_unary(self.tree(), |tree| context.best_along(tree, axis, best, store.region()))?,
        ))
    }

    /// The larger value over a boolean. On a tie it is the one for false.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn max_over_boolean(&self, var: BoolVar) -> Result<Self, Error> {
        let given = [false, true].map(|value| [(var, value)]);
        let [no, yes] = given.each_ref().map(|given| Operand { tree: self.tree(), given });
        Ok(self.store().wrap(self.store().combine(Op::Best(Best::Max), no, yes)?))
    }

    /// `self + weight·other`, on this one's box.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn plus(&self, weight: f64, other: &Self) -> Result<Self, Error> {
        Ok(self.store().wrap(self.store().combine(
            Op::Weighted(1.0, weight),
            self.tree().into(),
            other.tree().into(),
        )?))
    }

    /// The function with every boolean that `value` knows fixed.
    ///
    /// Unstable: not covered by the compatibility promise.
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

    /// The booleans that it tests.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn tested_booleans(&self) -> rustc_hash::FxHashSet<BoolVar> {
        let mut tested = rustc_hash::FxHashSet::default();
        self.tree().for_each(|tree| {
            tested.extend(tree.top().map(|var| BoolVar::new(var as usize)));
            tree.top().is_some()
        });
        tested
    }

    /// Whether one of its leaves is this constant.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn has_leaf(&self, value: f64) -> bool {
        let mut is_found = false;
        self.tree().for_each(|tree| {
            is_found |= tree.as_constant() == Some(value);
            !is_found
        });
        is_found
    }

    /// The same nodes on the box of `store`. The caller knows that they are right there.
    ///
    /// Unstable: not covered by the compatibility promise.
    #[must_use]
    pub fn on(&self, store: &Store) -> Self {
        store.wrap(self.tree().clone())
    }

    /// The diagram with one node for all that differ only by rounding, entered in the store's table.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn shared(&self) -> Result<Self, Error> {
        self.store().share(self.tree())
    }
}
