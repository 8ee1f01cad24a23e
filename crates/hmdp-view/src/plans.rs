//! A policy's plans in words, and the amounts that they choose as functions of the state.

use std::collections::HashSet;

use hmdp::{Action, Approach, ClosedForm, LinExpr, Model, Plan, Stage, Var, Xadd};
use xadd_core::Entry;
use xadd_plot::Category;
use xadd_plot::draw::{CATEGORIES, number};

use crate::error::{Error, Result};

/// The policy of a stage, as a diagram.
pub(crate) fn closed_form(stage: &Stage) -> Result<ClosedForm> {
    if stage.horizon() == 0 {
        return Err(Error::request("with no steps to go there is no policy"));
    }
    Ok(stage.policy()?.closed_form()?)
}

/// Whether an action is only its parameters. RDDL calls it `noop`, since it turns no boolean on.
pub(crate) fn is_nameless(action: &Action) -> bool {
    action.name() == "noop" && !action.parameters().is_empty()
}

/// The action's name and its switches, unless there is nothing to name.
pub(crate) fn name<'a>(model: &Model, plan: &'a Plan) -> Option<&'a str> {
    (!is_nameless(&model.actions()[plan.action()]) || !plan.switches().is_empty()).then(|| plan.name())
}

/// The words before a value that is only approached.
pub(crate) fn side(approach: Approach) -> &'static str {
    match approach {
        Approach::JustBelow => "just below ",
        Approach::JustAbove => "just above ",
        _ => "",
    }
}

/// As in "move, ax = 50 - x". `image` gives what to write for each state variable.
pub(crate) fn describe(
    model: &Model,
    plan: &Plan,
    digits: Option<usize>,
    image: impl Fn(Var) -> LinExpr,
) -> String {
    let settings = plan.parameters().iter().map(|(var, value, approach)| {
        let value = value.substitute(&image);
        let value = value.display_with(|var| model.reals()[var.index()].name());
        let value = digits.map_or_else(|| value.to_string(), |digits| format!("{value:.digits$}"));
        format!("{} = {}{value}", model.real_name(*var), side(*approach))
    });
    name(model, plan).map(str::to_owned).into_iter().chain(settings).collect::<Vec<_>>().join(", ")
}

/// What a plan has in common with those like it: the action, and which parameters are at an end of their range.
fn kind(model: &Model, plan: &Plan) -> String {
    let ranges = model.actions()[plan.action()].parameters().iter().map(|(_, range)| range);
    let settings = plan.parameters().iter().zip(ranges).map(|((var, value, _), range)| {
        let (name, ends) = (model.real_name(*var), [range.start(), range.end()].map(|end| number(*end, 5)));
        match value.as_constant().map(|value| number(value, 5)).filter(|value| ends.contains(value)) {
            Some(end) => format!("{name} = {end}"),
            None => format!("{name} between {} and {}", ends[0], ends[1]),
        }
    });
    name(model, plan).map(str::to_owned).into_iter().chain(settings).collect::<Vec<_>>().join(", ")
}

/// For each plan, the group that a picture puts it in when it cannot tell all plans apart: its kind, or its
/// action where there are too many kinds of several actions.
pub(crate) fn groups(model: &Model, plans: &[Plan]) -> Vec<String> {
    let kinds: Vec<String> = plans.iter().map(|plan| kind(model, plan)).collect();
    let actions: Vec<String> =
        plans.iter().map(|plan| name(model, plan).unwrap_or("nothing turned on").to_owned()).collect();
    let distinct = |names: &[String]| names.iter().collect::<HashSet<_>>().len();
    if distinct(&kinds) > CATEGORIES.len() && distinct(&actions) > 1 { actions } else { kinds }
}

/// The plans as a picture names them.
pub(crate) fn categories(
    model: &Model,
    plans: &[Plan],
    texts: impl Iterator<Item = String>,
) -> Vec<Category> {
    texts.zip(groups(model, plans)).map(|(text, group)| Category::new(text).in_group(group)).collect()
}

/// The parameters that some plan has, in the model's order.
pub(crate) fn parameters(model: &Model, plans: &[Plan]) -> Vec<Var> {
    let is_used = |var: &Var| plans.iter().any(|plan| amount(plan, *var).is_some());
    model.parameters().iter().copied().filter(is_used).collect()
}

/// What a plan sets a parameter to, if its action has it.
pub(crate) fn amount(plan: &Plan, parameter: Var) -> Option<&LinExpr> {
    plan.parameters().iter().find(|setting| setting.0 == parameter).map(|setting| &setting.1)
}

/// A policy's diagram, with `value` of each plan's position in the place of that position. `illegal` takes the
/// place of −∞.
pub(crate) fn map_plans(policy: &Xadd, illegal: f64, value: impl Fn(usize) -> LinExpr) -> Result<Xadd> {
    let mut table = policy.to_table()?;
    for entry in &mut table {
        if let Entry::Leaf(leaf) = entry {
            *leaf = if leaf.is_finite() { value(leaf.constant() as usize) } else { illegal.into() };
        }
    }
    Ok(policy.store().from_table(&table)?.simplified()?)
}

/// A parameter's amount at each state, and a mask that is 0 where the action taken does not have it.
pub(crate) fn amounts(policy: &Xadd, amounts: &[Option<LinExpr>]) -> Result<[Xadd; 2]> {
    Ok([
        map_plans(policy, f64::NEG_INFINITY, |plan| amounts[plan].clone().unwrap_or_default())?,
        map_plans(policy, 1.0, |plan| f64::from(amounts[plan].is_some()).into())?,
    ])
}
