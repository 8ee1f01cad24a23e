//! Piecewise linear rules, as a model's author writes them.
use std::fmt;
use std::sync::{Arc, LazyLock};

use linexpr::{Inequality, LinExpr, Strictness, Var};
use lp_oracle::dense::decimal::as_on_paper;
use rustc_hash::{FxHashMap, FxHashSet};
use xadd_core::BoolVar;

use super::formula::Operation;
use crate::tolerance;

/// A function of a model's variables, which is immutable and cheap to clone.
///
/// A number, a variable or an expression converts into a rule wherever one is expected. So do a boolean and an
/// inequality, as 1 or 0. Arithmetic, comparisons, logic and draws make a *formula* of rules:
///
/// ```
/// use hmdp::{Action, Distribution, Model, Rule};
///
/// let mut shop = Model::builder();
/// let (stock, order) = (shop.real("stock", 0.0..=100.0), shop.parameter("order"));
/// let price = shop.by_step([4.0, 5.0, 3.5]);
/// let sold = Rule::min(stock, Rule::draw(Distribution::poisson(20.0)?));
/// let profit = price * &sold - 2.0 * order - 30.0 * Rule::when(order.above(0.0));
/// let restock = Action::new("restock").parameter(order, 0.0..=50.0);
/// shop.action(restock.set(stock, Rule::min(stock - sold + order, 100.0)).reward(profit));
/// shop.horizon(3).build()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// [`build`](super::ModelBuilder::build) expands each formula into a piecewise linear decision graph, or says
/// why it cannot. One side of a product, and a divisor, must have finitely many values, as data by step,
/// conditions, labels and integers with a range have. Write the rule first in a product with a variable.
#[derive(Clone)]
pub struct Rule(Arc<Body>);

enum Body {
    /// Its children are decisions too.
    Decision(RuleNode),
    Formula(Operation, Vec<Rule>),
}

/// The top of a [`Rule`].
#[derive(Debug)]
#[non_exhaustive]
pub enum RuleNode {
    /// A leaf, which may be a constant ±∞.
    Value(LinExpr),
    /// A choice on a boolean.
    Boolean {
        /// The variable that is tested.
        var: BoolVar,
        /// The rule where it is true.
        yes: Rule,
        /// The rule where it is false.
        no: Rule,
    },
    /// A choice on an inequality.
    Test {
        /// The inequality, which has at least one variable.
        test: Inequality,
        /// The rule where it holds.
        yes: Rule,
        /// The rule where it fails.
        no: Rule,
    },
}

impl Rule {
    /// −∞: the reward of an illegal move.
    pub fn illegal() -> Self {
        Self::from(f64::NEG_INFINITY)
    }

    /// `yes` where `test` holds, else `no`.
    pub fn if_test(test: Inequality, yes: impl Into<Self>, no: impl Into<Self>) -> Self {
        let (yes, no) = (yes.into(), no.into());
        match test.expr().as_constant() {
            Some(constant) if !constant.is_nan() => {
                if test.holds(&[]) {
                    yes
                } else {
                    no
                }
            }
            _ if yes.as_formula().or(no.as_formula()).is_some() => {
                Self::formula(Operation::If, [Self::when(test), yes, no])
            }
            _ => Self(Arc::new(Body::Decision(RuleNode::Test { test, yes, no }))),
        }
    }

    /// `yes` where `var` is true, else `no`.
    pub fn if_boolean(var: BoolVar, yes: impl Into<Self>, no: impl Into<Self>) -> Self {
        let (yes, no) = (yes.into(), no.into());
        if yes.as_formula().or(no.as_formula()).is_some() {
            return Self::formula(Operation::If, [var.into(), yes, no]);
        }
        Self(Arc::new(Body::Decision(RuleNode::Boolean { var, yes, no })))
    }

    /// 1 where `test` holds, else 0: a precondition, or a boolean that is not random.
    pub fn when(test: Inequality) -> Self {
        Self::if_test(test, 1.0, 0.0)
    }

