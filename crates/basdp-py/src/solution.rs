//! A solution, and the questions that it answers.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use hmdp::{Horizon, Policy, Simulation, Stage, State};
use hmdp_formats::advice::{self, Spelling};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;

use crate::error::{Error, Result};
use crate::host;
use crate::model::Model;
use crate::rows::{self, Matrix};

type States<'py> = PyReadonlyArray2<'py, f64>;

/// A solution. A stage of `None` is the one with the most steps to go.
#[pyclass(frozen, module = "basdp._native")]
pub struct Solution {
    pub solution: hmdp::Solution,
    /// By stage. An agent asks for each once in every episode.
    policies: Mutex<HashMap<usize, Policy>>,
}

impl From<hmdp::Solution> for Solution {
    fn from(solution: hmdp::Solution) -> Self {
        Self { solution, policies: Mutex::default() }
    }
}

#[pymethods]
impl Solution {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> Result<Self> {
        host::interruptible(py, move |_| Ok(hmdp_formats::solution::load(path)?.into()))
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, saved: &[u8]) -> Result<Self> {
        host::detached(py, || Ok(hmdp_formats::solution::read("the pickle", saved)?.into()))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        host::detached(py, || Ok(hmdp_formats::solution::save(&self.solution, path)?))
    }

    fn to_bytes(&self, py: Python<'_>) -> Result<Vec<u8>> {
        host::detached(py, || {
            let mut bytes = Vec::new();
            hmdp_formats::solution::write(&self.solution, &mut bytes).map_err(Error::internal)?;
            Ok(bytes)
        })
    }

    fn model(&self) -> Model {
        Model::built(self.solution.model().clone(), self.solution.options().horizon)
    }

    /// At the start, if there is one and the whole horizon has an answer.
    fn bracket(&self, py: Python<'_>) -> Result<Option<(f64, f64)>> {
        host::detached(py, || Ok(self.solution.bracket().map(|bracket| bracket.into_inner())))
    }

