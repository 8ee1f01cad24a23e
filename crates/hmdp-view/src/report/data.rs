//! What the page's script reads.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use hmdp::{ClosedForm, Levels, LinExpr, Model, Strictness, Xadd};
use serde_json::{Value, json};
use xadd_core::Entry;
use xadd_plot::Diagram;
use xadd_plot::draw::{CATEGORIES, ColorScale};

use crate::error::Result;
use crate::view::View;
use crate::{plans, words};

/// The most nodes of a diagram that a page holds: about 10 MB, which a browser draws in a second or two.
pub const MAX_NODES: usize = 300_000;
/// The most nodes of a diagram that can still be read as a picture.
pub const READABLE_NODES: usize = 80;

/// One stage, on the model's declared box, or on its own if it covers only what the start can reach.
pub struct StageData {
    pub horizon: usize,
    pub json: String,
    /// The SVG of the diagrams called `value` and `policy`, for those that are small enough.
    pub drawings: Vec<(&'static str, String)>,
}

impl StageData {
    pub fn new(view: &View, closed: Option<&ClosedForm>) -> Result<Self> {
        let (model, stage, whole) = (view.model(), &view.stage, words::whole_variables(view.model()));
        let usual: Vec<_> =
            stage.ranges().iter().enumerate().map(|(at, range)| view.usual_range(at, range)).collect();
        let limits = if view.solution.options().from_start { stage.ranges() } else { &usual };
        let narrowed = |diagram: &Xadd| -> Result<Xadd> { Ok(whole.snap(&diagram.within(limits)?)?) };
        let ends = |ranges: &[RangeInclusive<f64>]| {
            ranges.iter().map(|range| json!([range.start(), range.end()])).collect::<Value>()
        };

        let (value, anchor) = (narrowed(&stage.value_function()?)?, view.anchor()?);
        let mut object = json!({
            "horizon": stage.horizon(),
            "label": words::time_left(&view.solution, stage),
            "bound": (stage.error_bound() > 0.0).then(|| words::bound(stage.error_bound())),
            "limits": ends(limits),
            "windows": ends(&usual),
            "anchor": { "reals": anchor.reals(), "booleans": anchor.booleans() },
            "covered": table(&narrowed(&stage.covered()?)?)?,
            "value": table(&value)?,
        });
        if view.has_own_bracket() {
            let (lower, upper) = (narrowed(&stage.lower_function()?)?, narrowed(&stage.upper_function()?)?);
            object["bracket"] = json!([table(&lower)?, table(&upper)?]);
        }
        let mut drawings = Vec::new();
        if value.node_count() <= READABLE_NODES {
            drawings.push(("value", Diagram::new(&value).whole_variables(whole.clone()).draw()?.to_svg()));
        }
        if let Some(closed) = closed {
            let policy = narrowed(closed.diagram())?;
            if policy.node_count() <= MAX_NODES {
                object["policy"] = table(&policy)?;
                object["plans"] = plan_list(model, closed);
            }
            if policy.node_count() <= READABLE_NODES {
                let labels =
                    closed.plans().iter().map(|plan| plans::describe(model, plan, Some(4), LinExpr::from));
                let drawing = Diagram::new(&policy).whole_variables(whole.clone());
                drawings.push(("policy", drawing.labels(labels).draw()?.to_svg()));
            }
        }
        Ok(Self { horizon: stage.horizon(), json: object.to_string(), drawings })
    }

    pub fn bytes(&self) -> usize {
        self.json.len() + self.drawings.iter().map(|drawing| drawing.1.len()).sum::<usize>()
    }
}

/// To 15 digits, which drops the long tails that rounding leaves. An infinity is a string, as `Number` reads it.
fn number(value: f64) -> Value {
    match format!("{value:.14e}").parse().unwrap_or(value) {
        f64::INFINITY => "Infinity".into(),
        f64::NEG_INFINITY => "-Infinity".into(),
        whole if whole.fract() == 0.0 && whole.abs() < 1e15 => (whole as i64).into(),
        rounded => rounded.into(),
    }
}

/// The constant, then each variable's position and coefficient.
fn row(expr: &LinExpr) -> Value {
    let terms = expr.terms().flat_map(|(var, coefficient)| [var.index().into(), number(coefficient)]);
    std::iter::once(number(expr.constant())).chain(terms).collect()
}

/// Nodes with children first: `[row]` is a leaf, `[variable, yes, no]` a boolean test, and
/// `[row, yes, no, strict]` the test of `row > 0` or `row >= 0`. Children count back from their parent.
fn table(diagram: &Xadd) -> Result<Value> {
    let (mut rows, mut positions) = (Vec::new(), HashMap::new());
    let mut position = |expr: &LinExpr| {
        let row = row(expr);
        *positions.entry(row.to_string()).or_insert_with(|| {
            rows.push(row);
            rows.len() - 1
        })
    };
    let entries = diagram.to_table()?;
    let nodes = entries.iter().enumerate().map(|(at, entry)| match entry {
        Entry::Leaf(value) => json!([position(value)]),
        Entry::Boolean { var, yes, no } => json!([var.index(), at - yes, at - no]),
        Entry::Test { test, yes, no } => {
            json!([
                position(test.expr()),
                at - yes,
                at - no,
                u8::from(test.strictness() == Strictness::Strict)
            ])
        }
    });
    let nodes: Value = nodes.collect();
    Ok(json!({ "rows": rows, "nodes": nodes }))
}

fn plan_list(model: &Model, policy: &ClosedForm) -> Value {
    let list = policy.plans().iter().zip(plans::groups(model, policy.plans())).map(|(plan, group)| {
        let parameters = plan.parameters().iter();
        let parameters = parameters
            .map(|(var, value, approach)| json!([model.real_name(*var), plans::side(*approach), row(value)]));
        json!({
            "text": plans::describe(model, plan, Some(5), LinExpr::from),
            "group": group,
            "action": plans::name(model, plan),
            "parameters": parameters.collect::<Value>(),
        })
    });
    list.collect()
}

/// The whole of the script's input, as JSON that can stand inside a `<script>` element. The page opens at the
/// stage `opening`, or at the nearest before it that it holds.
pub fn json(view: &View, stages: &[StageData], opening: usize) -> String {
    let model = view.model();
    let reals = model.reals().iter().enumerate().map(|(at, real)| {
        let labels = if let Some(Levels::Labels(labels)) = real.levels() { Some(labels) } else { None };
        json!({ "name": real.name(), "whole": real.levels().is_some(), "labels": labels, "clock": view.is_clock(at) })
    });
    let scale = ColorScale { low: 0.0, high: ColorScale::STEPS as f64 };
    let shared = json!({
        "reals": reals.collect::<Value>(),
        "booleans": model.booleans().iter().map(|boolean| json!({ "name": boolean.name() })).collect::<Value>(),
        "parameters": model.parameters().iter().map(|var| model.real_name(*var)).collect::<Value>(),
        "opening": stages.iter().rposition(|stage| stage.horizon <= opening).unwrap_or(0),
        "ramp": (0..=ColorScale::STEPS).map(|step| json!(scale.color(step as f64).0)).collect::<Value>(),
        "palette": CATEGORIES.map(|color| [color, color.contrast()].map(|color| color.to_string())),
    });
    let stages: Vec<&str> = stages.iter().map(|stage| stage.json.as_str()).collect();
    format!(r#"{{"model":{shared},"stages":[{}]}}"#, stages.join(",")).replace('<', "\\u003c")
}
