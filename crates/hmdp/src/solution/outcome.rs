//! What Algorithm 3 returns.
use std::sync::Arc;

use xadd_core::Xadd;

use super::report::{PassReport, StageReport, StopReason};
use crate::compile::{Problem, Ranges};
use crate::reach::Coverage;

/// The stages of a solve, and how it went.
#[derive(Clone, Default)]
pub(crate) struct Outcome {
    pub stop: StopReason,
    pub reports: Vec<StageReport>,
    /// For 1, 2, … steps to go.
    pub stages: Vec<Arc<Solved>>,
    pub passes: Vec<PassReport>,
    pub warnings: Vec<String>,
}

/// One stage, in the solver's own store.
#[derive(Clone)]
pub(crate) struct Solved {
    /// V, or the lower function if there is an upper one. The policy of the next stage is greedy for it.
    pub value: Xadd,
    pub upper: Option<Xadd>,
    pub coverage: Coverage,
    /// The box of `coverage`, as a range for each of the model's continuous state variables.
    pub ranges: Ranges,
    /// The futures of each program, unless all are exact. The bound on the policy holds for these very
    /// functions, so they are kept. Exact ones are made again.
    pub futures: Vec<Vec<Xadd>>,
}

impl Solved {
    pub fn new(problem: &Problem, value: Xadd, coverage: Coverage, steps: usize) -> Self {
        Self {
            value,
            upper: None,
            ranges: coverage.by_position(problem, steps),
            coverage,
            futures: Vec::new(),
        }
    }
}
