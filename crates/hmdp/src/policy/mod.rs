//! What to do: the best action at a state, and the same in closed form.

mod choice;
mod closed_form;
mod inside;
mod refusal;
mod ties;

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

pub use choice::Choice;
pub use closed_form::{ClosedForm, Plan};
use inside::{Chooser, Point};
use lp_oracle::dense::Lanes;
pub use refusal::Refusal;
use xadd_core::backup::{Backup, Best, Transition, illegal_wins};
use xadd_core::{BoolVar, Var, Xadd};

use crate::compile::{Domain, Problem, widened};
use crate::regress::{Regression, elimination_order};
use crate::solver::Allowance;
use crate::{Action, QueryError, Stage, State};

/// The greedy policy of one stage. Clones are cheap.
#[derive(Clone)]
pub struct Policy(Arc<Parts>);

struct Parts {
    stage: Stage,
    /// V of the stage before.
    previous: Xadd,
    domain: Domain,
    /// For each action, that V with the booleans summed out that can be. There are none at stage 0.
    futures: Vec<Xadd>,
    /// For each action, the transition to its future.
    transitions: Vec<Transition>,
}

impl fmt::Debug for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Policy").field("horizon", &self.0.stage.horizon()).finish()
    }
}

type AxisRanges = Vec<(usize, RangeInclusive<f64>)>;

impl Policy {
    pub(crate) fn new(stage: &Stage) -> Result<Self, QueryError> {
        let (solution, problem) = (&stage.solution, stage.solution.problem());
        let (previous, dynamics) =
            (solution.stage(stage.horizon().saturating_sub(1))?.value, solution.dynamics()?);
        let regression = Regression::new(problem, dynamics, &previous)?;
        let actions = if stage.horizon() == 0 { 0 } else { dynamics.len() };
        let futures: Vec<_> = (0..actions)
            .map(|action| regression.future(action, &mut Allowance::default()))
            .collect::<Result<_, _>>()?;
        let transitions =
            dynamics.iter().zip(&futures).map(|(dynamics, future)| dynamics.transition_to(problem, future));
        let transitions = transitions.collect::<Result<_, _>>()?;
        let domain = Domain::of(problem, dynamics, &stage.ranges().to_vec())?;
        Ok(Self(Arc::new(Parts { stage: stage.clone(), previous, domain, futures, transitions })))
    }

    fn problem(&self) -> &Problem {
        self.0.stage.solution.problem()
    }

    /// The best action at a state, or `None` if none is legal: [`Self::refusals`] then says why.
    ///
    /// The best parameters often put the next state exactly on a threshold, where one rounding error makes
    /// the move illegal. These keep clear of it, at a cost of at most `1e-6·max(1, |V|)`, and have few digits.
    pub fn decide(&self, state: &State) -> Result<Option<Choice>, QueryError> {
        self.0.stage.check(state)?;
        let (model, mut chooser) = (&self.problem().model, Chooser::default());
        let point = self.problem().store.frame().point(state.reals().iter().copied());
        for (number, action) in model.actions().iter().enumerate().take(self.0.futures.len()) {
            if action.parameters().is_empty() && action.noises().is_empty() && action.switches().is_empty() {
                chooser.offer_plain(number, self.plain_quality(number, state, &point)?);
            } else {
                let ranges = self.parameter_ranges(action);
                chooser.offer(
                    number,
                    &self.quality_of_parameters(number, state, None)?,
                    &self.box_at(state, ranges.clone()),
                    ranges,
                )?;
            }
        }
        Ok(chooser.choose().map(|point| self.choice(&point)))
    }

    fn choice(&self, point: &Point) -> Choice {
        let Problem { model, layout, .. } = self.problem();
        let action = &model.actions()[point.action];
        let is_on = |switch: &BoolVar| point.booleans.get(layout.place(*switch).index()) == Some(&true);
        let switches: Vec<_> = action.switches().iter().copied().filter(is_on).collect();
        let parameters =
            action.parameters().iter().map(|(var, _)| *var).zip(point.values.iter().copied()).collect();
        let name = model.action_label(action, &switches);
        Choice { model: model.clone(), action: point.action, name, parameters, switches }
    }

    fn parameter_ranges(&self, action: &Action) -> AxisRanges {
        action
            .parameters()
            .iter()
            .map(|(var, range)| (self.problem().layout.axis(action, *var), range.clone()))
            .collect()
    }

