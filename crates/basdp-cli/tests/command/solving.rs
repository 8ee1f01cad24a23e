//! `solve` and its options, with `check` and `diff`.

use serde_json::{Value, json};

use crate::harness::{Folder, Run, SHOP, assert_near, number};

fn last_stage(report: &Value) -> &Value {
    report["stages"].as_array().unwrap().last().unwrap()
}

#[test]
fn the_json_has_a_record_for_each_stage_and_the_initial_value() {
    let run = Folder::with_shop().ok("solve shop.cmdp --json");
    assert_eq!(run.stderr, "", "no progress is drawn into a pipe");
    let report = run.json();
    assert_eq!(report["stop"], "horizon");
    assert_near(number(&report["initial_value"]), 62.5, 1e-9);
    assert!(number(&report["seconds"]) > 0.0);
    let stages = report["stages"].as_array().unwrap();
    assert_eq!(stages.len(), 2);
    for (stage, (horizon, largest)) in stages.iter().zip([(1, 40.0), (2, 70.0)]) {
        assert_eq!(stage["horizon"], horizon);
        assert_near(number(&stage["max_abs_value"]), largest, 1e-9);
        assert_eq!((number(&stage["error"]), number(&stage["error_bound"])), (0.0, 0.0));
        assert!(number(&stage["nodes"]) > number(&stage["leaves"]) && number(&stage["seconds"]) >= 0.0);
    }
}

#[test]
fn the_table_has_a_row_for_each_stage() {
    let table = Folder::with_shop().ok("solve shop.cmdp --horizon 3").stdout;
    let first_words: Vec<&str> = table.lines().filter_map(|line| line.split_whitespace().next()).collect();
    assert_eq!(first_words, ["stage", "1", "2", "3", "stop", "seconds", "error_bound", "initial_value"]);
}

#[test]
fn no_steps_are_worth_nothing() {
    let report = Folder::with_shop().json("solve shop.cmdp --horizon 0");
    assert_eq!((&report["stages"], number(&report["initial_value"])), (&json!([]), 0.0));
}

#[test]
fn each_error_option_shrinks_the_diagram_within_its_bound() {
    let folder = Folder::empty();
    folder.example("rover2d", "rover.cmdp");
    let exact = folder.json("solve rover.cmdp --horizon 5 --out exact.json");
    let largest = number(&last_stage(&exact)["max_abs_value"]);
    let cases =
        [("--epsilon 3", 15.0), ("--max-error 9", 9.0), ("--rel-epsilon 0.02 --merge pairs", 0.1 * largest)];
    for (option, allowed) in cases {
        let report = folder.json(&format!("solve rover.cmdp --horizon 5 --out rough.json {option}"));
        let (stage, gap) =
            (last_stage(&report), number(&folder.json("diff exact.json rough.json")["max_abs"]));
        let bound = number(&stage["error_bound"]);
        assert!(0.0 < gap && gap <= bound + 1e-9 && bound <= allowed, "{option}: {gap}, {bound}, {allowed}");
        assert!(number(&stage["nodes"]) < number(&last_stage(&exact)["nodes"]), "{option}");
    }
}

#[test]
fn a_side_is_the_side_that_values_fall_on() {
    let folder = Folder::with_shop();
    for (side, sign) in [("lower", -1.0), ("upper", 1.0)] {
        folder.ok(&format!("solve shop.cmdp --epsilon 8 --side {side} --out rough.json"));
        let excess = |stock| {
            let value = |file| number(&folder.json(&format!("eval {file} stock={stock}"))["value"]);
            sign * (value("rough.json") - value("shop.json"))
        };
        let excesses = [0, 10, 40, 60, 80, 150].map(excess);
        assert!(
            excesses.iter().all(|&x| x >= -1e-9) && excesses.iter().any(|&x| x > 0.1),
            "{side}: {excesses:?}"
        );
    }
}

#[test]
fn an_infinite_horizon_sums_the_whole_series() {
    let folder = Folder::empty();
    let model = "cvariables (x) min-values (0) max-values (4) bvariables ()
        action stay x' ([x]) reward ([x]) endaction discount 0.75 initialState (3) () iterations 1";
    folder.write("rent.cmdp", model);
    let report = folder.json("solve rent.cmdp --horizon inf --max-error 0.001");
    assert_eq!(report["stop"], "converged");
    assert_near(number(&report["initial_value"]), 3.0 / (1.0 - 0.75), 0.001);
}

