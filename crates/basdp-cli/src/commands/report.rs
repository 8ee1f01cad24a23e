//! `basdp report`.

use std::path::PathBuf;

use crate::args::load_solution;
use crate::failure::Result;
use crate::messages;
use crate::output::OutputFile;

#[derive(clap::Args)]
#[command(after_help = "Example:
  basdp report rover2d.json --out rover2d.html")]
pub struct Args {
    /// A file written by `basdp solve --out`
    #[arg(value_name = "SOLUTION")]
    solution: PathBuf,
    /// The page to write
    #[arg(long, short, value_name = "FILE.html")]
    out: PathBuf,
}

pub fn run(args: Args) -> Result {
    let file = OutputFile::check(&args.out, &[&args.solution])?;
    let report = hmdp_view::report(&load_solution(&args.solution)?)?;
    report.caveats.iter().for_each(messages::warn);
    file.write(|out| Ok(out.write_all(report.html.as_bytes())?))
}
