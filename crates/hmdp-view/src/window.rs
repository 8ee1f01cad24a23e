//! The part of the state space that is shown.

use std::ops::RangeInclusive;

use hmdp::{BoolVar, Levels, LinExpr, Model, Solution, Stage, State, Var, Xadd};
use hmdp_formats::advice::Remedy;
use hmdp_formats::states::{self, Field};

use crate::error::{Error, Result};

/// What a reader has asked for: variables held at values, and ranges of others.
#[derive(Clone, Debug)]
pub(crate) struct Window {
    pub reals: Vec<Option<f64>>,
    pub booleans: Vec<Option<bool>>,
    pub ranges: Vec<Option<RangeInclusive<f64>>>,
}

/// The model's initial state, or else the middle of its box.
pub(crate) fn default_state(model: &Model) -> State {
    model.initial_state().cloned().unwrap_or_else(|| {
        let middles = model.reals().iter().map(|real| {
            let middle = real.range().start().midpoint(*real.range().end());
            if real.levels().is_some() { middle.floor() } else { middle }
        });
        State::new(middles.collect(), vec![false; model.booleans().len()])
    })
}

/// The position of `name`, or else of the only name that differs from it just in case and spaces.
pub(crate) fn find<'a>(names: impl Iterator<Item = &'a str>, name: &str, kind: &str) -> Result<usize> {
    let (names, fold): (Vec<&str>, _) = (names.collect(), |name: &str| name.replace(' ', "").to_lowercase());
    let alike: Vec<usize> = (0..names.len()).filter(|&at| fold(names[at]) == fold(name)).collect();
    let found =
        names.iter().position(|known| *known == name).or(alike.first().copied().filter(|_| alike.len() == 1));
    found.ok_or_else(|| {
        let known = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
        Error::request(format_args!("`{name}` is not {kind}; the model has {known}"))
    })
}

/// The variable of a stage's diagrams that has this name.
pub(crate) fn find_real(model: &Model, name: &str) -> Result<Var> {
    find(model.reals().iter().map(|real| real.name()), name, "a continuous state variable").map(Var::new)
}

/// A state in which the variable at `position`, counting reals and then booleans, has the value `text`. Values
/// are thus spelt as in any state.
fn read_value(model: &Model, position: usize, text: &str) -> Result<State> {
    let state = default_state(model);
    let pairs = states::to_pairs(model, &state).enumerate();
    let value = |at, own: Field<'_>| if at == position { text.to_owned() } else { own.to_string() };
    Ok(states::from_pairs(model, pairs.map(|(at, (name, own))| (name, value(at, own))))?)
}

impl Window {
    /// Nothing is held, and no range is given.
    pub fn new(model: &Model) -> Self {
        let (reals, booleans) = (model.reals().len(), model.booleans().len());
        Self { reals: vec![None; reals], booleans: vec![None; booleans], ranges: vec![None; reals] }
    }

    pub fn hold(&mut self, model: &Model, name: &str, value: &str) -> Result<()> {
        let booleans = model.booleans().iter().map(|boolean| boolean.name());
        let position =
            find(model.reals().iter().map(|real| real.name()).chain(booleans), name, "a state variable")?;
        let state = read_value(model, position, value)?;
        let is_repeated = match position.checked_sub(self.reals.len()) {
            None => self.reals[position].replace(state.reals()[position]).is_some(),
            Some(at) => self.booleans[at].replace(state.booleans()[at]).is_some(),
        };
        if is_repeated { Err(Error::request(format_args!("`{name}` is given twice"))) } else { Ok(()) }
    }

