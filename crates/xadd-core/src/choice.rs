//! Arg max: functions whose leaves remember how their value was chosen.
//!
//! This is the interface between the crates of one release. It is not for users, and may change.
//! Once a function is tagged, maximising over an axis records the best value of that axis, and taking a
//! maximum keeps the record of the winner.
use std::sync::Arc;

use linexpr::{LinExpr, Var};
use lp_oracle::dense::Digest;
use rustc_hash::FxHashMap;

pub use crate::engine::Approach;
use crate::engine::{Kind, Label, Tree};
use crate::{Error, Xadd};

/// How the value of a leaf was chosen.
#[derive(Clone, Debug)]
pub struct Record {
    /// Its tags, in the order that they were given.
    pub tags: Vec<usize>,
    /// The best value of each variable that was maximised over.
    pub settings: Vec<(Var, LinExpr, Approach)>,
}

impl Xadd {
    /// Adds a tag to every leaf but −∞.
    #[doc(hidden)]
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

    /// The distinct records, and a function that gives the place of each point's among them, or −∞.
    #[doc(hidden)]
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
