//! Stops a solve from outside: at a time, at a size, or on request.
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

use crate::{SolveError, StopReason};

/// Often enough that memory cannot grow by more than some tens of megabytes in between.
const POLL: Duration = Duration::from_millis(15);

/// A solve stops when the machine has less than this share of its memory left, to save its stages in.
const RESERVE_SHARE: u64 = 10;

/// A process smaller than this is not what fills the machine, and is left to run.
const HARMLESS_BYTES: u64 = 128 << 20;

/// A handle that stops a solve from another thread, or from a signal handler.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A handle that has not been used.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every solve that has this handle, with [`StopReason::Interrupted`].
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Self::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Limits {
    pub time: Option<Duration>,
    pub memory: Option<u64>,
    pub cancel: Cancel,
}

/// Says whether a limit has been reached, and which.
pub(super) struct Watch<'a> {
    limits: &'a Limits,
    start: Instant,
    reached: OnceLock<StopReason>,
}

impl Watch<'_> {
    pub fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    pub fn reached(&self) -> Option<StopReason> {
        if self.limits.cancel.is_cancelled() {
            self.reached.get_or_init(|| StopReason::Interrupted);
        } else if self.limits.time.is_some_and(|limit| self.elapsed() >= limit) {
            self.reached.get_or_init(|| StopReason::TimeLimit);
        }
        self.reached.get().copied()
    }
}

impl Limits {
    /// Runs `work`, while another thread sets `interrupt` if a limit is reached.
    pub fn watch<T>(
        &self,
        start: Instant,
        interrupt: &AtomicBool,
        work: impl FnOnce(&Watch<'_>) -> Result<T, SolveError>,
    ) -> Result<T, SolveError> {
        let watch = &Watch { limits: self, start, reached: OnceLock::new() };
        let result = std::thread::scope(|scope| {
            let (_running, finished) = channel::<()>();
            let guard = move || {
                let mut system = None;
                while finished.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                    let system = system.get_or_insert_with(System::new).as_mut();
                    if system.is_ok_and(|system| self.is_out_of_memory(system)) {
                        watch.reached.get_or_init(|| StopReason::MemoryLimit);
                    }
                    if watch.reached().is_some() {
                        return interrupt.store(true, Ordering::Relaxed);
                    }
                }
            };
            std::thread::Builder::new()
                .spawn_scoped(scope, guard)
                .map_err(|error| SolveError::Threads(error.to_string()))?;
            work(watch)
        });
        interrupt.store(false, Ordering::Relaxed);
        result
    }

    fn is_out_of_memory(&self, system: &mut System) -> bool {
        let Ok(pid) = sysinfo::get_current_pid() else { return false };
        let memory_only = ProcessRefreshKind::nothing().without_tasks().with_memory();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, memory_only);
        let used = system.process(pid).map_or(0, sysinfo::Process::memory);
        self.memory.is_some_and(|limit| used > limit)
            || used > HARMLESS_BYTES && is_machine_full(system, used)
    }
}

fn is_machine_full(system: &mut System, used: u64) -> bool {
    system.refresh_memory();
    let is_low = |free: u64, total: u64| free < total / RESERVE_SHARE;
    is_low(system.available_memory(), system.total_memory())
        || system.cgroup_limits().is_some_and(|group| is_low(group.total_memory.saturating_sub(group.rss), group.total_memory))
        // Allocators and stacks reserve far more addresses than they fill.
        || address_limit().is_some_and(|limit| used > limit / 3)
}

#[cfg(unix)]
fn address_limit() -> Option<u64> {
    [rlimit::Resource::AS, rlimit::Resource::DATA]
        .into_iter()
        .filter_map(|resource| Some(resource.get().ok()?.0))
        .min()
}

#[cfg(not(unix))]
fn address_limit() -> Option<u64> {
    None
}
