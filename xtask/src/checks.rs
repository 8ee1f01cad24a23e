//! The tests and the lints.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::shell::{executable, fresh_folder, no_arguments, output, run, target};
use crate::{Result, cargo, package};

pub fn test(arguments: &[String]) -> Result {
    let rust = run(cargo::workspace("test")?.arg("--no-fail-fast").args(arguments));
    if arguments.is_empty() { rust.and(package::test(&[])) } else { rust }
}

pub fn lint(arguments: &[String]) -> Result {
    no_arguments(arguments)?;
    run(cargo::plain("fmt").args(["--all", "--check"]))?;
    package::lint()?;
    run(cargo::workspace("clippy")?.args(["--all-targets", "--", "-D", "warnings"]))?;
    run(cargo::workspace("doc")?
        .args(["--no-deps", "--lib", "--examples"])
        .env("RUSTDOCFLAGS", "-D warnings"))
}

pub fn no_highs(arguments: &[String]) -> Result {
    no_arguments(arguments)?;
    // Unoptimised, which is quickest; and apart, so that it never stands in for the full command.
    let folder = target().join("no-highs");
    let mut build = cargo::plain("build");
    build.args(["--package", "basdp-cli", "--no-default-features", "--target-dir"]).arg(&folder);
    run(build.env("CARGO_PROFILE_DEV_OPT_LEVEL", "0").env("CARGO_INCREMENTAL", "0"))?;
    solves_the_papers_models(
        &executable(&folder.join("debug"), "basdp"),
        &folder.join("models"),
        Highs::Absent,
    )
}

/// Whether a build of the command should hold HiGHS.
#[derive(Clone, Copy, PartialEq)]
pub enum Highs {
    Present,
    Absent,
}

/// Has `basdp` print and solve its bundled models in `folder`, which is emptied first.
pub fn solves_the_papers_models(basdp: &Path, folder: &Path, highs: Highs) -> Result {
    fresh_folder(folder)?;
    let command = |line: &str| {
        let mut command = Command::new(basdp);
        command.current_dir(folder).args(line.split(' '));
        command
    };
    for name in ["rover1d", "rover2d", "inventory2"] {
        fs::write(folder.join(format!("{name}.cmdp")), output(&mut command(&format!("example {name}")))?)?;
        output(&mut command(&format!("solve {name}.cmdp --out {name}.json")))?;
        output(&mut command(&format!("solve {name}.cmdp --rel-epsilon 0.05")))?;
        output(&mut command(&format!("solve {name}.cmdp --rel-epsilon 0.05 --merge pairs")))?;
    }

    // The height of the left peak in the paper's Figure 5.
    let answer = output(&mut command("eval rover1d.json --stage 6 x=-45 tp1=false tp2=false"))?;
    let value = answer.lines().find_map(|line| line.strip_prefix("value")?.trim().parse::<f64>().ok());
    if !value.is_some_and(|value| (value - 91.2).abs() < 0.05) {
        return Err(format!("Rover1D should be worth 91.2 at x = -45, but the answer is\n{answer}").into());
    }

    let asked_for_highs = command("solve rover1d.cmdp --horizon 1 --lp highs").output()?.status;
    let expected = if highs == Highs::Present { 0 } else { 2 };
    if asked_for_highs.code() != Some(expected) {
        return Err(format!("`--lp highs` should exit {expected} in this build ({asked_for_highs})").into());
    }
    Ok(())
}
