//! Calls to the `basdp` command, in a scratch folder.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use hmdp::Model;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use serde::Deserialize;
use tempfile::TempDir;

use crate::Result;
use crate::measure::{self, Measured};
use crate::table::seconds;

/// How long past its own time limit `basdp` may take, to read and to write.
const GRACE: Duration = Duration::from_secs(60);

/// A measurement is not repeated once its runs have taken this long: long runs vary little.
const REPEATS: Duration = Duration::from_secs(8);

pub struct Runner {
    basdp: PathBuf,
    runs: u32,
    pub time_limit: Duration,
    scratch: TempDir,
}

/// What `basdp solve --json` says, and the memory that it took.
#[derive(Deserialize)]
pub struct Solved {
    pub seconds: f64,
    stop: String,
    /// The bracket at the start.
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    stages: Vec<Stage>,
    #[serde(skip)]
    pub peak_bytes: u64,
}

#[derive(Clone, Copy, Default, Deserialize)]
pub struct Stage {
    pub nodes: usize,
    pub error_bound: f64,
    pub max_abs_value: f64,
}

impl Solved {
    pub fn finished(&self) -> bool {
        ["horizon", "converged", "gap"].contains(&self.stop.as_str())
    }

    pub fn last(&self) -> Stage {
        self.stages.last().copied().unwrap_or_default()
    }

    pub fn nodes_of_all_stages(&self) -> usize {
        self.stages.iter().map(|stage| stage.nodes).sum()
    }

    /// The time, with the reason where the run ended before its horizon.
    pub fn time(&self) -> String {
        match self.stop.as_str() {
            "horizon" | "gap" => seconds(self.seconds),
            stop => format!("{} ({stop}, at stage {})", seconds(self.seconds), self.stages.len()),
        }
    }

    /// How many times faster this is than `other`, where both got to the end.
    pub fn speed_against(&self, other: &Self) -> String {
        if self.finished() && other.finished() {
            format!("{:.1}×", other.seconds / self.seconds)
        } else {
            String::new()
        }
    }
}

impl Runner {
    pub fn new(basdp: PathBuf, runs: u32, time_limit: Duration) -> Result<Self> {
        Ok(Self { basdp, runs, time_limit, scratch: tempfile::tempdir()? })
    }

    /// The path of a scratch file.
    pub fn path(&self, name: &str) -> String {
        self.scratch.path().join(name).display().to_string()
    }

    /// Saves a scratch file, and returns its path.
    pub fn save(&self, name: &str, text: &str) -> Result<String> {
        let path = self.path(name);
        fs::write(&path, text)?;
        Ok(path)
    }

    /// Runs `basdp`, which must end well or at one of its limits.
    pub fn call(&self, arguments: &[&str]) -> Result<Measured> {
        let line = arguments.join(" ");
        let done = measure::run(Command::new(&self.basdp).args(arguments), self.time_limit + GRACE)?
            .ok_or_else(|| format!("`basdp {line}` ran far past the time limit"))?;
        match done.status.code() {
            Some(0 | 3) => Ok(done),
            _ => Err(format!("`basdp {line}` failed ({})\n{}", done.status, done.stderr()?).into()),
        }
    }

    /// Saves what `basdp example WORDS` prints, and returns its path.
    pub fn example(&self, words: &str) -> Result<String> {
        let arguments: Vec<&str> = std::iter::once("example").chain(words.split(' ')).collect();
        self.save(&format!("{}.cmdp", words.replace(' ', "")), &self.call(&arguments)?.stdout()?)
    }

    /// Repeats a measurement, and returns the one with the median time.
    pub fn median<T>(&self, mut measure: impl FnMut() -> Result<T>, time: impl Fn(&T) -> f64) -> Result<T> {
        let start = Instant::now();
        let mut runs = vec![measure()?];
        while runs.len() < self.runs as usize && start.elapsed() < REPEATS {
            runs.push(measure()?);
        }
        runs.sort_by(|a, b| time(a).total_cmp(&time(b)));
        Ok(runs.swap_remove(runs.len() / 2))
    }

    /// Solves once. `arguments` are taken as they are, and `options` are split at spaces.
    pub fn solve_once(&self, arguments: &[&str], options: &str) -> Result<Solved> {
        let options = format!("{options} --json --time-limit {}", self.time_limit.as_secs());
        let words = ["solve"].into_iter().chain(arguments.iter().copied()).chain(options.split_whitespace());
        let done = self.call(&words.collect::<Vec<_>>())?;
        Ok(Solved { peak_bytes: done.peak_bytes, ..serde_json::from_str(&done.stdout()?)? })
    }

    /// The median of several solves.
    pub fn solve(&self, arguments: &[&str], options: &str) -> Result<Solved> {
        self.median(|| self.solve_once(arguments, options), |solved| solved.seconds)
    }

    /// Saves a table of states drawn evenly from the model's box, and returns its path.
    pub fn random_states(&self, model: &Model, count: usize) -> Result<String> {
        let path = self.path("states.csv");
        let mut table = csv::Writer::from_writer(BufWriter::new(File::create(&path)?));
        let names = model.reals().iter().map(|real| real.name());
        table.write_record(names.chain(model.booleans().iter().map(|boolean| boolean.name())))?;
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..count {
            for real in model.reals() {
                let value = random.random_range(real.range());
                table.write_field(if real.levels().is_some() { value.round() } else { value }.to_string())?;
            }
            table.write_record(model.booleans().iter().map(|_| random.random::<bool>().to_string()))?;
        }
        table.into_inner()?.flush()?;
        Ok(path)
    }
}
