//! Algorithm 1.
use std::sync::Arc;

use linexpr::LinExpr;
use lp_oracle::dense::{Digest, Fitter, Frame, Goal, Hull, Row, Start};
use lp_oracle::{Cell, Side};
use rustc_hash::FxHashMap;
use xadd_core::raw::Raw;
use xadd_core::{Store, Xadd};

use super::Leaf;
use super::pair_leaf_app::pair_leaf_app_while;
use crate::compressed::check_epsilon;
use crate::division::Division;
use crate::error::Result;
use crate::patch::{Patch, Undecided, descend, measure};
use crate::run::with_stack;
use crate::{Compressed, Error, Work};

/// Past this many variables a cell has too many vertices to count.
const COUNTED_DIMENSION: usize = 8;

/// What the listing leaves open.
struct Variant {
    /// No one merge may have this share of ε as its error, or more.
    cap: Option<f64>,
    /// Whether leaves are taken from the end of the diagram where every test holds, or from the other.
    starts_where_tests_hold: bool,
}

/// A case of the diagram as it stands, with the part of the original that it stands for.
struct Case {
    leaf: Leaf,
    /// The errors of the merges that made it, added up.
    error: f64,
    original: Vec<Patch>,
    /// The cells of `leaf` with its value, and a box around them, in the form that fits are quick on.
    current: Vec<Patch>,
    hull: Hull,
    vertices: usize,
}

impl Case {
    /// Takes over the cells of another case, and gives them all one value.
    fn join(&mut self, frame: &Frame, other: Self, value: LinExpr, error: f64) -> Result<()> {
        let (plane, both) = (frame.row(&value)?, self.hull.union(&other.hull));
        (self.leaf.value, self.error, self.vertices) = (value, error, self.vertices + other.vertices);
        self.leaf.cells.extend(other.leaf.cells);
        self.original.extend(other.original);
        self.current =
            self.original.iter().map(|patch| Patch::new(plane.clone(), patch.region().clone())).collect();
        self.hull = Hull::new((&both.low, &both.high), &plane);
        Ok(())
    }

    fn plane(&self) -> &Row {
        self.current[0].value()
    }
}

/// Algorithm 1, XADDComp: merges each leaf in turn with every other that keeps the sum of its merges'
/// errors under `epsilon`.
///
/// The error returned is the one measured against `function` at the end, which is at most that sum.
pub fn xadd_comp(function: &Xadd, epsilon: f64, side: Side) -> std::result::Result<Compressed, Error> {
    merge_pairs(function, epsilon, side, Variant { cap: None, starts_where_tests_hold: true })
}

/// Algorithm 1 with the cap on each merge that its authors' solver has, which the paper does not mention.
///
/// The order of the leaves is the one that comes nearer to the paper's Figure 7.
pub(crate) fn capped_xadd_comp(function: &Xadd, epsilon: f64, side: Side) -> Result<Compressed> {
    merge_pairs(function, epsilon, side, Variant { cap: Some(0.2), starts_where_tests_hold: false })
}

