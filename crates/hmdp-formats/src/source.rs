//! The text of a model file.
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use crate::diagnostic::Place;
use crate::{Diagnostic, Error, encoding};

/// A model's text, with the name to show in messages.
///
/// Lines end in `\n`, and punctuation pasted from a PDF (’ − ≥ ≤ and the like) is plain ASCII.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: Vec<usize>,
    /// Where one character of the file became two here, so that columns can be told as the file has them.
    widened: Vec<usize>,
}

impl Source {
    /// The size of the largest model file that is read.
    pub const MAX_BYTES: u64 = 64 << 20;

    /// A source from text in memory.
    pub fn new(name: impl Into<String>, text: impl AsRef<str>) -> Self {
        let given = text.as_ref();
        let given = given.strip_prefix('\u{feff}').unwrap_or(given);
        let (mut text, mut line_starts, mut widened) =
            (String::with_capacity(given.len()), vec![0], Vec::new());
        let mut characters = given.chars().peekable();
        while let Some(character) = characters.next() {
            if matches!(character, '\r' | '\n') {
                characters.next_if(|&next| character == '\r' && next == '\n');
                text.push('\n');
                line_starts.push(text.len());
            } else if let Some(plain) = encoding::plain_form(character) {
                widened.extend((plain.len() > 1).then_some(text.len()));
                text.push_str(plain);
            } else {
                text.push(character);
            }
        }
        Self { name: name.into(), text, line_starts, widened }
    }

    /// Reads a file in UTF-8, UTF-16 or Latin-1.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        let file = File::open(&path).map_err(|error| Error::read(&name, error))?;
        Self::from_reader(name, file)
    }

    /// Reads a stream in UTF-8, UTF-16 or Latin-1.
    pub fn from_reader(name: impl Into<String>, input: impl Read) -> Result<Self, Error> {
        let (name, mut bytes) = (name.into(), Vec::new());
        let mut input = input.take(Self::MAX_BYTES + 1);
        encoding::transcode(&mut input)
            .and_then(|mut text| text.read_to_end(&mut bytes))
            .map_err(|error| Error::read(&name, error))?;
        if input.limit() == 0 {
            let limit = Self::MAX_BYTES >> 20;
            return Err(Diagnostic::in_file(
                name,
                format!("the file is larger than the limit of {limit} MiB"),
            )
            .into());
        }
        let source = Self::new(name, encoding::decode(&bytes));
        match source.text.find('\0') {
            Some(at) => {
                let message = "syntax error: a zero byte, so this is not text in UTF-8, UTF-16 or Latin-1";
                Err(source.diagnostic(at..at + 1, message).into())
            }
            None => Ok(source),
        }
    }

    /// The name to show in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// A message about these bytes of [`text`](Self::text).
    pub(crate) fn diagnostic(&self, bytes: Range<usize>, message: impl Into<String>) -> Diagnostic {
        // A fault at the end of the file is shown after its last word, not on an empty line.
        let start = if bytes.start < self.text.len() { bytes.start } else { self.text.trim_end().len() };
        let start = self.text.floor_char_boundary(start);
        let line = self.line_starts.partition_point(|&line_start| line_start <= start);
        let line_start = self.line_starts[line - 1];
        let line_end = self.line_starts.get(line).map_or(self.text.len(), |next| next - 1);
        let end = self.text.floor_char_boundary(bytes.end.clamp(start, line_end));

        let widened_before = |offset| self.widened.partition_point(|&at| at < offset);
        let before = &self.text[line_start..start];
        let column = 1 + before.chars().count() - (widened_before(start) - widened_before(line_start));
        let place = Place::new(line, column, before, &self.text[start..end], &self.text[end..line_end]);
        Diagnostic::in_file(&self.name, message).at(place)
    }
}
