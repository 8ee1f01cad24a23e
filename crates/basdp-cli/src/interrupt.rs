//! Turns Ctrl-C, and a scheduler's SIGTERM, into a request that the solver stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use hmdp::Cancel;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::failure::{Failure, Result};

const POLL: Duration = Duration::from_millis(20);
/// `timeout` and impatient fingers signal twice, which must not cost the finished stages.
const SAME_REQUEST: Duration = Duration::from_secs(2);
/// What a shell reports for a process that Ctrl-C has killed.
const KILLED: i32 = 128 + SIGINT;

/// From now on a signal cancels the handle. Another one, some seconds later, ends the process at once.
pub fn cancel_on_signal() -> Result<Cancel> {
    let failed = |error| Failure::internal(format_args!("cannot listen for Ctrl-C: {error}"));
    let signalled = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&signalled)).map_err(failed)?;
    }
    let cancel = Cancel::default();
    let handle = cancel.clone();
    let listen = move || {
        let wait = || {
            while !signalled.load(Ordering::Relaxed) {
                thread::sleep(POLL);
            }
        };
        wait();
        handle.cancel();
        thread::sleep(SAME_REQUEST);
        signalled.store(false, Ordering::Relaxed);
        wait();
        std::process::exit(KILLED);
    };
    thread::Builder::new().spawn(listen).map_err(failed)?;
    Ok(cancel)
}
