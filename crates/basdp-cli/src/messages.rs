//! Lines on standard error. Unlike `eprintln!`, nothing here panics.

use std::fmt::Display;
use std::io::{self, Write};

use hmdp_formats::advice::{Advise, Spelling};

/// A file's name, or a note in it, must not send commands to the terminal.
pub fn printable(text: &str) -> String {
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

/// A library's warning, with the option that would answer it.
pub fn advise(warning: &impl Advise) {
    warn(warning.advised(Spelling::Flags));
}

pub fn note(message: impl Display) {
    tell(format_args!("note: {message}"));
}
