//! Stops a solve from outside: at a time, at a size, or on request.
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use xadd_core::Store;

use super::memory::Gauge;
use crate::{SolveError, StopReason};

/// The limits are looked at this often, and more often as memory runs out.
const LONGEST_PAUSE: Duration = Duration::from_millis(15);
const SHORTEST_PAUSE: Duration = Duration::from_millis(1);

/// About the fastest that a process can fill new memory.
const BYTES_PER_SECOND: f64 = 4e9;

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

/// When to stop. [`Solver`](crate::Solver) has a method for each field.
///
/// Unstable: not covered by the compatibility promise. The command uses it to hold the reading of a model to
/// the same limits as the solve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The longest that the work may take.
    pub time: Option<Duration>,
    /// The most bytes that the process may hold.
    pub memory: Option<u64>,
    /// Whether, with no limit on memory, the work stops before the machine runs out of it.
    pub memory_guard: bool,
    /// Stops the work on request.
    pub cancel: Cancel,
}

impl Default for Limits {
    fn default() -> Self {
        Self { time: None, memory: None, memory_guard: true, cancel: Cancel::new() }
    }
}

impl Limits {
    /// Waits until work that began at `start` reaches a limit, or gives `None` once the sender of `finished`
    /// is dropped.
    pub fn wait(&self, start: Instant, finished: &Receiver<()>) -> Option<StopReason> {
        let (mut gauge, mut pause) = (None, LONGEST_PAUSE);
        while finished.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
            let room =
                gauge.get_or_insert_with(Gauge::new).as_mut().map_or(u64::MAX, |gauge| self.room(gauge));
            if let Some(reason) = self.due(start).or((room == 0).then_some(StopReason::MemoryLimit)) {
                return Some(reason);
            }
            pause =
                Duration::from_secs_f64(room as f64 / BYTES_PER_SECOND).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        }
        None
    }

    /// The limits that cost nothing to look at.
    fn due(&self, start: Instant) -> Option<StopReason> {
        if self.cancel.is_cancelled() {
            Some(StopReason::Interrupted)
        } else {
            self.time.filter(|limit| start.elapsed() >= *limit).map(|_| StopReason::TimeLimit)
        }
    }

    /// The bytes that the process may still take.
    fn room(&self, gauge: &mut Gauge) -> u64 {
        match self.memory {
            Some(limit) => gauge.room_within(limit),
            None if self.memory_guard => gauge.room_on_machine(),
            None => u64::MAX,
        }
    }

    /// Runs `work`, while another thread waits for a limit.
    pub(super) fn watch<T>(
        &self,
        start: Instant,
        work: impl FnOnce(&Watch<'_>) -> Result<T, SolveError>,
    ) -> Result<T, SolveError> {
        let watch = &Watch { limits: self, start, reached: OnceLock::new(), flags: Mutex::default() };
        let result = std::thread::scope(|scope| {
            let (_running, finished) = channel();
            std::thread::Builder::new()
                .spawn_scoped(scope, move || self.wait(start, &finished).map(|reason| watch.stop(reason)))
                .map_err(|error| SolveError::Threads(error.to_string()))?;
            work(watch)
        });
        // The solution goes on using its stores.
        watch.set_flags(false);
        result
    }
}

/// Says whether a limit has been reached, and then interrupts the operations on diagrams.
pub(crate) struct Watch<'a> {
    limits: &'a Limits,
    start: Instant,
    reached: OnceLock<StopReason>,
    flags: Mutex<Vec<Arc<AtomicBool>>>,
}

impl Watch<'_> {
    pub fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    pub fn reached(&self) -> Option<StopReason> {
        if let Some(reason) = self.limits.due(self.start) {
            self.reached.get_or_init(|| reason);
        }
        self.reached.get().copied()
    }

    /// Fails once a limit has been reached, as the operations on diagrams do.
    pub fn check(&self) -> Result<(), SolveError> {
        self.reached().map_or(Ok(()), |_| Err(xadd_core::Error::Interrupted.into()))
    }

    /// Why some work ended: for its own reason, or at a limit.
    pub fn reason(&self, ending: Result<StopReason, SolveError>) -> Result<StopReason, SolveError> {
        match (ending, self.reached()) {
            (Err(SolveError::Diagram(xadd_core::Error::Interrupted)), Some(limit)) => Ok(limit),
            (ending, _) => ending,
        }
    }

    /// Makes the operations of `store` end with an error once a limit is reached.
    pub fn interrupt_at_limit(&self, store: &Store) {
        self.flags().push(store.interrupt_flag());
        if self.reached().is_some() {
            self.set_flags(true);
        }
    }

    fn stop(&self, reason: StopReason) {
        self.reached.get_or_init(|| reason);
        self.set_flags(true);
    }

    fn set_flags(&self, value: bool) {
        self.flags().iter().for_each(|flag| flag.store(value, Ordering::Relaxed));
    }

    fn flags(&self) -> MutexGuard<'_, Vec<Arc<AtomicBool>>> {
        self.flags.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_given_limit_replaces_the_guard_and_the_guard_can_be_turned_off() {
        let ballast = std::hint::black_box(vec![1u8; 64 << 20]);
        let room = |memory, memory_guard| {
            Limits { memory, memory_guard, ..Limits::default() }.room(&mut Gauge::new().unwrap())
        };
        let more_than_any_machine = 1 << 60;
        assert!(room(None, true) < more_than_any_machine);
        assert!(room(Some(2 * more_than_any_machine), true) > more_than_any_machine);
        assert_eq!(room(None, false), u64::MAX);
        assert_eq!(room(Some(ballast.len() as u64), false), 0);
    }
}
