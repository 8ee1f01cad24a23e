//! Installs the command as a user would: from a git URL, and from the packaged crates.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::checks::{Highs, solves_the_papers_models};
use crate::shell::{executable, fresh_folder, no_arguments, root, run, target};
use crate::{Result, cargo, native};

const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn check(arguments: &[String]) -> Result {
    let builds = if arguments == ["--no-highs"] {
        &[Highs::Absent][..]
    } else {
        no_arguments(arguments)?;
        &[Highs::Absent, Highs::Present]
    };
    // Outside the repository, or cargo would take the unpacked crates for members of the workspace.
    let scratch = std::env::temp_dir().join(format!("basdp-install-check-{}", std::process::id()));
    fresh_folder(&scratch)?;
    let outcome = install_every_way(builds, &scratch);
    fs::remove_dir_all(&scratch)?;
    outcome
}

fn install_every_way(builds: &[Highs], scratch: &Path) -> Result {
    let git = vec!["--git".to_owned(), format!("file://{}", root().display()), "basdp-cli".to_owned()];
    for source in [git, packaged_source(scratch)?] {
        for &highs in builds {
            let mut install = cargo::plain("install");
            install.current_dir(scratch).args(&source).args(["--force", "--root"]).arg(scratch);
            install.arg("--target-dir").arg(build_folder());
            match highs {
                Highs::Present => native::provide(&mut install)?,
                Highs::Absent => _ = install.arg("--no-default-features"),
            }
            run(&mut install)?;
            solves_the_papers_models(
                &executable(&scratch.join("bin"), "basdp"),
                &scratch.join("empty"),
                highs,
            )?;
        }
    }
    Ok(())
}

/// Packages the workspace, unpacks it in `scratch`, and returns the arguments that install from there.
fn packaged_source(scratch: &Path) -> Result<Vec<String>> {
    let archives = build_folder().join("package");
    fresh_folder(&archives)?;
    // Verified without HiGHS here: the install with it compiles the same packages.
    let mut package = cargo::plain("package");
    run(package.args(["--workspace", "--no-default-features", "--target-dir"]).arg(build_folder()))?;

    let mut arguments = Vec::new();
    for archive in fs::read_dir(archives)? {
        let archive = archive?;
        let file = archive.file_name().to_string_lossy().into_owned();
        let Some(name) = file.strip_suffix(&format!("-{VERSION}.crate")) else { continue };
        run(Command::new("tar").current_dir(scratch).arg("-xzf").arg(archive.path()))?;
        let folder = scratch.join(format!("{name}-{VERSION}")).display().to_string();
        match name {
            "basdp-cli" => arguments.extend(["--path".to_owned(), folder]),
            "basdp-bench" | "xtask" => {}
            _ => arguments.extend(["--config".to_owned(), format!("patch.crates-io.{name}.path={folder:?}")]),
        }
    }
    Ok(arguments)
}

fn build_folder() -> PathBuf {
    target().join("install-check")
}
