//! A map for each value of the booleans.
use std::sync::Arc;

use smallvec::SmallVec;

use super::map::PiecewiseMap;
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

    /// The maps that its selector can pick.
    pub(super) fn maps(&self) -> impl Iterator<Item = &PiecewiseMap> {
        self.selector
            .tree()
            .linear_subdiagrams()
            .into_iter()
            .map(|case| &self.cases[case.row.constant as usize].map)
    }

    /// Whether one of the whole axes in a mask moves an image or a test by more than a unit at a time. The best of its
    /// values is then a staircase of the other axes.
    pub fn makes_stairs(&self, parameters: u64) -> bool {
        self.maps().any(|map| map.makes_stairs(parameters))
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
}