#[test]
fn a_bound_overrides_the_range_of_a_parameter_or_a_state() {
    let folder = Folder::with_shop();
    // With 10 more, the second day's stock is 20, which sells whatever the day is like.
    let report = folder.json("solve shop.cmdp --bound units=0..10 --bound stock=-5..60 --out small.json");
    assert_near(number(&report["initial_value"]), 40.0 - 2.5 + 20.0, 1e-9);
    folder.refuses("eval small.json stock=61", &["stock", "-5..60"]);
}

#[test]
fn the_bound_of_an_enumeration_is_given_by_labels() {
    let folder = Folder::with_market("");
    assert!(folder.ok("check market.rddl --bound market=low..@calm").stdout.contains("one of @low @calm\n"));
    folder.refuses("check market.rddl --bound market=low..wild", &["`wild`", "@high"]);
    folder.refuses("check market.rddl --bound market=high..low", &["comes after"]);
    folder.refuses("check market.rddl --bound stock=low..high", &["`stock`", "no labels"]);
}

#[test]
fn threads_do_not_change_the_values() {
    let folder = Folder::empty();
    folder.example("inventory2", "model.cmdp");
    folder.ok("solve model.cmdp --horizon 6 --threads 1 --out one.json");
    folder.ok("solve model.cmdp --horizon 6 --threads 3 --out three.json");
    assert_eq!(number(&folder.json("diff one.json three.json")["max_abs"]), 0.0);
}

#[test]
fn highs_gives_the_same_value_or_is_said_to_be_missing() {
    let folder = Folder::with_shop();
    if cfg!(feature = "highs") {
        assert_near(number(&folder.json("solve shop.cmdp --lp highs")["initial_value"]), 62.5, 1e-6);
    } else {
        folder.refuses("solve shop.cmdp --lp highs", &["HiGHS"]);
    }
}

#[test]
fn a_model_can_come_from_standard_input() {
    let folder = Folder::with_shop();
    let model = std::fs::File::open(folder.path("shop.cmdp")).unwrap();
    let run = Run::from(folder.command("solve - --json").stdin(model).output().unwrap());
    assert_near(number(&run.exits(0, &[]).json()["initial_value"]), 62.5, 1e-9);
}

#[test]
fn an_option_that_is_probably_a_slip_gets_a_warning() {
    let folder = Folder::with_shop();
    for (option, hint) in
        [("--rel-epsilon 5", "0.05"), ("--side lower", "exact"), ("--noise-points 3", "RDDL")]
    {
        folder.run(&format!("solve shop.cmdp {option}")).exits(0, &["warning: ", hint]);
    }
}

#[test]
fn verbose_spans_go_to_standard_error() {
    let run = Folder::with_shop().run("solve shop.cmdp --json -v").exits(0, &["stage"]);
    assert_eq!(run.json()["stop"], "horizon");
}

#[test]
fn diff_finds_the_size_and_place_of_a_planted_change() {
    let folder = Folder::with_shop();
    folder.write("other.cmdp", SHOP.replace("([stock < 1] ([5])", "([stock < 1] (busy ([5]) ([12]))"));
    folder.ok("solve other.cmdp --horizon 1 --out other.json");
    let gap = folder.json("diff shop.json other.json --stage 1");
    assert_near(number(&gap["max_abs"]), 7.0, 1e-9);
    assert!(gap["at"]["busy"] == false && number(&gap["at"]["stock"]) < 1.0, "{gap}");
    folder.run("diff shop.json other.json").exits(0, &["warning", "stage 2 with stage 1"]);
}

#[test]
fn check_describes_the_model() {
    let folder = Folder::with_shop();
    let text = folder.ok("check shop.cmdp").stdout;
    for fact in ["stock in 0..200", "busy, boolean", "order, units in 0..60", "close", "stock=50 busy=true"] {
        assert!(text.contains(fact), "no {fact:?} in:\n{text}");
    }
    assert_eq!(folder.json("check shop.cmdp --horizon inf")["horizon"], "inf");
    let model = folder.json("check shop.cmdp");
    assert_eq!(model["reals"], json!({ "stock": [0.0, 200.0] }));
    assert_eq!(model["actions"][0]["parameters"], json!({ "units": [0.0, 60.0] }));
    assert_eq!(model["initial_state"], json!({ "stock": 50.0, "busy": true }));
}
