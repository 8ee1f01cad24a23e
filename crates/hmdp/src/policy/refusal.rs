//! Why no action is legal at a state.
//!
//! An action may break a rule at once. Or it is legal now, and can lead to a state whose value is −∞ too. Then the
//! chain of such states is followed to its end, where every action breaks a rule at once.
use std::fmt;

use super::choice::Choice;
use super::of_stage::Policy;
use super::outcomes::{Flaw, condition, find_flaw};
use crate::model::World;
use crate::{QueryError, Stage, State};

/// The chain is followed for this many actions. Each costs about as much as the stages that it passes did.
const MOST_CHAINS: usize = 2;

/// At the end of a chain, the rules of this many actions are named.
const MOST_RULES: usize = 3;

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
    ///
    /// Where an action is legal now but not in the long run, the reason follows it to a state where every action
    /// breaks a rule, and names those rules.
    pub fn refusals(&self, state: &State) -> Result<Vec<Refusal>, QueryError> {
        if self.programs.is_empty() || self.decide(state)?.is_some() {
            return Ok(Vec::new());
        }
        let (stuck, mut chains) = (Stuck::new(self.clone(), state.clone())?, 0);
        let refusal = |(number, action): (usize, &crate::Action)| {
            let trial = stuck.try_action(number)?;
            let mut reason = stuck.describe(&trial);
            if let Some(Flaw::DeadEnd(next)) = trial.flaw.filter(|_| chains < MOST_CHAINS) {
                chains += 1;
                reason += &follow(stuck.next_stage.clone(), next)?;
            }
            Ok(Refusal { action: action.name().into(), reason })
        };
        self.problem().model.actions().iter().enumerate().map(refusal).collect()
    }
}

/// What happens from a state whose value is −∞, to be added to a sentence that ends with that state.
fn follow(mut stage: Stage, mut state: State) -> Result<String, QueryError> {
    let (solution, mut steps) = (stage.solution.clone(), 0);
    let (problem, model) = (solution.problem(), solution.model());
    let rules = loop {
        if stage.horizon() == 0 {
            let world = World::new(model, &state, 0);
            let place =
                model.final_reward().map_or_else(String::new, |reward| condition(model, reward, &world));
            break format!("the final reward is -inf{place}");
        }
        let stuck = Stuck::new(stage.policy()?, state.clone())?;
        let Some(choice) = stuck.legal_now(None)? else { break stuck.rules()? };
        // A chain that is lost proves nothing about where it stopped.
        let Some(Flaw::DeadEnd(next)) = stuck.try_choice(choice)?.flaw else { return Ok(String::new()) };
        (stage, state, steps) = (stuck.next_stage, next, steps + 1);
    };
    let end = problem.describe(&problem.layout.point(&state));
    Ok(match steps {
        0 => format!("; there, {rules}"),
        1 => format!("; 1 more step can lead to {end}; there, {rules}"),
        _ => format!("; {steps} more steps can lead to {end}; there, {rules}"),
    })
}

/// A state whose value is −∞.
struct Stuck {
    policy: Policy,
    /// The policy that sees nothing beyond this step.
    myopic: Policy,
    next_stage: Stage,
    state: State,
}

/// One way to take an action, and what is wrong with it.
struct Trial {
    choice: Choice,
    /// The parameters and the noise, as in "x = 2, wind = -1".
    settings: String,
    flaw: Option<Flaw>,
}

impl Stuck {
    fn new(policy: Policy, state: State) -> Result<Self, QueryError> {
        let (stage, solution) = (&policy.stage, &policy.stage.solution);
        // The stages that convergence skipped are all alike, and a chain could go round in them for long.
        let next_stage = solution.stage((stage.horizon() - 1).min(solution.reports().len()))?;
        Ok(Self { myopic: stage.myopic_policy()?, next_stage, policy, state })
    }

    /// A choice that breaks no rule in this step: of one action, or of any.
    fn legal_now(&self, action: Option<usize>) -> Result<Option<Choice>, QueryError> {
        let (programs, point) = (&self.myopic.programs, self.policy.stage.locate(&self.state)?);
        let numbers = (0..programs.len())
            .filter(|&number| action.is_none_or(|action| programs[number].action == action));
        let best = self.myopic.greedy().best_of(numbers, &point)?;
        Ok(best
            .map(|(best, _)| self.myopic.choice(programs[best.program].action, best.values, best.switches)))
    }

    fn try_action(&self, number: usize) -> Result<Trial, QueryError> {
        let model = &self.policy.problem().model;
        // If every choice of parameters breaks a rule, any one shows a rule at work.
        let middles = model.actions()[number].parameters().iter().map(|(var, range)| {
            let middle = range.start().midpoint(*range.end());
            if model.is_whole(*var) { middle.floor() } else { middle }
        });
        let example = || self.policy.choice(number, middles.collect(), Vec::new());
        self.try_choice(self.legal_now(Some(number))?.unwrap_or_else(example))
    }

    fn try_choice(&self, choice: Choice) -> Result<Trial, QueryError> {
        let (model, state) = (&self.policy.problem().model, &self.state);
        let judge = if self.legal_now(Some(choice.action))?.is_some() { &self.policy } else { &self.myopic };
        let noise = judge.worst_noise(state, &choice)?.unwrap_or_default();
        let reals = || choice.parameters.iter().chain(&noise).copied();
        let mut world = World::new(model, state, self.policy.stage.steps_before())
            .with(reals(), choice.switches.iter().copied());
        let flaw = find_flaw(&model.actions()[choice.action], &mut world, &self.next_stage);
        let settings = reals().map(|(var, x)| format!("{} = {x}", model.real_name(var)));
        let switches = choice.switches.iter().map(|var| format!("{} on", model.boolean_name(*var)));
        Ok(Trial { settings: settings.chain(switches).collect::<Vec<_>>().join(", "), choice, flaw })
    }

    fn describe(&self, Trial { choice, settings, flaw }: &Trial) -> String {
        let problem = self.policy.problem();
        let reason = match flaw {
            Some(Flaw::Rule(rule)) => rule.clone(),
            Some(Flaw::DeadEnd(next)) => format!(
                "it can lead to {}, where nothing is legal at stage {}",
                problem.describe(&problem.layout.point(next)),
                self.policy.stage.horizon() - 1
            ),
            None => "one of its outcomes is illegal, now or later".into(),
        };
        if !choice.parameters.is_empty() {
            format!("no parameters are legal; with {settings}, for example, {reason}")
        } else if settings.is_empty() {
            reason
        } else {
            format!("with {settings}, {reason}")
        }
    }

    /// The rules that the first few actions break, where every action breaks one.
    fn rules(&self) -> Result<String, QueryError> {
        let actions = self.policy.problem().model.actions();
        let mut rules: Vec<String> = Vec::new();
        for (number, action) in actions.iter().enumerate().take(MOST_RULES) {
            let reason = self.describe(&self.try_action(number)?);
            rules.push(if actions.len() == 1 { reason } else { format!("for {}, {reason}", action.name()) });
        }
        if actions.len() > MOST_RULES {
            rules.push(format!("and {} more actions are illegal too", actions.len() - MOST_RULES));
        }
        Ok(rules.join("; "))
    }
}
