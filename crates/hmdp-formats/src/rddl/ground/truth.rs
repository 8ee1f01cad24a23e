//! Numbers that are used as conditions. That is allowed where they can only be 0 or 1.
use hmdp::formula::{Binary, Kind, Unary};

use super::terms::{Op, Term, Terms};

impl Terms {
    /// The condition that a number is not 0.
    pub fn truth(&mut self, number: Term) -> Term {
        if self.kind(number) == Kind::Boolean {
            return number;
        }
        let span = self.span(number);
        let zero = self.constant(0.0, span);
        let is_zero = self.binary(Binary::Equal, number, zero, span);
        self.unary(Unary::Not, is_zero, span)
    }

    /// Whether each term is always 0 or 1. `states` has the cpf of each variable that starts as one of those.
    pub fn zero_or_one(&self, mut states: Vec<Option<Term>>) -> Vec<bool> {
        loop {
            let mut found = Vec::with_capacity(self.count());
            for term in self.all() {
                let holds = |term: Term| found[term.index()];
                let is_binary = match *self.op(term) {
                    Op::Variable(index) => states[index].is_some(),
                    Op::Next(_, value) => holds(value),
                    Op::If(_, a, b) | Op::Binary(Binary::Multiply | Binary::Min | Binary::Max, a, b) => {
                        holds(a) && holds(b)
                    }
                    Op::Binary(Binary::Add, one, negated) => {
                        let is_complement =
                            matches!(*self.op(negated), Op::Unary(Unary::Negate, other) if holds(other));
                        is_complement && self.as_constant(one) == Some(1.0)
                    }
                    _ => false,
                };
                found.push(is_binary || self.kind(term) == Kind::Boolean);
            }
            let disproved = states.iter_mut().filter(|cpf| cpf.is_some_and(|cpf| !found[cpf.index()]));
            if disproved.map(Option::take).count() == 0 {
                return found;
            }
        }
    }
}
