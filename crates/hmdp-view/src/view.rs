use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use hmdp::{Accuracy, Horizon, Model, Solution, Stage, State, Var};
use hmdp_formats::advice::Remedy;
use hmdp_formats::states::Field;

use crate::episodes::Episodes;
use crate::error::{Error, Result};
use crate::window::{self, Window, has_extent, overlap};

/// Enough episodes to tell where the policy goes, and which variables are clocks.
const SCOUTING_EPISODES: usize = 20;

/// The most steps that are shown over time.
const MOST_STEPS: usize = 1000;

/// What to show of a stage.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// The value.
    Value,
    /// The best action. A picture also has the amounts of its first few parameters.
    Policy,
    /// The amount that the policy chooses of the parameter with this name.
    Amount(String),
}

/// A stage of a solution, with the part of its states that is to be shown.
///
/// Names may differ from the model's in case and spaces, and values are spelt as in any state: `2.5`, `true`,
/// `@high`.
#[derive(Clone, Debug)]
#[must_use]
pub struct View {
    pub(crate) solution: Solution,
    pub(crate) stage: Stage,
    pub(crate) window: Window,
    pub(crate) axes: [Option<Var>; 2],
    scouts: Arc<OnceLock<Option<Episodes>>>,
}

impl View {
    /// All the states of `stage`, which must be a stage of `solution`.
    pub fn new(solution: &Solution, stage: Stage) -> Self {
        let window = Window::new(solution.model());
        Self { solution: solution.clone(), stage, window, axes: [None; 2], scouts: Arc::default() }
    }

    /// The stage with the most steps to go that has a range to draw along. That is the final stage, unless it
    /// covers only the start.
    pub fn first_with_extent(solution: &Solution) -> Result<Self> {
        let last = solution.final_stage()?;
        let is_drawable = |stage: &Stage| stage.ranges().iter().any(has_extent);
        let earlier = (1..=last.horizon()).rev().take(solution.reports().len());
        let mut stages = earlier.filter_map(|horizon| solution.stage(horizon).ok());
        Ok(Self::new(solution, stages.find(is_drawable).unwrap_or(last)))
    }

    /// The stage that is shown.
    pub fn stage(&self) -> &Stage {
        &self.stage
    }

    /// For a solution from the start, a sentence on which states the stage answers for. A text does not say.
    pub fn coverage(&self) -> Result<Option<String>> {
        if !self.solution.options().from_start {
            return Ok(None);
        }
        let ranges = self.model().reals().iter().zip(self.stage.ranges()).map(|(real, range)| {
            let ([low, high], name) =
                ([range.start(), range.end()].map(|end| Field::of_real(real, *end)), real.name());
            if low == high { format!("{name} = {low}") } else { format!("{name} in {low}..{high}") }
        });
        let has_gaps = self.stage.covered()?.range()?.is_some_and(|values| *values.start() == 0.0);
        let gaps = has_gaps.then(|| {
            "the booleans and labels that the start can lead to, which case notation lists".to_owned()
        });
        let limits: Vec<String> = ranges.chain(gaps).collect();
        Ok((!limits.is_empty())
            .then(|| format!("stage {} covers only {}", self.stage.horizon(), limits.join(", "))))
    }

    /// Holds a state variable at a value.
    pub fn at(mut self, name: &str, value: &str) -> Result<Self> {
        self.window.hold(self.solution.model(), name, value)?;
        Ok(self)
    }

    /// Shows only a range of a variable.
    pub fn range(mut self, name: &str, low: &str, high: &str) -> Result<Self> {
        self.window.narrow(self.solution.model(), name, [low, high])?;
        Ok(self)
    }

    /// Puts a variable on a picture's horizontal axis. Without [`Self::y`], the picture is a curve.
    pub fn x(mut self, name: &str) -> Result<Self> {
        self.axes[0] = Some(window::find_real(self.model(), name)?);
        Ok(self)
    }

