//! The page's HTML. Whatever comes from the model passes through `escape`.

use hmdp::{Accuracy, Horizon, Side, Solution, StopReason};
use xadd_plot::Picture;
use xadd_plot::draw::{escape, number};

use super::data::{self, READABLE_NODES, StageData};
use super::html::table;
use super::model;
use crate::view::View;
use crate::words;

/// A longer table of stages is thinned evenly.
const MAX_ROWS: usize = 1000;

fn stage_table(solution: &Solution) -> String {
    let every = solution.reports().len().div_ceil(MAX_ROWS).max(1);
    let rows = solution.reports().iter().rev().step_by(every).rev().map(|report| {
        [
            report.horizon.to_string(),
            report.nodes.to_string(),
            report.leaves.to_string(),
            number(report.seconds, 2),
            number(report.max_abs_value, 6),
            words::bound(report.error),
            words::bound(report.error_bound),
        ]
    });
    table(
        "numbers",
        ["Steps to go", "Nodes", "Leaves", "Seconds", "Largest |V|", "Error added", "Error bound"],
        rows,
    )
}

fn facts(solution: &Solution) -> String {
    let options = solution.options();
    let horizon = match options.horizon {
        Horizon::Steps(steps) => steps.to_string(),
        Horizon::Infinite => "infinite".to_owned(),
    };
    let accuracy = match options.accuracy {
        Accuracy::Epsilon(error) => format!("{} a stage", number(error, 6)),
        Accuracy::RelativeEpsilon(share) => format!("{}% a stage", number(100.0 * share, 6)),
        Accuracy::MaxError(error) => format!("{} in all", number(error, 6)),
        Accuracy::Gap { amount, share } => {
            let limits = [(amount, ""), (100.0 * share, "%")].into_iter().filter(|limit| limit.0 > 0.0);
            let limits: Vec<String> = limits.map(|(limit, unit)| number(limit, 6) + unit).collect();
            format!("a gap of {} at the start", limits.join(" or "))
        }
        _ => "none".to_owned(),
    };
    let side = match options.side {
        Side::Lower => ", from below",
        Side::Upper => ", from above",
        _ => "",
    };
    let stop = match solution.stop() {
        StopReason::Horizon => "at the horizon",
        StopReason::Converged => "converged",
        StopReason::Gap => "with the gap met",
        StopReason::Stalled => "when the bracket stopped closing",
        StopReason::TimeLimit => "by the time limit",
        StopReason::MemoryLimit => "by the memory limit",
        StopReason::StageCap => "without converging",
        _ => "interrupted",
    };
    let mut facts = vec![
        ("Horizon", horizon),
        ("Discount", number(solution.model().discount(), 15)),
        ("Error allowed", accuracy + side),
        ("Ended", stop.to_owned()),
        ("Solved in", format!("{} s", number(solution.seconds(), 2))),
    ];
    if options.from_start {
        facts.push(("Covers", "what the start can lead to".to_owned()));
    }
    if let Ok(stage) = solution.final_stage() {
        if options.horizon != Horizon::Infinite && options.horizon != Horizon::Steps(stage.horizon()) {
            facts.push(("Figures are for a horizon of", stage.horizon().to_string()));
        }
        facts.push(match solution.bracket().filter(|_| !solution.passes().is_empty()) {
            Some(ends) => (
                "Bracket at the start",
                format!("{} to {}", number(*ends.start(), 8), number(*ends.end(), 8)),
            ),
            None => ("Error bound", words::bound(stage.error_bound())),
        });
        let value = solution.model().initial_state().and_then(|state| stage.value(state).ok());
        facts.extend(value.map(|value| ("Value at the initial state", number(value, 8))));
    }
    facts.iter().map(|(name, fact)| format!("<div><dt>{name}</dt><dd>{fact}</dd></div>")).collect()
}

pub fn page(
    view: &View,
    (stages, opening): (&[StageData], usize),
    pictures: &[(&str, Picture)],
    caveats: &[String],
) -> String {
    let (solution, model) = (&view.solution, view.model());
    let title = escape(if model.name().is_empty() { "Solution" } else { model.name() });
    let notes = model.notes().iter().chain(solution.warnings()).chain(caveats);
    let notes: String = notes.map(|note| format!("<p class=\"note\">{}</p>\n", escape(note))).collect();
    let drawings = stages.iter().flat_map(|stage| {
        let horizon = stage.horizon;
        stage
            .drawings
            .iter()
            .map(move |(kind, svg)| format!("<template id=\"{kind}-{horizon}\">{svg}</template>\n"))
    });
    let section = |(heading, picture): &(&str, Picture)| {
        format!("<h2>{heading}</h2>\n<div class=\"picture\">{}</div>\n", picture.to_svg())
    };
    format!(
        include_str!("page.html"),
        pictures = pictures.iter().map(section).collect::<String>(),
        title = title,
        style = include_str!("page.css"),
        facts = facts(solution),
        notes = notes,
        readable = READABLE_NODES,
        stages = stage_table(solution),
        model = model::section(model),
        drawings = drawings.collect::<String>(),
        data = data::json(view, stages, opening),
        script = concat!(
            include_str!("slice.js"),
            include_str!("chart.js"),
            include_str!("controls.js"),
            include_str!("explorer.js"),
            include_str!("pointer.js")
        ),
    )
}
