//! Finds a state at which a fault is certain to be met, for an error to show.
use linexpr::Var;
use rustc_hash::FxHashSet;
use xadd_core::raw::with_stack;

use super::diagram::{Diagram, Entry, Subject, Test};
use super::slot::{Definition, Meaning};
use super::translate::Translator;
use crate::model::formula::{Interval, Kind};
use crate::model::variables::AnyVar;
use crate::model::{ModelError, Role};

/// The most variables that an error shows.
const SHOWN: usize = 8;

/// The states to look among.
#[derive(Clone, Copy, PartialEq)]
pub enum Among {
    Start,
    DeclaredRanges,
}

struct Search<'s, 'a> {
    translator: &'s Translator<'a>,
    among: Among,
    path: Vec<(Var, f64)>,
    barren: FxHashSet<Diagram>,
}

impl Translator<'_> {
    /// The error for one of the faults, with values that lead to it. Tests of several variables are not followed.
    pub fn witness(&self, faults: Diagram, among: Among) -> Option<ModelError> {
        let mut search = Search { translator: self, among, path: Vec::new(), barren: FxHashSet::default() };
        let Entry::Fault(cause) = self.algebra.store.entry(search.fault_under(faults)?) else { return None };
        let mut settings: Vec<_> =
            search.path.into_iter().filter_map(|(var, value)| self.setting(var, value)).collect();
        if settings.len() > SHOWN {
            // In a long list, what is true says the most.
            settings.sort_by_key(|setting| setting.ends_with("false"));
            settings.splice(SHOWN.., ["…".to_owned()]);
        }
        Some(cause.error(&if settings.is_empty() {
            String::new()
        } else {
            format!(", where {}", settings.join(", "))
        }))
    }

    fn setting(&self, var: Var, value: f64) -> Option<String> {
        let slot = &self.algebra.slots[var];
        let shown = match slot.meaning {
            Meaning::Declared(AnyVar::Boolean(_)) => (value != 0.0).to_string(),
            Meaning::Declared(AnyVar::Real(var)) => {
                let label = self.scope.variables.labels(var).and_then(|labels| labels.get(value as usize));
                label.map_or_else(|| value.to_string(), String::clone)
            }
            _ => return None,
        };
        Some(format!("`{}` = {shown}", slot.name))
    }
}

impl Search<'_, '_> {
    fn fault_under(&mut self, diagram: Diagram) -> Option<Diagram> {
        let test = match *self.translator.algebra.store.entry(diagram) {
            Entry::Fault(_) => return Some(diagram),
            Entry::Branch(test, ..) if self.barren.insert(diagram) => test,
            _ => return None,
        };
        let store = &self.translator.algebra.store;
        let var = match test.subject {
            Subject::Boolean(slot) => Var::new(slot as usize),
            Subject::Form(form) => {
                store.form(form).terms().next().filter(|_| store.form(form).terms().len() == 1)?.0
            }
        };
        let (run, rest) = store.run(diagram, test.subject);
        self.candidates(var, &run).into_iter().find_map(|value| {
            let fails = |(test, _): &(Test, _)| match test.subject {
                Subject::Boolean(_) => value == 0.0,
                Subject::Form(_) => value > test.threshold() || value == test.threshold() && !test.inclusive,
            };
            self.path.push((var, value));
            let found = with_stack(|| {
                self.fault_under(run.get(run.partition_point(fails)).map_or(rest, |side| side.1))
            });
            self.path.truncate(self.path.len() - usize::from(found.is_none()));
            found
        })
    }

    /// Values that a variable can take, with one on each side of these tests that has any.
    fn candidates(&self, var: Var, run: &[(Test, Diagram)]) -> Vec<f64> {
        let Some(range) = self.range(var).filter(|range| range.is_finite()) else { return Vec::new() };
        let thresholds = run.iter().map(|(test, _)| range.clamp(test.threshold()));
        let points: Vec<_> = [range.low].into_iter().chain(thresholds).chain([range.high]).collect();
        if self.translator.algebra.slots[var].kind != Kind::Real {
            return points.into_iter().map(|point| range.clamp(point.ceil()) + 0.0).collect();
        }
        points.iter().copied().chain(points.windows(2).map(|pair| pair[0].midpoint(pair[1]))).collect()
    }

    fn range(&self, var: Var) -> Option<Interval> {
        let (scope, slot) = (self.translator.scope, &self.translator.algebra.slots[var]);
        let declared = match (slot.meaning, &slot.definition) {
            (Meaning::Declared(declared), Definition::Given) => declared,
            _ => {
                return (slot.kind == Kind::Boolean && self.among == Among::DeclaredRanges)
                    .then_some(Interval::EITHER);
            }
        };
        match (declared, scope.role(declared)?, self.among) {
            (AnyVar::Real(_), Role::State(at), Among::Start) => {
                scope.start?.reals().get(at).copied().map(Interval::point)
            }
            (AnyVar::Boolean(_), Role::State(at), Among::Start) => {
                scope.start?.booleans().get(at).map(|&value| Interval::point(f64::from(value)))
            }
            (_, Role::Step, Among::Start) => Some(Interval::point(0.0)),
            // Each action has its own range for a parameter, and its own rule for noise.
            (AnyVar::Real(_), Role::Parameter | Role::Noise, _) => None,
            (AnyVar::Real(real), ..) => Some(scope.declared(real).of_kind(slot.kind)),
            (AnyVar::Boolean(_), ..) => Some(Interval::EITHER),
        }
    }
}
