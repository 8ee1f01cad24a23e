//! Expands formulas into decision graphs, intermediate variables, terms of the reward and checks.
//!
//! | file | its job |
//! | --- | --- |
//! | `diagram`, `slot` | ordered diagrams with affine leaves, and their variables |
//! | `algebra`, `leaf` | the operators on them |
//! | `cases`, `curve` | products and functions: by cases where there are few values, or else as smooth curves |
//! | `parts`, `sums` | keep sums of many terms small |
//! | `facts`, `scope` | what is known of the formulas and the variables beforehand |
//! | `translate`, `equation`, `coins`, `draw` | from rules to diagrams |
//! | `faults`, `witness`, `reach`, `judge` | where a rule has no value, and whether that matters |
//! | `action`, `emit` | the diagrams of a whole action, and back to rules |
mod action;
mod algebra;
mod annotations;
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

use linexpr::Var;

use super::variables::AnyVar;
use super::{Action, Definition, ModelError, Part, Role, Rule};
pub use annotations::{Annotations, Findings};
use diagram::Diagram;
use emit::Emitter;
use facts::Facts;
use faults::Purpose;
use scope::Scope;
use slot::{Cover, Meaning};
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
    let mut bounded: Vec<_> = at_the_end.map(|var| (variables.target(AnyVar::Real(var)), var)).collect();
    let mut expansions = Vec::new();
    for (index, action) in actions.iter().enumerate() {
        let expansion = translator.expand_action(action, &annotations.invariants);
        expansions.push(expansion.map_err(|error| error.in_action(index, &action.name))?);
    }
    bounded.extend(
        translator.variables_relied_on(Cover::Declared).into_iter().map(|var| (AnyVar::Real(var), var)),
    );
    let mut findings =
        Findings { relied_on: translator.variables_relied_on(Cover::Reached), out_of_reach: None };
    let excused = translator.judge_gaps(&actions, &expansions, annotations, &mut findings)?;

    let mut emitter = Emitter::new(&translator.algebra, &mut draft.variables);
    let optional = annotations.optional_parameters.iter().copied().collect();
    for ((action, expansion), excused) in actions.iter().zip(&expansions).zip(excused) {
        let mut action = emitter.action(action, expansion, &optional);
        for (undefined, is_excused) in expansion.gaps.iter().zip(excused) {
            let list = if is_excused { &mut action.requirements } else { &mut action.checks };
            list.extend(undefined.conditions.iter().map(|&(holds, fault, has_others)| {
                let description = translator.describe(fault, &undefined.part, annotations);
                (
                    if has_others { format!("{description}, or the like") } else { description },
                    emitter.rule(holds),
                )
            }));
        }
        let checks: Vec<_> =
            bounded.iter().filter_map(|&(read, var)| range_check(&scope, &action, read, var)).collect();
        action.checks.extend(checks);
        draft.actions.push(action);
    }
    draft.final_reward = final_reward.map(|reward| emitter.rule(reward));
    Ok(findings)
}

/// The check that `read` stays in the declared range of `var`, beyond which some rule is not right.
fn range_check(scope: &Scope<'_>, action: &Action, read: AnyVar, var: Var) -> Option<(String, Rule)> {
    let is_taken = action.parameters.iter().any(|parameter| parameter.0 == var);
    let (AnyVar::Real(read), true) =
        (read, is_taken || matches!(scope.role(read)?, Role::State(_) | Role::Next(_) | Role::Step))
    else {
        return None;
    };
    let (name, declared, covered) =
        (scope.variables.name(AnyVar::Real(var)), scope.declared(var), scope.covered(var));
    let room = if scope.variables.is_whole(var) { 0.5 } else { 0.0 };
    let holds = Rule::if_test(read.at_least(covered.low - room), read.at_most(covered.high + room), 0.0);
    let (low, high) = (declared.low, declared.high);
    let cause = format!(
        "a rule is written out case by case for `{name}` from {low} to {high}, and it needs a wider range"
    );
    Some((cause, holds))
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

    fn variables_relied_on(&self, cover: Cover) -> Vec<Var> {
        let declared = |slot| match self.algebra.slots[slot].meaning {
            Meaning::Declared(AnyVar::Real(var)) => Some(var),
            _ => None,
        };
        self.algebra.relied_on(cover).into_iter().filter_map(declared).collect()
    }
}
