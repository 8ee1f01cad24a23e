//! Finds the numbers of a model that floating point cannot tell apart.
use lp_oracle::dense::{Row, axes};
use xadd_core::{Inequality, LinExpr, Store, Strictness, Var};

use super::problem::Problem;
use super::scales::{Features, features, rules, tests};
use crate::{Role, tolerance};

/// Warnings of what the solver may blur.
pub(crate) fn precision_warnings(problem: &Problem) -> impl Iterator<Item = String> {
    let store = problem.state_store.iter();
    store.flat_map(|store| [blurred_thresholds(problem, store), blurred_steps(problem, store)]).flatten()
}

/// A warning, if a variable's smallest step or threshold is lost in the rounding near its largest.
fn blurred_steps(problem: &Problem, store: &Store) -> Option<String> {
    let (features, frame) = (features(&problem.model), store.frame());
    problem.model.reals().iter().zip(&problem.layout.declared).enumerate().find_map(|(axis, (real, range))| {
        let Features { smallest, largest } = features[real.var().index()];
        let blur = |x: f64| frame.resolution_at(axis, x.clamp(*range.start(), *range.end()));
        (smallest > 0.0 && smallest <= tolerance::TOO_CLOSE * blur(largest).max(blur(-largest))).then(|| {
            format!(
                "the steps and thresholds of {} run from {smallest:.1e} to {largest:.1e}, more than floating point keeps apart, so values near the largest may be wrong",
                real.name()
            )
        })
    })
}

/// A warning, if two tests on the state differ by so little that the solver may take one for the other.
fn blurred_thresholds(problem: &Problem, store: &Store) -> Option<String> {
    let (model, frame, region) = (&problem.model, store.frame(), store.region());
    let over_states = |test: &LinExpr| {
        let axis = |var| {
            if let Role::State(at) | Role::Next(at) = model.real_role(var) {
                Some(Var::new(at))
            } else {
                None
            }
        };
        let terms = test.terms().map(|(var, slope)| Some((axis(var)?, slope))).collect::<Option<Vec<_>>>()?;
        let test = LinExpr::new(terms, test.constant());
        let first = test.terms().next()?.1;
        Some(test / first)
    };
    let mut planes: Vec<LinExpr> =
        model.actions().iter().flat_map(rules).flat_map(tests).filter_map(over_states).collect();
    // Slopes in single precision, so that nearly parallel planes sort together, and then by position.
    let direction = |plane: &LinExpr| {
        plane.terms().map(|(var, slope)| (var, (slope as f32).to_bits())).collect::<Vec<_>>()
    };
    planes.sort_by(|a, b| a.constant().total_cmp(&b.constant()));
    planes.dedup();
    planes.sort_by_cached_key(direction);

    let differ = |a: f64, b: f64| (a - b).abs() > tolerance::SAME_LITERAL * a.abs().max(b.abs());
    let is_blurred = |a: &LinExpr, b: &LinExpr| {
        let (Ok(row), Ok(other)) = (frame.row(a), frame.row(b)) else { return false };
        let slopes =
            (0..frame.dimension()).map(|axis| row.slopes.get(axis) - other.slopes.get(axis)).collect();
        let (least, most) = region.box_range(&Row { slopes, constant: row.constant - other.constant });
        // A plane along one axis is judged where it lies; any other, as far out as vertices are relied on.
        let (low, high) = region.bounds();
        let far = |axis| {
            if row.support().is_power_of_two() {
                row.constant
            } else {
                low.get(axis).abs().max(high.get(axis).abs()).min(frame.trusted_distance(axis))
            }
        };
        let slack = frame.slack_at(&row, &(0..frame.dimension()).map(far).collect());
        let differs = axes(row.support() | other.support())
            .any(|axis| differ(row.slopes.get(axis), other.slopes.get(axis)));
        (differs || differ(a.constant(), b.constant())) && most.max(-least) <= tolerance::TOO_CLOSE * slack
    };
    let pair = planes.windows(2).find(|pair| is_blurred(&pair[0], &pair[1]))?;
    let [a, b] = [&pair[0], &pair[1]].map(|plane| {
        Inequality::new(plane, Strictness::Strict)
            .display_with(|var| model.reals()[var.index()].name())
            .to_string()
    });
    Some(format!(
        "the thresholds {a} and {b} are too close to tell apart in floating point, so values that depend on the difference may be wrong"
    ))
}
