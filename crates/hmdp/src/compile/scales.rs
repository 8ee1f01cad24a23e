//! The sizes of the numbers that a model works with, which its tolerances follow.
use std::ops::RangeInclusive;

use xadd_core::{LinExpr, Var};

use super::discrete::leaves;
use super::ranges::{Ranges, hull, shifted};
use crate::{Action, Equation, Model, Role, Rule, RuleNode, tolerance};

fn size(range: &RangeInclusive<f64>) -> f64 {
    range.start().abs().max(range.end().abs())
}

/// Every rule of an action.
pub(super) fn rules(action: &Action) -> impl Iterator<Item = &Rule> {
    let noises = action.noises().iter().map(|(_, rule)| rule);
    let requirements = action.requirements().iter().map(|(_, rule)| rule);
    noises.chain(action.equations().iter().map(Equation::rule)).chain(action.rewards()).chain(requirements)
}

/// The expressions that a rule compares with zero.
pub(super) fn tests(rule: &Rule) -> impl Iterator<Item = &LinExpr> {
    rule.subrules().into_iter().filter_map(|rule| match rule.node() {
        RuleNode::Test { test, .. } => Some(test.expr()),
        _ => None,
    })
}

/// For each variable in `relation = 0`, its slot and the size that it takes to balance the other terms.
fn balancing_sizes(
    relation: &LinExpr,
    sizes: &[f64],
    slot: impl Fn(Var) -> usize + Copy,
) -> impl Iterator<Item = (usize, f64)> {
    relation.terms().map(move |(var, slope)| {
        let others = relation.terms().filter(|(other, _)| slot(*other) != slot(var));
        let largest = others
            .map(|(other, slope)| slope.abs() * sizes[slot(other)])
            .fold(relation.constant().abs(), f64::max);
        (slot(var), largest / slope.abs())
    })
}

fn balance(relation: &LinExpr, sizes: &[f64], raised: &mut [f64], slot: impl Fn(Var) -> usize + Copy) {
    balancing_sizes(relation, sizes, slot).for_each(|(slot, size)| raised[slot] = raised[slot].max(size));
}

/// For each noise variable of an action, the size of the values that its rules compare it with.
pub(super) fn noise_sizes(model: &Model, action: &Action, states: &Ranges) -> Vec<(Var, f64)> {
    if action.noises().is_empty() {
        return Vec::new();
    }
    let mut sizes = vec![0.0; model.real_count()];
    let states = model.reals().iter().map(|real| real.var()).zip(states);
    for (var, range) in states.chain(action.parameters().iter().map(|(var, range)| (*var, range))) {
        sizes[var.index()] = size(range);
    }
    // One noise variable may be bounded by another.
    for _ in action.noises() {
        let mut raised = sizes.clone();
        action
            .noises()
            .iter()
            .flat_map(|(_, rule)| tests(rule))
            .for_each(|test| balance(test, &sizes, &mut raised, Var::index));
        action.noises().iter().for_each(|(var, _)| sizes[var.index()] = raised[var.index()]);
    }
    action
        .noises()
        .iter()
        .map(|(var, _)| (*var, if sizes[var.index()] > 0.0 { sizes[var.index()] } else { 1.0 }))
        .collect()
}

