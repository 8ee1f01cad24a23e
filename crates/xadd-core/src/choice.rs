//! Arg max: where a function peaks, and functions whose leaves remember how their value was chosen.
//!
//! Unstable: not covered by the compatibility promise.
//!
//! Once a function is tagged, maximising over an axis records the best value of that axis, and taking a
//! maximum keeps the record of the winner.
use std::sync::Arc;

use linexpr::{LinExpr, Var};
use lp_oracle::dense::{Digest, Lanes, Region, Row};
use rustc_hash::{FxHashMap, FxHashSet};

pub use crate::engine::Approach;
use crate::engine::{Composition, Kind, Label, Search, Tree};
use crate::query::lead_to;
use crate::{Error, Store, Xadd};

/// How the value of a leaf was chosen.
#[derive(Clone, Debug)]
pub struct Record {
    /// Its tags, in the order that they were given.
    pub tags: Vec<usize>,
    /// The best value of each variable that was maximised over.
    pub settings: Vec<(Var, LinExpr, Approach)>,
}

/// A cell on which a function comes near its supremum.
#[derive(Clone, Debug)]
pub struct Peak {
    /// The supremum on the cell.
    pub value: f64,
    /// A vertex of the cell's closure that reaches it.
    pub vertex: Lanes,
    /// A point well inside the cell, and the value there.
    pub inner: (Lanes, f64),
    /// Booleans that lead to the cell, false where there is a choice.
    pub booleans: Vec<bool>,
    /// The linear subdiagram under those booleans.
    pub subdiagram: Xadd,
}

/// The cells seen whose supremum is within `tie(top)` of the top.
struct BestCells<F> {
    top: f64,
    tie: F,
    cells: Vec<(f64, Tree, Region)>,
}

impl<F: Fn(f64) -> f64> BestCells<F> {
    fn is_near_top(&self, value: f64) -> bool {
        value > f64::NEG_INFINITY && (value >= self.top || value >= self.top - (self.tie)(self.top))
    }
}

impl<F: Fn(f64) -> f64> Search for BestCells<F> {
    fn may_matter(&self, leaf: &Tree, region: &Region) -> bool {
        self.is_near_top(region.box_range(&leaf.row).1)
    }

    fn visit(&mut self, leaf: &Tree, region: &Region) -> Result<(), Error> {
        let value = region.maximum(&leaf.row)?;
        if self.is_near_top(value) {
            self.top = self.top.max(value);
            self.cells.push((value, leaf.clone(), region.clone()));
        }
        Ok(())
    }
}

