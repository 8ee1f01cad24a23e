//! The smallest functions, and tests over others.
use linexpr::{Inequality, LinExpr};
use lp_oracle::dense::Row;

use crate::engine::{Operand, Tree, Verdict};
use crate::{BoolVar, Error, Store, Xadd};

impl Store {
    /// An affine function, or the constant ±∞.
    pub fn leaf(&self, value: impl Into<LinExpr>) -> Result<Xadd, Error> {
        Ok(self.wrap(Tree::leaf(self.row(&value.into())?)))
    }

    /// `yes` where an inequality holds, and `no` elsewhere.
    pub fn if_test(&self, test: impl Into<Inequality>, yes: &Xadd, no: &Xadd) -> Result<Xadd, Error> {
        let (test, store) = (test.into(), self.common(yes.store())?.common(no.store())?);
        let (plane, context) = (self.plane(&test)?, store.context());
        let judge = |operands: &mut [Operand<'_>]| {
            let sides = [operands[0].tree.clone(), operands[1].tree.clone()];
            let is_ready = sides.iter().all(|side| side.top().is_none());
            Ok(if is_ready {
                Verdict::Job(sides[0].digest.and(sides[1].digest), sides)
            } else {
                Verdict::Split
            })
        };
        let run = |sides: &[Tree; 2]| {
            context.branch((&plane, test.strictness()), store.region(), 0, |side, part| {
                context.prune(&sides[side], part)
            })
        };
        store.share(&context.lift(&mut [yes.tree().into(), no.tree().into()], judge, run)?)
    }

    /// `yes` where a boolean is true, and `no` elsewhere.
    pub fn if_boolean(&self, var: BoolVar, yes: &Xadd, no: &Xadd) -> Result<Xadd, Error> {
        let store = self.common(yes.store())?.common(no.store())?;
        let indicator = Tree::boolean(self.boolean_index(var)?, Tree::constant(1.0), Tree::constant(0.0));
        Ok(store.intern(&store.mix(&indicator, yes.tree().into(), no.tree().into())?))
    }

    /// One linear test over two diagrams that test no boolean, exactly as given.
    ///
    /// Unlike [`Self::if_test`] it takes constant time, and keeps paths that no point takes.
    pub fn decision(&self, test: &Inequality, yes: &Xadd, no: &Xadd) -> Result<Xadd, Error> {
        if yes.tree().top().or(no.tree().top()).is_some() {
            return Err(Error::Malformed("a boolean test lies under a linear one"));
        }
        Ok(self.common(yes.store())?.common(no.store())?.wrap(self.raw_test(test, yes.tree(), no.tree())?))
    }

    pub(crate) fn raw_test(&self, test: &Inequality, yes: &Tree, no: &Tree) -> Result<Tree, Error> {
        let plane = self.plane(test)?;
        if yes == no || plane.support() == 0 {
            return Ok(if test.holds(&[]) { yes } else { no }.clone());
        }
        let tree = Tree::test(&plane, test.strictness(), yes.clone(), no.clone());
        if tree.row.size().is_finite() { Ok(tree) } else { Err(Error::Overflow) }
    }

    pub(crate) fn row(&self, expr: &LinExpr) -> Result<Row, Error> {
        Ok(self.frame().row(&self.space().own_expr(expr))?)
    }

    fn plane(&self, test: &Inequality) -> Result<Row, Error> {
        let plane = self.row(test.expr())?;
        if plane.is_infinite() { Err(lp_oracle::Error::NotFinite.into()) } else { Ok(plane) }
    }
}
