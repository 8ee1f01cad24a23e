//! The threads of a solve, which start only once there is work enough for them.
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::SolveError;

/// Until a job takes this long, threads would cost more to start and wake than they gain.
const SOLO_TIME: Duration = Duration::from_millis(1);

/// More threads than this only cost memory.
const MOST_THREADS: usize = 256;

const STACK_BYTES: usize = 16 << 20;

pub(super) struct Threads {
    count: usize,
    is_pool_due: AtomicBool,
    pool: OnceLock<Result<ThreadPool, String>>,
}

impl Threads {
    /// `count` is 0 for one on each core. `setup` is how long the solve has taken so far.
    pub fn new(count: usize, setup: Duration) -> Self {
        // Inside a pool of the caller's, only a pool of our own keeps to the number of threads.
        let is_pool_due = rayon::current_thread_index().is_some() || count != 1 && setup >= SOLO_TIME;
        Self { count: count.min(MOST_THREADS), is_pool_due: is_pool_due.into(), pool: OnceLock::new() }
    }

    /// Runs a job, in the pool if an earlier one was long.
    pub fn run<T: Send>(&self, job: impl FnOnce() -> Result<T, SolveError> + Send) -> Result<T, SolveError> {
        if self.is_pool_due.load(Ordering::Relaxed) {
            let build = || ThreadPoolBuilder::new().num_threads(self.count).stack_size(STACK_BYTES).build();
            let pool = self.pool.get_or_init(|| build().map_err(|error| error.to_string()));
            return pool.as_ref().map_err(|cause| SolveError::Threads(cause.clone()))?.install(job);
        }
        let (start, result) = (Instant::now(), job());
        self.is_pool_due.fetch_or(self.count != 1 && start.elapsed() >= SOLO_TIME, Ordering::Relaxed);
        result
    }
}
