//! Messages about a place in a file.
use std::fmt;

use crate::remedy::Remedy;

/// An error or warning about the input. It prints as `file:line:column: cause`, then the line and a caret.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    file: Option<String>,
    place: Option<Box<Place>>,
    message: String,
    remedy: Option<Box<Remedy>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    line: usize,
    column: usize,
    /// The line, and the carets under it.
    excerpt: Option<(String, String)>,
}

impl Place {
    /// The place of `marked`, which stands in its line between `before` and `after`.
    pub fn new(line: usize, column: usize, before: &str, marked: &str, after: &str) -> Self {
        // Generated files can be one long line.
        const SHOWN: usize = 100;
        let before = match before.char_indices().nth_back(SHOWN) {
            Some((cut, _)) => printable(&format!("…{}", &before[cut..])),
            None => printable(before),
        };
        let whole_mark = marked.chars().nth(SHOWN).is_none();
        let marked = printable(&shorten(marked, SHOWN));
        let after = if whole_mark { printable(&shorten(after, SHOWN)) } else { String::new() };
        let underline = " ".repeat(before.chars().count()) + &"^".repeat(marked.chars().count().max(1));
        let text = format!("{before}{marked}{after}").trim_end().to_owned();
        Self { line, column, excerpt: Some((text, underline)) }
    }

    /// A place in a stream whose text was not kept.
    pub fn without_excerpt(line: usize, column: usize) -> Self {
        Self { line, column, excerpt: None }
    }
}

impl Diagnostic {
    /// A message with no place, such as one about an option.
    pub(crate) fn general(message: impl Into<String>) -> Self {
        Self { file: None, place: None, message: printable(&message.into()), remedy: None }
    }

    /// A message about a whole file.
    pub(crate) fn in_file(file: impl AsRef<str>, message: impl Into<String>) -> Self {
        Self { file: Some(printable(file.as_ref())), ..Self::general(message) }
    }

    pub(crate) fn at(self, place: Place) -> Self {
        Self { place: Some(Box::new(place)), ..self }
    }

    pub(crate) fn with_remedy(self, remedy: Remedy) -> Self {
        Self { remedy: Some(Box::new(remedy)), ..self }
    }

    /// The option that would mend it, if there is one. Unstable: not covered by the compatibility promise.
    pub fn remedy(&self) -> Option<&Remedy> {
        self.remedy.as_deref()
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The name of the file.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.place.as_ref().map(|place| place.line)
    }

    /// The column, in characters, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.place.as_ref().map(|place| place.column)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let message = &self.message;
        match (&self.file, self.place.as_deref()) {
            (None, _) => write!(f, "{message}"),
            (Some(file), None) => write!(f, "{file}: {message}"),
            (Some(file), Some(Place { line, column, excerpt: None })) => {
                write!(f, "{file}:{line}:{column}: {message}")
            }
            (Some(file), Some(Place { line, column, excerpt: Some((excerpt, underline)) })) => {
                let margin = " ".repeat(line.to_string().len());
                write!(f, "{file}:{line}:{column}: {message}\n {line} | {excerpt}\n {margin} | {underline}")
            }
        }
    }
}

impl std::error::Error for Diagnostic {}

/// A piece of the input, in backquotes, cut short if it would drown the message.
pub(crate) fn quote(text: &str) -> String {
    format!("`{}`", shorten(text, 60))
}

pub(crate) fn shorten(text: &str, length: usize) -> String {
    text.char_indices().nth(length).map_or_else(|| text.to_owned(), |(cut, _)| format!("{}…", &text[..cut]))
}

/// A file's control characters must not reach the terminal.
fn printable(text: &str) -> String {
    let replace = |c: char| match c {
        '\t' | '\n' | '\r' => ' ',
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(replace).collect()
}
