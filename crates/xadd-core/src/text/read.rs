use linexpr::{Inequality, LinExpr};

use super::formula::{Cursor, Fault, Formula};
use crate::{Error, Store, Xadd};

const MAX_BYTES: usize = 1 << 30;
const MAX_DEPTH: usize = 10_000;

/// Where a text cannot be read as a diagram, and why.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {cause}")]
pub struct ReadError {
    line: usize,
    column: usize,
    cause: String,
}

impl ReadError {
    fn new(text: &str, (at, cause): Fault) -> Self {
        let before = text[..at].trim_start_matches('\u{feff}');
        let line = 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let column = 1 + before.chars().rev().take_while(|letter| !['\n', '\r'].contains(letter)).count();
        Self { line, column, cause }
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The character in that line, counted from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// What is wrong there.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

/// Reads the text that `xaddpy` exports, or that [`Printer::xaddpy`](super::Printer::xaddpy) writes.
///
/// The text declares no variables, so they are those of `store`, spelt as [`xaddpy_renames`](super::xaddpy_renames)
/// says. Formulas must be linear. A leaf that is a boolean, `True` or `False` counts as 1 or 0, and `#` starts
/// a comment. The text may have up to 1 GiB, and the diagram may be 10,000 tests deep.
pub fn read_xaddpy(store: &Store, text: &str) -> Result<Xadd, ReadError> {
    read(store, text).map_err(|fault| ReadError::new(text, fault))
}

/// A node whose closing parenthesis is still to come.
struct Open {
    at: usize,
    formula: Formula,
    children: Vec<Xadd>,
}

fn read(store: &Store, text: &str) -> Result<Xadd, Fault> {
    if text.len() > MAX_BYTES {
        return Err((0, "the text is larger than 1 GiB".to_owned()));
    }
    let mut cursor = Cursor::new(text, store.space());
    let (mut node, mut parents) = (open(&mut cursor)?, Vec::new());
    loop {
        let children = node.children.len();
        let needs_child = children == 1 || children == 0 && cursor.rest().starts_with('(');
        if needs_child {
            if parents.len() == MAX_DEPTH {
                return Err((cursor.at, format!("the diagram is more than {MAX_DEPTH} tests deep")));
            }
            parents.push(std::mem::replace(&mut node, open(&mut cursor)?));
            continue;
        }
        cursor.expect(")")?;
        let diagram = close(store, node)?;
        match parents.pop() {
            Some(parent) => node = parent,
            None if cursor.rest().is_empty() => return Ok(diagram),
            None => return Err(cursor.unexpected("the end of the text")),
        }
        node.children.push(diagram);
    }
}

fn open(cursor: &mut Cursor<'_>) -> Result<Open, Fault> {
    cursor.expect("(")?;
    cursor.expect("[")?;
    let node = Open { at: cursor.at, formula: cursor.formula()?, children: Vec::new() };
    cursor.expect("]")?;
    Ok(node)
}

fn close(store: &Store, Open { at, formula, children }: Open) -> Result<Xadd, Fault> {
    let branch = |test: Inequality, yes: &Xadd, no: &Xadd| match store.decision(&test, yes, no) {
        // xaddpy may test a boolean under an inequality; here the booleans are lifted to the top.
        Err(Error::Malformed(_)) => store.if_test(test, yes, no),
        built => built,
    };
    let on_zero = |expr: LinExpr, on: &Xadd, off: &Xadd| {
        branch(expr.clone().at_least(0.0), &branch(expr.at_most(0.0), on, off)?, off)
    };
    let built = match (formula, &children[..]) {
        (Formula::Value(value), []) => store.leaf(value),
        (Formula::Boolean(var), []) => {
            store.leaf(1.0).and_then(|one| store.if_boolean(var, &one, &store.leaf(0.0)?))
        }
        (Formula::Boolean(var), [yes, no]) => store.if_boolean(var, yes, no),
        (Formula::Test(test), [yes, no]) => branch(test, yes, no),
        (Formula::Zero(expr), [yes, no]) => on_zero(expr, yes, no),
        (Formula::NonZero(expr), [yes, no]) => on_zero(expr, no, yes),
        (Formula::Value(_), _) => {
            return Err((at, "a node with branches needs a comparison or a boolean".to_owned()));
        }
        _ => return Err((at, "a test needs two branches".to_owned())),
    };
    // Sharing as it goes keeps the memory to the size of the diagram, though the text is a tree.
    built.map(|diagram| store.intern(diagram.tree())).map_err(|error| (at, error.to_string()))
}
