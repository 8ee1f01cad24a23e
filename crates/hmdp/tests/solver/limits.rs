//! A run that is stopped keeps its finished stages.
use std::time::Duration;

use hmdp::{Action, Cancel, Horizon, Model, Rule, Solver, State, StopReason};

/// V doubles its pieces at each stage, so no machine finishes it.
fn endless() -> Solver<'static> {
    let mut builder = Model::builder();
    let x = builder.real("x", 0.0..=1.0);
    let action = Action::new("fold").set(x, Rule::min(2.0 * x, 2.0 - 2.0 * x)).reward(x);
    Solver::new(&builder.action(action).discount(0.99).build().unwrap()).horizon(Horizon::Steps(60))
}

#[test]
fn cancelling_keeps_the_finished_stages() {
    let cancel = Cancel::new();
    let solver = endless().cancel_with(cancel.clone());
    let solution = solver
        .on_stage(move |report| {
            if report.horizon == 2 {
                cancel.cancel()
            }
        })
        .solve()
        .unwrap();
    assert_eq!((solution.stop(), solution.last_stage()), (StopReason::Interrupted, 2));
    assert_eq!(solution.final_stage().unwrap().value(&State::new(vec![0.5], vec![])).unwrap(), 1.49);
}

#[test]
fn a_time_limit_stops_the_run_and_the_policy_still_works() {
    let solution = endless().time_limit(Duration::from_millis(300)).solve().unwrap();
    assert_eq!(solution.stop(), StopReason::TimeLimit);
    let policy = solution.final_stage().unwrap().policy().unwrap();
    assert_eq!(policy.decide(&State::new(vec![0.5], vec![])).unwrap().unwrap().name(), "fold");
}

#[test]
fn a_memory_limit_stops_the_run() {
    assert_eq!(endless().memory_limit(1).solve().unwrap().stop(), StopReason::MemoryLimit);
}

#[test]
fn a_run_that_is_stopped_at_once_has_no_stage() {
    let solution = endless().time_limit(Duration::ZERO).solve().unwrap();
    assert_eq!(solution.final_stage().unwrap_err().to_string(), "there is no stage 1: none was finished");
}
