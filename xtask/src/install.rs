//! Installs the command and the Python package as a user would: from a git URL, and from packages.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::checks::{Highs, solves_the_papers_models};
use crate::shell::{executable, fresh_folder, no_arguments, root, run, target};
use crate::{Result, cargo, native, package, python};

const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn check(arguments: &[String]) -> Result {
    let builds: &[Highs] = if arguments == ["--python"] {
        &[]
    } else if arguments == ["--no-highs"] {
        &[Highs::Absent]
    } else {
        no_arguments(arguments)?;
        &[Highs::Absent, Highs::Present]
    };
    // Outside the repository, or cargo would take the unpacked crates for members of the workspace.
    let scratch = std::env::temp_dir().join(format!("basdp-install-check-{}", std::process::id()));
    fresh_folder(&scratch)?;
    let outcome = install_with_pip(&scratch).and_then(|()| install_with_cargo(builds, &scratch));
    fs::remove_dir_all(&scratch)?;
    outcome
}

/// Installs from the committed tree, from a source package, and from a wheel made of that. Each goes into a new
/// environment, and has to run a user's program there.
fn install_with_pip(scratch: &Path) -> Result {
    // Cargo tells a change by the files' times, so what the first install compiles also serves the other two.
    let shared_build = [("CARGO_TARGET_DIR", build_folder().join("python"))];
    let install_and_use = |source: OsString| {
        let (environment, work) = (scratch.join("venv"), scratch.join("work"));
        let mut install = python::new_venv(&environment)?;
        run(install.envs(shared_build.clone()).arg(source).args(["scipy", package::GYM]))?;
        fresh_folder(&work)?;
        let mut program = Command::new(python::program(&environment, "python"));
        program.current_dir(&work).arg("-I").arg(root().join("xtask/installed.py"));
        run(program.arg(root().join("examples/reservoirs.rddl")))?;
        solves_the_papers_models(&python::program(&environment, "basdp"), &work, Highs::Absent)
    };
    install_and_use(format!("git+file://{}", root().display()).into())?;

    let (sources, wheels) = (scratch.join("sdist"), scratch.join("wheel"));
    let tools = python::venv("maturin", &["maturin"])?;
    run(Command::new(&tools).current_dir(root()).args(["-m", "maturin", "sdist", "--out"]).arg(&sources))?;
    install_and_use(only_file(&sources)?.into())?;

    let mut wheel = Command::new(&tools);
    wheel.envs(shared_build.clone()).args(["-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir"]);
    run(wheel.arg(&wheels).arg(only_file(&sources)?))?;
    let wheel = only_file(&wheels)?;
    if !wheel.to_string_lossy().contains("-cp310-abi3-") {
        return Err(format!("{} is not for Python 3.10 and later", wheel.display()).into());
    }
    install_and_use(wheel.into())
}

fn only_file(folder: &Path) -> Result<PathBuf> {
    Ok(fs::read_dir(folder)?.next().ok_or_else(|| format!("{} is empty", folder.display()))??.path())
}

fn install_with_cargo(builds: &[Highs], scratch: &Path) -> Result {
    if builds.is_empty() {
        return Ok(());
    }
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
    package.args(["--workspace", "--exclude", "basdp-py", "--no-default-features", "--target-dir"]);
    run(package.arg(build_folder()))?;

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
