//! The range of each state and action fluent: from the user, the constraints, clipping, or the initial state.
mod action;
mod clipping;
mod estimate;
mod order;
mod reach;

use std::ops::RangeInclusive;

use super::ground::{Constraint, Ground, Op, Variable};
use super::remark::{Remark, Result, some_of};
use crate::remedy::Remedy;
pub use estimate::{Estimate, Facts};
use hmdp::formula::{Binary, Interval, Kind};
use reach::Dynamics;

/// Growth by more than this factor over the horizon is geometric. The solver widens the declared box by as
/// much again, which would drown the model's features in rounding.
const STEADY_GROWTH: f64 = 1e4;

/// Each list has an entry for every variable.
pub struct Ranges {
    /// Where answers are wanted, or for an action fluent the values to choose from. It is infinite only for an
    /// action fluent that nothing bounds.
    pub declared: Vec<Interval>,
    /// Holds every value that the horizon can reach from the declared box.
    pub reached: Vec<Interval>,
    /// Whether that goes for any longer horizon as well.
    pub lasting: Vec<bool>,
    /// A warning for each invariant that intervals cannot show to survive a step.
    pub doubts: Vec<Remark>,
    /// Says which ranges are only what the initial state can reach.
    pub caveat: Option<Remark>,
}

impl Variable {
    /// What its type allows.
    pub fn possible(&self) -> Interval {
        let all = Interval::ALL.of_kind(self.kind);
        self.labels.as_ref().map_or(all, |labels| Interval::new(0.0, labels.len() as f64 - 1.0))
    }
}

/// The variable that a condition compares with a constant, if a closed range can say the same.
fn plainly_bounded(ground: &Ground, constraint: &Constraint) -> Option<usize> {
    let terms = &ground.terms;
    let Op::Binary(operator @ (Binary::AtMost | Binary::Less), a, b) = *terms.op(constraint.term) else {
        return None;
    };
    match (terms.op(a), terms.op(b)) {
        (&Op::Variable(index), Op::Constant(_)) | (Op::Constant(_), &Op::Variable(index)) => {
            let whole = terms.kind(a).max(terms.kind(b)) != Kind::Real;
            Some(index).filter(|_| operator == Binary::AtMost || whole)
        }
        _ => None,
    }
}

/// The box that `constraints` leave of `within`.
fn narrowed(ground: &Ground, within: &[Interval], constraints: &[Constraint]) -> Result<Vec<Interval>> {
    let conditions: Vec<_> = constraints.iter().map(|constraint| (constraint.term, true)).collect();
    let estimate = Estimate::assuming(&ground.terms, within, &conditions);
    let left: Vec<_> = ground.variables.iter().map(|variable| estimate.of(variable.term)).collect();
    let check = Estimate::new(&ground.terms, &left, &Facts::default());
    match constraints.iter().find(|constraint| check.of(constraint.term) == Interval::FALSE) {
        Some(impossible) => {
            Err(impossible.span.remark("no value meets this condition together with the others"))
        }
        None => Ok(left),
    }
}

/// `stepped` is the estimate one step from the declared box, and `played` that within the initial state's reach.
fn doubts(ground: &Ground, stepped: &Estimate<'_>, played: &Estimate<'_>) -> Vec<Remark> {
    let statements = ground.enforced.chunk_by(|a, b| a.span == b.span);
    let doubt = |parts: &[Constraint]| {
        let holds =
            |estimate: &Estimate<'_>| parts.iter().all(|part| estimate.of(part.term) == Interval::TRUE);
        let comfort = if holds(played) { ", though no episode from the initial state does" } else { "" };
        (!holds(stepped)).then(|| {
            parts[0].span.remark(format!(
                "a step may leave this invariant{comfort}; the state then follows the same equations here, \
                 whereas pyRDDLGym cuts the episode short"
            ))
        })
    };
    statements.filter_map(doubt).collect()
}

/// A warning for each invariant that the initial state breaks.
fn broken_at_start(ground: &Ground, initial: &[Interval]) -> Vec<Remark> {
    let estimate = Estimate::new(&ground.terms, initial, &Facts::default());
    let statements = ground.enforced.chunk_by(|a, b| a.span == b.span);
    let broken =
        statements.filter(|parts| parts.iter().any(|part| estimate.of(part.term) == Interval::FALSE));
    let message = "the initial state breaks this invariant; it follows the same equations here, whereas pyRDDLGym \
                   ends the episode after a step that leaves it broken";
    broken.map(|parts| parts[0].span.remark(message)).collect()
}

