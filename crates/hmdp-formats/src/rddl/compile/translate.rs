//! Turns ground terms into diagrams, for one action at a time.
use rustc_hash::FxHashMap;

use super::algebra::{Algebra, Fluent, Meaning, Slot};
use super::diagram::Diagram;
use crate::rddl::ground::{Ground, Op, Term};
use crate::rddl::limits::{self, deeper};
use crate::rddl::operator::{Binary, Kind, Unary};
use crate::rddl::ranges::Ranges;
use crate::rddl::remark::{Result, Span};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Aspect {
    Value,
    /// The probability that a condition holds, with its private draws summed out.
    Chance,
}

pub struct Translator<'g> {
    pub ground: &'g Ground,
    pub algebra: Algebra,
    /// The value of each action fluent that is not a real.
    choices: FxHashMap<usize, Diagram>,
    /// Results that hold for every action, and those for this one.
    common: FxHashMap<(Term, Aspect), Diagram>,
    particular: FxHashMap<(Term, Aspect), Diagram>,
    /// The fluent read last. A draw is ordered beside it, since the two are likely to be combined.
    pub(super) latest: usize,
}

impl<'g> Translator<'g> {
    pub fn new(ground: &'g Ground, ranges: &Ranges) -> Self {
        let fluents = ground.variables.iter().zip(&ranges.reached).map(|(variable, &reached)| Fluent {
            name: variable.name.clone(),
            reached: if variable.labels.is_some() { variable.possible() } else { reached },
            enumerated: variable.labels.is_some(),
            relied_on: false,
        });
        let (choices, common, particular) = Default::default();
        Self { ground, algebra: Algebra::new(fluents.collect()), choices, common, particular, latest: 0 }
    }

    pub fn start_action(&mut self, choices: FxHashMap<usize, Diagram>) {
        self.choices = choices;
        self.particular.clear();
    }

    /// Fails once the diagrams have taken too much work, after which none can be trusted.
    pub fn check_size(&mut self, span: Span) -> Result<()> {
        if !self.algebra.store.spend(0) {
            return Ok(());
        }
        let (nodes, limit) = (self.algebra.store.node_count(), limits::DIAGRAM_STEPS);
        Err(span.remark(format!(
            "the grounding is too large: by this point its diagrams have {nodes} nodes, and have taken more than \
             the limit of {limit} steps"
        )))
    }

    pub fn fluent(&mut self, index: usize) -> Diagram {
        let kind = self.ground.variables[index].kind;
        self.algebra.read(Slot { meaning: Meaning::Fluent(index), kind, rank: index, definition: None })
    }

    pub fn value(&mut self, term: Term) -> Diagram {
        if let Op::Variable(index) = *self.ground.terms.op(term) {
            self.latest = index;
        }
        self.memoised(term, Aspect::Value, Self::compute_value)
    }

    pub fn chance(&mut self, condition: Term) -> Diagram {
        if self.is_foldable(condition) {
            self.memoised(condition, Aspect::Chance, Self::compute_chance)
        } else {
            self.value(condition)
        }
    }

    fn memoised(&mut self, term: Term, aspect: Aspect, work: fn(&mut Self, Term) -> Diagram) -> Diagram {
        let acts = self.ground.terms.reads(term).action;
        if let Some(&known) = (if acts { &self.particular } else { &self.common }).get(&(term, aspect)) {
            return known;
        }
        let outer = std::mem::replace(&mut self.algebra.span, self.ground.terms.span(term));
        let result = deeper(|| work(self, term));
        self.algebra.span = outer;
        (if acts { &mut self.particular } else { &mut self.common }).insert((term, aspect), result);
        result
    }

    /// Whether a condition's chance follows from those of its parts, which share no draw.
    fn is_foldable(&self, term: Term) -> bool {
        let terms = &self.ground.terms;
        let logical = matches!(
            terms.op(term),
            Op::Bernoulli(_)
                | Op::If(..)
                | Op::Unary(Unary::Not, _)
                | Op::Binary(Binary::And | Binary::Or, ..)
        );
        logical && terms.kind(term) == Kind::Boolean && terms.reads(term).private_draw
    }

