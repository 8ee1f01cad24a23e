//! The progress bar of a solve.

use std::time::Duration;

use hmdp::{Horizon, PassReport, StageReport};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use tracing_subscriber::filter::LevelFilter;

/// A line on standard error, where that is a terminal. It is cleared when dropped.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn start(horizon: Horizon) -> Self {
        let (bar, template) = match horizon {
            Horizon::Steps(steps) => (ProgressBar::new(steps as u64), "[{bar:20}] stage {pos}/{len}"),
            _ => (ProgressBar::no_length(), "stage {pos}"),
        };
        let traced = LevelFilter::current() != LevelFilter::OFF;
        if bar.is_hidden() || traced {
            return Self(ProgressBar::hidden());
        }
        let style = ProgressStyle::with_template(&format!("{template}  {{elapsed}}  {{wide_msg}}"));
        let bar = bar.with_style(style.expect("a valid template").progress_chars("=> "));
        bar.enable_steady_tick(Duration::from_millis(200));
        Self(bar.with_finish(ProgressFinish::AndClear))
    }

    pub fn advance(&self, stage: &StageReport) {
        self.0.set_position(stage.horizon as u64);
    }

    pub fn show_bound(&self, stage: &StageReport) {
        self.0.set_message(format!("{} nodes  bound {:.4}", stage.nodes, stage.error_bound));
    }

    /// `number` counts the passes that are finished.
    pub fn show_bracket(&self, number: usize, pass: &PassReport) {
        let (lower, upper, gap) = (pass.lower, pass.upper, hmdp_view::describe_gap(pass));
        self.0.set_position(0);
        self.0.set_message(format!("pass {}  {lower:.4} to {upper:.4}  gap {gap}", number + 1));
    }

    /// Takes the bar off the screen while something is printed.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        self.0.suspend(print)
    }
}
