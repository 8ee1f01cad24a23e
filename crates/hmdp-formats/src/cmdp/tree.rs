//! Decision trees: `([leaf])`, `(boolean yes no)` and `([test] yes no)`.
use hmdp::{BoolVar, LinExpr, Rule};

use super::cursor::{Parsed, Word};
use super::reader::{Reader, Symbol};
use crate::diagnostic::quote;

/// The deepest nesting of tests.
const MOST_LEVELS: usize = 10_000;

/// What a tree's leaves say.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Leaves {
    Numbers,
    /// `legal` or `illegal`, for the value of a noise variable.
    Legality,
}

#[derive(Clone, Copy)]
enum Comparison {
    Above,
    AtLeast,
    Below,
    AtMost,
    Equal,
    Unequal,
}

/// What a node starts with.
enum Head {
    Leaf(LinExpr),
    Boolean(BoolVar),
    /// The left side minus the right, against zero.
    Test(LinExpr, Comparison),
}

/// The infinity that a word stands for. A noise tree is a penalty on the adversary, hence `legal` for −∞.
pub(super) fn infinity(word: &str) -> Option<f64> {
    let is_any = |spellings: &[&str]| spellings.iter().any(|spelling| word.eq_ignore_ascii_case(spelling));
    if is_any(&["-infinity", "neg-inf", "legal"]) {
        Some(f64::NEG_INFINITY)
    } else {
        is_any(&["infinity", "+infinity", "pos-inf", "illegal"]).then_some(f64::INFINITY)
    }
}

/// Runs one level of a recursion, on a new stack if this one is nearly used up.
pub(super) fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 1 << 20, level)
}

impl Reader<'_> {
    pub(super) fn tree(&mut self, leaves: Leaves) -> Parsed<Rule> {
        self.node(leaves, 0)
    }

    fn node(&mut self, leaves: Leaves, depth: usize) -> Parsed<Rule> {
        self.cursor.expect('(', "to start a tree")?;
        let start = self.cursor.here();
        if depth > MOST_LEVELS {
            let message = format!("tests are nested deeper than the limit of {MOST_LEVELS}");
            return Err(self.cursor.error(start..start, message));
        }
        let head = if self.cursor.eat('[') { self.bracketed_head(leaves)? } else { self.bare_head(leaves)? };
        let span = self.cursor.since(start);
        let rule = match head {
            Head::Leaf(value) => {
                self.cursor.expect(')', "to end the leaf (a test needs a comparison)")?;
                match (leaves, value.constant()) {
                    (Leaves::Numbers, _) => Rule::from(value),
                    (Leaves::Legality, f64::NEG_INFINITY) => Rule::from(1.0),
                    (Leaves::Legality, f64::INFINITY) => Rule::from(0.0),
                    (Leaves::Legality, _) => {
                        return Err(self
                            .cursor
                            .error(span, "a noise tree's leaves are `legal` or `illegal`"));
                    }
                }
            }
            Head::Boolean(var) => {
                let (yes, no) = self.branches(leaves, depth)?;
                Rule::if_boolean(var, yes, no)
            }
            Head::Test(difference, comparison) => {
                let (yes, no) = self.branches(leaves, depth)?;
                compare(difference, comparison, yes, no)
            }
        };
        self.places.nodes.push((rule.clone(), span));
        Ok(rule)
    }

    fn branches(&mut self, leaves: Leaves, depth: usize) -> Parsed<(Rule, Rule)> {
        let mut branch = |outcome| {
            if self.cursor.peek() != Some('(') {
                return Err(self
                    .cursor
                    .expected(&format!("`(` to start the branch where the test is {outcome}")));
            }
            with_stack(|| self.node(leaves, depth + 1))
        };
        let branches = (branch("true")?, branch("false")?);
        self.cursor.expect(')', "after the two branches of a test")?;
        Ok(branches)
    }

    /// What follows `[`, up to and with `]`.
    fn bracketed_head(&mut self, leaves: Leaves) -> Parsed<Head> {
        let start = self.cursor.here();
        let head = if let Some(leaf) = self.infinite_leaf(leaves) {
            leaf
        } else {
            let left = self.expression()?;
            match self.comparison() {
                Some(comparison) => {
                    let difference = left.plus(self.expression()?.negated());
                    Head::Test(self.rounded(difference, start)?, comparison)
                }
                None => Head::Leaf(self.rounded(Ok(left), start)?),
            }
        };
        self.cursor.expect(']', "or an arithmetic operator")?;
        Ok(head)
    }

    /// A boolean's name, or a leaf written without brackets.
    fn bare_head(&mut self, leaves: Leaves) -> Parsed<Head> {
        let Some(word) = self.cursor.peek_word() else {
            return Err(self.cursor.expected("`[` or the name of a boolean"));
        };
        if let Some(&(Symbol::BooleanState(var) | Symbol::BooleanTarget(var))) = self.symbols.get(word.text) {
            self.cursor.take(word.text.len());
            Ok(Head::Boolean(var))
        } else if self.cursor.rest()[word.text.len()..].trim_start().starts_with('(') {
            self.look_up(&word)?;
            let message = format!("{} is not a boolean; compare it, in brackets", quote(word.text));
            Err(self.cursor.error(word.span(), message))
        } else if let Some(leaf) = self.infinite_leaf(leaves) {
            Ok(leaf)
        } else {
            let value = self.expression()?;
            Ok(Head::Leaf(self.rounded(Ok(value), word.span().start)?))
        }
    }

    fn infinite_leaf(&mut self, leaves: Leaves) -> Option<Head> {
        let word = self.cursor.peek_word()?;
        let value = infinity(word.text)?;
        self.cursor.take(word.text.len());
        if leaves == Leaves::Numbers {
            self.warn_of_legality(word, value);
        }
        Some(Head::Leaf(value.into()))
    }

    fn warn_of_legality(&mut self, word: Word<'_>, value: f64) {
        if word.is("legal") || word.is("illegal") {
            let message = format!(
                "outside a noise tree {} means {value}; an illegal move has the reward `-Infinity`",
                quote(word.text)
            );
            self.cursor.warn(word.span(), message);
        }
    }

    fn comparison(&mut self) -> Option<Comparison> {
        if self.cursor.eat('>') {
            Some(if self.cursor.eat('=') { Comparison::AtLeast } else { Comparison::Above })
        } else if self.cursor.eat('<') {
            Some(if self.cursor.eat('=') { Comparison::AtMost } else { Comparison::Below })
        } else {
            let rest = self.cursor.rest();
            let signs = [("==", Comparison::Equal), ("=", Comparison::Equal)].into_iter();
            let (sign, comparison) = signs
                .chain([("~=", Comparison::Unequal), ("!=", Comparison::Unequal)])
                .find(|(sign, _)| rest.starts_with(sign))?;
            self.cursor.take(sign.len());
            Some(comparison)
        }
    }
}

fn compare(difference: LinExpr, comparison: Comparison, yes: Rule, no: Rule) -> Rule {
    match comparison {
        Comparison::Above => Rule::if_test(difference.above(0.0), yes, no),
        Comparison::AtLeast => Rule::if_test(difference.at_least(0.0), yes, no),
        Comparison::Below => Rule::if_test(difference.below(0.0), yes, no),
        Comparison::AtMost => Rule::if_test(difference.at_most(0.0), yes, no),
        Comparison::Equal => {
            let at_most = Rule::if_test(difference.clone().at_most(0.0), yes, &no);
            Rule::if_test(difference.at_least(0.0), at_most, no)
        }
        Comparison::Unequal => compare(difference, Comparison::Equal, no, yes),
    }
}
