//! Shows that the initial state cannot reach the states where a model is undefined.
//!
//! Competition models often give a probability that is right only while, say, the robot is in just one place,
//! and state no invariant to that effect. Sets of states are diagrams over the boolean state variables. Any other
//! test may go either way, so a set can be too large but never too small.
use linexpr::Var;
use rustc_hash::FxHashMap;

use super::action::Expansion;
use super::algebra::Algebra;
use super::diagram::{Diagram, Entry, Subject, Test};
use super::slot::Meaning;
use super::translate::Translator;
use crate::model::Role;
use crate::model::formula::Binary;
use crate::model::variables::AnyVar;

impl Translator<'_> {
    /// Whether no episode from the initial state meets these faults. `unreached` has the states that are known not to be
    /// reached, and is added to. The answer is no once the diagrams have taken too much work.
    pub fn is_out_of_reach(
        &mut self,
        faults: Diagram,
        actions: &[Expansion],
        unreached: &mut Diagram,
    ) -> bool {
        let defined = self.free_of(faults, |_| true);
        let undefined = self.algebra.not(defined);
        let (mut doomed, mut newly) = (*unreached, self.states_of(undefined));
        loop {
            let wider = self.algebra.binary(Binary::Or, doomed, newly);
            if self.algebra.store.spend(1) || self.may_hold_initially(wider) {
                return false;
            } else if wider == doomed {
                *unreached = doomed;
                return true;
            }
            (doomed, newly) = (wider, Diagram::ZERO);
            for action in actions {
                let before = self.predecessors(doomed, action);
                newly = self.algebra.binary(Binary::Or, newly, before);
            }
        }
    }

    /// The position of the boolean state variable that a test reads, if it reads one.
    fn state_tested(&self, test: Test) -> Option<usize> {
        let Subject::Boolean(slot) = test.subject else { return None };
        let Meaning::Declared(var) = self.algebra.slots[Var::new(slot as usize)].meaning else { return None };
        if let Some(Role::State(position)) = self.scope.role(var) { Some(position) } else { None }
    }

    /// Rebuilds a diagram from its leaves up. `join` gets a test's state variable, and its children's results.
    fn rebuild(
        &mut self,
        root: Diagram,
        mut join: impl FnMut(&mut Algebra, Test, Option<usize>, Diagram, Diagram) -> Diagram,
    ) -> Diagram {
        let (parts, mut results) = (self.algebra.store.parts(root), FxHashMap::default());
        self.algebra.store.spend(parts.len());
        for part in parts.into_iter().rev() {
            let result = match *self.algebra.store.entry(part) {
                Entry::Branch(test, yes, no) => {
                    let state = self.state_tested(test);
                    join(&mut self.algebra, test, state, results[&yes], results[&no])
                }
                _ => part,
            };
            results.insert(part, result);
        }
        results[&root]
    }

    /// The states at which a condition can hold.
    fn states_of(&mut self, condition: Diagram) -> Diagram {
        self.rebuild(condition, |algebra, test, state, yes, no| match state {
            Some(_) => algebra.branch(test, yes, no),
            None => algebra.binary(Binary::Or, yes, no),
        })
    }

    fn may_hold_initially(&mut self, states: Diagram) -> bool {
        let Some(start) = self.scope.start else { return true };
        let is_true = |position: usize| start.booleans().get(position) == Some(&true);
        self.rebuild(states, |_, _, state, yes, no| if state.is_some_and(is_true) { yes } else { no })
            != Diagram::ZERO
    }

    /// The states from which a legal step may lead into `states`.
    fn predecessors(&mut self, states: Diagram, action: &Expansion) -> Diagram {
        let mut possible = FxHashMap::default();
        for &(var, chance) in &action.transitions {
            if let (AnyVar::Boolean(_), Some(Role::Next(position))) = (var, self.scope.role(var)) {
                let can_be_true = self.algebra.binary(Binary::Less, Diagram::ZERO, chance);
                possible.insert(
                    Some(position),
                    (can_be_true, self.algebra.binary(Binary::Less, chance, Diagram::ONE)),
                );
            }
        }
        let mut leads_there = self.rebuild(states, |algebra, _, state, yes, no| {
            let (can_be_true, can_be_false) =
                possible.get(&state).copied().unwrap_or((Diagram::ONE, Diagram::ONE));
            let (yes, no) = (
                algebra.binary(Binary::And, can_be_true, yes),
                algebra.binary(Binary::And, can_be_false, no),
            );
            algebra.binary(Binary::Or, yes, no)
        });
        for &allowed in &action.requirements {
            leads_there = self.algebra.binary(Binary::And, leads_there, allowed);
        }
        self.states_of(leads_there)
    }
}
