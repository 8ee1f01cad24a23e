//! How far apart two solutions are.
use std::ops::RangeInclusive;

use xadd_core::{BoolVar, Entry, Space, Var, Xadd};

use crate::{QueryError, Stage, State};

/// The largest distance between the values of two stages.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gap {
    /// The supremum of the distance. It is infinite if one value is infinite where the other is not the same.
    pub size: f64,
    /// A state where it is reached, or one just short of the jump where it is approached.
    pub state: State,
}

impl Stage {
    /// The exact largest gap between two stages' values, and a state where it lies.
    ///
    /// Variables are matched by name, and the states compared are those that both models declare. If a solve was
    /// from the start, they are those that both stages cover.
    pub fn largest_gap(&self, other: &Self) -> Result<Gap, QueryError> {
        let (ours, theirs) = (self.value_function()?, other.value_function()?);
        let (space, their_space) = (ours.store().space(), theirs.store().space());
        let (reals, booleans) = (match_reals(space, their_space)?, match_booleans(space, their_space)?);
        let is_from_start = self.solution.options().from_start || other.solution.options().from_start;
        let range = |stage: &Self, space: &Space, var: Var| match is_from_start {
            true => stage.ranges()[var.index()].clone(),
            false => space.range(var),
        };
        let mut ranges: Vec<_> = space.reals().map(|var| range(self, space, var)).collect();
        let mut whole = Vec::new();
        for (var, &own) in their_space.reals().zip(&reals) {
            let (a, b) = (&ranges[own.index()], range(other, their_space, var));
            let (mut low, mut high) = (a.start().max(*b.start()), a.end().min(*b.end()));
            if [(self, own), (other, var)]
                .iter()
                .any(|(stage, var)| stage.solution.model().reals()[var.index()].levels().is_some())
            {
                (low, high) = (low.ceil(), high.floor());
                whole.push(own.index());
            }
            if low > high {
                return Err(QueryError::Incomparable(format!(
                    "their ranges of {} do not meet",
                    space.real_name(own)
                )));
            }
            ranges[own.index()] = low..=high;
        }

        let store = ours.store().within(&ranges)?;
        let rename = |entry| match entry {
            Entry::Leaf(value) => Entry::Leaf(value.substitute(|var| reals[var.index()])),
            Entry::Boolean { var, yes, no } => Entry::Boolean { var: booleans[var.index()], yes, no },
            Entry::Test { test, yes, no } => {
                Entry::Test { test: test.substitute(|var| reals[var.index()]), yes, no }
            }
        };
        let adopt = |function: &Xadd| {
            store.from_table(&function.to_table()?.into_iter().map(rename).collect::<Vec<_>>())
        };
        let both = self.covered()?.mul(&adopt(&other.covered()?)?)?;
        let covered = at_whole_points([&both, &store.leaf(0.0)?], &ranges, &whole)?;
        if covered.size == 0.0 {
            return Err(QueryError::Incomparable("no state is covered by both".into()));
        }
        // Elsewhere both become −∞, which is no distance.
        let mask = both.with_constants(|value| if value == Some(0.0) { f64::NEG_INFINITY } else { 0.0 })?;
        let gap =
            at_whole_points([&ours.plus(1.0, &mask)?, &adopt(&theirs)?.plus(1.0, &mask)?], &ranges, &whole)?;
        Ok(if gap.size > 0.0 { gap } else { Gap { size: 0.0, ..covered } })
    }
}

/// The largest gap on a box, where the variables at the positions `whole` are whole, by branch and bound.
fn at_whole_points(
    [a, b]: [&Xadd; 2],
    ranges: &[RangeInclusive<f64>],
    whole: &[usize],
) -> Result<Gap, QueryError> {
    let mask = whole.iter().filter(|&&at| at < 64).fold(0, |mask, at| mask | 1 << at);
    let (mut best, mut open) = (Gap { size: -1.0, state: State::default() }, vec![ranges.to_vec()]);
    while let Some(ranges) = open.pop() {
        let [a, b] = [a, b].map(|function| function.within(&ranges)?.at_whole_points(mask));
        let gap = a?.largest_gap(&b?)?;
        if gap.size <= best.size {
            continue;
        }
        let Some(&at) = whole.iter().find(|&&at| gap.reals[at].fract() != 0.0) else {
            best = Gap { size: gap.size, state: State::new(gap.reals, gap.booleans) };
            continue;
        };
        for part in [gap.reals[at].ceil()..=*ranges[at].end(), *ranges[at].start()..=gap.reals[at].floor()] {
            open.push([&ranges[..at], &[part], &ranges[at + 1..]].concat());
        }
    }
    Ok(best)
}

fn only_one_has(name: &str) -> QueryError {
    QueryError::Incomparable(format!("only one has the state variable {name}"))
}

/// Our variable for each of theirs.
fn match_reals(ours: &Space, theirs: &Space) -> Result<Vec<Var>, QueryError> {
    let find = |from: &Space, to: &Space| -> Result<Vec<_>, _> {
        from.reals()
            .map(|var| to.find_real(from.real_name(var)).ok_or_else(|| only_one_has(from.real_name(var))))
            .collect()
    };
    find(ours, theirs).and(find(theirs, ours))
}

fn match_booleans(ours: &Space, theirs: &Space) -> Result<Vec<BoolVar>, QueryError> {
    let find = |from: &Space, to: &Space| -> Result<Vec<_>, _> {
        from.booleans()
            .map(|var| {
                to.find_boolean(from.boolean_name(var)).ok_or_else(|| only_one_has(from.boolean_name(var)))
            })
            .collect()
    };
    find(ours, theirs).and(find(theirs, ours))
}
