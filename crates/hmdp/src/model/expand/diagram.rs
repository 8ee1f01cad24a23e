//! Ordered, reduced decision diagrams with affine leaves.
//!
//! They need no ranges and no geometry: the one thing they know about tests is that the thresholds of one
//! linear form are in order.
use std::rc::Rc;

use linexpr::{LinExpr, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::Rule;
use crate::model::formula::Flaw;

/// The most steps that the diagrams of one model may take, which is about three seconds and a gigabyte.
pub const MOST_STEPS: usize = 6_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Diagram(u32);

impl Diagram {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);
    /// What every operation returns once the limit on steps is passed.
    pub const ABANDONED: Self = Self(2);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Subject {
    Boolean(u32),
    /// A leaf with no constant, to compare with the threshold.
    Form(u32),
}

/// Tests are ordered by their fields. The branch `yes` is taken below the threshold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Test {
    rank: u32,
    pub subject: Subject,
    threshold: i64,
    pub inclusive: bool,
}

/// Maps the bits of a float to an integer of the same order, and back.
fn ordered_bits(bits: i64) -> i64 {
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

impl Test {
    pub fn boolean(rank: usize, slot: usize) -> Self {
        Self { rank: rank as u32, subject: Subject::Boolean(slot as u32), threshold: 0, inclusive: false }
    }

    pub fn below(rank: usize, form: Diagram, threshold: f64, inclusive: bool) -> Self {
        let threshold = ordered_bits((threshold + 0.0).to_bits() as i64);
        Self { rank: rank as u32, subject: Subject::Form(form.0), threshold, inclusive }
    }

    /// The step alone has the first rank.
    pub fn is_of_step(self) -> bool {
        self.rank == 0
    }

    pub fn threshold(self) -> f64 {
        f64::from_bits(ordered_bits(self.threshold) as u64)
    }
}

#[derive(Clone, Debug)]
pub enum Entry {
    Value(Rc<LinExpr>),
    /// Something with no piecewise linear value. It is an error only if a result depends on it.
    Fault(Rc<Cause>),
    Branch(Test, Diagram, Diagram),
}

/// What is wrong, and with which formula.
#[derive(Debug)]
pub struct Cause {
    pub flaw: Flaw,
    pub message: String,
    pub rule: Rule,
}

/// What holds of all the leaves of a diagram.
#[derive(Clone, Copy)]
pub struct Summary {
    pub constant: bool,
    /// Every leaf is defined and finite.
    pub sound: bool,
    /// Every leaf is 0 or 1.
    pub certain: bool,
    /// Every leaf is one of 0, 1, 2, …
    pub counts: bool,
    /// Some leaf reads a curve.
    pub curved: bool,
    /// Some leaf or test reads a draw from a distribution, directly or through other variables.
    pub drawn: bool,
    pub paths: u32,
}

pub struct Diagrams {
    nodes: Vec<(Entry, Summary)>,
    /// By the bits of their numbers.
    leaves: FxHashMap<(Vec<(Var, u64)>, u64), Diagram>,
    branches: FxHashMap<(Test, Diagram, Diagram), Diagram>,
    /// The variables that stand for curves.
    pub curves: FxHashSet<Var>,
    /// Those that are draws from distributions, or read one.
    pub drawn: FxHashSet<Var>,
    steps: usize,
}

impl Diagrams {
    pub fn new() -> Self {
        let (nodes, leaves, branches, curves, drawn) = Default::default();
        let mut store = Self { nodes, leaves, branches, curves, drawn, steps: 0 };
        store.leaf(0.0);
        store.leaf(1.0);
        store.fault(Cause { flaw: Flaw::NotLinear, message: "abandoned".to_owned(), rule: 0.0.into() });
        store
    }

    /// Counts work, and says whether there has been too much.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.steps += steps;
        self.steps > MOST_STEPS
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn entry(&self, diagram: Diagram) -> &Entry {
        &self.nodes[diagram.0 as usize].0
    }

    pub fn summary(&self, diagram: Diagram) -> Summary {
        self.nodes[diagram.0 as usize].1
    }

    pub fn form(&self, form: u32) -> &LinExpr {
        match self.entry(Diagram(form)) {
            Entry::Value(form) => form,
            _ => unreachable!("a test is made from a leaf"),
        }
    }

    pub fn as_value(&self, diagram: Diagram) -> Option<&LinExpr> {
        if let Entry::Value(value) = self.entry(diagram) { Some(value) } else { None }
    }

    pub fn as_constant(&self, diagram: Diagram) -> Option<f64> {
        self.as_value(diagram)?.as_constant()
    }

    fn push(&mut self, node: Entry, summary: Summary) -> Diagram {
        self.nodes.push((node, summary));
        Diagram(self.nodes.len() as u32 - 1)
    }

    pub fn leaf(&mut self, value: impl Into<LinExpr>) -> Diagram {
        let mut value: LinExpr = value.into();
        if !value.is_finite() {
            value = LinExpr::from(if value.terms().all(|term| term.1.is_finite()) {
                value.constant()
            } else {
                f64::NAN
            });
        }
        self.steps += value.terms().len();
        let key = (
            value.terms().map(|(var, factor)| (var, factor.to_bits())).collect(),
            value.constant().to_bits(),
        );
        if let Some(&known) = self.leaves.get(&key) {
            return known;
        }
        let constant = value.as_constant();
        let summary = Summary {
            constant: constant.is_some(),
            sound: value.is_finite(),
            certain: matches!(constant, Some(0.0 | 1.0)),
            counts: constant.is_some_and(|constant| constant >= 0.0 && constant.fract() == 0.0),
            curved: value.terms().any(|term| self.curves.contains(&term.0)),
            drawn: value.terms().any(|term| self.drawn.contains(&term.0)),
            paths: 1,
        };
        let leaf = self.push(Entry::Value(Rc::new(value)), summary);
        self.leaves.insert(key, leaf);
        leaf
    }

    pub fn fault(&mut self, cause: Cause) -> Diagram {
        // Each holds a message, and none is shared.
        self.steps += 20;
        let summary = Summary {
            constant: true,
            sound: false,
            certain: false,
            counts: false,
            curved: false,
            drawn: false,
            paths: 1,
        };
        self.push(Entry::Fault(Rc::new(cause)), summary)
    }

    /// The first test of any of these.
    pub fn top(&self, diagrams: &[Diagram]) -> Option<Test> {
        let test =
            |&diagram| if let Entry::Branch(test, ..) = *self.entry(diagram) { Some(test) } else { None };
        diagrams.iter().filter_map(test).min()
    }

    /// What is left of a diagram where `test` holds, and where it fails. None of its own tests comes earlier.
    pub fn sides(&self, diagram: Diagram, test: Test) -> (Diagram, Diagram) {
        match *self.entry(diagram) {
            Entry::Branch(own, yes, no) if own == test => (yes, no),
            // Below one threshold is below every later one.
            Entry::Branch(own, yes, _) if own.subject == test.subject => (yes, diagram),
            _ => (diagram, diagram),
        }
    }

    /// A node whose test comes no later than any test of its children.
    pub fn ordered_branch(&mut self, test: Test, yes: Diagram, no: Diagram) -> Diagram {
        let (yes, no) = (self.sides(yes, test).0, self.sides(no, test).1);
        if self.sides(no, test).0 == yes {
            return no;
        }
        if let Some(&known) = self.branches.get(&(test, yes, no)) {
            return known;
        }
        let (a, b) = (self.summary(yes), self.summary(no));
        let summary = Summary {
            constant: a.constant && b.constant,
            sound: a.sound && b.sound,
            certain: a.certain && b.certain,
            counts: a.counts && b.counts,
            curved: a.curved || b.curved,
            drawn: a.drawn
                || b.drawn
                || matches!(test.subject, Subject::Form(form) if self.summary(Diagram(form)).drawn),
            paths: a.paths.saturating_add(b.paths),
        };
        let branch = self.push(Entry::Branch(test, yes, no), summary);
        self.branches.insert((test, yes, no), branch);
        branch
    }

    /// The nodes under `root` that are not yet in `seen`, parents before children.
    pub fn unseen(&self, root: Diagram, seen: &mut FxHashSet<Diagram>) -> Vec<Diagram> {
        let (mut pending, mut found) = (vec![root], Vec::new());
        while let Some(diagram) = pending.pop() {
            if seen.insert(diagram) {
                found.push(diagram);
                if let Entry::Branch(_, yes, no) = *self.entry(diagram) {
                    pending.extend([no, yes]);
                }
            }
        }
        found.sort_unstable_by_key(|diagram| std::cmp::Reverse(diagram.0));
        found
    }

    /// The affine leaves of a diagram.
    pub fn values(&self, root: Diagram) -> impl Iterator<Item = &LinExpr> {
        self.parts(root).into_iter().filter_map(|part| self.as_value(part))
    }

    /// The real variables that the leaves and the tests of a diagram read.
    pub fn reals_read(&self, root: Diagram) -> FxHashSet<Var> {
        let expressions = self.parts(root).into_iter().filter_map(|part| match *self.entry(part) {
            Entry::Branch(Test { subject: Subject::Form(form), .. }, ..) => Some(self.form(form)),
            _ => self.as_value(part),
        });
        expressions.flat_map(|expression| expression.terms().map(|term| term.0)).collect()
    }

    /// The tests of one subject at the top of a diagram, each with the diagram where it is the first to hold,
    /// and the diagram where none does.
    pub fn run(&self, mut rest: Diagram, subject: Subject) -> (Vec<(Test, Diagram)>, Diagram) {
        let mut run = Vec::new();
        while let Entry::Branch(test, yes, no) = *self.entry(rest)
            && test.subject == subject
        {
            run.push((test, yes));
            rest = no;
        }
        (run, rest)
    }

    pub fn parts(&self, root: Diagram) -> Vec<Diagram> {
        self.unseen(root, &mut FxHashSet::default())
    }
}
