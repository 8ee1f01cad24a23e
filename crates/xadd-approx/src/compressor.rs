use lp_oracle::Side;
use xadd_core::Xadd;

use crate::{Error, Focus, auto, paper};

/// How a diagram is made smaller.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Removes tests first and merges leaves last, always fitting against the original function.
    #[default]
    Auto,
    /// Algorithm 1 as published: [`xadd_comp`](crate::xadd_comp).
    Pairs,
    /// Algorithm 1 with its authors' cap: one merge may spend at most a fifth of the allowed error.
    CappedPairs,
}

/// What Algorithm 2 did in the merges that Algorithm 1 kept. It is all zero for [`Strategy::Auto`].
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

/// What becomes of a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// It is kept, so every node counts.
    Keep,
    /// It is read once, at a cost that follows its paths.
    Pass,
}

/// Compresses diagrams to within an error. The [crate's front page](crate) has an example.
#[derive(Clone, Copy, Debug)]
pub struct Compressor {
    epsilon: f64,
    strategy: Strategy,
    side: Side,
    purpose: Purpose,
}

pub(crate) fn check_epsilon(epsilon: f64) -> Result<(), Error> {
    if epsilon >= 0.0 { Ok(()) } else { Err(Error::BadEpsilon(epsilon)) }
}

impl Compressor {
    /// The result may differ from the original by `epsilon` at any point. With 0 it is the same
    /// function, with fewer tests where that is possible.
    pub fn new(epsilon: f64) -> Self {
        Self { epsilon, strategy: Strategy::default(), side: Side::default(), purpose: Purpose::Keep }
    }

    /// How the diagram is made smaller.
    #[must_use]
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Where the result may lie.
    #[must_use]
    pub fn side(self, side: Side) -> Self {
        Self { side, ..self }
    }

    /// For a result that one operation reads and then drops: it spares the passes that would cost more
    /// than they save there.
    ///
    /// Unstable: not covered by the compatibility promise.
    #[must_use]
    pub fn in_passing(self) -> Self {
        Self { purpose: Purpose::Pass, ..self }
    }

    /// Compresses a function on its box. Where it is infinite, and only there, so is the result.
    ///
    /// It fails if the allowed error is negative or NaN, or if the store's interrupt flag is set.
    pub fn compress(&self, function: &Xadd) -> Result<Compressed, Error> {
        self.compress_near(function, &Focus::everywhere())
    }

    /// The same, where the error may be as much larger as the [factor](Focus::factor) of `focus` says.
    /// The result is on its [side](Self::side) everywhere. Only [`Strategy::Auto`] makes use of a focus.
    pub fn compress_near(&self, function: &Xadd, focus: &Focus) -> Result<Compressed, Error> {
        let _span = tracing::trace_span!("compress", epsilon = self.epsilon).entered();
        match self.strategy {
            Strategy::Auto => auto::compress(function, self.epsilon, self.side, focus, self.purpose),
            Strategy::Pairs => paper::xadd_comp(function, self.epsilon, self.side),
            Strategy::CappedPairs => paper::capped_xadd_comp(function, self.epsilon, self.side),
        }
    }
}
