//! Reading a table of states, one row at a time.
use std::fmt;
use std::io::{self, Read};

use hmdp::{Model, State};

use super::header::Header;
use super::names::Slot;
use super::number::DecimalMarks;
use super::records::{MOST_ROW_BYTES, Records};
use super::{Field, value};
use crate::diagnostic::quote;
use crate::{Diagnostic, Error, encoding};

/// How many rows are searched for a number that shows which decimal mark the table uses.
const SAMPLED_ROWS: usize = 1000;

/// Reads states from a table as people save them, in constant memory.
///
/// Columns are found by name, in any order or case, below any title. The delimiter, the encoding and the
/// decimal mark are worked out from the text; what stays ambiguous is an error.
pub struct TableReader<'a> {
    model: Model,
    header: Header,
    records: Records<Box<dyn Read + 'a>>,
    decimal_marks: DecimalMarks,
}

impl<'a> TableReader<'a> {
    /// Reads up to the header, which must name every state variable. Messages call the table `name`.
    pub fn new(name: &str, input: impl Read + 'a, model: &Model) -> Result<Self, Error> {
        let mut input = encoding::transcode(input).map_err(|error| Error::read(name, error))?;
        let mut start = Vec::new();
        input
            .by_ref()
            .take(MOST_ROW_BYTES as u64)
            .read_to_end(&mut start)
            .map_err(|e| Error::read(name, e))?;
        let header = Header::find(name, &start, model)?;
        let decimal_marks = trusted_marks(name, &start, &header, model)?;

        let whole: Box<dyn Read> = Box::new(io::Cursor::new(start).chain(input));
        let mut records = Records::new(name, whole, header.delimiter);
        while records.advance()? && records.line() < header.line {}
        Ok(Self { model: model.clone(), header, records, decimal_marks })
    }

    /// The names of all the table's columns, in its order.
    pub fn header(&self) -> impl Iterator<Item = Field<'_>> {
        self.header.columns.iter().map(|column| Field::Text(&column.name))
    }

    /// What had to be guessed in the rows read so far, such as their code page.
    pub fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.records.encoding_warning().into_iter()
    }

    /// The next row that is not blank. Its values are finite, but may lie outside their ranges.
    pub fn next_row(&mut self) -> Result<Option<Row<'_, 'a>>, Error> {
        if !self.records.advance()? {
            return Ok(None);
        }
        self.records.check_quotes()?;
        let (cells, width) = (self.records.cells(), self.header.columns.len());
        if cells.iter().skip(width).any(|cell| !cell.is_empty()) {
            let hint =
                if self.header.delimiter == b',' { "; a comma within a cell needs quotes" } else { "" };
            let message = format!("there are {} cells under {width} columns{hint}", cells.len());
            return Err(self.records.diagnostic(Some(width), &message).into());
        }
        let (mut reals, mut booleans) =
            (vec![0.0; self.model.reals().len()], vec![false; self.model.booleans().len()]);
        for (position, column) in self.header.columns.iter().enumerate() {
            let text = cells.get(position).map_or("", String::as_str);
            let outcome = match column.slot {
                Some(Slot::Real(at)) => {
                    value::real(&self.model.reals()[at], text, self.decimal_marks).map(|x| reals[at] = x)
                }
                Some(Slot::Boolean(at)) => value::boolean(text).map(|truth| booleans[at] = truth),
                None => Ok(()),
            };
            let fault = |cause| format!("{} {cause}", quote(&column.name));
            outcome.map_err(|cause| self.records.diagnostic(Some(position), &fault(cause)))?;
        }
        Ok(Some(Row { table: self, state: State::new(reals, booleans) }))
    }
}

impl fmt::Debug for TableReader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TableReader").field("line", &self.records.line()).finish_non_exhaustive()
    }
}

/// A mark is trusted if the first rows prove it to be decimal and not the other one too, or, where they
/// prove nothing, if it is the one that goes with the delimiter.
fn trusted_marks(name: &str, start: &[u8], header: &Header, model: &Model) -> Result<DecimalMarks, Error> {
    let (mut records, mut seen, mut rows) =
        (Records::new(name, start, header.delimiter), DecimalMarks::default(), 0);
    let is_cut = |records: &Records<_>| start.len() == MOST_ROW_BYTES && records.is_unfinished();
    while rows < SAMPLED_ROWS && records.advance()? && !is_cut(&records) {
        if records.line() > header.line {
            rows += 1;
            for (column, cell) in header.columns.iter().zip(records.cells()) {
                if matches!(column.slot, Some(Slot::Real(at)) if model.reals()[at].levels().is_none()) {
                    seen.observe(value::bare(&encoding::plain(cell)));
                }
            }
        }
    }
    let comma_is_usual = header.delimiter == b';';
    Ok(DecimalMarks {
        point: !seen.comma && (seen.point || !comma_is_usual),
        comma: !seen.point && (seen.comma || comma_is_usual),
    })
}

/// One row of a [`TableReader`].
#[derive(Debug)]
pub struct Row<'r, 'a> {
    table: &'r TableReader<'a>,
    state: State,
}

impl Row<'_, '_> {
    /// The state that it gives.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// The line that it starts on, counted from 1.
    pub fn line(&self) -> usize {
        self.table.records.line()
    }

    /// A field for each column: other columns as they were, and the state's in standard spelling.
    pub fn fields(&self) -> impl Iterator<Item = Field<'_>> {
        self.table.header.columns.iter().enumerate().map(|(position, column)| {
            let text = self.table.records.cells().get(position).map_or("", String::as_str);
            match column.slot {
                None => Field::Text(text),
                Some(Slot::Boolean(at)) => Field::Boolean(self.state.booleans()[at]),
                Some(Slot::Real(at)) => {
                    match Field::of_real(&self.table.model.reals()[at], self.state.reals()[at]) {
                        // The user's own digits let the output be joined to the input.
                        Field::Number(x) if text.parse() == Ok(x) => Field::Text(text),
                        field => field,
                    }
                }
            }
        })
    }

    /// A message about this row, such as that its state is out of range.
    pub fn diagnostic(&self, message: impl fmt::Display) -> Diagnostic {
        self.table.records.diagnostic(None, &message.to_string())
    }
}