    /// The top node of a decision graph, which every rule of a built model is. A formula has no nodes of its
    /// own until the model is built, and gives a leaf that is not a number.
    pub fn node(&self) -> &RuleNode {
        static UNEXPANDED: LazyLock<RuleNode> = LazyLock::new(|| RuleNode::Value(f64::NAN.into()));
        match &*self.0 {
            Body::Decision(node) => node,
            Body::Formula(..) => &UNEXPANDED,
        }
    }

    pub(super) fn formula(operation: Operation, operands: impl Into<Vec<Self>>) -> Self {
        Self(Arc::new(Body::Formula(operation, operands.into())))
    }

    pub(super) fn as_formula(&self) -> Option<(&Operation, &[Self])> {
        match &*self.0 {
            Body::Decision(_) => None,
            Body::Formula(operation, operands) => Some((operation, operands)),
        }
    }

    pub(super) fn as_leaf(&self) -> Option<&LinExpr> {
        if let Body::Decision(RuleNode::Value(value)) = &*self.0 { Some(value) } else { None }
    }

    pub(super) fn as_constant(&self) -> Option<f64> {
        self.as_leaf()?.as_constant()
    }

    /// The operands of a formula, or the two sides of a decision.
    pub(super) fn children(&self) -> impl DoubleEndedIterator<Item = &Self> {
        let sides = match self.node() {
            RuleNode::Value(_) => None,
            RuleNode::Boolean { yes, no, .. } | RuleNode::Test { yes, no, .. } => Some([yes, no]),
        };
        sides.into_iter().flatten().chain(self.as_formula().into_iter().flat_map(|formula| formula.1))
    }

    /// An identity for memo tables: the same for clones, and distinct among rules that are alive.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Its value, where `reals` and `booleans` are indexed by the model's variables; NaN if they lack one
    /// that is needed, or if it depends on a draw. A sum that only rounding keeps from zero, or from a short
    /// decimal, is that number.
    pub fn evaluate(&self, reals: &[f64], booleans: &[bool]) -> f64 {
        if self.as_formula().is_none() {
            return self.decide(reals, booleans);
        }
        let mut values = FxHashMap::default();
        for rule in self.subrules() {
            let value = rule.as_formula().map_or_else(
                || rule.decide(reals, booleans),
                |(operation, operands)| {
                    operation
                        .apply(&operands.iter().map(|operand| values[&operand.address()]).collect::<Vec<_>>())
                },
            );
            values.insert(rule.address(), value);
        }
        values[&self.address()]
    }

    fn decide(&self, reals: &[f64], booleans: &[bool]) -> f64 {
        let mut rule = self;
        loop {
            let (outcome, yes, no) = match rule.node() {
                RuleNode::Value(value) => return cancelling_value(value, reals),
                RuleNode::Boolean { var, yes, no } => (booleans.get(var.index()).copied(), yes, no),
                RuleNode::Test { test, yes, no } => (holds(test, reals), yes, no),
            };
            rule = match outcome {
                Some(true) => yes,
                Some(false) => no,
                None => return f64::NAN,
            };
        }
    }

    /// The variables that occur in it, sorted.
    pub fn reads(&self) -> (Vec<Var>, Vec<BoolVar>) {
        let (mut reals, mut booleans) = (Vec::new(), Vec::new());
        for rule in self.subrules() {
            match rule.node() {
                RuleNode::Value(value) => reals.extend(value.terms().map(|term| term.0)),
                RuleNode::Boolean { var, .. } => booleans.push(*var),
                RuleNode::Test { test, .. } => reals.extend(test.expr().terms().map(|term| term.0)),
            }
        }
        reals.sort_unstable();
        reals.dedup();
        booleans.sort_unstable();
        booleans.dedup();
        (reals, booleans)
    }