    fn compute_chance(&mut self, condition: Term) -> Diagram {
        match *self.ground.terms.op(condition) {
            Op::Bernoulli(probability) => {
                let probability = self.value(probability);
                self.as_probability(probability)
            }
            Op::Unary(_, operand) => {
                let operand = self.chance(operand);
                self.algebra.not(operand)
            }
            Op::Binary(operator, a, b) => {
                let (a, b) = (self.chance(a), self.chance(b));
                // Whichever side is certain goes first, so that it can rule out a fault on the other.
                let (a, b) = if self.algebra.store.summary(a).sound { (a, b) } else { (b, a) };
                let (yes, no) = if operator == Binary::And { (b, Diagram::ZERO) } else { (Diagram::ONE, b) };
                self.algebra.choose(a, yes, no)
            }
            Op::If(condition, yes, no) => self.conditional(condition, yes, no, Self::chance),
            _ => self.value(condition),
        }
    }

    fn conditional(
        &mut self,
        condition: Term,
        yes: Term,
        no: Term,
        aspect: fn(&mut Self, Term) -> Diagram,
    ) -> Diagram {
        match aspect(self, condition) {
            Diagram::ONE => aspect(self, yes),
            Diagram::ZERO => aspect(self, no),
            condition => {
                let (yes, no) = (aspect(self, yes), aspect(self, no));
                self.algebra.choose(condition, yes, no)
            }
        }
    }

    fn compute_value(&mut self, term: Term) -> Diagram {
        if self.is_foldable(term) {
            let chance = self.chance(term);
            return self.draw(term, 0, chance);
        }
        match *self.ground.terms.op(term) {
            Op::Constant(number) => self.algebra.store.leaf(number.get()),
            Op::Variable(index) => self.choices.get(&index).copied().unwrap_or_else(|| self.fluent(index)),
            Op::Next(index, cpf) => self.next(index, cpf),
            Op::Shared(value) => self.value(value),
            Op::Unary(operator, operand) => {
                let operand = self.value(operand);
                self.algebra.unary(operator, operand)
            }
            Op::Binary(operator, a, b) => self.binary(operator, a, b),
            Op::If(condition, yes, no) => self.conditional(condition, yes, no, Self::value),
            Op::Bernoulli(_) => unreachable!("a Bernoulli draw is foldable"),
            Op::Discrete(weights, ref outcomes) => self.discrete(term, weights, outcomes),
            Op::Unsupported(ref message) => self.algebra.undefined(&**message),
        }
    }

    /// The rule of a state fluent: the chance of a boolean, or the value of anything else.
    pub fn transition(&mut self, index: usize, cpf: Term) -> Diagram {
        if self.ground.variables[index].kind == Kind::Boolean { self.chance(cpf) } else { self.value(cpf) }
    }

    fn next(&mut self, index: usize, cpf: Term) -> Diagram {
        let (rule, kind) = (self.transition(index, cpf), self.ground.variables[index].kind);
        let summary = self.algebra.store.summary(rule);
        let in_place =
            if kind == Kind::Boolean { summary.certain } else { summary.constant || summary.paths == 1 };
        if in_place {
            return rule;
        }
        self.algebra.read(Slot { meaning: Meaning::Next(index), kind, rank: index, definition: Some(rule) })
    }

    fn binary(&mut self, operator: Binary, a: Term, b: Term) -> Diagram {
        let terms = &self.ground.terms;
        let compares = matches!(operator, Binary::Less | Binary::AtMost | Binary::Equal);
        let operand = |this: &mut Self, own, other| match terms.as_constant(other) {
            Some(threshold) if compares => this.count_up_to(own, threshold),
            _ => this.value(own),
        };
        let first = operand(self, a, b);
        if self.algebra.store.as_constant(first).is_some_and(|value| Some(value) == operator.absorbing()) {
            return first;
        }
        let second = operand(self, b, a);
        let (first, second) = match operator {
            Binary::And | Binary::Or => self.algebra.kept_apart(first, second, Kind::Boolean),
            Binary::Add | Binary::Min | Binary::Max | Binary::Less | Binary::AtMost | Binary::Equal => {
                self.algebra.kept_apart(first, second, terms.kind(a).max(terms.kind(b)).max(Kind::Integer))
            }
            _ => (first, second),
        };
        self.algebra.binary(operator, first, second)
    }

