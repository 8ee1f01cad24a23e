//! The operations that make one function from others.
use std::ops::RangeInclusive;

use linexpr::{LinExpr, Var};
use lp_oracle::dense::Row;

use crate::engine::{Best, Composition, Context, Op, Operand, Tree, Verdict};
use crate::{BoolVar, Error, Store, Xadd};

type PairJob = (Op, Tree, Tree);

impl Store {
    fn judge_pair(
        &self,
        context: &Context<'_>,
        op: Op,
        f: Operand<'_>,
        g: Operand<'_>,
    ) -> Result<Verdict<PairJob>, Error> {
        let (Some(f), Some(g)) = (f.plain(), g.plain()) else { return Ok(Verdict::Split) };
        Ok(if let Some(result) = op.shortcut(f, g) {
            Verdict::Done(result.clone())
        } else if f.top().or(g.top()).is_some() {
            Verdict::Split
        } else if f.support | g.support == 0 {
            Verdict::Done(context.apply_to_leaves(op, f, g, self.region())?)
        } else {
            Verdict::Job(op.digest(f, g), (op, f.clone(), g.clone()))
        })
    }

    pub(crate) fn combine(&self, op: Op, f: Operand<'_>, g: Operand<'_>) -> Result<Tree, Error> {
        self.combine_in(&self.context(), op, f, g)
    }

    pub(crate) fn combine_in(
        &self,
        context: &Context<'_>,
        op: Op,
        f: Operand<'_>,
        g: Operand<'_>,
    ) -> Result<Tree, Error> {
        let judge = |operands: &mut [Operand<'_>]| self.judge_pair(context, op, operands[0], operands[1]);
        context.lift(&mut [f, g], judge, |(op, f, g)| context.apply_on_box(*op, f, g, self.region()))
    }

    /// `weight·yes + (1 − weight)·no`, for a weight that reads only booleans.
    pub(crate) fn mix(&self, weight: &Tree, yes: Operand<'_>, no: Operand<'_>) -> Result<Tree, Error> {
        let context = self.context();
        let judge = |operands: &mut [Operand<'_>]| {
            let [weight, yes, no] = operands else {
                return Err(Error::Malformed("a mixture has three operands"));
            };
            match weight.tree.as_constant() {
                Some(1.0) => *no = *yes,
                Some(0.0) => *yes = *no,
                _ => {}
            }
            match (weight.tree.as_constant(), yes.plain()) {
                (_, Some(both)) if no.plain() == Some(both) => Ok(Verdict::Done(both.clone())),
                (Some(p), _) => self.judge_pair(&context, Op::Weighted(p, 1.0 - p), *yes, *no),
                (None, _) => Ok(Verdict::Split),
            }
        };
        context.lift(&mut [weight.into(), yes, no], judge, |(op, f, g)| {
            context.apply_on_box(*op, f, g, self.region())
        })
    }
}

impl Xadd {
    fn combine(&self, op: Op, other: &Self) -> Result<Self, Error> {
        let store = self.store().common(other.store())?;
        store.share(&store.combine(op, self.tree().into(), other.tree().into())?)
    }

    /// The sum. Where one is −∞, so is the sum.
    pub fn add(&self, other: &Self) -> Result<Self, Error> {
        self.combine(Op::Weighted(1.0, 1.0), other)
    }

    /// The difference, `self + (−other)`.
    pub fn sub(&self, other: &Self) -> Result<Self, Error> {
        self.combine(Op::Weighted(1.0, -1.0), other)
    }

    /// The product. It is [`Error::NotLinear`] unless, on each cell, one of the two is constant.
    pub fn mul(&self, other: &Self) -> Result<Self, Error> {
        self.combine(Op::Product, other)
    }

    /// The product with a number.
    pub fn scale(&self, factor: f64) -> Result<Self, Error> {
        self.mul(&self.store().leaf(factor)?)
    }

    /// The larger of the two, at each point.
    pub fn max(&self, other: &Self) -> Result<Self, Error> {
        self.combine(Op::Best(Best::Max), other)
    }

    /// The smaller of the two, at each point.
    pub fn min(&self, other: &Self) -> Result<Self, Error> {
        self.combine(Op::Best(Best::Min), other)
    }

    /// The function with a boolean fixed.
    pub fn restrict(&self, var: BoolVar, value: bool) -> Result<Self, Error> {
        let var = BoolVar::new(self.store().boolean_index(var)? as usize);
        let judge = |operands: &mut [Operand<'_>]| {
            Ok(operands[0].plain().cloned().map_or(Verdict::Split, Verdict::Done))
        };
        let operand = Operand { tree: self.tree(), given: &[(var, value)] };
        Ok(self
            .store()
            .intern(&self.store().context().lift(&mut [operand], judge, |tree: &Tree| Ok(tree.clone()))?))
    }

    /// The sum of the function over both values of a boolean.
    pub fn sum_out(&self, var: BoolVar) -> Result<Self, Error> {
        self.restrict(var, true)?.add(&self.restrict(var, false)?)
    }

    /// The supremum over the range of a continuous variable.
    pub fn max_over(&self, var: Var) -> Result<Self, Error> {
        self.best_along(self.store().axis(var)?, Best::Max)?.shared()
    }

    /// The infimum over the range of a continuous variable.
    pub fn min_over(&self, var: Var) -> Result<Self, Error> {
        self.best_along(self.store().axis(var)?, Best::Min)?.shared()
    }

    /// Puts expressions in the place of variables, all at once. This is the integral against a δ.
    ///
    /// It is [`Error::OutsideBox`] if an expression leaves the box, where the function has no value:
    /// see [`Self::substitute_within`].
    pub fn substitute(&self, images: &[(Var, LinExpr)]) -> Result<Self, Error> {
        self.substitute_within(images, self.store().ranges())
    }

    /// The same, giving a function on another box, which the expressions must map into this one.
    pub fn substitute_within(
        &self,
        images: &[(Var, LinExpr)],
        ranges: &[RangeInclusive<f64>],
    ) -> Result<Self, Error> {
        let store = self.store().within(ranges)?;
        let mut rows: Vec<Row> = (0..ranges.len()).map(Row::axis).collect();
        for (var, image) in images {
            let axis = store.axis(*var)?;
            rows[axis] = store.frame().image(axis, &store.space().own_expr(image))?;
        }
        for (axis, row) in rows.iter().enumerate() {
            let (low, high) = store.region().box_range(row);
            let origin = store.frame().origin(axis);
            self.store().check_covers(axis, low + origin, high + origin)?;
        }
        let (by, context) = (Composition::new(rows, Row::constant(0.0), 1.0), store.context());
        store.share(&context.lift_unary(self.tree(), |tree| context.compose(tree, &by, store.region()))?)
    }

    /// The function on a smaller box.
    pub fn within(&self, ranges: &[RangeInclusive<f64>]) -> Result<Self, Error> {
        self.substitute_within(&[], ranges)
    }

    /// The same function, without paths that no point takes or tests where one side serves for both.
    pub fn simplified(&self) -> Result<Self, Error> {
        let (store, context) = (self.store(), self.store().context());
        store.share(&context.lift_unary(self.tree(), |tree| context.prune(tree, store.region()))?)
    }
}
