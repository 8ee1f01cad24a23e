//! Finding a table's header, and with it the delimiter.
use hmdp::Model;
use rustc_hash::FxHashSet;

use super::names::{self, Names, Slot};
use super::records::Records;
use crate::diagnostic::quote;
use crate::{Diagnostic, Error};

const DELIMITERS: [u8; 4] = *b",;\t|";

/// How many rows of title may stand above the header.
const MOST_TITLE_ROWS: usize = 100;

pub(super) struct Column {
    pub name: String,
    /// `None` for a column that is only passed through.
    pub slot: Option<Slot>,
    /// The header's cell that it starts at.
    cell: usize,
}

pub(super) struct Header {
    pub columns: Vec<Column>,
    pub delimiter: u8,
    pub line: usize,
}

impl Header {
    /// The first row of `start` that names every state variable, under any delimiter.
    pub fn find(name: &str, start: &[u8], model: &Model) -> Result<Self, Error> {
        let (names, wanted) = (Names::new(model), Slot::all(model).count());
        let mut best = None;
        for delimiter in DELIMITERS {
            let mut records = Records::new(name, start, delimiter);
            for _ in 0..=MOST_TITLE_ROWS {
                if !records.advance()? {
                    break;
                }
                let columns = columns(records.cells(), delimiter, &names);
                let found = columns.iter().filter_map(|column| column.slot).collect::<FxHashSet<_>>().len();
                let rank = (found, std::cmp::Reverse(records.line()), columns.len());
                if best.as_ref().is_none_or(|(best, _)| rank > *best) {
                    let header = Self { columns, delimiter, line: records.line() };
                    best = Some((rank, header.checked(&records, model)));
                }
                if found == wanted {
                    break;
                }
            }
        }
        let Some((_, header)) = best else {
            let names = names::list(model, Slot::all(model));
            return Err(Diagnostic::in_file(
                name,
                format!("the table is empty; it needs the columns {names}"),
            )
            .into());
        };
        let mut header = header?;
        if header.columns.len() == 1 && header.delimiter == b',' {
            // One column needs no delimiter, so a comma belongs to the number.
            header.delimiter = b'\t';
        }
        Ok(header)
    }

    fn checked(self, records: &Records<&[u8]>, model: &Model) -> Result<Self, Diagnostic> {
        if records.cells().iter().any(|cell| cell.contains('\0')) {
            let message = "syntax error: this is not text; save a spreadsheet as CSV";
            return Err(records.diagnostic(None, message));
        }
        records.check_quotes()?;
        let mut found = FxHashSet::default();
        for column in &self.columns {
            if let Some(slot) = column.slot.filter(|&slot| !found.insert(slot)) {
                let message =
                    format!("the header is ambiguous: two columns give {}", quote(slot.name(model)));
                return Err(records.diagnostic(Some(column.cell), &message));
            }
        }
        let mut missing = Slot::all(model).filter(|slot| !found.contains(slot)).peekable();
        if missing.peek().is_some() {
            let message =
                format!("a column is missing: the header does not name {}", names::list(model, missing));
            return Err(records.diagnostic(None, &message));
        }
        Ok(self)
    }
}

/// Mends a name such as `flow(a,b)` that was written without quotes, and so was cut at its commas.
fn columns(cells: &[String], delimiter: u8, names: &Names<'_>) -> Vec<Column> {
    const MOST_ARGUMENTS: usize = 16;
    let (mut columns, mut cell) = (Vec::new(), 0);
    while let Some(first) = cells.get(cell) {
        let is_cut = delimiter == b',' && first.contains('(') && !first.contains(')');
        let reach = cells[cell..].iter().take(if is_cut { MOST_ARGUMENTS } else { 0 });
        // The pieces after the first are plain arguments, and the last one closes the parenthesis.
        let last =
            reach.skip(1).take_while(|piece| !piece.contains('(')).position(|piece| piece.ends_with(')'));
        let pieces = last.map_or(1, |last| last + 2);
        let name = cells[cell..cell + pieces].join(",");
        columns.push(Column { slot: names.find(&name), name, cell });
        cell += pieces;
    }
    columns
}
