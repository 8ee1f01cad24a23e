//! CSV records that remember how and where they were written, for messages.
use std::io::{self, Read};

use crate::diagnostic::Place;
use crate::{Diagnostic, Error, encoding};

/// The longest row. It keeps memory constant when a quote is never closed.
pub(super) const MOST_ROW_BYTES: usize = 1 << 20;

/// Keeps what the CSV parser has read, from the start of the current record.
struct Recorder<R> {
    input: R,
    kept: Vec<u8>,
    /// The offsets in the whole input of `kept`, and of the current record.
    kept_from: u64,
    record_from: u64,
}

impl<R> Recorder<R> {
    fn index(&self, offset: u64) -> usize {
        (offset - self.kept_from) as usize
    }
}

impl<R: Read> Read for Recorder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.kept.drain(..self.index(self.record_from));
        self.kept_from = self.record_from;
        if self.kept.len() > MOST_ROW_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let length = self.input.read(buffer)?;
        self.kept.extend_from_slice(&buffer[..length]);
        Ok(length)
    }
}

pub(super) struct Records<R> {
    name: String,
    csv: csv::Reader<Recorder<R>>,
    delimiter: u8,
    record: csv::ByteRecord,
    /// The current record's cells. Their buffers are reused.
    cells: Vec<String>,
    /// The line that the current record starts on, and the line that the parser has reached.
    line: usize,
    next_line: usize,
    after_return: bool,
    /// About the first cell that was not UTF-8.
    encoding_warning: Option<Diagnostic>,
}

impl<R: Read> Records<R> {
    pub fn new(name: &str, input: R, delimiter: u8) -> Self {
        let recorder = Recorder { input, kept: Vec::new(), kept_from: 0, record_from: 0 };
        let mut builder = csv::ReaderBuilder::new();
        let csv = builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(recorder);
        let (name, record, cells) = (name.to_owned(), csv::ByteRecord::new(), Vec::new());
        Self {
            name,
            csv,
            delimiter,
            record,
            cells,
            line: 1,
            next_line: 1,
            after_return: false,
            encoding_warning: None,
        }
    }

    /// Moves to the next record that is not blank, if there is one.
    pub fn advance(&mut self) -> Result<bool, Error> {
        loop {
            self.csv.get_mut().record_from = self.csv.position().byte();
            let outcome = self.csv.read_byte_record(&mut self.record);
            self.count_lines();
            match outcome.map_err(csv::Error::into_kind) {
                Ok(true) => {}
                Ok(false) => return Ok(false),
                Err(csv::ErrorKind::Io(cause)) if cause.kind() != io::ErrorKind::FileTooLarge => {
                    return Err(Error::read(&self.name, cause));
                }
                Err(_) => {
                    let message = "it is longer than the limit of 1 MiB; is a quote left open?";
                    return Err(self.diagnostic(None, message).into());
                }
            }
            self.cells.resize_with(self.record.len(), String::new);
            for (cell, bytes) in self.cells.iter_mut().zip(&self.record) {
                cell.clear();
                cell.push_str(encoding::decode(bytes).trim());
            }
            if self.encoding_warning.is_none() && !self.record.as_slice().is_ascii() {
                let message = "this is not UTF-8, and is read as Windows-1252; if it looks wrong, save the table as UTF-8";
                let column = self.record.iter().position(|cell| str::from_utf8(cell).is_err());
                self.encoding_warning = column.map(|column| self.diagnostic(Some(column), message));
            }
            if self.cells.iter().any(|cell| !cell.is_empty()) {
                return Ok(true);
            }
        }
    }

    /// The current record's cells, without the spaces around them.
    pub fn cells(&self) -> &[String] {
        &self.cells
    }

    pub fn encoding_warning(&self) -> Option<&Diagnostic> {
        self.encoding_warning.as_ref()
    }

    pub fn line(&self) -> usize {
        self.line
    }

    /// Whether the input stops in this record, with no line end.
    pub fn is_unfinished(&self) -> bool {
        !self.raw().last().is_some_and(is_line_end)
    }

    /// The parser takes a stray quote to open a cell, which silently swallows the rows after it. A real cell
    /// of several lines stands in the text just as a writer would put it.
    pub fn check_quotes(&self) -> Result<(), Diagnostic> {
        let mut long_cells =
            self.record.iter().enumerate().filter(|(_, cell)| cell.iter().any(is_line_end)).peekable();
        if long_cells.peek().is_none() {
            return Ok(());
        }
        let raw = encoding::decode(self.raw());
        let mut rest = &*raw;
        for (column, cell) in long_cells {
            let written = format!("\"{}\"", encoding::decode(cell).replace('"', "\"\""));
            let unclosed = || self.diagnostic(Some(column), "syntax error: a quote is opened and not closed");
            rest = rest.split_once(&written).ok_or_else(unclosed)?.1;
        }
        Ok(())
    }

    /// A message about the current record, or one of its cells.
    pub fn diagnostic(&self, column: Option<usize>, message: &str) -> Diagnostic {
        let raw = self.raw();
        let text = encoding::decode(&raw[raw.iter().take_while(|byte| is_line_end(byte)).count()..]);
        let text = text.split(['\r', '\n']).next().unwrap_or_default();
        let mut quoted = false;
        let mut cells = text.split(|character| {
            quoted ^= character == '"';
            !quoted && character == char::from(self.delimiter)
        });
        let (start, end) = column.map_or((0, text.len()), |column| {
            let start = cells.by_ref().take(column).map(|cell| cell.len() + 1).sum::<usize>().min(text.len());
            (start, start + cells.next().map_or(0, str::len))
        });
        let (before, line) = (&text[..start], self.line);
        let place = Place::new(line, before.chars().count() + 1, before, &text[start..end], &text[end..]);
        Diagnostic::in_file(&self.name, format!("row {line}: {message}")).at(place)
    }

    /// The current record as written, with the empty lines before it.
    fn raw(&self) -> &[u8] {
        let recorder = self.csv.get_ref();
        &recorder.kept[recorder.index(recorder.record_from)..recorder.index(self.csv.position().byte())]
    }

    /// The parser's own count knows only line feeds.
    fn count_lines(&mut self) {
        let (mut first, mut line, mut after_return) = (None, self.next_line, self.after_return);
        for byte in self.raw() {
            if is_line_end(byte) {
                line += usize::from(*byte == b'\r' || !after_return);
            } else {
                first.get_or_insert(line);
            }
            after_return = *byte == b'\r';
        }
        (self.line, self.next_line, self.after_return) = (first.unwrap_or(line), line, after_return);
    }
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}
