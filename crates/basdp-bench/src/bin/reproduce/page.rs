//! The page that sets our numbers beside the paper's.

use sysinfo::{CpuRefreshKind, RefreshKind, System};
use xadd_plot::draw::{escape, number};

use crate::claims::{Claim, Group, Verdict};
use crate::experiment::{Method, Results, Run};
use crate::figure::{Figure, Table, percent};

fn html_table(Table { header, rows }: &Table) -> String {
    let header: String = header.iter().map(|cell| format!("<th>{}</th>", escape(cell))).collect();
    let line =
        |row: &Vec<String>| row.iter().map(|cell| format!("<td>{}</td>", escape(cell))).collect::<String>();
    let rows: String = rows.iter().map(|row| format!("<tr>{}</tr>\n", line(row))).collect();
    format!("<div class=\"scroll\"><table><tr>{header}</tr>\n{rows}</table></div>\n")
}

fn claim(claim: &Claim) -> String {
    let verdict = claim.verdict();
    let class = match verdict {
        Verdict::Holds => "holds",
        Verdict::Partly { .. } => "partly",
        Verdict::Fails => "fails",
    };
    let mut table = Table::new(&["Run", "Found", "Passes"]);
    table.rows.extend(claim.trials.iter().map(|trial| {
        vec![trial.setting.clone(), trial.finding.clone(), if trial.passes { "yes" } else { "no" }.to_owned()]
    }));
    format!(
        "<details><summary><span class=\"verdict {class}\">{verdict}</span> {}</summary>\n<p>{}</p>\n{}</details>\n",
        escape(&claim.statement),
        escape(&claim.criterion),
        html_table(&table)
    )
}

fn both_counts(run: &Run) -> String {
    run.ordered_nodes.map_or(run.nodes.to_string(), |ordered| format!("{} ({ordered})", run.nodes))
}

fn exact_solves(results: &[Results]) -> Table {
    let mut table = Table::new(&["Domain", "", "Nodes at horizons 1, 2, …", "Time at the last"]);
    for results in results {
        let (domain, seconds) = (results.domain, results.last(Method::Exact).seconds);
        let exact = || results.grid.iter().filter(|run| run.method == Method::Exact);
        let rows: [(&str, Vec<usize>, String); 3] = [
            (
                "the paper",
                domain.exact_nodes.to_vec(),
                format!("{} s, on its own hardware", domain.exact_seconds),
            ),
            ("ours, ordered", exact().filter_map(|run| run.ordered_nodes).collect(), String::new()),
            (
                "ours, in path order",
                exact().map(|run| run.nodes).collect(),
                format!("{} s", number(seconds, 2)),
            ),
        ];
        table.rows.extend(rows.map(|(source, nodes, time)| {
            let nodes: Vec<String> = nodes.iter().map(usize::to_string).collect();
            vec![domain.title.to_owned(), source.to_owned(), nodes.join(", "), time]
        }));
    }
    table
}

/// For each of the paper's points, our smallest diagram whose error is no larger.
fn compressed_solves(results: &[Results]) -> Table {
    let mut table = Table::new(&[
        "Domain",
        "Actual error at most",
        "The paper",
        "Published algorithm",
        "With the authors' cap",
        "Default strategy",
    ]);
    for results in results {
        let domain = results.domain;
        for &(nodes, error) in domain.points {
            let best = |method: &str| {
                let runs =
                    results.sweep.iter().filter(|run| run.method.name() == method && run.error <= error);
                runs.min_by_key(|run| run.nodes).map_or("no run is as close".to_owned(), |run| {
                    format!(
                        "{} at {}, with ε = {}",
                        both_counts(run),
                        percent(run.error),
                        run.method.epsilon()
                    )
                })
            };
            let setting = format!("{}, H = {}", domain.title, domain.horizon());
            table.rows.push(vec![
                setting,
                percent(error),
                nodes.to_string(),
                best("published"),
                best("capped"),
                best("default"),
            ]);
        }
    }
    table
}

fn figure(Figure { name, title, caption, picture, .. }: &Figure) -> String {
    let (title, caption, width) = (escape(title), escape(caption), picture.size()[0].ceil());
    let links =
        ["svg", "png", "csv"].map(|kind| format!("<a href=\"{name}.{kind}\">{}</a>", kind.to_uppercase()));
    format!(
        "<h3>{title}</h3>\n<img src=\"{name}.svg\" width=\"{width}\" alt=\"{title}\">\n<p>{caption} {}</p>\n",
        links.join(" · ")
    )
}

fn claim_group((heading, claims): &Group) -> String {
    format!("<h3>{heading}</h3>\n{}", claims.iter().map(claim).collect::<String>())
}

pub fn page(claims: &[Group], results: &[Results], figures: &[Figure]) -> String {
    let system = System::new_with_specifics(RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing()));
    let processor = system.as_ref().ok().and_then(|system| system.cpus().first());
    format!(
        include_str!("page.html"),
        style = include_str!("page.css"),
        processor = escape(processor.map_or("an unknown processor", |cpu| cpu.brand().trim())),
        programs = if cfg!(feature = "highs") {
            "HiGHS"
        } else {
            "the built-in simplex, as this build has no HiGHS"
        },
        claims = claims.iter().map(claim_group).collect::<String>(),
        exact = html_table(&exact_solves(results)),
        compressed = html_table(&compressed_solves(results)),
        figures = figures.iter().map(figure).collect::<String>(),
    )
}
