//! What a reader of files knows of a model besides its rules, and what it learns from building it.
use linexpr::Var;

use crate::model::formula::Interval;
use crate::model::{ModelError, Rule};

/// What [`build_annotated`](crate::ModelBuilder::build_annotated) takes. Start from the default, and set fields.
///
/// Unstable: not covered by the compatibility promise.
#[derive(Default)]
#[non_exhaustive]
pub struct Annotations<'a> {
    /// Conditions on the state. Where one fails, a formula need have no value, and a step that lacks one is illegal.
    pub invariants: Vec<Rule>,
    /// Intervals that variables are known never to leave, over which formulas are written out case by case.
    pub reached: Vec<(Var, Interval)>,
    /// Those of them whose intervals hold only for the model's own horizon. A solve that leaves one fails.
    pub checked: Vec<Var>,
    /// Parameters that an action is not to take unless a result depends on them.
    pub optional_parameters: Vec<Var>,
    /// Whether every state in the declared ranges will be solved. A formula with no value at one of them is then
    /// an error at once, unless the booleans show that the initial state cannot get there.
    pub covers_all_states: bool,
    /// What errors call a variable.
    pub noun: Option<&'a str>,
    /// Where a formula was written, for the description of a check.
    pub place: Option<&'a dyn Fn(&Rule) -> String>,
}

/// What building an annotated model has shown.
///
/// Unstable: not covered by the compatibility promise.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    /// The variables of [`Annotations::reached`] whose intervals the rules depend on.
    pub relied_on: Vec<Var>,
    /// A fault at states that the initial state cannot reach. A step that meets one is illegal.
    pub out_of_reach: Option<ModelError>,
}
