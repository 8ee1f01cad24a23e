//! Diagrams as text: Graphviz DOT, case notation, and the format of the Python package `xaddpy`.
//!
//! ```
//! use xadd_core::text::{Printer, read_xaddpy};
//! use xadd_core::{Space, Store};
//!
//! let mut space = Space::new();
//! space.real("x", 0.0..=5.0);
//! let store = Store::new(space)?;
//! let function = read_xaddpy(&store, "( [x - 3 <= 0] ( [2*x] ) ( [1] ) )")?;
//!
//! let cases = Printer::new(&function).cases()?;
//! assert!(cases.contains("x <= 3 : 2*x") && cases.contains("x > 3 : 1"));
//! assert!(read_xaddpy(&store, &Printer::new(&function).xaddpy()?)?.equals(&function)?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cases;
mod dot;
mod formula;
mod paths;
mod read;
mod region;
mod symbols;
#[cfg(test)]
mod tests;
mod whole;
#[cfg(test)]
mod whole_tests;
mod xaddpy;

use std::fmt::Display;

use linexpr::LinExpr;

pub use read::{ReadError, read_xaddpy};
pub use symbols::xaddpy_renames;
pub use whole::WholeVariables;

use crate::Xadd;

/// The most paths that a format without sharing spells out: some hundreds of megabytes.
const MAX_PATHS: usize = 1 << 21;

/// Why a diagram cannot be written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PrintError {
    /// An operation on the diagram failed.
    #[error(transparent)]
    Diagram(#[from] crate::Error),
    /// The format spells out every path, and there are too many.
    #[error("this format spells out every path, and the diagram has more than {0}; DOT shares its nodes")]
    TooManyPaths(usize),
    /// Labels were given, and a finite leaf is not the position of one.
    #[error("the leaf {0} is not the position of a label")]
    Unlabelled(String),
}

impl From<lp_oracle::Error> for PrintError {
    fn from(error: lp_oracle::Error) -> Self {
        Self::Diagram(error.into())
    }
}

/// Writes a diagram as text. Numbers have the digits that read back exactly, unless told otherwise.
#[derive(Clone, Debug)]
#[must_use]
pub struct Printer<'a> {
    diagram: &'a Xadd,
    labels: Option<Vec<String>>,
    digits: Option<usize>,
    whole: WholeVariables,
    mask: Option<&'a Xadd>,
    is_sorted: bool,
}

impl<'a> Printer<'a> {
    /// A printer of `diagram`.
    pub fn new(diagram: &'a Xadd) -> Self {
        Self {
            diagram,
            labels: None,
            digits: None,
            whole: WholeVariables::default(),
            mask: None,
            is_sorted: false,
        }
    }

    /// Shows the leaf `i` as the `i`th label, as for the plans of a policy. −∞ shows as `illegal`.
    pub fn labels(mut self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.labels = Some(labels.into_iter().map(Into::into).collect());
        self
    }

    /// Rounds numbers to this many significant digits, from 1 to 17.
    pub fn digits(mut self, digits: usize) -> Self {
        self.digits = Some(digits.clamp(1, 17));
        self
    }

    /// Names labels and whole numbers in the tests of [`Self::cases`] and [`Self::dot`], and leaves out what lies
    /// between them. Unstable: not covered by the compatibility promise.
    pub fn whole_variables(mut self, whole: WholeVariables) -> Self {
        self.whole = whole;
        self
    }

    /// Leaves out of [`Self::cases`] the points where `mask`, a function of the same variables, is 0.
    /// Unstable: not covered by the compatibility promise.
    pub fn only_where(mut self, mask: &'a Xadd) -> Self {
        self.mask = Some(mask);
        self
    }

    /// Puts the lines of [`Self::cases`] in the order of their regions: by labels and booleans, then from low to
    /// high. Unstable: not covered by the compatibility promise.
    pub fn sorted(mut self) -> Self {
        self.is_sorted = true;
        self
    }

    fn rounded(&self, formula: impl Display) -> String {
        self.digits.map_or_else(|| formula.to_string(), |digits| format!("{formula:.digits$}"))
    }

    /// The label of a leaf, if leaves have labels.
    fn label(&self, leaf: &LinExpr) -> Result<Option<&str>, PrintError> {
        let Some(labels) = &self.labels else { return Ok(None) };
        match leaf.as_constant() {
            Some(f64::NEG_INFINITY) => Ok(Some("illegal")),
            Some(at) if at >= 0.0 && at.fract() == 0.0 && at < labels.len() as f64 => {
                Ok(Some(&labels[at as usize]))
            }
            _ => Err(PrintError::Unlabelled(leaf.to_string())),
        }
    }

    fn check_paths(&self) -> Result<(), PrintError> {
        if self.diagram.path_count() > MAX_PATHS { Err(PrintError::TooManyPaths(MAX_PATHS)) } else { Ok(()) }
    }
}

/// `text` with its line breaks and other control characters spelt out.
fn one_line(text: &str) -> String {
    let spell =
        |letter: char| if letter.is_control() { letter.escape_default().to_string() } else { letter.into() };
    text.chars().map(spell).collect()
}
