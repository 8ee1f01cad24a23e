//! A piecewise affine map, which may be random.
use std::sync::Arc;

use linexpr::Strictness;
use lp_oracle::Split;
use lp_oracle::dense::{Digest, Lanes, Region, Row, axes};

use crate::engine::{Composition, Context, Op, Tree, with_stack};
use crate::{Error, Store};

/// A tree of tests and mixtures, with an affine map at each end.
#[derive(Clone, Debug)]
pub struct PiecewiseMap(Arc<(MapNode, Digest)>);

/// The top of a [`PiecewiseMap`].
#[derive(Debug)]
pub enum MapNode {
    /// The result is this number, whatever the function.
    Constant(f64),
    /// The result is the function after an affine map.
    Affine(AffineMap),
    /// The first side holds where `plane > 0`, or `>= 0`, and the second elsewhere.
    Test {
        /// The left side of the inequality.
        plane: Row,
        /// Whether it is strict.
        strictness: Strictness,
        /// The maps on its two sides.
        sides: [PiecewiseMap; 2],
    },
    /// The result is the weighted mean of the results of two maps.
    Mixture {
        /// The weight of the first.
        weight: f64,
        /// The two maps.
        sides: [PiecewiseMap; 2],
    },
}

/// Turns `f` into `offset(x) + factor·f(images(x))`, with some of the booleans of `f` fixed.
#[derive(Debug)]
pub struct AffineMap {
    composition: Composition,
    offset: Row,
    factor: f64,
    assignment: usize,
}

impl AffineMap {
    /// `images` has a row for each coordinate that `f` reads. The offset is not −∞, and the factor is
    /// positive. `assignment` is a position in the list of the map's [`Case`](super::Case).
    pub fn new(images: Vec<Row>, offset: Row, factor: f64, assignment: usize) -> Self {
        Self { composition: Composition::new(images, offset.clone(), factor), offset, factor, assignment }
    }

    /// The row that takes the place of each coordinate.
    pub fn images(&self) -> &[Row] {
        self.composition.images()
    }

    pub(crate) fn offset(&self) -> &Row {
        &self.offset
    }

    pub(crate) fn factor(&self) -> f64 {
        self.factor
    }

    /// Which of its case's assignments it makes.
    pub fn assignment(&self) -> usize {
        self.assignment
    }

    /// The point that it sends a point to.
    pub fn image_of(&self, point: &Lanes) -> Lanes {
        self.images().iter().map(|image| image.cancelling_at(point)).collect()
    }
}

/// A sum of numbers that may be infinite, by the rule −∞ + ∞ = −∞.
pub fn illegal_wins(sum: f64) -> f64 {
    if sum.is_nan() { f64::NEG_INFINITY } else { sum }
}

impl PiecewiseMap {
    /// The map with this top. A test or a mixture of two equal maps is left out.
    pub fn new(node: MapNode) -> Self {
        let digest = match &node {
            MapNode::Test { sides: [yes, no], .. } | MapNode::Mixture { sides: [yes, no], .. }
                if yes.digest() == no.digest() =>
            {
                return yes.clone();
            }
            MapNode::Constant(value) => Digest::new(0).numbers(*value, 0.0),
            MapNode::Affine(map) => map.composition.digest.words(map.assignment as u64, 0),
            MapNode::Test { plane, strictness, sides: [yes, no] } => {
                Digest::new(1 + *strictness as u64).row(plane).and(yes.digest()).and(no.digest())
            }
            MapNode::Mixture { weight, sides: [yes, no] } => {
                Digest::new(3).numbers(*weight, 0.0).and(yes.digest()).and(no.digest())
            }
        };
        Self(Arc::new((node, digest)))
    }

    /// Its top.
    pub fn node(&self) -> &MapNode {
        &self.0.0
    }

    /// Identifies the map.
    pub fn digest(&self) -> Digest {
        self.0.1
    }

    /// The axes that its result reads, for a function that reads `support`.
    pub(crate) fn support_after(&self, support: u64) -> u64 {
        let of_both =
            |[yes, no]: &[Self; 2]| with_stack(|| yes.support_after(support) | no.support_after(support));
        match self.node() {
            MapNode::Constant(_) => 0,
            MapNode::Affine(map) => map.offset.support() | map.composition.support_after(support),
            MapNode::Test { plane, sides, .. } => plane.support() | of_both(sides),
            MapNode::Mixture { sides, .. } => of_both(sides),
        }
    }

