//! The policy as a diagram, whose leaves name an action and give its parameters as affine functions.
use std::fmt;

use xadd_core::backup::{Backup, Best};
use xadd_core::choice::{Approach, Record};
use xadd_core::{BoolVar, LinExpr, Var, Xadd};

use super::inside::{Chooser, Point};
use super::ties::join_regions;
use super::{Choice, Policy};
use crate::compile::Problem;
use crate::regress::{Regression, elimination_order};
use crate::{Model, QueryError, State, tolerance};

/// What to do in one region of a [`ClosedForm`].
///
/// It shows as "order1" or "move, ax = just below 50 - x". A precision, as in `{:.4}`, counts significant digits.
#[derive(Clone, Debug)]
pub struct Plan {
    model: Model,
    action: usize,
    name: String,
    parameters: Vec<(Var, LinExpr, Approach)>,
    switches: Vec<BoolVar>,
}

impl Plan {
    /// Its place among the model's actions.
    pub fn action(&self) -> usize {
        self.action
    }

    /// The action's name, with those of the switches that are on.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Each parameter as a function of the state, with the side that is meant.
    ///
    /// The function's variables are those of [`ClosedForm::diagram`], not the model builder's:
    /// [`Model::diagram_real`] converts. It can be evaluated on [`State::reals`].
    pub fn parameters(&self) -> &[(Var, LinExpr, Approach)] {
        &self.parameters
    }

    /// The switches that are on.
    pub fn switches(&self) -> &[BoolVar] {
        &self.switches
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)?;
        for (var, value, approach) in &self.parameters {
            let side = match approach {
                Approach::JustBelow => "just below ",
                Approach::JustAbove => "just above ",
                _ => "",
            };
            write!(f, ", {} = {side}", self.model.real_name(*var))?;
            value.display_with(|var| self.model.reals()[var.index()].name()).fmt(f)?;
        }
        Ok(())
    }
}

/// The policy of one stage, for every state at once.
#[derive(Clone, Debug)]
pub struct ClosedForm {
    policy: Policy,
    diagram: Xadd,
    plans: Vec<Plan>,
}

impl Policy {
    /// The policy as a diagram. It costs a few times what the stage did.
    ///
    /// Among equally good choices it takes the earlier action, leaves switches off, and prefers a value that
    /// is reached to one that is only approached. A plan with parameters then takes over wherever it is as good
    /// as another, if that makes the diagram smaller.
    pub fn closed_form(&self) -> Result<ClosedForm, QueryError> {
        let (problem, dynamics) = (self.problem(), self.0.stage.solution.dynamics()?);
        let (regression, states) =
            (Regression::new(problem, dynamics, &self.0.previous)?, self.0.stage.value.store());
        let (mut qualities, mut unswept) = (Vec::new(), Vec::new());
        for (number, future) in self.0.futures.iter().enumerate() {
            let (store, order) = (self.0.domain.store(problem, number)?, elimination_order(problem, number));
            let (noises, parameters) = order.split_at(order.partition_point(|(_, best)| *best == Best::Min));
            let backup =
                Backup { store: &store, future, transition: &self.0.transitions[number], eliminate: noises };
            unswept.extend(Backup::run_all(&[backup])?);
            let mut quality = unswept[number].tagged(number)?;
            for &(axis, best) in parameters {
                quality = quality.best_along(axis, best)?;
            }
            quality = regression.with_late_reward(number, &quality, states)?;
            for &switch in problem.model.actions()[number].switches().iter().rev() {
                let fixed =
                    |value| quality.given(|place| (place == problem.layout.place(switch)).then_some(value));
                quality = states.max_of(&[fixed(false)?, fixed(true)?.tagged(switch.index())?])?;
            }
            qualities.push(quality);
        }
        let earned = |record: &Record| {
            let (number, on) = (record.tags[0], &record.tags[1..]);
            let switch = |place| {
                let var = problem
                    .layout
                    .owner(place)
                    .filter(|var| problem.model.actions()[number].switches().contains(var))?;
                Some(on.contains(&var.index()))
            };
            let quality = unswept[number].given(switch)?.at_settings(record, states)?;
            Ok(regression.with_late_reward(number, &quality, states)?.given(switch)?)
        };
        let value = states.max_of(&qualities)?;
        let (numbered, records) = join_regions(value.records()?, &value, earned)?;
        let plans = records.into_iter().map(|record| plan(problem, record)).collect();
        Ok(ClosedForm { policy: self.clone(), diagram: self.0.stage.over_states(&numbered)?, plans })
    }
}

/// The first tag is the action, and the others are the switches that are on.
fn plan(problem: &Problem, Record { tags, settings }: Record) -> Plan {
    let (model, action) = (problem.model.clone(), &problem.model.actions()[tags[0]]);
    let switches: Vec<_> = tags[1..].iter().rev().map(|&tag| BoolVar::new(tag)).collect();
    let parameters = action.parameters().iter().zip(settings.into_iter().rev());
    let parameters = parameters.map(|((var, _), (_, value, approach))| (*var, value, approach)).collect();
    Plan { action: tags[0], name: model.action_label(action, &switches), parameters, switches, model }
}

impl ClosedForm {
    /// A function of the state whose value is a place in [`Self::plans`], or −∞ where nothing is legal.
    pub fn diagram(&self) -> &Xadd {
        &self.diagram
    }

    /// The distinct plans.
    pub fn plans(&self) -> &[Plan] {
        &self.plans
    }

    /// The plan for a state, or `None` where nothing is legal.
    pub fn plan_at(&self, state: &State) -> Result<Option<&Plan>, QueryError> {
        self.policy.0.stage.check(state)?;
        let place = self.diagram.evaluate(state.reals(), state.booleans())?;
        Ok((place >= 0.0).then(|| &self.plans[place as usize]))
    }

    /// The plan for a state, in numbers that keep clear of thresholds as those of [`Policy::decide`] do.
    pub fn decide(&self, state: &State) -> Result<Option<Choice>, QueryError> {
        let Some(plan) = self.plan_at(state)? else { return Ok(None) };
        let (policy, mut chooser) = (&self.policy, Chooser::default());
        let ranges = policy.parameter_ranges(&plan.model.actions()[plan.action]);
        let values = plan.parameters.iter().map(|(_, value, _)| value.evaluate(state.reals()));
        let target: Vec<f64> =
            values.zip(&ranges).map(|(x, (_, range))| x.clamp(*range.start(), *range.end())).collect();
        if !target.is_empty() {
            let near = ranges.iter().zip(&target).map(|((axis, range), x)| {
                let reach = tolerance::NEIGHBOURHOOD * (range.end() - range.start());
                (*axis, (x - reach).max(*range.start())..=(x + reach).min(*range.end()))
            });
            let quality = policy.quality_of_parameters(plan.action, state, Some(&plan.switches))?;
            chooser.offer(plan.action, &quality, &policy.box_at(state, near), ranges)?;
            chooser.aim_at(&target);
        }
        let values = chooser.choose().map_or(target, |point| point.values);
        let choice = policy.choice(&Point { action: plan.action, values, booleans: Vec::new() });
        Ok(Some(Choice { name: plan.name.clone(), switches: plan.switches.clone(), ..choice }))
    }
}
