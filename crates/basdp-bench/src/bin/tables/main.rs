//! `cargo xtask bench`: measures the `basdp` command from outside, and writes a table a section.

mod evaluation;
mod families;
mod field;
mod measure;
mod peer;
mod reading;
mod runner;
mod solves;
mod table;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::{Parser, ValueEnum};

use crate::runner::Runner;

type Result<T = (), E = Box<dyn std::error::Error>> = std::result::Result<T, E>;

/// Measures the basdp command, and writes a table for each section
#[derive(Parser)]
#[command(
    bin_name = "cargo xtask bench",
    after_help = "Example:
  cargo xtask bench models --only peer --with 'Rover --horizon 3 --bound pos_x(a1)=0..10'"
)]
struct Args {
    /// More RDDL models for the peer section: one to a subfolder, or one to a file
    folder: Option<PathBuf>,
    /// The sections to run [default: all]
    #[arg(long, value_name = "SECTIONS", value_delimiter = ',')]
    only: Vec<Section>,
    /// A model of the peer section, then its options for `basdp solve` or `skip` [default: --horizon 2]
    #[arg(long, value_name = "MODEL OPTIONS")]
    with: Vec<String>,
    /// Take the median of this many runs; of fewer where they add up to 8 s
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// For each solve, by either solver
    #[arg(long, value_name = "SECONDS", default_value_t = 120, value_parser = clap::value_parser!(u32).range(1..))]
    time_limit: u32,
    /// Where the tables go
    #[arg(long, value_name = "FOLDER", env = "BASDP_BENCHMARKS")]
    out: PathBuf,
    /// The command to measure
    #[arg(long, value_name = "PROGRAM", env = "BASDP")]
    basdp: PathBuf,
    /// A Python that has pyRDDLGym-symbolic
    #[arg(long, value_name = "PROGRAM", env = "BASDP_PEER_PYTHON")]
    python: Option<PathBuf>,
    /// Only solve one problem of the field section on a grid, as that section does to measure it
    #[arg(long, num_args = 2, value_names = ["NUMBER", "SPACING"], hide = true)]
    grid: Vec<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Section {
    /// The paper's models, exact and approximate, on one thread and on two
    Solve,
    /// Stock, batteries and dams, to a gap and on a plain grid
    Field,
    /// The default geometry against one LP a test
    Highs,
    /// Rows a second and memory of `basdp eval`
    Eval,
    /// Time and memory of reading large model files
    Read,
    /// Families of growing models
    Scale,
    /// Beside pyRDDLGym-symbolic
    Peer,
}

impl Args {
    /// The command that measures one section again.
    fn command(&self, section: Section, name: &str) -> String {
        let mut command =
            format!("cargo xtask bench --only {name} --runs {} --time-limit {}", self.runs, self.time_limit);
        if let Section::Peer = section {
            command.extend(self.folder.as_ref().map(|_| " FOLDER"));
            command.extend(self.with.iter().map(|options| format!(" \\\n  --with '{options}'")));
        }
        command
    }
}

fn run(args: &Args) -> Result {
    if let [problem, spacing] = args.grid[..] {
        return field::print_grid(problem as usize, spacing);
    }
    std::fs::create_dir_all(&args.out)?;
    let hardware = measure::hardware()?;
    let runner = Runner::new(args.basdp.clone(), args.runs, Duration::from_secs(args.time_limit.into()))?;
    for &section in if args.only.is_empty() { Section::value_variants() } else { &args.only } {
        let tables = match section {
            Section::Solve => solves::paper(&runner)?,
            Section::Field => field::table(&runner)?,
            Section::Highs => solves::highs(&runner)?,
            Section::Eval => evaluation::table(&runner)?,
            Section::Read => reading::table(&runner)?,
            Section::Scale => solves::scale(&runner)?,
            Section::Peer => {
                let python = args.python.as_deref().ok_or("the peer section needs --python")?;
                peer::table(&runner, python, args.folder.as_deref(), &args.with)?
            }
        };
        let name = section.to_possible_value().expect("no section is hidden").get_name().to_owned();
        let path = args.out.join(format!("{name}.md"));
        let command = args.command(section, &name);
        std::fs::write(&path, format!("{tables}\nMeasured on {hardware}, by\n\n```sh\n{command}\n```\n"))?;
        eprintln!("Wrote {}", path.display());
    }
    Ok(())
}

fn main() -> ExitCode {
    match run(&Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
