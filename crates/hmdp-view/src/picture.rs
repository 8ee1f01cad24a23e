//! Pictures of one stage.

use hmdp::{Levels, LinExpr, Model, Plan, State, Var, Xadd};
use xadd_plot::{Category, Picture, Plot};

use crate::episodes::Episodes;
use crate::error::{Error, Result};
use crate::view::{Subject, View};
use crate::{plans, words};

/// A picture of a policy has the amounts of this many parameters.
const MOST_AMOUNTS: usize = 4;
const NOT_COVERED: &str = "not covered";

/// A policy as pictures draw it: of one stage, or of several side by side.
pub(crate) struct DrawnPolicy {
    /// Its leaves are positions among the plans.
    pub diagram: Xadd,
    pub covered: Xadd,
    pub categories: Vec<Category>,
    /// Each parameter, with its amount under each plan as a function of the diagram's variables.
    pub amounts: Vec<(Var, Vec<Option<LinExpr>>)>,
}

impl DrawnPolicy {
    /// `image` gives the diagram's form of a state variable, for the plan at a position.
    pub fn new(
        model: &Model,
        [diagram, covered]: [Xadd; 2],
        plans: &[Plan],
        texts: Vec<String>,
        image: impl Fn(usize, Var) -> LinExpr,
    ) -> Self {
        let amounts_of = |parameter| {
            let amount = |(at, plan)| Some(plans::amount(plan, parameter)?.substitute(|var| image(at, var)));
            (parameter, plans.iter().enumerate().map(amount).collect())
        };
        let amounts = plans::parameters(model, plans).into_iter().map(amounts_of).collect();
        Self { diagram, covered, categories: plans::categories(model, plans, texts.into_iter()), amounts }
    }

    /// The plans with the amounts under them, or `only` one amount. `aim` sets up each plot's axes.
    pub fn draw(
        &self,
        model: &Model,
        only: Option<Var>,
        when: &str,
        aim: impl Fn(Plot<'_>) -> Plot<'_>,
    ) -> Result<Picture> {
        let mut panels = Vec::new();
        if only.is_none() {
            let plot = aim(Plot::new(&self.diagram)).only_where(&self.covered, NOT_COVERED);
            let plot = plot.categories(self.categories.iter().cloned()).value_name("action");
            panels.push(plot.title(words::title(model, &format!("policy {when}"))).draw()?);
        }
        let wanted = self.amounts.iter().filter(|(var, _)| only.is_none_or(|only| only == *var));
        for (parameter, amounts) in wanted.take(MOST_AMOUNTS) {
            let ([amount, is_chosen], name) =
                (plans::amounts(&self.diagram, amounts)?, model.real_name(*parameter));
            let has_zero =
                |mask: &Xadd| mask.range().map(|values| values.is_some_and(|values| *values.start() == 0.0));
            let reasons =
                [(has_zero(&is_chosen)?, "another action"), (has_zero(&self.covered)?, NOT_COVERED)];
            let reason: Vec<&str> =
                reasons.into_iter().filter(|reason| reason.0).map(|reason| reason.1).collect();
            let mask = is_chosen.mul(&self.covered)?;
            let title = words::title(model, &format!("amount of {name} {when}"));
            let plot = aim(Plot::new(&amount)).only_where(&mask, reason.join(", or "));
            panels.push(plot.value_name(name).title(title).draw()?);
        }
        stack(panels)
            .ok_or_else(|| Error::request("the policy never takes an action that has this parameter"))
    }
}

/// One picture under another.
fn stack(panels: Vec<Picture>) -> Option<Picture> {
    let mut panels = panels.into_iter();
    let mut picture = panels.next()?;
    picture.add_rows(panels.collect(), 1);
    Some(picture)
}

/// Tells a plot that its variable `var` is the model's state variable at `position`.
pub(crate) fn with_levels<'a>(plot: Plot<'a>, var: Var, model: &Model, position: usize) -> Plot<'a> {
    match model.reals()[position].levels() {
        Some(Levels::Labels(labels)) => plot.levels(var, labels).whole(var),
        Some(_) => plot.whole(var),
        None => plot,
    }
}

