//! Everything that one action does, as diagrams with no faults left in them.
use rustc_hash::FxHashMap;
use xadd_expect::Curve;

use super::diagram::Diagram;
use super::faults::{Gap, Purpose};
use super::translate::Translator;
use crate::model::variables::{AnyVar, Variables};
use crate::model::{Action, Equation, Fault, ModelError, Part, Role, Rule};

/// The most checks that the faults of one rule are sorted into.
const MOST_CHECKS: usize = 16;

/// The lists for an action's requirements, checks and noise rules are in its own order.
#[derive(Default)]
pub struct Expansion {
    pub transitions: Vec<(AnyVar, Diagram)>,
    pub rewards: Vec<Diagram>,
    pub requirements: Vec<Diagram>,
    pub checks: Vec<Diagram>,
    pub noises: Vec<Diagram>,
    pub gaps: Vec<Undefined>,
}

/// Where a rule of an action has no value.
pub struct Undefined {
    pub gap: Gap,
    pub part: Part,
    /// Conditions that together say that it has one, each with the fault where it fails and whether there are others.
    pub conditions: Vec<(Diagram, Diagram, bool)>,
}

impl Action {
    /// The same action, with its draws and curves written as formulas.
    pub(in crate::model) fn in_formulas(mut self, variables: &Variables) -> Self {
        for equation in &mut self.equations {
            let (var, rule) = match &*equation {
                Equation::Draw(var, law) => {
                    (*var, Rule::draw(law.clone()).named(variables.name(AnyVar::Real(*var))))
                }
                Equation::Curve(var, Curve::Power(power), argument) => (*var, argument.pow(*power)),
                Equation::Curve(var, Curve::Exp, argument) => (*var, argument.exp()),
                Equation::Curve(var, Curve::Ln, argument) => (*var, argument.ln()),
                Equation::Curve(var, curve, _) => {
                    (*var, Rule::not_linear(format!("{curve} cannot be used with formulas")))
                }
                Equation::Real(..) | Equation::Chance(..) => continue,
            };
            *equation = Equation::Real(var, rule);
        }
        self
    }
}

impl<'a> Translator<'a> {
    pub fn expand_action(
        &mut self,
        action: &'a Action,
        invariants: &'a [Rule],
    ) -> Result<Expansion, ModelError> {
        let variables = self.scope.variables;
        let mut equations = FxHashMap::default();
        for equation in &action.equations {
            let target = variables.target(equation.target());
            let name = &variables.get(target).map_err(ModelError::new)?.name;
            if equations.insert(target, equation.rule()).is_some() {
                return Err(ModelError::new(Fault::Doubled).in_part(Part::Transition(name.clone())));
            }
        }
        self.start_action(equations);

        let guards: Vec<_> =
            action.requirements.iter().map(|requirement| &requirement.1).chain(invariants).collect();
        let (mut expansion, mut gaps) = (Expansion::default(), Vec::<Undefined>::new());
        let mut finish = |this: &mut Self, diagram, rule, purpose, part: &dyn Fn() -> Part| {
            let (diagram, gap) =
                this.faultless((diagram, rule), purpose, &guards).map_err(|error| error.in_part(part()))?;
            if let Some(gap) = gap.filter(|gap| gaps.iter().all(|known| known.gap != *gap)) {
                gaps.push(Undefined { gap, part: part(), conditions: this.conditions(gap) });
            }
            Ok::<_, ModelError>(diagram)
        };
        // An intermediate variable is expanded when it is read.
        for equation in &action.equations {
            let target = variables.target(equation.target());
            if self.scope.role(target) != Some(Role::Intermediate)
                && let Some(diagram) = self.definition(target)
            {
                let part = || Part::Transition(variables.name(target));
                expansion
                    .transitions
                    .push((target, finish(self, diagram, equation.rule(), Purpose::Transition, &part)?));
            }
        }
        for (position, reward) in action.rewards.iter().enumerate() {
            for term in self.reward_terms(reward).into_iter().chain([Diagram::ZERO]) {
                expansion
                    .rewards
                    .push(finish(self, term, reward, Purpose::Reward, &|| Part::Reward(position))?);
            }
        }
        let mut condition = |this: &mut Self, rule, part: &dyn Fn() -> Part| {
            let truth = this.truth(rule);
            finish(this, truth, rule, Purpose::Condition, part)
        };
        for (position, (_, allowed)) in action.requirements.iter().enumerate() {
            expansion.requirements.push(condition(self, allowed, &|| Part::Requirement(position))?);
        }
        for (position, (_, holds)) in action.checks.iter().enumerate() {
            expansion.checks.push(condition(self, holds, &|| Part::Check(position))?);
        }
        for (noise, legal) in &action.noises {
            expansion
                .noises
                .push(condition(self, legal, &|| Part::Noise(variables.name(AnyVar::Real(*noise))))?);
        }
        expansion.rewards.retain(|&term| term != Diagram::ZERO);
        Ok(Expansion { gaps, ..expansion })
    }

    fn conditions(&mut self, gap: Gap) -> Vec<(Diagram, Diagram, bool)> {
        let leaves: Vec<_> = self.causes(gap.faults).into_iter().map(|cause| cause.0).collect();
        let groups = leaves.chunks(leaves.len().div_ceil(MOST_CHECKS).max(1));
        let condition = |group: &[Diagram]| {
            (self.free_of(gap.faults, |leaf| group.binary_search(&leaf).is_ok()), group[0], group.len() > 1)
        };
        groups.map(condition).collect()
    }
}
