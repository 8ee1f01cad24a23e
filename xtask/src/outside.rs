//! The tests that need a program from outside Rust, which `cargo xtask test` leaves out.

use std::process::Command;

use crate::shell::{is_installed, no_arguments, run};
use crate::{Result, cargo, python};

const XADDPY: &[&str] = &["xaddpy==0.2.8"];

/// The ignored tests of one module of the command's tests.
fn ignored_tests(module: &str) -> Result<Command> {
    let mut tests = cargo::workspace("test")?;
    tests.args(["--test", "command", "--", "--ignored", module]);
    Ok(tests)
}

pub fn browser(arguments: &[String]) -> Result {
    no_arguments(arguments)?;
    let usual = ["chromium", "chromium-browser", "google-chrome"].map(str::to_owned);
    let chromium =
        std::env::var("CHROMIUM").ok().or_else(|| usual.into_iter().find(|name| is_installed(name)));
    let chromium =
        chromium.ok_or("Chromium is missing. Name it in CHROMIUM, or: sudo apt-get install chromium")?;
    run(ignored_tests("showing::browser")?.env("CHROMIUM", chromium))
}

pub fn xaddpy(arguments: &[String]) -> Result {
    no_arguments(arguments)?;
    run(ignored_tests("showing::xaddpy")?.env("XADDPY_PYTHON", python::venv("xaddpy", XADDPY)?))
}
