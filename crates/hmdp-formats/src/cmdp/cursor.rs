//! A position in the text, and the words and numbers found there.
use std::ops::Range;

use crate::diagnostic::quote;
use crate::{Diagnostic, Source};

pub(super) type Span = Range<usize>;
pub(super) type Parsed<T> = Result<T, Diagnostic>;

/// More warnings than this would bury the first, and tell the reader nothing new.
const MOST_WARNINGS: usize = 20;

/// A piece of the text, which knows where it stands.
#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    start: usize,
}

impl Word<'_> {
    pub fn span(&self) -> Span {
        self.start..self.start + self.text.len()
    }

    pub fn is(&self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }
}

/// Every method that looks ahead skips blanks and comments first.
pub(super) struct Cursor<'a> {
    source: &'a Source,
    position: usize,
    /// The end of the last piece taken.
    end: usize,
    warnings: Vec<Diagnostic>,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self { source, position: 0, end: 0, warnings: Vec::new() }
    }

    /// The text from the next piece on.
    pub fn rest(&mut self) -> &'a str {
        let text = self.source.text();
        let mut rest = text[self.position..].trim_start();
        while rest.starts_with('%') {
            rest = rest.split_once('\n').map_or("", |(_, after)| after.trim_start());
        }
        self.position = text.len() - rest.len();
        rest
    }

    /// Where the next piece starts.
    pub fn here(&mut self) -> usize {
        self.rest();
        self.position
    }

    /// From `start` to the end of the last piece taken.
    pub fn since(&self, start: usize) -> Span {
        start..self.end.max(start)
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.source.text()[span]
    }

    pub fn peek(&mut self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn take(&mut self, length: usize) -> Word<'a> {
        let word = Word { text: &self.rest()[..length], start: self.position };
        self.position += length;
        self.end = self.position;
        word
    }

    pub fn eat(&mut self, character: char) -> bool {
        let found = self.peek() == Some(character);
        if found {
            self.take(character.len_utf8());
        }
        found
    }

    pub fn expect(&mut self, character: char, purpose: &str) -> Parsed<()> {
        if self.eat(character) { Ok(()) } else { Err(self.expected(&format!("`{character}` {purpose}"))) }
    }

    /// Everything up to the next blank, bracket or comment.
    pub fn peek_word(&mut self) -> Option<Word<'a>> {
        let rest = self.rest();
        let length = rest.find(|c: char| c.is_whitespace() || "()[]%".contains(c)).unwrap_or(rest.len());
        (length > 0).then(|| Word { text: &rest[..length], start: self.position })
    }

    pub fn word(&mut self, what: &str) -> Parsed<Word<'a>> {
        match self.peek_word() {
            Some(word) => Ok(self.take(word.text.len())),
            None => Err(self.expected(what)),
        }
    }

    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        let found = self.peek_word().is_some_and(|word| word.is(keyword));
        if found {
            self.take(keyword.len());
        }
        found
    }

    /// The words of a list in parentheses, and the whole list's span.
    pub fn list(&mut self) -> Parsed<(Vec<Word<'a>>, Span)> {
        let (start, mut words) = (self.here(), Vec::new());
        self.expect('(', "to start a list")?;
        while !self.eat(')') {
            words.push(self.word("`)` to end the list")?);
        }
        Ok((words, self.since(start)))
    }

    /// A name as it stands in an expression, with its primes.
    pub fn identifier(&mut self) -> Option<Word<'a>> {
        let rest = self.rest();
        let length = identifier_length(rest);
        (length > 0).then(|| self.take(rest.len() - rest[length..].trim_start_matches('\'').len()))
    }

    /// Digits with an optional point and exponent, and no sign.
    pub fn numeral(&mut self) -> Option<Word<'a>> {
        let length = numeral_length(self.rest());
        (length > 0).then(|| self.take(length))
    }

    /// The value of a word that is a decimal number, with an optional sign.
    pub fn number(&self, word: Word<'_>) -> Parsed<f64> {
        let unsigned = word.text.strip_prefix(['+', '-']).unwrap_or(word.text);
        let fault = |cause: &str| self.error(word.span(), format!("the number {} {cause}", quote(word.text)));
        match word.text.parse::<f64>().ok().filter(|_| numeral_length(unsigned) == unsigned.len()) {
            Some(value) if value.is_infinite() => Err(fault("overflows: the largest is about 1.8e308")),
            Some(0.0)
                if unsigned.trim_start_matches(['0', '.']).starts_with(|c: char| c.is_ascii_digit()) =>
            {
                Err(fault("underflows: it is too small to tell from zero"))
            }
            Some(value) => Ok(value + 0.0),
            None => Err(self.syntax(word.span(), "a number", word.text)),
        }
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.source.diagnostic(span, message)
    }

    /// A syntax error at the next piece.
    pub fn expected(&mut self, what: &str) -> Diagnostic {
        let (start, rest) = (self.here(), self.rest());
        let length = self.peek_word().map_or(rest.len().min(1), |word| word.text.len());
        self.syntax(start..start + length, what, &rest[..length])
    }

    pub fn syntax(&self, span: Span, expected: &str, found: &str) -> Diagnostic {
        let comma =
            found.contains(',').then_some("; decimals are written with a point, and lists with spaces");
        let found = if found.is_empty() { "the end of the file".to_owned() } else { quote(found) };
        self.error(
            span,
            format!("syntax error: expected {expected}, found {found}{}", comma.unwrap_or_default()),
        )
    }

    pub fn warn(&mut self, span: Span, message: impl Into<String>) {
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(self.error(span, message));
        } else if self.warnings.len() == MOST_WARNINGS {
            self.warnings.push(Diagnostic::in_file(self.source.name(), "further warnings are not shown"));
        }
    }

    pub fn into_warnings(self) -> Vec<Diagnostic> {
        self.warnings
    }
}

pub(super) fn identifier_length(text: &str) -> usize {
    if !text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return 0;
    }
    text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len())
}

fn numeral_length(text: &str) -> usize {
    fn skip_digits(text: &str) -> &str {
        text.trim_start_matches(|c: char| c.is_ascii_digit())
    }
    let starts_with_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    if !starts_with_digit(text.strip_prefix('.').unwrap_or(text)) {
        return 0;
    }
    let after_whole = skip_digits(text);
    let after_fraction = after_whole.strip_prefix('.').map_or(after_whole, skip_digits);
    let exponent = after_fraction.strip_prefix(['e', 'E']).map(|e| e.strip_prefix(['+', '-']).unwrap_or(e));
    text.len() - exponent.filter(|e| starts_with_digit(e)).map_or(after_fraction, skip_digits).len()
}
