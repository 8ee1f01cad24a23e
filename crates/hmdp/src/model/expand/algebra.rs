//! The operators, on whole diagrams.
use linexpr::Var;
use rustc_hash::FxHashMap;
use xadd_core::raw::with_stack;

use super::diagram::{Cause, Diagram, Diagrams, Entry, Test};
use super::slot::Slots;
use crate::model::Rule;
use crate::model::formula::{Binary, Flaw, Unary};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Request {
    Unary(Unary, Diagram),
    Binary(Binary, Diagram, Diagram),
    Choose(Diagram, Diagram, Diagram),
}

pub struct Algebra {
    pub store: Diagrams,
    pub slots: Slots,
    /// The formula being expanded, which is to blame for whatever turns out to have no value.
    pub blamed: Rule,
    results: FxHashMap<Request, Diagram>,
    /// Each real slot written out by cases, as far as it can be.
    pub cases: FxHashMap<Var, Diagram>,
}

impl Algebra {
    pub fn new() -> Self {
        let (slots, results, cases) = Default::default();
        Self { store: Diagrams::new(), slots, blamed: Rule::from(0.0), results, cases }
    }

    pub fn fault(&mut self, flaw: Flaw, message: impl Into<String>) -> Diagram {
        self.store.fault(Cause { flaw, message: message.into(), rule: self.blamed.clone() })
    }

    fn memoised(&mut self, operation: Request, work: impl FnOnce(&mut Self) -> Diagram) -> Diagram {
        if let Some(&known) = self.results.get(&operation) {
            return known;
        }
        if self.store.spend(1) {
            return Diagram::ABANDONED;
        }
        let result = with_stack(|| work(self));
        self.results.insert(operation, result);
        result
    }

    /// A node whose children may have any tests.
    pub fn branch(&mut self, test: Test, yes: Diagram, no: Diagram) -> Diagram {
        if self.store.top(&[yes, no]).is_none_or(|top| test <= top) {
            return self.store.ordered_branch(test, yes, no);
        }
        let condition = self.store.ordered_branch(test, Diagram::ONE, Diagram::ZERO);
        self.choose(condition, yes, no)
    }

    /// `yes` with the probability `condition`, and otherwise `no`.
    pub fn choose(&mut self, condition: Diagram, yes: Diagram, no: Diagram) -> Diagram {
        match (condition, yes, no) {
            (Diagram::ONE, ..) => return yes,
            (Diagram::ZERO, ..) => return no,
            (_, Diagram::ONE, Diagram::ZERO) => return condition,
            _ if yes == no && self.store.summary(condition).sound => return yes,
            _ => {}
        }
        self.memoised(Request::Choose(condition, yes, no), |this| {
            if let Some(test) = this.store.top(&[condition]).and(this.store.top(&[condition, yes, no])) {
                let [c, y, n] = [condition, yes, no].map(|diagram| this.store.sides(diagram, test));
                let (holds, fails) = (this.choose(c.0, y.0, n.0), this.choose(c.1, y.1, n.1));
                this.store.ordered_branch(test, holds, fails)
            } else if let Some(chance) = this.store.as_constant(condition) {
                let rest = this.store.leaf(1.0 - chance);
                let (yes, no) =
                    (this.binary(Binary::Multiply, condition, yes), this.binary(Binary::Multiply, rest, no));
                this.binary(Binary::Add, yes, no)
            } else {
                condition
            }
        })
    }

    pub fn not(&mut self, condition: Diagram) -> Diagram {
        self.choose(condition, Diagram::ZERO, Diagram::ONE)
    }

    pub fn unary(&mut self, operator: Unary, operand: Diagram) -> Diagram {
        self.memoised(Request::Unary(operator, operand), |this| match this.store.entry(operand).clone() {
            Entry::Fault(_) => operand,
            Entry::Value(value) => this.unary_at_leaf(operator, operand, &value),
            Entry::Branch(test, yes, no) => {
                let (yes, no) = (this.unary(operator, yes), this.unary(operator, no));
                this.branch(test, yes, no)
            }
        })
    }

    pub fn binary(&mut self, operator: Binary, a: Diagram, b: Diagram) -> Diagram {
        for (one, other) in [(a, b), (b, a)] {
            match self.store.as_constant(one) {
                constant @ Some(_) if constant == operator.absorbing() => return one,
                constant @ Some(_) if constant == operator.neutral() => return other,
                _ if matches!(self.store.entry(one), Entry::Fault(_)) && operator.absorbing().is_none() => {
                    return one;
                }
                _ => {}
            }
        }
        self.memoised(Request::Binary(operator, a, b), |this| {
            match (this.store.top(&[a, b]), this.store.entry(a).clone(), this.store.entry(b).clone()) {
                (Some(test), ..) => {
                    let (a, b) = (this.store.sides(a, test), this.store.sides(b, test));
                    let (yes, no) = (this.binary(operator, a.0, b.0), this.binary(operator, a.1, b.1));
                    this.branch(test, yes, no)
                }
                (_, Entry::Value(x), Entry::Value(y)) => this.binary_at_leaves(operator, (a, &x), (b, &y)),
                (_, Entry::Fault(_), _) => a,
                _ => b,
            }
        })
    }

    /// Replaces each leaf by a diagram.
    pub fn map_leaves(
        &mut self,
        root: Diagram,
        mut image: impl FnMut(&mut Self, Diagram) -> Diagram,
    ) -> Diagram {
        let (parts, mut images) = (self.store.parts(root), FxHashMap::default());
        if self.store.spend(parts.len()) {
            return Diagram::ABANDONED;
        }
        for part in parts.into_iter().rev() {
            let mapped = match *self.store.entry(part) {
                Entry::Branch(test, yes, no) => self.branch(test, images[&yes], images[&no]),
                _ => image(self, part),
            };
            images.insert(part, mapped);
        }
        images[&root]
    }

    /// 0 where a diagram is sound, and its fault elsewhere; then the diagram with 0 in place of its faults.
    pub fn faults_apart(&mut self, diagram: Diagram) -> (Diagram, Diagram) {
        if self.store.summary(diagram).sound {
            return (Diagram::ZERO, diagram);
        }
        let mut kept = |sound: bool| {
            self.map_leaves(diagram, |this, leaf| {
                if this.store.summary(leaf).sound == sound { leaf } else { Diagram::ZERO }
            })
        };
        (kept(false), kept(true))
    }
}
