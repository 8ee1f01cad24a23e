//! Shows that the initial state cannot reach the states where a model is undefined.
//!
//! Competition models often give a probability that is right only while, say, the robot is in just one place,
//! and state no invariant to that effect.
use rustc_hash::FxHashMap;

use super::algebra::{Algebra, Meaning};
use super::diagram::{Diagram, Node, Subject, Test};
use super::step::Step;
use super::translate::Translator;
use crate::rddl::operator::{Binary, Kind};
use crate::rddl::remark::{Remark, Result};

/// Where a step has an impossible probability or divides by zero.
pub struct Hazard {
    pub place: Diagram,
    pub remark: Remark,
}

// Sets of states are diagrams over the boolean state fluents. Any other test may go either way, so a set can
// be too large but never too small.
impl Translator<'_> {
    /// The caveat for a model whose hazards are all out of reach, or else the fault at one that may not be.
    pub fn rule_out_hazards(&mut self, steps: &[Step]) -> Result<Option<Remark>> {
        let (hazards, mut doomed) = (|| steps.iter().flat_map(|step| &step.hazards), Diagram::ZERO);
        for hazard in hazards() {
            let mut newly = self.states_of(hazard.place);
            loop {
                let wider = self.algebra.binary(Binary::Or, doomed, newly);
                if self.algebra.store.spend(1) {
                    let Remark { span, message } = &hazard.remark;
                    let advice = "if no episode meets them, exclude them with an invariant";
                    return Err(span.remark(format!("{message}, at some states; {advice}")));
                } else if self.holds_initially(wider) {
                    return Err(hazard.remark.clone());
                } else if wider == doomed {
                    break;
                }
                (doomed, newly) = (wider, Diagram::ZERO);
                for step in steps {
                    let before = self.predecessors(doomed, step);
                    newly = self.algebra.binary(Binary::Or, newly, before);
                }
            }
        }
        Ok(hazards().next().map(|Hazard { remark, .. }| {
            let excuse =
                "but only at states that the initial state cannot reach; such a step counts as illegal";
            remark.span.remark(format!("{}, {excuse}", remark.message))
        }))
    }

    /// The boolean state fluent that a test reads, if it reads one.
    fn state_fluent(&self, test: Test) -> Option<usize> {
        let Subject::Boolean(slot) = test.subject else { return None };
        let Meaning::Fluent(index) = self.algebra.slots[slot as usize].meaning else { return None };
        self.ground.variables[index].is_state().then_some(index)
    }

    /// Rebuilds a diagram from its leaves up. `join` gets a test's state fluent, and its children's results.
    fn rebuild(
        &mut self,
        root: Diagram,
        mut join: impl FnMut(&mut Algebra, Test, Option<usize>, Diagram, Diagram) -> Diagram,
    ) -> Diagram {
        let (parts, mut results) = (self.algebra.store.parts(root), FxHashMap::default());
        self.algebra.store.spend(parts.len());
        for part in parts.into_iter().rev() {
            let result = match *self.algebra.store.node(part) {
                Node::Branch(test, yes, no) => {
                    let fluent = self.state_fluent(test);
                    join(&mut self.algebra, test, fluent, results[&yes], results[&no])
                }
                _ => part,
            };
            results.insert(part, result);
        }
        results[&root]
    }

    /// The states at which a condition can hold.
    fn states_of(&mut self, condition: Diagram) -> Diagram {
        self.rebuild(condition, |algebra, test, fluent, yes, no| match fluent {
            Some(_) => algebra.branch(test, yes, no),
            None => algebra.binary(Binary::Or, yes, no),
        })
    }

    fn holds_initially(&mut self, states: Diagram) -> bool {
        let variables = &self.ground.variables;
        let is_true = |index: usize| variables[index].given != 0.0;
        self.rebuild(states, |_, _, fluent, yes, no| if fluent.is_some_and(is_true) { yes } else { no })
            != Diagram::ZERO
    }

    /// The states from which a legal step may lead into `states`.
    fn predecessors(&mut self, states: Diagram, step: &Step) -> Diagram {
        let (variables, mut possible) = (&self.ground.variables, FxHashMap::default());
        for &(index, chance) in step.transitions.iter().filter(|rule| variables[rule.0].kind == Kind::Boolean)
        {
            let can_be_true = self.algebra.binary(Binary::Less, Diagram::ZERO, chance);
            possible
                .insert(Some(index), (can_be_true, self.algebra.binary(Binary::Less, chance, Diagram::ONE)));
        }
        let mut leads_there = self.rebuild(states, |algebra, _, fluent, yes, no| {
            let (can_be_true, can_be_false) = possible[&fluent];
            let (yes, no) = (
                algebra.binary(Binary::And, can_be_true, yes),
                algebra.binary(Binary::And, can_be_false, no),
            );
            algebra.binary(Binary::Or, yes, no)
        });
        for &(_, allowed) in &step.requirements {
            leads_there = self.algebra.binary(Binary::And, leads_there, allowed);
        }
        self.states_of(leads_there)
    }
}
