//! What every strategy returns, and promises.
use xadd_core::Xadd;

use crate::Error;

/// What Algorithm 2 did in the merges that Algorithm 1 kept. It is all zero for [`Strategy::Auto`](crate::Strategy::Auto).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// The pairs of leaves that were merged.
    pub merges: usize,
    /// The linear programs that were solved for them.
    pub programs: usize,
    /// The constraints that were generated, two at each vertex that was found.
    pub constraints: usize,
    /// The vertices of their cells, each of which gives LP (4) two constraints. It stays 0 on a box of
    /// more than eight variables, where listing them would cost more than the merges.
    pub vertices: usize,
}

/// A smaller diagram, and how far it is from the original.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compressed {
    /// It has fewer nodes than the original, or is the original.
    pub diagram: Xadd,
    /// The largest distance from the original, measured at the worst vertex of every cell. Where the
    /// original has far more paths than nodes, the cells are taken larger than they are, so it may be
    /// an overestimate.
    pub error: f64,
    /// Counts of the published algorithms' work.
    pub work: Work,
}

impl Compressed {
    pub(crate) fn unchanged(original: &Xadd) -> Self {
        Self { diagram: original.clone(), error: 0.0, work: Work::default() }
    }

    /// This, if it keeps both promises, and otherwise the original, which has `nodes` nodes.
    pub(crate) fn certified(self, original: &Xadd, nodes: usize, epsilon: f64) -> Self {
        if self.error <= epsilon && self.diagram.node_count() < nodes {
            self
        } else {
            Self { work: self.work, ..Self::unchanged(original) }
        }
    }
}

pub(crate) fn check_epsilon(epsilon: f64) -> Result<(), Error> {
    if epsilon >= 0.0 { Ok(()) } else { Err(Error::BadEpsilon(epsilon)) }
}
