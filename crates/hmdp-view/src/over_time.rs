//! The policy against time: a map with the step across and one state variable upwards.

use std::ops::RangeInclusive;

use hmdp::{ClosedForm, Levels, LinExpr, Plan, Stage, State, Var, Xadd};
use hmdp_formats::states;
use xadd_core::{Entry, Space, Store};
use xadd_plot::Picture;

use crate::error::{Error, Result};
use crate::picture::{DrawnPolicy, with_levels};
use crate::plans;
use crate::view::{Subject, View};
use crate::window::{self, Window, overlap};

/// The variables of the map.
const STEP: Var = Var::new(0);
const UPWARDS: Var = Var::new(1);

/// One step of the map.
struct Column {
    step: usize,
    /// The plans and what is covered, as functions of the state that read only the variable upwards.
    functions: [Xadd; 2],
    range: RangeInclusive<f64>,
    plans: Vec<Plan>,
    /// The values of the other variables.
    state: State,
}

impl View {
    /// The policy or an amount against time, from this stage on, such as the reorder point by week.
    ///
    /// The variable upwards is the chosen axis, or else the first that is neither held, a clock nor an enumeration.
    /// Another that takes the same course in every episode follows it, and the rest are held as in any picture.
    pub fn picture_over_time(&self, subject: &Subject) -> Result<Picture> {
        self.draw_over_time(subject, &mut plans::closed_form)
    }

    /// The same, with the closed forms from `policy_of`.
    pub(crate) fn draw_over_time(
        &self,
        subject: &Subject,
        policy_of: &mut dyn FnMut(&Stage) -> Result<ClosedForm>,
    ) -> Result<Picture> {
        let only = match subject {
            Subject::Value => {
                return Err(Error::request("only the policy and its amounts are drawn over time"));
            }
            Subject::Policy => None,
            Subject::Amount(name) => Some(self.parameter(name)?),
        };
        let (model, steps, at) = (self.model(), self.steps()?, self.upwards()?);
        let mut columns = Vec::new();
        for &(step, horizon) in &steps {
            columns.extend(self.column(step, &self.solution.stage(horizon)?, at, policy_of)?);
        }
        let hull = |a: RangeInclusive<f64>, b: RangeInclusive<f64>| {
            a.start().min(*b.start())..=a.end().max(*b.end())
        };
        let whole = columns.iter().map(|column| column.range.clone()).reduce(hull);
        let whole = whole.ok_or_else(|| Error::request("no stage covers a state with these values"))?;
        let shown = self.window.ranges[at].as_ref().and_then(|asked| overlap(asked, &whole));
        let shown = shown.unwrap_or_else(|| self.usual_range(at, &whole));

        let mut space = Space::new();
        space.real("step", steps[0].0 as f64 - 0.5..=steps[steps.len() - 1].0 as f64 + 0.5);
        space.real(model.reals()[at].name(), shown);
        let store = Store::new(space)?;
        let functions =
            [side_by_side(&store, &columns, Part::Plans)?, side_by_side(&store, &columns, Part::Covered)?];

        let owners: Vec<&Column> =
            columns.iter().flat_map(|column| column.plans.iter().map(move |_| column)).collect();
        let all_plans: Vec<Plan> = columns.iter().flat_map(|column| column.plans.clone()).collect();
        let image = |plan: usize, var: Var, own: Var| -> LinExpr {
            if var.index() == at { own.into() } else { owners[plan].state.reals()[var.index()].into() }
        };
        let describe = |(place, plan)| plans::describe(model, plan, Some(5), |var| image(place, var, var));
        let texts = all_plans.iter().enumerate().map(describe).collect();
        let policy =
            DrawnPolicy::new(model, functions, &all_plans, texts, |plan, var| image(plan, var, UPWARDS));
        let remarks = self.held_in_time(&columns, at);
        policy.draw(model, only, "over time", |plot| {
            let plot = with_levels(plot, UPWARDS, model, at).x(STEP).y(UPWARDS).whole(STEP);
            remarks.iter().fold(plot, |plot, remark| plot.remark(remark))
        })
    }

