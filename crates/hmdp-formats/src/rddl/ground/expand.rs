//! Writes out one lifted formula for given objects.
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::terms::{Reads, Term, Terms};
use crate::rddl::lifted::{Expression, Formula, Lifted};
use crate::rddl::limits::{self, deeper};
use crate::rddl::remark::{Result, Span};
use crate::rddl::syntax::{Role, Time};
use hmdp::formula::{Binary, Kind, Unary};

/// How deep a guard on the right of an operator is looked into.
const GUARD_DEPTH: usize = 3;

type GroundFluent = (usize, Vec<usize>);

pub(super) struct Grounder<'g, 'a> {
    pub lifted: &'g Lifted<'a>,
    pub terms: Terms,
    /// The object that each parameter in scope stands for.
    pub scope: Vec<usize>,
    /// How many points stand in for a continuous distribution.
    pub noise_points: Option<usize>,
    /// Those points with their weights, for `Normal` and `Uniform`, once they are met.
    pub quadratures: [Option<Vec<(f64, f64)>>; 2],
    pub discretised: Option<Span>,
    /// The numbers that are used as conditions, each with the refusal if it can be other than 0 or 1.
    pub conditions: BTreeMap<Term, (Span, &'g str)>,
    operations: f64,
    variables: FxHashMap<GroundFluent, (usize, Term)>,
    /// `None` while the cpf is being written out.
    cpfs: FxHashMap<GroundFluent, Option<Term>>,
}

impl<'g, 'a> Grounder<'g, 'a> {
    pub fn new(lifted: &'g Lifted<'a>, noise_points: Option<usize>) -> Self {
        let (terms, scope, quadratures, conditions, operations, variables, cpfs) = Default::default();
        Self {
            lifted,
            terms,
            scope,
            noise_points,
            quadratures,
            discretised: None,
            conditions,
            operations,
            variables,
            cpfs,
        }
    }

    /// Numbers a state or action fluent, in the order of the calls.
    pub fn declare(&mut self, fluent: usize, objects: &[usize], kind: Kind) -> Term {
        let (declared, index) = (&self.lifted.vocabulary.fluents[fluent], self.variables.len());
        let state = declared.role == Role::State;
        let reads = Reads { state, action: !state, ..Reads::default() };
        let term = self.terms.variable(index, kind, reads, declared.name.span);
        self.variables.insert((fluent, objects.to_vec()), (index, term));
        term
    }

    /// Cpfs are written out when first read, which is what orders them.
    pub fn cpf(&mut self, fluent: usize, objects: &[usize]) -> Result<Option<Term>> {
        let Some(body) = self.lifted.cpfs[fluent] else { return Ok(None) };
        let key = (fluent, objects.to_vec());
        match self.cpfs.get(&key) {
            Some(&Some(term)) => return Ok(Some(term)),
            Some(None) => {
                let name = self.lifted.vocabulary.ground_name(fluent, objects);
                return Err(self
                    .lifted
                    .span(body)
                    .remark(format!("the cpfs form a cycle: that of `{name}` needs its own result")));
            }
            None => self.cpfs.insert(key.clone(), None),
        };
        let outer = std::mem::replace(&mut self.scope, objects.to_vec());
        let term = self.term(body)?;
        self.scope = outer;
        self.cpfs.insert(key, Some(term));
        Ok(Some(term))
    }

    pub fn check_size(&self, span: Span) -> Result<()> {
        if self.terms.count() <= limits::TERMS {
            return Ok(());
        }
        let limit = limits::TERMS;
        Err(span.remark(format!(
            "the grounding is too large: it has more than the limit of {limit} distinct terms"
        )))
    }

    pub fn term(&mut self, formula: Formula) -> Result<Term> {
        let span = self.lifted.span(formula);
        self.check_size(span)?;
        self.operations += 1.0;
        if self.operations > limits::OPERATIONS {
            let limit = limits::OPERATIONS;
            return Err(span.remark(format!(
                "the grounding is too large: it has more than the limit of {limit} operations"
            )));
        }
        deeper(|| self.expand(formula, span))
    }