    pub fn narrow(&mut self, model: &Model, name: &str, ends: [&str; 2]) -> Result<()> {
        let at = find_real(model, name)?.index();
        let read = |text: &str| match text.trim().parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(number),
            _ => read_value(model, at, text).map(|state| state.reals()[at]),
        };
        let (low, high) = (read(ends[0])?, read(ends[1])?);
        let range = if model.reals()[at].levels().is_some() { low.ceil()..=high.floor() } else { low..=high };
        if range.is_empty() {
            return Err(Error::request(format_args!(
                "`{name}` has no value from {} to {}",
                ends[0], ends[1]
            )));
        }
        self.ranges[at] = Some(range);
        Ok(())
    }

    /// The range that is asked of a variable, which is a point if it is held.
    pub fn asked(&self, at: usize) -> Option<RangeInclusive<f64>> {
        self.reals[at].map(|value| value..=value).or_else(|| self.ranges[at].clone())
    }

    /// What is asked for of a box, or `None` if the two do not meet.
    pub fn overlap(&self, whole: &[RangeInclusive<f64>]) -> Option<Vec<RangeInclusive<f64>>> {
        let ranges = whole.iter().enumerate();
        ranges.map(|(at, range)| overlap(range, &self.asked(at).unwrap_or(range.clone()))).collect()
    }

    /// Fails unless all that is asked for lies within a stage's box.
    pub fn check(&self, solution: &Solution, stage: &Stage) -> Result<()> {
        for (at, (real, range)) in solution.model().reals().iter().zip(stage.ranges()).enumerate() {
            if self
                .asked(at)
                .is_some_and(|asked| !range.contains(asked.start()) || !range.contains(asked.end()))
            {
                let [low, high] = [range.start(), range.end()].map(|end| Field::of_real(real, *end));
                let (name, stage) = (real.name(), stage.horizon());
                let cause =
                    format!("{name} must lie within {low}..{high}, the range that stage {stage} answers for");
                let remedy = if solution.options().from_start {
                    Remedy::AllStates
                } else {
                    Remedy::Bound(name.to_owned())
                };
                return Err(Error::NotCovered(cause, remedy));
            }
        }
        Ok(())
    }

    /// A function with the held booleans fixed, on a box. It does not read a variable whose range is a point.
    pub fn cut(&self, function: &Xadd, ranges: &[RangeInclusive<f64>]) -> Result<Xadd> {
        let mut function = function.clone();
        for (at, value) in self.booleans.iter().enumerate().filter_map(|(at, value)| Some((at, (*value)?))) {
            function = function.restrict(BoolVar::new(at), value)?;
        }
        let points = (0..ranges.len()).map(Var::new).filter(|var| !has_extent(&ranges[var.index()]));
        let images: Vec<_> = points.map(|var| (var, image(ranges, var))).collect();
        if images.is_empty() && ranges == function.store().ranges() {
            return Ok(function);
        }
        Ok(function.substitute_within(&images, ranges)?)
    }

    /// The state that slices of a stage pass through. It has the held values, and otherwise those of `near`, or
    /// the nearest that `covered` is not 0 at. The result is `None` if no covered state has the held values.
    pub fn anchor(&self, model: &Model, covered: &Xadd, near: &State) -> Result<Option<State>> {
        let Some(mut ranges) = self.overlap(covered.store().ranges()) else { return Ok(None) };
        let mut fixed = self.clone();
        let is_covered = |fixed: &Self, ranges: &[_]| -> Result<bool> {
            Ok(fixed.cut(covered, ranges)?.range()?.is_some_and(|values| *values.end() > 0.0))
        };
        if !is_covered(&fixed, &ranges)? {
            return Ok(None);
        }
        for (at, &wanted) in near.booleans().iter().enumerate().filter(|(at, _)| self.booleans[*at].is_none())
        {
            fixed.booleans[at] = Some(wanted);
            if !is_covered(&fixed, &ranges)? {
                fixed.booleans[at] = Some(!wanted);
            }
        }
        for (at, real) in model.reals().iter().enumerate() {
            let (low, high) = ranges[at].clone().into_inner();
            let mut candidates = vec![near.reals()[at].clamp(low, high)];
            if let Some(Levels::Labels(labels)) = real.levels() {
                candidates.extend(
                    (0..labels.len()).map(|label| label as f64).filter(|label| (low..=high).contains(label)),
                );
            }
            for value in candidates {
                ranges[at] = value..=value;
                if is_covered(&fixed, &ranges)? {
                    break;
                }
            }
        }
        let reals = ranges.iter().map(|range| *range.start()).collect();
        Ok(Some(State::new(reals, fixed.booleans.into_iter().flatten().collect())))
    }
}

pub(crate) fn has_extent(range: &RangeInclusive<f64>) -> bool {
    range.start() < range.end()
}

pub(crate) fn overlap(a: &RangeInclusive<f64>, b: &RangeInclusive<f64>) -> Option<RangeInclusive<f64>> {
    Some(a.start().max(*b.start())..=a.end().min(*b.end())).filter(|range| !range.is_empty())
}

/// A variable, or its value where its range is a point.
pub(crate) fn image(ranges: &[RangeInclusive<f64>], var: Var) -> LinExpr {
    let range = &ranges[var.index()];
    if has_extent(range) { var.into() } else { (*range.start()).into() }
}