    /// A value that compares with `threshold` as `term` does. A long count stops once it is past the threshold.
    fn count_up_to(&mut self, term: Term, threshold: f64) -> Diagram {
        const LONG: std::ops::Range<usize> = 8..100_000;
        let (terms, mut pending, mut parts) = (&self.ground.terms, vec![term], Vec::new());
        while let Some(part) = pending.pop().filter(|_| parts.len() < LONG.end) {
            match *terms.op(part) {
                Op::Binary(Binary::Add, a, b) => pending.extend([b, a]),
                _ => parts.push(part),
            }
        }
        if self.algebra.store.spend(parts.len() / 8)
            || !LONG.contains(&parts.len())
            || terms.kind(term) == Kind::Real
        {
            return self.value(term);
        }
        let mut parts: Vec<_> = parts.into_iter().map(|part| self.value(part)).collect();
        if !parts.iter().all(|&part| self.algebra.store.summary(part).non_negative) {
            return self.value(term);
        }
        let cap = self.algebra.store.leaf(threshold.max(0.0).floor() + 1.0);
        while parts.len() > 1 {
            let sums = parts.chunks(2).map(|pair| {
                let (a, b) = self.algebra.kept_apart(
                    pair[0],
                    pair.get(1).copied().unwrap_or(Diagram::ZERO),
                    Kind::Integer,
                );
                let sum = self.algebra.binary(Binary::Add, a, b);
                if self.algebra.store.summary(sum).constant {
                    self.algebra.binary(Binary::Min, sum, cap)
                } else {
                    sum
                }
            });
            parts = sums.collect();
        }
        parts[0]
    }

    /// Diagrams that add up to `term`. The solver takes the expectation of each on its own.
    pub fn summands(&mut self, term: Term) -> Vec<Diagram> {
        if self.algebra.store.spend(1) {
            return Vec::new();
        }
        let outer = std::mem::replace(&mut self.algebra.span, self.ground.terms.span(term));
        let mut parts = deeper(|| self.split(term));
        self.algebra.span = outer;
        parts.retain(|&part| part != Diagram::ZERO);
        parts
    }

    fn split(&mut self, term: Term) -> Vec<Diagram> {
        let terms = &self.ground.terms;
        match *terms.op(term) {
            _ if terms.kind(term) == Kind::Boolean => vec![self.value(term)],
            Op::Shared(inner) => self.summands(inner),
            Op::Binary(Binary::Add, a, b) => {
                let mut parts = self.summands(a);
                parts.extend(self.summands(b));
                parts
            }
            Op::Unary(Unary::Negate, operand) => self
                .summands(operand)
                .into_iter()
                .map(|part| self.algebra.unary(Unary::Negate, part))
                .collect(),
            Op::Binary(operator @ (Binary::Multiply | Binary::Divide), a, b) => {
                let is_plain = |term| terms.as_constant(term).is_some() || terms.kind(term) == Kind::Boolean;
                let (sum, factor) = if operator == Binary::Multiply && is_plain(a) { (b, a) } else { (a, b) };
                if !is_plain(factor) {
                    return vec![self.value(term)];
                }
                let factor = self.value(factor);
                self.summands(sum)
                    .into_iter()
                    .map(|part| self.algebra.binary(operator, part, factor))
                    .collect()
            }
            Op::If(condition, yes, no) => self.split_branches(condition, yes, no),
            _ => vec![self.value(term)],
        }
    }

    fn split_branches(&mut self, condition: Term, yes: Term, no: Term) -> Vec<Diagram> {
        let condition = self.value(condition);
        let yes = if condition == Diagram::ZERO { Vec::new() } else { self.summands(yes) };
        let no = if condition == Diagram::ONE { Vec::new() } else { self.summands(no) };
        let part = |parts: &[Diagram], at: usize| parts.get(at).copied().unwrap_or(Diagram::ZERO);
        (0..yes.len().max(no.len()))
            .map(|at| self.algebra.choose(condition, part(&yes, at), part(&no, at)))
            .collect()
    }
}
