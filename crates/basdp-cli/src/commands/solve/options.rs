//! The options that say how to solve.

use std::time::Duration;

use clap::ValueEnum;
use hmdp::{Accuracy, Backend, Cancel, Limits, Solver, Strategy};
use hmdp_formats::quantities;

use crate::messages;
use crate::values;

#[derive(clap::Args)]
#[command(next_help_heading = "Error (exact unless one of the first four is given)")]
pub struct ErrorArgs {
    /// Solve from the start until the bracket on its value is within G, or P%; may be repeated
    #[arg(long, value_name = "G|P%", group = "accuracy", value_parser = values::gap, allow_hyphen_values = true,
          conflicts_with_all = ["side", "noise_points"])]
    gap: Vec<String>,
    /// Add at most E of error at each stage
    #[arg(long, value_name = "E", group = "accuracy", value_parser = values::non_negative)]
    epsilon: Option<f64>,
    /// Add at most the fraction R of each stage's largest finite |V|
    #[arg(long, value_name = "R", group = "accuracy", value_parser = values::non_negative)]
    rel_epsilon: Option<f64>,
    /// Allow at most E of error in the final answer
    #[arg(long, value_name = "E", group = "accuracy", value_parser = values::non_negative)]
    max_error: Option<f64>,
    /// How to compress; `pairs` is the paper's Algorithm 1, and `capped-pairs` adds its authors' cap on each merge
    #[arg(long, default_value = "auto")]
    merge: Merge,
    /// Where values may lie; `lower` never exceeds the true ones
    #[arg(long, default_value = "both")]
    side: Side,
}

#[derive(Clone, Copy, ValueEnum)]
enum Merge {
    Auto,
    Pairs,
    CappedPairs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Side {
    Both,
    Lower,
    Upper,
}

impl ErrorArgs {
    /// Points out options that are valid, but unlikely to be what was meant.
    pub fn warn(&self) {
        match self.accuracy() {
            Accuracy::RelativeEpsilon(share) if share >= 1.0 => messages::warn(format_args!(
                "--rel-epsilon is a fraction, so this allows more error than the value itself; {share}% is {}",
                share / 100.0
            )),
            Accuracy::Exact if !matches!((self.merge, self.side), (Merge::Auto, Side::Both)) => {
                messages::warn(
                    "the solution is exact without an error option, so --merge and --side do nothing",
                );
            }
            _ => {}
        }
    }

    pub fn accuracy(&self) -> Accuracy {
        (self.epsilon.map(Accuracy::Epsilon))
            .or(self.rel_epsilon.map(Accuracy::RelativeEpsilon))
            .or(self.max_error.map(Accuracy::MaxError))
            .or(quantities::gap(&self.gap).ok())
            .unwrap_or(Accuracy::Exact)
    }

    pub fn has_gap(&self) -> bool {
        !self.gap.is_empty()
    }

    pub fn apply<'a>(&self, solver: Solver<'a>) -> Solver<'a> {
        let strategy = match self.merge {
            Merge::Auto => Strategy::Auto,
            Merge::Pairs => Strategy::Pairs,
            Merge::CappedPairs => Strategy::CappedPairs,
        };
        let side = match self.side {
            Side::Both => hmdp::Side::Both,
            Side::Lower => hmdp::Side::Lower,
            Side::Upper => hmdp::Side::Upper,
        };
        solver.accuracy(self.accuracy()).strategy(strategy).side(side)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Resources")]
pub struct ResourceArgs {
    /// Stop after this long, reading included, and keep the finished stages or the best bracket
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    time_limit: Option<Duration>,
    /// Likewise at this much memory, such as 500MB [default: what the machine or the job has free]
    #[arg(long, value_name = "SIZE", value_parser = quantities::size)]
    memory_limit: Option<u64>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = values::count)]
    threads: Option<usize>,
    /// `highs` sends every geometric question to HiGHS
    #[arg(long, default_value = "auto")]
    lp: Lp,
}

#[derive(Clone, Copy, ValueEnum)]
enum Lp {
    Auto,
    Highs,
}

impl ResourceArgs {
    pub fn limits(&self, cancel: Cancel) -> Limits {
        let mut limits = Limits::default();
        (limits.time, limits.memory, limits.cancel) = (self.time_limit, self.memory_limit, cancel);
        limits
    }

    /// `spent` is the part of the time limit that has been used already.
    pub fn apply<'a>(&self, mut solver: Solver<'a>, spent: Duration) -> Solver<'a> {
        if let Some(limit) = self.time_limit {
            solver = solver.time_limit(limit.saturating_sub(spent));
        }
        if let Some(bytes) = self.memory_limit {
            solver = solver.memory_limit(bytes);
        }
        if let Some(threads) = self.threads {
            solver = solver.threads(threads);
        }
        solver.backend(match self.lp {
            Lp::Auto => Backend::Auto,
            Lp::Highs => Backend::Highs,
        })
    }
}
