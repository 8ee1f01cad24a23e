//! The policy as a diagram, whose leaves name an action and give its parameters as affine functions.
use std::fmt;
use std::ops::RangeInclusive;

use xadd_core::choice::{Approach, Record};
use xadd_core::{BoolVar, LinExpr, Store, Var, Xadd};

use super::choice::Choice;
use super::greedy::Decision;
use super::of_stage::Policy;
use super::ties::join_regions;
use crate::backup::{Allowance, Sums, by_state, regress};
use crate::compile::{Instruction, Program};
use crate::{Model, QueryError, SolveError, State};

/// What to do in one region of a [`ClosedForm`].
///
/// It shows as "order1" or "move, ax = just below 50 - x". A precision, as in `{:.4}`, counts significant digits.
#[derive(Clone, Debug)]
pub struct Plan {
    model: Model,
    program: usize,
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
        let (problem, states) = (self.problem(), self.stage.solved.value.store());
        let (numbered, records) = match self.stage.solved.coverage.sparse(problem) {
            None => self.joined_regions(states)?,
            Some(listed) => {
                let qualities = |bits: &[bool]| {
                    let known = problem.layout.assignment(bits);
                    let quality = |(number, program): (usize, &Program)| {
                        run(&states.leaf(0.0)?, &program.given(&known)?.recording(number))
                    };
                    self.programs.iter().enumerate().map(quality).collect()
                };
                by_state(problem, states, listed, qualities)?.records()?
            }
        };
        let plans = records.iter().map(|record| self.plan(record)).collect();
        Ok(ClosedForm { policy: self.clone(), diagram: self.stage.over_states(&numbered)?, plans })
    }

    /// The place of each state's record, and the records.
    fn joined_regions(&self, states: &Store) -> Result<(Xadd, Vec<Record>), SolveError> {
        let (mut before_choices, mut qualities) = (Vec::new(), Vec::new());
        for (number, program) in self.programs.iter().enumerate() {
            let list = program.recording(number);
            let (before, choices) = list.split_at(program.before_choices());
            before_choices.push(run(&states.leaf(0.0)?, before)?);
            qualities.push(run(&before_choices[number], choices)?);
        }
        let earned = |record: &Record| {
            let (plan, program) = (self.plan(record), &self.programs[record.tags[0]]);
            if !self.is_whole_everywhere(&plan) {
                return Ok(None);
            }
            let switches = plan.model.actions()[plan.action].switches();
            let switch = |place| {
                switches
                    .iter()
                    .any(|var| self.problem().layout.place(*var) == place)
                    .then(|| record.tags[1..].contains(&place.index()))
            };
            let quality = before_choices[plan.program].given(switch)?.at_settings(record, states)?;
            let rewards = program.instructions[program.before_choices()..]
                .iter()
                .filter(|instruction| !instruction.is_choice());
            Ok(Some(run(&quality, &rewards.cloned().collect::<Vec<_>>())?.given(switch)?))
        };
        let value = states.max_of(&qualities)?;
        join_regions(value.records()?, &value, earned)
    }

    /// Whether a plan's formulas give whole values to the whole parameters outside its own region too.
    fn is_whole_everywhere(&self, plan: &Plan) -> bool {
        let whole = &self.problem().layout.whole;
        let is_whole = |(var, slope): (Var, f64)| {
            slope.fract() == 0.0 && whole.contains(&plan.model.reals()[var.index()].var())
        };
        let mut values = plan.parameters.iter().filter(|(var, ..)| whole.contains(var));
        values.all(|(_, value, _)| value.constant().fract() == 0.0 && value.terms().all(is_whole))
    }

    /// The first tag is the program, and the others are the switches that are on.
    fn plan(&self, Record { tags, settings }: &Record) -> Plan {
        let (model, layout, number) =
            (&self.problem().model, &self.problem().layout, self.programs[tags[0]].action);
        let action = &model.actions()[number];
        let is_on = |switch: &BoolVar| tags[1..].contains(&layout.place(*switch).index());
        let switches: Vec<_> = action.switches().iter().copied().filter(is_on).collect();
        let parameter = |(var, range): &(Var, RangeInclusive<f64>)| match settings
            .iter()
            .find(|setting| setting.0.index() == layout.axis(action, *var))
        {
            Some((_, value, approach)) => {
                (*var, value.substitute(|axis| Var::new(layout.positions[axis.index()])), *approach)
            }
            None => (*var, LinExpr::from(*range.start()), Approach::At),
        };
        let (name, parameters) =
            (model.action_label(action, &switches), action.parameters().iter().map(parameter).collect());
        Plan { model: model.clone(), program: tags[0], action: number, name, parameters, switches }
    }
}

fn run(function: &Xadd, instructions: &[Instruction]) -> Result<Xadd, SolveError> {
    regress(function.clone(), instructions, &mut Allowance::default(), &Sums::default())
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
        self.policy.stage.locate(state)?;
        let place = self.diagram.evaluate(state.reals(), state.booleans())?;
        Ok((place >= 0.0).then(|| &self.plans[place as usize]))
    }

    /// The plan for a state, in numbers that keep clear of thresholds as those of [`Policy::decide`] do.
    pub fn decide(&self, state: &State) -> Result<Option<Choice>, QueryError> {
        let Some(plan) = self.plan_at(state)? else { return Ok(None) };
        let number =
            |((var, value, _), (_, range)): (&(Var, LinExpr, Approach), &(Var, RangeInclusive<f64>))| {
                let x = value.evaluate(state.reals()).clamp(*range.start(), *range.end());
                if self.policy.problem().layout.whole.contains(var) { x.round() + 0.0 } else { x }
            };
        let values =
            plan.parameters.iter().zip(plan.model.actions()[plan.action].parameters()).map(number).collect();
        let mut decision = Decision { program: plan.program, values, switches: plan.switches.clone() };
        if !decision.values.is_empty() {
            decision = self.policy.greedy().near(&self.policy.stage.locate(state)?, decision)?;
        }
        Ok(Some(self.policy.choice(plan.action, decision.values, decision.switches)))
    }
}
