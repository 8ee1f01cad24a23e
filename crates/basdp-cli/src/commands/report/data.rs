//! What the page's script reads.

use std::collections::HashMap;

use hmdp::{Approach, ClosedForm, Levels, LinExpr, Model, Solution, Strictness, Xadd};
use serde_json::{Value, json};
use xadd_core::Entry;
use xadd_plot::Diagram;
use xadd_plot::draw::{CATEGORIES, ColorScale};

use super::MAX_NODES;
use crate::failure::{Failure, Result};
use crate::view;

/// The most nodes of a diagram that can still be read as a picture.
pub const READABLE_NODES: usize = 80;

/// One stage, on the model's declared box.
pub struct StageData {
    pub horizon: usize,
    pub json: String,
    /// The SVG of the diagrams called `value` and `policy`, for those that are small enough.
    pub drawings: Vec<(&'static str, String)>,
}

impl StageData {
    pub fn new(solution: &Solution, horizon: usize) -> Result<Self> {
        let (model, stage) = (solution.model(), solution.stage(horizon)?);
        let declared: Vec<_> = model.reals().iter().map(|real| real.range()).collect();
        let narrowed = |diagram: &Xadd| diagram.within(&declared).map_err(Failure::internal);
        let value = narrowed(&stage.value_function()?)?;
        let mut object = json!({
            "horizon": horizon,
            "label": view::time_left(solution, &stage),
            "bound": (stage.error_bound() > 0.0).then(|| view::bound(stage.error_bound())),
            "value": table(&value)?,
        });
        let mut drawings = Vec::new();
        if value.node_count() <= READABLE_NODES {
            drawings.push(("value", Diagram::new(&value).draw()?.to_svg()));
        }
        if horizon > 0 {
            let closed = view::policy(&stage)?;
            let policy = narrowed(closed.diagram())?;
            if policy.node_count() <= MAX_NODES {
                object["policy"] = table(&policy)?;
                object["plans"] = plans(model, &closed);
            }
            if policy.node_count() <= READABLE_NODES {
                let labels = closed.plans().iter().map(|plan| format!("{plan:.4}"));
                drawings.push(("policy", Diagram::new(&policy).labels(labels).draw()?.to_svg()));
            }
        }
        Ok(Self { horizon, json: object.to_string(), drawings })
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
    let entries = diagram.to_table().map_err(Failure::internal)?;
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

fn plans(model: &Model, policy: &ClosedForm) -> Value {
    let plans = policy.plans().iter().map(|plan| {
        let parameters = plan.parameters().iter().map(|(var, value, approach)| {
            let side = match approach {
                Approach::JustBelow => "just below ",
                Approach::JustAbove => "just above ",
                _ => "",
            };
            json!([model.real_name(*var), side, row(value)])
        });
        json!({ "text": format!("{plan:.5}"), "action": plan.name(), "parameters": parameters.collect::<Value>() })
    });
    plans.collect()
}

/// The whole of the script's input, as JSON that can stand inside a `<script>` element.
pub fn json(model: &Model, stages: &[StageData]) -> String {
    let anchor = view::anchor(model);
    let reals = model.reals().iter().zip(anchor.reals()).map(|(real, start)| {
        let (low, high) = real.range().into_inner();
        let labels = if let Some(Levels::Labels(labels)) = real.levels() { Some(labels) } else { None };
        json!({
            "name": real.name(), "low": low, "high": high, "start": start.clamp(low, high),
            "whole": real.levels().is_some(), "labels": labels,
        })
    });
    let booleans = model.booleans().iter().zip(anchor.booleans());
    let scale = ColorScale { low: 0.0, high: ColorScale::STEPS as f64 };
    let shared = json!({
        "reals": reals.collect::<Value>(),
        "booleans": booleans.map(|(var, start)| json!({ "name": var.name(), "start": start })).collect::<Value>(),
        "ramp": (0..=ColorScale::STEPS).map(|step| json!(scale.color(step as f64).0)).collect::<Value>(),
        "palette": CATEGORIES.map(|color| [color, color.contrast()].map(|color| color.to_string())),
    });
    let stages: Vec<&str> = stages.iter().map(|stage| stage.json.as_str()).collect();
    format!(r#"{{"model":{shared},"stages":[{}]}}"#, stages.join(",")).replace('<', "\\u003c")
}
