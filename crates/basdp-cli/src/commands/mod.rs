//! The subcommands, one to a module.

mod check;
mod completions;
mod diff;
mod eval;
mod example;
mod export;
mod plot;
mod report;
mod simulate;
mod solve;

use crate::failure::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Solve a model: exactly, within an error, or to a gap at its start
    Solve(solve::Args),
    /// Give the value, its error bound and the best action at states
    Eval(eval::Args),
    /// Read and describe a model, without solving it
    Check(check::Args),
    /// List the bundled models, or print one
    Example(example::Args),
    /// Play a solution's policy on its model
    Simulate(simulate::Args),
    /// Find the largest gap between two solutions' values
    Diff(diff::Args),
    /// Draw the value or the policy, as SVG or PNG
    Plot(plot::Args),
    /// Write one HTML page to explore a solution with
    Report(report::Args),
    /// Write the value or the policy as text
    Export(export::Args),
    /// Print a script that completes basdp's commands in a shell
    Completions(completions::Args),
}

impl Command {
    pub fn run(self) -> Result {
        match self {
            Self::Solve(args) => solve::run(args),
            Self::Eval(args) => eval::run(args),
            Self::Check(args) => check::run(args),
            Self::Example(args) => example::run(args),
            Self::Simulate(args) => simulate::run(args),
            Self::Diff(args) => diff::run(args),
            Self::Plot(args) => plot::run(args),
            Self::Report(args) => report::run(args),
            Self::Export(args) => export::run(args),
            Self::Completions(args) => completions::run(args),
        }
    }
}