    /// The position of the state variable to draw upwards.
    pub(crate) fn upwards(&self) -> Result<usize> {
        let reals = self.model().reals();
        let free = (0..reals.len()).filter(|&at| self.window.reals[at].is_none());
        match self.axes {
            [Some(_), Some(_)] => {
                Err(Error::request("over time, the step is one axis, so only one variable can be another"))
            }
            [Some(var), _] | [_, Some(var)] if self.window.reals[var.index()].is_some() => {
                Err(xadd_plot::Error::UsedTwice(reals[var.index()].name().to_owned()).into())
            }
            [Some(var), _] | [_, Some(var)] => Ok(var.index()),
            [None, None] => {
                let has_labels = |at: usize| matches!(reals[at].levels(), Some(Levels::Labels(_)));
                let best =
                    free.min_by_key(|&at| (self.is_clock(at), has_labels(at), reals[at].levels().is_some()));
                Ok(best.ok_or(xadd_plot::Error::NoAxis)?)
            }
        }
    }

    /// A stage's policy along the variable at `at`, or `None` if it covers nothing that is asked for.
    fn column(
        &self,
        step: usize,
        stage: &Stage,
        at: usize,
        policy_of: &mut dyn FnMut(&Stage) -> Result<ClosedForm>,
    ) -> Result<Option<Column>> {
        let (covered, usual) = (stage.covered()?, window::default_state(self.model()));
        let reals =
            usual.reals().iter().enumerate().map(|(at, &own)| self.course_at(at, step).unwrap_or(own));
        let near = State::new(reals.collect(), usual.booleans().to_vec());
        let Some(state) = self.window.anchor(self.model(), &covered, &near)? else { return Ok(None) };

        let range = stage.ranges()[at].clone();
        let mut ranges: Vec<_> = state.reals().iter().map(|&value| value..=value).collect();
        ranges[at] = range.clone();
        let window =
            Window { booleans: state.booleans().iter().copied().map(Some).collect(), ..self.window.clone() };
        let policy = policy_of(stage)?;
        let functions = [window.cut(policy.diagram(), &ranges)?, window.cut(&covered, &ranges)?];
        Ok(Some(Column { step, functions, range, plans: policy.plans().to_vec(), state }))
    }

    /// What the variables that are not drawn are held at.
    fn held_in_time(&self, columns: &[Column], upwards: usize) -> Vec<String> {
        let values = |column: &Column| -> Vec<String> {
            states::to_pairs(self.model(), &column.state)
                .map(|(name, value)| format!("{name} = {value}"))
                .collect()
        };
        let (all, state): (Vec<Vec<String>>, _) = (columns.iter().map(values).collect(), &columns[0].state);
        let names = states::to_pairs(self.model(), state).map(|(name, _)| name).enumerate();
        let remark = |(at, name): (usize, &str)| match all.iter().all(|values| values[at] == all[0][at]) {
            true => all[0][at].clone(),
            false => format!("{name} changes with the step"),
        };
        names.filter(|(at, _)| *at != upwards).map(remark).collect()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Plans,
    Covered,
}

/// One function of the step and the variable upwards, with the plans numbered through all columns. Nothing is
/// covered outside a column's range.
fn side_by_side(store: &Store, columns: &[Column], part: Part) -> Result<Xadd> {
    let outside = store.leaf(0.0)?;
    let (mut joined, mut first_plan) = (outside.clone(), 0.0);
    for column in columns {
        let shift = if part == Part::Plans { first_plan } else { 0.0 };
        let moved = column.functions[part as usize].to_table()?.into_iter().map(|entry| match entry {
            Entry::Leaf(value) if value.is_finite() => Entry::Leaf(value + shift),
            Entry::Test { test, yes, no } => Entry::Test { test: test.substitute(|_| UPWARDS), yes, no },
            other => other,
        });
        let mut inside = store.from_table(&moved.collect::<Vec<_>>())?;
        if part == Part::Covered {
            let step = column.step as f64;
            let (low, high) = column.range.clone().into_inner();
            for test in [UPWARDS.at_least(low), UPWARDS.at_most(high), STEP.at_most(step + 0.5)] {
                inside = store.if_test(test, &inside, &outside)?;
            }
        }
        joined = store.if_test(STEP.at_least(column.step as f64 - 0.5), &inside, &joined)?;
        first_plan += column.plans.len() as f64;
    }
    Ok(joined)
}
