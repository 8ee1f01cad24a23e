//! A model's variables and their roles.
use std::ops::RangeInclusive;

use linexpr::{Position, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use xadd_core::BoolVar;

use super::{Fault, ModelError, Part, limits};

/// What a variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// The state variable at this position of [`Model::reals`](super::Model::reals) or [`Model::booleans`](super::Model::booleans).
    State(usize),
    /// The next value of the state variable at this position.
    Next(usize),
    /// A value that is worked out, or drawn, within a step.
    Intermediate,
    /// A choice that comes with the action. A boolean one is called a switch.
    Parameter,
    /// A value that an adversary chooses.
    Noise,
    /// The number of steps taken, which is 0 at the start.
    Step,
}

/// Marks a continuous state variable that only takes whole values.
///
/// A solution is right at those values, and says nothing in between.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Levels {
    /// An integer.
    Integer,
    /// An enumeration, held as 0, 1, … in the order of its labels.
    Labels(Vec<String>),
}

/// A continuous state variable.
#[derive(Clone, Debug, PartialEq)]
pub struct RealState {
    pub(super) name: String,
    pub(super) var: Var,
    pub(super) next: Var,
    pub(super) range: RangeInclusive<f64>,
    pub(super) levels: Option<Levels>,
}

impl RealState {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its current value, in rules and in a solution's diagrams.
    pub fn var(&self) -> Var {
        self.var
    }

    /// Its next value, in rules.
    pub fn next(&self) -> Var {
        self.next
    }

    /// Where answers are wanted. The dynamics are not clipped to it.
    pub fn range(&self) -> RangeInclusive<f64> {
        self.range.clone()
    }

    /// Its whole values, if it takes no others.
    pub fn levels(&self) -> Option<&Levels> {
        self.levels.as_ref()
    }

    /// Whether the variable can take `value`: it is finite, and one of the levels if there are any.
    pub fn admits(&self, value: f64) -> bool {
        match &self.levels {
            None => value.is_finite(),
            Some(Levels::Integer) => value.fract() == 0.0,
            Some(Levels::Labels(labels)) => {
                value.fract() == 0.0 && (0.0..labels.len() as f64).contains(&value)
            }
        }
    }

    /// Whether it is an axis of the solver's cells. An enumeration is not.
    fn is_coordinate(&self) -> bool {
        !matches!(self.levels, Some(Levels::Labels(_)))
    }

    pub(super) fn check(&self) -> Result<(), Fault> {
        if matches!(&self.levels, Some(Levels::Labels(labels)) if labels.is_empty()) {
            return Err(Fault::NoLabels);
        }
        check_range(&self.range)?;
        if let Some(Levels::Labels(labels)) = &self.levels {
            check_names(labels.iter().map(String::as_str))?;
            if *self.range.start() < 0.0 || *self.range.end() > labels.len() as f64 - 1.0 {
                return Err(Fault::RangeBeyondLabels(labels.len()));
            }
        }
        Ok(())
    }
}

/// A boolean state variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BoolState {
    pub(super) name: String,
    pub(super) var: BoolVar,
    pub(super) next: BoolVar,
}

impl BoolState {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its current value, in rules.
    pub fn var(&self) -> BoolVar {
        self.var
    }

    /// Its next value, in rules.
    pub fn next(&self) -> BoolVar {
        self.next
    }
}

/// A variable of either type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum AnyVar {
    Real(Var),
    Boolean(BoolVar),
}

/// The index that stands for the next value of a variable that has none, until `build` refuses it.
pub(super) const NO_NEXT_VALUE: usize = usize::MAX;

#[derive(Clone, Debug)]
pub(super) struct Declaration {
    pub name: String,
    pub role: Role,
    /// How many variables of either type were declared before it.
    pub order: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Variables {
    pub reals: Vec<Declaration>,
    pub booleans: Vec<Declaration>,
    pub real_states: Vec<RealState>,
    pub boolean_states: Vec<BoolState>,
    pub parameters: Vec<Var>,
    pub whole_parameters: FxHashSet<Var>,
    /// The value that a parameter has when it is left alone, where the model has such a notion.
    pub defaults: FxHashMap<Var, f64>,
    pub step: Option<Var>,
}

impl Variables {
    pub fn count(&self) -> usize {
        self.reals.len() + self.booleans.len()
    }

    pub fn declare_real(&mut self, name: String, role: Role) -> Var {
        self.reals.push(Declaration { name, role, order: self.count() });
        Var::at(position(self.reals.len() - 1, role))
    }

    pub fn declare_boolean(&mut self, name: String, role: Role) -> BoolVar {
        self.booleans.push(Declaration { name, role, order: self.count() });
        BoolVar::at(position(self.booleans.len() - 1, role))
    }

