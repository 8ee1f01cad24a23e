//! `basdp export`.

use std::path::PathBuf;

use xadd_core::text::{PrintError, Printer, xaddpy_renames};

use crate::args::StageArgs;
use crate::failure::{Failure, Result};
use crate::messages;
use crate::output::{self, OutputFile};
use crate::view;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  basdp export rover2d.json --policy --format cases
  basdp export rover2d.json --ordered --format dot --digits 4 --out rover2d.dot")]
pub struct Args {
    #[command(flatten)]
    source: StageArgs,
    /// The notation
    #[arg(long, value_enum)]
    format: Format,
    /// Write the policy in closed form, rather than the value
    #[arg(long)]
    policy: bool,
    /// Put the tests in one global order, as the paper does
    #[arg(long)]
    ordered: bool,
    /// Round to N significant digits [default: those that read back exactly]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=17))]
    digits: Option<u8>,
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Graphviz, with solid edges for true and dotted ones for false
    Dot,
    /// Case notation: a line for each region
    Cases,
    /// The text that the Python package xaddpy imports
    Xadd,
}

pub fn run(args: Args) -> Result {
    let file = args.out.as_ref().map(|path| OutputFile::check(path, &[&args.source.solution])).transpose()?;
    let solution = args.source.load()?;
    let stage = args.source.stage(&solution)?;
    let policy = args.policy.then(|| view::policy(&stage)).transpose()?;
    let mut diagram = match &policy {
        Some(policy) => policy.diagram().clone(),
        None => stage.value_function()?,
    };
    if args.ordered {
        diagram = xadd_approx::ordered(&diagram).map_err(|error| match error {
            xadd_approx::Error::TooLargeToOrder(_) => Failure::input(error),
            _ => Failure::internal(error),
        })?;
    }

    let (mut printer, digits) = (Printer::new(&diagram), args.digits.map(usize::from));
    if let Some(digits) = digits {
        printer = printer.digits(digits);
    }
    if let Some(policy) = &policy {
        let label =
            |plan: &hmdp::Plan| digits.map_or_else(|| plan.to_string(), |digits| format!("{plan:.digits$}"));
        printer = printer.labels(policy.plans().iter().map(label));
    }
    let text = match args.format {
        Format::Dot => printer.dot(),
        Format::Cases => printer.cases(),
        Format::Xadd => {
            for (name, symbol) in xaddpy_renames(diagram.store().space()) {
                messages::note(format_args!("{name} is written as {symbol}"));
            }
            printer.xaddpy()
        }
    };
    let text = text.map_err(|error| match error {
        PrintError::TooManyPaths(_) => Failure::input(error),
        _ => Failure::internal(error),
    })?;
    match file {
        Some(file) => file.write(|out| Ok(out.write_all(text.as_bytes())?)),
        None => output::print(text),
    }
}
