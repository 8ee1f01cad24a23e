//! Messages for the users of a program that is built on these libraries.
//!
//! The libraries' errors name no option, since each program spells its own. This module adds the option that
//! would help.
//!
//! Unstable: not covered by the compatibility promise.

mod ending;

use std::fmt::Display;

pub use ending::{before_any_stage, ending, stop_name};
use hmdp::{QueryError, SolveError};

pub use crate::remedy::{Remedy, Spelling};
use crate::{Diagnostic, Error};

/// An error or a warning that an option may answer.
pub trait Advise: Display {
    /// The option, if there is one.
    fn remedy(&self) -> Option<Remedy>;

    /// The message, and under it a line that names the option.
    fn advised(&self, spelling: Spelling) -> String {
        match self.remedy() {
            Some(remedy) => format!("{self}\nhint: {}", remedy.spelt(spelling)),
            None => self.to_string(),
        }
    }
}

impl Advise for Diagnostic {
    fn remedy(&self) -> Option<Remedy> {
        self.remedy().cloned()
    }
}

impl Advise for Error {
    fn remedy(&self) -> Option<Remedy> {
        if let Self::Invalid(diagnostic) = self { diagnostic.remedy().cloned() } else { None }
    }
}

impl Advise for SolveError {
    fn remedy(&self) -> Option<Remedy> {
        None
    }
}

impl Advise for QueryError {
    fn remedy(&self) -> Option<Remedy> {
        if let Self::Solve(error) = self { error.remedy() } else { None }
    }
}
