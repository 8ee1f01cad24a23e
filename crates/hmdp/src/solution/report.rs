//! What a solve says of its own course.

/// Why a solve ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// It reached its horizon.
    #[default]
    Horizon,
    /// The value stopped changing, or, with an infinite horizon, its bound was met or stopped shrinking.
    Converged,
    /// It ran out of time.
    TimeLimit,
    /// It reached its memory limit, or the machine was about to run out.
    MemoryLimit,
    /// It was cancelled.
    Interrupted,
    /// With an infinite horizon, 1,000 stages gave no finite bound.
    StageCap,
    /// The bracket at the initial state is as narrow as was asked.
    Gap,
    /// The bracket stopped closing before it was.
    Stalled,
}

/// The record of one pass of a solve to a [gap](crate::Accuracy::Gap).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PassReport {
    /// The best lower bound so far on the value of the initial state.
    pub lower: f64,
    /// The best upper bound so far.
    pub upper: f64,
    /// The time since the solve began.
    pub seconds: f64,
    /// The most tests and leaves of any stage.
    pub nodes: usize,
}

/// The record of one stage.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct StageReport {
    /// The number of steps to go.
    pub horizon: usize,
    /// The distinct tests and leaves of V. For a gap, they are those of the lower and the upper function.
    pub nodes: usize,
    /// The distinct leaves of V.
    pub leaves: usize,
    /// The time that this stage took.
    pub seconds: f64,
    /// The error that this stage added.
    pub error: f64,
    /// The part of that which was added on the way to V, by draws, curves and the compression of Q.
    pub backup_error: f64,
    /// A bound on |V − V*| at every state. With an infinite horizon, V* is that horizon's value.
    pub error_bound: f64,
    /// The largest finite |V| on the declared box, before V was compressed, or 0. From the start, the box is
    /// the stage's own.
    pub max_abs_value: f64,
}

/// `1 + ratio + … + ratio^(terms − 1)`: what an error of 1 at each of some stages adds up to.
pub(crate) fn geometric_sum(ratio: f64, terms: usize) -> f64 {
    match terms {
        0 | 1 => terms as f64,
        _ if ratio == 1.0 => terms as f64,
        _ => -(terms as f64 * ratio.ln()).exp_m1() / (1.0 - ratio),
    }
}
