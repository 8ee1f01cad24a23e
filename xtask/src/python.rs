//! Python, and virtual environments under `target/`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;
use crate::shell::{executable, is_installed, run, target};

/// The machine's own Python.
pub fn system() -> Result<Command> {
    let found = ["python3", "python"].into_iter().find(|name| is_installed(name));
    Ok(Command::new(found.ok_or("Python 3 is missing. On Debian: sudo apt-get install python3-venv")?))
}

/// The interpreter of the environment `target/venv/NAME`, which is made if it lacks `requirements`.
pub fn venv(name: &str, requirements: &[&str]) -> Result<PathBuf> {
    let folder = target().join("venv").join(name);
    let python = program(&folder, "python");
    // Written last, so that an install that was cut short is started again.
    let receipt = folder.join("installed.txt");
    let wanted = requirements.join("\n");
    if !python.exists() || !fs::read_to_string(&receipt).is_ok_and(|installed| installed == wanted) {
        run(new_venv(&folder)?.args(requirements))?;
        fs::write(receipt, wanted)?;
    }
    Ok(python)
}

/// Makes an empty environment in `folder`, and returns its `pip install`.
pub fn new_venv(folder: &Path) -> Result<Command> {
    run(system()?.args(["-m", "venv", "--clear"]).arg(folder))?;
    let mut install = Command::new(program(folder, "python"));
    install.args(["-m", "pip", "install", "--quiet", "--no-compile", "--disable-pip-version-check"]);
    Ok(install)
}

/// A program of the environment in `folder`.
pub fn program(folder: &Path, name: &str) -> PathBuf {
    executable(&folder.join(if cfg!(windows) { "Scripts" } else { "bin" }), name)
}
