//! Variables that stand for diagrams. With them, a sum of many piecewise terms stays as small as its terms.
use super::algebra::Algebra;
use super::diagram::{Diagram, Test};
use super::slot::{Cover, Definition, Meaning, Slot};
use crate::model::Model;
use crate::model::formula::{Interval, Kind};

/// The most nodes that the combination of two diagrams may come to. The solver splits cells at each affine leaf
/// anyway, so a name costs it little.
const AFFINE_NODES: usize = 400;
/// The same for piecewise constants, which are worth more to the solver as they are.
const CONSTANT_NODES: usize = 100_000;

impl Algebra {
    /// The value of a variable.
    pub fn read(&mut self, slot: Slot) -> Diagram {
        let is_drawn = matches!(slot.definition, Definition::Draw(_))
            || slot.rule().is_some_and(|rule| self.store.summary(rule).drawn);
        let var = self.slots.add(slot);
        self.store.drawn.extend(is_drawn.then_some(var));
        self.read_known(var)
    }

    pub fn read_known(&mut self, var: linexpr::Var) -> Diagram {
        match self.slots[var] {
            Slot { kind: Kind::Boolean, rank, .. } => {
                self.store.ordered_branch(Test::boolean(rank, var.index()), Diagram::ONE, Diagram::ZERO)
            }
            _ => self.store.leaf(var),
        }
    }

    /// A real variable that equals `rule`, with the kind and the ranges that follow from it.
    pub fn slot_for(&mut self, meaning: Meaning, rule: Diagram, rank: usize, name: &str) -> Slot {
        let values: Vec<_> = self.store.values(rule).collect();
        let kind =
            if values.iter().all(|value| self.slots.is_whole(value)) { Kind::Integer } else { Kind::Real };
        let ranges = [Cover::Reached, Cover::Declared].map(|cover| {
            let each = values.iter().map(|value| self.slots.range(value, cover));
            each.reduce(Interval::hull).unwrap_or(Interval::ALL)
        });
        self.store.spend(values.len());
        Slot { ranges, ..Slot::new(meaning, Definition::Rule(rule), kind, rank, name) }
    }

    /// The operands to use in place of these two: if their combination could be large, variables that name them.
    /// `kind` is boolean if they are conditions.
    pub fn kept_apart(&mut self, a: Diagram, b: Diagram, kind: Kind) -> (Diagram, Diagram) {
        let (first, second) = (self.store.summary(a), self.store.summary(b));
        let limit = if first.constant && second.constant { CONSTANT_NODES } else { AFFINE_NODES };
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

    /// The operand to use in place of `own`, so that its cases are not multiplied with a draw.
    ///
    /// The solver takes an expectation over as many coordinates as there are distinct sums beside the draws. With a
    /// name for each, `level − min(level, release) + abs(rain)` is one sum and one draw.
    pub fn apart_from_draws(&mut self, own: Diagram, other: Diagram) -> Diagram {
        let (summary, others) = (self.store.summary(own), self.store.summary(other));
        if summary.paths == 1 || summary.constant || self.store.as_constant(other).is_some() {
            return own;
        }
        let is_function_of_one_draw = || {
            let read = self.store.reals_read(own);
            let is_draw = |var: &linexpr::Var| matches!(self.slots[*var].definition, Definition::Draw(_));
            read.len() == 1 && read.iter().all(is_draw) && self.store.reals_read(other) != read
        };
        let is_named = if summary.drawn { is_function_of_one_draw() } else { others.drawn };
        if is_named { self.name(own, Kind::Real) } else { own }
    }

    fn name(&mut self, diagram: Diagram, kind: Kind) -> Diagram {
        // A fault has to stay in view, since a guard further out may yet remove it. So does a curve.
        let (summary, meaning, last) =
            (self.store.summary(diagram), Meaning::Part(diagram), Model::MAX_VARIABLES + 1);
        if !summary.sound || summary.curved {
            return diagram;
        } else if let Some(known) = self.slots.find(meaning, Some(diagram)) {
            return self.read_known(known);
        }
        let slot = match kind {
            Kind::Boolean => Slot::new(meaning, Definition::Rule(diagram), kind, last, "part"),
            _ => self.slot_for(meaning, diagram, last, "part"),
        };
        self.read(slot)
    }
}
