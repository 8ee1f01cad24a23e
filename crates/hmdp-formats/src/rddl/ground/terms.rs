//! Ground expressions. Equal ones are stored once, and constants are folded as they are built.
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::rddl::family::Family;
use crate::rddl::lifted::Weights;
use crate::rddl::remark::Span;
use hmdp::Distribution;
use hmdp::formula::{Binary, Kind, Unary};

/// A position in [`Terms`]. A term comes after its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

impl Term {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A number that can be a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Number(u64);

impl Number {
    pub fn new(value: f64) -> Self {
        Self((value + 0.0).to_bits())
    }

    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Constant(Number),
    /// A state or action fluent.
    Variable(usize),
    /// The next value of a state fluent, with its cpf.
    Next(usize, Term),
    Unary(Unary, Term),
    Binary(Binary, Term, Term),
    If(Term, Term, Term),
    Bernoulli(Term),
    Discrete(Weights, Rc<[(Number, Term)]>),
    Draw {
        family: Family,
        parameters: Rc<[Term]>,
        /// The ends of its range, if the parameters are constants.
        ends: Option<[Number; 2]>,
    },
    /// It has no piecewise linear form.
    Unsupported(Rc<str>),
    /// It has no value.
    Undefined(Rc<str>),
}

impl Op {
    pub fn operands(&self) -> Vec<Term> {
        match *self {
            Self::Constant(_) | Self::Variable(_) | Self::Unsupported(_) | Self::Undefined(_) => Vec::new(),
            Self::Draw { ref parameters, .. } => parameters.to_vec(),
            Self::Next(_, a) | Self::Unary(_, a) | Self::Bernoulli(a) => vec![a],
            Self::Binary(_, a, b) => vec![a, b],
            Self::If(a, b, c) => vec![a, b, c],
            Self::Discrete(_, ref outcomes) => outcomes.iter().map(|outcome| outcome.1).collect(),
        }
    }
}

/// What a term depends on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reads {
    pub state: bool,
    pub action: bool,
    /// A random draw or a next-state fluent.
    pub outcome: bool,
}

struct Entry {
    op: Op,
    kind: Kind,
    reads: Reads,
    /// Where it was first met.
    span: Span,
}

#[derive(Default)]
pub struct Terms {
    entries: Vec<Entry>,
    known: FxHashMap<Op, Term>,
}

impl Terms {
    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn all(&self) -> impl DoubleEndedIterator<Item = Term> + use<> {
        (0..self.entries.len() as u32).map(Term)
    }

    pub fn op(&self, term: Term) -> &Op {
        &self.entries[term.index()].op
    }

    pub fn kind(&self, term: Term) -> Kind {
        self.entries[term.index()].kind
    }

    pub fn reads(&self, term: Term) -> Reads {
        self.entries[term.index()].reads
    }

    pub fn span(&self, term: Term) -> Span {
        self.entries[term.index()].span
    }

    pub fn as_constant(&self, term: Term) -> Option<f64> {
        if let Op::Constant(number) = self.op(term) { Some(number.get()) } else { None }
    }

    fn intern(&mut self, op: Op, kind: Kind, span: Span) -> Term {
        // Each occurrence of a distribution is a draw of its own.
        let is_draw = matches!(op, Op::Bernoulli(_) | Op::Discrete(..) | Op::Draw { .. });
        if let Some(&term) = self.known.get(&op) {
            return term;
        }
        let mut reads = Reads { outcome: is_draw || matches!(op, Op::Next(..)), ..Reads::default() };
        for operand in op.operands().into_iter().map(|operand| self.reads(operand)) {
            reads.state |= operand.state;
            reads.action |= operand.action;
            reads.outcome |= operand.outcome;
        }
        let term = Term(self.entries.len() as u32);
        if !is_draw {
            self.known.insert(op.clone(), term);
        }
        self.entries.push(Entry { op, kind, reads, span });
        term
    }

    pub fn constant(&mut self, value: f64, span: Span) -> Term {
        self.intern(Op::Constant(Number::new(value)), Kind::of(value), span)
    }

    pub fn variable(&mut self, index: usize, kind: Kind, reads: Reads, span: Span) -> Term {
        let term = self.intern(Op::Variable(index), kind, span);
        self.entries[term.index()].reads = reads;
        term
    }

    pub fn next(&mut self, index: usize, cpf: Term, span: Span) -> Term {
        if self.as_constant(cpf).is_some() {
            cpf
        } else {
            self.intern(Op::Next(index, cpf), self.kind(cpf), span)
        }
    }

    pub fn unsupported(&mut self, message: &str, span: Span) -> Term {
        self.fault(Op::Unsupported(message.into()), span)
    }

    pub fn undefined(&mut self, message: &str, span: Span) -> Term {
        self.fault(Op::Undefined(message.into()), span)
    }

    /// It is not interned, so that the message points at an occurrence that matters.
    fn fault(&mut self, op: Op, span: Span) -> Term {
        self.entries.push(Entry {
            op,
            kind: Kind::Real,
            reads: Reads { state: true, ..Reads::default() },
            span,
        });
        Term(self.entries.len() as u32 - 1)
    }

    pub fn draw(&mut self, family: Family, parameters: &[Term], span: Span) -> Term {
        let constants: Option<Vec<_>> =
            parameters.iter().map(|&parameter| self.as_constant(parameter)).collect();
        let distribution =
            constants.and_then(|constants| Distribution::named(family.names().1, &constants).ok());
        match distribution.map(|distribution| distribution.range().into_inner()) {
            Some((low, high)) if low == high => self.constant(low, span),
            range => {
                let ends = range.map(|(low, high)| [low, high].map(Number::new));
                self.intern(Op::Draw { family, parameters: parameters.into(), ends }, family.kind(), span)
            }
        }
    }

