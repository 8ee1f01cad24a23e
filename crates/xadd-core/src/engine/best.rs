//! Whether a maximum or a minimum is wanted.
use super::Tree;

/// Which of two values is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Best {
    /// The larger.
    Max,
    /// The smaller.
    Min,
}

impl Best {
    /// Whether the bounds of two diagrams show that `g` nowhere beats `f`.
    #[inline]
    pub(crate) fn is_decided_by(self, f: &Tree, g: &Tree) -> bool {
        match self {
            Self::Max => f.least >= g.most,
            Self::Min => f.most <= g.least,
        }
    }

    /// The value that every other beats.
    pub(crate) fn worst(self) -> f64 {
        match self {
            Self::Max => f64::NEG_INFINITY,
            Self::Min => f64::INFINITY,
        }
    }

    #[inline]
    pub(crate) fn prefers(self, a: f64, b: f64) -> bool {
        match self {
            Self::Max => a > b,
            Self::Min => a < b,
        }
    }
}
