//! The `.cmdp` and RDDL readers, the bundled models, state tables and solution files.

mod atomic;
mod cmdp;
mod cmdp_faults;
mod compression;
mod examples;
mod rddl;
mod rddl_dialects;
mod rddl_draws;
mod rddl_faults;
mod rddl_ranges;
mod simulation;
mod solution;
mod solution_models;
mod tables;

use hmdp::{Model, Solution, State};
use hmdp_formats::{Error, Loaded, ReadOptions, Source, parse_model};

fn load(text: &str) -> Result<Loaded, Error> {
    parse_model(&[Source::new("test.cmdp", text)], &ReadOptions::default())
}

fn model(text: &str) -> Model {
    load(text).unwrap().model
}

fn value(solution: &Solution, reals: &[f64], booleans: &[bool]) -> f64 {
    solution.final_stage().unwrap().value(&State::new(reals.to_vec(), booleans.to_vec())).unwrap()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// Asserts that the input is refused at this line and column, for this cause.
#[track_caller]
fn assert_refused<T>(result: Result<T, Error>, place: (usize, usize), cause: &str) {
    let Err(Error::Invalid(diagnostic)) = result else { panic!("expected a refusal for: {cause}") };
    assert!(diagnostic.message().contains(cause), "expected `{cause}` in {diagnostic}");
    assert_eq!(diagnostic.line().zip(diagnostic.column()), Some(place), "{diagnostic}");
}
