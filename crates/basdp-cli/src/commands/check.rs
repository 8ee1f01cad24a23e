//! `basdp check`.

use std::ops::RangeInclusive;

use hmdp::{Action, Horizon, Levels, Model, RealState};
use serde_json::{Map, Value, json};

use crate::args::ModelArgs;
use crate::failure::Result;
use crate::output;
use crate::{json, values};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  basdp check rover2d.cmdp
  basdp check domain.rddl instance.rddl")]
pub struct Args {
    /// The number of steps, or `inf`, in place of the model's
    #[arg(long, value_name = "H", value_parser = values::horizon)]
    horizon: Option<Horizon>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArgs,
}

pub fn run(args: Args) -> Result {
    let model = args.model.load(args.horizon)?;
    let steps = match args.horizon {
        Some(Horizon::Infinite) => None,
        _ => Some(model.horizon()),
    };
    if args.json {
        json::print(&as_json(&model, steps))
    } else {
        output::print_fields(&as_fields(&model, steps))
    }
}

fn as_fields(model: &Model, steps: Option<usize>) -> Vec<(&'static str, String)> {
    let mut fields = vec![
        ("model", model.name().to_owned()),
        ("horizon", steps.map_or("inf".to_owned(), |steps| steps.to_string())),
        ("discount", output::number(model.discount())),
    ];
    fields.extend(model.reals().iter().map(|real| ("state", describe_real(real))));
    fields.extend(model.booleans().iter().map(|boolean| ("state", format!("{}, boolean", boolean.name()))));
    fields.extend(model.actions().iter().map(|action| ("action", describe_action(model, action))));
    fields.extend(model.initial_state().map(|state| ("initial", output::state(model, state))));
    fields
}

fn in_range(name: &str, range: &RangeInclusive<f64>) -> String {
    format!("{name} in {}..{}", output::number(*range.start()), output::number(*range.end()))
}

fn describe_real(real: &RealState) -> String {
    match real.levels() {
        None => in_range(real.name(), &real.range()),
        Some(Levels::Labels(labels)) => format!("{}, one of {}", real.name(), labels.join(" ")),
        Some(_) => in_range(real.name(), &real.range()) + ", whole",
    }
}

fn describe_action(model: &Model, action: &Action) -> String {
    let parameters = action.parameters().iter().map(|(var, range)| in_range(model.real_name(*var), range));
    let switches = action.switches().iter().map(|var| format!("{} on or off", model.boolean_name(*var)));
    let noises = action.noises().iter().map(|(var, _)| format!("against noise {}", model.real_name(*var)));
    let parts = [action.name().to_owned()].into_iter().chain(parameters).chain(switches).chain(noises);
    parts.collect::<Vec<_>>().join(", ")
}

fn as_json(model: &Model, steps: Option<usize>) -> Value {
    let ranged = |name: &str, range: &RangeInclusive<f64>| {
        (name.to_owned(), json!([json::number(*range.start()), json::number(*range.end())]))
    };
    let actions = model.actions().iter().map(|action| {
        let parameters = action.parameters().iter().map(|(var, range)| ranged(model.real_name(*var), range));
        json!({
            "name": action.name(),
            "parameters": parameters.collect::<Map<_, _>>(),
            "switches": action.switches().iter().map(|var| model.boolean_name(*var)).collect::<Value>(),
            "noise": action.noises().iter().map(|(var, _)| model.real_name(*var)).collect::<Value>(),
        })
    });
    json!({
        "name": model.name(),
        "horizon": steps.map_or("inf".into(), Value::from),
        "discount": model.discount(),
        "reals": model.reals().iter().map(|real| ranged(real.name(), &real.range())).collect::<Map<_, _>>(),
        "booleans": model.booleans().iter().map(|boolean| boolean.name()).collect::<Value>(),
        "actions": actions.collect::<Value>(),
        "initial_state": model.initial_state().map(|state| json::state(model, state)),
        "notes": model.notes(),
    })
}
