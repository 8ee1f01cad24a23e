//! Standard output, standard error and output files. Unlike `println!`, nothing here panics.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use hmdp::{Model, State};
use hmdp_formats::AtomicFile;
use hmdp_formats::states::{self, Field};

use crate::failure::{Failure, Result};

/// With the digits needed to read it back exactly.
pub fn number(number: f64) -> String {
    Field::Number(number).to_string()
}

/// As `eval` takes it: `x=1.5 rain=true`.
pub fn state(model: &Model, state: &State) -> String {
    states::to_pairs(model, state)
        .map(|(name, value)| format!("{name}={value}"))
        .collect::<Vec<_>>()
        .join(" ")
}

/// Writes a result to standard output, adding no newline.
pub fn print(text: impl Display) -> Result {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.to_string().as_bytes())?;
    Ok(stdout.flush()?)
}

/// Prints a line for each name, with the values in a column.
pub fn print_fields(fields: &[(&str, String)]) -> Result {
    let width = fields.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    let line =
        |(name, value): &(&str, String)| format!("{name:width$}  {value}").trim_end().to_owned() + "\n";
    print(printable(&fields.iter().map(line).collect::<String>()))
}

/// A file's name, or a note in it, must not send commands to the terminal.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

/// Writes a line to standard error.
pub fn tell(message: impl Display) {
    // There is nowhere to report that this failed.
    let _ = io::stderr().write_all(printable(&format!("{message}\n")).as_bytes());
}

pub fn warn(message: impl Display) {
    tell(format_args!("warning: {message}"));
}

/// Prints the caveats that go with every result for this model.
pub fn notes(model: &Model) {
    model.notes().iter().for_each(|note| tell(format_args!("note: {note}")));
}

/// A path that was found writable before the work began.
pub struct OutputFile(PathBuf);

impl OutputFile {
    /// Changes nothing at `path`. Refuses it if it is one of the command's `inputs`.
    pub fn check(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<Self> {
        if path == "-" {
            return Err(Failure::input("`-` is not an output file; for standard output, give /dev/stdout"));
        }
        let target = path.canonicalize().ok().filter(|target| target.is_file());
        if target.is_some() && inputs.iter().any(|input| input.as_ref().canonicalize().ok() == target) {
            return Err(Failure::input(format_args!(
                "{} is an input, so it cannot be the output",
                path.display()
            )));
        }
        AtomicFile::check(path)?;
        Ok(Self(path.to_owned()))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Replaces the file with what `fill` writes, or leaves it as it was if that fails.
    pub fn write<T>(&self, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        let mut file = AtomicFile::create(&self.0)?;
        let filled = fill(&mut file)?;
        file.commit()?;
        Ok(filled)
    }
}
