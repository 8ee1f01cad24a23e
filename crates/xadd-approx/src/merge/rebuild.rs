//! Chooses a tree's tests anew, where the order that they came in has cut its leaves into fragments.
//!
//! Leaves that one plane can serve for get one label. The new tree parts the labels with tests of the
//! old, preferring those that cut the fewest labels in two.
use std::rc::Rc;

use lp_oracle::Split;
use lp_oracle::dense::{Digest, Region};
use rustc_hash::FxHashMap;

use super::absorb::{fork_unless_absorbed, route};
use super::forest::{Forest, Link};
use super::group::{Fitting, Group};
use super::share::share_leaves;
use crate::error::Result;
use crate::patch::Patch;
use crate::run::with_stack;

/// A tree is rebuilt when it has this many leaves for each label.
const FRAGMENTED: f64 = 1.1;

/// How many tests are weighed at a node.
const CANDIDATES: usize = 16;

/// The work that a rebuild may take, in tests of a cell for each leaf.
const STEPS_PER_LEAF: usize = 512;

/// A leaf of the old tree, or a part of one.
#[derive(Clone)]
struct Fragment {
    region: Rc<Region>,
    group: usize,
    label: usize,
    /// The old fork that parts it from the fragment before it. Parents have larger places than children.
    parting: usize,
}

/// Lists the leaves of a tree from left to right, with no label yet. `None` if rounding has left one with no cell.
fn list_leaves(
    fitting: &Fitting<'_>,
    old: &Forest,
    root: Link,
    region: &Region,
) -> Result<Option<Vec<Fragment>>> {
    let (mut fragments, mut open) = (Vec::new(), vec![(root, region.clone(), 0)]);
    while let Some((link, region, parting)) = open.pop() {
        fitting.store().check_interrupt()?;
        match link {
            Link::Group(group) => {
                fragments.push(Fragment { region: Rc::new(region), group, label: 0, parting })
            }
            Link::Fork(at) => {
                let (test, [yes, no]) = (&old.forks[at].test, old.forks[at].sides);
                let Split::Both(inside, outside) =
                    region.split(fitting.frame(), &test.plane, test.strictness)?
                else {
                    return Ok(None);
                };
                open.extend([(no, outside, at), (yes, inside, parting)]);
            }
        }
    }
    Ok(Some(fragments))
}

struct Builder<'a, 'f> {
    fitting: &'a Fitting<'f>,
    old: &'a Forest,
    classes: &'a [Group],
    new: Forest,
    steps_left: usize,
    /// For each side of a test and each label, its fragments there. All zero between weighings.
    counts: [Vec<u32>; 2],
}

/// What one side of a test holds.
struct Tally {
    labels: usize,
    fragments: usize,
}

impl Tally {
    /// Reads the counts of the fragments' labels, and clears them.
    fn take(counts: &mut [u32], fragments: &[Fragment]) -> Self {
        let mut tally = Self { labels: 0, fragments: 0 };
        for fragment in fragments {
            let count = std::mem::take(&mut counts[fragment.label]);
            tally.labels += usize::from(count > 0);
            tally.fragments += count as usize;
        }
        tally
    }

    /// A guess at the size of its tree: a leaf for each label, and more where there are many labels to
    /// cut in two or many fragments to keep apart. The weights are those that did best on inventories.
    fn size(&self) -> f64 {
        let labels = self.labels as f64;
        labels * (1.0 + 0.2 * labels.log2()) + 0.3 * self.fragments as f64
    }
}

impl Builder<'_, '_> {
    /// Old forks that part some of the fragments: the topmost, which cuts none, then those whose test is
    /// made most often.
    fn candidates(&self, fragments: &[Fragment]) -> Vec<usize> {
        let mut tally = FxHashMap::<Digest, (usize, usize)>::default();
        for fragment in &fragments[1..] {
            let test = &self.old.forks[fragment.parting].test;
            let entry =
                tally.entry(Digest::new(test.strictness as u64).rounded_row(&test.plane)).or_default();
            *entry = (entry.0 + 1, entry.1.max(fragment.parting));
        }
        let mut tests: Vec<_> = tally.into_values().collect();
        let topmost = tests.iter().map(|test| test.1).max();
        tests.sort_by_key(|&(count, fork)| std::cmp::Reverse((Some(fork) == topmost, count, fork)));
        tests.into_iter().take(CANDIDATES).map(|test| test.1).collect()
    }

    /// How an old fork's test divides the fragments.
    fn weigh(&mut self, fragments: &[Fragment], fork: usize) -> Result<[Tally; 2]> {
        let (test, frame) = (&self.old.forks[fork].test, self.fitting.frame());
        for fragment in fragments {
            self.fitting.store().check_interrupt()?;
            let sides = match fragment.region.side(frame, &test.plane, test.strictness)? {
                Split::Holds => 0..1,
                Split::Fails => 1..2,
                Split::Both(..) => 0..2,
            };
            sides.for_each(|side| self.counts[side][fragment.label] += 1);
        }
        Ok(self.counts.each_mut().map(|counts| Tally::take(counts, fragments)))
    }

