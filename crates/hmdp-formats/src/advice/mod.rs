//! Messages for the users of a program that is built on these libraries.
//!
//! The libraries' errors name no option, since each program spells its own. This module adds the option that
//! would help.
//!
//! Unstable: not covered by the compatibility promise.

mod ending;

use std::fmt::Display;

pub use ending::{before_any_stage, ending, is_complete, stop_name, why_illegal};
use hmdp::{QueryError, SolveError, Warning};

pub use crate::remedy::{Remedy, Spelling};
use crate::{Diagnostic, Error};

/// An error or a warning that an option may answer.
pub trait Advise: Display {
    /// The option, if there is one.
    fn remedy(&self) -> Option<Remedy>;

    /// A line that names the option, with a line break before it; or nothing.
    fn hint(&self, spelling: Spelling) -> String {
        self.remedy().map_or_else(String::new, |remedy| format!("\nhint: {}", remedy.spelt(spelling)))
    }

    /// The message, and the hint under it.
    fn advised(&self, spelling: Spelling) -> String {
        format!("{self}{}", self.hint(spelling))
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
        match self {
            Self::NoInitialState => Some(Remedy::Start),
            Self::NeedsErrorOption(_) => Some(Remedy::ErrorOption),
            _ => None,
        }
    }
}

impl Advise for QueryError {
    fn remedy(&self) -> Option<Remedy> {
        match self {
            Self::OutOfRange { variable, .. } => Some(Remedy::Bound(variable.clone())),
            Self::NotCovered { .. } => Some(Remedy::AllStates),
            Self::Solve(error) => error.remedy(),
            _ => None,
        }
    }
}

impl Advise for Warning {
    fn remedy(&self) -> Option<Remedy> {
        matches!(self, Self::EveryClockValue { .. }).then_some(Remedy::FromStart)
    }
}
