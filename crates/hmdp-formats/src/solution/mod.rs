//! The solution file: versioned JSON with the model, the options and V for every stage.
//!
//! ```
//! use hmdp::{Horizon, Solver};
//! use hmdp_formats::{examples, solution};
//!
//! let model = examples::model("rover2d")?;
//! let solved = Solver::new(&model).horizon(Horizon::Steps(2)).solve()?;
//! let mut json = Vec::new();
//! solution::write(&solved, &mut json)?;
//!
//! let loaded = solution::read("rover.json", json.as_slice())?;
//! let state = model.state().real("x", 100.0).real("y", 0.0).build()?;
//! assert_eq!(loaded.final_stage()?.value(&state)?, 90.0 + 100.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod action;
mod document;
mod model;
mod node;
mod number;
mod options;
mod rules;
mod stage;
mod variables;

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::path::Path;

use hmdp::Solution;
use serde_json::error::Category;

use crate::diagnostic::Place;
use crate::{AtomicFile, Diagnostic, Error, encoding};
use document::Document;

/// The version of the format that is written. It, and every earlier one, is read.
pub const VERSION: u64 = 2;

/// Writes a solution, a stage at a time, through a buffer.
pub fn write(solution: &Solution, output: impl Write) -> io::Result<()> {
    let mut output = BufWriter::with_capacity(1 << 16, output);
    serde_json::to_writer(&mut output, &Document::of(solution).map_err(io::Error::other)?)?;
    output.write_all(b"\n")?;
    output.flush()
}

/// Writes a solution to a file. If that fails, an earlier file is left as it was.
///
/// [`AtomicFile::check`] tells before a long solve whether the path will do.
pub fn save(solution: &Solution, path: impl AsRef<Path>) -> Result<(), Error> {
    let mut file = AtomicFile::create(&path)?;
    write(solution, &mut file)
        .map_err(|cause| Error::Write { name: path.as_ref().display().to_string(), cause })?;
    file.commit()
}

/// Reads a solution, and checks that it is whole and consistent. Messages call the file `name`.
pub fn read(name: &str, input: impl Read) -> Result<Solution, Error> {
    let input = encoding::transcode(input).map_err(|error| Error::read(name, error))?;
    let document: Document<_> = serde_json::from_reader(BufReader::with_capacity(1 << 16, input))
        .map_err(|error| explain(name, error))?;
    let inconsistent =
        |cause| Diagnostic::in_file(name, format!("the solution file is inconsistent: {cause}"));
    Ok(document.into_solution().map_err(inconsistent)?)
}

/// Reads a solution from a file.
pub fn load(path: impl AsRef<Path>) -> Result<Solution, Error> {
    let name = path.as_ref().display().to_string();
    read(&name, File::open(&path).map_err(|error| Error::read(&name, error))?)
}

fn explain(name: &str, error: serde_json::Error) -> Error {
    let (line, column, text) = (error.line(), error.column(), error.to_string());
    let cause = text.strip_suffix(&format!(" at line {line} column {column}")).unwrap_or(&text);
    let cause = crate::diagnostic::shorten(cause, 200);
    let message = match error.classify() {
        Category::Io => return Error::read(name, error.into()),
        Category::Eof => "syntax error: the solution file is truncated".to_owned(),
        Category::Syntax => format!("syntax error: this is not a solution file, which is JSON: {cause}"),
        Category::Data => format!("this cannot be read as a solution file: {cause}"),
    };
    Diagnostic::in_file(name, message).at(Place::without_excerpt(line, column.max(1))).into()
}
