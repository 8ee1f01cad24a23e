//! The Python package: putting it together from the shared build, and its tests, lints and benchmark.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::process::Command;

use crate::shell::{fresh_folder, no_arguments, root, run, target};
use crate::{Result, cargo, python};

pub const GYM: &str = "pyRDDLGym==2.7";

/// The checkers are pinned, since a new release finds new faults.
const TOOLS: &[&str] =
    &[GYM, "rddlrepository==2.2", "pandas", "pytest", "scipy", "mypy==2.5.0", "ruff==0.17.8"];

pub fn test(arguments: &[String]) -> Result {
    run(python()?.args(["-m", "pytest", "-p", "no:cacheprovider"]).args(arguments))
}

pub fn lint() -> Result {
    run(tools()?.args(["-m", "ruff", "check", "--no-cache"]))?;
    run(tools()?.args(["-m", "ruff", "format", "--check", "--no-cache"]))?;
    run(tools()?.args(["-m", "mypy", "--cache-dir"]).arg(target().join("mypy")))
}

pub fn bench(arguments: &[String]) -> Result {
    no_arguments(arguments)?;
    run(python()?.arg("python/benchmarks/answers.py"))
}

/// A Python that imports the package as it is now, from `target/python`.
///
/// maturin would compile every crate again with other features, so the extension comes from the shared build.
pub fn python() -> Result<Command> {
    run(cargo::workspace("build")?.args(["--lib", "--examples"]))?;
    let (path, library) = (target().join("python"), format!("{DLL_PREFIX}basdp_py{DLL_SUFFIX}"));
    let package = path.join("basdp");
    fresh_folder(&package)?;
    for entry in fs::read_dir(root().join("python/basdp"))? {
        let entry = entry?;
        if entry.file_type()?.is_file() {
            fs::copy(entry.path(), package.join(entry.file_name()))?;
        }
    }
    let module = if cfg!(windows) { "_native.pyd" } else { "_native.abi3.so" };
    fs::copy(target().join("release").join(library), package.join(module))?;
    let mut python = tools()?;
    python.env("PYTHONPATH", path);
    Ok(python)
}

/// A Python that has the tools and the optional dependencies, at the top of the repository.
fn tools() -> Result<Command> {
    let mut python = Command::new(python::venv("package", TOOLS)?);
    python.current_dir(root());
    Ok(python)
}
