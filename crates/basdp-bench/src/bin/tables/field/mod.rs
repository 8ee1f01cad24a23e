//! The kinds of problem that users bring, each solved to a gap and on a plain grid.

mod data;
mod energy;
mod grid;
mod stock;

use std::process::Command;
use std::time::Instant;

use data::Demand;
use energy::{Battery, Dams};
use grid::{Axis, Problem};
use stock::{Backlog, LostSales, SharedLine};

use crate::runner::Runner;
use crate::table::{Table, megabytes, seconds};
use crate::{Result, measure};

/// Those that are tried, coarsest first.
const SPACINGS: [f64; 6] = [8.0, 4.0, 2.0, 1.0, 0.5, 0.25];

const ORDERS: Backlog = Backlog {
    demand: Demand::Normal { mean: 72.0, deviation: 16.0 },
    swing: 0.0,
    fixed_cost: 150.0,
    square_cost: 0.0,
    largest_order: 320.0,
    horizon: 26,
};

/// Each with its name, and its gap in per cent.
const PROBLEMS: [(&str, &dyn Problem, f64); 9] = [
    (
        "whole stock, Poisson demand",
        &Backlog { demand: Demand::Poisson { rate: 4.0 }, fixed_cost: 30.0, largest_order: 32.0, ..ORDERS },
        0.1,
    ),
    ("lost sales, lead time 2", &LostSales, 0.1),
    ("seasonal Normal demand", &Backlog { swing: 24.0, ..ORDERS }, 0.1),
    ("Gamma demand", &Backlog { demand: Demand::Gamma { shape: 3.0, scale: 16.0 }, ..ORDERS }, 0.1),
    ("square cost", &Backlog { square_cost: 0.02, horizon: 12, ..ORDERS }, 0.1),
    ("two items on one line", &SharedLine, 1.0),
    ("battery, two price regimes", &Battery, 0.1),
    ("one dam", &Dams { has_second: false, horizon: 52 }, 0.1),
    ("two dams", &Dams { has_second: true, horizon: 12 }, 1.0),
];

/// Prints a grid's value and time. It runs in a process of its own, so that its memory can be measured.
pub fn print_grid(problem: usize, spacing: f64) -> Result {
    let (problem, start) = (PROBLEMS.get(problem).ok_or("there is no such problem")?.1, Instant::now());
    println!("[{}, {}]", grid::solve(problem, spacing), start.elapsed().as_secs_f64());
    Ok(())
}

/// A grid's value, time and memory.
fn measure_grid(runner: &Runner, problem: usize, spacing: f64) -> Result<(f64, f64, u64)> {
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["--out=.", "--basdp=.", "--grid", &problem.to_string(), &spacing.to_string()]);
    let done = measure::run(&mut command, runner.time_limit)?.ok_or("a grid ran past the time limit")?;
    let (value, time) = serde_json::from_str(&done.stdout()?)?;
    Ok((value, time, done.peak_bytes))
}

pub fn table(runner: &Runner) -> Result<String> {
    let mut table = Table::new(
        "# Problems from the field",
        "One thread. `basdp solve --gap` gives a bracket that holds the true value. The grid is plain dynamic programming\n\
         in Rust, and gives no guarantee: it is the coarsest, of spacings 8, 4, 2 and so on, that the bracket shows to be\n\
         within the gap. Both times are for solving alone. The models and the grid are in\n\
         `crates/basdp-bench/src/bin/tables/field`.",
        &[
            "problem",
            "H",
            "gap",
            "bracket",
            "time",
            "memory",
            "grid spacing",
            "value",
            "time",
            "memory",
            "time over the grid's",
        ],
    );
    for (at, (name, problem, percent)) in PROBLEMS.into_iter().enumerate() {
        let model = runner.save("field.rddl", &problem.rddl())?;
        let solved = runner.solve(&[&model], &format!("--gap {percent}% --threads 1"))?;
        let mut row = vec![name.to_owned(), problem.horizon().to_string(), format!("{percent}%")];
        let bracket = solved.lower.zip(solved.upper);
        row.push(bracket.map_or(String::new(), |(lower, upper)| format!("{lower:.2} to {upper:.2}")));
        row.extend([solved.time(), megabytes(solved.peak_bytes)]);
        if let Some((lower, upper)) = bracket.filter(|_| solved.finished()) {
            let gap = percent / 100.0 * lower.abs().min(upper.abs());
            let is_close =
                |spacing: &f64| (upper - gap..=lower + gap).contains(&grid::solve(problem, *spacing));
            let is_whole = problem.axes()[0].iter().all(|axis| matches!(axis, Axis::Whole(..)));
            let spacing = if is_whole { &[1.0] } else { &SPACINGS[..] }.iter().copied().find(is_close);
            let spacing = spacing.ok_or_else(|| format!("no grid agrees with the bracket of {name}"))?;
            let (value, time, bytes) = runner.median(|| measure_grid(runner, at, spacing), |run| run.1)?;
            row.extend([spacing.to_string(), format!("{value:.2}"), seconds(time), megabytes(bytes)]);
            row.push(format!("{:.1}×", solved.seconds / time));
        }
        table.row(&row);
    }
    Ok(table.finish())
}
