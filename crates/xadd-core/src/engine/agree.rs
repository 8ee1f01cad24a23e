//! Whether two linear subdiagrams are the same function on a cell.
use lp_oracle::Split;
use lp_oracle::dense::{Lanes, Region, Row, Signs, tolerance};

use super::{Context, Kind, Label, Tree, with_stack};
use crate::Error;

/// The leaf of a linear subdiagram at a point that is on no test's plane but by chance.
#[inline]
fn leaf_near<'t>(mut tree: &'t Tree, point: &Lanes) -> &'t Tree {
    while let Kind::Test { yes, no, .. } = &tree.kind {
        tree = if tree.row.at(point) > 0.0 { yes } else { no };
    }
    tree
}

impl Context<'_> {
    #[inline]
    pub fn agree(&self, f: &Tree, g: &Tree, region: &Region) -> Result<bool, Error> {
        Ok(!self.differ_inside(f, g, region)? && self.agree_everywhere(f, g, region)?)
    }

    /// A look at one inner point, which rejects most pairs.
    #[inline]
    fn differ_inside(&self, f: &Tree, g: &Tree, region: &Region) -> Result<bool, Error> {
        if region.is_costly() {
            return Ok(false);
        }
        let point = self.lattice.nearest(region.inner_point()?);
        let may_be_on_a_test = region.is_thin() || self.lattice.whole != 0;
        let leaf = |tree| {
            if may_be_on_a_test { Tree::leaf_at(tree, self.frame, &point) } else { leaf_near(tree, &point) }
        };
        let (f, g) = (&leaf(f).row, &leaf(g).row);
        let (a, b) = (f.at(&point), g.at(&point));
        let may_be_rounding = || {
            let slack = tolerance::PROBE * (a.abs() + self.frame.slack(f) / tolerance::ON_PLANE);
            (a - b).abs() <= slack && a.is_finite()
        };
        Ok(a != b && !may_be_rounding())
    }

    fn agree_everywhere(&self, f: &Tree, g: &Tree, region: &Region) -> Result<bool, Error> {
        if f == g {
            return Ok(true);
        }
        let (f, g) = (self.skip_decided(f, region)?, self.skip_decided(g, region)?);
        let (other, (test, children)) = match (f.fork, g.fork) {
            _ if f.tree == g.tree => return Ok(true),
            (None, None) => return self.leaves_agree(f.tree, g.tree, region),
            (Some(fork), _) => (g.tree, fork),
            (None, Some(fork)) => (f.tree, fork),
        };
        let paths = f.tree.paths.saturating_add(g.tree.paths);
        let key =
            Self::key(paths, || f.tree.support | g.tree.support, region, || f.tree.digest.and(g.tree.digest));
        let side =
            |side: usize, part: &Region| with_stack(|| self.agree_everywhere(children[side], other, part));
        self.memoized_check(key, || match self.cut(test, region)? {
            Split::Holds => side(0, region),
            Split::Fails => side(1, region),
            // The smaller side first: any one difference will do.
            Split::Both(yes, no) if children[1].paths < children[0].paths => {
                Ok(side(1, &no)? && side(0, &yes)?)
            }
            Split::Both(yes, no) => Ok(side(0, &yes)? && side(1, &no)?),
        })
    }

    #[inline]
    pub fn leaves_agree(&self, f: &Tree, g: &Tree, region: &Region) -> Result<bool, Error> {
        Ok(self.rows_agree(&f.row, &g.row, region)?
            && match (f.label(), g.label()) {
                (None, None) => true,
                (Some(a), Some(b)) => self.labels_agree(a, b, region)?,
                _ => false,
            })
    }

    fn labels_agree(&self, a: &Label, b: &Label, region: &Region) -> Result<bool, Error> {
        let is_alike = a.tags == b.tags && a.settings.len() == b.settings.len();
        a.settings.iter().zip(&b.settings).try_fold(is_alike, |all, (a, b)| {
            Ok(all && a.approach == b.approach && self.rows_agree(&a.value, &b.value, region)?)
        })
    }

    #[inline]
    fn rows_agree(&self, a: &Row, b: &Row, region: &Region) -> Result<bool, Error> {
        if a.is_infinite() || b.is_infinite() {
            return Ok(a.constant == b.constant);
        }
        Ok(self.compare(a, b, region)?.1 == Signs { negative: false, positive: false })
    }

    /// `a - b` for finite rows, and its signs on a cell beyond the rounding in either.
    #[inline]
    pub fn compare(&self, a: &Row, b: &Row, region: &Region) -> Result<(Row, Signs), Error> {
        let lead = a.minus(b);
        let signs = region.signs(self.frame, &lead, self.frame.slack(a) + self.frame.slack(b))?;
        Ok((lead, signs))
    }
}
