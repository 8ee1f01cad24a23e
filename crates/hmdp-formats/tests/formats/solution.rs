//! The solution file.
use hmdp::{Accuracy, Action, Horizon, Levels, Model, Rule, Side, Solution, Solver, State, StopReason};
use hmdp_formats::{examples, solution};

use crate::{assert_refused, value};

/// Written by the first release, for `tank()`. It must load for good, so never write it again.
const VERSION_1: &str = include_str!("../samples/tank-v1.json");

/// A model with a part of every kind that the file has to hold.
fn tank() -> Model {
    let mut m = Model::builder();
    let (pour, level, wet) = (m.parameter("pour"), m.real("level", 0.0..=10.0), m.boolean("wet"));
    let mode = m.real("mode", 0.0..=1.0);
    let (leak, total) = (m.noise("leak"), m.intermediate("total"));
    let (storm, sell) = (m.intermediate_boolean("storm"), m.switch("sell"));
    let fill = Action::new("fill").parameter(pour, 0.0..=2.0).switch(sell).noise_range(leak, 0.0..=0.5);
    m.action(
        fill.set(level, total)
            .set(total, level + pour - leak)
            .set(mode, mode)
            .chance(wet, storm)
            .chance(storm, 0.25)
            .reward(Rule::if_boolean(sell, level, 0.0))
            .reward(Rule::if_boolean(wet, 4.0, 0.0))
            .require("the tank is not \"empty\"", Rule::when(level.above(1.0))),
    );
    m.levels(mode, Levels::Labels(vec!["@low".into(), "@high".into()])).name("tank").note("a caveat");
    m.discount(0.5).horizon(2).initial_state(State::new(vec![3.0, 1.0], vec![false])).build().unwrap()
}

pub fn json(solution: &Solution) -> String {
    let mut bytes = Vec::new();
    solution::write(solution, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

pub fn read(text: &str) -> Result<Solution, hmdp_formats::Error> {
    solution::read("s.json", text.as_bytes())
}

fn assert_solves_the_tank(solution: &Solution) {
    // Sell 3 now; pour 2 and lose 0.5; then sell 4.5, and earn 4 with probability 0.25.
    assert_eq!(value(solution, &[3.0, 1.0], &[false]), 3.0 + 0.5 * (4.5 + 1.0));
    assert_eq!(value(solution, &[1.0, 1.0], &[false]), f64::NEG_INFINITY);
    let (model, policy) = (solution.model(), solution.final_stage().unwrap().policy().unwrap());
    let choice = policy.decide(model.initial_state().unwrap()).unwrap().unwrap();
    assert_eq!(choice.name(), "fill+sell");
    assert!((choice.parameters()[0].1 - 2.0).abs() < 1e-5);
    assert_eq!((model.name(), model.notes(), model.reals()), ("tank", tank().notes(), tank().reals()));
}

#[test]
fn version_1_still_loads() {
    assert_solves_the_tank(&read(VERSION_1).unwrap());
}

#[test]
fn version_1_loses_nothing_when_it_is_saved_again() {
    let parse = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    let (mut old, new) = (parse(VERSION_1), json(&read(VERSION_1).unwrap()));
    (old["version"], old["options"]["from_start"]) = (solution::VERSION.into(), false.into());
    old["stages"].as_array_mut().unwrap().iter_mut().for_each(|stage| stage["backup_error"] = 0.0.into());
    assert_eq!(parse(&new), old);
    assert_solves_the_tank(&read(&new).unwrap());
}

#[test]
fn a_saved_solution_answers_and_acts_as_it_did() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tank.json");
    solution::save(&Solver::new(&tank()).solve().unwrap(), &path).unwrap();
    assert_solves_the_tank(&solution::load(&path).unwrap());
}

#[test]
fn loading_and_saving_again_changes_no_digit() {
    let inventory = examples::model("inventory2").unwrap();
    let discounted =
        crate::model(&examples::inventory_text(1).unwrap().replace("discount 1", "discount 0.5"));
    let clipped = crate::model(
        "bvariables (b) action a b' ([0.5]) reward (b ([1]) ([0])) endaction discount 0.5 iterations 1",
    );
    let solvers = [
        Solver::new(&inventory),
        Solver::new(&discounted).accuracy(Accuracy::RelativeEpsilon(0.05)).side(Side::Lower),
        Solver::new(&clipped).horizon(Horizon::Infinite),
    ];
    for solved in solvers.map(|solver| solver.solve().unwrap()) {
        let loaded = read(&json(&solved)).unwrap();
        assert_eq!(
            (loaded.options(), loaded.stop(), loaded.reports()),
            (solved.options(), solved.stop(), solved.reports())
        );
        assert!(json(&loaded) == json(&solved));
    }
}

#[test]
fn a_run_stopped_before_its_first_stage_is_saved() {
    let cancel = hmdp::Cancel::default();
    cancel.cancel();
    let loaded = read(&json(&Solver::new(&tank()).cancel_with(cancel).solve().unwrap())).unwrap();
    assert_eq!((loaded.stop(), loaded.last_stage()), (StopReason::Interrupted, 0));
}

#[test]
fn every_truncation_is_refused() {
    for length in 0..VERSION_1.trim_end().len() {
        let message = read(&VERSION_1[..length]).unwrap_err().to_string();
        assert!(message.contains("truncated"), "at {length}: {message}");
    }
}

#[test]
fn a_foreign_or_newer_file_is_refused() {
    assert_refused(read("cvariables (x)"), (1, 1), "not a solution file");
    assert_refused(read("{\"name\": 1}"), (1, 11), "missing field `format`");
    assert_refused(read(r#"{"format":"basdp-solution","version":3,"model":7}"#), (1, 39), "newer");
    assert!(read(&"[".repeat(1_000_000)).is_err());
}

#[test]
fn an_inconsistent_file_is_refused() {
    let edits = [
        ("/model/discount", "2", "discount"),
        ("/model/reals/2/role", "\"noise\"", "role of `level`"),
        ("/model/actions/0/rewards/0", "999", "rule 999"),
        ("/model/rules/0", r#"{"if":[0,0,0]}"#, "rule 0"),
        ("/model/rules/0", r#"{"leaf":[0,[[99,1]]]}"#, "not declared"),
        ("/options/horizon", "3", "horizon"),
        ("/stages/0/value", r#"[{"leaf":[0,[]]},{"if":[0,0,0]},{"gt":[0,[[0,1]],0,1]}]"#, "come first"),
        ("/stages/0/ranges", "[]", "box"),
        ("/stages/0/value", "[]", "no node"),
        ("/stages/0/value", r#"[{"if":[0,0,0]}]"#, "before its branch"),
        ("/stages/0/value", r#"[{"leaf":[0,[]]},{"leaf":[1,[]]}]"#, "not part of"),
        ("/stages/0/value", r#"[{"leaf":[0,[[2,1]]]}]"#, "inconsistent"),
        ("/stages/0/value", r#"[{"leaf":[0,[]]},{"leaf":[1,[]]},{"if":[1,0,1]}]"#, "boolean"),
    ];
    for (pointer, replacement, cause) in edits {
        let mut document: serde_json::Value = serde_json::from_str(VERSION_1).unwrap();
        *document.pointer_mut(pointer).unwrap() = serde_json::from_str(replacement).unwrap();
        let message = read(&document.to_string()).unwrap_err().to_string();
        assert!(message.contains(cause), "{pointer}: {message}");
    }
}
