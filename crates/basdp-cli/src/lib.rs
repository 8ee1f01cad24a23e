//! The `basdp` command. It parses arguments and prints; the work is done by the library crates.
//!
//! Unstable: not covered by the compatibility promise. It is a library so that the Python package can install
//! the same command.

mod args;
mod columns;
mod commands;
mod failure;
mod interrupt;
mod json;
mod messages;
mod output;
mod values;

use std::ffi::OsString;

use clap::{ArgAction, Parser};
use tracing_subscriber::filter::LevelFilter;
use tracing_subscriber::fmt::format::FmtSpan;

use crate::failure::Failure;

/// Solves hybrid Markov decision processes, exactly or within a guaranteed error
#[derive(Parser)]
#[command(
    name = "basdp",
    bin_name = "basdp",
    version,
    after_help = "Examples:
  basdp solve domain.rddl instance.rddl --gap 1% --out plan.json
  basdp report plan.json --out plan.html

  basdp example rover2d > rover2d.cmdp
  basdp solve rover2d.cmdp --rel-epsilon 0.02 --out rover2d.json
  basdp eval rover2d.json x=25 y=-10

Exit codes: 0 done, 1 failure, 2 bad input or usage, 3 stopped short, as by a limit or Ctrl-C"
)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    /// Show the solver's steps and their times; repeat for finer ones
    #[arg(short, long, global = true, action = ArgAction::Count, display_order = 100)]
    verbose: u8,
}

fn show_spans(verbose: u8) {
    let level = match verbose {
        0 => return,
        1 => LevelFilter::INFO,
        2 => LevelFilter::DEBUG,
        _ => LevelFilter::TRACE,
    };
    // This fails only if the host has a subscriber of its own, which then shows the spans.
    let _ = tracing_subscriber::fmt()
        .with_max_level(level)
        .with_span_events(FmtSpan::CLOSE)
        .with_timer(tracing_subscriber::fmt::time::uptime())
        .with_target(false)
        .with_writer(std::io::stderr)
        // Its report of a closed standard error would go to standard error, and panic.
        .log_internal_errors(false)
        .try_init();
}

/// Runs the command, and gives its exit code. The first argument is the program's name.
///
/// It takes the process for its own: it handles signals, and a limit or Ctrl-C may end the process.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let Cli { command, verbose } = Cli::parse_from(arguments);
    show_spans(verbose);
    let outcome = std::panic::catch_unwind(|| command.run()).unwrap_or_else(|_| {
        Err(Failure::internal("this is a bug in basdp; please report it, with the input"))
    });
    outcome.map_or_else(Failure::report, |()| 0)
}
