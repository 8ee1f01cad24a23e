//! Results, on standard output and in files. Unlike `println!`, nothing here panics.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use hmdp_formats::AtomicFile;
use hmdp_formats::states::Field;

use crate::failure::{Failure, Result};
use crate::interrupt;
use crate::messages::printable;

/// Whether standard output was given as an output file, which no other result may then be mixed with.
static IS_STDOUT_TAKEN: AtomicBool = AtomicBool::new(false);

/// With the digits needed to read it back exactly.
pub fn number(number: f64) -> String {
    Field::Number(number).to_string()
}

/// Writes a result, adding no newline: to standard output, or to standard error if a file goes there.
pub fn print(text: impl Display) -> Result {
    let stream: &mut dyn Write =
        if IS_STDOUT_TAKEN.load(Ordering::Relaxed) { &mut io::stderr() } else { &mut io::stdout() };
    stream.write_all(text.to_string().as_bytes())?;
    Ok(stream.flush()?)
}

/// Prints a line for each name, with the values in a column.
pub fn print_fields(fields: &[(&str, String)]) -> Result {
    let width = fields.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    let line =
        |(name, value): &(&str, String)| format!("{name:width$}  {value}").trim_end().to_owned() + "\n";
    print(printable(&fields.iter().map(line).collect::<String>()))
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
        IS_STDOUT_TAKEN.fetch_or(AtomicFile::is_standard_output(path), Ordering::Relaxed);
        Ok(Self(path.to_owned()))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Whether writing would replace an earlier file.
    pub fn exists(&self) -> bool {
        self.0.is_file() && !AtomicFile::is_standard_output(&self.0)
    }

    /// Replaces the file with what `fill` writes, or leaves it as it was if that fails.
    pub fn write<T>(&self, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        let mut file = interrupt::create_file(&self.0)?;
        let filled = fill(&mut file);
        // Ctrl-C also ends the program that pipes the input in, which must not pass for the input's end.
        interrupt::end_if_signalled();
        let filled = filled?;
        file.commit()?;
        Ok(filled)
    }
}
