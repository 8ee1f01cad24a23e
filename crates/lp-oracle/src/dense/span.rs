use linexpr::Strictness;

use super::{Digest, Row};

/// An interval along one axis.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub axis: usize,
    pub low: f64,
    pub high: f64,
    pub ends: [Strictness; 2],
}

impl Span {
    /// `x - low` and `high - x`.
    pub fn planes(&self) -> [Row; 2] {
        let x = Row::axis(self.axis);
        [x.minus(&Row::constant(self.low)), Row::constant(self.high).minus(&x)]
    }

    pub fn digest(&self, start: Digest) -> Digest {
        let ends = self.ends[0] as u64 * 2 + self.ends[1] as u64;
        start.with([self.low, self.high], [self.axis as u64, ends])
    }
}