/// How far one step can take each state variable beyond the declared box, ignoring every test.
fn overshoots(model: &Model, declared: &Ranges) -> Vec<f64> {
    let mut overshoots = vec![0.0_f64; declared.len()];
    let mut ranges = vec![0.0..=0.0; model.real_count()];
    model.reals().iter().zip(declared).for_each(|(real, range)| ranges[real.var().index()] = range.clone());
    for action in model.actions() {
        let noises = noise_sizes(model, action, declared).into_iter().map(|(var, size)| (var, -size..=size));
        action
            .parameters()
            .iter()
            .cloned()
            .chain(noises)
            .for_each(|(var, range)| ranges[var.index()] = range);
        for equation in action.equations() {
            if let Equation::Draw(var, distribution) = equation {
                ranges[var.index()] = distribution.range();
            }
            let Equation::Real(target, rule) = equation else { continue };
            let interval = |leaf: &LinExpr| {
                let constant = leaf.constant()..=leaf.constant();
                leaf.terms().fold(constant, |sum, (var, slope)| shifted(&sum, slope, &ranges[var.index()]))
            };
            let Some(range) = leaves(rule).map(interval).reduce(|a, b| hull(&a, &b)) else { continue };
            if let Role::Next(at) = model.real_role(*target) {
                overshoots[at] = overshoots[at]
                    .max(declared[at].start() - range.start())
                    .max(range.end() - declared[at].end());
            }
            ranges[target.index()] = range;
        }
    }
    overshoots
}

/// The sizes of the thresholds and steps that a model gives a variable. They are 0 if it gives none.
#[derive(Clone, Copy, Default)]
pub(super) struct Features {
    pub smallest: f64,
    pub largest: f64,
}

/// The features of each variable.
pub(super) fn features(model: &Model) -> Vec<Features> {
    let slot = |var: Var| {
        if let Role::Next(at) = model.real_role(var) { model.reals()[at].var().index() } else { var.index() }
    };
    let mut relations: Vec<LinExpr> = Vec::new();
    for action in model.actions() {
        relations.extend(rules(action).flat_map(tests).cloned());
        for equation in action.equations() {
            match equation {
                Equation::Real(target, rule) => relations.extend(leaves(rule).map(|leaf| leaf - *target)),
                Equation::Draw(var, distribution) => relations.push(*var - size(&distribution.range())),
                _ => {}
            }
        }
    }
    let raise = |sizes: &[f64]| {
        let mut raised = sizes.to_vec();
        relations.iter().for_each(|relation| balance(relation, sizes, &mut raised, slot));
        raised
    };
    // A first round for the constants, and a second to pass them on to the variables that have none.
    let mut sizes = raise(&raise(&vec![0.0; model.real_count()]));
    // A parameter's range is a step too. It may only stand for "unbounded", so it never outweighs a constant.
    let mut steps = sizes.clone();
    for (var, range) in model.actions().iter().flat_map(Action::parameters) {
        steps[var.index()] = size(range);
    }
    sizes
        .iter_mut()
        .zip(raise(&steps))
        .filter(|(size, _)| **size == 0.0)
        .for_each(|(size, step)| *size = step);

    let mut features: Vec<_> = sizes.iter().map(|&size| Features { smallest: size, largest: size }).collect();
    for (slot, size) in relations.iter().flat_map(|relation| balancing_sizes(relation, &steps, slot)) {
        let Features { smallest, largest } = &mut features[slot];
        // Anything less is what rounding left of the largest.
        if size > f64::EPSILON * *largest {
            *smallest = smallest.min(size);
        }
    }
    features
}

/// The least and largest scale for each variable.
///
/// A box is no guide where it is a single point that the first step leaves, or so wide that it only
/// stands for "unbounded".
pub(super) fn limits(model: &Model, declared: &Ranges) -> Ranges {
    let overshoots = overshoots(model, declared);
    let limit = |(index, Features { smallest, largest })| {
        let cap: f64 = f64::min(
            largest * tolerance::SCALE_OVER_FEATURES,
            smallest * tolerance::SCALE_OVER_SMALLEST_FEATURE,
        );
        let most = if cap > 0.0 { cap } else { f64::INFINITY };
        let least = match model.real_role(Var::new(index)) {
            Role::State(at) if declared[at].start() == declared[at].end() => overshoots[at],
            Role::State(at) => overshoots[at] / lp_oracle::dense::tolerance::LOST_DIGITS,
            _ => 0.0,
        };
        least.min(most).min(f64::MAX)..=most
    };
    features(model).into_iter().enumerate().map(limit).collect()
}
