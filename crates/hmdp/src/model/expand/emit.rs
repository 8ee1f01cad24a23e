//! Writes diagrams as the decision graphs of a built model.
use std::collections::BTreeSet;

use linexpr::{LinExpr, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use xadd_core::BoolVar;
use xadd_core::raw::with_stack;

use super::action::Expansion;
use super::algebra::Algebra;
use super::diagram::{Diagram, Entry, Subject, Test};
use super::slot::{Definition, Meaning};
use crate::model::formula::Kind;
use crate::model::variables::{AnyVar, Variables};
use crate::model::{Action, Equation, Role, Rule};

pub struct Emitter<'e> {
    algebra: &'e Algebra,
    variables: &'e mut Variables,
    added: FxHashMap<Meaning, AnyVar>,
    /// Shared between actions, so that the solver can tell what they have in common.
    rules: FxHashMap<Diagram, Rule>,
}

fn equation(var: AnyVar, rule: Rule) -> Equation {
    match var {
        AnyVar::Real(var) => Equation::Real(var, rule),
        AnyVar::Boolean(var) => Equation::Chance(var, rule),
    }
}

impl<'e> Emitter<'e> {
    pub fn new(algebra: &'e Algebra, variables: &'e mut Variables) -> Self {
        Self { algebra, variables, added: FxHashMap::default(), rules: FxHashMap::default() }
    }

    /// The action with its rules replaced, and without those of the `optional` parameters that they do not read.
    pub fn action(&mut self, action: &Action, expansion: &Expansion, optional: &FxHashSet<Var>) -> Action {
        let Expansion { transitions, rewards, requirements, checks, noises, gaps } = expansion;
        let gaps = gaps.iter().flat_map(|gap| &gap.conditions).map(|condition| condition.0);
        let others = [rewards, requirements, checks, noises].into_iter().flatten().copied();
        let read =
            self.slots_read(transitions.iter().map(|transition| transition.1).chain(others).chain(gaps));

        let mut equations: Vec<_> = read.iter().filter_map(|&slot| self.intermediate(slot)).collect();
        equations.extend(transitions.iter().map(|&(var, rule)| equation(var, self.rule(rule))));
        let meanings: FxHashSet<_> = read.iter().map(|&slot| self.algebra.slots[slot].meaning).collect();
        let mut parameters = action.parameters.clone();
        parameters.retain(|(var, _)| {
            !optional.contains(var) || meanings.contains(&Meaning::Declared(AnyVar::Real(*var)))
        });
        let mut conditions = |old: &[(String, Rule)], new: &[Diagram]| {
            let kept = old.iter().zip(new).filter(|(_, holds)| **holds != Diagram::ONE);
            kept.map(|((description, _), &holds)| (description.clone(), self.rule(holds))).collect()
        };
        Action {
            name: action.name.clone(),
            parameters,
            switches: action.switches.clone(),
            noise_ranges: action.noise_ranges.clone(),
            equations,
            requirements: conditions(&action.requirements, requirements),
            checks: conditions(&action.checks, checks),
            noises: action
                .noises
                .iter()
                .zip(noises)
                .map(|(noise, &legal)| (noise.0, self.rule(legal)))
                .collect(),
            rewards: rewards.iter().map(|&term| self.rule(term)).collect(),
        }
    }

    /// Whether a slot is given, or has an equation whether it is read or not.
    fn has_own_equation(&self, slot: Var) -> bool {
        let Meaning::Declared(var) = self.algebra.slots[slot].meaning else { return false };
        self.variables.get(var).is_ok_and(|declaration| declaration.role != Role::Intermediate)
    }

    /// The equation of a slot that is an intermediate variable.
    fn intermediate(&mut self, slot: Var) -> Option<Equation> {
        match self.algebra.slots[slot].definition {
            _ if self.has_own_equation(slot) => None,
            Definition::Given => None,
            Definition::Rule(rule) => Some(equation(self.variable(slot), self.rule(rule))),
            Definition::Draw(ref distribution) => Some(Equation::Draw(self.real(slot), distribution.clone())),
            Definition::Curve { curve, argument, .. } => {
                Some(Equation::Curve(self.real(slot), curve, self.rule(argument)))
            }
        }
    }