impl Xadd {
    /// The cells of `region` whose supremum is within `tie(top)` of the function's, leaving out −∞.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn peaks(&self, region: &Region, tie: impl Fn(f64) -> f64) -> Result<Vec<Peak>, Error> {
        let (store, context) = (self.store(), self.store().context());
        let (mut best, mut subdiagrams) =
            (BestCells { top: f64::NEG_INFINITY, tie, cells: Vec::new() }, Vec::new());
        for subdiagram in self.tree().linear_subdiagrams().into_iter().rev() {
            context.search(subdiagram, region, &mut best)?;
            subdiagrams.resize(best.cells.len(), subdiagram);
        }
        let near_top = best.cells.iter().zip(subdiagrams).filter(|(cell, _)| best.is_near_top(cell.0));
        let peak = |((value, leaf, cell), subdiagram): (&(f64, Tree, Region), &Tree)| {
            let mut booleans = vec![false; store.space().booleans().len()];
            lead_to(self.tree(), subdiagram, &mut booleans, &mut FxHashSet::default());
            let (vertex, inner) = (cell.maximizer(store.frame(), &leaf.row)?, cell.inner_point()?);
            let inner_value = leaf.row.at(&inner);
            Ok(Peak {
                value: *value,
                vertex,
                inner: (inner, inner_value),
                booleans,
                subdiagram: store.wrap(subdiagram.clone()),
            })
        };
        near_top.map(peak).collect()
    }

    /// The least value of a linear subdiagram at a point, if each test within `margin` tolerances of it may
    /// go either way.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn least_near(&self, point: &Lanes, margin: f64) -> f64 {
        let (frame, mut least, mut open) = (self.store().frame(), f64::INFINITY, vec![self.tree()]);
        while let Some(tree) = open.pop() {
            let value = tree.row.at(point);
            match tree.children() {
                None => least = least.min(value),
                Some(children) if value.abs() <= margin * frame.slack_at(&tree.row, point) => {
                    open.extend(children)
                }
                Some([yes, no]) => open.push(if value > 0.0 { yes } else { no }),
            }
        }
        least
    }

    /// Adds a tag to every leaf but −∞.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn tagged(&self, tag: usize) -> Result<Self, Error> {
        let tagged = self.tree().map_leaves(|leaf| {
            let mut label = leaf.label().map_or_else(Label::default, |label| Label::clone(label));
            label.tags.push(tag);
            let is_illegal = leaf.row.constant == f64::NEG_INFINITY;
            Ok(if is_illegal {
                leaf.clone()
            } else {
                Tree::labelled(leaf.row.clone(), Some(Arc::new(label)))
            })
        })?;
        Ok(self.store().wrap(tagged))
    }

    /// The function with a record's settings in the place of their variables, on the box of `store`. It is −∞
    /// where a setting leaves its range.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn at_settings(&self, record: &Record, store: &Store) -> Result<Self, Error> {
        let (context, illegal) = (store.context(), store.leaf(f64::NEG_INFINITY)?);
        let mut images: Vec<Row> = (0..store.ranges().len()).map(Row::axis).collect();
        for (var, value, _) in &record.settings {
            images[var.index()] = store.frame().image(var.index(), value)?;
        }
        let by = Composition::new(images, Row::constant(0.0), 1.0);
        let composed =
            context.lift_unary(self.tree(), |subdiagram| context.compose(subdiagram, &by, store.region()))?;
        record.settings.iter().try_fold(store.wrap(composed), |function, (var, value, _)| {
            let range = &self.store().ranges()[var.index()];
            let function = store.if_test(value.clone().at_least(*range.start()), &function, &illegal)?;
            store.if_test(value.clone().at_most(*range.end()), &function, &illegal)
        })
    }

    /// The same tests over constants. `constant` is shown the value of each leaf that has no slope.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn with_constants(&self, mut constant: impl FnMut(Option<f64>) -> f64) -> Result<Self, Error> {
        Ok(self
            .store()
            .wrap(self.tree().map_leaves(|leaf| Ok(Tree::constant(constant(leaf.as_constant()))))?))
    }

    /// The distinct records, and a function that gives the place of each point's among them, or −∞.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn records(&self) -> Result<(Self, Vec<Record>), Error> {
        // Without the values, the tests that only told one value from another are not needed.
        let bare = self.tree().map_leaves(|leaf| {
            Ok(leaf.label().map_or_else(
                || leaf.clone(),
                |label| Tree::labelled(Default::default(), Some(Arc::clone(label))),
            ))
        })?;
        let bare = self.store().share(&bare)?.simplified()?;
        let (frame, mut records, mut places) = (self.store().frame(), Vec::new(), FxHashMap::default());
        let numbered = bare.tree().map_leaves(|leaf| {
            let Kind::Leaf(Some(label)) = &leaf.kind else { return Ok(leaf.clone()) };
            let place =
                *places.entry(label.digest_by(Digest::default(), Digest::rounded_row)).or_insert_with(|| {
                    let settings = label
                        .settings
                        .iter()
                        .map(|s| (Var::new(s.axis), frame.preimage(s.axis, &s.value), s.approach));
                    records.push(Record { tags: label.tags.clone(), settings: settings.collect() });
                    records.len() - 1
                });
            Ok(Tree::constant(place as f64))
        })?;
        Ok((self.store().share(&numbered)?, records))
    }
}
