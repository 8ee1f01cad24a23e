//! The section that sets `basdp` beside pyRDDLGym-symbolic, on the same RDDL files.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use hmdp_formats::examples;
use serde::Deserialize;

use crate::runner::Runner;
use crate::table::{Table, megabytes, seconds};
use crate::{Result, measure};

const STATES: usize = 200;
/// The two solvers round differently; a wrong value is off by far more.
const AGREEMENT: f64 = 1e-6;

struct RddlModel {
    name: String,
    files: Vec<String>,
}

/// What `peer.py` prints, and what it took.
#[derive(Deserialize)]
struct Answer {
    seconds: f64,
    nodes: usize,
    values: Vec<String>,
    #[serde(skip)]
    peak_bytes: u64,
}

pub fn table(runner: &Runner, python: &Path, folder: Option<&Path>, with: &[String]) -> Result<String> {
    let mut models = bundled_models(runner)?;
    models.extend(folder.map(models_in).transpose()?.into_iter().flatten());
    let with: Vec<(&str, &str)> =
        with.iter().map(|line| line.split_once(' ').unwrap_or((line, ""))).collect();
    if let Some((name, _)) = with.iter().find(|(name, _)| models.iter().all(|model| model.name != *name)) {
        let names: Vec<&str> = models.iter().map(|model| model.name.as_str()).collect();
        return Err(format!("--with names `{name}`, but the models are {}", names.join(", ")).into());
    }

    let about = format!(
        "Exact solves on one thread; times are for solving alone. A ratio is given only where both give the\n\
         same values at {STATES} random states. The peer runs once with its pruning by LPs and once without,\n\
         and its better run counts. It counts nodes under one global order of tests."
    );
    let columns = ["model", "H", "basdp", "memory", "nodes", "peer", "memory", "nodes", "speed-up"];
    let mut table = Table::new("# Beside pyRDDLGym-symbolic", &about, &columns);
    for model in &models {
        let options = with.iter().find(|(name, _)| *name == model.name).map_or("", |(_, options)| options);
        if options != "skip" {
            table.row(&compare(runner, python, model, options)?);
        }
    }
    Ok(table.finish())
}

fn bundled_models(runner: &Runner) -> Result<Vec<RddlModel>> {
    let saved = |name: &str| {
        let file = runner.save(&format!("{name}.rddl"), examples::rddl_text(name)?)?;
        Ok(RddlModel { name: name.to_owned(), files: vec![file] })
    };
    examples::list().iter().map(|example| saved(example.name)).collect()
}

/// Each `.rddl` file of the folder; and for each subfolder, its domain with its first instance.
fn models_in(folder: &Path) -> Result<Vec<RddlModel>> {
    let entries = |folder: &Path| -> Result<Vec<PathBuf>> {
        let found =
            fs::read_dir(folder).map_err(|error| format!("cannot read {}: {error}", folder.display()))?;
        let mut paths: Vec<PathBuf> = found.flatten().map(|entry| entry.path()).collect();
        paths.sort();
        Ok(paths)
    };
    let is_rddl = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "rddl");
    let mut models = Vec::new();
    for path in entries(folder)? {
        let mut files = if path.is_dir() { entries(&path)? } else { vec![path.clone()] };
        files.retain(is_rddl);
        files.sort_by_key(|file| !file.ends_with("domain.rddl"));
        if let (Some(name), false) = (path.file_stem(), files.is_empty()) {
            let files = files.iter().take(2).map(|file| file.display().to_string()).collect();
            models.push(RddlModel { name: name.to_string_lossy().into_owned(), files });
        }
    }
    Ok(models)
}

/// One row of the table. It ends early, with the reason, where a solver gives no answer.
fn compare(runner: &Runner, python: &Path, model: &RddlModel, options: &str) -> Result<Vec<String>> {
    let options =
        if options.contains("--horizon") { options.to_owned() } else { format!("{options} --horizon 2") };
    let solution_file = runner.path("solution.json");
    let arguments: Vec<&str> =
        model.files.iter().map(String::as_str).chain(["--out", &solution_file]).collect();
    let ours = match runner.solve(&arguments, &format!("{options} --threads 1")) {
        Ok(solved) if solved.finished() => solved,
        Ok(solved) => return Ok(vec![model.name.clone(), String::new(), solved.time()]),
        Err(error) => {
            eprintln!("{error}");
            return Ok(vec![model.name.clone(), String::new(), "not solved".to_owned()]);
        }
    };
    let solution = hmdp_formats::solution::load(&solution_file)?;
    let horizon = solution.final_stage()?.horizon().to_string();
    let states = runner.random_states(solution.model(), STATES)?;
    let expected = our_values(runner, &solution_file, &states)?;

    let mut peer = Command::new(python);
    peer.args(["-c", include_str!("peer.py")]).args(&model.files);
    peer.args(["--horizon", &horizon, "--states", &states]).env("PYTHONHASHSEED", "0");
    let mut row = vec![model.name.clone(), horizon, ours.time(), megabytes(ours.peak_bytes)];
    row.push(ours.last().nodes.to_string());
    match better_run(runner, peer, &expected)? {
        Ok(answer) => row.extend([
            seconds(answer.seconds),
            megabytes(answer.peak_bytes),
            answer.nodes.to_string(),
            format!("{:.0}×", answer.seconds / ours.seconds),
        ]),
        Err(reason) => row.push(reason),
    }
    Ok(row)
}

fn our_values(runner: &Runner, solution: &str, states: &str) -> Result<Vec<f64>> {
    let answers = runner.call(&["eval", solution, "--states", states])?.stdout()?;
    let mut answers = csv::Reader::from_reader(answers.as_bytes());
    let column = answers.headers()?.iter().position(|name| name == "value").ok_or("eval gave no values")?;
    answers.records().map(|row| Ok(row?[column].parse()?)).collect()
}

/// The faster of the peer's runs that give the expected values, or else what came of the first.
fn better_run(runner: &Runner, mut peer: Command, expected: &[f64]) -> Result<Result<Answer, String>> {
    let mut limit = runner.time_limit;
    let mut outcomes = Vec::new();
    for pruning in ["--prune", "--no-prune"] {
        // The last of the two flags counts.
        outcomes.push(match measure::run(peer.arg(pruning), limit)? {
            None => Err(format!("no answer in {} s", limit.as_secs())),
            Some(done) if done.status.success() => {
                let answer = Answer { peak_bytes: done.peak_bytes, ..serde_json::from_str(&done.stdout()?)? };
                agreeing(answer, expected)
                    .inspect(|_| limit = std::time::Duration::from_secs_f64(done.seconds))
            }
            Some(done) => {
                eprintln!("{}", done.stderr()?.lines().last().unwrap_or_default());
                Err("fails with an error".to_owned())
            }
        });
    }
    let time =
        |outcome: &Result<Answer, String>| outcome.as_ref().map_or(f64::INFINITY, |answer| answer.seconds);
    Ok(outcomes.into_iter().min_by(|a, b| time(a).total_cmp(&time(b))).expect("two runs"))
}

fn agreeing(answer: Answer, expected: &[f64]) -> Result<Answer, String> {
    let same = |(theirs, ours): &(&String, &f64)| {
        let tolerance = if ours.is_finite() { AGREEMENT * ours.abs().max(1.0) } else { 0.0 };
        theirs.parse().is_ok_and(|theirs: f64| theirs == **ours || (theirs - **ours).abs() <= tolerance)
    };
    match expected.len() - answer.values.iter().zip(expected).filter(same).count() {
        0 => Ok(answer),
        differing => Err(format!("other values at {differing} states")),
    }
}
