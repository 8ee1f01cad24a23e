//! Writes the ground problem as a model.
use hmdp::{Action, Annotations, Fault, Model, ModelBuilder, ModelError, Part, Rule};
use rustc_hash::FxHashMap;

use super::actions::{Actions, unbounded};
use super::declare::{self, Held};
use super::ground::Ground;
use super::ranges::Ranges;
use super::remark::{Remark, Result, Span};
use super::rules::Rules;
use crate::Source;
use crate::diagnostic::quote;

pub struct Assembly<'a> {
    pub ground: &'a Ground,
    pub ranges: &'a Ranges,
    pub actions: &'a Actions,
    pub sources: &'a [Source],
    /// The place of a fault that has no other.
    pub domain: Span,
    pub from_start: bool,
}

pub struct Assembled {
    pub model: Model,
    /// The variables whose ranges the rules depend on, and which a longer horizon could outgrow.
    pub outgrown: Vec<usize>,
    /// Says where the model is undefined, at states that it cannot reach.
    pub caveat: Option<Remark>,
}

/// The rules that all the actions share.
struct Dynamics {
    /// For each state fluent, by its position among the variables.
    transitions: Vec<(usize, Rule)>,
    reward: Rule,
    requirements: Vec<(String, Rule)>,
}

impl Assembly<'_> {
    pub fn assemble(&self, mut builder: ModelBuilder) -> Result<Assembled> {
        let Self { ground, ranges, .. } = *self;
        let held = declare::declare(&mut builder, ground, &ranges.declared, self.actions);
        let readings =
            held.iter().zip(&ground.variables).map(|(held, variable)| held.reading(&builder, variable));
        let readings: Vec<_> = readings.collect();
        let mut rules = Rules::new(ground, &readings);
        let dynamics = self.dynamics(&mut rules, |index| &readings[index].now);
        let actions = match &self.actions.listed {
            Some(listed) => listed.iter().map(|joint| declare::listed_action(ground, &held, joint)).collect(),
            None => vec![declare::switched_action(ground, &held)],
        };
        for action in actions {
            builder.action(self.completed(action, &held, &dynamics));
        }
        builder.initial_state(declare::initial_state(ground));

        let numeric = held.iter().enumerate().filter_map(|(index, held)| match *held {
            Held::Real(var) | Held::Parameter(var) => Some((var, index)),
            _ => None,
        });
        let place = |rule: &Rule| self.describe(rules.place(rule).unwrap_or(self.domain));
        let mut annotations = Annotations::default();
        annotations.invariants =
            ground.invariants.iter().map(|invariant| rules.of(invariant.term).clone()).collect();
        annotations.reached = numeric.clone().map(|(var, index)| (var, ranges.reached[index])).collect();
        let is_checked = |index: usize| !ranges.lasting[index] && ground.variables[index].is_whole_state();
        annotations.checked =
            numeric.clone().filter(|&(_, index)| is_checked(index)).map(|(var, _)| var).collect();
        // A parameter that is left out stays at its default, so that has to be allowed.
        let allows_default =
            |index: usize| ranges.declared[index].range().contains(&ground.variables[index].given);
        let optional = numeric
            .clone()
            .filter(|&(_, index)| !ground.variables[index].is_state() && allows_default(index));
        annotations.optional_parameters = optional.map(|(var, _)| var).collect();
        annotations.covers_all_states = !self.from_start;
        annotations.noun = Some("fluent");
        annotations.place = Some(&place);

        let (model, findings) =
            builder.build_annotated(&annotations).map_err(|error| self.locate(&error, &rules))?;
        let relied_on = numeric
            .filter(|&(var, index)| findings.relied_on.contains(&var) || !ground.variables[index].is_state());
        let outgrown = relied_on.map(|(_, index)| index).filter(|&index| !ranges.lasting[index]).collect();
        let caveat = findings.out_of_reach.map(|error| {
            let Remark { span, message, .. } = self.locate(&error, &rules);
            span.remark(format!("{message}, but only at states that the initial state cannot reach; such a step counts as illegal"))
        });
        Ok(Assembled { model, outgrown, caveat })
    }

    /// A terminal state stays as it is, earns nothing and allows anything: the episode is over.
    fn dynamics<'r>(&self, rules: &mut Rules, unchanged: impl Fn(usize) -> &'r Rule) -> Dynamics {
        let (ground, terminal) = (self.ground, rules.of(self.ground.terminal).clone());
        let mut unless_over = |term, over: Rule| {
            let rule = Rule::if_else(&terminal, over, rules.of(term));
            rules.placed(rule, ground.terms.span(term))
        };
        let transitions = ground
            .states()
            .map(|(index, _, cpf)| (index, unless_over(cpf, unchanged(index).clone())))
            .collect();
        let (reward, mut descriptions) = (unless_over(ground.reward, 0.0.into()), FxHashMap::default());
        let requirements = ground.preconditions.iter().map(|precondition| {
            let description =
                descriptions.entry(precondition.span).or_insert_with(|| self.describe(precondition.span));
            (description.clone(), unless_over(precondition.term, 1.0.into()))
        });
        Dynamics { transitions, reward, requirements: requirements.collect() }
    }

    fn completed(&self, mut action: Action, held: &[Held], dynamics: &Dynamics) -> Action {
        for (index, held) in held.iter().enumerate() {
            if let Held::Parameter(var) = *held {
                action = action.parameter(var, self.ranges.declared[index].range());
            }
        }
        for (index, rule) in &dynamics.transitions {
            action = match held[*index] {
                Held::Boolean(var) => action.chance(var, rule),
                Held::Real(var) => action.set(var, rule),
                _ => action,
            };
        }
        let requirements = dynamics.requirements.iter();
        requirements
            .fold(action.reward(&dynamics.reward), |action, (text, allowed)| action.require(text, allowed))
    }

    /// The text at a place, and its line.
    fn describe(&self, span: Span) -> String {
        let lines = span.text(self.sources).lines().flat_map(|line| line.split("//").take(1));
        let words: Vec<_> = lines.flat_map(str::split_whitespace).take(40).collect();
        let line = span.remark("").located(self.sources).line().unwrap_or_default();
        format!("{} on line {line}", quote(&words.join(" ")))
    }

    fn locate(&self, error: &ModelError, rules: &Rules) -> Remark {
        if let (Fault::NotFinite, Some(Part::Range(name))) = (error.fault(), error.part())
            && let Some((_, action)) = self.ground.actions().find(|action| action.1.name == *name)
        {
            return unbounded(action);
        }
        match error.rule().and_then(|rule| rules.place(rule)) {
            Some(span) => span.remark(error.fault().to_string()),
            None => self.domain.remark(error.to_string()),
        }
    }
}
