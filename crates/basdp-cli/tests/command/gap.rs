//! `--gap`, and the other commands on its solutions. `newsvendor.rddl` costs 37.5 a step.

use serde_json::Value;

use crate::harness::{Folder, assert_near, number, rows};
use crate::showing::plot::{assert_shows, texts};

const NEWSVENDOR: &str = include_str!("newsvendor.rddl");

/// It holds `model.rddl`: the newsvendor, with one text in place of another.
fn with_newsvendor(old: &str, new: &str) -> Folder {
    let folder = Folder::empty();
    assert!(NEWSVENDOR.contains(old));
    folder.write("model.rddl", NEWSVENDOR.replacen(old, new, 1));
    folder
}

/// Checks that the bracket holds the true value, and gives its width.
#[track_caller]
fn width_around(report: &Value, truth: f64) -> f64 {
    let (lower, upper) = (number(&report["lower"]), number(&report["upper"]));
    assert!(lower <= truth + 1e-9 && truth - 1e-9 <= upper, "{truth} is outside {lower}..{upper}");
    upper - lower
}

#[test]
fn the_bracket_closes_to_an_amount_or_a_share_whichever_comes_first() {
    let folder = with_newsvendor("", "");
    for (gap, allowed) in [("0.5", 0.5), ("0.1%", 0.15), ("1e-12 --gap 1%", 1.5), ("1e-12% --gap 2", 2.0)] {
        let report = folder.json(&format!("solve model.rddl --gap {gap}"));
        let width = width_around(&report, -150.0);
        assert!(report["stop"] == "gap" && width <= allowed, "{gap}: {report}");
        assert_near(number(&report["error_bound"]), width / 2.0, 1e-9);
        assert_near(number(&report["initial_value"]), number(&report["lower"]) + width / 2.0, 1e-9);
        let passes = report["passes"].as_array().unwrap();
        assert!(passes.iter().map(|pass| -width_around(pass, -150.0)).is_sorted(), "{report}");
    }
}

#[test]
fn the_table_has_a_row_for_each_pass_and_then_the_bracket() {
    let table = with_newsvendor("", "").ok("solve model.rddl --gap 0.1%").stdout;
    let first_words: Vec<&str> = table.lines().filter_map(|line| line.split_whitespace().next()).collect();
    assert!(first_words.starts_with(&["pass", "1"]), "{table}");
    assert!(
        first_words.ends_with(&["stop", "seconds", "error_bound", "initial_value", "lower", "upper"]),
        "{table}"
    );
}

#[test]
fn an_infinite_horizon_is_bracketed() {
    let report =
        with_newsvendor("discount = 1.0", "discount = 0.75").json("solve model.rddl --horizon inf --gap 1%");
    assert!(report["stop"] == "gap" && width_around(&report, -37.5 / 0.25) <= 1.5, "{report}");
}

#[test]
fn eval_and_simulate_give_the_middle_and_half_the_width_at_their_state() {
    let folder = with_newsvendor("", "");
    let report = folder.json("solve model.rddl --gap 0.1% --out gap.json");
    for command in ["eval", "simulate --episodes 2"] {
        let answer = folder.json(&format!("{command} gap.json"));
        assert_near(number(&answer["value"]), number(&report["initial_value"]), 1e-9);
        assert_near(number(&answer["error_bound"]), number(&report["error_bound"]), 1e-9);
    }
    folder.write("states.csv", "stock\n0\n30\n60\n");
    for row in rows(&folder.ok("eval gap.json --stage 2 --states states.csv").stdout) {
        let [stock, value, bound, order] =
            ["stock", "value", "error_bound", "order"].map(|name| row[name].parse::<f64>().unwrap());
        assert!(bound <= 0.15 && (value + 75.0).abs() <= bound + 1e-9, "{row:?}");
        // The cost of missing 75 by d is d²/50.
        assert!((stock + order - 75.0).powi(2) / 50.0 <= 2.0 * bound + 1e-3, "{row:?}");
    }
    let played = folder.json("simulate gap.json --episodes 400");
    assert_near(number(&played["mean"]), -150.0, 4.5 * number(&played["std_error"]));
}

