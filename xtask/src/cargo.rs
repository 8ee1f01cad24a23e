//! Calls to cargo that share one build of HiGHS.
//!
//! HiGHS takes minutes to compile, and cargo compiles it again whenever the profile or the features
//! of anything under it change. So every task uses the release profile, selects the whole workspace,
//! and names a kind of target that brings in the dev-dependencies, as the tests do.

use std::path::PathBuf;
use std::process::Command;

use crate::shell::{executable, root, run, target};
use crate::{Result, native};

/// `cargo SUBCOMMAND`, at the top of the repository.
pub fn plain(subcommand: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.current_dir(root()).arg(subcommand);
    command
}

/// `cargo SUBCOMMAND` on the shared build. Never add `--package` or `--features` to it.
pub fn workspace(subcommand: &str) -> Result<Command> {
    let mut command = plain(subcommand);
    command.args(["--workspace", "--profile", "release"]);
    native::provide(&mut command)?;
    Ok(command)
}

/// Builds one of the workspace's programs, such as `basdp`, and returns its path.
pub fn binary(name: &str) -> Result<PathBuf> {
    run(workspace("build")?.args(["--bin", name, "--examples"]))?;
    Ok(executable(&target().join("release"), name))
}
