//! The ways in which a command ends early, and their exit codes.

use std::fmt::Display;
use std::io;

use hmdp_formats::advice::{Advise, Spelling};

use crate::messages;

pub type Result<T = ()> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// Whoever reads the output has seen enough, as `head` does.
    ClosedPipe,
    /// Not the input's fault.
    Internal(String),
    /// Bad input or usage.
    Input(String),
    /// A solve ended short of what was asked. What it had has been printed and saved.
    Stopped(String),
}

impl Failure {
    pub fn input(message: impl Display) -> Self {
        Self::Input(message.to_string())
    }

    /// A library's error, with the option that would mend it.
    fn of(error: &impl Advise, is_input_fault: bool) -> Self {
        if is_input_fault { Self::Input(error.advised(Spelling::Flags)) } else { Self::internal(error) }
    }

    pub fn internal(message: impl Display) -> Self {
        Self::Internal(message.to_string())
    }

    /// Prints the message, and gives the exit code.
    pub fn report(self) -> u8 {
        let (code, label, message) = match self {
            Self::ClosedPipe => return 0,
            Self::Internal(message) => (1, "error", message),
            Self::Input(message) => (2, "error", message),
            Self::Stopped(message) => (3, "stopped", message),
        };
        messages::tell(format_args!("{label}: {message}"));
        code
    }
}

/// Files are read through `hmdp_formats`, so a bare I/O error comes from writing.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::internal(format_args!("writing the output failed: {error}")),
        }
    }
}

impl From<hmdp_formats::Error> for Failure {
    fn from(error: hmdp_formats::Error) -> Self {
        match &error {
            hmdp_formats::Error::Write { cause, .. } if cause.kind() == io::ErrorKind::BrokenPipe => {
                Self::ClosedPipe
            }
            _ => Self::of(&error, error.is_input_fault()),
        }
    }
}

macro_rules! by_fault {
    ($($error:ty),*) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                Self::of(&error, error.is_input_fault())
            }
        }
    )*};
}
by_fault!(hmdp::SolveError, hmdp::QueryError, hmdp_view::Error);
