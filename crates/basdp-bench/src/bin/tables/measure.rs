//! The time and memory that another process takes, and the machine that it ran on.

use std::fs::File;
use std::io::{Read, Seek};
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use sysinfo::{CpuRefreshKind, MemoryRefreshKind, RefreshKind, System};
use wait4::Wait4;

use crate::Result;

/// A process that has ended.
pub struct Measured {
    pub status: ExitStatus,
    pub seconds: f64,
    pub peak_bytes: u64,
    stdout: File,
    stderr: File,
}

impl Measured {
    pub fn stdout(&self) -> Result<String> {
        text_of(&self.stdout)
    }

    pub fn stderr(&self) -> Result<String> {
        text_of(&self.stderr)
    }
}

fn text_of(mut file: &File) -> Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Runs the command to its end. `None` if it had to be killed at `limit`.
pub fn run(command: &mut Command, limit: Duration) -> Result<Option<Measured>> {
    // Files, not memory: on Linux a child's peak starts from its parent's.
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
    let start = Instant::now();
    let mut child = command
        .spawn()
        .map_err(|error| format!("cannot run {}: {error}", command.get_program().display()))?;
    while start.elapsed() < limit {
        if let Some(end) = child.try_wait4()? {
            let seconds = start.elapsed().as_secs_f64();
            return Ok(Some(Measured {
                status: end.status,
                seconds,
                peak_bytes: end.rusage.maxrss,
                stdout,
                stderr,
            }));
        }
        // Waking rarely leaves the cores to the child, and still gives its time within 1%.
        std::thread::sleep(start.elapsed() / 100);
    }
    child.kill()?;
    child.wait()?;
    Ok(None)
}

/// The processor, the memory and the operating system, in words.
pub fn hardware() -> Result<String> {
    let facts = RefreshKind::nothing()
        .with_cpu(CpuRefreshKind::nothing())
        .with_memory(MemoryRefreshKind::everything());
    let system = System::new_with_specifics(facts)?;
    Ok(format!(
        "{} ({}, {} cores) with {:.0} GiB, under {}",
        system.cpus().first().map_or("an unknown processor", |cpu| cpu.brand().trim()),
        std::env::consts::ARCH,
        std::thread::available_parallelism().map_or(1, usize::from),
        system.total_memory() as f64 / f64::from(1 << 30),
        System::long_os_version().unwrap_or_else(|_| std::env::consts::OS.to_owned()),
    ))
}
