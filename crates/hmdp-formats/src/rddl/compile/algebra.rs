//! RDDL's operators on whole diagrams, and the variables that the diagrams read.
use linexpr::Var;
use rustc_hash::FxHashMap;

use super::diagram::{Diagram, Flaw, Node, Store, Test};
use crate::rddl::ground::Term;
use crate::rddl::limits::deeper;
use crate::rddl::operator::{Binary, Kind, Unary};
use crate::rddl::ranges::Interval;
use crate::rddl::remark::Span;

/// What a variable of the diagrams stands for. The numbers are positions among the ground variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    /// A state fluent or an action fluent.
    Fluent(usize),
    /// An integer or enumerated action fluent takes this value.
    Choice(usize, i64),
    Next(usize),
    /// One of the random booleans that decide this term.
    Draw(Term, usize),
    /// A name for a diagram that is too large to combine with others.
    Part(Diagram),
}

/// A variable of the diagrams. Reals and booleans are numbered together.
#[derive(Clone, Copy)]
pub struct Slot {
    pub meaning: Meaning,
    pub kind: Kind,
    /// Where its tests stand in the order.
    pub rank: usize,
    /// Its value, or for a boolean its chance. What differs between actions has a slot for each definition.
    pub definition: Option<Diagram>,
}

/// What is known of a state or action fluent.
pub struct Fluent {
    pub name: String,
    pub reached: Interval,
    /// An enumerated fluent cannot leave its range, whatever the model says.
    pub enumerated: bool,
    /// Whether a diagram is right only within `reached`.
    pub relied_on: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Unary(Unary, Diagram),
    Binary(Binary, Diagram, Diagram),
    Choose(Diagram, Diagram, Diagram),
}

pub struct Algebra {
    pub store: Store,
    pub slots: Vec<Slot>,
    pub fluents: Vec<Fluent>,
    /// The expression being compiled, which is to blame for whatever turns out undefined.
    pub span: Span,
    known_slots: FxHashMap<(Meaning, Option<Diagram>), usize>,
    results: FxHashMap<Operation, Diagram>,
    /// Each real slot written out by cases, as far as it can be.
    pub(super) cases: FxHashMap<Var, Diagram>,
}

impl Algebra {
    pub fn new(fluents: Vec<Fluent>) -> Self {
        let (slots, span, known_slots, results, cases) = Default::default();
        Self { store: Store::new(), slots, fluents, span, known_slots, results, cases }
    }

    /// The value of a variable, which is declared if it is new.
    pub fn read(&mut self, slot: Slot) -> Diagram {
        let index = *self.known_slots.entry((slot.meaning, slot.definition)).or_insert_with(|| {
            self.slots.push(slot);
            self.slots.len() - 1
        });
        match self.slots[index] {
            Slot { kind: Kind::Boolean, rank, .. } => {
                self.store.ordered_branch(Test::boolean(rank, index), Diagram::ONE, Diagram::ZERO)
            }
            _ => self.store.leaf(Var::new(index)),
        }
    }

    pub fn undefined(&mut self, message: impl Into<String>) -> Diagram {
        self.store.undefined(self.span.remark(message), Flaw::Unsupported)
    }

    pub fn invalid(&mut self, message: String) -> Diagram {
        self.store.undefined(self.span.remark(message), Flaw::Invalid)
    }

    fn memoised(&mut self, operation: Operation, work: impl FnOnce(&mut Self) -> Diagram) -> Diagram {
        if let Some(&known) = self.results.get(&operation) {
            return known;
        }
        if self.store.spend(1) {
            return Diagram::ABANDONED;
        }
        let result = deeper(|| work(self));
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
        self.memoised(Operation::Choose(condition, yes, no), |this| {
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
        self.memoised(Operation::Unary(operator, operand), |this| match this.store.node(operand).clone() {
            Node::Undefined(..) => operand,
            Node::Value(value) => this.unary_at_leaf(operator, operand, &value),
            Node::Branch(test, yes, no) => {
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
                _ if matches!(self.store.node(one), Node::Undefined(..))
                    && operator.absorbing().is_none() =>
                {
                    return one;
                }
                _ => {}
            }
        }
        self.memoised(Operation::Binary(operator, a, b), |this| {
            match (this.store.top(&[a, b]), this.store.node(a).clone(), this.store.node(b).clone()) {
                (Some(test), ..) => {
                    let (a, b) = (this.store.sides(a, test), this.store.sides(b, test));
                    let (yes, no) = (this.binary(operator, a.0, b.0), this.binary(operator, a.1, b.1));
                    this.branch(test, yes, no)
                }
                (_, Node::Value(x), Node::Value(y)) => this.binary_at_leaves(operator, (a, &x), (b, &y)),
                (_, Node::Undefined(..), _) => a,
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
            let mapped = match *self.store.node(part) {
                Node::Branch(test, yes, no) => self.branch(test, images[&yes], images[&no]),
                _ => image(self, part),
            };
            images.insert(part, mapped);
        }
        images[&root]
    }

    /// The operands to use in place of these two: if their combination could be large, variables that name them.
    pub fn kept_apart(&mut self, a: Diagram, b: Diagram, kind: Kind) -> (Diagram, Diagram) {
        // The solver splits cells at each affine piece anyway, so a name costs it little. Piecewise
        // constants are worth more to it as they are.
        const AFFINE: usize = 400;
        const CONSTANT: usize = 100_000;
        let (first, second) = (self.store.summary(a), self.store.summary(b));
        let limit = if first.constant && second.constant { CONSTANT } else { AFFINE };
        if first.paths.min(second.paths) == 1
            || 4.0 * f64::from(first.paths) * f64::from(second.paths) <= limit as f64
        {
            return (a, b);
        }
        let (first, second) = (self.store.parts(a).len(), self.store.parts(b).len());
        self.store.spend((first + second) / 4);
        if first * second <= limit {
            return (a, b);
        }
        let mut named =
            |diagram, size: usize| if size * size > limit { self.name(diagram, kind) } else { diagram };
        (named(a, first), named(b, second))
    }

    fn name(&mut self, diagram: Diagram, kind: Kind) -> Diagram {
        // A fault has to stay in view, since a guard further out may yet remove it.
        if !self.store.summary(diagram).sound {
            return diagram;
        }
        let rank = self.fluents.len();
        self.read(Slot { meaning: Meaning::Part(diagram), kind, rank, definition: Some(diagram) })
    }
}