    fn best_fork(&mut self, fragments: &[Fragment]) -> Result<Option<usize>> {
        fragments.iter().for_each(|fragment| self.counts[0][fragment.label] += 1);
        let whole = Tally::take(&mut self.counts[0], fragments);
        let mut best = (f64::INFINITY, None);
        for fork in self.candidates(fragments) {
            let Some(left) = self.steps_left.checked_sub(fragments.len()) else { return Ok(None) };
            self.steps_left = left;
            let sides = self.weigh(fragments, fork)?;
            if sides.iter().any(|side| side.fragments == 0 || side.fragments == whole.fragments) {
                continue;
            }
            // A test that cuts no label in two is one that any tree needs the like of.
            if sides[0].labels + sides[1].labels == whole.labels {
                return Ok(Some(fork));
            }
            let size = sides[0].size() + sides[1].size();
            if size < best.0 {
                best = (size, Some(fork));
            }
        }
        Ok(best.1)
    }

    /// A tree with one label at each leaf, whose groups are still empty. `None` if it takes too long.
    fn build(&mut self, fragments: Vec<Fragment>) -> Result<Option<Link>> {
        let label = fragments[0].label;
        if fragments.iter().all(|fragment| fragment.label == label) {
            let cover = self.classes[label].cover.restarted();
            return Ok(Some(self.new.add_group(Group { cover, patches: Vec::new() })));
        }
        let Some(fork) = self.best_fork(&fragments)? else { return Ok(None) };
        let test = &self.old.forks[fork].test;
        let (mut sides, mut partings) = ([Vec::new(), Vec::new()], [0; 2]);
        for fragment in fragments {
            self.fitting.store().check_interrupt()?;
            partings = partings.map(|parting| parting.max(fragment.parting));
            let parts = match fragment.region.split(self.fitting.frame(), &test.plane, test.strictness)? {
                Split::Holds => [Some(fragment.region), None],
                Split::Fails => [None, Some(fragment.region)],
                Split::Both(yes, no) => [Some(Rc::new(yes)), Some(Rc::new(no))],
            };
            for (side, region) in parts.into_iter().enumerate().filter_map(|(side, part)| Some((side, part?)))
            {
                sides[side].push(Fragment {
                    region,
                    parting: std::mem::take(&mut partings[side]),
                    ..fragment
                });
            }
        }
        if sides.iter().any(Vec::is_empty) {
            return Ok(None);
        }
        let [yes, no] = sides;
        let Some(yes) = with_stack(|| self.build(yes))? else { return Ok(None) };
        let Some(no) = with_stack(|| self.build(no))? else { return Ok(None) };
        Ok(Some(self.new.add_fork(test.clone(), [yes, no])))
    }
}

/// Sends the original's cells down a new tree. Slivers can take a cell to a leaf whose plane is not
/// for it, or leave a leaf with none, and then the tree is of no use.
fn fill(fitting: &mut Fitting<'_>, new: &mut Forest, root: Link, classes: &[Group]) -> Result<bool> {
    let mut take = |fitting: &mut Fitting<'_>, new: &mut Forest, at: usize, patch: Patch| {
        let cover = &new.groups[at].cover;
        let is_served =
            fitting.error_within(&cover.plane, std::slice::from_ref(&patch), cover.limit)?.is_some();
        new.groups[at].patches.push(patch);
        Ok(is_served)
    };
    for patch in classes.iter().flat_map(|class| &class.patches) {
        if !route(fitting, new, (root, patch.clone()), &mut take)? {
            return Ok(false);
        }
    }
    Ok(new.groups.iter().all(|group| !group.patches.is_empty()))
}

fn absorb_from_the_bottom(fitting: &mut Fitting<'_>, forest: &mut Forest, root: Link) -> Result<Link> {
    let Link::Fork(at) = root else { return Ok(root) };
    let (test, [yes, no]) = (forest.forks[at].test.clone(), forest.forks[at].sides);
    let mut side = |side| with_stack(|| absorb_from_the_bottom(fitting, forest, side));
    let sides = [side(yes)?, side(no)?];
    fork_unless_absorbed(fitting, forest, &test, sides, 1)
}

/// A tree with fewer leaves for the same cells, if one is found.
pub(super) fn rebuild(
    fitting: &mut Fitting<'_>,
    old: &Forest,
    root: Link,
    region: &Region,
) -> Result<Option<(Forest, Link)>> {
    let leaves = old.leaves(root);
    if leaves <= 3 {
        return Ok(None);
    }
    let Some(mut fragments) = list_leaves(fitting, old, root, region)? else { return Ok(None) };
    let groups =
        fragments.iter().map(|fragment| (fragment.group, old.groups[fragment.group].clone())).collect();
    let (classes, class_of) = share_leaves(fitting, groups)?;
    if (leaves as f64) < FRAGMENTED * classes.len() as f64 {
        return Ok(None);
    }
    fragments.iter_mut().for_each(|fragment| fragment.label = class_of[&fragment.group]);

    let (counts, steps_left) = ([0; 2].map(|_| vec![0; classes.len()]), STEPS_PER_LEAF * leaves);
    let mut builder = Builder { fitting, old, classes: &classes, new: Forest::default(), steps_left, counts };
    let Some(root) = builder.build(fragments)? else { return Ok(None) };
    let mut new = builder.new;
    if new.leaves(root) > leaves || !fill(fitting, &mut new, root, &classes)? {
        return Ok(None);
    }
    let root = absorb_from_the_bottom(fitting, &mut new, root)?;
    Ok((new.leaves(root) < leaves).then_some((new, root)))
}
