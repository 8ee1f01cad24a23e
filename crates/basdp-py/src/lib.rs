//! `basdp._native`, the private extension under the Python package `basdp`.
//!
//! The public interface is in `python/basdp`, which checks Python's types and arranges numpy's arrays. This crate
//! passes the calls on to the library crates, without the GIL, and turns their errors into exceptions.
//! `python/basdp/_native.pyi` lists what it exports.

mod draft;
mod error;
mod host;
mod model;
mod rows;
mod rule;
mod run;
mod solution;
mod view;

#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::io::{self, Write};
    use std::path::PathBuf;

    use hmdp_formats::AtomicFile;
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::draft::Draft;
    use crate::error::Result;
    use crate::host;
    #[pymodule_export]
    use crate::model::{Changes, Model};
    #[pymodule_export]
    use crate::rule::Rule;
    #[pymodule_export]
    use crate::run::Run;
    #[pymodule_export]
    use crate::solution::Solution;
    #[pymodule_export]
    use crate::view::{Picture, View};

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }

    /// Runs the `basdp` command, and gives its exit code.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| {
            let code = basdp_cli::run(arguments);
            // Only a Rust program flushes at its end. The command has reported any trouble with its output.
            let _ = io::stdout().flush();
            code
        })
    }

    /// Fails unless a file can be written there.
    #[pyfunction]
    fn check_output(path: PathBuf) -> Result<()> {
        Ok(AtomicFile::check(path)?)
    }

    /// Writes a file, whole or not at all.
    #[pyfunction]
    fn write_file(py: Python<'_>, path: PathBuf, contents: &[u8]) -> Result<()> {
        host::detached(py, || {
            let mut file = AtomicFile::create(&path)?;
            let failed = |cause| hmdp_formats::Error::Write { name: path.display().to_string(), cause };
            file.write_all(contents).map_err(failed)?;
            Ok(file.commit()?)
        })
    }
}
