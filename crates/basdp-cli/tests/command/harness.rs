//! A scratch folder to run the command in, and a model small enough to solve by hand.

use std::collections::HashMap;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// Stock sells at 1 a unit: up to 40 on a busy day, and up to 20 on another. An order costs 0.25 a unit
/// and comes the next day. Nothing is legal with more than 150 in stock, and a shop that is short of
/// stock can `close` for 5.
///
/// With two days to go, from 50 on a busy day: sell 40, order 30 for 7.5, then sell 30 on average: 62.5.
pub const SHOP: &str = "\
cvariables (stock)
min-values (0)
max-values (200)
bvariables (busy)
avariables (units)

action order (0 <= units <= 60)
  busy' ([0.5])
  stock' (busy ([stock > 40] ([stock - 40 + units]) ([units])) ([stock > 20] ([stock - 20 + units]) ([units])))
  reward
    ([stock > 150] ([-Infinity]) ([-0.25 * units]))
    + (busy ([stock > 40] ([40]) ([stock])) ([stock > 20] ([20]) ([stock])))
endaction

action close
  busy' ([0.5])
  stock' ([0])
  reward ([stock < 1] ([5]) ([-Infinity]))
endaction

discount 1
initialState (50) (true)
iterations 2
";

pub const MARKET: &str = include_str!("market.rddl");

pub struct Folder(TempDir);

/// A run that has ended.
#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// It holds `shop.cmdp`, and its exact solution `shop.json`.
    pub fn with_shop() -> Self {
        let folder = Self::empty();
        folder.write("shop.cmdp", SHOP);
        folder.ok("solve shop.cmdp --out shop.json");
        folder
    }

    /// It holds `market.rddl`, and its solution `market.json` with these options.
    pub fn with_market(options: &str) -> Self {
        let folder = Self::empty();
        folder.write("market.rddl", MARKET);
        folder.ok(&format!("solve market.rddl {options} --out market.json"));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Each file's name and contents, by name.
    pub fn contents(&self) -> Vec<(String, Vec<u8>)> {
        let entries = fs::read_dir(self.0.path()).unwrap().map(Result::unwrap);
        let mut files: Vec<_> = entries
            .map(|file| (file.file_name().into_string().unwrap(), fs::read(file.path()).unwrap()))
            .collect();
        files.sort();
        files
    }

    /// Saves what `basdp example WORDS` prints as `name`.
    pub fn example(&self, words: &str, name: &str) {
        self.write(name, self.ok(&format!("example {words}")).stdout);
    }

    /// The commands that `--help` lists, but for `help` itself.
    pub fn commands(&self) -> Vec<String> {
        let help = self.ok("--help").stdout;
        let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
        let names = listed.map_while(|line| line.split_whitespace().next()).filter(|name| *name != "help");
        let commands: Vec<String> = names.map(str::to_owned).collect();
        assert!(commands.iter().any(|command| command == "solve"), "{help}");
        commands
    }

    /// `basdp` with the words of `line`, and its output piped.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_basdp"));
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, line: &str) -> Run {
        self.command(line).output().unwrap().into()
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> Run {
        self.run(line).exits(0, &[])
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        self.ok(&format!("{line} --json")).json()
    }

    /// Checks for exit 2, with each of `words` in the message.
    #[track_caller]
    pub fn refuses(&self, line: &str, words: &[&str]) -> Run {
        self.run(line).exits(2, words)
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32, words: &[&str]) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        for word in words {
            assert!(self.stderr.contains(word), "no {word:?} in:\n{}", self.stderr);
        }
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// The rows of a CSV table, by column name.
pub fn rows(table: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(table.as_bytes()).deserialize().map(Result::unwrap).collect()
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}
