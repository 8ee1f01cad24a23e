//! `basdp export`.

use std::path::PathBuf;

use hmdp_view::{Notation, Subject, TextOptions, View};
use xadd_core::text::xaddpy_renames;

use crate::args::{StageArgs, WindowArgs};
use crate::failure::{Failure, Result};
use crate::messages;
use crate::output::{self, OutputFile};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  basdp export rover2d.json --policy --format cases
  basdp export inventory2.json --policy --format cases --at d=true --range x1=0..500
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
    #[command(flatten)]
    window: WindowArgs,
    /// With --format cases: write every step from this stage on
    #[arg(long, conflicts_with = "ordered")]
    over_time: bool,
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
    let view = args.window.apply(View::new(&solution, args.source.stage(&solution)?))?;
    let subject = if args.policy { Subject::Policy } else { Subject::Value };
    let mut options = TextOptions::new(match args.format {
        Format::Dot => Notation::Dot,
        Format::Cases => Notation::Cases,
        Format::Xadd => Notation::Xaddpy,
    });
    (options.digits, options.ordered) = (args.digits.map(usize::from), args.ordered);

    let text = match (args.over_time, options.notation) {
        (false, _) => view.text(&subject, &options)?,
        (true, Notation::Cases) => view.text_over_time(&subject, options.digits)?,
        (true, _) => return Err(Failure::input("--over-time goes with --format cases only")),
    };
    if !args.over_time {
        view.coverage()?.iter().for_each(messages::note);
    }
    if options.notation == Notation::Xaddpy {
        for (name, symbol) in xaddpy_renames(view.stage().value_function()?.store().space()) {
            messages::note(format_args!("{name} is written as {symbol}"));
        }
    }
    match file {
        Some(file) => file.write(|out| Ok(out.write_all(text.as_bytes())?)),
        None => output::print(text),
    }
}
