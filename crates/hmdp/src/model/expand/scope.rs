//! What is known of a model's own variables: their order, kinds and ranges.
use linexpr::Var;
use rustc_hash::FxHashMap;

use super::annotations::Annotations;
use super::cases::MOST_CASES;
use super::slot::{Definition, Meaning, Slot};
use crate::model::formula::{Interval, Kind};
use crate::model::variables::{AnyVar, Variables};
use crate::model::{Action, Role, State};
use crate::tolerance;

pub struct Scope<'a> {
    pub variables: &'a Variables,
    pub start: Option<&'a State>,
    noun: &'a str,
    declared: FxHashMap<Var, Interval>,
    reached: FxHashMap<Var, Interval>,
}

impl<'a> Scope<'a> {
    pub fn new(
        variables: &'a Variables,
        actions: &[Action],
        (start, horizon): (Option<&'a State>, usize),
        annotations: &Annotations<'a>,
    ) -> Self {
        let mut declared = FxHashMap::<Var, Interval>::default();
        let states = variables.real_states.iter().map(|real| (real.var, real.range()));
        let starts = variables.real_states.iter().zip(start.map_or(&[][..], State::reals));
        let choices =
            actions.iter().flat_map(|action| action.parameters.iter().chain(&action.noise_ranges)).cloned();
        let steps = variables.step.map(|step| (step, 0.0..=horizon.saturating_sub(1) as f64));
        for (var, range) in
            states.chain(starts.map(|(real, &x)| (real.var, x..=x))).chain(choices).chain(steps)
        {
            let range = Interval::from(range);
            declared.entry(var).and_modify(|known| *known = known.hull(range)).or_insert(range);
        }
        let (noun, reached) =
            (annotations.noun.unwrap_or("variable"), annotations.reached.iter().copied().collect());
        Self { variables, start, noun, declared, reached }
    }

    /// The step comes first, and the others are in the order of their declarations.
    pub fn rank(&self, var: AnyVar) -> usize {
        let declaration = self.variables.get(var).ok().filter(|declaration| declaration.role != Role::Step);
        declaration.map_or(0, |declaration| declaration.order + 1)
    }

    pub fn role(&self, var: AnyVar) -> Option<Role> {
        self.variables.get(var).ok().map(|declaration| declaration.role)
    }

    /// The declared range, with the start taken in.
    pub fn declared(&self, var: Var) -> Interval {
        self.declared.get(&var).copied().unwrap_or(Interval::ALL)
    }

    /// A range that a variable is known never to leave.
    pub fn reached(&self, var: Var) -> Interval {
        self.reached.get(&var).copied().unwrap_or(Interval::ALL)
    }

    /// Whether a state variable has one declared value, and so was given a start but no range.
    pub fn is_open(&self, var: Var) -> bool {
        matches!(self.role(AnyVar::Real(var)), Some(Role::State(_))) && self.declared(var).width() == 0.0
    }

    /// The declared range, with room for rounding.
    pub fn covered(&self, var: Var) -> Interval {
        let range = self.declared(var);
        if self.variables.is_whole(var) {
            return range.of_kind(Kind::Integer);
        }
        let room = tolerance::BEYOND_CASES * range.low.abs().max(range.high.abs());
        Interval::new(range.low - room, range.high + room)
    }

    /// The slot of a variable that has no rule.
    pub fn slot(&self, var: AnyVar) -> Slot {
        let (name, noun) = (self.variables.name(var), self.noun);
        let slot = Slot::new(Meaning::Declared(var), Definition::Given, Kind::Boolean, self.rank(var), &name);
        let AnyVar::Real(real) = var else { return slot };
        if let Some(labels) = self.variables.labels(real) {
            let (ranges, description) =
                ([Interval::new(0.0, labels.len() as f64 - 1.0); 2], format!("`{name}`"));
            return Slot { kind: Kind::Integer, ranges, description, is_enumerated: true, ..slot };
        }
        let (reached, is_open) = (self.reached(real), self.is_open(real));
        let ranges = [reached, if is_open { reached } else { self.covered(real) }];
        let (kind, description) = match self.variables.is_whole(real) {
            true if is_open => (Kind::Integer, format!("the integer `{name}`, which has no range,")),
            true => (
                Kind::Integer,
                format!("the integer `{name}`, which can take more than {MOST_CASES} values,"),
            ),
            false => (Kind::Real, format!("the real {noun} `{name}`")),
        };
        Slot { kind, ranges, description, ..slot }
    }
}
