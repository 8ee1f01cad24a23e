//! `basdp plot`.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use hmdp::{Levels, Model, Var};
use hmdp_formats::states;
use xadd_plot::{Category, Plot};

use crate::args::{Assignment, StageArgs};
use crate::failure::{Failure, Result};
use crate::output::OutputFile;
use crate::{values, view};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  basdp plot rover2d.json --range x=-60..100 --range y=-80..80 --out value.png
  basdp plot inventory2.json --policy --at d=true --out policy.svg")]
pub struct Args {
    #[command(flatten)]
    source: StageArgs,
    /// The variable across; without --y the picture is a curve [default: the first two, as a map]
    #[arg(long, value_name = "NAME")]
    x: Option<String>,
    /// The variable upwards
    #[arg(long, value_name = "NAME")]
    y: Option<String>,
    /// Hold a variable at a value [default: the initial state's, else mid-range or false]; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    at: Vec<Assignment>,
    /// Show this range of an axis [default: the declared one]; may be repeated
    #[arg(long, value_name = "NAME=LO..HI", value_parser = values::bound)]
    range: Vec<(String, RangeInclusive<f64>)>,
    /// Show the best action, rather than the value
    #[arg(long)]
    policy: bool,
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
    let solution = args.source.load()?;
    let (model, stage) = (solution.model(), args.source.stage(&solution)?);
    if model.reals().is_empty() {
        return Err(Failure::input(
            "the model has no continuous variable to plot along; try `report` or `export`",
        ));
    }
    let policy = args.policy.then(|| view::policy(&stage)).transpose()?;
    let function = match &policy {
        Some(policy) => policy.diagram().clone(),
        None => stage.value_function()?,
    };

    let mut title = format!(
        "{} with {}",
        if args.policy { "Policy" } else { "Value" },
        view::time_left(&solution, &stage)
    );
    if stage.error_bound() > 0.0 && !args.policy {
        title += &format!(", within {}", view::bound(stage.error_bound()));
    }
    if !model.name().is_empty() {
        title = format!("{}: {}", model.name(), title.to_lowercase());
    }
    let mut plot = aim(Plot::new(&function).title(title), model, &args)?;
    if let Some(policy) = &policy {
        let categories =
            policy.plans().iter().map(|plan| Category::new(format!("{plan:.5}")).in_group(plan.name()));
        plot = plot.categories(categories).value_name("action");
    }
    let picture = plot.draw()?;
    let bytes = match format {
        Format::Svg => picture.to_svg().into_bytes(),
        Format::Png => picture.to_png()?,
    };
    file.write(|out| Ok(out.write_all(&bytes)?))
}

/// Sets the axes, their ranges, and the values of the other variables.
fn aim<'a>(mut plot: Plot<'a>, model: &Model, args: &Args) -> Result<Plot<'a>> {
    let anchor = view::anchor(model);
    for (at, real) in model.reals().iter().enumerate() {
        plot = plot.range(Var::new(at), real.range());
        if let Some(Levels::Labels(labels)) = real.levels() {
            plot = plot.levels(Var::new(at), labels);
        }
    }
    for (name, range) in &args.range {
        plot = plot.range(real(model, name)?, range.clone());
    }
    if let Some(name) = &args.x {
        plot = plot.x(real(model, name)?);
    }
    if let Some(name) = &args.y {
        plot = plot.y(real(model, name)?);
    }

    // Read as a whole state, so that values are spelt as `eval` takes them.
    let defaults: Vec<(&str, String)> =
        states::to_pairs(model, &anchor).map(|(name, value)| (name, value.to_string())).collect();
    let names: Vec<&str> = defaults.iter().map(|pair| pair.0).collect();
    let mut pairs = Vec::new();
    for given in &args.at {
        pairs.push((names[find(&names, &given.name, "a state variable")?], given.value.clone()));
    }
    let held: Vec<&str> = pairs.iter().map(|pair| pair.0).collect();
    pairs.extend(defaults.into_iter().filter(|(name, _)| !held.contains(name)));
    let state = states::from_pairs(model, pairs)?;
    for (at, _) in model.reals().iter().enumerate().filter(|(_, real)| held.contains(&real.name())) {
        plot = plot.at(Var::new(at), state.reals()[at]);
    }
    Ok(plot.through(state.reals(), state.booleans()))
}

/// The variable of a stage's diagrams that has this name.
fn real(model: &Model, name: &str) -> Result<Var> {
    let names: Vec<&str> = model.reals().iter().map(|real| real.name()).collect();
    find(&names, name, "a continuous state variable").map(Var::new)
}

/// The position of `name`, or else of the only name that differs from it just in case and spaces.
fn find(names: &[&str], name: &str, kind: &str) -> Result<usize> {
    let fold = |name: &str| name.replace(' ', "").to_lowercase();
    let alike: Vec<usize> = (0..names.len()).filter(|&at| fold(names[at]) == fold(name)).collect();
    let found =
        names.iter().position(|known| *known == name).or(alike.first().copied().filter(|_| alike.len() == 1));
    found.ok_or_else(|| {
        Failure::input(format_args!("`{name}` is not {kind}; the model has {}", names.join(", ")))
    })
}
