//! What can go wrong with a file.
use std::io;

use crate::Diagnostic;

/// Why a file could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input, or an option, is not valid.
    #[error(transparent)]
    Invalid(#[from] Diagnostic),
    /// An input file could not be opened or read.
    #[error("cannot read {name}: {cause}")]
    Read {
        /// The file.
        name: String,
        /// What the system said.
        cause: io::Error,
    },
    /// No file can be made at an output path.
    #[error("cannot write to {name}: {cause}")]
    OutputPath {
        /// The path.
        name: String,
        /// What the system said.
        cause: io::Error,
    },
    /// Writing failed, as on a full disk or a closed pipe.
    #[error("writing {name} failed: {cause}")]
    Write {
        /// The file.
        name: String,
        /// What the system said.
        cause: io::Error,
    },
}

impl Error {
    /// Whether the user can mend it by changing the input or the options.
    pub fn is_input_fault(&self) -> bool {
        !matches!(self, Self::Write { .. })
    }

    pub(crate) fn read(name: &str, cause: io::Error) -> Self {
        Self::Read { name: name.to_owned(), cause }
    }
}
