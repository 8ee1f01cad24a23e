//! Arithmetic: what stands between `[` and `]`.
use hmdp::LinExpr;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::affine::{Affine, OutOfRange};
use super::cursor::{Parsed, Span, Word};
use super::reader::{Reader, Symbol};
use super::tree;
use crate::Diagnostic;
use crate::diagnostic::quote;

/// The deepest nesting of parentheses in an expression. It is small enough for any thread's stack.
const MOST_PARENTHESES: usize = 200;

impl<'a> Reader<'a> {
    pub(super) fn expression(&mut self) -> Parsed<Affine> {
        self.sum(0)
    }

    /// The floats of an expression that began at `start`.
    pub(super) fn rounded(&self, exact: Result<Affine, OutOfRange>, start: usize) -> Parsed<LinExpr> {
        exact.and_then(|exact| exact.rounded()).map_err(|_| self.out_of_range(start))
    }

    fn sum(&mut self, depth: usize) -> Parsed<Affine> {
        let start = self.cursor.here();
        let mut total = self.product(depth)?;
        // The sign is left for the factor to read.
        while matches!(self.cursor.peek(), Some('+' | '-')) {
            total = total.plus(self.product(depth)?).map_err(|_| self.out_of_range(start))?;
        }
        Ok(total)
    }

    /// Constants are gathered first, so that a long sum is scaled once however many there are.
    fn product(&mut self, depth: usize) -> Parsed<Affine> {
        let start = self.cursor.here();
        let first = self.factor(depth)?;
        if !matches!(self.cursor.peek(), Some('*' | '/')) {
            return Ok(first);
        }
        let (mut scale, mut varying) = (Affine::from(BigRational::one()), None);
        let mut next = Some(first);
        while let Some(factor) = next {
            match factor.as_constant() {
                Some(constant) => scale = scale.times(constant).map_err(|_| self.out_of_range(start))?,
                None if varying.is_none() || scale.as_constant().is_some_and(Zero::is_zero) => {
                    varying = Some(factor);
                }
                None => return Err(self.not_linear(self.cursor.since(start), "multiplies two variables")),
            }
            next = self.further_factor(start, depth)?;
        }
        match (varying, scale.as_constant()) {
            (Some(varying), Some(scale)) => varying.times(scale).map_err(|_| self.out_of_range(start)),
            _ => Ok(scale),
        }
    }

    /// What follows `*`, or the reciprocal of what follows `/`.
    fn further_factor(&mut self, start: usize, depth: usize) -> Parsed<Option<Affine>> {
        if self.cursor.eat('*') {
            return self.factor(depth).map(Some);
        } else if !self.cursor.eat('/') {
            return Ok(None);
        }
        match self.factor(depth)?.as_constant() {
            Some(zero) if zero.is_zero() => {
                Err(self.cursor.error(self.cursor.since(start), "division by zero"))
            }
            Some(divisor) => Ok(Some(divisor.recip().into())),
            None => Err(self.not_linear(self.cursor.since(start), "divides by a variable")),
        }
    }

    fn factor(&mut self, depth: usize) -> Parsed<Affine> {
        let mut negative = false;
        while let Some(sign @ ('+' | '-')) = self.cursor.peek() {
            negative ^= sign == '-';
            self.cursor.take(1);
        }
        let start = self.cursor.here();
        let value = if let Some(numeral) = self.cursor.numeral() {
            Affine::literal(numeral.text, self.cursor.number(numeral)?)
        } else if let Some(name) = self.cursor.identifier() {
            self.variable(name)?
        } else if self.cursor.eat('(') {
            if depth == MOST_PARENTHESES {
                let message = format!("parentheses are nested deeper than the limit of {MOST_PARENTHESES}");
                return Err(self.cursor.error(self.cursor.since(start), message));
            }
            let inner = tree::with_stack(|| self.sum(depth + 1))?;
            self.cursor.expect(')', "or an operator")?;
            inner
        } else {
            return Err(self.cursor.expected("a number, a variable or `(`"));
        };
        if let Some(power) = ["^", "**"].into_iter().find(|power| self.cursor.rest().starts_with(power)) {
            self.cursor.take(power.len());
            self.cursor.numeral();
            return Err(self.not_linear(self.cursor.since(start), "is a power; only + - * / are read"));
        }
        Ok(if negative { value.negated() } else { value })
    }

    fn variable(&mut self, name: Word<'a>) -> Parsed<Affine> {
        if tree::infinity(name.text).is_some() {
            return Err(self.cursor.error(name.span(), format!("{} must be a whole leaf", quote(name.text))));
        }
        if !self.symbols.contains_key(name.text) && self.cursor.peek() == Some('(') {
            return Err(self.not_linear(name.span(), "is a function; write a piecewise linear one as a tree"));
        }
        match self.look_up(&name)? {
            Symbol::RealState(var) | Symbol::RealTarget(var) | Symbol::Noise(var) => {
                Ok(Affine::variable(var))
            }
            Symbol::Parameter(var) => {
                self.parameters_read.push((var, name));
                Ok(Affine::variable(var))
            }
            Symbol::BooleanState(_) | Symbol::BooleanTarget(_) => {
                let test = quote(&format!("({} ([1]) ([0]))", name.text));
                let message =
                    format!("{} is a boolean, not a number; test it, as in {test}", quote(name.text));
                Err(self.cursor.error(name.span(), message))
            }
        }
    }

    fn not_linear(&self, span: Span, cause: &str) -> Diagnostic {
        let term = self.cursor.text(span.clone()).trim_start_matches(['+', '-', ' ']);
        let message = format!("the model is not piecewise linear: {} {cause}", quote(term));
        self.cursor.error(span.end - term.len()..span.end, message)
    }

    fn out_of_range(&self, start: usize) -> Diagnostic {
        let message = "this arithmetic overflows, or gives a number too small to tell from zero";
        self.cursor.error(self.cursor.since(start), message)
    }
}
