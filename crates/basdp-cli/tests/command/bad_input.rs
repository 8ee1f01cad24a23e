//! Exit 2, with the place and the cause.

use crate::harness::{Folder, SHOP};

#[test]
fn a_fault_in_a_model_is_shown_with_its_place_and_its_line() {
    let faults = [
        ("stock' ([0])", "stock' ([0 +])", "17:", "syntax"),
        ("stock' ([0])", "stock' ([stork])", "17:12", "stork"),
        ("stock' ([0])", "stock' ([stock * stock])", "17:", "linear"),
        ("stock' ([0])", "stock' ([stock'])", "17:", "cycle"),
        ("stock' ([0])", "stock' ([1e999])", "17:12", "1e999"),
        ("stock' ([0])", "stock' ([0]) stock' ([1])", "17:16", "stock"),
        ("action close\n  busy' ([0.5])", "action close", "15:", "busy"),
        ("close\n  busy' ([0.5])", "close\n  busy' ([1.5])", "16:", "probability"),
        ("min-values (0)", "min-values (300)", "2:", "300"),
        ("discount 1", "discount 1.5", "21:", "discount"),
    ];
    let folder = Folder::empty();
    for (good, bad, place, cause) in faults {
        let model = SHOP.replace(good, bad);
        folder.write("bad.cmdp", &model);
        let line = model.lines().nth(place.split(':').next().unwrap().parse::<usize>().unwrap() - 1).unwrap();
        for command in ["check", "solve"] {
            let run =
                folder.refuses(&format!("{command} bad.cmdp"), &[&format!("bad.cmdp:{place}"), line, cause]);
            assert_eq!(run.stdout, "");
        }
    }
}

#[test]
fn a_bad_option_is_named() {
    let folder = Folder::with_shop();
    let options = [
        "--horizon -1",
        "--horizon 2.5",
        "--epsilon -0.1",
        "--epsilon nan",
        "--rel-epsilon 5%",
        "--max-error inf",
        "--epsilon 1 --max-error 1",
        "--merge best",
        "--side left",
        "--bound stock=5..1",
        "--bound stock",
        "--threads 0",
        "--time-limit 0",
        "--time-limit 1e300",
        "--memory-limit 500",
        "--noise-points 0",
    ];
    for option in options {
        folder.refuses(&format!("solve shop.cmdp {option}"), &[option.split(' ').next().unwrap()]);
    }
    folder.refuses("solve shop.cmdp --bound stork=0..1", &["stork"]);
    folder.refuses("solve shop.cmdp --horizon inf --epsilon 1", &["discount"]);
    folder.refuses("example rover3d", &["rover3d", "rover2d"]);
    folder.refuses("example rover2d --items 3", &["--items"]);
    folder.refuses("example inventory --items 0", &["items"]);
    folder.refuses("simulate shop.json --episodes 0", &["--episodes"]);
    folder.refuses("eval shop.json stock=1 --states states.csv", &["--states"]);
}

#[test]
fn a_file_that_is_missing_or_of_another_kind_is_named() {
    let folder = Folder::with_shop();
    let solution = folder.read("shop.json");
    folder.write("cut.json", &solution[..solution.len() / 2]);
    folder.write("foreign.json", r#"{"name": "shop"}"#);
    folder.write("empty.json", "");
    for file in ["missing.json", "cut.json", "foreign.json", "empty.json", "shop.cmdp"] {
        for command in ["eval", "simulate", "diff shop.json"] {
            folder.refuses(&format!("{command} {file}"), &[file]);
        }
    }
    folder.refuses("solve missing.cmdp", &["missing.cmdp"]);
    folder.refuses("solve shop.json", &["shop.json"]);
    folder.refuses("eval shop.json --states missing.csv", &["missing.csv"]);
}

#[test]
fn a_state_or_stage_with_no_answer_is_named() {
    let folder = Folder::with_shop();
    for command in ["eval", "simulate"] {
        folder.refuses(&format!("{command} shop.json stock=201"), &["stock", "0..200"]);
        folder.refuses(&format!("{command} shop.json stock=nan"), &["stock"]);
        folder.refuses(&format!("{command} shop.json stock"), &["NAME=VALUE"]);
        folder.refuses(&format!("{command} shop.json stork=1"), &["stork", "stock"]);
        folder.refuses(&format!("{command} shop.json busy=perhaps"), &["busy", "perhaps"]);
        folder.refuses(&format!("{command} shop.json --stage 3"), &["stage 3"]);
    }
    folder.write("other.cmdp", SHOP.replace("initialState (50) (true)", "").replace("busy", "sunny"));
    folder.ok("solve other.cmdp --out other.json");
    folder.refuses("eval other.json stock=1", &["sunny"]);
    folder.refuses("diff shop.json other.json", &["busy"]);
}

#[test]
fn a_bad_row_of_a_table_is_shown_with_its_line() {
    let folder = Folder::with_shop();
    for (row, cause) in [("nan,true", "stock"), ("201,true", "0..200"), ("1,", "busy"), ("1,5,true", "cells")]
    {
        folder.write("states.csv", format!("stock,busy\n1,true\n{row}\n"));
        folder.refuses("eval shop.json --states states.csv", &["states.csv:3:", cause]);
    }
    folder.write("states.csv", "stock\n1\n");
    folder.refuses("eval shop.json --states states.csv", &["states.csv", "busy"]);
}
