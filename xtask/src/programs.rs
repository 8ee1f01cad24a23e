//! Tasks that build one of the workspace's programs and run it.

use std::process::Command;

use crate::shell::{no_arguments, root, run};
use crate::{Result, cargo, package, python};

const PEER: &[&str] = &["pyRDDLGym-symbolic==0.0.11"];

pub fn build(arguments: &[String]) -> Result {
    no_arguments(arguments)?;
    println!("{}", cargo::binary("basdp")?.display());
    Ok(())
}

pub fn reproduce(arguments: &[String]) -> Result {
    run(Command::new(cargo::binary("reproduce")?).current_dir(root()).args(arguments))
}

pub fn gym(arguments: &[String]) -> Result {
    run(package::python()?.arg("xtask/gym/check.py").arg(cargo::binary("basdp")?).args(arguments))
}

pub fn bench(arguments: &[String]) -> Result {
    let mut tables = Command::new(cargo::binary("tables")?);
    tables.env("BASDP", cargo::binary("basdp")?).env("BASDP_BENCHMARKS", root().join("benchmarks"));
    let mentions = |word: &str| arguments.iter().any(|argument| argument.contains(word));
    if !mentions("--help") && (!mentions("--only") || mentions("peer")) {
        tables.env("BASDP_PEER_PYTHON", python::venv("peer", PEER)?);
    }
    run(tables.args(arguments))
}

pub fn criterion(arguments: &[String]) -> Result {
    run(cargo::workspace("bench")?.args(["--bench", "operations", "--"]).args(arguments))
}