fn merge_pairs(function: &Xadd, epsilon: f64, side: Side, variant: Variant) -> Result<Compressed> {
    check_epsilon(epsilon)?;
    let cap = variant.cap.map_or(f64::INFINITY, |share| share * epsilon);
    let (store, nodes) = (function.store(), function.node_count());
    let division = Division::of(function, nodes)?;
    // Lines 1 to 3.
    let (mut error, mut work, mut new_leaves) = (0.0_f64, Work::default(), FxHashMap::default());
    let mut open = finite_cases(store, &division)?;
    if !variant.starts_where_tests_hold {
        open.reverse();
    }
    let (fitter, go_on) = (&mut Fitter::new(store.frame()), || Ok(store.check_interrupt()?));
    // Lines 4 to 6.
    while let Some(mut first) = open.pop() {
        // The listing gives Open no order. Leaves that are near in the diagram meet first, since only their
        // merges remove tests.
        open.reverse();
        let mut unmerged = Vec::with_capacity(open.len());
        for second in open {
            let spent = first.error.max(second.error);
            if !may_merge(fitter, [&first, &second], side.two_sided(cap.min(epsilon - spent)), go_on)? {
                unmerged.push(second);
                continue;
            }
            // Lines 8 to 11.
            let merge = pair_leaf_app_while(&first.leaf, &second.leaf, side, go_on)?;
            if merge.error + spent >= epsilon || merge.error >= cap {
                unmerged.push(second);
                continue;
            }
            // Lines 13 and 16.
            first.join(store.frame(), second, merge.plane, merge.error + spent)?;
            work.merges += 1;
            work.programs += merge.programs;
            work.constraints += merge.constraints;
            work.vertices += first.vertices;
        }
        open = unmerged.into_iter().rev().collect();
        // Line 12.
        let (least, most) = measure(store, &first.original, first.plane())?;
        error = error.max(most).max(-least);
        let leaf = Raw::leaf(first.plane().clone());
        new_leaves.extend(first.original.iter().map(|patch| (identity(patch.value()), leaf.clone())));
    }
    // Line 15, for all merges at once: replacing a leaf moves no cell.
    let units: Vec<_> = division.units.iter().map(|unit| replace(&unit.root, &mut new_leaves)).collect();
    let merged = division.assemble(function, &units)?;
    let simplified = merged.simplified()?;
    let diagram = if simplified.node_count() <= merged.node_count() { simplified } else { merged };
    Ok(Compressed { diagram, error: error + 0.0, work }.certified(function, nodes, epsilon))
}

/// Whether the best plane for two leaves has at most this error. Most pairs are far from it, which the
/// built-in simplex shows in a few pivots, so asking first spares time and changes no merge.
fn may_merge(
    fitter: &mut Fitter<'_>,
    [first, second]: [&Case; 2],
    error: f64,
    go_on: impl Fn() -> Result<()>,
) -> Result<bool> {
    let mut hull = first.hull.union(&second.hull);
    hull.allow_any_slope(hull.spread_of([first.plane(), second.plane()]));
    let start = Start { plane: first.plane(), hull: &hull, witnesses: [&[], &[]] };
    Ok(fitter.fit([&first.current, &second.current], start, Goal::Best(error), go_on)?.is_some())
}

fn identity(value: &Row) -> Digest {
    Raw::leaf(value.clone()).digest()
}

/// Each finite leaf with its cells. Infinite leaves are never merged.
fn finite_cases(store: &Store, division: &Division) -> Result<Vec<Case>> {
    let frame = Arc::new(Frame::clone(store.frame()));
    let (mut cases, mut places) = (Vec::new(), FxHashMap::default());
    for unit in &division.units {
        let mut open = vec![(unit.root.clone(), unit.region(store).clone())];
        while let Some((node, region)) = open.pop() {
            match descend(store, node, region)? {
                Undecided::Test { sides, .. } => open.extend(sides),
                Undecided::Leaf(patch) if patch.value().is_infinite() => {}
                Undecided::Leaf(patch) => {
                    let place = *places.entry(identity(patch.value())).or_insert(cases.len());
                    let hull = Hull::new(patch.region().bounds(), patch.value());
                    if place == cases.len() {
                        let leaf = Leaf::new(frame.expr(patch.value()), Vec::new());
                        let (original, current, hull) = (Vec::new(), Vec::new(), hull.clone());
                        cases.push(Case { leaf, error: 0.0, original, current, hull, vertices: 0 });
                    }
                    let (case, cell) =
                        (&mut cases[place], Cell::from_region(Arc::clone(&frame), patch.region().clone()));
                    if frame.dimension() <= COUNTED_DIMENSION {
                        case.vertices += cell.vertices()?.len();
                    }
                    case.leaf.cells.push(cell);
                    case.hull = case.hull.union(&hull);
                    case.current.push(patch.clone());
                    case.original.push(patch);
                }
            }
        }
    }
    Ok(cases)
}

/// The same tests over the leaves that `done` gives, which also remembers the tests.
fn replace(node: &Raw, done: &mut FxHashMap<Digest, Raw>) -> Raw {
    if let Some(known) = done.get(&node.digest()) {
        return known.clone();
    }
    let Some((_, sides)) = node.fork() else { return node.clone() };
    let replaced = node.over(sides.map(|side| with_stack(|| replace(&side, done))));
    done.insert(node.digest(), replaced.clone());
    replaced
}