    /// A box that is a single point in the state.
    fn box_at(
        &self,
        state: &State,
        used: impl IntoIterator<Item = (usize, RangeInclusive<f64>)>,
    ) -> Vec<RangeInclusive<f64>> {
        self.problem().layout.ranges(&state.reals().iter().map(|&x| x..=x).collect::<Vec<_>>(), used)
    }

    /// The value of a boolean of the store that the state decides, or the switches, if they are given.
    fn known(&self, place: BoolVar, state: &State, switches: Option<&[BoolVar]>) -> Option<bool> {
        let Problem { model, layout, .. } = self.problem();
        let var = layout.owner(place)?;
        match model.boolean_role(var) {
            crate::Role::State(at) => Some(state.booleans()[at]),
            crate::Role::Parameter => switches.map(|on| on.contains(&var)),
            _ => None,
        }
    }

    /// Q of an action that leaves nothing to choose. It builds no diagram, so it is quick.
    fn plain_quality(&self, action: usize, state: &State, point: &Lanes) -> Result<f64, QueryError> {
        let dynamics = &self.0.stage.solution.dynamics()?[action];
        let is_true = |place| self.known(BoolVar::new(place), state, None) == Some(true);
        let transition = &self.0.transitions[action];
        let mode = &transition.modes[transition.dispatch.value_at(point, is_true) as usize];
        let future = |which: usize, next: &Lanes| {
            let given = &transition.assignments[mode.futures[which]];
            let is_true = |place| {
                given
                    .binary_search_by_key(&place, |(var, _)| var.index())
                    .map_or_else(|_| is_true(place), |at| given[at].1)
            };
            self.0.futures[action].value_at(next, is_true)
        };
        let late_reward = dynamics.late_reward.as_ref().map_or(0.0, |reward| reward.value_at(point, is_true));
        Ok(illegal_wins(mode.step.value_at(&self.problem().store, point, &future) + late_reward))
    }

    /// Q at a state, as a function of what `used` and the switches leave open, with `eliminate` optimised away.
    fn quality(
        &self,
        action: usize,
        (state, switches): (&State, Option<&[BoolVar]>),
        used: AxisRanges,
        eliminate: &[(usize, Best)],
    ) -> Result<Xadd, QueryError> {
        let dynamics = &self.0.stage.solution.dynamics()?[action];
        let known = |place| self.known(place, state, switches);
        let store = self.problem().store.within(&self.box_at(state, used))?;
        let (future, transition) =
            (self.0.futures[action].given(known)?, self.0.transitions[action].given(known)?);
        let quality = Backup::run_all(&[Backup {
            store: &store,
            future: &future,
            transition: &transition,
            eliminate,
        }])?
        .swap_remove(0);
        Ok(match &dynamics.late_reward {
            Some(reward) => quality.plus(1.0, &reward.given(known)?)?,
            None => quality,
        })
    }

    /// Q at a state under the worst noise, on a little more than the parameters' ranges.
    fn quality_of_parameters(
        &self,
        action: usize,
        state: &State,
        switches: Option<&[BoolVar]>,
    ) -> Result<Xadd, QueryError> {
        let (definition, noises) = (&self.problem().model.actions()[action], &self.0.domain.noises[action]);
        let parameters =
            self.parameter_ranges(definition).into_iter().map(|(axis, range)| (axis, widened(&range)));
        let noise_order = &elimination_order(self.problem(), action)[..noises.len()];
        self.quality(
            action,
            (state, switches),
            parameters.chain(noises.iter().cloned()).collect(),
            noise_order,
        )
    }

    /// The noise that is worst after a choice, or `None` if none is legal.
    pub(crate) fn worst_noise(
        &self,
        state: &State,
        choice: &Choice,
    ) -> Result<Option<Vec<(Var, f64)>>, QueryError> {
        let (action, noises) =
            (&self.problem().model.actions()[choice.action], &self.0.domain.noises[choice.action]);
        if noises.is_empty() {
            return Ok(Some(Vec::new()));
        }
        let fixed =
            choice.parameters.iter().map(|&(var, x)| (self.problem().layout.axis(action, var), x..=x));
        let wide = noises.iter().map(|(axis, range)| (*axis, widened(range)));
        let quality = self.quality(
            choice.action,
            (state, Some(&choice.switches)),
            fixed.clone().chain(wide).collect(),
            &[],
        )?;
        let mut chooser = Chooser::default();
        chooser.offer(
            choice.action,
            &quality.scale(-1.0)?,
            &self.box_at(state, fixed.chain(noises.iter().cloned())),
            noises.clone(),
        )?;
        Ok(chooser
            .choose()
            .map(|point| action.noises().iter().map(|(var, _)| *var).zip(point.values).collect()))
    }
}
