//! The formula of each ground term.
use hmdp::Rule;
use rustc_hash::FxHashMap;

use super::ground::{Ground, Op, Term};
use super::lifted::Weights;
use super::remark::Span;

/// The rules that stand for a ground fluent.
pub struct Reading {
    pub now: Rule,
    /// Only a state fluent has one.
    pub next: Option<Rule>,
}

pub struct Rules {
    /// For the terms that some result needs.
    of_terms: Vec<Option<Rule>>,
    /// By address. The rules are held, so that their addresses stay distinct.
    places: FxHashMap<usize, (Rule, Span)>,
}

impl Rules {
    /// `readings` has an entry for each of the ground variables.
    pub fn new(ground: &Ground, readings: &[Reading]) -> Self {
        let conditions =
            ground.preconditions.iter().chain(&ground.invariants).map(|condition| condition.term);
        let needed = ground.terms.needed_for(ground.dynamics().chain(conditions));
        let mut rules = Self { of_terms: Vec::with_capacity(needed.len()), places: FxHashMap::default() };
        for term in ground.terms.all() {
            let rule = needed[term.index()].then(|| rules.translate(ground.terms.op(term), readings));
            let rule = rule.map(|rule| rules.placed(rule, ground.terms.span(term)));
            rules.of_terms.push(rule);
        }
        rules
    }

    pub fn of(&self, term: Term) -> &Rule {
        self.of_terms[term.index()].as_ref().expect("the term is one that a result needs")
    }

    /// Notes where a rule was written.
    pub fn placed(&mut self, rule: Rule, span: Span) -> Rule {
        self.places.entry(rule.address()).or_insert((rule, span)).0.clone()
    }

    pub fn place(&self, rule: &Rule) -> Option<Span> {
        self.places.get(&rule.address()).map(|place| place.1)
    }

    fn translate(&self, op: &Op, readings: &[Reading]) -> Rule {
        match *op {
            // An infinite leaf would mark an illegal move, which RDDL has no such way to write.
            Op::Constant(number) if number.get().is_infinite() => Rule::from(number.get().signum()) / 0.0,
            Op::Constant(number) if number.get().is_nan() => Rule::undefined(
                "this is undefined, as by a division by zero or the root of a negative number",
            ),
            Op::Constant(number) => Rule::from(number.get()),
            Op::Variable(index) => readings[index].now.clone(),
            Op::Next(index, cpf) => readings[index].next.as_ref().unwrap_or(self.of(cpf)).clone(),
            Op::Unary(operator, operand) => Rule::unary(operator, self.of(operand)),
            Op::Binary(operator, a, b) => Rule::binary(operator, self.of(a), self.of(b)),
            Op::If(condition, yes, no) => Rule::if_else(self.of(condition), self.of(yes), self.of(no)),
            Op::Bernoulli(probability) => Rule::bernoulli(self.of(probability)),
            Op::Discrete(weights, ref outcomes) => {
                let outcomes = outcomes.iter().map(|&(value, weight)| (value.get(), self.of(weight)));
                if weights == Weights::Relative { Rule::weighted(outcomes) } else { Rule::discrete(outcomes) }
            }
            Op::Draw { family, ref parameters, .. } => {
                Rule::draw_from(family.names().1, parameters.iter().map(|&parameter| self.of(parameter)))
            }
            Op::Unsupported(ref cause) => Rule::not_linear(&**cause),
            Op::Undefined(ref cause) => Rule::undefined(&**cause),
        }
    }
}
