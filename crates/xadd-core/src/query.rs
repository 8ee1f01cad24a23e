//! Questions about a function.
use std::ops::RangeInclusive;

use linexpr::{Inequality, LinExpr};
use lp_oracle::dense::{Lanes, Region, tolerance};
use lp_oracle::{Cell, Split};
use rustc_hash::FxHashSet;

use crate::engine::{Context, Kind, Op, Search, Tree, with_stack};
use crate::store::check_length;
use crate::{BoolVar, Error, Node, Store, Xadd};

/// One path of a diagram: where it is taken, and the function there.
#[derive(Clone, Debug)]
pub struct Case {
    booleans: Vec<(BoolVar, bool)>,
    tests: Vec<Inequality>,
    cell: Cell,
    value: LinExpr,
}

impl Case {
    /// The booleans that the path tests, with their values.
    pub fn booleans(&self) -> &[(BoolVar, bool)] {
        &self.booleans
    }

    /// The inequalities that cut the cell out of the box.
    pub fn tests(&self) -> &[Inequality] {
        &self.tests
    }

    /// The points that take the path.
    pub fn cell(&self) -> &Cell {
        &self.cell
    }

    /// The function there: affine, or the constant ±∞.
    pub fn value(&self) -> &LinExpr {
        &self.value
    }
}

/// The largest distance between two functions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gap {
    /// The supremum of the distance. It is infinite if one is infinite where the other is not the same.
    pub size: f64,
    /// A point where it is reached. If it is only approached, at a jump, the point is just short of the jump.
    pub reals: Vec<f64>,
    /// The booleans of that point.
    pub booleans: Vec<bool>,
}

/// The least and largest finite values seen.
struct Extremes(f64, f64);

impl Search for Extremes {
    fn may_matter(&self, leaf: &Tree, region: &Region) -> bool {
        let (least, most) = region.box_range(&leaf.row);
        !leaf.row.is_infinite() && (least < self.0 || most > self.1)
    }

    fn visit(&mut self, leaf: &Tree, region: &Region) -> Result<(), Error> {
        let (least, most) = region.range(&leaf.row)?;
        *self = Self(self.0.min(least), self.1.max(most));
        Ok(())
    }
}

/// The leaf of the largest size seen, with its cell.
struct LargestLeaf {
    size: f64,
    place: Option<(Tree, Region)>,
}

impl Search for LargestLeaf {
    fn may_matter(&self, leaf: &Tree, region: &Region) -> bool {
        let (least, most) = region.box_range(&leaf.row);
        most.max(-least) > self.size
    }

    fn visit(&mut self, leaf: &Tree, region: &Region) -> Result<(), Error> {
        let (least, most) = region.range(&leaf.row)?;
        if most.max(-least) > self.size {
            *self = Self { size: most.max(-least), place: Some((leaf.clone(), region.clone())) };
        }
        Ok(())
    }
}

impl Xadd {
    /// The value at a point of the box. A point that only rounding keeps off a threshold is on it.
    pub fn evaluate(&self, reals: &[f64], booleans: &[bool]) -> Result<f64, Error> {
        let store = self.store();
        check_length(store.ranges().len(), reals.len())?;
        check_length(store.space().booleans().len(), booleans.len())?;
        reals.iter().enumerate().try_for_each(|(axis, &x)| store.check_covers(axis, x, x))?;
        Ok(self.value_at(&store.frame().point(reals.iter().copied()), |var| booleans[var]))
    }

