//! `basdp simulate`.

use std::io::Write;
use std::path::PathBuf;

use hmdp::{Model, Returns, Simulation, State, Var};
use hmdp_formats::states::{self, Field, TableWriter};
use serde_json::{Map, Value};

use crate::args::{StageArgs, StateArgs};
use crate::failure::Result;
use crate::output::{self, OutputFile};
use crate::{columns, json, values};

#[derive(clap::Args)]
#[command(after_help = "Example:
  basdp simulate rover2d.json x=25 y=-10 --episodes 100 --seed 7 --trace steps.csv")]
pub struct Args {
    #[command(flatten)]
    source: StageArgs,
    #[command(flatten)]
    start: StateArgs,
    /// How many episodes to play
    #[arg(long, value_name = "N", default_value = "1000", value_parser = values::count)]
    episodes: usize,
    /// The same seed gives the same episodes
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Write a row for each step to this file
    #[arg(long, value_name = "FILE.csv")]
    trace: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result {
    let trace =
        args.trace.as_deref().map(|path| OutputFile::check(path, &[&args.source.solution])).transpose()?;
    let solution = args.source.load()?;
    let (model, stage) = (solution.model(), args.source.stage(&solution)?);
    let start = args.start.read(model)?;
    let simulation = || {
        Simulation::new(&solution)
            .start(start.clone())
            .stage(stage.horizon())
            .episodes(args.episodes)
            .seed(args.seed)
    };
    let returns = match trace {
        Some(trace) => trace.write(|file| run_traced(simulation(), model, &start, file))?,
        None => simulation().run()?,
    };

    let Returns { episodes, mean, std_error, value, error_bound, .. } = returns;
    let numbers = [("mean", mean), ("std_error", std_error), ("value", value), ("error_bound", error_bound)];
    if args.json {
        let mut object: Map<_, _> =
            numbers.iter().map(|&(name, x)| (name.to_owned(), json::number(x))).collect();
        object.insert("episodes".to_owned(), episodes.into());
        json::print(&Value::Object(object))
    } else {
        let numbers = numbers.map(|(name, x)| (name, output::number(x)));
        output::print_fields(&[&[("episodes", episodes.to_string())][..], &numbers].concat())
    }
}

fn run_traced(
    simulation: Simulation<'_>,
    model: &Model,
    start: &State,
    file: &mut dyn Write,
) -> Result<Returns> {
    let mut noises: Vec<Var> = model.actions().iter().flat_map(|a| a.noises()).map(|(var, _)| *var).collect();
    noises.sort();
    noises.dedup();

    let mut writer = TableWriter::new(file);
    let state_names = states::to_pairs(model, start).map(|(name, _)| name);
    let header = ["episode", "step"].into_iter().chain(state_names).map(Field::Text);
    let after_choice = noises.iter().map(|&var| model.real_name(var)).chain(["reward"]).map(Field::Text);
    writer.row(header.chain(columns::choice_header(model)).chain(after_choice))?;

    let mut written = Ok(());
    let returns = simulation
        .on_step(|step| {
            if written.is_ok() {
                let place = [step.episode, step.step].map(|index| Field::Number((index + 1) as f64));
                let state = states::to_pairs(model, step.state).map(|(_, value)| value);
                let moves = columns::choice(model, step.choice)
                    .chain(columns::values(noises.iter().copied(), step.noise));
                written = writer
                    .row(place.into_iter().chain(state).chain(moves).chain([Field::Number(step.reward)]));
            }
        })
        .run()?;
    written.and_then(|()| writer.finish())?;
    Ok(returns)
}