    pub(super) fn makes_stairs(&self, parameters: u64) -> bool {
        let in_either =
            |sides: &[Self; 2]| sides.iter().any(|side| with_stack(|| side.makes_stairs(parameters)));
        let exceeds = |row: &Row, unit: f64| {
            axes(row.support() & parameters).any(|axis| row.slopes.get(axis).abs() > unit)
        };
        match self.node() {
            MapNode::Constant(_) => false,
            MapNode::Affine(map) => map.images().iter().any(|image| exceeds(image, 1.0)),
            MapNode::Test { plane, sides, .. } => {
                axes(plane.support()).any(|axis| exceeds(plane, plane.slopes.get(axis).abs()))
                    || in_either(sides)
            }
            MapNode::Mixture { sides, .. } => in_either(sides),
        }
    }

    /// Shows `visit` each affine map that some point of the box of `store` can take, with those points.
    pub fn for_each_affine(
        &self,
        store: &Store,
        mut visit: impl FnMut(&AffineMap, &Region) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut open = vec![(self, store.region().clone())];
        while let Some((map, region)) = open.pop() {
            store.check_interrupt()?;
            match map.node() {
                MapNode::Constant(_) => {}
                MapNode::Affine(map) => visit(map, &region)?,
                MapNode::Mixture { sides: [yes, no], .. } => {
                    open.extend([(no, region.clone()), (yes, region)])
                }
                MapNode::Test { plane, strictness, sides: [yes, no] } => {
                    match region.split(store.frame(), plane, *strictness)? {
                        Split::Holds => open.push((yes, region)),
                        Split::Fails => open.push((no, region)),
                        Split::Both(inside, outside) => open.extend([(no, outside), (yes, inside)]),
                    }
                }
            }
        }
        Ok(())
    }

    /// The affine map that a point takes, if any. `picks_first` is given the weight of each mixture.
    pub fn affine_at(
        &self,
        store: &Store,
        point: &Lanes,
        mut picks_first: impl FnMut(f64) -> bool,
    ) -> Option<&AffineMap> {
        let mut map = self;
        loop {
            let (is_first, sides) = match map.node() {
                MapNode::Constant(_) => return None,
                MapNode::Affine(map) => return Some(map),
                MapNode::Test { plane, strictness, sides } => {
                    (store.frame().holds(plane, *strictness, point), sides)
                }
                MapNode::Mixture { weight, sides } => (picks_first(*weight), sides),
            };
            map = &sides[usize::from(!is_first)];
        }
    }

    /// The result at one point. `functions` has the linear subdiagram for each assignment, in the frame of `source`.
    pub(super) fn value_at(&self, store: &Store, point: &Lanes, source: &Store, functions: &[Tree]) -> f64 {
        let value = |map: &Self| with_stack(|| map.value_at(store, point, source, functions));
        match self.node() {
            MapNode::Constant(value) => *value,
            MapNode::Affine(map) => {
                let image = map.image_of(point);
                let there = functions[map.assignment].leaf_at(source.frame(), &image).row.at(&image);
                illegal_wins(map.offset.at(point) + map.factor * there)
            }
            MapNode::Test { plane, strictness, sides } => {
                value(&sides[usize::from(!store.frame().holds(plane, *strictness, point))])
            }
            MapNode::Mixture { weight, sides: [yes, no] } => {
                illegal_wins(weight * value(yes) + (1.0 - weight) * value(no))
            }
        }
    }

    /// The result on a region. `functions` has the linear subdiagram for each assignment.
    pub(super) fn compose(
        &self,
        context: &Context<'_>,
        functions: &[Tree],
        region: &Region,
    ) -> Result<Tree, Error> {
        let paths = functions.first().map_or(0, |function| function.paths);
        let compose = |map: &Self, region: &Region| map.compose(context, functions, region);
        match self.node() {
            MapNode::Constant(value) => Ok(Tree::constant(*value)),
            MapNode::Affine(map) => context.compose(&functions[map.assignment], &map.composition, region),
            MapNode::Test { plane, strictness, sides } => {
                context.branch((plane, *strictness), region, paths, |side, part| compose(&sides[side], part))
            }
            MapNode::Mixture { weight, sides: [yes, no] } => {
                let (yes, no) = context.join(paths, || compose(yes, region), || compose(no, region))?;
                context.apply(Op::Weighted(*weight, 1.0 - weight), &yes, &no, region)
            }
        }
    }
}
