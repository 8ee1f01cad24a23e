//! Figure 7, and the figures that go beyond it.

use xadd_plot::Picture;
use xadd_plot::draw::{CATEGORIES, Color, Dash, INK, Key, Point, Scale};

use crate::chart::{COLORS, Series, chart, extent, with_legend};
use crate::experiment::{LONG_LIMIT, LONG_METHODS, Method, Results, Run};
use crate::figure::{Figure, Table, column, row};

const SMALL: Point = [290.0, 240.0];
const LARGE: Point = [480.0, 330.0];
const PAPER: Color = CATEGORIES[5];
const PUBLISHED: Color = CATEGORIES[2];
const CAPPED: Color = CATEGORIES[3];
const DEFAULT: Color = CATEGORIES[0];

pub fn figures(results: &[Results]) -> [Figure; 5] {
    let caption = "Nodes are counted under one global order of tests, as the paper counts them; the table has both \
                   counts. Each point is a solve of its own, on one thread.";
    let grid = |name, title, method: fn(f64) -> Method| {
        let is_shown = |run: &Run| run.method == Method::Exact || run.method == method(run.method.epsilon());
        Figure {
            name,
            title,
            caption: caption.to_owned(),
            picture: column(results.iter().map(|results| by_horizon(results, method))),
            table: table(results, |results| results.grid.iter().filter(|run| is_shown(run)).collect()),
        }
    };
    [
        grid(
            "figure7",
            "Figure 7: nodes, time and actual error, with the authors' cap on each merge",
            Method::Capped,
        ),
        grid("figure7-listing", "Figure 7 with Algorithm 1 as it is printed", Method::Published),
        grid("figure7-default", "Figure 7 with the default strategy", Method::Default),
        nodes_against_error(results),
        long_horizons(results),
    ]
}

fn table<'a>(results: &'a [Results], runs: impl Fn(&'a Results) -> Vec<&'a Run>) -> Table {
    let mut table = Table::new(&[
        "domain",
        "method",
        "rel_epsilon",
        "horizon",
        "nodes",
        "ordered_nodes",
        "seconds",
        "actual_error",
        "certified_bound",
        "allowed_bound",
    ]);
    for results in results {
        table.rows.extend(runs(results).into_iter().map(|run| {
            vec![
                results.domain.example.to_owned(),
                run.method.name().to_owned(),
                run.method.epsilon().to_string(),
                run.horizon.to_string(),
                run.nodes.to_string(),
                run.ordered_nodes.map(|nodes| nodes.to_string()).unwrap_or_default(),
                run.seconds.to_string(),
                run.error.to_string(),
                run.certified_bound.to_string(),
                run.allowed_bound.to_string(),
            ]
        }));
    }
    table
}

fn logarithmic(series: &[Series], axis: usize) -> Scale {
    let (low, high) = extent(series, axis);
    Scale::logarithmic(low, high)
}

fn from_zero(series: &[Series], axis: usize) -> Scale {
    let high = extent(series, axis).1;
    Scale::linear(-0.03 * high, 1.06 * high).about(5)
}

fn ordered_nodes(run: &Run) -> f64 {
    run.ordered_nodes.unwrap_or(run.nodes) as f64
}

fn milliseconds(run: &Run) -> f64 {
    1e3 * run.seconds
}

fn against_horizon(runs: &[Run], method: Method, measure: fn(&Run) -> f64, color: Color) -> Series {
    let runs = runs.iter().filter(|run| run.method == method);
    Series::joined(runs.map(|run| [run.horizon as f64, measure(run)]).collect(), color)
}

fn by_horizon(results: &Results, method: fn(f64) -> Method) -> Picture {
    let domain = results.domain;
    let methods: Vec<Method> = [Method::Exact].into_iter().chain(domain.epsilons.map(method)).collect();
    let series = |measure| -> Vec<Series> {
        methods
            .iter()
            .zip(COLORS)
            .map(|(method, color)| against_horizon(&results.grid, *method, measure, color))
            .collect()
    };
    let (mut nodes, time, error) =
        (series(ordered_nodes), series(milliseconds), series(|run| 100.0 * run.error));
    let points =
        domain.exact_nodes.iter().zip(1..).map(|(nodes, horizon)| [f64::from(horizon), *nodes as f64]);
    nodes.insert(
        0,
        Series {
            points: points.collect(),
            key: Some(Key::Diamond(PAPER)),
            line: Some((PAPER, Dash::Dotted)),
        },
    );

    let panel = |what: &str, y: (&str, Scale), series: &[Series]| {
        let ticks = (1..=domain.horizon()).map(|horizon| (horizon as f64, horizon.to_string())).collect();
        let x = Scale::padded(1.0, domain.horizon() as f64).with_ticks(ticks);
        chart(&format!("{}: {what}", domain.title), [("horizon", x), y], SMALL, series)
    };
    let panels = row([
        panel("size", ("ordered nodes", from_zero(&nodes, 1)), &nodes),
        panel("time", ("milliseconds", logarithmic(&time, 1)), &time),
        panel("actual error", ("% of the largest value", from_zero(&error, 1)), &error),
    ]);
    let keys = methods
        .iter()
        .zip(COLORS)
        .map(|(method, color)| (Key::Dot(color), format!("ε = {}", method.epsilon())));
    with_legend(panels, keys.chain([(Key::Diamond(PAPER), "the paper, at ε = 0".to_owned())]))
}