    /// Each distinct rule within it once, children before parents, so itself last.
    pub fn subrules(&self) -> Vec<&Self> {
        self.subrules_not_in(&mut FxHashSet::default())
    }

    /// Those whose addresses are not yet in `seen`.
    pub(super) fn subrules_not_in(&self, seen: &mut FxHashSet<usize>) -> Vec<&Self> {
        enum Visit<'a> {
            Enter(&'a Rule),
            Leave(&'a Rule),
        }
        let (mut order, mut pending) = (Vec::new(), vec![Visit::Enter(self)]);
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Leave(rule) => order.push(rule),
                Visit::Enter(rule) if seen.insert(rule.address()) => {
                    pending.push(Visit::Leave(rule));
                    pending.extend(rule.children().rev().map(Visit::Enter));
                }
                Visit::Enter(_) => {}
            }
        }
        order
    }

    /// Moves the children into `orphans`, if nothing else refers to this node.
    fn release_children(&mut self, orphans: &mut Vec<Self>) {
        let Some(body) = Arc::get_mut(&mut self.0) else { return };
        match std::mem::replace(body, Body::Decision(RuleNode::Value(LinExpr::default()))) {
            Body::Decision(RuleNode::Value(_)) => {}
            Body::Decision(RuleNode::Boolean { yes, no, .. } | RuleNode::Test { yes, no, .. }) => {
                orphans.extend([yes, no]);
            }
            Body::Formula(_, operands) => orphans.extend(operands),
        }
    }
}

/// The value of an expression as on paper, so that rounding does not gather over an episode.
fn cancelling_value(expr: &LinExpr, reals: &[f64]) -> f64 {
    let terms = expr.terms().map(|(var, slope)| slope * reals.get(var.index()).unwrap_or(&f64::NAN));
    let start = (expr.constant(), expr.constant().abs());
    let (value, size) = terms.fold(start, |(value, size), term| (value + term, size + term.abs()));
    if value.is_finite() && value.abs() <= tolerance::ON_THRESHOLD * size {
        0.0
    } else if expr.as_constant().is_some() {
        value
    } else {
        as_on_paper(value, size)
    }
}

fn holds(test: &Inequality, reals: &[f64]) -> Option<bool> {
    let value = cancelling_value(test.expr(), reals);
    (!value.is_nan()).then_some(value > 0.0 || value == 0.0 && test.strictness() == Strictness::NonStrict)
}

/// A loop, since the default recursion would overflow the stack on a long chain of tests.
impl Drop for Rule {
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        self.release_children(&mut orphans);
        while let Some(mut orphan) = orphans.pop() {
            orphan.release_children(&mut orphans);
        }
    }
}

/// Shows only the top, since a shared graph written as a tree can be exponentially long.
impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.node() {
            _ if let Some((operation, _)) = self.as_formula() => write!(f, "Rule({operation:?} ..)"),
            RuleNode::Value(value) => write!(f, "Rule({value})"),
            RuleNode::Boolean { var, .. } => write!(f, "Rule(if b{} ..)", var.index()),
            RuleNode::Test { test, .. } => write!(f, "Rule(if {test} ..)"),
        }
    }
}

macro_rules! leaf_from {
    ($($source:ty),*) => {$(
        impl From<$source> for Rule {
            fn from(value: $source) -> Self {
                Self(Arc::new(Body::Decision(RuleNode::Value(value.into()))))
            }
        }
    )*};
}

leaf_from!(f64, Var, LinExpr, &LinExpr);

impl From<&Rule> for Rule {
    fn from(rule: &Rule) -> Self {
        rule.clone()
    }
}

/// 1 where the inequality holds, else 0.
impl From<Inequality> for Rule {
    fn from(test: Inequality) -> Self {
        Self::when(test)
    }
}

/// 1 where the variable is true, else 0.
impl From<BoolVar> for Rule {
    fn from(var: BoolVar) -> Self {
        Self::if_boolean(var, 1.0, 0.0)
    }
}