impl Ranges {
    /// `bounds` has the user's range, if any, for each variable. The preconditions that are only a range are
    /// taken out of `ground`.
    pub fn new(
        ground: &mut Ground,
        bounds: &[Option<RangeInclusive<f64>>],
        horizon: usize,
        from_start: bool,
    ) -> Result<Self> {
        let is_range = |constraint: &Constraint| {
            plainly_bounded(ground, constraint).is_some_and(|index| !ground.variables[index].is_state())
        };
        let (plain, others): (Vec<_>, Vec<_>) = ground.preconditions.iter().copied().partition(is_range);
        ground.preconditions = others;
        let ground = &*ground;
        let bound = |index: usize| {
            let range = bounds[index].as_ref()?;
            let variable = &ground.variables[index];
            Some(variable.possible().meet(Interval::new(*range.start(), *range.end())).of_kind(variable.kind))
        };

        let mut anywhere =
            narrowed(ground, &ground.variables.iter().map(Variable::possible).collect::<Vec<_>>(), &plain)?;
        ground.actions().for_each(|(index, _)| anywhere[index] = bound(index).unwrap_or(anywhere[index]));
        let dynamics = Dynamics::new(ground);
        action::close_by_cases(ground, &dynamics, &mut anywhere);
        let invariant = narrowed(ground, &anywhere, &ground.invariants)?;
        let (clipped, mut initial) = (dynamics.step(&anywhere), anywhere.clone());
        ground.states().for_each(|(index, variable, _)| initial[index] = Interval::point(variable.given));
        let mut warnings = broken_at_start(ground, &initial);
        let (first_step, reachable) = (dynamics.within(&initial, 1), dynamics.within(&initial, horizon));

        let (mut declared, mut open) = (anywhere, Vec::new());
        for (index, variable, _) in ground.states() {
            let known = bound(index).unwrap_or(invariant[index].or(clipped[index].hull(initial[index])));
            let scale = first_step[index].width().max(variable.given.abs()).max(1.0) * horizon as f64;
            let steady = reachable[index].is_finite() && reachable[index].width() <= STEADY_GROWTH * scale;
            declared[index] = known.or(if steady { reachable[index] } else { initial[index] });
            open.extend((!known.is_finite()).then_some(variable));
        }

        let mut start: Vec<_> =
            declared.iter().zip(&initial).map(|(declared, &initial)| declared.hull(initial)).collect();
        if from_start {
            (start, open) = (initial, Vec::new());
        }
        let mut within_horizon = dynamics.within(&start, horizon);
        let mut forever = dynamics.forever(&within_horizon);
        for states in [&mut within_horizon, &mut forever] {
            action::narrow(ground, &dynamics, states);
            action::close_by_cases(ground, &dynamics, states);
        }
        let lasting: Vec<_> = forever.iter().map(|interval| interval.is_finite()).collect();
        let reached: Vec<_> =
            forever.iter().zip(within_horizon).map(|(forever, near)| forever.or(near)).collect();
        ground.actions().for_each(|(index, _)| declared[index] = reached[index]);

        let kept = start.iter().zip(&invariant).map(|(start, &invariant)| start.meet(invariant));
        let after =
            Estimate::new(&ground.terms, &dynamics.step(&kept.collect::<Vec<_>>()), &Facts::default());
        let doubts = doubts(ground, &after, &Estimate::new(&ground.terms, &reachable, &Facts::default()));
        let is_new = |doubt: &Remark| warnings.iter().all(|known| known.span != doubt.span);
        warnings.extend(doubts.into_iter().filter(is_new).collect::<Vec<_>>());
        let caveat = open.first().map(|first| {
            let names = some_of(&open.iter().map(|variable| &variable.name).collect::<Vec<_>>());
            first.span.remark(format!(
                "no invariant or clipping gives a full range for {names}, so the solution covers what the initial \
                 state can reach within the horizon of {horizon}"
            )).with_remedy(Remedy::Bound("NAME".to_owned()))
        });
        Ok(Self { declared, reached, lasting, doubts: warnings, caveat })
    }
}