    /// The same, in the frame's coordinates and with no checks.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn value_at(&self, point: &Lanes, is_true: impl Fn(usize) -> bool) -> f64 {
        self.tree().under_booleans(is_true).leaf_at(self.store().frame(), point).row.at(point) + 0.0
    }

    /// The infimum and supremum of its finite values, if it has any.
    pub fn range(&self) -> Result<Option<RangeInclusive<f64>>, Error> {
        self.range_on(self.store().region())
    }

    /// The same, on a part of the box.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn range_on(&self, region: &Region) -> Result<Option<RangeInclusive<f64>>, Error> {
        self.range_in(&self.store().context(), region)
    }

    pub(crate) fn range_in(
        &self,
        context: &Context<'_>,
        region: &Region,
    ) -> Result<Option<RangeInclusive<f64>>, Error> {
        let mut seen = Extremes(f64::INFINITY, f64::NEG_INFINITY);
        self.tree()
            .linear_subdiagrams()
            .into_iter()
            .try_for_each(|subdiagram| context.search(subdiagram, region, &mut seen))?;
        Ok((seen.0 <= seen.1).then_some(seen.0..=seen.1))
    }

    /// Whether the two are the same function, but for rounding, however their diagrams differ.
    pub fn equals(&self, other: &Self) -> Result<bool, Error> {
        let store = self.store().common(other.store())?;
        self.equals_in(other, &store.context(), store.region())
    }

    pub(crate) fn equals_in(
        &self,
        other: &Self,
        context: &Context<'_>,
        region: &Region,
    ) -> Result<bool, Error> {
        let (mut seen, mut open) = (FxHashSet::default(), vec![[self.tree(), other.tree()]]);
        while let Some(pair @ [f, g]) = open.pop() {
            if f == g || !seen.insert((f.digest, g.digest)) {
                continue;
            }
            let Some(top) = pair.iter().filter_map(|tree| tree.top()).min() else {
                if context.agree(f, g, region)? {
                    continue;
                }
                return Ok(false);
            };
            let sides =
                pair.map(|tree| tree.children().filter(|_| tree.top() == Some(top)).unwrap_or([tree; 2]));
            open.extend([0, 1].map(|side| sides.map(|children| children[side])));
        }
        Ok(true)
    }

    /// The largest distance to another function, and where it lies. It is computed, not sampled.
    pub fn largest_gap(&self, other: &Self) -> Result<Gap, Error> {
        let store = self.store().common(other.store())?;
        self.largest_gap_in(other, &store.context(), &store)
    }

    pub(crate) fn largest_gap_in(
        &self,
        other: &Self,
        context: &Context<'_>,
        store: &Store,
    ) -> Result<Gap, Error> {
        let gap = store.combine_in(context, Op::Gap, self.tree().into(), other.tree().into())?;
        let (mut largest, mut top_subdiagram) = (LargestLeaf { size: -1.0, place: None }, &gap);
        for subdiagram in gap.linear_subdiagrams() {
            let before = largest.size;
            context.search(subdiagram, store.region(), &mut largest)?;
            if largest.size > before {
                top_subdiagram = subdiagram;
            }
        }
        let (leaf, region) = largest.place.ok_or(Error::Overflow)?;
        let point = largest_point(context, top_subdiagram, &leaf, &region)?;
        let mut booleans = vec![false; store.space().booleans().len()];
        lead_to(&gap, top_subdiagram, &mut booleans, &mut FxHashSet::default());
        let reals = store.frame().global_point(&point).into_iter().zip(store.ranges());
        let reals = reals.map(|(x, range)| x.clamp(*range.start(), *range.end())).collect();
        Ok(Gap { size: largest.size + 0.0, reals, booleans })
    }

    /// Every path that some point takes. There can be far more paths than nodes.
    pub fn cases(&self) -> Result<Vec<Case>, Error> {
        let whole = Case {
            booleans: Vec::new(),
            tests: Vec::new(),
            cell: self.store().cell(),
            value: LinExpr::default(),
        };
        let (mut cases, mut open) = (Vec::new(), vec![(self.clone(), whole)]);
        while let Some((diagram, case)) = open.pop() {
            self.store().check_interrupt()?;
            match diagram.node() {
                Node::Leaf(value) => cases.push(Case { value, ..case }),
                Node::Boolean { var, yes, no } => {
                    open.extend([(no, false), (yes, true)].map(|(child, value)| {
                        let mut case = case.clone();
                        case.booleans.push((var, value));
                        (child, case)
                    }))
                }
                Node::Test { test, yes, no } => match case.cell.split(&test)? {
                    Split::Holds => open.push((yes, case)),
                    Split::Fails => open.push((no, case)),
                    Split::Both(inside, outside) => {
                        open.extend([(no, !test.clone(), outside), (yes, test, inside)].map(
                            |(child, test, cell)| {
                                let mut case = Case { cell, ..case.clone() };
                                case.tests.push(test);
                                (child, case)
                            },
                        ));
                    }
                },
            }
        }
        Ok(cases)
    }
}

/// The vertex of `region` where `leaf` is largest in size, or the nearest point to it that `subdiagram`
/// sends there.
fn largest_point(
    context: &Context<'_>,
    subdiagram: &Tree,
    leaf: &Tree,
    region: &Region,
) -> Result<Lanes, Error> {
    let (frame, inner) = (context.frame, region.inner_point()?);
    if leaf.support == 0 {
        return Ok(inner);
    }
    let (least, most) = region.range(&leaf.row)?;
    let vertex = region.maximizer(frame, &leaf.row.times(if most >= -least { 1.0 } else { -1.0 }))?;
    let shares = std::iter::successors(Some(tolerance::PROBE), |share| Some(share * 10.0))
        .take_while(|share| *share < 1.0);
    let toward_inner = |share: f64| -> Lanes {
        (0..frame.dimension())
            .map(|axis| vertex.get(axis) + share * (inner.get(axis) - vertex.get(axis)))
            .collect()
    };
    let mut points = std::iter::once(0.0).chain(shares).map(toward_inner);
    Ok(points.find(|point| subdiagram.leaf_at(frame, point) == leaf).unwrap_or_else(|| inner.clone()))
}

/// Sets the booleans of a path from `tree` to `subdiagram`, if there is one.
pub(crate) fn lead_to(
    tree: &Tree,
    subdiagram: &Tree,
    booleans: &mut [bool],
    tried: &mut FxHashSet<lp_oracle::dense::Digest>,
) -> bool {
    let Kind::Boolean { var, yes, no } = &tree.kind else { return tree == subdiagram };
    tried.insert(tree.digest)
        && [(no, false), (yes, true)].into_iter().any(|(child, value)| {
            let leads = with_stack(|| lead_to(child, subdiagram, booleans, tried));
            booleans[*var as usize] = value && leads;
            leads
        })
}
