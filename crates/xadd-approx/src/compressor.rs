use lp_oracle::Side;
use lp_oracle::dense::Lanes;
use xadd_core::{Store, Xadd};

use crate::corridor::Corridor;
use crate::merge::Purpose;
use crate::{Compressed, Error, Focus, auto, paper, shape};

/// How a diagram is made smaller.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Keeps the function's shape where it can: its continuity, its concavity or convexity, its real jumps and its
    /// large planes. Elsewhere it fits one plane to each group of cells.
    #[default]
    Auto,
    /// Algorithm 1 as published: [`xadd_comp`](crate::xadd_comp).
    Pairs,
    /// Algorithm 1 with its authors' cap: one merge may spend at most a fifth of the allowed error.
    CappedPairs,
}

/// Compresses diagrams to within an error. The [crate's front page](crate) has an example.
#[derive(Clone, Copy, Debug)]
pub struct Compressor {
    epsilon: f64,
    strategy: Strategy,
    side: Side,
    purpose: Purpose,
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

    /// A concave function on one [side](Self::side) of a finite one, if that is concave around the focus. It is within
    /// the error there, and may be off by any amount elsewhere. With no point in the focus, what counts is the
    /// function's flat top, if it has one.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn concave_near(&self, function: &Xadd, focus: &Focus) -> Result<Option<Compressed>, Error> {
        shape::concave_bound(function, self.epsilon, self.side, focus)
    }

    /// The sum of `weight·concave(z + shift)` over some pairs of a shift and a positive weight, on the box of `on`.
    /// `concave` must come from [`Self::concave_near`]. There is none if it takes too many planes.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn sum_of_shifts(
        &self,
        concave: &Xadd,
        shifts: &[(Lanes, f64)],
        on: &Store,
        focus: &Focus,
    ) -> Result<Option<Compressed>, Error> {
        let corridor = Corridor::new(on, concave.raw().support(), self.epsilon, self.side, focus);
        shape::sum_of_shifts(&concave.on(on), shifts, &corridor)
    }
}