    fn expand(&mut self, formula: Formula, span: Span) -> Result<Term> {
        let lifted = self.lifted;
        Ok(match *lifted.node(formula) {
            Expression::Constant(value) => self.terms.constant(value, span),
            Expression::Variable(position) => self.terms.constant(self.scope[position] as f64, span),
            Expression::Fluent(fluent, time, ref arguments) => self.read(fluent, time, arguments, span)?,
            Expression::Unary(operator, operand) => {
                let operand = self.term(operand)?;
                self.terms.unary(operator, operand, span)
            }
            Expression::Binary(operator, a, b) => {
                // A guard of non-fluents spares the other operand, whichever side it is on.
                if operator.absorbing().is_some() && self.lifted.is_simple_constant(b, GUARD_DEPTH) {
                    let guard = self.term(b)?;
                    if self.settles(operator, guard) {
                        return Ok(guard);
                    }
                }
                let a = self.term(a)?;
                if self.settles(operator, a) {
                    return Ok(a);
                }
                let b = self.term(b)?;
                self.terms.binary(operator, a, b, span)
            }
            Expression::Truth(number, ref refusal) => {
                let number = self.term(number)?;
                self.conditions.entry(number).or_insert((span, refusal));
                self.terms.truth(number)
            }
            Expression::If(condition, yes, no) => {
                let condition = self.term(condition)?;
                if let Some(truth) = self.terms.as_constant(condition) {
                    return self.term(if truth == 0.0 { no } else { yes });
                }
                let (yes, no) = (self.term(yes)?, self.term(no)?);
                self.terms.choice(condition, yes, no, span)
            }
            Expression::Switch { subject, ref cases, otherwise } => {
                let subject = self.term(subject)?;
                let mut result = self.term(otherwise)?;
                for &(label, value) in cases.iter().rev() {
                    let (label, value) = (self.term(label)?, self.term(value)?);
                    result = self.if_equal(subject, label, value, result, span);
                }
                result
            }
            Expression::Aggregation(aggregate, ref classes, body) => {
                self.aggregate(aggregate, classes, body, span)?
            }
            Expression::Matrix { function, row, column, size, body } => {
                self.matrix_entry(function, (row, column), size, body, span)?
            }
            Expression::Bernoulli(probability) => {
                let probability = self.term(probability)?;
                self.terms.bernoulli(probability, span)
            }
            Expression::Discrete(weights, ref cases) => {
                let given = cases.iter().filter_map(|&(value, weight)| Some((value, weight?)));
                let given = given.map(|(value, weight)| Ok((value, self.term(weight)?)));
                let mut outcomes = given.collect::<Result<Vec<_>>>()?;
                if let Some(&(value, _)) = cases.iter().find(|case| case.1.is_none()) {
                    let one = self.terms.constant(1.0, span);
                    let taken = self.terms.fold(
                        Binary::Add,
                        outcomes.iter().map(|outcome| outcome.1).collect(),
                        span,
                    );
                    outcomes.push((value, self.difference(one, taken, span)));
                }
                self.terms.discrete(weights, &outcomes, span)
            }
            Expression::Draw(family, ref parameters) => {
                let parameters = parameters.iter().map(|&parameter| self.term(parameter));
                let parameters = parameters.collect::<Result<Vec<_>>>()?;
                self.draw(family, &parameters, span)
            }
            Expression::Unsupported(ref message) => self.terms.unsupported(message, span),
        })
    }

    /// Whether this operand decides the result, whatever the others are.
    pub fn settles(&self, operator: Binary, operand: Term) -> bool {
        self.terms.as_constant(operand).is_some_and(|value| Some(value) == operator.absorbing())
    }

    pub fn difference(&mut self, a: Term, b: Term, span: Span) -> Term {
        let negated = self.terms.unary(Unary::Negate, b, span);
        self.terms.binary(Binary::Add, a, negated, span)
    }

    pub fn if_equal(&mut self, a: Term, b: Term, yes: Term, no: Term, span: Span) -> Term {
        let equal = self.terms.binary(Binary::Equal, a, b, span);
        self.terms.choice(equal, yes, no, span)
    }

    fn read(&mut self, fluent: usize, time: Time, arguments: &[Formula], span: Span) -> Result<Term> {
        let (mut objects, mut varying) = (Vec::with_capacity(arguments.len()), Vec::new());
        for &argument in arguments {
            let object = match *self.lifted.node(argument) {
                Expression::Variable(position) => self.scope[position],
                _ => {
                    let term = self.term(argument)?;
                    let constant = self.terms.as_constant(term);
                    varying.extend(constant.is_none().then_some((objects.len(), term)));
                    constant.unwrap_or_default() as usize
                }
            };
            objects.push(object);
        }
        if let Some(count) = self.too_many_cases(fluent, &varying) {
            let limit = limits::TERMS;
            return Err(span.remark(format!(
                "the grounding is too large: the arguments have {count:.0} cases, and the limit is {limit}"
            )));
        }
        self.read_by_cases(fluent, time, &mut objects, &varying, span)
    }

    fn too_many_cases(&self, fluent: usize, varying: &[(usize, Term)]) -> Option<f64> {
        let vocabulary = &self.lifted.vocabulary;
        let sizes =
            varying.iter().map(|&(at, _)| vocabulary.size(vocabulary.fluents[fluent].parameters[at]) as f64);
        Some(sizes.product()).filter(|&count| count > limits::TERMS as f64)
    }

    /// An argument that is itself a fluent or a draw is tried at each object that it could be.
    fn read_by_cases(
        &mut self,
        fluent: usize,
        time: Time,
        objects: &mut [usize],
        varying: &[(usize, Term)],
        span: Span,
    ) -> Result<Term> {
        let Some((&(at, argument), rest)) = varying.split_first() else {
            return self.read_at(fluent, time, objects, span);
        };
        let vocabulary = &self.lifted.vocabulary;
        let last = vocabulary.size(vocabulary.fluents[fluent].parameters[at]) - 1;
        objects[at] = last;
        let mut result = deeper(|| self.read_by_cases(fluent, time, objects, rest, span))?;
        for object in (0..last).rev() {
            self.check_size(span)?;
            objects[at] = object;
            let value = deeper(|| self.read_by_cases(fluent, time, objects, rest, span))?;
            let label = self.terms.constant(object as f64, span);
            result = self.if_equal(argument, label, value, result, span);
        }
        Ok(result)
    }

    fn read_at(&mut self, fluent: usize, time: Time, objects: &[usize], span: Span) -> Result<Term> {
        let vocabulary = &self.lifted.vocabulary;
        let role = vocabulary.fluents[fluent].role;
        if role == Role::Constant {
            return Ok(self.terms.constant(vocabulary.given_value(fluent, objects)?, span));
        }
        let variable = self.variables.get(&(fluent, objects.to_vec())).copied();
        let needs_cpf = role == Role::Intermediate || time == Time::Next;
        Ok(match (variable, if needs_cpf { self.cpf(fluent, objects)? } else { None }) {
            (Some((index, _)), Some(cpf)) => self.terms.next(index, cpf, span),
            (Some((_, term)), None) => term,
            (None, Some(cpf)) => cpf,
            (None, None) => unreachable!("a fluent that is not a constant is a variable or has a cpf"),
        })
    }
}
