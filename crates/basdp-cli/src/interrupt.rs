//! Ctrl-C and a scheduler's SIGTERM: a solve is asked to stop, and any other command ends with no file half made.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;
use std::{fs, io, process, thread};

use hmdp::Cancel;
use hmdp_formats::AtomicFile;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::failure::{Failure, Result};

const POLL: Duration = Duration::from_millis(20);
/// `timeout` and impatient fingers signal twice, which must not cost the finished stages.
const SAME_REQUEST: Duration = Duration::from_secs(2);
/// A shell reports this plus the signal's number for a process that was killed.
const KILLED: i32 = 128;

/// The last signal that came, or 0.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
/// The solve that a signal stops, if this command has one.
static SOLVE: OnceLock<Cancel> = OnceLock::new();
/// The temporary name of the output file, once that has been started.
static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);

/// From now on a signal cancels the handle. Another one, some seconds later, ends the process at once.
pub fn cancel_on_signal() -> Result<Cancel> {
    let cancel = SOLVE.get_or_init(Cancel::new).clone();
    listen()?;
    Ok(cancel)
}

/// Starts a file that is removed if a signal ends the process.
pub fn create_file(path: &Path) -> Result<AtomicFile> {
    listen()?;
    // Opening a named pipe waits for its reader, so the lock cannot be held meanwhile.
    let file = AtomicFile::create(path)?;
    *unfinished() = file.temporary_path().map(Path::to_owned);
    Ok(file)
}

/// Ends the process as the signal would have, if one has come and there is no solve to stop in its place.
pub fn end_if_signalled() {
    if let (Some(signal), None) = (signal(), SOLVE.get()) {
        remove_unfinished();
        let _ = signal_hook::low_level::emulate_default_handler(signal);
        process::exit(KILLED + signal);
    }
}

fn listen() -> Result {
    static LISTENING: OnceLock<io::Result<()>> = OnceLock::new();
    let start = || {
        for signal in [SIGINT, SIGTERM].into_iter().filter(|signal| !is_ignored(*signal)) {
            signal_hook::flag::register_usize(signal, Arc::clone(&SIGNAL), signal as usize)?;
        }
        thread::Builder::new().spawn(answer_signals).map(drop)
    };
    let listening = LISTENING.get_or_init(start).as_ref().copied();
    listening.map_err(|error| Failure::internal(format_args!("cannot listen for Ctrl-C: {error}")))
}

fn answer_signals() {
    let wait = || {
        while signal().is_none() {
            thread::sleep(POLL);
        }
    };
    wait();
    end_if_signalled();
    SOLVE.get().inspect(|solve| solve.cancel());
    thread::sleep(SAME_REQUEST);
    SIGNAL.store(0, Ordering::Relaxed);
    wait();
    remove_unfinished();
    process::exit(KILLED + SIGINT);
}

fn signal() -> Option<i32> {
    Some(SIGNAL.load(Ordering::Relaxed) as i32).filter(|signal| *signal != 0)
}

/// Whether whoever started the process told it to ignore a signal, as a script does for its background jobs.
/// Only Linux tells that to safe code.
fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}

fn unfinished() -> MutexGuard<'static, Option<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

fn remove_unfinished() {
    // It is gone already if the file was finished.
    let _ = unfinished().as_ref().map(fs::remove_file);
}
