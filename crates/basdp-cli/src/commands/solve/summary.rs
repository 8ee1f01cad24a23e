//! The figures that `solve` prints: a row for each stage or pass, and the totals.

use std::ops::RangeInclusive;
use std::time::Duration;

use hmdp::{Horizon, PassReport, Solution, StageReport, StopReason};
use hmdp_formats::advice::{is_complete, stop_name};
use serde_json::{Value, json};

use crate::failure::Result;
use crate::json::number;
use crate::output;

const PASS_COLUMNS: [&str; 6] = ["pass", "nodes", "seconds", "lower", "upper", "gap"];
const COLUMNS: [&str; 7] = ["stage", "nodes", "leaves", "seconds", "max_abs_value", "error", "error_bound"];

/// One stage's line of the table; the first comes with the header.
pub fn stage_row(stage: &StageReport) -> String {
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

/// The line of a pass, counted from 1; the first comes with the header.
pub fn pass_row(number: usize, pass: &PassReport) -> String {
    let line = |[pass, nodes, seconds, lower, upper, gap]: [String; 6]| {
        format!("{pass:>4} {nodes:>9} {seconds:>9}  {lower:<23} {upper:<23} {gap}\n")
    };
    let header = if number == 1 { line(PASS_COLUMNS.map(str::to_owned)) } else { String::new() };
    header
        + &line([
            number.to_string(),
            pass.nodes.to_string(),
            format!("{:.4}", pass.seconds),
            output::number(pass.lower),
            output::number(pass.upper),
            hmdp_view::describe_gap(pass),
        ])
}

/// Whether the run was stopped before its first stage was finished.
pub fn is_empty(solution: &Solution) -> bool {
    solution.reports().is_empty() && !is_complete(solution.stop())
}

/// How a run ended, and what it found.
pub struct Summary<'a> {
    stop: StopReason,
    seconds: f64,
    stages: &'a [StageReport],
    passes: &'a [PassReport],
    notes: &'a [String],
    /// The horizon that the figures are for, and the one that was asked for.
    horizons: Option<[Horizon; 2]>,
    figures: Vec<(&'static str, f64)>,
    /// The true value at the start lies in it.
    bracket: Option<RangeInclusive<f64>>,
}

impl<'a> Summary<'a> {
    /// Of a run that has nothing to show.
    pub fn empty(stop: StopReason, time: Duration) -> Self {
        let seconds = time.as_secs_f64();
        Self {
            stop,
            seconds,
            stages: &[],
            passes: &[],
            notes: &[],
            horizons: None,
            figures: Vec::new(),
            bracket: None,
        }
    }

    pub fn of(solution: &'a Solution) -> Result<Self> {
        let mut summary = Self {
            seconds: solution.seconds(),
            stages: solution.reports(),
            passes: solution.passes(),
            bracket: solution.bracket(),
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
        // From the start, the finished stages are the last steps, and the start is not among their states.
        let start =
            solution.model().initial_state().filter(|_| answered == asked || !solution.options().from_start);
        summary.figures = match start {
            Some(start) => {
                vec![("error_bound", stage.error_bound_at(start)?), ("initial_value", stage.value(start)?)]
            }
            None => vec![("error_bound", stage.error_bound())],
        };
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
        let figures = self.figures.iter().copied().chain(self.ends().filter(|_| !self.passes.is_empty()));
        fields.extend(figures.map(|(name, figure)| (name, output::number(figure))));
        output::print("\n")?;
        output::print_fields(&fields)
    }

    fn ends(&self) -> impl Iterator<Item = (&'static str, f64)> {
        self.bracket.iter().flat_map(|bracket| [("lower", *bracket.start()), ("upper", *bracket.end())])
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
        if !self.passes.is_empty() {
            let pass = |pass: &PassReport| json!({ "nodes": pass.nodes, "seconds": pass.seconds, "lower": number(pass.lower), "upper": number(pass.upper) });
            object["passes"] = self.passes.iter().map(pass).collect();
        }
        for (name, figure) in self.figures.iter().copied().chain(self.ends()) {
            object[name] = number(figure);
        }
        object
    }
}
