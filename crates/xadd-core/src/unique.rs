//! Hash-consing: one node in memory for each distinct subdiagram that is in use.
//!
//! An operation builds its nodes without the table, since most die at once and threads would queue for
//! it. Only its result is entered.
use lp_oracle::dense::Digest;
use rustc_hash::FxHashMap;
use slotmap::{SlotMap, new_key_type};

use crate::Error;
use crate::engine::{Context, Kind, Tree, with_stack};

new_key_type! { struct Key; }

/// Garbage is not collected while the table is smaller than this.
const FIRST_COLLECTION: usize = 1 << 14;

struct Slot {
    node: Tree,
    children: Option<[Key; 2]>,
}

#[derive(Default)]
pub(crate) struct UniqueTable {
    slots: SlotMap<Key, Slot>,
    keys: FxHashMap<Digest, Key>,
    /// How many nodes the last collection left.
    survivors: usize,
}

impl UniqueTable {
    /// The table's own copy of a diagram.
    pub fn intern(&mut self, tree: &Tree) -> Tree {
        if self.slots.len() >= FIRST_COLLECTION.max(2 * self.survivors) {
            self.collect_garbage();
        }
        let key = self.enter(tree);
        self.slots[key].node.clone()
    }

    fn enter(&mut self, tree: &Tree) -> Key {
        if let Some(&key) = self.keys.get(&tree.digest) {
            return key;
        }
        let children = tree.children().map(|children| children.map(|child| with_stack(|| self.enter(child))));
        let node = match children {
            Some([yes, no]) => tree.with_children(self.slots[yes].node.clone(), self.slots[no].node.clone()),
            None => tree.clone(),
        };
        let key = self.slots.insert(Slot { node, children });
        self.keys.insert(tree.digest, key);
        key
    }

    /// Frees the nodes that only the table refers to, and says how many are left.
    pub fn collect_garbage(&mut self) -> usize {
        let mut suspects: Vec<Key> =
            self.slots.iter().filter(|(_, slot)| slot.node.is_sole()).map(|(key, _)| key).collect();
        while let Some(key) = suspects.pop() {
            // A child is suspected once for each parent; its key is stale after the first time it is freed.
            if self.slots.get(key).is_some_and(|slot| slot.node.is_sole()) {
                suspects.extend(self.slots.remove(key).and_then(|slot| slot.children).into_iter().flatten());
            }
        }
        self.keys.retain(|_, key| self.slots.contains_key(*key));
        self.survivors = self.slots.len();
        self.survivors
    }
}

/// Makes one node of those in a diagram that differ only by rounding.
///
/// The first one met stands for the rest. That is decided within the diagram, not in the table, so that
/// the result does not depend on what other threads have entered.
pub(crate) fn merge_near_duplicates(context: &Context<'_>, tree: &Tree) -> Result<Tree, Error> {
    struct Merger<'a> {
        context: &'a Context<'a>,
        first: FxHashMap<Digest, Tree>,
        done: FxHashMap<Digest, Tree>,
    }

    impl Merger<'_> {
        fn merge(&mut self, tree: &Tree) -> Result<Tree, Error> {
            let start = match &tree.kind {
                Kind::Leaf(label) => {
                    let key = Digest::new(0).rounded_row(&tree.row);
                    let key = label.as_ref().map_or(key, |label| label.digest_by(key, Digest::rounded_row));
                    return Ok(self.first.entry(key).or_insert_with(|| tree.clone()).clone());
                }
                Kind::Test { strictness, .. } => Digest::new(1 + *strictness as u64).rounded_row(&tree.row),
                Kind::Boolean { var, .. } => Digest::new(3 + u64::from(*var)),
            };
            // A node with one parent is not met again.
            let may_recur = !tree.is_sole();
            if may_recur && let Some(known) = self.done.get(&tree.digest) {
                return Ok(known.clone());
            }
            self.context.check_interrupt()?;
            let Some([yes, no]) = tree.children() else { return Ok(tree.clone()) };
            let (yes, no) = with_stack(|| Ok::<_, Error>((self.merge(yes)?, self.merge(no)?)))?;
            let key = start.and_both(yes.digest, no.digest);
            let merged = self.first.entry(key).or_insert_with(|| tree.with_children(yes, no)).clone();
            if may_recur {
                self.done.insert(tree.digest, merged.clone());
            }
            Ok(merged)
        }
    }

    Merger { context, first: FxHashMap::default(), done: FxHashMap::default() }.merge(tree)
}
