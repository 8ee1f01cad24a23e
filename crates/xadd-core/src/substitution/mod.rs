//! Substituting piecewise affine maps, which may be random, for all of a function's variables in one pass.
//!
//! Unstable: not covered by the compatibility promise.

mod map;
mod windows;

use std::sync::Arc;

use lp_oracle::dense::axes;
pub use map::{AffineMap, MapNode, PiecewiseMap, illegal_wins};
use smallvec::SmallVec;
use windows::Maximum;

use crate::engine::segments::{Ruler, Segments};
use crate::engine::{Best, Operand, Tree, Verdict};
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

    /// The function of the booleans that is `run` of each case's map, and of the linear subdiagram of `function`
    /// for each of that case's assignments.
    pub(crate) fn for_each_case(
        &self,
        function: &Xadd,
        store: &Store,
        run: impl Fn(&PiecewiseMap, &[Tree]) -> Result<Tree, Error> + Send + Sync,
    ) -> Result<Xadd, Error> {
        let unused = Tree::constant(0.0);
        let cofactors = self.assignments.iter().map(|given| Operand { tree: function.tree(), given });
        let mut operands: Vec<_> = std::iter::once(self.selector.tree().into()).chain(cofactors).collect();
        let tree = store.context().lift(
            &mut operands,
            |operands| {
                let Some(number) = operands[0].tree.as_constant() else { return Ok(Verdict::Split) };
                let (case, operands) = (&self.cases[number as usize], &mut operands[1..]);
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
            |(map, functions): &(&PiecewiseMap, SmallVec<[Tree; 4]>)| run(map, functions),
        )?;
        Ok(store.wrap(tree))
    }
}

impl Xadd {
    /// The function after a substitution, on the box of `store`. That may be a store of other continuous
    /// variables, with the same booleans. The caller knows that the maps lead into this function's box.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn substituted(&self, by: &Substitution, store: &Store) -> Result<Self, Error> {
        let context = store.context();
        let is_point = store.ranges().iter().all(|range| range.start() == range.end());
        by.for_each_case(self, store, |map, functions| {
            if is_point {
                Ok(Tree::constant(map.value_at(store, store.region().bounds().0, self.store(), functions)))
            } else {
                map.compose(&context, functions, store.region())
            }
        })
    }

    /// The maximum over the axes in the mask `parameters` of [`Self::substituted`], in time that is about linear in
    /// the size of this function. `whole` is as for [`Self::best_along_whole`].
    ///
    /// There is no result unless this function reads one axis, and the substitution one besides the parameters.
    /// That and the parameters must be all whole or all real.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn most_after(
        &self,
        by: &Substitution,
        store: &Store,
        parameters: u64,
        whole: u64,
    ) -> Result<Option<Self>, Error> {
        let (source, support) = (self.store(), self.tree().support);
        let cases = by.selector.tree().linear_subdiagrams();
        let reads = cases
            .iter()
            .fold(0, |mask, case| mask | by.cases[case.row.constant as usize].map.support_after(support));
        let (state, whole) = (reads & !parameters, whole & (reads | parameters));
        if !support.is_power_of_two()
            || !state.is_power_of_two()
            || parameters == 0
            || ![0, reads | parameters].contains(&whole)
        {
            return Ok(None);
        }
        let ruler =
            |store: &Store, mask: u64| Ruler::new(store.frame(), mask.trailing_zeros() as usize, whole != 0);
        let (Some(next), Some(state), Some(inner)) =
            (ruler(source, support), ruler(store, state), store.around_whole_points(whole)?)
        else {
            return Ok(None);
        };
        let context = store.context().at_whole_points(whole);
        let maximum = Maximum { context: &context, store: &inner, parameters, state };
        let run = |map: &PiecewiseMap, functions: &[Tree]| {
            let lists: Option<Vec<_>> =
                functions.iter().map(|function| Segments::read(function, next, source.region())).collect();
            if let Some(lists) = lists
                && let Some(most) = maximum.after(map, &lists, next)?
            {
                return Ok(most);
            }
            let composed = map.compose(&context, functions, inner.region())?;
            axes(parameters)
                .try_fold(composed, |tree, axis| context.best_along(&tree, axis, Best::Max, inner.region()))
        };
        by.for_each_case(self, store, run).map(Some)
    }
}
