//! Takes the faults out of a finished diagram, and says where they are.
use std::rc::Rc;

use super::diagram::{Cause, Diagram, Entry};
use super::translate::Translator;
use crate::model::formula::Flaw;
use crate::model::{Fault, ModelError, Rule};

/// What a diagram's value is used for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Transition,
    Reward,
    FinalReward,
    Condition,
}

/// Where one rule has no value. Both diagrams have faults for leaves there, and 0 elsewhere.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Gap {
    pub faults: Diagram,
    /// Those that the requirements and the invariants do not rule out.
    pub at_risk: Diagram,
}

impl Cause {
    pub fn error(&self, circumstances: &str) -> ModelError {
        let message = format!("{}{circumstances}", self.message);
        let fault =
            if self.flaw == Flaw::NotLinear { Fault::NotLinear(message) } else { Fault::Undefined(message) };
        ModelError::new(fault).at_rule(&self.rule)
    }
}

impl<'a> Translator<'a> {
    /// The diagram of `rule` with a harmless value where it has none, and those places. What is not piecewise
    /// linear is an error, unless one of the `guards` fails there.
    pub fn faultless(
        &mut self,
        (diagram, rule): (Diagram, &'a Rule),
        purpose: Purpose,
        guards: &[&'a Rule],
    ) -> Result<(Diagram, Option<Gap>), ModelError> {
        self.check_size(rule)?;
        let summary = self.algebra.store.summary(diagram);
        if summary.sound && (!summary.curved || purpose == Purpose::Reward) {
            return Ok((diagram, None));
        }
        let faults =
            self.blaming(rule, |this| this.faults_of(diagram, purpose, this.facts.of(rule).has_infinity));
        let mut at_risk = faults;
        for &guard in guards.iter().take_while(|_| faults != Diagram::ZERO) {
            let allowed = self.truth(guard);
            if self.algebra.store.summary(allowed).certain {
                at_risk = self.algebra.choose(allowed, at_risk, Diagram::ZERO);
            }
        }
        // The fault that arose first is the one to mend first.
        let culprits = if self.algebra.store.spend(0) { faults } else { at_risk };
        if let Some(cause) = self
            .causes(culprits)
            .into_iter()
            .find(|(leaf, cause)| cause.flaw != Flaw::Undefined && *leaf != Diagram::ABANDONED)
        {
            return Err(cause.1.error(""));
        }
        let (defined, harmless) = (
            self.free_of(faults, |_| true),
            if purpose == Purpose::Condition { Diagram::ONE } else { Diagram::ZERO },
        );
        let diagram = self.algebra.choose(defined, diagram, harmless);
        self.check_size(rule)?;
        Ok((diagram, (faults != Diagram::ZERO).then_some(Gap { faults, at_risk })))
    }

    fn faults_of(&mut self, diagram: Diagram, purpose: Purpose, has_infinity: bool) -> Diagram {
        let overflow =
            self.algebra.fault(Flaw::Undefined, "this is infinite or undefined, as by a division by zero");
        let is_reward = matches!(purpose, Purpose::Reward | Purpose::FinalReward);
        self.algebra.map_leaves(diagram, |algebra, leaf| match algebra.store.as_value(leaf) {
            None => leaf,
            Some(value) if value.constant().is_infinite() && has_infinity && is_reward => Diagram::ZERO,
            Some(value) if !value.is_finite() => overflow,
            Some(_) if purpose == Purpose::Reward => Diagram::ZERO,
            Some(value) => algebra.misplaced_curve(value).unwrap_or(Diagram::ZERO),
        })
    }

    /// The faults among the leaves of a diagram, oldest first.
    pub fn causes(&self, diagram: Diagram) -> Vec<(Diagram, Rc<Cause>)> {
        let store = &self.algebra.store;
        let cause = |part| {
            if let Entry::Fault(cause) = store.entry(part) { Some((part, Rc::clone(cause))) } else { None }
        };
        store.parts(diagram).into_iter().rev().filter_map(cause).collect()
    }

    /// 0 at the faults that `counts` picks, and 1 elsewhere.
    pub fn free_of(&mut self, faults: Diagram, counts: impl Fn(Diagram) -> bool) -> Diagram {
        self.algebra.map_leaves(faults, |_, leaf| {
            if leaf != Diagram::ZERO && counts(leaf) { Diagram::ZERO } else { Diagram::ONE }
        })
    }
}
