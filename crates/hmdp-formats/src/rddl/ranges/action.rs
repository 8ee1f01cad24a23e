//! The values of each action fluent that are legal, and worth choosing from, somewhere in a box.
use super::clipping;
use super::estimate::{Estimate, Facts};
use super::reach::Dynamics;
use crate::rddl::ground::Ground;
use hmdp::formula::{Interval, Kind};

/// A fluent with more values than this is not tried value by value.
const FEW_VALUES: f64 = 16.0;
/// How many terms may be estimated in trying them.
const EFFORT: usize = 1_000_000;

/// Narrows each action fluent to what the preconditions allow somewhere in the box, then to what clipping leaves.
pub fn narrow(ground: &Ground, dynamics: &Dynamics<'_>, within: &mut [Interval]) {
    let legal = dynamics.during_step(within);
    ground.actions().for_each(|(index, variable)| within[index] = legal.of(variable.term));
    let roots = ground.dynamics().chain(ground.preconditions.iter().map(|precondition| precondition.term));
    let estimate = Estimate::new(&ground.terms, within, &Facts::default());
    let telling = clipping::telling_ranges(&ground.terms, &estimate, roots);
    for (index, variable) in ground.actions() {
        let default = Interval::point(variable.given);
        let needed = telling[variable.term.index()].map_or(default, |needed| needed.hull(default));
        let whole = Interval::new(needed.low.floor(), needed.high.ceil());
        within[index] = within[index].or(if variable.kind == Kind::Real { needed } else { whole });
    }
}

/// Supplies the ends that show only case by case, as in `go => speed <= 3; ~go => speed == 0`.
pub fn close_by_cases(ground: &Ground, dynamics: &Dynamics<'_>, within: &mut [Interval]) {
    let read = ground.terms.needed_for(ground.preconditions.iter().map(|precondition| precondition.term));
    let mut effort = 0;
    for (index, variable) in ground.variables.iter().enumerate() {
        let range = within[index];
        if variable.kind == Kind::Real || !read[variable.term.index()] || range.width() >= FEW_VALUES {
            continue;
        } else if effort > EFFORT || ground.actions().all(|(action, _)| within[action].is_finite()) {
            return;
        }
        let case = |step: usize| {
            let mut case = within.to_vec();
            case[index] = Interval::point(range.low + step as f64);
            narrow(ground, dynamics, &mut case);
            case
        };
        let cases: Vec<_> = (0..=range.width() as usize).map(case).collect();
        effort += cases.len() * ground.terms.count();
        for (action, _) in ground.actions() {
            let hull = cases.iter().fold(cases[0][action], |hull, case| hull.hull(case[action]));
            within[action] = within[action].or(hull);
        }
    }
}
