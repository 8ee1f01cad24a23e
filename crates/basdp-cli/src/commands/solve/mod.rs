//! `basdp solve`.

mod options;
mod progress;
mod reporter;
mod summary;
mod watchdog;

use std::path::PathBuf;
use std::time::Instant;

use hmdp::{Horizon, Limits, Solution, Solver};
use hmdp_formats::advice::{self, Spelling};

use self::reporter::Reporter;
use self::summary::Summary;
use self::watchdog::Watchdog;
use crate::args::ModelArgs;
use crate::failure::{Failure, Result};
use crate::output::OutputFile;
use crate::{interrupt, messages, values};

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  basdp solve domain.rddl instance.rddl --gap 1% --out plan.json
  basdp solve domain.rddl instance.rddl --from-start --start 'rlevel(t1)=40'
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

pub fn run(mut args: Args) -> Result {
    args.model.from_start |= args.error.has_gap();
    let start = Instant::now();
    let out = args.out.as_deref().map(|path| OutputFile::check(path, &args.model.files)).transpose()?;
    let limits = args.resources.limits(interrupt::cancel_on_signal()?);
    let watchdog = start_watchdog(&args, limits.clone(), start)?;
    let model = args.model.load(args.horizon)?;
    args.error.warn();
    let horizon = args.horizon.unwrap_or(Horizon::Steps(model.horizon()));

    let reporter = Reporter::new(horizon, args.error.accuracy(), !args.json, watchdog);
    let solver = Solver::new(&model)
        .horizon(horizon)
        .from_start(args.model.from_start)
        .cancel_with(limits.cancel)
        .on_stage(|stage| reporter.stage(stage))
        .on_pass(|pass| reporter.pass(pass))
        .on_warning(|warning| reporter.warning(warning));
    let solution = args.resources.apply(args.error.apply(solver), start.elapsed()).solve()?;
    let printed = reporter.finish();

    solution.warnings().iter().for_each(messages::warn);
    // A run with nothing to show does not replace an earlier solution.
    let out = out.filter(|out| !(summary::is_empty(&solution) && out.exists()));
    let saved = out.as_ref().map_or(Ok(()), |out| save(&solution, out));
    let printed = printed.and_then(|()| Summary::of(&solution)?.print(args.json));
    advice::why_illegal(&solution)?.iter().for_each(messages::warn);
    match saved.and(printed) {
        Ok(()) | Err(Failure::ClosedPipe) => check_ending(&solution, out.as_ref()),
        failure => failure,
    }
}

fn start_watchdog(args: &Args, limits: Limits, start: Instant) -> Result<Watchdog> {
    let (as_json, accuracy) = (args.json, args.error.accuracy());
    Watchdog::start(limits, start, move |stop| {
        // The limit is what the user must hear of, even if the output is closed.
        let _ = Summary::empty(stop, start.elapsed()).print(as_json);
        Failure::Stopped(advice::before_any_stage(stop, accuracy, Spelling::Flags))
    })
}

/// Fails if the run was cut short.
fn check_ending(solution: &Solution, saved_in: Option<&OutputFile>) -> Result {
    let Some(ending) = advice::ending(solution, Spelling::Flags) else { return Ok(()) };
    let kept = match saved_in {
        _ if summary::is_empty(solution) => String::new(),
        Some(file) => format!("\nWhat was finished is in {}.", file.path().display()),
        None => "\nNothing was saved, since there was no --out.".to_owned(),
    };
    Err(Failure::Stopped(ending + &kept))
}

fn save(solution: &Solution, out: &OutputFile) -> Result {
    let failed = |cause| hmdp_formats::Error::Write { name: out.path().display().to_string(), cause };
    out.write(|file| Ok(hmdp_formats::solution::write(solution, file).map_err(failed)?))
}
