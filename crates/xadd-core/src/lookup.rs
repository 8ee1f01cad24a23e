//! Functions that are given by a list of assignments of some booleans.
use crate::engine::{Tree, with_stack};
use crate::{BoolVar, Store, Xadd};

impl Store {
    /// The function that is `entry.1` where `vars` have the values `entry.0`. Elsewhere it is `otherwise`, or,
    /// if that is `None`, whatever needs no further test.
    ///
    /// `vars` are in order, the entries are sorted and distinct, and their functions test no boolean.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn lookup(&self, vars: &[BoolVar], entries: &[(&[bool], Xadd)], otherwise: Option<f64>) -> Xadd {
        fn from(
            position: usize,
            vars: &[BoolVar],
            entries: &[(&[bool], Xadd)],
            otherwise: Option<f64>,
        ) -> Tree {
            let (Some(first), Some(last)) = (entries.first(), entries.last()) else {
                return Tree::constant(otherwise.unwrap_or(0.0));
            };
            let needs_test = |&at: &usize| otherwise.is_some() || first.0[at] != last.0[at];
            let Some(at) = (position..vars.len()).find(needs_test) else { return first.1.tree().clone() };
            let (no, yes) = entries.split_at(entries.partition_point(|entry| !entry.0[at]));
            let [yes, no] = [yes, no].map(|side| with_stack(|| from(at + 1, vars, side, otherwise)));
            Tree::boolean(vars[at].index() as u32, yes, no)
        }
        self.wrap(from(0, vars, entries, otherwise))
    }
}

impl Xadd {
    /// Its value, if the diagram is one leaf with no slope.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn as_constant(&self) -> Option<f64> {
        self.tree().as_constant()
    }
}
