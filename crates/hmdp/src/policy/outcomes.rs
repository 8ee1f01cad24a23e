//! Goes through the outcomes of one move, for one that is illegal now or later.
use xadd_core::raw::with_stack;

use crate::model::World;
use crate::{Action, Distribution, Equation, Model, Rule, RuleNode, Stage, State};

/// The search gives up after this many outcomes.
const MOST_OUTCOMES: usize = 1 << 12;

/// A draw is tried at the ends of its range, and at the points that cut it into this many parts.
const DRAW_PARTS: usize = 16;

/// What is wrong with a move.
pub(super) enum Flaw {
    /// It breaks this rule, in words.
    Rule(String),
    /// It breaks none, but can lead to this state, whose value is −∞.
    DeadEnd(State),
}

/// The flaw of `action` in a world that has its state, parameters and noise, if one is found.
pub(super) fn find_flaw(action: &Action, world: &mut World, next_stage: &Stage) -> Option<Flaw> {
    let model = next_stage.solution.model();
    let mut search = Search { model, action, next_stage, outcomes: 0, dead_end: None };
    search.broken_rule(action.equations(), world).map(Flaw::Rule).or(search.dead_end.map(Flaw::DeadEnd))
}

struct Search<'a> {
    model: &'a Model,
    action: &'a Action,
    next_stage: &'a Stage,
    outcomes: usize,
    dead_end: Option<State>,
}

/// Values of a draw to try. The ends come first, since they break most rules.
fn trials(distribution: &Distribution) -> Vec<f64> {
    let mut values: Vec<f64> = match distribution.outcomes() {
        Some(outcomes) => outcomes.iter().map(|outcome| outcome.0).collect(),
        None => {
            let (low, high) = distribution.range().into_inner();
            (0..=DRAW_PARTS).map(|part| low + (high - low) * part as f64 / DRAW_PARTS as f64).collect()
        }
    };
    values.rotate_right(1);
    values
}

impl Search<'_> {
    fn broken_rule(&mut self, equations: &[Equation], world: &mut World) -> Option<String> {
        let [equation, rest @ ..] = equations else { return self.judge(world) };
        with_stack(|| match equation {
            Equation::Real(var, rule) => {
                world.reals[var.index()] = world.value(rule);
                self.broken_rule(rest, world)
            }
            Equation::Curve(var, curve, rule) => {
                world.reals[var.index()] = curve.value(world.value(rule));
                self.broken_rule(rest, world)
            }
            Equation::Draw(var, distribution) => trials(distribution).into_iter().find_map(|value| {
                world.reals[var.index()] = value;
                (self.outcomes < MOST_OUTCOMES).then(|| self.broken_rule(rest, world))?
            }),
            Equation::Chance(var, rule) => {
                let chance = world.value(rule);
                [(true, chance), (false, 1.0 - chance)].into_iter().find_map(|(is_true, chance)| {
                    world.booleans[var.index()] = is_true;
                    (chance > 0.0 && self.outcomes < MOST_OUTCOMES).then(|| self.broken_rule(rest, world))?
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
            return Some(format!("{term} is -inf{}", condition(self.model, &terms[at], world)));
        }
        let next = world.next_state(self.model);
        if self.dead_end.is_none()
            && self.next_stage.value(&next).is_ok_and(|value| value == f64::NEG_INFINITY)
        {
            self.dead_end = Some(next);
        }
        None
    }
}

/// The last test on the way to a rule's leaf, as in " where x > 50".
pub(super) fn condition(model: &Model, mut rule: &Rule, world: &World) -> String {
    let mut condition = String::new();
    loop {
        rule = match rule.node() {
            RuleNode::Value(_) => return condition,
            RuleNode::Boolean { var, yes, no } => {
                let holds = world.booleans[var.index()];
                condition = format!(" where {} is {holds}", model.boolean_name(*var));
                if holds { yes } else { no }
            }
            RuleNode::Test { test, yes, no } => {
                let holds = world.value(&Rule::when(test.clone())) != 0.0;
                let fact = if holds { test.clone() } else { !test.clone() };
                condition = format!(" where {}", fact.display_with(|var| model.real_name(var)));
                if holds { yes } else { no }
            }
        };
    }
}
