//! The sections that time whole solves.

use crate::runner::Runner;
use crate::table::{Table, megabytes, seconds};
use crate::{Result, families};

/// The bundled models at the horizons of the paper's figures.
const PAPER: [(&str, usize); 3] = [("rover1d", 6), ("rover2d", 7), ("inventory2", 5)];
/// As far as one LP a test gets in seconds.
const NEARER: [(&str, usize); 3] = [("rover1d", 6), ("rover2d", 5), ("inventory2", 4)];
/// Far enough out that compression saves time.
const FURTHER: [(&str, usize); 3] = [("rover2d", 40), ("inventory2", 16), ("inventory2", 20)];

pub fn paper(runner: &Runner) -> Result<String> {
    let mut table = Table::new(
        "# Solving the paper's models",
        "Times are for solving alone. Memory is the peak of the whole process. Nodes are those of the last\n\
         stage, and the bound is a share of its largest value.",
        &[
            "model",
            "H",
            "`--rel-epsilon`",
            "nodes",
            "bound",
            "1 thread",
            "memory",
            "against exact",
            "2 threads",
            "memory",
            "against 1 thread",
        ],
    );
    for (name, horizon) in PAPER.into_iter().chain(FURTHER) {
        let model = runner.example(name)?;
        let mut exact = None;
        for epsilon in [None, Some(0.02)] {
            let error = epsilon.map_or(String::new(), |epsilon| format!("--rel-epsilon {epsilon}"));
            let solve = |threads| {
                runner.solve(&[&model], &format!("--horizon {horizon} --threads {threads} {error}"))
            };
            let (one, two) = (solve(1)?, solve(2)?);
            let last = one.last();
            table.row(&[
                name.to_owned(),
                horizon.to_string(),
                epsilon.map_or("exact".to_owned(), |epsilon| epsilon.to_string()),
                last.nodes.to_string(),
                format!("{:.1}%", 100.0 * last.error_bound / last.max_abs_value),
                one.time(),
                megabytes(one.peak_bytes),
                exact.as_ref().map_or(String::new(), |exact| one.speed_against(exact)),
                two.time(),
                megabytes(two.peak_bytes),
                two.speed_against(&one),
            ]);
            exact.get_or_insert(one);
        }
    }
    Ok(table.finish())
}

pub fn highs(runner: &Runner) -> Result<String> {
    let mut table = Table::new(
        "# Vertex lists against one LP a test",
        "Exact solves on one thread. The gap is `basdp diff` of the two solutions.",
        &[
            "model",
            "H",
            "`--lp auto`",
            "memory",
            "nodes",
            "`--lp highs`",
            "memory",
            "nodes",
            "gap",
            "speed-up",
        ],
    );
    for (name, horizon) in NEARER {
        let model = runner.example(name)?;
        let mut row = vec![name.to_owned(), horizon.to_string()];
        let mut solve = |lp| -> Result<_> {
            let solution = runner.path(lp);
            let options = format!("--horizon {horizon} --threads 1 --lp {lp}");
            let solved = runner.solve(&[&model, "--out", &solution], &options)?;
            row.extend([solved.time(), megabytes(solved.peak_bytes), solved.last().nodes.to_string()]);
            Ok((solved, solution))
        };
        let ((auto, first), (highs, second)) = (solve("auto")?, solve("highs")?);
        if auto.finished() && highs.finished() {
            let gap: serde_json::Value =
                runner.call(&["diff", &first, &second, "--json"])?.stdout()?.parse()?;
            row.extend([
                format!("{:.0e}", gap["max_abs"].as_f64().unwrap_or(f64::INFINITY)),
                auto.speed_against(&highs),
            ]);
        }
        table.row(&row);
    }
    Ok(table.finish())
}

pub fn scale(runner: &Runner) -> Result<String> {
    let mut table = Table::new(
        "# Scale",
        "One thread. The last column is the time over the nodes of all stages. The models other than\n\
         Inventory are made by `crates/basdp-bench/src/bin/tables/families.rs`, and solved exactly.",
        &["family", "size", "H", "time", "memory", "nodes, last stage", "nodes, all stages", "time a node"],
    );
    let mut row = |family: &str, size: usize, model: String, horizon: usize, error: &str| -> Result {
        let solved = runner.solve(&[&model], &format!("--horizon {horizon} --threads 1 {error}"))?;
        let all = solved.nodes_of_all_stages();
        table.row(&[
            family.to_owned(),
            size.to_string(),
            horizon.to_string(),
            solved.time(),
            megabytes(solved.peak_bytes),
            solved.last().nodes.to_string(),
            all.to_string(),
            if solved.finished() { seconds(solved.seconds / all as f64) } else { String::new() },
        ]);
        Ok(())
    };
    let save = |text: String| runner.save("family.cmdp", &text);
    for items in 1..=6 {
        let model = runner.example(&format!("inventory --items {items}"))?;
        row("Inventory at 5%, items", items, model, 5, "--rel-epsilon 0.05")?;
    }
    for length in [10, 25, 50, 100] {
        // One step more than the chain is long, so that the value reads every boolean.
        row("chain, booleans", length, save(families::boolean_chain(length))?, length + 1, "")?;
    }
    for pairs in [1, 2, 4, 6] {
        row("loosely coupled, reals", 2 * pairs, save(families::loosely_coupled(pairs))?, 4, "")?;
    }
    for stages in [250, 500, 1000] {
        row("discounted, stages", stages, save(families::discounted_reservoir())?, stages, "")?;
    }
    Ok(table.finish())
}
