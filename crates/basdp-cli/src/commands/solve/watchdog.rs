//! Holds a run to its limits until it has a result.
//!
//! The solver stops itself, but only between one operation and the next, and one step of reading or compiling
//! can be long or large. Until a stage or a pass is finished there is nothing to save, so the process can simply end.

use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use hmdp::{Limits, StopReason};

use crate::failure::{Failure, Result};

/// How long the solver has to stop by itself. Memory cannot wait.
const GRACE: Duration = Duration::from_millis(400);

/// It watches until it is dropped.
pub struct Watchdog(Option<(Sender<()>, JoinHandle<()>)>);

impl Watchdog {
    /// At a limit, the process ends with the failure that `explain` gives.
    pub fn start(
        limits: Limits,
        start: Instant,
        explain: impl FnOnce(StopReason) -> Failure + Send + 'static,
    ) -> Result<Self> {
        let (watching, finished) = channel();
        let watch = move || {
            let Some(reason) = limits.wait(start, &finished) else { return };
            let grace = if reason == StopReason::MemoryLimit { Duration::ZERO } else { GRACE };
            if finished.recv_timeout(grace) == Err(RecvTimeoutError::Timeout) {
                std::process::exit(explain(reason).report().into());
            }
        };
        let thread = thread::Builder::new().spawn(watch);
        let failed = |error| Failure::internal(format_args!("could not start a thread: {error}"));
        Ok(Self(Some((watching, thread.map_err(failed)?))))
    }
}

impl Drop for Watchdog {
    /// It never returns if the watchdog has begun to end the process, so that a run has one ending.
    fn drop(&mut self) {
        if let Some((watching, thread)) = self.0.take() {
            drop(watching);
            let _ = thread.join();
        }
    }
}
