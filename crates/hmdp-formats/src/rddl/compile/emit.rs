//! Writes compiled steps as the actions of a model.
use std::collections::BTreeSet;

use hmdp::{Action, Levels, Model, ModelBuilder, Rule, State};
use linexpr::{LinExpr, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use xadd_core::BoolVar;

use super::algebra::{Algebra, Meaning, Slot};
use super::diagram::{Diagram, Node, Subject};
use super::step::{Reason, Step};
use crate::Source;
use crate::diagnostic::quote;
use crate::rddl::actions::{Joint, unbounded};
use crate::rddl::ground::{Ground, Variable};
use crate::rddl::limits::deeper;
use crate::rddl::operator::Kind;
use crate::rddl::ranges::Ranges;
use crate::rddl::remark::{Result, Span};

pub struct Emitter<'e> {
    pub builder: ModelBuilder,
    ground: &'e Ground,
    ranges: &'e Ranges,
    sources: &'e [Source],
    reals: FxHashMap<Meaning, Var>,
    booleans: FxHashMap<Meaning, BoolVar>,
    /// Shared between actions, so that the solver can tell what they have in common.
    rules: FxHashMap<Diagram, Rule>,
    descriptions: FxHashMap<Reason, String>,
}

/// `fluent=value`, for an action fluent that is neither boolean nor real.
fn setting(variable: &Variable, value: f64) -> String {
    let value =
        variable.labels.as_ref().map_or_else(|| value.to_string(), |labels| labels[value as usize].clone());
    format!("{}={value}", variable.name)
}

fn action_named(settings: impl Iterator<Item = String>) -> Action {
    let name = settings.collect::<Vec<_>>().join("+");
    Action::new(if name.is_empty() { "noop".to_owned() } else { name })
}

impl<'e> Emitter<'e> {
    /// Declares the state variables and the action parameters.
    pub fn new(ground: &'e Ground, ranges: &'e Ranges, sources: &'e [Source]) -> Self {
        let (mut builder, mut reals, mut booleans) =
            (Model::builder(), FxHashMap::default(), FxHashMap::default());
        let (mut initial_reals, mut initial_booleans) = (Vec::new(), Vec::new());
        for (index, variable, _) in ground.states() {
            let (now, next) = (Meaning::Fluent(index), Meaning::Next(index));
            if variable.kind == Kind::Boolean {
                let var = builder.boolean(&variable.name);
                booleans.extend([(now, var), (next, builder.next_boolean(var))]);
                initial_booleans.push(variable.given != 0.0);
                continue;
            }
            let var = builder.real(&variable.name, ranges.declared[index].range());
            reals.extend([(now, var), (next, builder.next(var))]);
            initial_reals.push(variable.given);
            if variable.kind == Kind::Integer {
                builder.levels(var, variable.labels.clone().map_or(Levels::Integer, Levels::Labels));
            }
        }
        builder.initial_state(State::new(initial_reals, initial_booleans));
        for (index, variable) in ground.actions().filter(|action| action.1.kind == Kind::Real) {
            reals.insert(Meaning::Fluent(index), builder.parameter(&variable.name));
        }
        let (rules, descriptions) = Default::default();
        Self { builder, ground, ranges, sources, reals, booleans, rules, descriptions }
    }

    /// An action named for the boolean fluents that are true, and for the others that are not at their defaults.
    pub fn listed_action(&self, joint: &Joint) -> Action {
        let names = self.ground.actions().filter_map(|(index, variable)| {
            let changed = joint.iter().find(|change| change.0 == index).map(|change| change.1);
            match variable.kind {
                Kind::Boolean => (changed.unwrap_or(variable.given) != 0.0).then(|| variable.name.clone()),
                _ => changed.map(|value| setting(variable, value)),
            }
        });
        action_named(names)
    }

    pub fn switched_action(&mut self, switches: &[Meaning]) -> Action {
        // A boolean that is no switch can only keep its default.
        let (ground, free): (_, FxHashSet<_>) = (self.ground, switches.iter().collect());
        let fixed_true = ground.actions().filter(|&(index, variable)| {
            variable.kind == Kind::Boolean && variable.given != 0.0 && !free.contains(&Meaning::Fluent(index))
        });
        let action = action_named(fixed_true.map(|(_, variable)| variable.name.clone()));
        switches.iter().fold(action, |action, &meaning| {
            let name = match meaning {
                Meaning::Choice(index, value) => setting(&self.ground.variables[index], value as f64),
                Meaning::Fluent(index) => self.ground.variables[index].name.clone(),
                _ => unreachable!("a switch stands for an action fluent"),
            };
            let switch = self.builder.switch(name);
            self.booleans.insert(meaning, switch);
            action.switch(switch)
        })
    }