impl View {
    /// The subject as a curve along one variable, or as a map over two.
    ///
    /// The axes are the first two continuous variables that are neither held nor clocks, unless others are chosen. The rest are
    /// held at the initial state's values, or else at the middle of their ranges, or at the nearest values that the
    /// stage covers. The curve of an approximate value has its bracket as a band.
    pub fn picture(&self, subject: &Subject) -> Result<Picture> {
        let (model, stage) = (self.model(), &self.stage);
        if model.reals().is_empty() {
            return Err(Error::request(
                "the model has no continuous variable to plot along; a report or a text can show it",
            ));
        }
        let anchor = self.anchor()?;
        let aim = for_plots(|plot| self.aim(plot, &anchor));
        let when = format!("with {}", words::time_left(&self.solution, stage));
        let only = match subject {
            Subject::Value => return self.value_picture(&when, aim),
            Subject::Policy => None,
            Subject::Amount(name) => Some(self.parameter(name)?),
        };
        let policy = plans::closed_form(stage)?;
        let texts =
            policy.plans().iter().map(|plan| plans::describe(model, plan, Some(5), LinExpr::from)).collect();
        let diagrams = [policy.diagram().clone(), stage.covered()?];
        DrawnPolicy::new(model, diagrams, policy.plans(), texts, |_, var| var.into())
            .draw(model, only, &when, aim)
    }

    /// The median and quantiles of each variable at each step, over up to `count` episodes. They start at this
    /// stage, from the held values and otherwise from the initial state.
    pub fn episodes_picture(&self, count: usize) -> Result<Picture> {
        Ok(Episodes::play(&self.solution, &self.stage, &self.anchor()?, count.max(1))?.picture())
    }

    fn value_picture(&self, when: &str, aim: impl Fn(Plot<'_>) -> Plot<'_>) -> Result<Picture> {
        let (model, stage) = (self.model(), &self.stage);
        let (value, covered) = (stage.value_function()?, stage.covered()?);
        let plot = aim(Plot::new(&value)).only_where(&covered, NOT_COVERED);
        let title = words::title(model, &format!("value {when}"));
        if stage.error_bound() == 0.0 {
            return Ok(plot.title(title).draw()?);
        }
        let (lower, upper) = (stage.lower_function()?, stage.upper_function()?);
        let plot = plot.band(&lower, &upper, "the true value lies in this band");
        if !self.has_own_bracket() {
            return Ok(plot
                .title(format!("{title}, within {}", words::bound(stage.error_bound())))
                .draw()?);
        }
        // The width varies with the state, and a map has no room for a band.
        let mut picture = plot.title(title).draw()?;
        if aim(Plot::new(&value)).is_map()? {
            let width = upper.sub(&lower)?;
            let plot = aim(Plot::new(&width)).only_where(&covered, NOT_COVERED).value_name("upper − lower");
            picture.add_rows(vec![plot.title(words::title(model, "width of the bracket")).draw()?], 1);
        }
        Ok(picture)
    }

    /// Sets the axes, their ranges, and the values that are held.
    fn aim<'a>(&self, plot: Plot<'a>, anchor: &State) -> Plot<'a> {
        let mut plot = plot.through(anchor.reals(), anchor.booleans());
        let has_other_axis =
            (0..anchor.reals().len()).any(|at| self.window.reals[at].is_none() && !self.is_clock(at));
        for (at, whole) in self.stage.ranges().iter().enumerate() {
            let (var, range) = (Var::new(at), self.window.ranges[at].clone());
            plot = with_levels(plot, var, self.model(), at)
                .range(var, range.unwrap_or_else(|| self.usual_range(at, whole)));
            let is_asked = self.axes.contains(&Some(var)) || self.window.ranges[at].is_some();
            let now = (has_other_axis && !is_asked && self.is_clock(at)).then(|| anchor.reals()[at]);
            if let Some(value) = self.window.reals[at].or(now) {
                plot = plot.at(var, value);
            }
        }
        if let Some(var) = self.axes[0] {
            plot = plot.x(var);
        }
        if let Some(var) = self.axes[1] {
            plot = plot.y(var);
        }
        plot
    }
}

/// Tells the compiler that a closure suits a plot of any function.
pub(crate) fn for_plots<F: Fn(Plot<'_>) -> Plot<'_>>(aim: F) -> F {
    aim
}
