//! The model with every parameter and aggregation written out, and the non-fluents put in.
mod aggregate;
mod expand;
mod noise;
mod terms;
mod truth;

use super::lifted::{Lifted, Type};
use super::limits;
use super::remark::{Remark, Result, Span};
use super::syntax::{Condition, Role};
use expand::Grounder;
use hmdp::formula::{Binary, Kind};
pub use terms::{Op, Term, Terms};

/// A ground state or action fluent.
pub struct Variable {
    pub name: String,
    pub span: Span,
    pub kind: Kind,
    /// The names of its values, if they are objects.
    pub labels: Option<Vec<String>>,
    /// The initial value of a state fluent, or the default of an action fluent.
    pub given: f64,
    pub term: Term,
    /// Only a state fluent has one.
    pub cpf: Option<Term>,
}

impl Variable {
    pub fn is_state(&self) -> bool {
        self.cpf.is_some()
    }

    pub fn is_whole_state(&self) -> bool {
        self.is_state() && self.kind == Kind::Integer
    }
}

/// One ground part of a precondition or invariant.
#[derive(Clone, Copy)]
pub struct Constraint {
    pub term: Term,
    /// The whole statement that it comes from.
    pub span: Span,
}

pub struct Ground {
    pub terms: Terms,
    /// The fluents of one object are neighbours, which is the order that keeps diagrams small.
    pub variables: Vec<Variable>,
    pub reward: Term,
    pub preconditions: Vec<Constraint>,
    pub invariants: Vec<Constraint>,
    /// Those of the invariants that pyRDDLGym checks: all but the old dialect's constraints.
    pub enforced: Vec<Constraint>,
    pub terminal: Term,
    /// A distribution that was replaced by points.
    pub discretised: Option<Span>,
}

impl Ground {
    pub fn new(lifted: &Lifted<'_>, noise_points: Option<usize>, warnings: &mut Vec<Remark>) -> Result<Self> {
        let (vocabulary, fluents) = (&lifted.vocabulary, ground_fluents(lifted)?);
        let mut grounder = Grounder::new(lifted, noise_points);
        let mut variables = Vec::with_capacity(fluents.len());
        for (position, objects) in &fluents {
            let fluent = &vocabulary.fluents[*position];
            let (kind, labels) = match fluent.range {
                Type::Number(kind) => (kind, None),
                Type::Object(class) => (Kind::Integer, Some(vocabulary.classes[class].members.clone())),
            };
            let (name, span) = (vocabulary.ground_name(*position, objects), fluent.name.span);
            let given = vocabulary.given_value(*position, objects)?;
            if !given.is_finite() {
                return Err(span.remark(format!("the value of `{name}` must be finite")));
            }
            let term = grounder.declare(*position, objects, kind);
            variables.push(Variable { name, span, kind, labels, given, term, cpf: None });
        }
        for (variable, (fluent, objects)) in variables.iter_mut().zip(&fluents) {
            variable.cpf = grounder.cpf(*fluent, objects)?;
        }
        let reward = grounder.term(lifted.reward)?;
        let [mut preconditions, mut invariants, mut enforced]: [Vec<Constraint>; 3] = Default::default();
        let mut terminations = Vec::new();
        for &(kind, formula) in &lifted.conditions {
            let (whole, span) = (grounder.term(formula)?, lifted.span(formula));
            let reads = grounder.terms.reads(whole);
            if reads.outcome {
                return Err(span.remark("a condition cannot depend on a random draw or on the next state"));
            } else if reads.action && matches!(kind, Condition::Invariant | Condition::Termination) {
                return Err(
                    span.remark("this is a condition on the state, so it cannot depend on the action")
                );
            } else if kind == Condition::Termination {
                terminations.push(whole);
                continue;
            } else if grounder.terms.as_constant(whole) == Some(0.0) {
                return Err(span.remark("the instance's non-fluents make this condition false"));
            } else if kind == Condition::Constraint && reads.action {
                warnings.push(
                    span.remark(
                        "this is taken as a precondition; pyRDDLGym ignores state-action-constraints",
                    ),
                );
            }
            for term in grounder.terms.conjuncts(whole) {
                let on_action = kind == Condition::Precondition || grounder.terms.reads(term).action;
                (if on_action { &mut preconditions } else { &mut invariants })
                    .push(Constraint { term, span });
                enforced.extend((kind == Condition::Invariant).then_some(Constraint { term, span }));
            }
        }
        if !grounder.conditions.is_empty() {
            let cpfs = variables
                .iter()
                .map(|variable| variable.cpf.filter(|_| Kind::of(variable.given) == Kind::Boolean));
            let is_binary = grounder.terms.zero_or_one(cpfs.collect());
            if let Some((_, (span, refusal))) =
                grounder.conditions.iter().find(|entry| !is_binary[entry.0.index()])
            {
                return Err(span.remark(*refusal));
            }
        }
        let (mut terms, discretised) = (grounder.terms, grounder.discretised);
        let terminal = terms.fold(Binary::Or, terminations, lifted.span(lifted.reward));
        Ok(Self { terms, variables, reward, preconditions, invariants, enforced, terminal, discretised })
    }

    pub fn states(&self) -> impl Iterator<Item = (usize, &Variable, Term)> {
        self.variables
            .iter()
            .enumerate()
            .filter_map(|(index, variable)| Some((index, variable, variable.cpf?)))
    }

    pub fn actions(&self) -> impl Iterator<Item = (usize, &Variable)> {
        self.variables.iter().enumerate().filter(|(_, variable)| !variable.is_state())
    }

    /// The terms that decide what a step does.
    pub fn dynamics(&self) -> impl Iterator<Item = Term> {
        self.states().map(|state| state.2).chain([self.reward, self.terminal])
    }
}

/// Each ground state and action fluent, as its fluent and its objects.
fn ground_fluents(lifted: &Lifted<'_>) -> Result<Vec<(usize, Vec<usize>)>> {
    let (vocabulary, mut found) = (&lifted.vocabulary, Vec::new());
    for (role, word) in [(Role::State, "state"), (Role::Action, "action")] {
        let fluents = || vocabulary.fluents.iter().enumerate().filter(|(_, fluent)| fluent.role == role);
        let sizes =
            || fluents().map(|(_, fluent)| (vocabulary.combinations(&fluent.parameters), fluent.name.span));
        let (total, limit): (f64, _) = (sizes().map(|size| size.0).sum(), limits::FLUENTS);
        if let Some((_, span)) = sizes().max_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| total > limit as f64) {
            let size = format!("it has {total:.0} {word} fluents, and the limit is {limit}");
            return Err(span.remark(format!("the grounding is too large: {size}")));
        }
        for (position, fluent) in fluents() {
            let mut objects = vec![0; fluent.parameters.len()];
            found.push((position, objects.clone()));
            while vocabulary.advance(&fluent.parameters, &mut objects) {
                found.push((position, objects.clone()));
            }
        }
    }
    found.sort_by_cached_key(|(fluent, objects)| {
        let classes = vocabulary.fluents[*fluent].parameters.iter().copied();
        (classes.zip(objects.iter().copied()).collect::<Vec<_>>(), *fluent)
    });
    Ok(found)
}