    fn stop(&self) -> &'static str {
        advice::stop_name(self.solution.stop())
    }

    fn seconds(&self) -> f64 {
        self.solution.seconds()
    }

    fn last_stage(&self) -> usize {
        self.solution.last_stage()
    }

    /// Whether it was stopped before it had anything to answer with.
    fn is_empty(&self) -> bool {
        self.last_stage() == 0 && self.solution.options().horizon != Horizon::Steps(0)
    }

    fn is_endless(&self) -> bool {
        self.solution.options().horizon == Horizon::Infinite
    }

    /// What must be known to use its answers: the model's notes, the solver's warnings, and why the solve fell short.
    fn caveats(&self) -> Vec<String> {
        let ending = advice::ending(&self.solution, Spelling::Keywords);
        self.solution.model().notes().iter().chain(self.solution.warnings()).cloned().chain(ending).collect()
    }

    /// Why the start's value is −∞, if it is.
    fn why_illegal(&self, py: Python<'_>) -> Result<Vec<String>> {
        host::detached(py, || Ok(Vec::from_iter(advice::why_illegal(&self.solution)?)))
    }

    fn values<'py>(&self, states: States<'py>, stage: Option<usize>) -> Result<Matrix<'py>> {
        self.numbers(&states, stage, |stage, state| Ok([stage.value(state)?]))
    }

    fn error_bounds<'py>(&self, states: States<'py>, stage: Option<usize>) -> Result<Matrix<'py>> {
        self.numbers(&states, stage, |stage, state| Ok([stage.error_bound_at(state)?]))
    }

    fn brackets<'py>(&self, states: States<'py>, stage: Option<usize>) -> Result<Matrix<'py>> {
        self.numbers(&states, stage, |stage, state| Ok(stage.bracket(state)?.into_inner().into()))
    }

    fn choices<'py>(&self, states: States<'py>, stage: Option<usize>) -> Result<Matrix<'py>> {
        let (model, policy) = (self.solution.model(), self.policy(states.py(), stage)?);
        rows::answer_each(model, &states, rows::of_choice(model, None).count(), |state, answers| {
            answers.extend(rows::of_choice(model, policy.decide(state)?.as_ref()));
            Ok(())
        })
    }

    /// Why no action is legal at a state.
    fn why_stuck(&self, py: Python<'_>, state: Vec<f64>, stage: Option<usize>) -> Result<String> {
        let (model, policy) = (self.solution.model(), self.policy(py, stage)?);
        host::detached(py, || {
            let state = rows::to_state(model, &state)?;
            let reasons = policy.refusals(&state)?.into_iter().map(|refusal| match model.actions() {
                [_] => format!("\n  {}", refusal.reason),
                _ => format!("\n  {refusal}"),
            });
            let reasons: String = reasons.collect();
            Ok(format!("no action is legal at {}{reasons}", hmdp_view::describe_state(model, &state)))
        })
    }

    /// The mean return, its standard error, and for each step a row: the episode, the step, the stage, the state,
    /// the choice and the reward.
    fn simulate<'py>(
        &self,
        py: Python<'py>,
        start: Vec<f64>,
        stage: Option<usize>,
        episodes: usize,
        seed: u64,
    ) -> Result<(f64, f64, Matrix<'py>)> {
        let (solution, is_endless) = (self.solution.clone(), self.is_endless());
        let width = 3 + start.len() + rows::of_choice(solution.model(), None).count() + 1;
        let (returns, numbers) = host::interruptible(py, move |cancel| {
            let (model, first) = (solution.model(), stage_of(&solution, stage)?.horizon());
            let is_stationary = is_endless && model.discount() < 1.0;
            let mut numbers = Vec::new();
            let simulation = Simulation::new(&solution).start(rows::to_state(model, &start)?).stage(first);
            let simulation = simulation.episodes(episodes).seed(seed).cancel_with(cancel).on_step(|step| {
                let stage = if is_stationary { first } else { first - step.step };
                numbers.extend([step.episode, step.step, stage].map(|count| count as f64));
                numbers.extend(rows::of_state(step.state).chain(rows::of_choice(model, step.choice)));
                numbers.push(step.reward);
            });
            Ok((simulation.run()?, numbers))
        })?;
        Ok((returns.mean, returns.std_error, rows::to_matrix(py, numbers, width)?))
    }

    /// The page, and what it had to leave out.
    fn report(&self, py: Python<'_>) -> Result<(String, Vec<String>)> {
        let solution = self.solution.clone();
        let report = host::interruptible(py, move |_| Ok(hmdp_view::report(&solution)?))?;
        Ok((report.html, report.caveats))
    }
}

impl Solution {
    fn numbers<'py, const N: usize>(
        &self,
        states: &States<'py>,
        stage: Option<usize>,
        ask: impl Fn(&Stage, &State) -> Result<[f64; N]> + Sync,
    ) -> Result<Matrix<'py>> {
        let stage = host::detached(states.py(), || stage_of(&self.solution, stage))?;
        rows::answer_each(self.solution.model(), states, N, |state, answers| {
            ask(&stage, state).map(|row| answers.extend(row))
        })
    }

    fn policy(&self, py: Python<'_>, stage: Option<usize>) -> Result<Policy> {
        let stage = host::detached(py, || stage_of(&self.solution, stage))?;
        let (horizon, known) =
            (stage.horizon(), || self.policies.lock().unwrap_or_else(PoisonError::into_inner));
        if horizon == 0 {
            return Err(Error::input(
                "`stage` is the number of steps to go, and with none there is no action",
            ));
        } else if let Some(policy) = known().get(&horizon) {
            return Ok(policy.clone());
        }
        let policy = host::interruptible(py, move |_| Ok(stage.policy()?))?;
        Ok(known().entry(horizon).or_insert(policy).clone())
    }
}

pub fn stage_of(solution: &hmdp::Solution, stage: Option<usize>) -> Result<Stage> {
    Ok(stage.map_or_else(|| solution.final_stage(), |stage| solution.stage(stage))?)
}
