//! The variables of the diagrams: a model's own, and those that expanding its formulas adds.
use std::ops::Index;

use linexpr::{LinExpr, Var};
use rustc_hash::FxHashMap;
use xadd_expect::{Curve, Distribution};

use super::diagram::Diagram;
use crate::model::formula::{Binary, Interval, Kind};
use crate::model::variables::AnyVar;

/// What a slot stands for. Each meaning is one variable of the built model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    Declared(AnyVar),
    /// One of the random variables that decide the formula at this address.
    Draw(usize, usize),
    /// A name for a diagram that is too large to combine with others.
    Part(Diagram),
    /// A curve, by its position among those met, of an affine leaf.
    Curve(usize, Diagram),
}

/// How a slot gets its value within a step.
#[derive(Clone)]
pub enum Definition {
    /// It is part of the state, or a choice.
    Given,
    /// Its value, or for a boolean its probability.
    Rule(Diagram),
    Draw(Distribution),
    Curve {
        curve: Curve,
        argument: Diagram,
        /// The fault of reading it outside the reward.
        misplaced: Diagram,
    },
}

/// Which range of a variable is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cover {
    /// One that is known to hold every value that it can take.
    Reached,
    /// The one that the model declares, which the dynamics may leave.
    Declared,
}

#[derive(Clone)]
pub struct Slot {
    pub meaning: Meaning,
    pub definition: Definition,
    pub kind: Kind,
    /// Where its tests stand in the order.
    pub rank: usize,
    /// What to call it: a variable's own name, or the stem of a name for a new one.
    pub name: String,
    /// What to call it in an error.
    pub description: String,
    /// By [`Cover`].
    pub ranges: [Interval; 2],
    /// An enumeration cannot leave its range.
    pub is_enumerated: bool,
}

impl Slot {
    /// A new variable with no known range.
    pub fn new(meaning: Meaning, definition: Definition, kind: Kind, rank: usize, name: &str) -> Self {
        let (name, description) = (name.to_owned(), "a real value".to_owned());
        Self {
            meaning,
            definition,
            kind,
            rank,
            name,
            description,
            ranges: [Interval::ALL; 2],
            is_enumerated: false,
        }
    }

    pub fn rule(&self) -> Option<Diagram> {
        if let Definition::Rule(rule) = self.definition { Some(rule) } else { None }
    }
}

/// Reals and booleans are numbered together. What differs between actions has a slot for each definition.
#[derive(Default)]
pub struct Slots {
    all: Vec<Slot>,
    known: FxHashMap<(Meaning, Option<Diagram>), Var>,
    curves: Vec<Curve>,
    /// The slots whose ranges some diagram depends on, by [`Cover`].
    pub relied_on: [Vec<Var>; 2],
}

impl Index<Var> for Slots {
    type Output = Slot;

    fn index(&self, var: Var) -> &Slot {
        &self.all[var.index()]
    }
}

impl Slots {
    pub fn find(&self, meaning: Meaning, rule: Option<Diagram>) -> Option<Var> {
        self.known.get(&(meaning, rule)).copied()
    }

    /// The variable of a slot, which is added if it is new.
    pub fn add(&mut self, slot: Slot) -> Var {
        *self.known.entry((slot.meaning, slot.rule())).or_insert_with(|| {
            self.all.push(slot);
            Var::new(self.all.len() - 1)
        })
    }

    /// What a curve of a leaf stands for.
    pub fn curve(&mut self, curve: Curve, argument: Diagram) -> Meaning {
        let position = self.curves.iter().position(|known| *known == curve).unwrap_or_else(|| {
            self.curves.push(curve);
            self.curves.len() - 1
        });
        Meaning::Curve(position, argument)
    }

    pub fn range(&self, value: &LinExpr, cover: Cover) -> Interval {
        value.terms().fold(Interval::point(value.constant()), |sum, (var, factor)| {
            let term = self[var].ranges[cover as usize].binary(Binary::Multiply, Interval::point(factor));
            sum.binary(Binary::Add, term)
        })
    }

    pub fn is_whole(&self, value: &LinExpr) -> bool {
        let whole = |number| Kind::of(number) != Kind::Real;
        whole(value.constant())
            && value.terms().all(|(var, factor)| whole(factor) && self[var].kind != Kind::Real)
    }

    /// The range of an expression that is just an enumeration.
    pub fn enumerated_range(&self, value: &LinExpr) -> Option<Interval> {
        let (var, _) = value.terms().next().filter(|term| *value == LinExpr::from(term.0))?;
        self[var].is_enumerated.then_some(self[var].ranges[Cover::Reached as usize])
    }
}
