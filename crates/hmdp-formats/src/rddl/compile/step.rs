//! Everything that one action does, as diagrams with no faults left in them.
use linexpr::LinExpr;
use rustc_hash::FxHashMap;

use super::algebra::{Algebra, Meaning, Slot};
use super::diagram::{Diagram, Flaw, Node};
use super::hazard::Hazard;
use super::translate::Translator;
use crate::rddl::actions::{Discrete, Joint};
use crate::rddl::operator::{Binary, Kind};
use crate::rddl::remark::{Remark, Result, Span};

/// Why an action may be forbidden.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reason {
    /// A precondition, or the limit on the number of action fluents.
    Condition(Span),
    /// This action fluent can take only one value at a time.
    OneValue(usize),
    /// This expression has no value, which happens only where the model is not allowed, or not able, to go.
    Undefined(Span),
}

#[derive(Default)]
pub struct Step {
    /// A rule for each state fluent, by its position among the variables.
    pub transitions: Vec<(usize, Diagram)>,
    pub rewards: Vec<Diagram>,
    pub requirements: Vec<(Reason, Diagram)>,
    pub hazards: Vec<Hazard>,
}

impl Translator<'_> {
    pub fn listed_step(&mut self, discrete: &[Discrete], joint: &Joint) -> Result<Step> {
        let defaults =
            discrete.iter().map(|fluent| (fluent.index, self.ground.variables[fluent.index].given));
        let values = defaults.chain(joint.iter().copied());
        let choices = values.map(|(index, value)| (index, self.algebra.store.leaf(value))).collect();
        self.start_action(choices);
        self.step(Step::default())
    }

    /// The one action whose switches are the boolean action fluents, and the values of the other discrete ones.
    /// Also returns what the switches mean.
    pub fn switched_step(&mut self, discrete: &[Discrete]) -> Result<(Step, Vec<Meaning>)> {
        let (mut step, mut switches, mut choices) = (Step::default(), Vec::new(), FxHashMap::default());
        for &Discrete { index, ref others } in discrete {
            let variable = &self.ground.variables[index];
            if variable.kind == Kind::Boolean && !others.is_empty() {
                switches.push(Meaning::Fluent(index));
                continue;
            }
            let meanings = others.iter().map(|&value| Meaning::Choice(index, value as i64));
            let slot = |meaning| Slot { meaning, kind: Kind::Boolean, rank: index, definition: None };
            let on: Vec<_> = meanings.clone().map(|meaning| self.algebra.read(slot(meaning))).collect();
            switches.extend(meanings);
            let (mut value, mut none, mut at_most_one) =
                (self.algebra.store.leaf(variable.given), Diagram::ONE, Diagram::ONE);
            for (&other, &on) in others.iter().zip(&on).rev() {
                let other = self.algebra.store.leaf(other);
                value = self.algebra.choose(on, other, value);
                at_most_one = self.algebra.choose(on, none, at_most_one);
                none = self.algebra.choose(on, Diagram::ZERO, none);
            }
            choices.insert(index, value);
            step.requirements.push((Reason::OneValue(index), at_most_one));
            self.check_size(variable.span)?;
        }
        self.start_action(choices);
        Ok((self.step(step)?, switches))
    }

    /// A terminal state stays as it is, earns nothing and allows anything: the episode is over.
    fn step(&mut self, mut step: Step) -> Result<Step> {
        let ground = self.ground;
        let terminal = self.value(ground.terminal);
        let terminal = self.faultless(terminal, ground.terms.span(ground.terminal), &mut step)?;
        for (index, variable, cpf) in ground.states() {
            let (mut rule, unchanged) = (self.transition(index, cpf), self.fluent(index));
            if variable.kind == Kind::Boolean && !self.algebra.store.summary(rule).certain {
                // Mixing chances can round to just above 1.
                rule = self.algebra.binary(Binary::Min, rule, Diagram::ONE);
            }
            let rule = self.algebra.choose(terminal, unchanged, rule);
            let rule = self.faultless(rule, ground.terms.span(cpf), &mut step)?;
            step.transitions.push((index, rule));
        }
        let (span, mut affine) = (ground.terms.span(ground.reward), Vec::new());
        let mut parts = self.summands(ground.reward);
        parts.retain(|&part| match self.algebra.store.node(part) {
            Node::Value(value) => {
                affine.push(value.clone());
                false
            }
            _ => true,
        });
        parts.push(self.algebra.store.leaf(affine.iter().map(|value| &**value).sum::<LinExpr>()));
        for part in parts {
            let part = self.algebra.choose(terminal, Diagram::ZERO, part);
            let part = self.faultless(part, span, &mut step)?;
            step.rewards.extend((part != Diagram::ZERO).then_some(part));
        }
        for precondition in &ground.preconditions {
            let allowed = self.value(precondition.term);
            let allowed = self.algebra.binary(Binary::Or, terminal, allowed);
            let allowed = self.faultless(allowed, precondition.span, &mut step)?;
            step.requirements.push((Reason::Condition(precondition.span), allowed));
        }
        step.requirements.retain(|requirement| requirement.1 != Diagram::ONE);
        Ok(step)
    }

    /// Forbids the action where a rule has a fault. Unless the preconditions and invariants keep the model away
    /// from there, that is a hazard or an error.
    fn faultless(&mut self, rule: Diagram, span: Span, step: &mut Step) -> Result<Diagram> {
        self.check_size(span)?;
        if self.algebra.store.summary(rule).sound {
            return Ok(rule);
        }
        let sound =
            |algebra: &mut Algebra, leaf| algebra.store.leaf(f64::from(algebra.store.summary(leaf).sound));
        let defined = self.algebra.map_leaves(rule, sound);
        let mut at_risk = self.algebra.not(defined);
        for constraint in self.ground.preconditions.iter().chain(&self.ground.invariants) {
            let allowed = self.value(constraint.term);
            if self.algebra.store.summary(allowed).certain {
                at_risk = self.algebra.binary(Binary::And, at_risk, allowed);
            }
        }
        if at_risk != Diagram::ZERO {
            let remark = self.excusable_fault(rule, at_risk, span)?;
            step.hazards.push(Hazard { place: at_risk, remark });
        }
        step.requirements.push((Reason::Undefined(span), defined));
        let rule = self.algebra.choose(defined, rule, Diagram::ZERO);
        self.check_size(span).map(|()| rule)
    }

    /// What is wrong with `rule` within `at_risk`. It is an error at once if the model has a value there.
    fn excusable_fault(&mut self, rule: Diagram, at_risk: Diagram, span: Span) -> Result<Remark> {
        let within = self.algebra.choose(at_risk, rule, Diagram::ZERO);
        let culprit = if self.algebra.store.spend(0) { rule } else { within };
        let store = &self.algebra.store;
        // The fault that arose first is the one to mend first.
        let first = |wanted: Flaw| {
            store.parts(culprit).into_iter().rev().find_map(|part| match store.node(part) {
                Node::Undefined(remark, flaw) if *flaw == wanted => Some((**remark).clone()),
                _ => None,
            })
        };
        let overflow = || span.remark("this can be infinite or undefined, as by a division by zero");
        first(Flaw::Unsupported).map_or_else(|| Ok(first(Flaw::Invalid).unwrap_or_else(overflow)), Err)
    }
}
