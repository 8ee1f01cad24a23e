//! Expands formulas into decision graphs, intermediate variables, terms of the reward and checks.
//!
//! | file | its job |
//! | --- | --- |
//! | `diagram`, `slot` | ordered diagrams with affine leaves, and their variables |
//! | `algebra`, `leaf` | the operators on them |
//! | `cases`, `bounds`, `curve` | products and functions: by cases where there are few values, or else as smooth curves |
//! | `parts`, `sums` | keep sums of many terms small |
//! | `facts`, `scope` | what is known of the formulas and the variables beforehand |
//! | `translate`, `equation`, `coins`, `draw` | from rules to diagrams |
//! | `faults`, `witness`, `reach`, `judge` | where a rule has no value, and whether that matters |
//! | `action`, `emit` | the diagrams of a whole action, and back to rules |
mod action;
mod algebra;
mod annotations;
mod bounds;
mod cases;
mod coins;
mod curve;
mod diagram;
mod draw;
mod emit;
mod equation;
mod facts;
mod faults;
mod judge;
mod leaf;
mod parts;
mod reach;
mod scope;
mod slot;
mod sums;
mod translate;
mod witness;

use super::{Action, Definition, ModelError, Part, Rule};
pub use annotations::{Annotations, Findings};
use bounds::Bound;
use diagram::Diagram;
use emit::Emitter;
use facts::Facts;
use faults::Purpose;
use scope::Scope;
use slot::Cover;
use translate::Translator;
use witness::Among;

/// Replaces the rules of a model that has any formula, or that is annotated.
pub(super) fn expand(
    draft: &mut Definition,
    annotations: Option<&Annotations<'_>>,
) -> Result<Findings, ModelError> {
    let mut rules = draft.actions.iter().flat_map(Action::rules).chain(&draft.final_reward);
    if annotations.is_none() && rules.all(|rule| rule.as_formula().is_none()) {
        return Ok(Findings::default());
    }
    drop(rules);
    let (none, variables, final_reward) =
        (Annotations::default(), draft.variables.clone(), draft.final_reward.take());
    let annotations = annotations.unwrap_or(&none);
    let actions: Vec<_> = draft.actions.drain(..).map(|action| action.in_formulas(&variables)).collect();
    let scope = Scope::new(&variables, &actions, (draft.initial_state.as_ref(), draft.horizon), annotations);
    let mut groups: Vec<Vec<_>> = actions.iter().map(|action| action.rules().collect()).collect();
    groups.push(annotations.invariants.iter().chain(&final_reward).collect());
    let mut translator = Translator::new(&scope, Facts::new(&groups, &variables)?);

    let final_reward = final_reward.as_ref().map(|reward| translator.final_reward(reward)).transpose();
    let final_reward = final_reward.map_err(|error| error.in_part(Part::FinalReward))?;
    let at_the_end = translator.variables_relied_on(Cover::Declared).into_iter();
    let next = |var| variables.real_states.iter().find(|real| real.var == var).map_or(var, |real| real.next);
    let mut bounds: Vec<_> = at_the_end.map(|var| Bound::declared(&scope, var, next(var))).collect();
    let mut expansions = Vec::new();
    for (index, action) in actions.iter().enumerate() {
        let expansion = translator.expand_action(action, &annotations.invariants);
        expansions.push(expansion.map_err(|error| error.in_action(index, &action.name))?);
    }
    let declared = translator.variables_relied_on(Cover::Declared).into_iter();
    bounds.extend(declared.map(|var| Bound::declared(&scope, var, var)));
    let relied_on = translator.variables_relied_on(Cover::Reached);
    bounds.extend(
        relied_on
            .iter()
            .filter(|var| annotations.checked.contains(var))
            .map(|&var| Bound::reached(&scope, var)),
    );
    let mut findings = Findings { relied_on, out_of_reach: None };
    let excused = translator.judge_gaps(&actions, &expansions, annotations, &mut findings)?;

    let mut emitter = Emitter::new(&translator.algebra, &mut draft.variables);
    let optional = annotations.optional_parameters.iter().copied().collect();
    for ((action, expansion), excused) in actions.iter().zip(&expansions).zip(excused) {
        let mut action = emitter.action(action, expansion, &optional);
        for (undefined, is_excused) in expansion.gaps.iter().zip(excused) {
            let list = if is_excused { &mut action.requirements } else { &mut action.checks };
            for &(holds, fault, has_others) in &undefined.conditions {
                let description = translator.describe(fault, &undefined.part, annotations);
                list.push((description + if has_others { ", or the like" } else { "" }, emitter.rule(holds)));
            }
        }
        let checks: Vec<_> = bounds.iter().filter_map(|bound| bound.check_for(&scope, &action)).collect();
        action.checks.extend(checks);
        draft.actions.push(action);
    }
    draft.final_reward = final_reward.map(|reward| emitter.rule(reward));
    Ok(findings)
}

impl<'a> Translator<'a> {
    /// It comes before any action, since it can have no intermediate variables.
    fn final_reward(&mut self, reward: &'a Rule) -> Result<Diagram, ModelError> {
        let value = self.value(reward);
        match self.faultless((value, reward), Purpose::FinalReward, &[])? {
            (diagram, None) => Ok(diagram),
            (_, Some(gap)) => Err(self
                .witness(gap.faults, Among::DeclaredRanges)
                .unwrap_or_else(|| self.causes(gap.faults)[0].1.error(""))),
        }
    }
}