    /// Puts a variable on the vertical axis, which makes the picture a map.
    pub fn y(mut self, name: &str) -> Result<Self> {
        self.axes[1] = Some(window::find_real(self.model(), name)?);
        Ok(self)
    }

    /// The same view of another stage.
    pub(crate) fn of_stage(&self, stage: Stage) -> Self {
        Self { stage, ..self.clone() }
    }

    pub(crate) fn model(&self) -> &Model {
        self.solution.model()
    }

    /// Whether the error bound varies with the state.
    pub(crate) fn has_own_bracket(&self) -> bool {
        matches!(self.solution.options().accuracy, Accuracy::Gap { .. })
    }

    pub(crate) fn parameter(&self, name: &str) -> Result<Var> {
        let (model, parameters) = (self.model(), self.model().parameters());
        Ok(parameters
            [window::find(parameters.iter().map(|var| model.real_name(*var)), name, "an action parameter")?])
    }

    /// A few episodes from the model's initial state, if it has one that can be played from.
    pub(crate) fn scouts(&self) -> Option<&Episodes> {
        let play = || {
            let (start, stage) = (self.model().initial_state()?, self.solution.final_stage().ok()?);
            Episodes::play(&self.solution, &stage, start, SCOUTING_EPISODES).ok()
        };
        self.scouts.get_or_init(play).as_ref()
    }

    pub(crate) fn is_clock(&self, at: usize) -> bool {
        self.scouts().is_some_and(|scouts| scouts.is_clock(at))
    }

    /// The value of a state variable at a step, from 1, if it has a course that every episode follows.
    pub(crate) fn course_at(&self, at: usize, step: usize) -> Option<f64> {
        self.scouts()?.course(at)?.get(step - 1).copied()
    }

    /// Each step from this stage on, counted from 1 at the horizon, with its number of steps to go.
    pub(crate) fn steps(&self) -> Result<Vec<(usize, usize)>> {
        let Horizon::Steps(asked) = self.solution.options().horizon else {
            return Err(Error::request(
                "with an infinite horizon, the value and the policy are the same at every step",
            ));
        };
        // The stages of a stopped solve are those of a shorter horizon, unless they depend on the steps before them.
        let counts_steps = self.solution.options().from_start || self.model().step().is_some();
        let last = if counts_steps { asked } else { self.solution.last_stage() };
        match self.stage.horizon() {
            steps @ 1..=MOST_STEPS => {
                Ok((1..=steps).rev().map(|horizon| (last + 1 - horizon, horizon)).collect())
            }
            steps => Err(Error::request(format_args!(
                "from 1 to {MOST_STEPS} steps can be shown over time, and this stage has {steps} to go"
            ))),
        }
    }

    /// The range to show of a variable when none is asked for, out of `whole`. What the start can reach is often
    /// far more than where the policy goes, so a solution from the start is shown around its episodes.
    pub(crate) fn usual_range(&self, at: usize, whole: &RangeInclusive<f64>) -> RangeInclusive<f64> {
        let usual = match self.solution.options().from_start {
            true => self.scouts().and_then(|scouts| scouts.surroundings(at)),
            false => Some(self.model().reals()[at].range()),
        };
        usual.and_then(|usual| overlap(&usual, whole)).filter(has_extent).unwrap_or(whole.clone())
    }

    /// The state that slices of this stage pass through.
    pub(crate) fn anchor(&self) -> Result<State> {
        self.window.check(&self.solution, &self.stage)?;
        let anchor =
            self.window.anchor(self.model(), &self.stage.covered()?, &window::default_state(self.model()))?;
        anchor.ok_or_else(|| {
            let stage = self.stage.horizon();
            let cause = format!("the solution covers only what its start can lead to, and at stage {stage} no such state has these values");
            Error::NotCovered(cause, Remedy::AllStates)
        })
    }
}
