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
}

/// The record of one stage.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct StageReport {
    /// The number of steps to go.
    pub horizon: usize,
    /// The distinct decisions and leaves of V.
    pub nodes: usize,
    /// The distinct leaves of V.
    pub leaves: usize,
    /// The time that this stage took.
    pub seconds: f64,
    /// The error that this stage added.
    pub error: f64,
    /// A bound on |V − V*| at every state. With an infinite horizon, V* is that horizon's value.
    pub error_bound: f64,
    /// The largest finite |V| on the declared box, before V was compressed, or 0.
    pub max_abs_value: f64,
}
