//! Substituting piecewise affine maps, which may be random, for all of a function's variables in one pass.
//!
//! Unstable: not covered by the compatibility promise.

mod map;

use std::sync::Arc;

pub use map::{AffineMap, MapNode, PiecewiseMap, illegal_wins};
use smallvec::SmallVec;

use crate::engine::{Operand, Tree, Verdict};
use crate::{BoolVar, Error, Store, Xadd};

/// What a substitution does for some values of the booleans.
#[derive(Clone, Debug)]
pub struct Case {
    /// The map of the continuous variables.
    pub map: PiecewiseMap,
    /// The assignments that the map can make, as positions in [`Substitution::assignments`].
    pub assignments: Vec<usize>,
}

/// New values for a function's continuous variables and for some of its booleans.
#[derive(Clone, Debug)]
pub struct Substitution {
    /// A function of booleans alone, whose value is a position in `cases`.
    pub selector: Xadd,
    /// The cases.
    pub cases: Arc<[Case]>,
    /// The values that a map may give to booleans, each list sorted by variable.
    pub assignments: Arc<[Vec<(BoolVar, bool)>]>,
}

impl Substitution {
    /// The substitution with every boolean that `value` knows fixed.
    pub fn given(&self, value: impl Fn(BoolVar) -> Option<bool>) -> Result<Self, Error> {
        Ok(Self { selector: self.selector.given(value)?, ..self.clone() })
    }
}

impl Xadd {
    /// The function after a substitution, on the box of `store`. That may be a store of other continuous
    /// variables, with the same booleans. The caller knows that the maps lead into this function's box.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn substituted(&self, by: &Substitution, store: &Store) -> Result<Self, Error> {
        let (context, unused) = (store.context(), Tree::constant(0.0));
        let cofactors = by.assignments.iter().map(|given| Operand { tree: self.tree(), given });
        let mut operands: Vec<_> = std::iter::once(by.selector.tree().into()).chain(cofactors).collect();
        let is_point = store.ranges().iter().all(|range| range.start() == range.end());
        let run = |(map, functions): &(&PiecewiseMap, SmallVec<[Tree; 4]>)| {
            if is_point {
                Ok(Tree::constant(map.value_at(store, store.region().bounds().0, self.store(), functions)))
            } else {
                map.compose(&context, functions, store.region())
            }
        };
        let tree = context.lift(
            &mut operands,
            |operands| {
                let Some(number) = operands[0].tree.as_constant() else { return Ok(Verdict::Split) };
                let (case, operands) = (&by.cases[number as usize], &mut operands[1..]);
                let used: SmallVec<[_; 4]> = case.assignments.iter().map(|&at| operands[at]).collect();
                if used.iter().any(|operand| operand.tree.top().is_some()) {
                    // The assignments of other cases must cause no more splits.
                    operands.fill((&unused).into());
                    case.assignments.iter().zip(used).for_each(|(&at, operand)| operands[at] = operand);
                    return Ok(Verdict::Split);
                }
                let digest =
                    used.iter().fold(case.map.digest(), |digest, operand| digest.and(operand.tree.digest));
                Ok(Verdict::Job(
                    digest,
                    (&case.map, used.iter().map(|operand| operand.tree.clone()).collect()),
                ))
            },
            run,
        )?;
        Ok(store.wrap(tree))
    }
}