#[test]
fn pictures_pages_texts_and_diff_take_a_bracket() {
    let folder = with_newsvendor("", "");
    let bounds = [("0.1%", "gap.json"), ("5%", "rough.json")].map(|(gap, file)| {
        number(&folder.json(&format!("solve model.rddl --gap {gap} --out {file}"))["error_bound"])
    });
    assert_shows(&texts(&folder, "gap.json --stage 2"), &["stock", "the true value lies in this band"], &[]);
    assert_eq!(folder.ok("report gap.json --out gap.html").stderr, "");
    let page = folder.read("gap.html");
    for part in ["a gap of 0.1% at the start", "the bracket after each pass", "<h2>Policy over time</h2>"] {
        assert!(page.contains(part), "{part}");
    }
    let middle = folder.ok("export gap.json --format cases").stdout;
    let middle: f64 = middle.trim().strip_prefix("true : ").unwrap().parse().unwrap();
    assert_near(middle, -150.0, bounds[0] + 1e-9);
    let other = number(&folder.json("eval rough.json")["value"]);
    assert_near(number(&folder.json("diff gap.json rough.json")["max_abs"]), (middle - other).abs(), 1e-9);
}

#[test]
fn a_policy_with_a_fixed_cost_prints_in_a_few_rows_a_stage() {
    let folder = with_newsvendor("reward = ", "reward = -30 * (order > 0) ");
    folder.ok("solve model.rddl --horizon 12 --gap 0.1% --out gap.json");
    let text = folder.ok("export gap.json --policy --format cases --over-time").stdout;
    let stages: Vec<&str> = text.split("# step").skip(1).collect();
    assert_eq!(stages.len(), 12);
    for rows in &stages[1..] {
        assert!(
            rows.lines().count() <= 1 + 10 && rows.contains(" - stock\n") && rows.contains("order = 0\n"),
            "{rows}"
        );
    }
}

#[test]
fn a_share_of_zero_stalls_and_an_amount_is_suggested() {
    let folder = with_newsvendor("reward = ", "reward = 37.5 ");
    let run = folder.run("solve model.rddl --gap 1% --json --out gap.json");
    let report = run.exits(3, &["holds zero", "--gap", "gap.json"]).json();
    assert_eq!(report["stop"], "stalled");
    width_around(&report, 0.0);
    let answer = folder.run("eval gap.json --json").exits(0, &["wider than was asked"]).json();
    assert_near(number(&answer["parameters"]["order"]), 75.0, 5.0);
}

#[test]
fn a_bad_gap_or_a_missing_one_is_refused() {
    let folder = with_newsvendor("", "");
    for gap in ["0", "0%", "-1", "-1%", "nan", "inf", "wide"] {
        folder.refuses(&format!("solve model.rddl --gap {gap}"), &["--gap", "above 0"]);
    }
    for other in ["--epsilon 1", "--rel-epsilon 0.1", "--max-error 1", "--side lower", "--noise-points 3"] {
        folder.refuses(
            &format!("solve model.rddl --gap 1 {other}"),
            &["--gap", other.split(' ').next().unwrap()],
        );
    }
    folder.refuses("solve model.rddl", &["continuous", "--gap", "--max-error"]);
    folder.refuses("solve model.rddl --gap 1 --horizon inf", &["discount"]);
}

#[test]
fn a_draw_or_a_curve_that_is_not_defined_is_refused_with_its_place() {
    for (old, new, place, cause) in [
        ("Uniform(0, 100);", "Normal(50, -4);", "10", "variance"),
        ("Uniform(0, 100);", "Poisson(-1);", "10", "rate"),
        ("Uniform(0, 100);", "Gamma(2, -1);", "10", "scale"),
        ("Uniform(0, 100);", "Cauchy(0, 1);", "10", "no mean"),
        ("reward = ", "reward = sqrt[left] ", "13", "negative"),
    ] {
        let message = with_newsvendor(old, new).refuses("solve model.rddl --gap 1%", &[]).stderr;
        let error = message.lines().find(|line| line.starts_with("error: ")).unwrap();
        let is_placed =
            [format!("model.rddl:{place}:"), format!("line {place}")].iter().any(|text| error.contains(text));
        assert!(is_placed && error.contains(cause), "{error}");
    }
}
