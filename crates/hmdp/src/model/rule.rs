//! Piecewise linear rules, as a model's author writes them.
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use linexpr::{Inequality, LinExpr, Strictness, Var};
use lp_oracle::dense::decimal::as_on_paper;
use rustc_hash::FxHashSet;
use xadd_core::BoolVar;

use crate::tolerance;

/// A piecewise linear function of a model's variables: an immutable decision graph, cheap to clone.
///
/// A number, a variable or an expression converts into a rule wherever one is expected. So do a boolean and
/// an inequality, as 1 or 0. Rules are not added: give an action a term of the reward at a time, and name a
/// piecewise part of a sum with [`ModelBuilder::intermediate`](super::ModelBuilder::intermediate).
#[derive(Clone)]
pub struct Rule(Arc<RuleNode>);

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
            _ => Self(Arc::new(RuleNode::Test { test, yes, no })),
        }
    }

    /// `yes` where `var` is true, else `no`.
    pub fn if_boolean(var: BoolVar, yes: impl Into<Self>, no: impl Into<Self>) -> Self {
        Self(Arc::new(RuleNode::Boolean { var, yes: yes.into(), no: no.into() }))
    }

    /// 1 where `test` holds, else 0: a precondition, or a boolean that is not random.
    pub fn when(test: Inequality) -> Self {
        Self::if_test(test, 1.0, 0.0)
    }

    /// The larger of two expressions.
    pub fn max(a: impl Into<LinExpr>, b: impl Into<LinExpr>) -> Self {
        let (a, b) = (a.into(), b.into());
        Self::if_test(a.clone().at_least(&b), a, b)
    }

    /// The smaller of two expressions.
    pub fn min(a: impl Into<LinExpr>, b: impl Into<LinExpr>) -> Self {
        let (a, b) = (a.into(), b.into());
        Self::if_test(a.clone().at_most(&b), a, b)
    }

    /// An expression held within a range, such as a level that can neither overflow nor fall below zero.
    ///
    /// An end may be infinite. An empty range gives a rule that is not a number, which `build` refuses.
    pub fn clamp(expr: impl Into<LinExpr>, range: RangeInclusive<f64>) -> Self {
        if range.is_empty() {
            return Self::from(f64::NAN);
        }
        let (expr, (low, high)) = (expr.into(), range.into_inner());
        let capped = if high == f64::INFINITY { Self::from(&expr) } else { Self::min(&expr, high) };
        if low == f64::NEG_INFINITY { capped } else { Self::if_test(expr.at_most(low), low, capped) }
    }

    /// The absolute value of an expression.
    pub fn abs(expr: impl Into<LinExpr>) -> Self {
        let expr = expr.into();
        Self::if_test(expr.clone().at_least(0.0), &expr, -&expr)
    }

    /// Its top node.
    pub fn node(&self) -> &RuleNode {
        &self.0
    }

    /// An identity for memo tables: the same for clones, and distinct among rules that are alive.
    #[doc(hidden)]
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Its value, where `reals` and `booleans` are indexed by the model's variables; NaN if they lack one
    /// that is needed. A sum that only rounding keeps from zero, or from a short decimal, is that number.
    pub fn evaluate(&self, reals: &[f64], booleans: &[bool]) -> f64 {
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
        enum Visit<'a> {
            Enter(&'a Rule),
            Leave(&'a Rule),
        }
        let (mut order, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![Visit::Enter(self)]);
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Leave(rule) => order.push(rule),
                Visit::Enter(rule) if seen.insert(rule.address()) => {
                    pending.push(Visit::Leave(rule));
                    if let RuleNode::Boolean { yes, no, .. } | RuleNode::Test { yes, no, .. } = rule.node() {
                        pending.extend([Visit::Enter(no), Visit::Enter(yes)]);
                    }
                }
                Visit::Enter(_) => {}
            }
        }
        order
    }

    /// Moves the children into `orphans`, if nothing else refers to this node.
    fn release_children(&mut self, orphans: &mut Vec<Self>) {
        if let Some(node) = Arc::get_mut(&mut self.0)
            && let RuleNode::Boolean { yes, no, .. } | RuleNode::Test { yes, no, .. } =
                std::mem::replace(node, RuleNode::Value(LinExpr::default()))
        {
            orphans.extend([yes, no]);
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
                Self(Arc::new(RuleNode::Value(value.into())))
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
