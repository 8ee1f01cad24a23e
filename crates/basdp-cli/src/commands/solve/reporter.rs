//! What `solve` prints while it runs.

use std::sync::{Mutex, MutexGuard, PoisonError};

use hmdp::{Accuracy, Horizon, PassReport, StageReport, Warning};

use super::progress::Progress;
use super::summary;
use super::watchdog::Watchdog;
use crate::failure::Result;
use crate::{messages, output};

/// Gives a row of the table for each stage; or, in a run to a gap, for each pass over all stages.
pub struct Reporter {
    progress: Progress,
    has_table: bool,
    has_passes: bool,
    course: Mutex<Course>,
}

struct Course {
    /// It watches until there is something to save.
    watchdog: Option<Watchdog>,
    passes: usize,
    /// Trouble with standard output must not cost the solution, so it waits until that is saved.
    printed: Result,
}

impl Reporter {
    pub fn new(horizon: Horizon, accuracy: Accuracy, has_table: bool, watchdog: Watchdog) -> Self {
        let course = Mutex::new(Course { watchdog: Some(watchdog), passes: 0, printed: Ok(()) });
        let has_passes = matches!(accuracy, Accuracy::Gap { .. });
        Self { progress: Progress::start(horizon), has_table, has_passes, course }
    }

    pub fn stage(&self, stage: &StageReport) {
        self.progress.advance(stage);
        if !self.has_passes {
            self.progress.show_bound(stage);
            self.add_row(&mut self.course(), summary::stage_row(stage));
        }
    }

    pub fn pass(&self, pass: &PassReport) {
        let mut course = self.course();
        course.passes += 1;
        self.progress.show_bracket(course.passes, pass);
        let row = summary::pass_row(course.passes, pass);
        self.add_row(&mut course, row);
    }

    pub fn warning(&self, warning: &Warning) {
        self.progress.aside(|| messages::advise(warning));
    }

    /// Clears the progress bar, and fails if a row could not be printed.
    pub fn finish(self) -> Result {
        self.course.into_inner().unwrap_or_else(PoisonError::into_inner).printed
    }

    fn add_row(&self, course: &mut Course, row: String) {
        course.watchdog = None;
        if self.has_table && course.printed.is_ok() {
            course.printed = self.progress.aside(|| output::print(row));
        }
    }

    fn course(&self) -> MutexGuard<'_, Course> {
        self.course.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
