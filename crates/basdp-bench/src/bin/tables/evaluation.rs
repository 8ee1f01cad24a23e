//! The section on `basdp eval --states`.

use hmdp_formats::{ReadOptions, read_model};

use crate::Result;
use crate::runner::Runner;
use crate::table::{Table, megabytes, seconds};

pub fn table(runner: &Runner) -> Result<String> {
    let mut table = Table::new(
        "# Answering a table of states",
        "`basdp eval --states` on the exact solution of Inventory2 at H = 5: the value and the best action\n\
         for random states, from a file to a file. Times are for the whole process.",
        &["rows", "time", "rows a second", "memory"],
    );
    let (file, solution) = (runner.example("inventory2")?, runner.path("solution.json"));
    runner.solve_once(&[&file, "--out", &solution], "--horizon 5")?;
    let model = read_model(&[file], &ReadOptions::default())?.model;
    for rows in [10_000, 100_000, 1_000_000] {
        let states = runner.random_states(&model, rows)?;
        let done =
            runner.median(|| runner.call(&["eval", &solution, "--states", &states]), |done| done.seconds)?;
        let rate = format!("{:.0}", rows as f64 / done.seconds);
        table.row(&[rows.to_string(), seconds(done.seconds), rate, megabytes(done.peak_bytes)]);
    }
    Ok(table.finish())
}
