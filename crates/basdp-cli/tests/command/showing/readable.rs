//! Policies as people read them: labels, whole numbers, amounts, time and episodes.

use super::plot::{assert_shows, texts};
use crate::harness::Folder;

fn policy(folder: &Folder, words: &str) -> String {
    folder.ok(&format!("export market.json --policy --format cases {words}")).stdout
}

#[test]
fn rows_name_labels_are_joined_and_have_no_noop() {
    let rows = policy(&Folder::with_market(""), "--at week=1");
    let expected = "\
market in {@low, @calm} and stock < 30 : order = 30 - stock
market in {@low, @calm} and stock >= 30 : order = 0
market = @high and stock < 70 : order = 70 - stock
market = @high and stock >= 70 : order = 0
";
    // Both plans give the same at a threshold.
    assert_eq!(rows.replace("<=", "<").replace("> ", ">= "), expected);
}

#[test]
fn an_integer_is_tested_against_whole_numbers() {
    let folder = Folder::empty();
    folder.write(
        "van.rddl",
        "domain van {
            pvariables {
                parcels : { state-fluent, int, default = 0 };
                go : { action-fluent, bool, default = false };
            };
            cpfs { parcels' = parcels; };
            reward = if (go) then 2 * parcels - 7 else 0;
            state-invariants { parcels >= 0; parcels <= 9; };
        }
        non-fluents none { domain = van; }
        instance one { domain = van; non-fluents = none; horizon = 1; discount = 1.0; }",
    );
    folder.ok("solve van.rddl --out van.json");
    let rows = folder.ok("export van.json --policy --format cases").stdout;
    assert_eq!(rows, "parcels <= 3 : noop\nparcels >= 4 : go\n");
    assert!(!folder.ok("export van.json --policy --format dot").stdout.contains("3.5"));
    folder.refuses("export van.json --format cases --at parcels=1.5", &["parcels", "whole number"]);
}

#[test]
fn export_keeps_to_the_values_and_ranges_that_are_asked_for() {
    let folder = Folder::with_market("");
    assert_eq!(
        policy(&folder, "--at week=0 --at market=high --range stock=0..50"),
        "true : order = 60 - stock\n"
    );
    assert_eq!(policy(&folder, "--at week=2 --range market=low..calm --at stock=15"), "true : order = 25\n");
    folder.refuses("export market.json --format cases --at market=wild", &["`wild`", "@low"]);
    folder.refuses("export market.json --format cases --range stock=0..101", &["0..100"]);
}

#[test]
fn over_time_a_clock_follows_the_step() {
    let folder = Folder::with_market("");
    let expected = "\
# step 1, 3 steps to go, week = 0
true : order = 20 - stock
# step 2, 2 steps to go, week = 1
true : order = 30 - stock
# step 3, 1 step to go, week = 2
true : order = 40 - stock
";
    assert_eq!(policy(&folder, "--over-time --at market=calm --range stock=0..10"), expected);
    let shown =
        ["step", "stock", "order = 20 - stock", "order = 40 - stock", "market: amount of order over time"];
    assert_shows(&texts(&folder, "market.json --over-time"), &shown, &["week", "order = 60 - stock"]);
}

#[test]
fn an_amount_is_drawn_as_a_curve_or_a_map() {
    let folder = Folder::with_market("");
    let title = "market: amount of order with 3 steps to go";
    let curve = texts(&folder, "market.json --amount order --at market=high");
    assert_shows(&curve, &[title, "order", "50"], &["action", "week"]);
    assert_shows(&texts(&folder, "market.json --policy --x stock --y week"), &[title, "order = 0"], &[]);
    folder.refuses("plot market.json --amount price --out picture.svg", &["`price`", "order"]);
}

#[test]
fn the_report_has_the_policy_over_time_and_episodes() {
    let folder = Folder::with_market("");
    assert_eq!(folder.ok("report market.json --out market.html").stderr, "");
    let page = folder.read("market.html");
    for part in ["<h2>Policy over time</h2>", "<h2>Episodes</h2>", "200 simulated episodes", "5% to 95%"] {
        assert!(page.contains(part), "{part}");
    }
    assert!(!page.contains("noop"));
    let episodes = texts(&folder, "market.json --episodes 50");
    assert_shows(&episodes, &["stock", "order", "reward", "median", "@calm"], &["week"]);
}
