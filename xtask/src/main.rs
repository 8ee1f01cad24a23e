//! Builds, tests and measures the workspace. It has no dependencies, so it builds in seconds.

mod cargo;
mod checks;
mod install;
mod native;
mod outside;
mod package;
mod programs;
mod python;
mod shell;

use std::process::ExitCode;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A task's usage, which starts with its name; what it does; and the function given its arguments.
type Task = (&'static str, &'static str, fn(&[String]) -> Result);

const TASKS: &[Task] = &[
    ("build", "Build the basdp command, and print its path", programs::build),
    ("reproduce", "Draw the paper's figures from live runs", programs::reproduce),
    ("test [FILTER]", "Run the Rust and the Python tests; with a filter, only Rust's", checks::test),
    ("pytest [ARGUMENT]...", "Build the Python package, and run its tests", package::test),
    ("browser", "Test the report in headless Chromium", outside::browser),
    ("xaddpy", "Test the export against the Python package xaddpy", outside::xaddpy),
    ("lint", "Check formatting, clippy, the API docs, ruff and mypy", checks::lint),
    ("no-highs", "Build the command without C++, and solve the paper's models", checks::no_highs),
    ("gym [PART]...", "Check RDDL against pyRDDLGym and rddlrepository", programs::gym),
    ("bench [FOLDER]", "Write the tables in benchmarks/; see `bench --help`", programs::bench),
    ("criterion [FILTER]", "Time single operations and whole solves", programs::criterion),
    ("bench-python", "Time the Python package on a million states", package::bench),
    (
        "install-check [PART]",
        "Install from git and from packages; PART is --no-highs or --python",
        install::check,
    ),
];

fn usage() -> String {
    let lines: String = TASKS.iter().map(|(usage, about, _)| format!("\n  {usage:<28}{about}")).collect();
    format!("Usage: cargo xtask TASK\n{lines}")
}

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1);
    let name = arguments.next().unwrap_or_else(|| "help".to_owned());
    if ["help", "--help", "-h"].contains(&name.as_str()) {
        println!("{}", usage());
        return ExitCode::SUCCESS;
    }
    let Some((_, _, task)) = TASKS.iter().find(|(usage, ..)| usage.split(' ').next() == Some(&name)) else {
        eprintln!("error: there is no task `{name}`\n\n{}", usage());
        return ExitCode::from(2);
    };
    match task(&arguments.collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
