//! `--start`, `--from-start` and `--instance`. The values are worked out by hand from `market.rddl`.

use serde_json::json;

use crate::harness::{Folder, MARKET, SHOP, assert_near, number};

#[test]
fn an_exact_bracket_is_the_value_from_the_start_or_not() {
    let folder = Folder::with_market("");
    for option in ["", "--from-start"] {
        let report = folder.json(&format!("solve market.rddl {option}"));
        assert_eq!((&report["stop"], &report["lower"]), (&json!("horizon"), &report["upper"]));
        assert_near(number(&report["lower"]), -7.5 - 12.5 - 10.0, 1e-9);
    }
}

#[test]
fn an_error_option_gives_a_bracket_too_where_there_is_a_start() {
    let folder = Folder::with_shop();
    let report = folder.json("solve shop.cmdp --epsilon 8");
    let [lower, upper, bound] = ["lower", "upper", "error_bound"].map(|name| number(&report[name]));
    assert!(lower <= 62.5 && 62.5 <= upper && bound > 0.0, "{report}");
    assert_near(upper - lower, 2.0 * bound, 1e-9);
    folder.write("anywhere.cmdp", SHOP.replace("initialState (50) (true)", ""));
    assert!(folder.json("solve anywhere.cmdp").get("lower").is_none());
}

#[test]
fn the_solution_keeps_the_start_that_was_given() {
    let folder = Folder::with_market("--from-start --start market=high --start stock=0");
    let answer = folder.json("eval market.json");
    assert_eq!(answer["state"], json!({ "market": "@high", "week": 0.0, "stock": 0.0 }));
    assert_near(number(&answer["value"]), -30.0 - 25.0 - 30.0, 1e-9);
}

#[test]
fn a_start_outside_its_range_widens_the_box() {
    let folder = Folder::with_shop();
    folder.ok("solve shop.cmdp --bound stock=0..60 --start stock=100 --out wide.json");
    // It sells 40, orders nothing, and sells 30 on average.
    assert_near(number(&folder.json("eval wide.json")["value"]), 70.0, 1e-9);
    assert_near(number(&folder.json("eval wide.json stock=90")["value"]), 70.0, 1e-9);
}

#[test]
fn a_bad_start_is_refused_with_its_cause() {
    let folder = Folder::with_market("");
    folder.write("anywhere.cmdp", SHOP.replace("initialState (50) (true)", ""));
    for command in ["solve", "check"] {
        for (words, causes) in [
            ("market.rddl --start market=wild", ["wild", "@calm"]),
            ("market.rddl --start week=0.5", ["week", "whole number"]),
            ("market.rddl --start stork=1", ["stork", "stock"]),
            ("market.rddl --start stock", ["--start", "NAME=VALUE"]),
            ("anywhere.cmdp --from-start", ["no initial state", "--start"]),
            ("anywhere.cmdp --start stock=1", ["no initial state", "busy"]),
        ] {
            folder.refuses(&format!("{command} {words}"), &causes);
        }
    }
    folder.refuses("solve anywhere.cmdp --gap 1", &["no initial state", "--start"]);
    let report = folder.json("solve anywhere.cmdp --from-start --start stock=50 --start busy=yes");
    assert_near(number(&report["initial_value"]), 62.5, 1e-9);
}

#[test]
fn a_state_that_is_not_covered_is_refused_with_the_option_that_would_cover_it() {
    let folder = Folder::with_market("--from-start");
    assert_near(number(&folder.json("eval market.json --stage 2 week=1 stock=40")["value"]), -20.0, 1e-9);
    folder.write("states.csv", "market,week,stock\ncalm,0,6\n");
    for words in [
        "eval market.json stock=6",
        "eval market.json --stage 2 week=0",
        "eval market.json --stage 2 week=1 market=high",
        "eval market.json --states states.csv",
        "simulate market.json stock=6",
        "export market.json --format cases --at stock=6",
        "plot market.json --stage 2 --at market=high --out value.svg",
    ] {
        folder.refuses(words, &["stage", "--start", "--from-start"]);
    }
    Folder::with_shop().refuses("eval shop.json stock=201", &["--bound stock="]);
}

