//! The order in which booleans are summed out.
use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use xadd_core::BoolVar;

/// Orders booleans, each given with those that its probability reads, and returns their places.
///
/// Children come before parents. Among those that are ready, one that is already in the diagram goes first,
/// and then the one that brings in the fewest new variables.
pub(super) fn summing_order(booleans: &[(BoolVar, &[BoolVar])]) -> Vec<usize> {
    let places: FxHashMap<BoolVar, usize> =
        booleans.iter().enumerate().map(|(at, (var, _))| (*var, at)).collect();
    let mut readers = FxHashMap::<BoolVar, Vec<usize>>::default();
    for (at, (_, reads)) in booleans.iter().enumerate() {
        reads.iter().for_each(|read| readers.entry(*read).or_default().push(at));
    }
    let mut children_left: Vec<_> =
        booleans.iter().map(|(var, _)| readers.get(var).map_or(0, Vec::len)).collect();
    let mut new_variables: Vec<_> = booleans.iter().map(|(_, reads)| reads.len()).collect();
    let rank = |at: usize, new: usize| (!readers.contains_key(&booleans[at].0), new, booleans[at].0, at);
    let mut ready: BTreeSet<_> = (0..booleans.len())
        .filter(|&at| children_left[at] == 0)
        .map(|at| rank(at, new_variables[at]))
        .collect();

    let (mut present, mut order) = (FxHashSet::default(), Vec::with_capacity(booleans.len()));
    while let Some((.., at)) = ready.pop_first() {
        order.push(at);
        for read in booleans[at].1 {
            for &reader in if present.insert(*read) { &readers[read][..] } else { &[] } {
                new_variables[reader] -= 1;
                if ready.remove(&rank(reader, new_variables[reader] + 1)) {
                    ready.insert(rank(reader, new_variables[reader]));
                }
            }
            if let Some(&parent) = places.get(read) {
                children_left[parent] -= 1;
                if children_left[parent] == 0 {
                    ready.insert(rank(parent, new_variables[parent]));
                }
            }
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parent_follows_its_children_and_neighbours_go_together() {
        let [a, b, c, parent, x, y, z] = std::array::from_fn(BoolVar::new);
        let booleans: [(_, &[_]); 4] = [(parent, &[z]), (a, &[x, parent]), (b, &[y, z]), (c, &[x, parent])];
        assert_eq!(summing_order(&booleans), [1, 3, 0, 2]);
    }
}
