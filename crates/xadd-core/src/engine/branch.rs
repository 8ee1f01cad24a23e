//! Building a test from the parts that it divides a cell into.
use linexpr::Strictness;
use lp_oracle::Split;
use lp_oracle::dense::{Region, Row};

use super::lattice::Threshold;
use super::{Context, Kind, Tree};
use crate::Error;

/// A test that leaves something on each side of a cell.
#[derive(Clone, Copy)]
pub(crate) struct Divider<'a> {
    pub plane: &'a Row,
    pub strictness: Strictness,
    /// Whether each side is only a face of the cell.
    pub faces: [bool; 2],
    /// The node that it came from, to be used again if its children come back unchanged.
    pub node: Option<&'a Tree>,
}

/// The first node of a linear subdiagram that a cell does not decide.
#[derive(Clone, Copy)]
pub(crate) struct Undecided<'a> {
    pub tree: &'a Tree,
    /// `None` at a leaf.
    pub fork: Option<(Divider<'a>, [&'a Tree; 2])>,
}

impl Context<'_> {
    /// How a test divides the points of a cell that matter. For each part, says whether it is only a face.
    #[inline]
    pub fn side(&self, plane: &Row, strictness: Strictness, region: &Region) -> Result<Split<bool>, Error> {
        let Some(Threshold { sides }) = self.lattice.threshold(plane, strictness, region) else {
            return Ok(region.side(self.frame, plane, strictness)?);
        };
        let lacks = |side| {
            region.side(self.frame, side, Strictness::NonStrict).map(|split| matches!(split, Split::Fails))
        };
        Ok(if lacks(&sides[1])? {
            Split::Holds
        } else if lacks(&sides[0])? {
            Split::Fails
        } else {
            Split::Both(false, false)
        })
    }

    /// The parts of a cell on the two sides of a test that divides it.
    #[inline]
    pub fn cut(&self, test: Divider<'_>, region: &Region) -> Result<Split<Region>, Error> {
        if let Some(threshold) = self.lattice.threshold(test.plane, test.strictness, region) {
            return self.parts(&threshold, region);
        }
        Ok(match region.cut(self.frame, test.plane, test.strictness, test.faces)? {
            Split::Holds => Split::Holds,
            Split::Fails => Split::Fails,
            Split::Both(yes, no) => Split::Both(region.part(yes), region.part(no)),
        })
    }

    /// The parts of a cell on the two sides of a threshold that divides it, without the strip between them.
    fn parts(&self, threshold: &Threshold, region: &Region) -> Result<Split<Region>, Error> {
        let part = |side| {
            Ok::<_, Error>(match region.split(self.frame, side, Strictness::NonStrict)? {
                Split::Both(part, _) => Some(part),
                Split::Holds => Some(region.clone()),
                Split::Fails => None,
            })
        };
        Ok(match (part(&threshold.sides[0])?, part(&threshold.sides[1])?) {
            (Some(inside), Some(outside)) => Split::Both(inside, outside),
            (_, None) => Split::Holds,
            (None, _) => Split::Fails,
        })
    }

    #[inline]
    pub fn skip_decided<'t>(&self, mut tree: &'t Tree, region: &Region) -> Result<Undecided<'t>, Error> {
        while let Kind::Test { strictness, yes, no } = &tree.kind {
            tree = match self.side(&tree.row, *strictness, region)? {
                Split::Holds => yes,
                Split::Fails => no,
                Split::Both(a, b) => {
                    let divider = Divider {
                        plane: &tree.row,
                        strictness: *strictness,
                        faces: [a, b],
                        node: Some(tree),
                    };
                    return Ok(Undecided { tree, fork: Some((divider, [yes, no])) });
                }
            };
        }
        Ok(Undecided { tree, fork: None })
    }

    /// `plane > 0 ? build(0) : build(1)`, or with `>=`, building only the sides that the cell has.
    #[inline]
    pub fn branch(
        &self,
        (plane, strictness): (&Row, Strictness),
        region: &Region,
        paths: u32,
        build: impl Fn(usize, &Region) -> Result<Tree, Error> + Sync,
    ) -> Result<Tree, Error> {
        match self.side(plane, strictness, region)? {
            Split::Holds => super::with_stack(|| build(0, region)),
            Split::Fails => super::with_stack(|| build(1, region)),
            Split::Both(a, b) => {
                self.divide(Divider { plane, strictness, faces: [a, b], node: None }, region, paths, build)
            }
        }
    }

    /// Builds both sides of a test, and drops the test if one side serves for both.
    #[inline]
    pub fn divide(
        &self,
        test: Divider<'_>,
        region: &Region,
        paths: u32,
        build: impl Fn(usize, &Region) -> Result<Tree, Error> + Sync,
    ) -> Result<Tree, Error> {
        if let Some(threshold) = self.lattice.threshold(test.plane, test.strictness, region) {
            return self.divide_whole(&threshold, region, paths, &build);
        }
        match region.cut(self.frame, test.plane, test.strictness, test.faces)? {
            Split::Holds => build(0, region),
            Split::Fails => build(1, region),
            Split::Both(inside, outside) => {
                let (inside, outside) = (&region.part(inside), &region.part(outside));
                let (yes, no) = self.join(paths, || build(0, inside), || build(1, outside))?;
                self.reduce(test, [(yes, inside), (no, outside)])
            }
        }
    }

    /// The same for a threshold. It is written as `a·x >= k`, with a first slope that is positive.
    #[inline(never)]
    fn divide_whole(
        &self,
        threshold: &Threshold,
        region: &Region,
        paths: u32,
        build: &(dyn Fn(usize, &Region) -> Result<Tree, Error> + Sync),
    ) -> Result<Tree, Error> {
        match self.parts(threshold, region)? {
            Split::Holds => build(0, region),
            Split::Fails => build(1, region),
            Split::Both(inside, outside) => {
                let (yes, no) = self.join(paths, || build(0, &inside), || build(1, &outside))?;
                let [holds, fails] = &threshold.sides;
                let (plane, sides) = if holds.slopes.get(holds.support().trailing_zeros() as usize) > 0.0 {
                    (holds, [(yes, &inside), (no, &outside)])
                } else {
                    (fails, [(no, &outside), (yes, &inside)])
                };
                self.reduce(
                    Divider { plane, strictness: Strictness::NonStrict, faces: [false; 2], node: None },
                    sides,
                )
            }
        }
    }

    /// A test over two leaves. Where both sides have volume, their cells are not needed: two affine
    /// functions that agree on one side are the same function.
    #[inline]
    pub fn divide_leaves(
        &self,
        test: Divider<'_>,
        region: &Region,
        [yes, no]: [Tree; 2],
    ) -> Result<Tree, Error> {
        if region.is_thin() || test.faces != [false; 2] || self.lattice.whole != 0 {
            let leaves = [yes, no];
            return self.divide(test, region, 2, |side, _| Ok(leaves[side].clone()));
        }
        if yes == no || self.leaves_agree(&yes, &no, region)? { Ok(yes) } else { Ok(test.over(yes, no)) }
    }

    fn reduce(
        &self,
        test: Divider<'_>,
        [(yes, inside), (no, outside)]: [(Tree, &Region); 2],
    ) -> Result<Tree, Error> {
        if yes == no {
            return Ok(yes);
        }
        // A face is given up before a cell with volume, and a large diagram before a small one.
        let prefers_no =
            if inside.is_thin() == outside.is_thin() { no.paths < yes.paths } else { inside.is_thin() };
        if prefers_no && self.serves_for(&no, &yes, inside)? {
            return Ok(no);
        }
        if self.serves_for(&yes, &no, outside)? {
            return Ok(yes);
        }
        if !prefers_no && self.serves_for(&no, &yes, inside)? {
            return Ok(no);
        }
        Ok(test.over(yes, no))
    }

    /// Whether `other` can stand in for `built`, which has no path that `region` lacks.
    #[inline(always)]
    fn serves_for(&self, other: &Tree, built: &Tree, region: &Region) -> Result<bool, Error> {
        // It must have each of the leaves, which settles most cases with no geometry. A wrong "no" only
        // keeps a test that could have gone.
        let lacks_a_leaf = built.leaves & !other.leaves != 0;
        if lacks_a_leaf && region.is_solid_along(built.support | other.support) {
            return Ok(false);
        }
        self.agree(other, built, region)
    }

    /// A linear subdiagram, without the paths that a cell does not have.
    pub fn prune(&self, tree: &Tree, region: &Region) -> Result<Tree, Error> {
        let Undecided { tree, fork } = self.skip_decided(tree, region)?;
        let Some((test, children)) = fork else { return Ok(tree.clone()) };
        if tree.paths == 2 {
            return self.divide_leaves(test, region, children.map(Tree::clone));
        }
        let key = Self::key(tree.paths, || tree.support, region, || tree.digest);
        self.memoized(key, || {
            self.divide(test, region, tree.paths, |side, part| self.prune(children[side], part))
        })
    }
}

impl Divider<'_> {
    #[inline]
    fn over(self, yes: Tree, no: Tree) -> Tree {
        match self.node {
            Some(node) if node.children() == Some([&yes, &no]) => node.clone(),
            _ => Tree::test(self.plane, self.strictness, yes, no),
        }
    }
}
