//! Why no action is legal at a state.
use std::fmt;

use super::of_stage::Policy;
use crate::model::World;
use crate::{Action, Equation, Model, QueryError, Rule, RuleNode, Stage, State};
use xadd_core::raw::with_stack;

/// The search for an illegal outcome gives up after this many.
const MOST_OUTCOMES: usize = 1 << 12;

/// What forbids one action.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// The action's name.
    pub action: String,
    /// The rule that forbids it, in words.
    pub reason: String,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.action, self.reason)
    }
}

impl Policy {
    /// For a state where no action is legal, the rule that forbids each. It is empty at any other state.
    pub fn refusals(&self, state: &State) -> Result<Vec<Refusal>, QueryError> {
        if self.decide(state)?.is_some() {
            return Ok(Vec::new());
        }
        let (model, next_stage) =
            (&self.problem().model, self.stage.solution.stage(self.stage.horizon().saturating_sub(1))?);
        let steps_taken = self.stage.steps_before();
        let refusal = |(number, action): (usize, &Action)| {
            // Every choice of parameters is illegal, so any one shows a rule at work.
            let values =
                action.parameters().iter().map(|(_, range)| range.start().midpoint(*range.end())).collect();
            let choice = self.choice(number, values, Vec::new());
            let noise = self.worst_noise(state, &choice)?.unwrap_or_default();
            let mut search = Search { model, action, next_stage: &next_stage, outcomes: 0, dead_end: None };
            let mut world = World::new(model, state, steps_taken)
                .with(choice.parameters.iter().chain(&noise).copied(), choice.switches.iter().copied());
            let rule = search.forbidding_rule(action.equations(), &mut world);
            let mut reason = rule
                .or(search.dead_end)
                .unwrap_or_else(|| "one of its outcomes is illegal, now or later".into());
            let settings: Vec<_> = choice
                .parameters
                .iter()
                .chain(&noise)
                .map(|(var, x)| format!("{} = {x}", model.real_name(*var)))
                .collect();
            if !action.parameters().is_empty() {
                reason =
                    format!("no parameters are legal; with {}, for example, {reason}", settings.join(", "));
            } else if !noise.is_empty() {
                reason = format!("with {}, {reason}", settings.join(", "));
            }
            Ok(Refusal { action: action.name().into(), reason })
        };
        model.actions().iter().enumerate().take(self.programs.len()).map(refusal).collect()
    }
}

/// Goes through the outcomes of an action that have a chance.
struct Search<'a> {
    model: &'a Model,
    action: &'a Action,
    next_stage: &'a Stage,
    outcomes: usize,
    /// An outcome that is legal now, and leaves nothing legal later.
    dead_end: Option<String>,
}

impl Search<'_> {
    fn forbidding_rule(&mut self, equations: &[Equation], world: &mut World) -> Option<String> {
        let [equation, rest @ ..] = equations else { return self.judge(world) };
        let value = world.value(equation.rule());
        with_stack(|| match equation {
            Equation::Real(var, _) => {
                world.reals[var.index()] = value;
                self.forbidding_rule(rest, world)
            }
            Equation::Curve(var, curve, _) => {
                world.reals[var.index()] = curve.value(value);
                self.forbidding_rule(rest, world)
            }
            Equation::Draw(var, distribution) => {
                let range = distribution.range();
                [*range.start(), *range.end()].into_iter().find_map(|end| {
                    world.reals[var.index()] = end;
                    (self.outcomes < MOST_OUTCOMES).then(|| self.forbidding_rule(rest, world))?
                })
            }
            Equation::Chance(var, _) => {
                [(true, value), (false, 1.0 - value)].into_iter().find_map(|(is_true, chance)| {
                    world.booleans[var.index()] = is_true;
                    (chance > 0.0 && self.outcomes < MOST_OUTCOMES)
                        .then(|| self.forbidding_rule(rest, world))?
                })
            }
        })
    }

    fn judge(&mut self, world: &World) -> Option<String> {
        self.outcomes += 1;
        if let Some((name, _)) = self.action.requirements().iter().find(|(_, rule)| world.value(rule) == 0.0)
        {
            return Some(format!("the precondition \"{name}\" does not hold"));
        }
        let terms = self.action.rewards();
        if let Some(at) = terms.iter().position(|term| world.value(term) == f64::NEG_INFINITY) {
            let term =
                if terms.len() == 1 { "the reward".into() } else { format!("term {} of the reward", at + 1) };
            return Some(format!("{term} is -inf{}", self.condition(&terms[at], world)));
        }
        let next = world.next_state(self.model);
        if self.dead_end.is_none()
            && self.next_stage.value(&next).is_ok_and(|value| value == f64::NEG_INFINITY)
        {
            let reals =
                self.model.reals().iter().zip(next.reals()).map(|(real, x)| format!("{}={x}", real.name()));
            let booleans = self
                .model
                .booleans()
                .iter()
                .zip(next.booleans())
                .map(|(b, value)| format!("{}={value}", b.name()));
            let (next, steps) =
                (reals.chain(booleans).collect::<Vec<_>>().join(" "), self.next_stage.horizon());
            self.dead_end = Some(format!("it can lead to {next}, where nothing is legal at stage {steps}"));
        }
        None
    }

    /// The last test on the way to a rule's leaf.
    fn condition(&self, mut rule: &Rule, world: &World) -> String {
        let mut condition = String::new();
        loop {
            rule = match rule.node() {
                RuleNode::Value(_) => return condition,
                RuleNode::Boolean { var, yes, no } => {
                    condition = format!(
                        " where {} is {}",
                        self.model.boolean_name(*var),
                        world.booleans[var.index()]
                    );
                    if world.booleans[var.index()] { yes } else { no }
                }
                RuleNode::Test { test, yes, no } => {
                    let holds = world.value(&Rule::when(test.clone())) != 0.0;
                    let fact = if holds { test.clone() } else { !test.clone() };
                    condition = format!(" where {}", fact.display_with(|var| self.model.real_name(var)));
                    if holds { yes } else { no }
                }
            };
        }
    }
}