    pub fn bernoulli(&mut self, probability: Term, span: Span) -> Term {
        match self.as_constant(probability) {
            Some(0.0 | 1.0) => probability,
            _ => self.intern(Op::Bernoulli(probability), Kind::Boolean, span),
        }
    }

    pub fn discrete(&mut self, weights: Weights, outcomes: &[(f64, Term)], span: Span) -> Term {
        let possible = || outcomes.iter().filter(|outcome| self.as_constant(outcome.1) != Some(0.0));
        let kind = possible().map(|outcome| Kind::of(outcome.0)).fold(Kind::Integer, Kind::max);
        let outcomes = possible().map(|&(value, weight)| (Number::new(value), weight)).collect();
        self.intern(Op::Discrete(weights, outcomes), kind, span)
    }

    pub fn unary(&mut self, operator: Unary, operand: Term, span: Span) -> Term {
        match *self.op(operand) {
            // What has no value stays as it is written, to be named if it matters.
            Op::Constant(number) if !operator.apply(number.get()).is_nan() => {
                self.constant(operator.apply(number.get()), span)
            }
            Op::Unary(inner, term) if inner == operator && matches!(operator, Unary::Not | Unary::Negate) => {
                term
            }
            _ => self.intern(Op::Unary(operator, operand), operator.kind(self.kind(operand)), span),
        }
    }

    pub fn binary(&mut self, operator: Binary, a: Term, b: Term, span: Span) -> Term {
        match (operator, self.as_constant(a), self.as_constant(b)) {
            (_, Some(a), Some(b)) if !operator.apply(a, b).is_nan() => {
                self.constant(operator.apply(a, b), span)
            }
            (_, x @ Some(_), _) | (_, _, x @ Some(_)) if x == operator.absorbing() => {
                self.constant(x.unwrap_or_default(), span)
            }
            (_, x @ Some(_), _) if x == operator.neutral() => b,
            (_, _, x @ Some(_)) if x == operator.neutral() => a,
            (Binary::Divide | Binary::Power, _, Some(1.0)) => a,
            _ => self.intern(Op::Binary(operator, a, b), operator.kind(self.kind(a), self.kind(b)), span),
        }
    }

    pub fn choice(&mut self, condition: Term, yes: Term, no: Term, span: Span) -> Term {
        match self.as_constant(condition) {
            Some(0.0) => no,
            Some(_) => yes,
            None if yes == no => yes,
            None => self.intern(Op::If(condition, yes, no), self.kind(yes).max(self.kind(no)), span),
        }
    }

    /// Combines operands in a balanced tree, which keeps the diagrams of the parts small.
    pub fn fold(&mut self, operator: Binary, mut operands: Vec<Term>, span: Span) -> Term {
        let mut constant = operator.neutral().unwrap_or_default();
        operands.retain(|&term| {
            self.as_constant(term).map(|value| constant = operator.apply(constant, value)).is_none()
        });
        while operands.len() > 1 {
            let pairs = operands.chunks(2).map(|pair| match *pair {
                [a, b] => self.binary(operator, a, b, span),
                _ => pair[0],
            });
            operands = pairs.collect();
        }
        let constant = self.constant(constant, span);
        operands.first().map_or(constant, |&rest| self.binary(operator, rest, constant, span))
    }

    /// The distinct conditions that must all hold for this one to. `u <= min[30, x]` is two, and so is
    /// `abs[u] <= 1`, which lets the constant parts become plain ranges.
    pub fn conjuncts(&mut self, condition: Term) -> Vec<Term> {
        let (mut pending, mut seen, mut found) = (vec![condition], FxHashSet::default(), Vec::new());
        while let Some(term) = pending.pop() {
            match *self.op(term) {
                _ if !seen.insert(term) => {}
                Op::Binary(Binary::And, a, b) => pending.extend([b, a]),
                Op::Binary(operator @ (Binary::AtMost | Binary::Less), low, high) => {
                    let Some(pairs) = self.comparisons(low, high) else {
                        found.push(term);
                        continue;
                    };
                    let span = self.span(term);
                    pending.extend(pairs.map(|(low, high)| self.binary(operator, low, high, span)));
                }
                _ if self.as_constant(term) == Some(1.0) => {}
                _ => found.push(term),
            }
        }
        found
    }

    /// Two comparisons that together say that `low` is under `high`. Only one side is ever taken apart further,
    /// or their number would multiply.
    fn comparisons(&mut self, low: Term, high: Term) -> Option<[(Term, Term); 2]> {
        let is_simple = |term| matches!(self.op(term), Op::Variable(_) | Op::Constant(_));
        match (self.op(low), self.op(high)) {
            (_, &Op::Binary(Binary::Min, a, b)) if is_simple(low) => Some([(low, a), (low, b)]),
            (&Op::Binary(Binary::Max, a, b), _) if is_simple(high) => Some([(a, high), (b, high)]),
            (&Op::Unary(Unary::Abs, inner), _) if is_simple(high) => {
                Some([(inner, high), (self.unary(Unary::Negate, high, self.span(high)), inner)])
            }
            _ => None,
        }
    }

    /// Whether each term is needed to evaluate these.
    pub fn needed_for(&self, roots: impl IntoIterator<Item = Term>) -> Vec<bool> {
        let mut needed = vec![false; self.count()];
        roots.into_iter().for_each(|root| needed[root.index()] = true);
        for term in self.all().rev() {
            if needed[term.index()] {
                self.op(term).operands().into_iter().for_each(|operand| needed[operand.index()] = true);
            }
        }
        needed
    }
}
