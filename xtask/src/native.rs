//! What compiling HiGHS needs: a C++ compiler, cmake and libclang.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::shell::{executable, is_installed, output, run, target};
use crate::{Result, python};

const BY_HAND: &str = if cfg!(target_os = "macos") {
    "xcode-select --install && brew install cmake"
} else if cfg!(windows) {
    "winget install Kitware.CMake LLVM.LLVM"
} else {
    "sudo apt-get install build-essential cmake libclang-dev"
};

/// Points `cargo` at the tools, having fetched under `target/tools` those that the machine lacks.
pub fn provide(cargo: &mut Command) -> Result {
    if cfg!(unix) && env::var_os("CXX").is_none() && !is_installed("c++") {
        return Err(format!("HiGHS needs a C++ compiler. To get one:\n  {BY_HAND}").into());
    }
    if env::var_os("CMAKE").is_none()
        && let Some(folder) = private_copy("cmake", || is_installed("cmake"))?
    {
        cargo.env("CMAKE", executable(&folder.join("cmake/data/bin"), "cmake"));
    }
    if env::var_os("LIBCLANG_PATH").is_none()
        && let Some(folder) = private_copy("libclang", has_libclang)?
    {
        cargo.env("LIBCLANG_PATH", folder.join("clang/native"));
        if cfg!(unix) && env::var_os("BINDGEN_EXTRA_CLANG_ARGS").is_none() {
            // The wheel comes without stddef.h and its kin, so borrow the C compiler's.
            let headers = output(Command::new("cc").arg("-print-file-name=include"))?;
            cargo.env("BINDGEN_EXTRA_CLANG_ARGS", format!("'-I{}'", headers.trim()));
        }
    }
    Ok(())
}

/// The folder of our own copy of a PyPI package, or `None` where the machine's will do.
/// A copy once fetched is kept in use, since a change of tools would compile HiGHS again.
fn private_copy(package: &str, on_machine: impl Fn() -> bool) -> Result<Option<PathBuf>> {
    let folder = target().join("tools").join(package);
    if !folder.exists() {
        if on_machine() {
            return Ok(None);
        }
        eprintln!("HiGHS needs {package}, which is missing: getting it under {}", folder.display());
        fetch(package, &folder).map_err(|error| {
            format!("cannot get {package}: {error}\nTo install it yourself:\n  {BY_HAND}")
        })?;
    }
    Ok(Some(folder))
}

fn fetch(package: &str, folder: &Path) -> Result {
    let partial = folder.with_extension("partial");
    let install = ["-m", "pip", "install", "--quiet", "--upgrade", package, "--target"];
    run(python::system()?.args(install).arg(&partial))?;
    Ok(fs::rename(partial, folder)?)
}

/// Looks for the name without a version, which only a full install, with headers, has.
fn has_libclang() -> bool {
    let usual = [
        "/usr/lib",
        "/usr/lib64",
        "/usr/local/lib",
        "/Library/Developer/CommandLineTools/usr/lib",
        "/Applications/Xcode.app/Contents/Developer/Toolchains/XcodeDefault.xctoolchain/usr/lib",
        r"C:\Program Files\LLVM\bin",
    ];
    let versioned = fs::read_dir("/usr/lib").into_iter().flatten().flatten();
    let versioned = versioned.filter(|entry| entry.file_name().to_string_lossy().starts_with("llvm"));
    let library = format!("libclang{}", env::consts::DLL_SUFFIX);
    let mut folders =
        usual.into_iter().map(PathBuf::from).chain(versioned.map(|llvm| llvm.path().join("lib")));
    folders.any(|folder| folder.join(&library).exists())
}
