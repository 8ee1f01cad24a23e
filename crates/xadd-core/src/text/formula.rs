//! What stands between square brackets in `xaddpy`'s text: SymEngine's notation, where it is linear.
use linexpr::{Inequality, LinExpr, Var};
use rustc_hash::FxHashMap;

use super::symbols::symbols;
use crate::{BoolVar, Space};

/// The deepest nesting of parentheses in one formula.
const MAX_NESTING: usize = 100;

/// The byte at which reading failed, and why.
pub(super) type Fault = (usize, String);

pub(super) enum Formula {
    Value(LinExpr),
    Boolean(BoolVar),
    Test(Inequality),
    /// The expression equals zero.
    Zero(LinExpr),
    NonZero(LinExpr),
}

#[derive(Clone, Copy)]
enum Symbol {
    Real(Var),
    Boolean(BoolVar),
}

pub(super) struct Cursor<'a> {
    text: &'a str,
    pub at: usize,
    symbols: FxHashMap<String, Symbol>,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, space: &Space) -> Self {
        let variables = space.reals().map(Symbol::Real).chain(space.booleans().map(Symbol::Boolean));
        Self { text, at: 0, symbols: symbols(space).into_iter().zip(variables).collect() }
    }

    /// The text from the next token on. Spaces, a byte-order mark and `#` comments are skipped.
    pub fn rest(&mut self) -> &'a str {
        let mut rest = &self.text[self.at..];
        loop {
            rest = rest.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}');
            if !rest.starts_with('#') {
                self.at = self.text.len() - rest.len();
                return rest;
            }
            rest = rest.trim_start_matches(|letter| letter != '\n' && letter != '\r');
        }
    }

    pub fn take(&mut self, token: &str) -> bool {
        let is_next = self.rest().starts_with(token);
        self.at += if is_next { token.len() } else { 0 };
        is_next
    }

    fn take_minus(&mut self) -> bool {
        self.take("-") || self.take("−")
    }

    pub fn unexpected(&mut self, wanted: &str) -> Fault {
        let found = self.rest().chars().next().map_or("the end".to_owned(), |letter| format!("{letter:?}"));
        (self.at, format!("syntax error: expected {wanted}, found {found}"))
    }

    pub fn expect(&mut self, token: &str) -> Result<(), Fault> {
        if self.take(token) { Ok(()) } else { Err(self.unexpected(&format!("'{token}'"))) }
    }

    fn word(&mut self) -> &'a str {
        let rest = self.rest();
        &rest[..rest.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(rest.len())]
    }

    pub fn formula(&mut self) -> Result<Formula, Fault> {
        let (word, start) = (self.word(), self.at);
        if let Some(&Symbol::Boolean(var)) = self.symbols.get(word) {
            self.at += word.len();
            return Ok(Formula::Boolean(var));
        }
        let left = self.sum(0)?;
        let signs = ["<=", "≤", ">=", "≥", "<", ">", "==", "!="];
        let Some(sign) = signs.into_iter().find(|sign| self.take(sign)) else {
            return Ok(Formula::Value(left));
        };
        let gap = left - self.sum(0)?;
        if !gap.is_finite() {
            return Err((start, "a test must have finite numbers".to_owned()));
        }
        Ok(match sign {
            "<=" | "≤" => Formula::Test(gap.at_most(0.0)),
            ">=" | "≥" => Formula::Test(gap.at_least(0.0)),
            "<" => Formula::Test(gap.below(0.0)),
            ">" => Formula::Test(gap.above(0.0)),
            "==" => Formula::Zero(gap),
            _ => Formula::NonZero(gap),
        })
    }

    fn sum(&mut self, nesting: usize) -> Result<LinExpr, Fault> {
        let (start, mut terms) = (self.at, vec![self.product(nesting)?]);
        // The sign of a term is read with its first factor.
        while self.rest().starts_with(['+', '-', '−']) {
            terms.push(self.product(nesting)?);
        }
        if terms.len() == 1 { Ok(terms.remove(0)) } else { finite(terms.into_iter().sum(), start) }
    }

    fn product(&mut self, nesting: usize) -> Result<LinExpr, Fault> {
        let mut product = self.factor(nesting)?;
        loop {
            let (rest, at) = (self.rest(), self.at);
            let not_linear = |what: &str| Err((at, format!("{what} is not linear")));
            if rest.starts_with("**") || rest.starts_with('^') {
                return not_linear("a power");
            } else if self.take("*") {
                let factor = self.factor(nesting)?;
                product = match (product.as_constant(), factor.as_constant()) {
                    (_, Some(number)) => finite(product * number, at)?,
                    (Some(number), None) => finite(factor * number, at)?,
                    (None, None) => return not_linear("a product of two variables"),
                };
            } else if self.take("/") {
                let Some(divisor) = self.factor(nesting)?.as_constant() else {
                    return not_linear("a division by a variable");
                };
                let terms = product.terms().map(|(var, coefficient)| (var, coefficient / divisor));
                product = finite(LinExpr::new(terms, product.constant() / divisor), at)?;
            } else {
                return Ok(product);
            }
        }
    }

    fn factor(&mut self, nesting: usize) -> Result<LinExpr, Fault> {
        let mut is_negative = false;
        loop {
            if self.take_minus() {
                is_negative = !is_negative;
            } else if !self.take("+") {
                break;
            }
        }
        let value = if self.rest().starts_with(|first: char| first.is_ascii_digit() || first == '.') {
            self.number()?.into()
        } else if self.take("(") {
            if nesting == MAX_NESTING {
                return Err((self.at - 1, format!("parentheses are nested more than {MAX_NESTING} deep")));
            }
            let inner = self.sum(nesting + 1)?;
            self.expect(")")?;
            inner
        } else {
            self.name()?
        };
        Ok(if is_negative { -value } else { value })
    }

    fn number(&mut self) -> Result<f64, Fault> {
        let (rest, start, mut previous) = (self.rest(), self.at, ' ');
        let end = rest.find(|letter: char| {
            let is_exponent_sign = "+-".contains(letter) && "eE".contains(previous);
            previous = letter;
            !(letter.is_ascii_digit() || ".eE".contains(letter) || is_exponent_sign)
        });
        let digits = &rest[..end.unwrap_or(rest.len())];
        self.at += digits.len();
        match digits.parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(number),
            Ok(_) => Err((start, "the number overflows".to_owned())),
            Err(_) => Err((start, "syntax error: this is not a number".to_owned())),
        }
    }

    fn name(&mut self) -> Result<LinExpr, Fault> {
        let (word, start) = (self.word(), self.at);
        self.at += word.len();
        let shown: String = word.chars().take(80).collect();
        match (word, self.symbols.get(word).copied()) {
            ("", _) => Err(self.unexpected("a number or a name")),
            (_, Some(Symbol::Real(var))) => Ok(var.into()),
            (_, Some(Symbol::Boolean(_))) => Err((start, format!("the boolean `{shown}` must stand alone"))),
            ("oo" | "inf", _) => Ok(f64::INFINITY.into()),
            ("True", _) => Ok(1.0.into()),
            ("False", _) => Ok(0.0.into()),
            _ if self.take("(") => Err((start, format!("the function `{shown}` is not linear"))),
            _ => Err((start, format!("`{shown}` is not one of the variables"))),
        }
    }
}

fn finite(expr: LinExpr, at: usize) -> Result<LinExpr, Fault> {
    if expr.is_finite() { Ok(expr) } else { Err((at, "the arithmetic has no finite result".to_owned())) }
}
