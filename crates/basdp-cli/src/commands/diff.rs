//! `basdp diff`.

use std::path::PathBuf;

use serde_json::json;

use crate::args::{load_solution, stage_of};
use crate::failure::Result;
use crate::messages;
use crate::{json, output, values};

#[derive(clap::Args)]
#[command(after_help = "Example:
  basdp diff exact.json approximate.json --stage 5")]
pub struct Args {
    /// A solution
    a: PathBuf,
    /// Another, with the same state variables
    b: PathBuf,
    /// The number of steps to go [default: each one's horizon, or its last stage finished]
    #[arg(long, value_name = "H", value_parser = values::stage, allow_negative_numbers = true)]
    stage: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result {
    let (a, b) = (load_solution(&args.a)?, load_solution(&args.b)?);
    let (first, second) = (stage_of(&a, args.stage)?, stage_of(&b, args.stage)?);
    let hmdp::Gap { size: gap, state: at, .. } = first.largest_gap(&second)?;
    if first.horizon() != second.horizon() {
        let (first, second) = (first.horizon(), second.horizon());
        messages::warn(format_args!(
            "this compares stage {first} with stage {second}; --stage takes the same of both"
        ));
    }
    if args.json {
        json::print(&json!({ "max_abs": json::number(gap), "at": json::state(a.model(), &at) }))
    } else {
        output::print_fields(&[
            ("max_abs", output::number(gap)),
            ("at", hmdp_view::describe_state(a.model(), &at)),
        ])
    }
}
