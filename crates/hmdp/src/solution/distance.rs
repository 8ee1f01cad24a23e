//! How far apart two solutions are.
use xadd_core::{BoolVar, Entry, Space, Store, Var};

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
    /// Variables are matched by name, and the states compared are those that both models declare.
    pub fn largest_gap(&self, other: &Self) -> Result<Gap, QueryError> {
        let (ours, theirs) = (self.value_function()?, other.value_function()?);
        let (space, their_space) = (ours.store().space(), theirs.store().space());
        let (reals, booleans) = (match_reals(space, their_space)?, match_booleans(space, their_space)?);
        let mut ranges: Vec<_> = space.reals().map(|var| space.range(var)).collect();
        for (var, ours) in their_space.reals().zip(&reals) {
            let (a, b) = (&ranges[ours.index()], their_space.range(var));
            ranges[ours.index()] = a.start().max(*b.start())..=a.end().min(*b.end());
            if ranges[ours.index()].is_empty() {
                return Err(QueryError::Incomparable(format!(
                    "their ranges of {} do not meet",
                    space.real_name(*ours)
                )));
            }
        }
        let rename = |entry| match entry {
            Entry::Leaf(value) => Entry::Leaf(value.substitute(|var| reals[var.index()])),
            Entry::Boolean { var, yes, no } => Entry::Boolean { var: booleans[var.index()], yes, no },
            Entry::Test { test, yes, no } => {
                Entry::Test { test: test.substitute(|var| reals[var.index()]), yes, no }
            }
        };
        let store: Store = ours.store().within(&ranges)?;
        let gap = ours.largest_gap(
            &store.from_table(&theirs.to_table()?.into_iter().map(rename).collect::<Vec<_>>())?,
        )?;
        Ok(Gap { size: gap.size, state: State::new(gap.reals, gap.booleans) })
    }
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
