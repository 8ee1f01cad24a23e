//! Finds the continuous variables that only take whole values.
//!
//! [`Levels`] is the author's claim. The solver relies on it only where the transitions bear it out.
use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};
use xadd_core::{LinExpr, Var};

use super::ranges::{hull, shifted};
use crate::{Action, Equation, Levels, Model, Role, Rule, RuleNode};

/// The variables that are whole in every step that starts from whole states.
pub(super) fn whole_variables(model: &Model) -> FxHashSet<Var> {
    let all = || (0..model.real_count()).map(Var::new);
    let states = model.reals().iter().filter(|real| real.levels().is_some());
    let mut whole: FxHashSet<Var> = states.flat_map(|real| [real.var(), real.next()]).collect();
    whole.extend(model.parameters().iter().filter(|var| model.is_whole(**var)));
    if whole.is_empty() {
        return whole;
    }
    whole.extend(all().filter(|var| matches!(model.real_role(*var), Role::Intermediate | Role::Step)));
    loop {
        let count = whole.len();
        for equation in model.actions().iter().flat_map(Action::equations) {
            let (var, is_whole) = match equation {
                Equation::Real(var, _) if !whole.contains(var) => continue,
                Equation::Real(var, rule) => (var, leaves(rule).all(|leaf| is_whole_sum(leaf, &whole))),
                Equation::Draw(var, distribution) => (var, distribution.is_whole()),
                Equation::Curve(var, ..) => (var, false),
                Equation::Chance(..) => continue,
            };
            if !is_whole {
                whole.remove(var);
                if let Role::Next(at) = model.real_role(*var) {
                    whole.remove(&model.reals()[at].var());
                }
            }
        }
        if whole.len() == count {
            return whole;
        }
    }
}

/// Whether it adds whole multiples of whole variables to a whole number.
pub(super) fn is_whole_sum(expr: &LinExpr, whole: &FxHashSet<Var>) -> bool {
    expr.constant().fract() == 0.0
        && expr.terms().all(|(var, slope)| slope.fract() == 0.0 && whole.contains(&var))
}

pub(super) fn leaves(rule: &Rule) -> impl Iterator<Item = &LinExpr> {
    rule.subrules().into_iter().filter_map(|rule| match rule.node() {
        RuleNode::Value(value) => Some(value),
        _ => None,
    })
}

/// The state variables whose next value is always one of their labels: their positions and numbers of labels.
pub(super) fn enumerations(model: &Model, whole: &FxHashSet<Var>) -> Vec<(usize, usize)> {
    let labelled = model.reals().iter().enumerate().filter_map(|(at, real)| match real.levels() {
        Some(Levels::Labels(labels)) if whole.contains(&real.var()) => Some((at, labels.len())),
        _ => None,
    });
    let mut found: Vec<_> = labelled.collect();
    loop {
        let range = |&(at, labels): &(usize, usize)| {
            [model.reals()[at].var(), model.reals()[at].next()].map(|var| (var, 0.0..=(labels - 1) as f64))
        };
        let (count, ranges) = (found.len(), found.iter().flat_map(range).collect::<FxHashMap<_, _>>());
        found.retain(|&(at, labels)| {
            model.actions().iter().all(|action| keeps_labels(model, action, at, labels, &ranges))
        });
        if found.len() == count {
            return found;
        }
    }
}

type RangeOf = FxHashMap<Var, RangeInclusive<f64>>;

fn keeps_labels(model: &Model, action: &Action, at: usize, labels: usize, ranges: &RangeOf) -> bool {
    let real = &model.reals()[at];
    let holds_with = |own: RangeInclusive<f64>| {
        let mut ranges = ranges.clone();
        ranges.remove(&real.next());
        ranges.insert(real.var(), own);
        ranges.extend(action.parameters().iter().cloned());
        let next = range_of(real.next(), action, &mut ranges);
        *next.start() >= 0.0 && *next.end() < labels as f64
    };
    // A counter that wraps around keeps its labels only when each is looked at alone.
    holds_with(0.0..=(labels - 1) as f64) || (0..labels).all(|label| holds_with(label as f64..=label as f64))
}

/// A range around the values of a variable, from the ranges of those that it is worked out from.
fn range_of(var: Var, action: &Action, known: &mut RangeOf) -> RangeInclusive<f64> {
    if let Some(range) = known.get(&var) {
        return range.clone();
    }
    let range = action.equations().iter().find_map(|equation| match equation {
        Equation::Real(target, rule) if *target == var => range_of_rule(rule, action, known),
        Equation::Draw(target, distribution) if *target == var => Some(distribution.range()),
        _ => None,
    });
    known.entry(var).or_insert(range.unwrap_or(f64::NEG_INFINITY..=f64::INFINITY)).clone()
}

fn range_of_rule(rule: &Rule, action: &Action, known: &mut RangeOf) -> Option<RangeInclusive<f64>> {
    let mut range_of_sum = |expr: &LinExpr| {
        let constant = expr.constant()..=expr.constant();
        expr.terms().fold(constant, |sum, (var, slope)| shifted(&sum, slope, &range_of(var, action, known)))
    };
    let (mut seen, mut open, mut ranges) = (FxHashSet::default(), vec![rule], Vec::new());
    while let Some(rule) = open.pop() {
        match rule.node() {
            _ if !seen.insert(rule.address()) => {}
            RuleNode::Value(value) => ranges.push(range_of_sum(value)),
            RuleNode::Boolean { yes, no, .. } => open.extend([yes, no]),
            RuleNode::Test { test, yes, no } => {
                let (least, most) = range_of_sum(test.expr()).into_inner();
                let holds_at = |value: f64| xadd_core::Inequality::new(value, test.strictness()).holds(&[]);
                open.extend(
                    [holds_at(most).then_some(yes), (!holds_at(least)).then_some(no)].into_iter().flatten(),
                );
            }
        }
    }
    ranges.into_iter().reduce(|a, b| hull(&a, &b))
}
