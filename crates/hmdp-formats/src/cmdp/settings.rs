//! What follows the actions: the discount, the initial state and the horizon.
use std::num::IntErrorKind;

use hmdp::State;

use super::cursor::{Parsed, Word};
use super::declarations::StateSize;
use super::reader::Reader;
use crate::diagnostic::quote;

impl Reader<'_> {
    pub(super) fn settings(&mut self, size: &StateSize) -> Parsed<()> {
        let mut seen = Vec::new();
        while self.cursor.peek().is_some() {
            let expected =
                if seen.is_empty() { "`action` or `discount`" } else { "a setting such as `iterations`" };
            let word = self.cursor.word(expected)?;
            let keyword = word.text.to_ascii_lowercase();
            if seen.contains(&keyword) {
                return Err(self.cursor.error(word.span(), format!("{} is given twice", quote(word.text))));
            }
            match keyword.as_str() {
                "discount" => self.discount()?,
                "iterations" => self.iterations()?,
                "initialstate" => self.initial_state(size)?,
                // Hints to the authors' solver, which do not change what the model means.
                "linear" | "nonlinear" => {}
                "maxreward" => {
                    let bound = self.cursor.word("a number")?;
                    self.cursor.number(bound)?;
                }
                "constraint" => {
                    let message = "`constraint` is not supported; give illegal moves the reward `-Infinity`";
                    return Err(self.cursor.error(word.span(), message));
                }
                _ => return Err(self.cursor.syntax(word.span(), expected, word.text)),
            }
            seen.push(keyword);
        }
        match ["discount", "iterations"]
            .into_iter()
            .find(|needed| !seen.iter().any(|keyword| keyword == needed))
        {
            Some(missing) => Err(self.cursor.expected(&format!("`{missing}`"))),
            None => Ok(()),
        }
    }

    fn discount(&mut self) -> Parsed<()> {
        let word = self.cursor.word("a number")?;
        self.places.discount = word.span();
        self.builder.discount(self.cursor.number(word)?);
        Ok(())
    }

    fn iterations(&mut self) -> Parsed<()> {
        let word = self.cursor.word("a whole number")?;
        let steps = word.text.parse::<u32>().map_err(|error| match error.kind() {
            IntErrorKind::PosOverflow => {
                self.cursor.error(word.span(), format!("the horizon overflows: the limit is {}", u32::MAX))
            }
            _ => self.cursor.syntax(word.span(), "a whole number", word.text),
        })?;
        self.builder.horizon(self.options.steps().unwrap_or(steps as usize));
        Ok(())
    }

    /// `(reals) (booleans)`, where the second list may be left out if it would be empty.
    fn initial_state(&mut self, size: &StateSize) -> Parsed<()> {
        let (reals, span) = self.cursor.list()?;
        self.check_count("initialState", &reals, &span, size.reals)?;
        let mut booleans = Vec::new();
        if size.booleans > 0 || self.cursor.peek() == Some('(') {
            let (words, span) = self.cursor.list()?;
            self.check_count("initialState", &words, &span, size.booleans)?;
            booleans = words[..size.booleans].iter().map(|word| self.truth(word)).collect::<Parsed<_>>()?;
        }
        let reals = &reals[..size.reals];
        if let Some(absent) = reals.iter().find(|word| word.is("NA")) {
            self.cursor.warn(absent.span(), "the initial state lacks a value, so it is ignored");
        } else {
            let reals = reals.iter().map(|&word| self.cursor.number(word)).collect::<Parsed<_>>()?;
            self.builder.initial_state(State::new(reals, booleans));
        }
        Ok(())
    }

    fn truth(&self, word: &Word<'_>) -> Parsed<bool> {
        if word.is("true") || word.is("false") {
            Ok(word.is("true"))
        } else {
            Err(self.cursor.syntax(word.span(), "`true` or `false`", word.text))
        }
    }
}
