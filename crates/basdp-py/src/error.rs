//! The libraries' errors, as Python's exceptions.

use std::fmt::Display;

use hmdp_formats::advice::{Advise, Spelling};
use pyo3::PyErr;
use pyo3::exceptions::{PyOSError, PyRuntimeError};

pyo3::import_exception!(basdp._errors, InputError);

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug)]
pub enum Error {
    /// What the command answers with exit code 2.
    Input(String),
    /// Writing failed, as on a full disk.
    Write(String),
    /// Not the input's fault.
    Internal(String),
    /// Raised by Python, such as `KeyboardInterrupt`.
    Python(PyErr),
}

impl Error {
    pub fn input(message: impl Display) -> Self {
        Self::Input(message.to_string())
    }

    pub fn internal(message: impl Display) -> Self {
        Self::Internal(message.to_string())
    }

    /// Says which row of an array was at fault.
    pub fn in_row(self, row: usize) -> Self {
        if let Self::Input(message) = self { Self::Input(format!("row {row}: {message}")) } else { self }
    }
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        match error {
            Error::Input(message) => InputError::new_err(message),
            Error::Write(message) => PyOSError::new_err(message),
            Error::Internal(message) => PyRuntimeError::new_err(message),
            Error::Python(error) => error,
        }
    }
}

impl From<PyErr> for Error {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

macro_rules! by_fault {
    ($($error:ty => $otherwise:ident),*) => {$(
        impl From<$error> for Error {
            fn from(error: $error) -> Self {
                let message = error.advised(Spelling::Keywords);
                if error.is_input_fault() { Self::Input(message) } else { Self::$otherwise(message) }
            }
        }
    )*};
}

by_fault!(
    hmdp::SolveError => Internal,
    hmdp::QueryError => Internal,
    hmdp_view::Error => Internal,
    hmdp_formats::Error => Write
);
