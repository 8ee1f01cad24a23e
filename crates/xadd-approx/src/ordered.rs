//! The paper's form of a diagram, in which every path meets its tests in one global order.
use std::collections::VecDeque;

use linexpr::Strictness;
use lp_oracle::Split;
use lp_oracle::dense::{Digest, Region, Row};
use rustc_hash::{FxHashMap, FxHashSet};
use xadd_core::raw::Raw;
use xadd_core::{Store, Xadd};

use crate::Error;
use crate::error::Result;
use crate::run::with_stack;

/// The ordered form can be exponentially larger. This many steps take some tens of seconds.
const MOST_STEPS: usize = 1 << 27;

/// The same function, with one order of linear tests that every path keeps to. Paths that no point takes
/// are left out.
///
/// Its size depends on the order. Two are tried, and the smaller result is kept.
pub fn ordered(function: &Xadd) -> std::result::Result<Xadd, Error> {
    let (store, subdiagrams) = (function.store(), function.subdiagrams());
    let subdiagrams: Vec<Raw> = subdiagrams.iter().map(Xadd::raw).collect();
    let convert = |order: &[Test], steps_left| -> Result<(Xadd, usize)> {
        let mut converter = Converter::new(store, order, steps_left);
        let mut converted = Vec::new();
        for subdiagram in &subdiagrams {
            let subdiagram =
                converter.restrict(subdiagram, store.region(), None, &mut FxHashMap::default())?;
            converted.push(converter.convert(&subdiagram, store.region())?.on(store));
        }
        let whole = function.with_subdiagrams(&converted)?;
        // Dropping a test keeps the order of the rest, but can part paths that shared their nodes.
        let simplified = whole.simplified()?;
        let smaller = if simplified.node_count() <= whole.node_count() { simplified } else { whole };
        Ok((smaller, steps_left - converter.steps_left))
    };
    let by_depth = tests_by_depth(&subdiagrams);
    let mut by_weight = by_depth.clone();
    by_weight.sort_by_key(|test| std::cmp::Reverse(test.weight));
    let (first, steps) = convert(&by_weight, MOST_STEPS)?;
    match convert(&by_depth, (4 * steps).min(MOST_STEPS)) {
        Ok((second, _)) if second.node_count() < first.node_count() => Ok(second),
        Ok(_) | Err(Error::TooLargeToOrder(_)) => Ok(first),
        Err(error) => Err(error),
    }
}

#[derive(Clone)]
struct Test {
    plane: Row,
    strictness: Strictness,
    /// The paths under the nodes that make this test.
    weight: usize,
}

/// Tests that differ only by rounding are one test.
fn identity(plane: &Row, strictness: Strictness) -> Digest {
    Digest::new(strictness as u64).rounded_row(plane)
}

/// The distinct tests, those nearest a root first.
fn tests_by_depth(subdiagrams: &[Raw]) -> Vec<Test> {
    let (mut tests, mut places, mut seen) = (Vec::new(), FxHashMap::default(), FxHashSet::default());
    let mut open: VecDeque<Raw> = subdiagrams.iter().cloned().collect();
    while let Some(node) = open.pop_front() {
        let Some((strictness, sides)) = node.fork().filter(|_| seen.insert(node.digest())) else { continue };
        let place = *places.entry(identity(node.row(), strictness)).or_insert(tests.len());
        if place == tests.len() {
            tests.push(Test { plane: node.row().clone(), strictness, weight: 0 });
        }
        tests[place].weight = tests[place].weight.saturating_add(node.paths());
        open.extend(sides);
    }
    tests
}

/// A subdiagram, with the rank of the earliest test in it.
#[derive(Clone)]
struct Ranked {
    root: Raw,
    earliest: usize,
}

struct Converter<'a> {
    store: &'a Store,
    order: &'a [Test],
    ranks: FxHashMap<Digest, usize>,
    converted: FxHashMap<Digest, Raw>,
    steps_left: usize,
}

impl<'a> Converter<'a> {
    fn new(store: &'a Store, order: &'a [Test], steps_left: usize) -> Self {
        let ranks =
            order.iter().enumerate().map(|(rank, test)| (identity(&test.plane, test.strictness), rank));
        Self { store, order, ranks: ranks.collect(), converted: FxHashMap::default(), steps_left }
    }

    /// Splits on the earliest test that is still open, and converts what each side leaves.
    fn convert(&mut self, Ranked { root, earliest }: &Ranked, region: &Region) -> Result<Raw> {
        let Some(test) = self.order.get(*earliest) else { return Ok(root.clone()) };
        let key = region.digest(root.support(), root.digest());
        if let Some(known) = self.converted.get(&key) {
            return Ok(known.clone());
        }
        let split = region.split(self.store.frame(), &test.plane, test.strictness)?;
        let mut side = |side: usize, part: &Region| {
            let rest = self.restrict(root, part, Some((*earliest, side)), &mut FxHashMap::default())?;
            with_stack(|| self.convert(&rest, part))
        };
        let result = match &split {
            Split::Holds => side(0, region)?,
            Split::Fails => side(1, region)?,
            Split::Both(yes, no) => Raw::test(&test.plane, test.strictness, [side(0, yes)?, side(1, no)?]),
        };
        self.converted.insert(key, result.clone());
        Ok(result)
    }

    /// A subdiagram without the tests that a cell decides, nor the one whose rank and side are `taken`.
    fn restrict(
        &mut self,
        node: &Raw,
        region: &Region,
        taken: Option<(usize, usize)>,
        done: &mut FxHashMap<Digest, Ranked>,
    ) -> Result<Ranked> {
        let Some((strictness, sides)) = node.fork() else {
            return Ok(Ranked { root: node.clone(), earliest: usize::MAX });
        };
        if let Some(known) = done.get(&node.digest()) {
            return Ok(known.clone());
        }
        self.store.check_interrupt()?;
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Error::TooLargeToOrder(MOST_STEPS))?;
        let rank = self.ranks[&identity(node.row(), strictness)];
        let split = match taken {
            Some((taken, 0)) if taken == rank => Split::Holds,
            Some((taken, _)) if taken == rank => Split::Fails,
            _ => region.side(self.store.frame(), node.row(), strictness)?,
        };
        let mut side = |side: usize| with_stack(|| self.restrict(&sides[side], region, taken, done));
        let result = match split {
            Split::Holds => side(0)?,
            Split::Fails => side(1)?,
            Split::Both(..) => match (side(0)?, side(1)?) {
                (yes, no) if yes.root == no.root => yes,
                (yes, no) => Ranked {
                    earliest: rank.min(yes.earliest).min(no.earliest),
                    root: node.over([yes.root, no.root]),
                },
            },
        };
        done.insert(node.digest(), result.clone());
        Ok(result)
    }
}
