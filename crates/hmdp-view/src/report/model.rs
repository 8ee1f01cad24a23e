//! The model, as a section of the page.

use hmdp::{Action, Equation, Levels, Model, Rule, RuleNode};
use xadd_plot::draw::{escape, number};

use super::html::table;
use crate::plans;

/// The most lines shown of one rule, which may share subrules and so be vast when spelt out.
const RULE_LINES: usize = 60;
/// Once the page has this much text of rules, further actions are only named.
const RULE_BYTES: usize = 200_000;

fn range(low: f64, high: f64) -> String {
    format!("{} to {}", number(low, 15), number(high, 15))
}

pub fn section(model: &Model) -> String {
    let initial: Vec<String> = match model.initial_state() {
        Some(state) => hmdp_formats::states::to_pairs(model, state)
            .map(|(name, value)| format!("{name} = {value}"))
            .collect(),
        None => Vec::new(),
    };
    let reals = model.reals().iter().map(|real| {
        let values = range(*real.range().start(), *real.range().end());
        let values = match real.levels() {
            Some(Levels::Labels(labels)) => labels.join(", "),
            Some(_) => values + ", whole",
            None => values,
        };
        [real.name().to_owned(), values]
    });
    let booleans =
        model.booleans().iter().map(|boolean| [boolean.name(), "true or false"].map(str::to_owned));
    let mut html = table("words", ["State variable", "Values"], reals.chain(booleans));
    if !initial.is_empty() {
        html += &format!("<p>Initial state: {}</p>\n", escape(&initial.join(", ")));
    }
    html += "<h3>Actions</h3>\n";
    for action in model.actions() {
        let rules = if html.len() < RULE_BYTES {
            rules(model, action)
        } else {
            "Left out, to keep the page small.".into()
        };
        let heading = heading(model, action);
        html += &format!(
            "<details><summary>{}</summary><pre>{}</pre></details>\n",
            escape(&heading),
            escape(&rules)
        );
    }
    if let Some(rule) = model.final_reward() {
        html += &format!(
            "<h3>Final reward</h3>\n<pre>{}</pre>\n",
            escape(&spell(model, "reward =".to_owned(), rule))
        );
    }
    html
}

fn heading(model: &Model, action: &Action) -> String {
    let parameters = action.parameters().iter();
    let parameters = parameters.map(|(var, values)| {
        format!("{} from {}", model.real_name(*var), range(*values.start(), *values.end()))
    });
    let switches = action.switches().iter().map(|var| format!("{} on or off", model.boolean_name(*var)));
    let name = (!plans::is_nameless(action)).then(|| action.name().to_owned());
    name.into_iter().chain(parameters).chain(switches).collect::<Vec<_>>().join(", ")
}

fn rules(model: &Model, action: &Action) -> String {
    let equations = action.equations().iter().map(|equation| match equation {
        Equation::Real(var, rule) => (format!("{} =", model.real_name(*var)), Some(rule)),
        Equation::Chance(var, rule) => (format!("P({}) =", model.boolean_name(*var)), Some(rule)),
        Equation::Draw(var, distribution) => (format!("{} ~ {distribution}", model.real_name(*var)), None),
        Equation::Curve(var, curve, rule) => (format!("{} = {curve} of", model.real_name(*var)), Some(rule)),
        _ => unreachable!("hmdp is of the same release"),
    });
    let noises = action
        .noises()
        .iter()
        .map(|(var, rule)| (format!("noise {} is legal where not 0:", model.real_name(*var)), rule));
    let requirements =
        action.requirements().iter().map(|(what, rule)| (format!("allowed where not 0 ({what}):"), rule));
    let rewards = action.rewards().iter().map(|rule| ("reward +=".to_owned(), rule));
    let others = noises.chain(requirements).chain(rewards).map(|(head, rule)| (head, Some(rule)));
    let mut text = String::new();
    for (head, rule) in equations.chain(others) {
        if text.len() > RULE_BYTES {
            return text + "…";
        }
        text += &match rule {
            Some(rule) => spell(model, head, rule),
            None => head + "\n",
        };
    }
    text
}

/// A rule as nested `if` and `else`.
fn spell(model: &Model, head: String, rule: &Rule) -> String {
    let name = |var| model.real_name(var);
    let (mut text, mut open) = (String::new(), vec![(0, head, rule)]);
    for _ in 0..RULE_LINES {
        let Some((depth, head, rule)) = open.pop() else { return text };
        let indent = "  ".repeat(depth);
        let (test, yes, no) = match rule.node() {
            RuleNode::Value(value) => {
                text += &format!("{indent}{head} {}\n", value.display_with(name));
                continue;
            }
            RuleNode::Boolean { var, yes, no } => (model.boolean_name(*var).to_owned(), yes, no),
            RuleNode::Test { test, yes, no } => (test.display_with(name).to_string(), yes, no),
            _ => unreachable!("hmdp is of the same release"),
        };
        let (depth, keyword) = if head == "else:" { (depth, "else if") } else { (depth + 1, "if") };
        if keyword == "if" {
            text += &format!("{indent}{head}\n");
        }
        open.extend([(depth, "else:".to_owned(), no), (depth, format!("{keyword} {test}:"), yes)]);
    }
    if open.is_empty() { text } else { text + "  …\n" }
}
