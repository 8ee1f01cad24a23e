//! `basdp check`.

use std::ops::RangeInclusive;

use hmdp::{Horizon, Model};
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
    let horizon = args.horizon.unwrap_or(Horizon::Steps(model.horizon()));
    if args.json {
        json::print(&as_json(&model, horizon))
    } else {
        output::print_fields(&hmdp_view::describe_model(&model, horizon))
    }
}

fn as_json(model: &Model, horizon: Horizon) -> Value {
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
        "horizon": json::horizon(horizon),
        "discount": model.discount(),
        "reals": model.reals().iter().map(|real| ranged(real.name(), &real.range())).collect::<Map<_, _>>(),
        "booleans": model.booleans().iter().map(|boolean| boolean.name()).collect::<Value>(),
        "actions": actions.collect::<Value>(),
        "initial_state": model.initial_state().map(|state| json::state(model, state)),
        "notes": model.notes(),
    })
}
