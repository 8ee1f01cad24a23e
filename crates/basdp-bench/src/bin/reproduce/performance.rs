//! Figure 7, and the figures that go beyond it.

use xadd_plot::Picture;
use xadd_plot::draw::{CATEGORIES, Color, Dash, INK, Key, Point, Scale};

use crate::chart::{COLORS, Series, chart, extent, with_legend};
use crate::experiment::{LONG_EPSILON, LONG_LIMIT, Method, Results, Run};
use crate::figure::{Figure, Table, column, row};

const SMALL: Point = [290.0, 240.0];
const LARGE: Point = [480.0, 330.0];
const PAPER: Color = CATEGORIES[5];
const PUBLISHED: Color = CATEGORIES[1];
const DEFAULT: Color = CATEGORIES[0];

pub fn figures(results: &[Results]) -> [Figure; 4] {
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
            "Figure 7: nodes, time and actual error of the published algorithm",
            Method::Published,
        ),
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
        Series { points: points.collect(), key: Key::Diamond(PAPER), line: Some((PAPER, Dash::Dotted)) },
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
    let published = results.domain.epsilons.map(|epsilon| results.last(Method::Published(epsilon)));
    [results.last(Method::Exact)].into_iter().chain(published).chain(&results.sweep).collect()
}

fn nodes_against_error(results: &[Results]) -> Figure {
    let panel = |results: &Results| {
        let (domain, mut series) = (results.domain, Vec::new());
        for (name, color) in [("exact", INK), ("published", PUBLISHED), ("default", DEFAULT)] {
            let runs: Vec<&Run> =
                trade_offs(results).into_iter().filter(|run| run.method.name() == name).collect();
            let counts: [(Key, fn(&Run) -> f64); 2] =
                [(Key::Ring(color), ordered_nodes), (Key::Dot(color), |run| run.nodes as f64)];
            series.extend(counts.map(|(key, count)| Series {
                points: runs.iter().map(|run| [100.0 * run.error, count(run)]).collect(),
                key,
                line: None,
            }));
        }
        let points =
            domain.points.iter().copied().chain(domain.exact_nodes.last().map(|nodes| (*nodes, 0.0)));
        let points = points.map(|(nodes, error)| [100.0 * error, nodes as f64]).collect();
        series.push(Series { points, key: Key::Diamond(PAPER), line: None });
        let scales = [
            ("actual error, % of the largest value", from_zero(&series, 0)),
            ("nodes", logarithmic(&series, 1)),
        ];
        chart(&format!("{} at horizon {}", domain.title, domain.horizon()), scales, LARGE, &series)
    };
    let keys = [
        (Key::Diamond(PAPER), "the paper"),
        (Key::Dot(INK), "exact"),
        (Key::Dot(PUBLISHED), "published algorithm"),
        (Key::Dot(DEFAULT), "default strategy"),
        (Key::Ring(INK), "the same function under one global order of tests"),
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
        caption:
            "Lower and further left is better. The default strategy runs at ε from 0.001 to 0.1, and the \
                  published algorithm at the paper's four."
                .to_owned(),
        picture: with_legend(row(results.iter().map(panel)), keys.map(|(key, text)| (key, text.to_owned()))),
        table,
    }
}

fn long_horizons(results: &[Results]) -> Figure {
    let methods = [
        (Method::Exact, INK, "exact"),
        (Method::Published(LONG_EPSILON), PUBLISHED, "published algorithm"),
        (Method::Default(LONG_EPSILON), DEFAULT, "default strategy"),
    ];
    let panel = |results: &Results| {
        let series =
            methods.map(|(method, color, _)| against_horizon(&results.long, method, milliseconds, color));
        let scales = [("horizon", from_zero(&series, 0)), ("milliseconds", logarithmic(&series, 1))];
        chart(results.domain.title, scales, LARGE, &series)
    };
    let mut caption = format!("Both strategies run at ε = {LONG_EPSILON}, on one thread.");
    for results in results {
        for (method, horizon) in &results.given_up {
            let (name, title, seconds) = (method.name(), results.domain.title, LONG_LIMIT.as_secs());
            caption +=
                &format!(" On {title}, the {name} one was stopped after {seconds} s at horizon {horizon}.");
        }
    }
    Figure {
        name: "time-against-horizon",
        title: "Time at longer horizons",
        caption,
        picture: with_legend(
            row(results.iter().map(panel)),
            methods.map(|(_, color, name)| (Key::Dot(color), name.to_owned())),
        ),
        table: table(results, |results| results.long.iter().collect()),
    }
}