    pub fn add(&mut self, mut action: Action, step: &Step, algebra: &Algebra) -> Result<()> {
        let roots =
            step.transitions.iter().map(|transition| transition.1).chain(step.rewards.iter().copied());
        let read =
            slots_read(algebra, roots.chain(step.requirements.iter().map(|requirement| requirement.1)));
        let meanings: FxHashSet<_> = read.iter().map(|slot| slot.meaning).collect();
        for (index, variable) in self.ground.actions().filter(|action| action.1.kind == Kind::Real) {
            let (range, meaning) = (self.ranges.declared[index], Meaning::Fluent(index));
            // A parameter that is left out stays at its default, so that has to be allowed.
            if meanings.contains(&meaning) || range.clamp(variable.given) != variable.given {
                if !range.is_finite() {
                    return Err(unbounded(variable));
                }
                action = action.parameter(self.reals[&meaning], range.range());
            }
        }
        let intermediates = read.iter().filter(|slot| !matches!(slot.meaning, Meaning::Next(_)));
        let intermediates =
            intermediates.filter_map(|slot| Some((slot.meaning, slot.kind, slot.definition?)));
        let states = step
            .transitions
            .iter()
            .map(|&(index, rule)| (Meaning::Fluent(index), self.ground.variables[index].kind, rule));
        for (meaning, kind, definition) in intermediates.chain(states).collect::<Vec<_>>() {
            let rule = self.rule(algebra, definition);
            action = if kind == Kind::Boolean {
                action.chance(self.boolean(meaning), rule)
            } else {
                action.set(self.real(meaning), rule)
            };
        }
        for &reward in &step.rewards {
            action = action.reward(self.rule(algebra, reward));
        }
        for &(reason, allowed) in &step.requirements {
            action = action.require(self.describe(reason), self.rule(algebra, allowed));
        }
        self.builder.action(action);
        Ok(())
    }

    fn describe(&mut self, reason: Reason) -> String {
        let place = |span: Span| {
            let diagnostic = span.remark("").located(self.sources);
            let text = span
                .text(self.sources)
                .lines()
                .flat_map(|line| line.split("//").take(1))
                .flat_map(str::split_whitespace);
            format!(
                "{} on line {}",
                quote(&text.take(40).collect::<Vec<_>>().join(" ")),
                diagnostic.line().unwrap_or_default()
            )
        };
        let describe = || match reason {
            Reason::Condition(span) => place(span),
            Reason::OneValue(index) => format!("`{}` takes one value", self.ground.variables[index].name),
            Reason::Undefined(span) => format!("{} must have a value", place(span)),
        };
        self.descriptions.entry(reason).or_insert_with(describe).clone()
    }

    // Intermediate variables are declared when first met. No fluent's name has a `#`.

    fn real(&mut self, meaning: Meaning) -> Var {
        let number = self.reals.len();
        *self.reals.entry(meaning).or_insert_with(|| self.builder.intermediate(format!("part#{number}")))
    }

    fn boolean(&mut self, meaning: Meaning) -> BoolVar {
        let number = self.booleans.len();
        *self
            .booleans
            .entry(meaning)
            .or_insert_with(|| self.builder.intermediate_boolean(format!("draw#{number}")))
    }

    fn expression(&mut self, algebra: &Algebra, value: &LinExpr) -> LinExpr {
        value.substitute(|var| self.real(algebra.slots[var.index()].meaning))
    }

    fn rule(&mut self, algebra: &Algebra, root: Diagram) -> Rule {
        if let Some(rule) = self.rules.get(&root) {
            return rule.clone();
        }
        let rule = match *algebra.store.node(root) {
            Node::Value(ref value) => self.expression(algebra, value).into(),
            Node::Undefined(..) => unreachable!("a step has no faults"),
            Node::Branch(test, yes, no) => {
                let (yes, no) = deeper(|| (self.rule(algebra, yes), self.rule(algebra, no)));
                match test.subject {
                    Subject::Boolean(slot) => {
                        Rule::if_boolean(self.boolean(algebra.slots[slot as usize].meaning), yes, no)
                    }
                    Subject::Form(form) => {
                        let (form, threshold) =
                            (self.expression(algebra, algebra.store.form(form)), test.threshold());
                        Rule::if_test(
                            if test.inclusive { form.at_most(threshold) } else { form.below(threshold) },
                            yes,
                            no,
                        )
                    }
                }
            }
        };
        self.rules.insert(root, rule.clone());
        rule
    }
}

/// The variables that these rules read, directly or through an intermediate one, oldest first.
fn slots_read(algebra: &Algebra, roots: impl Iterator<Item = Diagram>) -> Vec<Slot> {
    let (mut pending, mut seen, mut read): (Vec<_>, _, _) =
        (roots.collect(), FxHashSet::default(), BTreeSet::new());
    while let Some(root) = pending.pop() {
        for part in algebra.store.unseen(root, &mut seen) {
            let slots = |value: &LinExpr| value.terms().map(|term| term.0.index()).collect();
            let slots: Vec<_> = match *algebra.store.node(part) {
                Node::Value(ref value) => slots(value),
                Node::Branch(test, ..) => match test.subject {
                    Subject::Boolean(slot) => vec![slot as usize],
                    Subject::Form(form) => slots(algebra.store.form(form)),
                },
                Node::Undefined(..) => Vec::new(),
            };
            let new = slots.into_iter().filter(|&slot| read.insert(slot)).map(|slot| algebra.slots[slot]);
            pending.extend(
                new.filter(|slot| !matches!(slot.meaning, Meaning::Next(_)))
                    .filter_map(|slot| slot.definition),
            );
        }
    }
    read.into_iter().map(|slot| algebra.slots[slot]).collect()
}
