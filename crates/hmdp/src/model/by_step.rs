//! Data that change with the step.
use linexpr::Var;

use super::{Action, Fault, ModelError, Rule};

/// The value at position `step`, found by a balanced tree of tests. The last one also stands for later steps.
pub(super) fn lookup(step: Var, values: &[Rule]) -> Rule {
    let mut runs: Vec<_> = values.iter().enumerate().collect();
    runs.dedup_by(|(_, later), (_, earlier)| match (later.as_leaf(), earlier.as_leaf()) {
        (Some(later), Some(earlier)) => later == earlier,
        _ => later.address() == earlier.address(),
    });
    search(step, &runs)
}

/// `runs` has each value with the first step that it is for.
fn search(step: Var, runs: &[(usize, &Rule)]) -> Rule {
    match runs {
        // `build` refuses an empty list.
        [] => Rule::from(0.0),
        [(_, only)] => Rule::clone(only),
        _ => {
            let (early, late) = runs.split_at(runs.len() / 2);
            Rule::if_test(step.below(late[0].0 as f64 - 0.5), search(step, early), search(step, late))
        }
    }
}

/// Refuses a horizon beyond the data, and adds a check to each action, since a solver may be given another.
pub(super) fn limit_steps(
    actions: &mut [Action],
    step: Var,
    values: usize,
    horizon: usize,
) -> Result<(), ModelError> {
    if values < horizon {
        return Err(ModelError::new(Fault::TooFewValues { values, horizon }));
    }
    let description = format!("a list of data by step has only {values} values");
    let check = (description, Rule::when(step.below(values as f64 - 0.5)));
    actions.iter_mut().for_each(|action| action.checks.push(check.clone()));
    Ok(())
}
