//! `basdp solve`.

mod options;
mod summary;

use std::path::PathBuf;

use hmdp::{Horizon, Solver};

use crate::args::ModelArgs;
use crate::failure::{Failure, Result};
use crate::output::{self, OutputFile};
use crate::progress::Progress;
use crate::{interrupt, json, values};

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  basdp solve rover2d.cmdp --horizon 20 --rel-epsilon 0.02 --out rover2d.json
  basdp solve domain.rddl instance.rddl --bound 'rlevel(t1)=0..100' --max-error 5"
)]
pub struct Args {
    /// Save the solution in this file
    #[arg(short, long, value_name = "SOLUTION")]
    out: Option<PathBuf>,
    /// The number of steps, or `inf` [default: the model's]
    #[arg(long, value_name = "H", value_parser = values::horizon)]
    horizon: Option<Horizon>,
    /// Print one JSON object in place of the table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    error: options::ErrorArgs,
    #[command(flatten)]
    resources: options::ResourceArgs,
}

pub fn run(args: Args) -> Result {
    let out = args.out.as_deref().map(|path| OutputFile::check(path, &args.model.files)).transpose()?;
    let model = args.model.load(args.horizon)?;
    args.error.warn();
    let horizon = args.horizon.unwrap_or(Horizon::Steps(model.horizon()));

    // Trouble with standard output must not cost the solution, so it waits until that is saved.
    let mut printed = Ok(());
    let progress = Progress::start(horizon);
    let solver =
        Solver::new(&model).horizon(horizon).cancel_with(interrupt::cancel_on_signal()?).on_stage(|stage| {
            progress.finished(stage);
            if !args.json && printed.is_ok() {
                printed = progress.aside(|| output::print(summary::row(stage)));
            }
        });
    let solution = args.resources.apply(args.error.apply(solver)).solve()?;
    drop(progress);

    solution.warnings().iter().for_each(output::warn);
    // A run with nothing to show does not replace an earlier solution.
    let out = out.filter(|out| !(summary::is_empty(&solution) && out.path().is_file()));
    let saved = out.as_ref().map_or(Ok(()), |out| Ok(hmdp_formats::solution::save(&solution, out.path())?));
    let printed = printed.and_then(|()| match args.json {
        true => json::print(&summary::json(&solution)?),
        false => summary::print_totals(&solution),
    });
    match saved.and(printed) {
        Ok(()) | Err(Failure::ClosedPipe) => {
            summary::check_finished(&solution, out.as_ref().map(OutputFile::path))
        }
        failure => failure,
    }
}
