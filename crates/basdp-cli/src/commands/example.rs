//! `basdp example`.

use hmdp_formats::examples;

use crate::failure::{Failure, Result};
use crate::output;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  basdp example rover2d > rover2d.cmdp
  basdp example inventory --items 3 > inventory3.cmdp
  basdp example rover1d --rddl > rover1d.rddl")]
pub struct Args {
    /// The model to print; without it, they are listed
    name: Option<String>,
    /// For `inventory`: how many items it has [default: 2]
    #[arg(long, value_name = "N", requires = "name")]
    items: Option<usize>,
    /// Print it as RDDL, with the domain and the instance in one text
    #[arg(long, requires = "name", conflicts_with = "items")]
    rddl: bool,
}

pub fn run(args: Args) -> Result {
    match (args.name.as_deref(), args.items) {
        (None, _) => {
            let list = examples::list().iter().map(|example| (example.name, example.summary.to_owned()));
            output::print_fields(&list.collect::<Vec<_>>())
        }
        (Some(name), None) if args.rddl => output::print(examples::rddl_text(name)?),
        (Some(name), None) => output::print(examples::text(name)?),
        (Some("inventory"), Some(items)) => output::print(examples::inventory_text(items)?),
        (Some(_), Some(_)) => Err(Failure::input("--items goes with the example `inventory` only")),
    }
}
