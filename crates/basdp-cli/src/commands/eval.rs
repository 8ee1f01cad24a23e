//! `basdp eval`.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use hmdp::{Choice, Model, Policy, QueryError, Refusal, Stage, State};
use hmdp_formats::advice::{Advise, Spelling};
use hmdp_formats::states::{Field, TableReader, TableWriter};
use serde_json::{Map, json};

use crate::args::{STANDARD_INPUT, StageArgs, StateArgs};
use crate::failure::{Failure, Result};
use crate::messages;
use crate::output::{self, OutputFile};
use crate::{columns, json};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  basdp eval rover2d.json x=25 y=-10
  basdp eval rover2d.json --stage 3 --states states.csv --out answers.csv")]
pub struct Args {
    #[command(flatten)]
    source: StageArgs,
    #[command(flatten)]
    state: StateArgs,
    /// Answer each row of this table, as CSV; `-` is standard input
    #[arg(long, value_name = "FILE.csv", conflicts_with_all = ["assignments", "json"])]
    states: Option<PathBuf>,
    /// With --states: write the answers to this file, whole or not at all
    #[arg(short, long, value_name = "FILE.csv", requires = "states", conflicts_with_all = ["assignments", "json"])]
    out: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

struct Evaluator<'a> {
    model: &'a Model,
    stage: Stage,
    policy: Policy,
}

pub fn run(args: Args) -> Result {
    let inputs: Vec<&PathBuf> = args.states.iter().chain([&args.source.solution]).collect();
    let out = args.out.as_deref().map(|path| OutputFile::check(path, &inputs)).transpose()?;
    let solution = args.source.load()?;
    let stage = args.source.stage(&solution)?;
    let evaluator = Evaluator { model: solution.model(), policy: stage.policy()?, stage };
    match (&args.states, out) {
        (Some(table), Some(out)) => out.write(|file| evaluator.answer_table(table, file)),
        (Some(table), None) => evaluator.answer_table(table, &mut io::stdout().lock()),
        (None, _) if args.json => evaluator.print_json(&args.state.read(solution.model())?),
        (None, _) => evaluator.print_fields(&args.state.read(solution.model())?),
    }
}

impl Evaluator<'_> {
    /// The value, its error bound, and the best action.
    fn answer(&self, state: &State) -> std::result::Result<(f64, f64, Option<Choice>), QueryError> {
        Ok((self.stage.value(state)?, self.stage.error_bound_at(state)?, self.policy.decide(state)?))
    }

    /// With no steps to go there is no action either, but nothing forbids one.
    fn is_stuck(&self, choice: Option<&Choice>) -> bool {
        choice.is_none() && self.stage.horizon() > 0
    }

    fn refusals(&self, state: &State, choice: Option<&Choice>) -> Result<Vec<Refusal>> {
        Ok(if self.is_stuck(choice) { self.policy.refusals(state)? } else { Vec::new() })
    }

    fn print_fields(&self, state: &State) -> Result {
        let (value, bound, choice) = self.answer(state)?;
        let mut fields = vec![
            ("value", output::number(value)),
            ("error_bound", output::number(bound)),
            ("action", choice.as_ref().map_or("", Choice::name).to_owned()),
        ];
        let parameters = columns::settings(self.model, choice.as_ref());
        fields.extend(parameters.map(|(name, value)| (name, output::number(value))));
        let refusals = self.refusals(state, choice.as_ref())?;
        fields.extend(refusals.iter().map(|refusal| ("illegal", refusal.to_string())));
        output::print_fields(&fields)
    }

    fn print_json(&self, state: &State) -> Result {
        let (value, bound, choice) = self.answer(state)?;
        let parameters = columns::settings(self.model, choice.as_ref());
        let parameters = parameters.map(|(name, value)| (name.to_owned(), json::number(value)));
        let refusals = self.refusals(state, choice.as_ref())?;
        let refusals =
            refusals.iter().map(|refusal| json!({ "action": refusal.action, "reason": refusal.reason }));
        json::print(&json!({
            "state": json::state(self.model, state),
            "stage": self.stage.horizon(),
            "value": json::number(value),
            "error_bound": json::number(bound),
            "action": choice.as_ref().map(Choice::name),
            "parameters": parameters.collect::<Map<_, _>>(),
            "illegal": refusals.collect::<Vec<_>>(),
        }))
    }

    /// Holds one row at a time.
    fn answer_table(&self, path: &Path, output: &mut dyn Write) -> Result {
        let (name, input) = open(path)?;
        let mut reader = TableReader::new(&name, input, self.model)?;
        let mut writer = TableWriter::new(output);
        let added = || {
            ["value", "error_bound"].map(Field::Text).into_iter().chain(columns::choice_header(self.model))
        };
        if let Some(column) = reader.header().find(|column| added().any(|ours| ours == *column)) {
            messages::warn(format_args!(
                "{name} has a column `{column}` already; the answer is the later one"
            ));
        }
        writer.row(reader.header().chain(added()))?;

        let mut stuck_rows = 0u64;
        while let Some(row) = reader.next_row()? {
            let (value, bound, choice) =
                self.answer(row.state()).map_err(|error| match error.is_input_fault() {
                    true => Failure::input(format_args!(
                        "{}{}",
                        row.diagnostic(&error),
                        error.hint(Spelling::Flags)
                    )),
                    false => error.into(),
                })?;
            let numbers = [value, bound].map(Field::Number);
            writer.row(row.fields().chain(numbers).chain(columns::choice(self.model, choice.as_ref())))?;
            if self.is_stuck(choice.as_ref()) {
                stuck_rows += 1;
                if stuck_rows == 1 {
                    let refusals = self.refusals(row.state(), None)?;
                    let reasons: String = refusals.iter().map(|refusal| format!("\n  {refusal}")).collect();
                    messages::warn(format_args!(
                        "no action is legal at line {} of {name}{reasons}",
                        row.line()
                    ));
                }
            }
        }
        writer.finish()?;
        reader.warnings().for_each(messages::warn);
        if stuck_rows > 1 {
            messages::warn(format_args!("in all, {stuck_rows} rows have no legal action"));
        }
        Ok(())
    }
}

/// The table's name in messages, and its bytes.
fn open(path: &Path) -> Result<(String, Box<dyn Read>)> {
    if path == "-" {
        return Ok((STANDARD_INPUT.to_owned(), Box::new(io::stdin().lock())));
    }
    let name = path.display().to_string();
    let file =
        File::open(path).map_err(|cause| Failure::input(format_args!("cannot read {name}: {cause}")))?;
    Ok((name, Box::new(file)))
}
