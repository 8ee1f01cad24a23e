//! Doing work inside someone else's process: without the GIL, open to Ctrl-C, and with no panic let out.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use hmdp::Cancel;
use pyo3::Python;

use crate::error::{Error, Result};

/// How long work goes on before Python's signals are looked at.
pub const PATIENCE: Duration = Duration::from_millis(50);

/// What a program's main thread has, so that whatever the command can read is read here too.
const STACK_BYTES: usize = 8 << 20;

/// Runs short work without the GIL.
pub fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    py.detach(|| guarded(work))
}

/// Runs work of any length. At Ctrl-C it is cancelled, and left to end by itself.
pub fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(Cancel) -> Result<T> + Send + 'static,
) -> Result<T> {
    let job = Job::start(work)?;
    while !job.wait(py, PATIENCE) {
        py.check_signals()?;
    }
    job.take()
}

/// Python would get a panic as an exception that `except Exception` does not catch.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let cause = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
        let cause = cause.unwrap_or("a panic");
        Err(Error::internal(format_args!(
            "this is a bug in basdp; please report it, with the input: {cause}"
        )))
    })
}

/// Work on a thread of its own. Dropping it cancels the work.
pub struct Job<T> {
    outcome: Arc<(Mutex<Option<Result<T>>>, Condvar)>,
    cancel: Cancel,
}

impl<T: Send + 'static> Job<T> {
    pub fn start(work: impl FnOnce(Cancel) -> Result<T> + Send + 'static) -> Result<Self> {
        let job = Self { outcome: Arc::new((Mutex::new(None), Condvar::new())), cancel: Cancel::new() };
        let (outcome, cancel) = (Arc::clone(&job.outcome), job.cancel.clone());
        let run = move || {
            let result = guarded(|| work(cancel));
            *outcome.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
            outcome.1.notify_all();
        };
        let started = thread::Builder::new().stack_size(STACK_BYTES).spawn(run);
        started.map_err(|error| Error::internal(format_args!("could not start a thread: {error}")))?;
        Ok(job)
    }

    /// Whether the work has ended, after waiting at most this long without the GIL.
    pub fn wait(&self, py: Python<'_>, longest: Duration) -> bool {
        let (outcome, ended) = &*self.outcome;
        py.detach(|| {
            let outcome = outcome.lock().unwrap_or_else(PoisonError::into_inner);
            let waited = ended.wait_timeout_while(outcome, longest, |outcome| outcome.is_none());
            waited.unwrap_or_else(PoisonError::into_inner).0.is_some()
        })
    }

    pub fn cancel(&self) {
        self.cancel.cancel();
    }

    /// The result of work that has ended. It is given once.
    pub fn take(&self) -> Result<T> {
        let outcome = self.outcome.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        outcome.unwrap_or_else(|| Err(Error::internal("the work has no result")))
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}
