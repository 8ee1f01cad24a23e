//! `basdp plot`.

use std::path::{Path, PathBuf};

use hmdp::Solution;
use hmdp_view::{Subject, View};

use crate::args::{StageArgs, WindowArgs};
use crate::failure::{Failure, Result};
use crate::output::OutputFile;
use crate::{messages, values};

#[derive(clap::Args)]
#[command(after_help = "A variable that is on no axis and is not held has its value in the initial state.

Examples:
  basdp plot rover2d.json --range x=-60..100 --range y=-80..80 --out value.png
  basdp plot inventory2.json --policy --at d=true --out policy.svg
  basdp plot shop.json --over-time --out reorder-points.png")]
pub struct Args {
    #[command(flatten)]
    source: StageArgs,
    /// The variable across; without --y the picture is a curve [default: the first two, as a map]
    #[arg(long, value_name = "NAME")]
    x: Option<String>,
    /// The variable upwards
    #[arg(long, value_name = "NAME")]
    y: Option<String>,
    #[command(flatten)]
    window: WindowArgs,
    /// Show the best action and the amounts of its parameters, rather than the value
    #[arg(long)]
    policy: bool,
    /// Show only the amount that the policy chooses of this parameter
    #[arg(long, value_name = "NAME")]
    amount: Option<String>,
    /// Show the policy at every step, with the step across and one variable upwards
    #[arg(long)]
    over_time: bool,
    /// Show the median and quantiles of each variable over N simulated episodes
    #[arg(long, value_name = "N", value_parser = values::count,
          conflicts_with_all = ["x", "y", "range", "policy", "amount", "over_time"])]
    episodes: Option<usize>,
    /// The picture to write: FILE.svg or FILE.png
    #[arg(long, short, value_name = "FILE")]
    out: PathBuf,
}

enum Format {
    Svg,
    Png,
}

impl Format {
    fn of(path: &Path) -> Result<Self> {
        match path
            .extension()
            .and_then(|extension| extension.to_str())
            .map(str::to_ascii_lowercase)
            .as_deref()
        {
            Some("svg") => Ok(Self::Svg),
            Some("png") => Ok(Self::Png),
            _ => Err(Failure::input(format_args!("{} must end in .svg or .png", path.display()))),
        }
    }
}

pub fn run(args: Args) -> Result {
    let format = Format::of(&args.out)?;
    let file = OutputFile::check(&args.out, &[&args.source.solution])?;
    let mut view = args.window.apply(choose_stage(&args, &args.source.load()?)?)?;
    if let Some(name) = &args.x {
        view = view.x(name)?;
    }
    if let Some(name) = &args.y {
        view = view.y(name)?;
    }
    let subject = match args.amount {
        Some(name) => Subject::Amount(name),
        None if args.policy || args.over_time => Subject::Policy,
        None => Subject::Value,
    };
    let picture = match args.episodes {
        Some(count) => view.episodes_picture(count)?,
        None if args.over_time => view.picture_over_time(&subject)?,
        None => view.picture(&subject)?,
    };
    let bytes = match format {
        Format::Svg => picture.to_svg().into_bytes(),
        Format::Png => picture.to_png().map_err(Failure::internal)?,
    };
    file.write(|out| Ok(out.write_all(&bytes)?))
}

/// The stage asked for. By default it is the last, unless a picture of that would be a single point.
fn choose_stage(args: &Args, solution: &Solution) -> Result<View> {
    let stage = args.source.stage(solution)?;
    if args.source.stage.is_some() || args.over_time || args.episodes.is_some() {
        return Ok(View::new(solution, stage));
    }
    let view = View::first_with_extent(solution)?;
    let (last, shown) = (stage.horizon(), view.stage().horizon());
    if shown != last {
        messages::note(format_args!(
            "stage {last} covers only the start, so this is stage {shown}; --stage picks another, and --over-time shows all"
        ));
    }
    Ok(view)
}