#[test]
fn only_what_is_covered_is_written() {
    let folder = Folder::with_market("--from-start");
    assert_eq!(folder.ok("export market.json --policy --format cases").stdout, "true : order = 15\n");
    let last = folder.ok("export market.json --policy --format cases --stage 1 --range stock=0..39").stdout;
    assert_eq!(last, "true : order = 40 - stock\n");
    folder
        .run("export market.json --format dot --stage 1")
        .exits(0, &["market = @calm, week = 2, stock in 0..40"]);
    folder.run("plot market.json --out value.svg").exits(0, &["so this is stage 2"]);
    assert_eq!(folder.ok("report market.json --out market.html").stderr, "");
}

#[test]
fn diff_compares_only_what_both_solutions_cover() {
    let folder = Folder::with_market("--from-start");
    folder.ok("solve market.rddl --out all.json");
    for pair in ["all.json market.json", "market.json all.json --stage 1"] {
        assert_near(number(&folder.json(&format!("diff {pair}"))["max_abs"]), 0.0, 1e-9);
    }
}

#[test]
fn diff_looks_only_at_whole_values_of_an_integer() {
    let folder = Folder::with_market("--horizon 1");
    // The bump is 5 at week 0.6, but 1 at week 1 and 0 at the others.
    let bump = "reward = max[5 - 10 * abs[week - 0.6], 0] ";
    folder.write("bumped.rddl", MARKET.replace("reward = ", bump));
    folder.ok("solve bumped.rddl --horizon 1 --out bumped.json");
    let gap = folder.json("diff market.json bumped.json");
    assert_near(number(&gap["max_abs"]), 1.0, 1e-9);
    assert_eq!(gap["at"]["week"], 1.0);
}

#[test]
fn an_integer_action_is_a_part_of_the_actions_name_and_an_amount_in_the_policy() {
    let folder = Folder::empty();
    let whole = MARKET
        .replace("real, default = 5.0", "int, default = 5")
        .replace("real, default = 0.0", "int, default = 0");
    folder.write("whole.rddl", whole.replace("then 0.0 else 40.0", "then 0 else 40"));
    folder.ok("solve whole.rddl --out whole.json");
    folder.write("states.csv", "market,week,stock\ncalm,0,5\ncalm,0,30\n");
    let answers = folder.ok("eval whole.json --stage 1 --states states.csv").stdout;
    assert_eq!(
        answers,
        "market,week,stock,value,error_bound,action\n'@calm,0,5,-7.5,0,order=15\n'@calm,0,30,-10,0,noop\n"
    );
    let rows = folder
        .ok("export whole.json --policy --format cases --at week=0 --at market=low --range stock=0..19");
    assert_eq!(rows.stdout, "true : order = 20 - stock\n");
}

#[test]
fn one_of_several_instances_is_picked_by_name() {
    let folder = Folder::empty();
    let short = "instance short { domain = market; non-fluents = none; horizon = 1; discount = 1.0; }";
    folder.write("two.rddl", format!("{MARKET}\n{short}"));
    assert_near(number(&folder.json("solve two.rddl --instance short")["initial_value"]), -7.5, 1e-9);
    assert_eq!(folder.json("check two.rddl --instance market")["horizon"], 3);
    folder.refuses("solve two.rddl", &["short", "--instance"]);
    folder.refuses("solve two.rddl --instance long", &["long", "short"]);
}

#[test]
fn a_start_with_no_legal_policy_is_followed_to_the_rule_that_fails() {
    let folder = Folder::empty();
    folder.write(
        "tank.rddl",
        "domain tank {
            pvariables {
                water : { state-fluent, real, default = 25.0 };
                use : { action-fluent, real, default = 0.0 };
            };
            cpfs { water' = water - use; };
            reward = -use;
            state-invariants { water >= 0; water <= 100; };
            action-preconditions { use >= 10; use <= 90; use <= water; };
        }
        non-fluents none { domain = tank; }
        instance one { domain = tank; non-fluents = none; horizon = 6; discount = 1.0; }",
    );
    for option in ["", "--from-start", "--gap 1%"] {
        let run = folder.run(&format!("solve tank.rddl {option} --json"));
        let report =
            run.exits(0, &["-inf", "water=15", "1 more step can lead to water=5", "use <= water"]).json();
        assert!(report["lower"] == "-inf" && report["upper"] == "-inf", "{report}");
    }
}
