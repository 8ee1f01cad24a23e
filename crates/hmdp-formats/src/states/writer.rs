//! CSV that is safe to open in a spreadsheet.
use std::fmt::Write as _;
use std::io::{self, Write};

use super::Field;

/// Writes CSV with commas and decimal points, through a buffer.
///
/// Text that a spreadsheet would run as a formula gets a `'` in front. Text that is a number does not.
#[derive(Debug)]
pub struct TableWriter<W: Write> {
    csv: csv::Writer<W>,
    cell: String,
}

impl<W: Write> TableWriter<W> {
    /// A writer that has written nothing yet. The header is a row like any other.
    pub fn new(output: W) -> Self {
        let csv = csv::WriterBuilder::new().flexible(true).buffer_capacity(1 << 16).from_writer(output);
        Self { csv, cell: String::new() }
    }

    /// Writes one row.
    pub fn row<'a>(&mut self, fields: impl IntoIterator<Item = Field<'a>>) -> io::Result<()> {
        for field in fields {
            self.cell.clear();
            if matches!(field, Field::Text(text) if is_formula(text)) {
                self.cell.push('\'');
            }
            write!(self.cell, "{field}").map_err(io::Error::other)?;
            self.csv.write_field(&self.cell).map_err(to_io)?;
        }
        self.csv.write_record(None::<&[u8]>).map_err(to_io)
    }

    /// Writes out what is buffered. Dropping the writer does so too, but cannot report a failure.
    pub fn finish(mut self) -> io::Result<()> {
        self.csv.flush()
    }
}

/// Keeps the kind of the error, by which a caller knows a closed pipe.
fn to_io(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => io::Error::other(error),
    }
}

fn is_formula(text: &str) -> bool {
    let is_number =
        |text: &str| text == "-inf" || text.replacen(',', ".", 1).parse().is_ok_and(f64::is_finite);
    let trimmed = text.trim();
    text.starts_with(['\t', '\r'])
        || trimmed.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) && !is_number(trimmed)
}