fn trade_offs(results: &Results) -> Vec<&Run> {
    [results.last(Method::Exact)].into_iter().chain(&results.sweep).collect()
}

/// The exact solves have no place on a logarithmic scale of errors, so they are level lines.
fn trade_off_chart(results: &Results) -> Picture {
    let (domain, mut series) = (results.domain, Vec::new());
    for (name, color) in [("published", PUBLISHED), ("capped", CAPPED), ("default", DEFAULT)] {
        let runs = results.sweep.iter().filter(|run| run.method.name() == name && run.error > 1e-9);
        let points =
            |count: fn(&Run) -> f64| runs.clone().map(|run| [100.0 * run.error, count(run)]).collect();
        series.push(Series::scattered(points(ordered_nodes), Key::Ring(color)));
        series.push(Series::scattered(points(|run| run.nodes as f64), Key::Dot(color)));
    }
    let points = domain.points.iter().map(|&(nodes, error)| [100.0 * error, nodes as f64]);
    series.push(Series::scattered(points.collect(), Key::Diamond(PAPER)));

    let errors = logarithmic(&series, 0);
    let exact = [(results.last(Method::Exact).nodes, INK), (domain.exact_nodes[domain.horizon() - 1], PAPER)];
    for ((nodes, color), dash) in exact.into_iter().zip([Dash::Dashed, Dash::Dotted]) {
        let points = errors.ends().map(|error| [error, nodes as f64]).to_vec();
        series.insert(0, Series { points, key: None, line: Some((color, dash)) });
    }
    let scales = [("actual error, % of the largest value", errors), ("nodes", logarithmic(&series, 1))];
    chart(&format!("{} at horizon {}", domain.title, domain.horizon()), scales, LARGE, &series)
}

fn nodes_against_error(results: &[Results]) -> Figure {
    let keys = [
        (Key::Diamond(PAPER), "the paper"),
        (Key::Line(PAPER, Dash::Dotted), "the paper, exact"),
        (Key::Line(INK, Dash::Dashed), "ours, exact"),
        (Key::Dot(PUBLISHED), "published algorithm"),
        (Key::Dot(CAPPED), "with the authors' cap"),
        (Key::Dot(DEFAULT), "default strategy"),
        (Key::Ring(INK), "the same, under one global order of tests"),
    ];
    let mut table = table(results, trade_offs);
    for domain in results.iter().map(|results| results.domain) {
        table.rows.extend(domain.points.iter().map(|(nodes, error)| {
            let [horizon, nodes, error] =
                [domain.horizon() as f64, *nodes as f64, *error].map(|cell| cell.to_string());
            [domain.example, "paper", "", &horizon, "", &nodes, "", &error, "", ""]
                .map(str::to_owned)
                .to_vec()
        }));
    }
    Figure {
        name: "nodes-against-error",
        title: "Nodes against actual error",
        caption: "Lower and further left is better. Each point is a solve at one ε, from 0.001 to 0.1."
            .to_owned(),
        picture: with_legend(
            row(results.iter().map(trade_off_chart)),
            keys.map(|(key, text)| (key, text.to_owned())),
        ),
        table,
    }
}

fn long_horizons(results: &[Results]) -> Figure {
    let methods =
        [Method::Exact].into_iter().chain(LONG_METHODS).zip([INK, PUBLISHED, DEFAULT, CATEGORIES[3]]);
    let panels = |results: &Results| {
        let series = |measure| -> Vec<Series> {
            methods
                .clone()
                .map(|(method, color)| against_horizon(&results.long, method, measure, color))
                .collect()
        };
        let (time, error, title) =
            (series(milliseconds), series(|run| 100.0 * run.error), results.domain.title);
        let horizons = || ("horizon", from_zero(&time, 0));
        let (times, errors) =
            (("milliseconds", logarithmic(&time, 1)), ("% of the largest value", from_zero(&error, 1)));
        column([
            chart(&format!("{title}: time"), [horizons(), times], LARGE, &time),
            chart(&format!("{title}: actual error"), [horizons(), errors], [LARGE[0], 170.0], &error),
        ])
    };
    let mut caption =
        "On one thread. The error allowed at each stage adds up, so a long run needs a small ε.".to_owned();
    for results in results {
        for (method, horizon) in &results.given_up {
            let (title, seconds) = (results.domain.title, LONG_LIMIT.as_secs());
            caption +=
                &format!(" On {title}, the {method} was stopped after {seconds} s at horizon {horizon}.");
        }
    }
    let keys = methods.clone().map(|(method, color)| (Key::Dot(color), method.to_string()));
    Figure {
        name: "time-against-horizon",
        title: "Time and error at longer horizons",
        caption,
        picture: with_legend(row(results.iter().map(panels)), keys),
        table: table(results, |results| results.long.iter().collect()),
    }
}
