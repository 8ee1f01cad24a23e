//! Pointwise operations on two linear subdiagrams.
use linexpr::Strictness;
use lp_oracle::dense::{Digest, Region, Row};

use super::branch::Undecided;
use super::{Best, Context, Tree};
use crate::Error;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    /// `a·f + b·g`, with weights that are not zero.
    Weighted(f64, f64),
    Best(Best),
    Product,
    /// `f - g`, but 0 where they are the same infinity and +∞ where only one is infinite.
    Gap,
}

impl Op {
    pub fn digest(self, f: &Tree, g: &Tree) -> Digest {
        let start = match self {
            Self::Weighted(a, b) => Digest::new(0).numbers(a, b),
            Self::Best(best) => Digest::new(1 + best as u64),
            Self::Product => Digest::new(3),
            Self::Gap => Digest::new(4),
        };
        start.and(f.digest).and(g.digest)
    }

    /// The operand that is the result, if that shows without a look at the other.
    #[inline(always)]
    pub fn shortcut<'t>(self, f: &'t Tree, g: &'t Tree) -> Option<&'t Tree> {
        let is = |tree: &Tree, value: f64| tree.as_constant() == Some(value);
        match self {
            Self::Weighted(a, _) if a > 0.0 && is(f, f64::NEG_INFINITY) => Some(f),
            Self::Weighted(_, b) if b > 0.0 && is(g, f64::NEG_INFINITY) => Some(g),
            Self::Weighted(1.0, _) if is(g, 0.0) => Some(f),
            Self::Weighted(_, 1.0) if is(f, 0.0) => Some(g),
            Self::Weighted(a, b) if f == g && a > 0.0 && b > 0.0 && a + b == 1.0 => Some(f),
            Self::Best(best) if f == g || best.is_decided_by(f, g) => Some(f),
            Self::Best(best) if best.is_decided_by(g, f) => Some(g),
            _ => None,
        }
    }
}

/// `a·f + b·g` for two leaves. It keeps the first one's label, unless it is −∞.
#[inline]
pub(crate) fn weighted_leaves(a: f64, f: &Tree, b: f64, g: &Tree) -> Result<Tree, Error> {
    if f.row.is_infinite() || g.row.is_infinite() {
        let sum = a * f.row.constant + b * g.row.constant;
        return Ok(match sum {
            f64::INFINITY => Tree::labelled(Row::constant(sum), f.label().cloned()),
            _ => Tree::constant(f64::NEG_INFINITY),
        });
    }
    Tree::finite(f.row.times(a).plus(b, &g.row), f.label())
}

impl Context<'_> {
    pub fn apply(&self, op: Op, f: &Tree, g: &Tree, region: &Region) -> Result<Tree, Error> {
        if let Some(result) = op.shortcut(f, g) {
            return self.prune(result, region);
        }
        let (Undecided { tree: f, fork: f_fork }, Undecided { tree: g, fork: g_fork }) =
            (self.skip_decided(f, region)?, self.skip_decided(g, region)?);
        if let (Op::Best(_), Some(result)) = (op, op.shortcut(f, g)) {
            return self.prune(result, region);
        }
        let Some((test, children)) = f_fork.or(g_fork) else { return self.apply_to_leaves(op, f, g, region) };
        let operands = |side: usize| if f_fork.is_some() { (children[side], g) } else { (f, children[side]) };
        let paths = f.paths.saturating_add(g.paths);
        if let (3, Op::Weighted(a, b)) = (paths, op) {
            let leaf = |side| weighted_leaves(a, operands(side).0, b, operands(side).1);
            return self.divide_leaves(test, region, [leaf(0)?, leaf(1)?]);
        }
        self.memoized(Self::key(paths, || f.support | g.support, region, || op.digest(f, g)), || {
            self.divide(test, region, paths, |side, part| {
                self.apply(op, operands(side).0, operands(side).1, part)
            })
        })
    }

    #[inline]
    pub fn apply_to_leaves(&self, op: Op, f: &Tree, g: &Tree, region: &Region) -> Result<Tree, Error> {
        let is_infinite = f.row.is_infinite() || g.row.is_infinite();
        match op {
            Op::Weighted(a, b) => weighted_leaves(a, f, b, g),
            Op::Best(best) if is_infinite => {
                Ok(if best.prefers(g.row.constant, f.row.constant) { g } else { f }.clone())
            }
            Op::Best(best) => self.best_leaf(best, f, g, region),
            Op::Gap if is_infinite => {
                Ok(Tree::constant(if f.row.constant == g.row.constant { 0.0 } else { f64::INFINITY }))
            }
            Op::Gap => weighted_leaves(1.0, f, -1.0, g),
            Op::Product => self.product_of_leaves(&f.row, &g.row, region),
        }
    }

    #[inline]
    fn best_leaf(&self, best: Best, f: &Tree, g: &Tree, region: &Region) -> Result<Tree, Error> {
        let (lead, signs) = match best {
            Best::Max => self.compare(&f.row, &g.row, region)?,
            Best::Min => self.compare(&g.row, &f.row, region)?,
        };
        let approached = |leaf: &Tree| leaf.label().map_or(0, |label| label.approached_settings());
        Ok(match (signs.positive, signs.negative) {
            (true, true) if self.lattice.whole != 0 => {
                self.branch((&lead, Strictness::NonStrict), region, 2, |side, _| Ok([f, g][side].clone()))?
            }
            (true, true) => Tree::test(&lead, Strictness::NonStrict, f.clone(), g.clone()),
            (false, true) => g.clone(),
            (false, false) if approached(g) < approached(f) => g.clone(),
            (_, false) => f.clone(),
        })
    }

    fn product_of_leaves(&self, a: &Row, b: &Row, region: &Region) -> Result<Tree, Error> {
        // A leaf with a slope is still constant on a cell that is flat in that direction.
        let constant = |row: &Row| -> Result<Option<f64>, Error> {
            if row.support() == 0 {
                return Ok(Some(row.constant));
            }
            let (least, most) = region.range(row)?;
            Ok((most - least <= self.frame.slack(row)).then_some(most))
        };
        match (constant(a)?, constant(b)?) {
            (Some(0.0), _) | (_, Some(0.0)) => Ok(Tree::constant(0.0)),
            (Some(a), Some(b)) if a.is_infinite() || b.is_infinite() => Ok(Tree::constant(a * b)),
            (Some(factor), None) if factor.is_infinite() => self.infinity_times(factor, b, region),
            (None, Some(factor)) if factor.is_infinite() => self.infinity_times(factor, a, region),
            (Some(factor), _) => Tree::finite(b.times(factor), None),
            (_, Some(factor)) => Tree::finite(a.times(factor), None),
            (None, None) => Err(Error::NotLinear),
        }
    }

    /// It is ±∞ or 0 by the sign of `row`.
    fn infinity_times(&self, infinity: f64, row: &Row, region: &Region) -> Result<Tree, Error> {
        let below = Tree::test(row, Strictness::NonStrict, Tree::constant(0.0), Tree::constant(-infinity));
        self.prune(&Tree::test(row, Strictness::Strict, Tree::constant(infinity), below), region)
    }
}
