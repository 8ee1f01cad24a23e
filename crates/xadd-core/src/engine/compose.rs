//! Substitution: the integral of a function against a δ.
use lp_oracle::Split;
use lp_oracle::dense::{Digest, Region, Row, axes};

use super::branch::Divider;
use super::{Context, Kind, Tree};
use crate::Error;

/// Turns `f` into `offset(x) + factor · f(images(x))`.
#[derive(Clone, Debug)]
pub(crate) struct Composition {
    /// The axes whose image is not the axis itself.
    moved: u64,
    images: Vec<Row>,
    offset: Row,
    factor: f64,
    pub digest: Digest,
}

impl Composition {
    /// `images` has a row for each of the first axes. `offset` is not −∞, and `factor` is positive.
    pub fn new(images: Vec<Row>, offset: Row, factor: f64) -> Self {
        let stays = |axis: usize, image: &Row| image.minus(&Row::axis(axis)).size() == 0.0;
        let moved = images
            .iter()
            .enumerate()
            .fold(0, |mask, (axis, image)| mask | u64::from(!stays(axis, image)) << axis);
        let digest = images.iter().fold(Digest::new(5).row(&offset).numbers(factor, 0.0), Digest::row);
        Self { moved, images, offset, factor, digest }
    }

    pub fn images(&self) -> &[Row] {
        &self.images
    }

    /// The axes that a function of `support` reads after the substitution, leaving out the offset's.
    #[inline]
    pub fn support_after(&self, support: u64) -> u64 {
        axes(support & self.moved)
            .fold(support & !self.moved, |mask, axis| mask | self.images[axis].support())
    }

    #[inline]
    fn leaf(&self, leaf: &Tree) -> Result<Tree, Error> {
        if leaf.row.is_infinite() {
            return Ok(leaf.clone());
        }
        if self.offset.is_infinite() {
            return Ok(Tree::leaf(self.offset.clone()));
        }
        Tree::finite(self.offset.plus(self.factor, &leaf.row.substitute(self.moved, &self.images)), None)
    }
}

impl Context<'_> {
    pub fn compose(&self, tree: &Tree, by: &Composition, region: &Region) -> Result<Tree, Error> {
        if tree.support & by.moved == 0 && by.factor == 1.0 && by.offset.size() == 0.0 {
            return self.prune(tree, region);
        }
        let mut tree = tree;
        while let Kind::Test { strictness, yes, no } = &tree.kind {
            let plane = tree.row.substitute(by.moved, &by.images);
            let faces = match self.side(&plane, *strictness, region)? {
                Split::Both(a, b) => [a, b],
                side => {
                    tree = if matches!(side, Split::Holds) { yes } else { no };
                    continue;
                }
            };
            let test = Divider { plane: &plane, strictness: *strictness, faces, node: None };
            if tree.paths == 2 {
                return self.divide_leaves(test, region, [by.leaf(yes)?, by.leaf(no)?]);
            }
            let key = Self::key(
                tree.paths,
                || by.support_after(tree.support),
                region,
                || by.digest.and(tree.digest),
            );
            return self.memoized(key, || {
                self.divide(test, region, tree.paths, |side, part| self.compose([yes, no][side], by, part))
            });
        }
        by.leaf(tree)
    }
}
