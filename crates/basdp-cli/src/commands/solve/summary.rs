//! The figures that `solve` prints: a row for each stage, and the totals.

use std::time::Duration;

use hmdp::{Horizon, Solution, StageReport, StopReason};
use hmdp_formats::advice::stop_name;
use serde_json::{Value, json};

use crate::failure::Result;
use crate::json::number;
use crate::output;

const COLUMNS: [&str; 7] = ["stage", "nodes", "leaves", "seconds", "max_abs_value", "error", "error_bound"];

/// One stage's line of the table; the first comes with the header.
pub fn row(stage: &StageReport) -> String {
    let line = |[stage, nodes, leaves, seconds, largest, error, bound]: [String; 7]| {
        format!("{stage:>5} {nodes:>8} {leaves:>7} {seconds:>9}  {largest:<19} {error:<20} {bound}\n")
    };
    let header = if stage.horizon == 1 { line(COLUMNS.map(str::to_owned)) } else { String::new() };
    header
        + &line([
            stage.horizon.to_string(),
            stage.nodes.to_string(),
            stage.leaves.to_string(),
            format!("{:.4}", stage.seconds),
            output::number(stage.max_abs_value),
            output::number(stage.error),
            output::number(stage.error_bound),
        ])
}

/// Whether the run was stopped before its first stage was finished.
pub fn is_empty(solution: &Solution) -> bool {
    solution.reports().is_empty() && solution.stop() != StopReason::Horizon
}

/// How a run ended, and what it found.
pub struct Summary<'a> {
    stop: StopReason,
    seconds: f64,
    stages: &'a [StageReport],
    notes: &'a [String],
    /// The horizon that the figures are for, and the one that was asked for.
    horizons: Option<[Horizon; 2]>,
    figures: Vec<(&'static str, f64)>,
}

impl<'a> Summary<'a> {
    /// Of a run that has nothing to show.
    pub fn empty(stop: StopReason, time: Duration) -> Self {
        let seconds = time.as_secs_f64();
        Self { stop, seconds, stages: &[], notes: &[], horizons: None, figures: Vec::new() }
    }

    pub fn of(solution: &'a Solution) -> Result<Self> {
        let mut summary = Self {
            seconds: solution.seconds(),
            stages: solution.reports(),
            notes: solution.model().notes(),
            ..Self::empty(solution.stop(), Duration::ZERO)
        };
        if is_empty(solution) {
            return Ok(summary);
        }
        let (stage, asked) = (solution.final_stage()?, solution.options().horizon);
        // With an infinite horizon, every stage has a bound for that horizon.
        let answered = if asked == Horizon::Infinite { asked } else { Horizon::Steps(stage.horizon()) };
        summary.horizons = Some([answered, asked]);
        summary.figures.push(("error_bound", stage.error_bound()));
        if let Some(state) = solution.model().initial_state() {
            summary.figures.push(("initial_value", stage.value(state)?));
        }
        Ok(summary)
    }

    /// As the lines under the table, or as one object with the table in it.
    pub fn print(&self, as_json: bool) -> Result {
        if as_json {
            return crate::json::print(&self.json());
        }
        let mut fields =
            vec![("stop", stop_name(self.stop).to_owned()), ("seconds", format!("{:.4}", self.seconds))];
        if let Some([Horizon::Steps(answered), Horizon::Steps(asked)]) = self.horizons
            && answered != asked
        {
            fields.push((
                "horizon",
                format!("{answered}, not {asked}: the figures below are for this horizon"),
            ));
        }
        fields.extend(self.figures.iter().map(|&(name, figure)| (name, output::number(figure))));
        output::print("\n")?;
        output::print_fields(&fields)
    }

    fn json(&self) -> Value {
        let stages = self.stages.iter().map(|stage| {
            json!({
                "horizon": stage.horizon,
                "nodes": stage.nodes,
                "leaves": stage.leaves,
                "seconds": stage.seconds,
                "error": number(stage.error),
                "error_bound": number(stage.error_bound),
                "max_abs_value": number(stage.max_abs_value),
            })
        });
        let mut object = json!({
            "seconds": self.seconds,
            "stop": stop_name(self.stop),
            "stages": stages.collect::<Value>(),
            "notes": self.notes,
        });
        if let Some([answered, asked]) = self.horizons {
            object["horizon"] = crate::json::horizon(answered);
            object["requested_horizon"] = crate::json::horizon(asked);
        }
        for &(name, figure) in &self.figures {
            object[name] = number(figure);
        }
        object
    }
}
