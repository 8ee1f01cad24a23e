//! Functions of whole variables as dense tables. Where a diagram would have a leaf for every few points, an
//! operation on the table is hundreds of times faster.
//!
//! Unstable: not covered by the compatibility promise.
mod dense;
mod diagram;
mod grid;

use std::sync::{Mutex, PoisonError};

use dense::Dense;
use grid::Grid;
use rustc_hash::FxHashSet;

use crate::engine::{Best, Tree};
use crate::substitution::{PiecewiseMap, Substitution};
use crate::{BoolVar, Error, Store, Xadd};

/// The values of a function at the whole points of a box, for each value of the booleans.
pub struct Table {
    /// A function of booleans alone, whose value is a position in `parts`.
    selector: Xadd,
    parts: Vec<Dense>,
}

/// Collects the parts of a table from the jobs of an operation.
#[derive(Default)]
struct Parts(Mutex<Vec<Dense>>);

impl Parts {
    /// The leaf that stands for a new part.
    fn add(&self, part: Dense) -> Tree {
        let mut parts = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        parts.push(part);
        Tree::constant((parts.len() - 1) as f64)
    }

    fn under(self, selector: Xadd) -> Table {
        Table { selector, parts: self.0.into_inner().unwrap_or_else(PoisonError::into_inner) }
    }
}

impl Table {
    /// The table of a function on its box. Every axis that it reads is taken to be whole.
    pub fn new(function: &Xadd) -> Result<Self, Error> {
        let (store, parts) = (function.store(), Parts::default());
        let tabulate = |tree: &Tree| Ok(parts.add(Dense::of(tree, store)?));
        let selector = store.wrap(store.context().lift_unary(function.tree(), tabulate)?);
        Ok(parts.under(selector))
    }

    /// The axes that it reads.
    pub fn axes(&self) -> u64 {
        self.parts.iter().fold(0, |mask, part| mask | part.grid.axes())
    }

    /// The booleans that it tests.
    pub fn tested_booleans(&self) -> FxHashSet<BoolVar> {
        self.selector.tested_booleans()
    }

    fn part(&self, leaf: &Tree) -> &Dense {
        &self.parts[leaf.row.constant as usize]
    }

    /// The same booleans over other parts.
    fn map(
        &self,
        store: &Store,
        change: impl Fn(&Dense) -> Result<Dense, Error> + Send + Sync,
    ) -> Result<Self, Error> {
        let parts = Parts::default();
        let selector = store
            .context()
            .lift_unary(self.selector.tree(), |leaf| Ok(parts.add(change(self.part(leaf))?)))?;
        Ok(parts.under(store.wrap(selector)))
    }

    /// The function after a substitution that sends the whole points of `store` to whole points of this box, at its
    /// largest over the axes in the mask `parameters`. Those axes take up no memory.
    pub fn substituted(&self, by: &Substitution, store: &Store, parameters: u64) -> Result<Self, Error> {
        let parts = Parts::default();
        let selector = by.for_each_case(&self.selector, store, |map: &PiecewiseMap, leaves| {
            let functions: Vec<_> = leaves.iter().map(|leaf| self.part(leaf)).collect();
            let read = functions.iter().fold(0, |mask, function| mask | function.grid.axes());
            let grid = Grid::new(store, map.support_after(read))?;
            Ok(parts.add(Dense::substituted(&grid, parameters, map, &functions, store)?))
        })?;
        Ok(parts.under(selector))
    }

    /// The sum of `probability·f(z + value·direction)` over some outcomes `(value, probability)`, on the box of
    /// `store`. Each must lead to a whole point of this box.
    pub fn mean(&self, direction: &[f64], outcomes: &[(f64, f64)], store: &Store) -> Result<Self, Error> {
        self.map(store, |part| part.mean(Grid::new(store, part.grid.axes())?, direction, outcomes, store))
    }

    /// The best value over the whole values of an axis.
    pub fn best_along(&self, axis: usize, best: Best) -> Result<Self, Error> {
        self.map(self.selector.store(), |part| Ok(part.best_along(axis, best)))
    }

    /// A diagram with its values at whole points, on the box of `store`.
    pub fn diagram(&self, store: &Store) -> Result<Xadd, Error> {
        let context = store.context();
        Ok(store.wrap(context.lift_unary(self.selector.tree(), |leaf| self.part(leaf).diagram(&context))?))
    }
}