    /// The slots that these diagrams read, directly or through an intermediate variable, oldest first.
    fn slots_read(&self, roots: impl Iterator<Item = Diagram>) -> BTreeSet<Var> {
        let (mut pending, mut seen, mut read): (Vec<_>, _, _) =
            (roots.collect(), FxHashSet::default(), BTreeSet::new());
        let (store, of) = (&self.algebra.store, |value: &LinExpr| value.terms().map(|term| term.0).collect());
        while let Some(root) = pending.pop() {
            for part in store.unseen(root, &mut seen) {
                let slots: Vec<_> = match *store.entry(part) {
                    Entry::Value(ref value) => of(value),
                    Entry::Branch(Test { subject: Subject::Boolean(slot), .. }, ..) => {
                        vec![Var::new(slot as usize)]
                    }
                    Entry::Branch(Test { subject: Subject::Form(form), .. }, ..) => of(store.form(form)),
                    Entry::Fault(_) => Vec::new(),
                };
                for slot in
                    slots.into_iter().filter(|&slot| read.insert(slot) && !self.has_own_equation(slot))
                {
                    if let Definition::Rule(rule) | Definition::Curve { argument: rule, .. } =
                        self.algebra.slots[slot].definition
                    {
                        pending.push(rule);
                    }
                }
            }
        }
        read
    }

    /// The model's variable for a slot. A new one is declared when first met, and its number sets its name apart.
    fn variable(&mut self, slot: Var) -> AnyVar {
        let slot = &self.algebra.slots[slot];
        if let Meaning::Declared(var) = slot.meaning {
            return var;
        }
        let number = self.added.len() + 1;
        *self.added.entry(slot.meaning).or_insert_with(|| {
            let name = format!("{}#{number}", slot.name);
            match slot.kind {
                Kind::Boolean => AnyVar::Boolean(self.variables.declare_boolean(name, Role::Intermediate)),
                _ => AnyVar::Real(self.variables.declare_real(name, Role::Intermediate)),
            }
        })
    }

    fn real(&mut self, slot: Var) -> Var {
        let AnyVar::Real(var) = self.variable(slot) else { unreachable!("an expression reads no boolean") };
        var
    }

    fn boolean(&mut self, slot: u32) -> BoolVar {
        let AnyVar::Boolean(var) = self.variable(Var::new(slot as usize)) else {
            unreachable!("the test is of a boolean")
        };
        var
    }

    pub fn rule(&mut self, root: Diagram) -> Rule {
        if let Some(rule) = self.rules.get(&root) {
            return rule.clone();
        }
        let store = &self.algebra.store;
        let rule = with_stack(|| match *store.entry(root) {
            Entry::Value(ref value) => Rule::from(value.substitute(|slot| self.real(slot))),
            Entry::Fault(_) => unreachable!("faults are taken out before a diagram is written"),
            // Data by step may be long, and the solver looks them up at every step.
            Entry::Branch(test, ..) if test.is_of_step() => {
                let (run, rest) = store.run(root, test.subject);
                self.search(&run, rest)
            }
            Entry::Branch(test, yes, no) => self.search(&[(test, yes)], no),
        });
        self.rules.insert(root, rule.clone());
        rule
    }

    /// A balanced tree for the diagram of the first test that holds, or else `rest`.
    fn search(&mut self, run: &[(Test, Diagram)], rest: Diagram) -> Rule {
        let (early, [(test, diagram), late @ ..]) = run.split_at(run.len() / 2) else {
            return self.rule(rest);
        };
        let (yes, no) = (self.search(early, *diagram), self.search(late, rest));
        match test.subject {
            Subject::Boolean(slot) => Rule::if_boolean(self.boolean(slot), yes, no),
            Subject::Form(form) => {
                let (form, threshold) =
                    (self.algebra.store.form(form).substitute(|slot| self.real(slot)), test.threshold());
                Rule::if_test(
                    if test.inclusive { form.at_most(threshold) } else { form.below(threshold) },
                    yes,
                    no,
                )
            }
        }
    }
}