    pub fn get(&self, var: AnyVar) -> Result<&Declaration, Fault> {
        let (declarations, index) = match var {
            AnyVar::Real(var) => (&self.reals, var.index()),
            AnyVar::Boolean(var) => (&self.booleans, var.index()),
        };
        declarations.get(index).ok_or(if index == NO_NEXT_VALUE {
            Fault::NoNextValue
        } else {
            Fault::Undeclared
        })
    }

    /// Whether a variable takes only whole values, by its declaration.
    pub fn is_whole(&self, var: Var) -> bool {
        match self.reals.get(var.index()).map(|declaration| declaration.role) {
            Some(Role::State(position) | Role::Next(position)) => self.real_states[position].levels.is_some(),
            Some(Role::Step) => true,
            _ => self.whole_parameters.contains(&var),
        }
    }

    /// The labels of an enumeration, or of its next value.
    pub fn labels(&self, var: Var) -> Option<&[String]> {
        let (Role::State(position) | Role::Next(position)) = self.reals.get(var.index())?.role else {
            return None;
        };
        if let Some(Levels::Labels(labels)) = &self.real_states[position].levels {
            Some(labels)
        } else {
            None
        }
    }

    /// The variable that an equation for `var` gives a value: for a state variable, its next value.
    pub fn target(&self, var: AnyVar) -> AnyVar {
        match (var, self.get(var).map(|declaration| declaration.role)) {
            (AnyVar::Real(_), Ok(Role::State(at))) => AnyVar::Real(self.real_states[at].next),
            (AnyVar::Boolean(_), Ok(Role::State(at))) => AnyVar::Boolean(self.boolean_states[at].next),
            _ => var,
        }
    }

    /// How many of the state variables are axes of the solver's cells.
    pub fn coordinates(&self) -> usize {
        self.real_states.iter().filter(|real| real.is_coordinate()).count()
    }

    /// The range that a parameter can take within `range`: a whole one ends at whole values.
    pub fn parameter_range(
        &self,
        var: Var,
        range: &RangeInclusive<f64>,
    ) -> Result<RangeInclusive<f64>, Fault> {
        check_range(range)?;
        if !self.is_whole(var) {
            return Ok(range.clone());
        }
        let (min, max) = (*range.start(), *range.end());
        let whole = min.ceil() + 0.0..=max.floor();
        if whole.is_empty() { Err(Fault::NoWholeValue { min, max }) } else { Ok(whole) }
    }

    /// The name to show in an error.
    pub fn name(&self, var: AnyVar) -> String {
        self.get(var).map(|declaration| declaration.name.clone()).unwrap_or_default()
    }

    pub fn check(&self) -> Result<(), ModelError> {
        let count = self.count();
        if count > limits::VARIABLES {
            return Err(ModelError::new(Fault::TooManyVariables(count)));
        }
        if self.coordinates() > limits::COORDINATES {
            return Err(ModelError::new(Fault::TooManyCoordinates(self.coordinates())));
        }
        let names = self.reals.iter().chain(&self.booleans).map(|declaration| declaration.name.as_str());
        check_names(names).map_err(ModelError::new)?;
        for (&parameter, default) in &self.defaults {
            let declaration = self.get(AnyVar::Real(parameter)).map_err(ModelError::new)?;
            if declaration.role != Role::Parameter {
                return Err(ModelError::new(Fault::wrong_role(&declaration.name, "an action parameter")));
            } else if !default.is_finite() {
                return Err(ModelError::new(Fault::NotFinite).in_part(Part::Range(declaration.name.clone())));
            }
        }
        self.real_states.iter().try_for_each(|real| {
            real.check().map_err(|fault| ModelError::new(fault).in_part(Part::Range(real.name.clone())))
        })
    }
}

fn position(index: usize, role: Role) -> Position {
    Position::in_model(index, if let Role::State(at) = role { Some(at) } else { None })
}

pub(super) fn check_range(range: &RangeInclusive<f64>) -> Result<(), Fault> {
    let (min, max) = (*range.start(), *range.end());
    if !(max - min).is_finite() {
        Err(Fault::NotFinite)
    } else if min > max {
        Err(Fault::MinAboveMax { min, max })
    } else {
        Ok(())
    }
}

fn check_names<'a>(names: impl Iterator<Item = &'a str>) -> Result<(), Fault> {
    let mut seen = FxHashSet::default();
    for name in names {
        check_name(name, &mut seen)?;
    }
    Ok(())
}

pub(super) fn check_name<'a>(name: &'a str, seen: &mut FxHashSet<&'a str>) -> Result<(), Fault> {
    if name.is_empty() || name.contains(char::is_control) {
        Err(Fault::BadName(name.to_owned()))
    } else if !seen.insert(name) {
        Err(Fault::DuplicateName(name.to_owned()))
    } else {
        Ok(())
    }
}
