//! Diagrams and rules as flat tables, so that depth costs no stack and shared nodes are written once.
use hmdp::{BoolVar, Inequality, LinExpr, Strictness, Var};
use serde::{Deserialize, Serialize};
use xadd_core::Entry;

use super::number::Number;

/// `[variable, coefficient]` pairs.
type Terms = Vec<(usize, f64)>;

/// The last two numbers of a decision are the positions of its true and false branches.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Node {
    Leaf(Number, Terms),
    If(usize, usize, usize),
    Gt(f64, Terms, usize, usize),
    Ge(f64, Terms, usize, usize),
}

impl From<Entry> for Node {
    fn from(entry: Entry) -> Self {
        let terms =
            |expr: &LinExpr| expr.terms().map(|(var, coefficient)| (var.index(), coefficient)).collect();
        match entry {
            Entry::Leaf(value) => Self::Leaf(Number(value.constant()), terms(&value)),
            Entry::Boolean { var, yes, no } => Self::If(var.index(), yes, no),
            Entry::Test { test, yes, no } => {
                let node = if test.strictness() == Strictness::Strict { Self::Gt } else { Self::Ge };
                node(test.expr().constant(), terms(test.expr()), yes, no)
            }
        }
    }
}

impl From<Node> for Entry {
    fn from(node: Node) -> Self {
        let expr = |constant, terms: Terms| {
            LinExpr::new(
                terms.into_iter().map(|(index, coefficient)| (Var::new(index), coefficient)),
                constant,
            )
        };
        let test =
            |expr, strictness, yes, no| Self::Test { test: Inequality::new(expr, strictness), yes, no };
        match node {
            Node::Leaf(Number(constant), terms) => Self::Leaf(expr(constant, terms)),
            Node::If(index, yes, no) => Self::Boolean { var: BoolVar::new(index), yes, no },
            Node::Gt(constant, terms, yes, no) => test(expr(constant, terms), Strictness::Strict, yes, no),
            Node::Ge(constant, terms, yes, no) => test(expr(constant, terms), Strictness::NonStrict, yes, no),
        }
    }
}
