//! What a solve tells its caller while it runs.
use std::fmt;
use std::sync::{Mutex, PoisonError};

use crate::{PassReport, StageReport};

/// Advice that is of use only while the solve runs. It is not among [`Solution::warnings`](crate::Solution::warnings).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// The solve is slow, and covers every value of a variable that has only one at each step from the start.
    EveryClockValue {
        /// The variable's name.
        clock: String,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::EveryClockValue { clock } = self;
        write!(
            f,
            "every stage is being solved for every value of {clock}, which has only one at each step from the start"
        )
    }
}

type Callback<'a, T> = Box<dyn FnMut(&T) + Send + 'a>;

/// A function of the caller's, which any thread may call.
pub(super) struct Hook<'a, T>(Mutex<Callback<'a, T>>);

impl<'a, T> Hook<'a, T> {
    pub fn new(callback: impl FnMut(&T) + Send + 'a) -> Self {
        Self(Mutex::new(Box::new(callback)))
    }

    pub fn call(&self, value: &T) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)(value);
    }
}

impl<T> Default for Hook<'_, T> {
    fn default() -> Self {
        Self::new(|_| {})
    }
}

#[derive(Default)]
pub(super) struct Hooks<'a> {
    pub stage: Hook<'a, StageReport>,
    pub pass: Hook<'a, PassReport>,
    pub warning: Hook<'a, Warning>,
}
