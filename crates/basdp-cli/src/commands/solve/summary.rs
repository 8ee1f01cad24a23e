//! What `solve` says about its stages, and about how it ended.

use std::path::Path;

use hmdp::{Accuracy, Horizon, Solution, StageReport, StopReason};
use serde_json::{Value, json};

use crate::failure::{Failure, Result};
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

fn stop_name(stop: StopReason) -> &'static str {
    match stop {
        StopReason::Horizon => "horizon",
        StopReason::Converged => "converged",
        StopReason::TimeLimit => "time-limit",
        StopReason::MemoryLimit => "memory-limit",
        StopReason::StageCap => "stage-cap",
        _ => "interrupted",
    }
}

/// The last stage's bound and its value at the initial state, as far as there are such.
fn final_figures(solution: &Solution) -> Result<Vec<(&'static str, f64)>> {
    if is_empty(solution) {
        return Ok(Vec::new());
    }
    let stage = solution.final_stage()?;
    let mut figures = vec![("error_bound", stage.error_bound())];
    if let Some(state) = solution.model().initial_state() {
        figures.push(("initial_value", stage.value(state)?));
    }
    Ok(figures)
}

/// Whether the run was stopped before its first stage was finished.
pub fn is_empty(solution: &Solution) -> bool {
    solution.reports().is_empty() && solution.stop() != StopReason::Horizon
}

/// The lines under the table.
pub fn print_totals(solution: &Solution) -> Result {
    let mut fields = vec![
        ("stop", stop_name(solution.stop()).to_owned()),
        ("seconds", format!("{:.4}", solution.seconds())),
    ];
    fields.extend(final_figures(solution)?.into_iter().map(|(name, figure)| (name, output::number(figure))));
    output::print("\n")?;
    output::print_fields(&fields)
}

pub fn json(solution: &Solution) -> Result<Value> {
    let stages = solution.reports().iter().map(|stage| {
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
        "seconds": solution.seconds(),
        "stop": stop_name(solution.stop()),
        "stages": stages.collect::<Value>(),
        "notes": solution.model().notes(),
    });
    for (name, figure) in final_figures(solution)? {
        object[name] = number(figure);
    }
    Ok(object)
}

/// Fails if the run was cut short, saying what was kept and what to try.
pub fn check_finished(solution: &Solution, saved_in: Option<&Path>) -> Result {
    let cause = match solution.stop() {
        StopReason::Horizon | StopReason::Converged => return Ok(()),
        StopReason::TimeLimit => "the time limit was reached",
        StopReason::MemoryLimit => "the memory limit was reached",
        StopReason::StageCap => "the values have not converged",
        _ => "interrupted",
    };
    let kept = match (solution.last_stage(), saved_in) {
        (0, _) => "before any stage was finished".to_owned(),
        (stage, Some(path)) => format!("after stage {stage}. The finished stages are in {}", path.display()),
        (stage, None) => format!("after stage {stage}. Nothing was saved, since there was no --out"),
    };
    Err(Failure::Stopped(format!("{cause} {kept}.\n{}", advice(solution))))
}

fn advice(solution: &Solution) -> String {
    let options = solution.options();
    if options.horizon == Horizon::Infinite && solution.model().discount() == 1.0 {
        return "With a discount of 1 they may never converge: try a whole number for --horizon.".to_owned();
    }
    let option = match options.accuracy {
        Accuracy::Epsilon(error) if error > 0.0 => format!("--epsilon {}", output::number(2.0 * error)),
        Accuracy::RelativeEpsilon(share) if share > 0.0 => {
            format!("--rel-epsilon {}", output::number(2.0 * share))
        }
        Accuracy::MaxError(error) if error > 0.0 => format!("--max-error {}", output::number(2.0 * error)),
        _ => "--rel-epsilon 0.05".to_owned(),
    };
    format!("Allowing more error keeps the diagrams small: try {option}.")
}
