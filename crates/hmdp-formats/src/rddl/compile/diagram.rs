//! Ordered, reduced decision diagrams with affine leaves.
//!
//! They need no ranges and no geometry: the one thing they know about tests is that the thresholds of one
//! linear form are in order.
use std::rc::Rc;

use linexpr::{LinExpr, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::rddl::ground::Number;
use crate::rddl::limits;
use crate::rddl::remark::{Remark, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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

    pub fn threshold(self) -> f64 {
        f64::from_bits(ordered_bits(self.threshold) as u64)
    }
}

#[derive(Clone, Debug)]
pub enum Node {
    Value(Rc<LinExpr>),
    /// Something with no piecewise linear value. It is an error only if a result depends on it.
    Undefined(Rc<Remark>, Flaw),
    Branch(Test, Diagram, Diagram),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// RDDL gives it a value, but a diagram cannot hold it.
    Unsupported,
    /// A simulator would stop here too.
    Invalid,
}

/// What holds of all the leaves of a diagram.
#[derive(Clone, Copy)]
pub struct Summary {
    pub constant: bool,
    /// Every leaf is defined and finite.
    pub sound: bool,
    /// Every leaf is 0 or 1.
    pub certain: bool,
    pub non_negative: bool,
    pub paths: u32,
}

pub struct Store {
    nodes: Vec<(Node, Summary)>,
    leaves: FxHashMap<(Vec<(Var, Number)>, Number), Diagram>,
    branches: FxHashMap<(Test, Diagram, Diagram), Diagram>,
    steps: usize,
}

impl Store {
    pub fn new() -> Self {
        let (nodes, leaves, branches) = Default::default();
        let mut store = Self { nodes, leaves, branches, steps: 0 };
        store.leaf(0.0);
        store.leaf(1.0);
        store.undefined(Span::default().remark("abandoned"), Flaw::Unsupported);
        store
    }

    /// Counts work, and says whether there has been too much.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.steps += steps;
        self.steps > limits::DIAGRAM_STEPS
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&self, diagram: Diagram) -> &Node {
        &self.nodes[diagram.0 as usize].0
    }

    pub fn summary(&self, diagram: Diagram) -> Summary {
        self.nodes[diagram.0 as usize].1
    }

    pub fn form(&self, form: u32) -> &LinExpr {
        match self.node(Diagram(form)) {
            Node::Value(form) => form,
            _ => unreachable!("a test is made from a leaf"),
        }
    }

    pub fn as_constant(&self, diagram: Diagram) -> Option<f64> {
        if let Node::Value(value) = self.node(diagram) { value.as_constant() } else { None }
    }

    fn push(&mut self, node: Node, summary: Summary) -> Diagram {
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
            value.terms().map(|(var, factor)| (var, Number::new(factor))).collect(),
            Number::new(value.constant()),
        );
        if let Some(&known) = self.leaves.get(&key) {
            return known;
        }
        let constant = value.as_constant();
        let summary = Summary {
            constant: constant.is_some(),
            sound: value.is_finite(),
            certain: matches!(constant, Some(0.0 | 1.0)),
            non_negative: constant.is_some_and(|constant| constant >= 0.0),
            paths: 1,
        };
        let leaf = self.push(Node::Value(Rc::new(value)), summary);
        self.leaves.insert(key, leaf);
        leaf
    }

    pub fn undefined(&mut self, remark: Remark, flaw: Flaw) -> Diagram {
        // Each holds a message, and none is shared.
        self.steps += 20;
        let summary = Summary { constant: true, sound: false, certain: false, non_negative: false, paths: 1 };
        self.push(Node::Undefined(Rc::new(remark), flaw), summary)
    }

    /// The first test of any of these.
    pub fn top(&self, diagrams: &[Diagram]) -> Option<Test> {
        let test =
            |&diagram| if let Node::Branch(test, ..) = *self.node(diagram) { Some(test) } else { None };
        diagrams.iter().filter_map(test).min()
    }

    /// What is left of a diagram where `test` holds, and where it fails. None of its own tests comes earlier.
    pub fn sides(&self, diagram: Diagram, test: Test) -> (Diagram, Diagram) {
        match *self.node(diagram) {
            Node::Branch(own, yes, no) if own == test => (yes, no),
            // Below one threshold is below every later one.
            Node::Branch(own, yes, _) if own.subject == test.subject => (yes, diagram),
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
            non_negative: a.non_negative && b.non_negative,
            paths: a.paths.saturating_add(b.paths),
        };
        let branch = self.push(Node::Branch(test, yes, no), summary);
        self.branches.insert((test, yes, no), branch);
        branch
    }

    /// The nodes under `root` that are not yet in `seen`, parents before children.
    pub fn unseen(&self, root: Diagram, seen: &mut FxHashSet<Diagram>) -> Vec<Diagram> {
        let (mut pending, mut found) = (vec![root], Vec::new());
        while let Some(diagram) = pending.pop() {
            if seen.insert(diagram) {
                found.push(diagram);
                if let Node::Branch(_, yes, no) = *self.node(diagram) {
                    pending.extend([no, yes]);
                }
            }
        }
        found.sort_unstable_by_key(|diagram| std::cmp::Reverse(diagram.0));
        found
    }

    pub fn parts(&self, root: Diagram) -> Vec<Diagram> {
        self.unseen(root, &mut FxHashSet::default())
    }
}
