//! The result as it grows: trees of tests, with a group of the original's cells at each leaf.
use linexpr::Strictness;
use lp_oracle::dense::Row;
use xadd_core::raw::Raw;

use super::group::Group;
use crate::run::with_stack;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Link {
    Group(usize),
    Fork(usize),
}

/// `plane > 0`, or `plane >= 0`.
#[derive(Clone, Debug)]
pub(super) struct Test {
    pub plane: Row,
    pub strictness: Strictness,
}

#[derive(Clone, Debug)]
pub(super) struct Fork {
    pub test: Test,
    pub sides: [Link; 2],
    leaves: usize,
}

/// Nodes that no root leads to any more stay in the lists, and are never looked at again.
#[derive(Default)]
pub(super) struct Forest {
    pub forks: Vec<Fork>,
    pub groups: Vec<Group>,
}

impl Forest {
    pub fn add_group(&mut self, group: Group) -> Link {
        self.groups.push(group);
        Link::Group(self.groups.len() - 1)
    }

    pub fn add_fork(&mut self, test: Test, sides: [Link; 2]) -> Link {
        self.forks.push(Fork { test, sides, leaves: self.leaves(sides[0]) + self.leaves(sides[1]) });
        Link::Fork(self.forks.len() - 1)
    }

    pub fn leaves(&self, root: Link) -> usize {
        match root {
            Link::Group(_) => 1,
            Link::Fork(at) => self.forks[at].leaves,
        }
    }

    /// Moves in the nodes of another forest, and says what became of its root.
    pub fn adopt(&mut self, other: Self, root: Link) -> Link {
        let (forks, groups) = (self.forks.len(), self.groups.len());
        let moved = |link| match link {
            Link::Group(at) => Link::Group(groups + at),
            Link::Fork(at) => Link::Fork(forks + at),
        };
        self.forks.extend(other.forks.into_iter().map(|fork| Fork { sides: fork.sides.map(moved), ..fork }));
        self.groups.extend(other.groups);
        moved(root)
    }

    /// Takes out the groups that some roots lead to, each with its place.
    pub fn take_groups(&mut self, roots: &[Link]) -> Vec<(usize, Group)> {
        let mut is_live = vec![false; self.groups.len()];
        let mut is_seen = vec![false; self.forks.len()];
        let mut open = roots.to_vec();
        while let Some(link) = open.pop() {
            match link {
                Link::Group(at) => is_live[at] = true,
                Link::Fork(at) if !std::mem::replace(&mut is_seen[at], true) => {
                    open.extend(self.forks[at].sides)
                }
                Link::Fork(_) => {}
            }
        }
        std::mem::take(&mut self.groups).into_iter().enumerate().filter(|(at, _)| is_live[*at]).collect()
    }

    /// The diagram under each root, with the leaf that `leaf` gives for each group's place.
    pub fn diagrams(&self, roots: &[Link], leaf: impl Fn(usize) -> Raw) -> Vec<Raw> {
        let mut built = vec![None; self.forks.len()];
        roots.iter().map(|&root| self.diagram(root, &leaf, &mut built)).collect()
    }

    fn diagram(&self, root: Link, leaf: &impl Fn(usize) -> Raw, built: &mut [Option<Raw>]) -> Raw {
        let at = match root {
            Link::Group(at) => return leaf(at),
            Link::Fork(at) => at,
        };
        let known = built[at].take().unwrap_or_else(|| {
            let Fork { test, sides, .. } = &self.forks[at];
            Raw::test(
                &test.plane,
                test.strictness,
                sides.map(|side| with_stack(|| self.diagram(side, leaf, built))),
            )
        });
        built[at].insert(known).clone()
    }
}
