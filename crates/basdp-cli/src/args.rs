//! Arguments that several commands share.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use hmdp::{Horizon, Model, Solution, SolveError, Stage, State};
use hmdp_formats::{ReadOptions, Source, advice, parse_model, solution, states};
use hmdp_view::View;

use crate::failure::Result;
use crate::messages;
use crate::values;
use crate::values::Bound;

/// What messages call the file `-`.
pub const STANDARD_INPUT: &str = "standard input";

/// A model's files, and how to read them.
#[derive(clap::Args)]
pub struct ModelArgs {
    /// A .cmdp file; or an RDDL domain and its instance, in one file or two; `-` is standard input
    #[arg(value_name = "MODEL", required = true, num_args = 1..=2, action = clap::ArgAction::Set)]
    pub files: Vec<PathBuf>,
    /// Set the range of a state variable or action parameter; may be repeated
    #[arg(long, value_name = "NAME=LO..HI", value_parser = values::bound)]
    bound: Vec<Bound>,
    /// Set one variable of the initial state; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    start: Vec<Assignment>,
    /// Cover only the states that the initial state can lead to
    #[arg(long)]
    pub from_start: bool,
    /// RDDL: pick one of several instances
    #[arg(long, value_name = "NAME")]
    instance: Option<String>,
    /// RDDL: put K weighted points in place of Normal and Uniform noise; no bound covers that change
    #[arg(long, value_name = "K", value_parser = values::count)]
    noise_points: Option<usize>,
    /// RDDL: count real action fluents in max-nondef-actions, as pyRDDLGym does
    #[arg(long)]
    count_real_actions: bool,
}

impl ModelArgs {
    /// Reads the model, and prints its warnings.
    pub fn load(&self, horizon: Option<Horizon>) -> Result<Model> {
        let mut options = ReadOptions::default();
        for Bound { name, ends, numbers } in self.bound.iter().cloned() {
            match numbers {
                Some(range) => options.bounds.push((name, range)),
                None => options.label_bounds.push((name, ends)),
            }
        }
        options.start = self.start.iter().map(|given| (given.name.clone(), given.value.clone())).collect();
        options.from_start = self.from_start;
        options.instance.clone_from(&self.instance);
        options.horizon = horizon;
        options.noise_points = self.noise_points;
        options.count_real_actions = self.count_real_actions;
        let read = |path: &PathBuf| match path == "-" {
            true => Source::from_reader(STANDARD_INPUT, std::io::stdin().lock()),
            false => Source::read(path),
        };
        let sources = self.files.iter().map(read).collect::<std::result::Result<Vec<_>, _>>()?;
        let loaded = parse_model(&sources, &options)?;
        loaded.warnings.iter().for_each(messages::advise);
        if self.from_start && loaded.model.initial_state().is_none() {
            return Err(SolveError::NoInitialState.into());
        }
        Ok(loaded.model)
    }
}

/// A solution file, and one of its stages.
#[derive(clap::Args)]
pub struct StageArgs {
    /// A file written by `basdp solve --out`
    #[arg(value_name = "SOLUTION")]
    pub solution: PathBuf,
    /// The number of steps to go [default: the horizon, or the last stage finished]
    #[arg(long, value_name = "H", value_parser = values::stage, allow_negative_numbers = true)]
    pub stage: Option<usize>,
}

impl StageArgs {
    pub fn load(&self) -> Result<Solution> {
        load_solution(&self.solution)
    }

    pub fn stage(&self, solution: &Solution) -> Result<Stage> {
        stage_of(solution, self.stage)
    }
}

/// Reads a solution, and prints the caveats that come with its model.
pub fn load_solution(path: &Path) -> Result<Solution> {
    let solution = solution::load(path)?;
    solution.model().notes().iter().for_each(messages::note);
    Ok(solution)
}

/// The stage asked for, or else the solution's last.
pub fn stage_of(solution: &Solution, stage: Option<usize>) -> Result<Stage> {
    if let Some(horizon) = stage {
        return Ok(solution.stage(horizon)?);
    }
    let last = solution.final_stage()?;
    match (advice::is_complete(solution.stop()), solution.passes()) {
        (true, _) => {}
        (false, []) => messages::note(format_args!(
            "the solve was stopped early, so this is its last stage, {}",
            last.horizon()
        )),
        (false, _) => messages::note("the solve was stopped early, so its bracket is wider than was asked"),
    }
    Ok(last)
}

/// The part of a stage's states to show.
#[derive(clap::Args)]
pub struct WindowArgs {
    /// Hold a variable at a value; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    at: Vec<Assignment>,
    /// Show only this range of a variable; may be repeated
    #[arg(long, value_name = "NAME=LO..HI", value_parser = values::bound)]
    range: Vec<Bound>,
}

impl WindowArgs {
    pub fn apply(&self, mut view: View) -> Result<View> {
        for Assignment { name, value } in &self.at {
            view = view.at(name, value)?;
        }
        for Bound { name, ends: [low, high], .. } in &self.range {
            view = view.range(name, low, high)?;
        }
        Ok(view)
    }
}

/// A state, given on the command line.
#[derive(clap::Args)]
pub struct StateArgs {
    /// The state; a variable that is left out has its value in the model's initial state
    #[arg(value_name = "NAME=VALUE")]
    assignments: Vec<Assignment>,
}

impl StateArgs {
    pub fn read(&self, model: &Model) -> Result<State> {
        Ok(states::from_pairs(model, self.assignments.iter().map(|given| (&given.name, &given.value)))?)
    }
}

/// `NAME=VALUE`, as yet unchecked against a model.
#[derive(Clone)]
pub struct Assignment {
    pub name: String,
    pub value: String,
}

impl FromStr for Assignment {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, such as x=2.5")?;
        Ok(Self { name: name.trim().to_owned(), value: value.trim().to_owned() })
    }
}
