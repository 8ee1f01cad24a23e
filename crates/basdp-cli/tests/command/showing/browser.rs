//! The report in headless Chromium, which is the program that `CHROMIUM` names, or else `chromium`.

use std::process::Command;

use serde_json::{Value, json};

use super::{marked_up, shop_order, shop_value, with_example, with_marked_up_shop};
use crate::harness::{Folder, Run, assert_near, number, rows};

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                     --disable-component-update --disable-sync --window-size=1280,1000 --timeout=120000 --dump-dom";

/// Chromium does not start as root with its sandbox on.
fn is_root(folder: &Folder) -> bool {
    #[cfg(unix)]
    return std::os::unix::fs::MetadataExt::uid(&folder.path(".").metadata().unwrap()) == 0;
    #[cfg(not(unix))]
    return false;
}

/// What the report of a solution shows after each of the `steps` of `visitor.js`.
fn visit(folder: &Folder, solution: &str, steps: Value) -> Vec<Value> {
    folder.ok(&format!("report {solution} --out report.html"));
    let visitor = format!("<script>{}visit({steps});</script></head>", include_str!("visitor.js"));
    folder.write("visited.html", folder.read("report.html").replacen("</head>", &visitor, 1));

    let mut chromium = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    chromium.args(FLAGS.split(' ')).args(is_root(folder).then_some("--no-sandbox"));
    chromium.arg(format!("--user-data-dir={}", folder.path("profile").display()));
    let output = chromium.arg(folder.path("visited.html")).output();
    let page = Run::from(output.expect("install chromium, or name it in CHROMIUM")).exits(0, &[]).stdout;

    let seen = page.rsplit_once(r#"id="seen" type="application/json">"#).expect("the visit ends").1;
    let seen: Value = serde_json::from_str(seen.split_once("</script>").unwrap().0).unwrap();
    assert_eq!(seen["errors"], json!([]));
    seen["views"].as_array().unwrap().clone()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn items(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// The number that ends a text, such as `x = −2.5`.
fn last_number(text: &str) -> f64 {
    text.rsplit(' ').next().unwrap().replace('−', "-").replace('∞', "inf").parse().unwrap()
}

fn state(reading: &Value) -> Vec<f64> {
    text(&reading["state"]).split(", ").map(last_number).collect()
}

#[test]
#[ignore = "needs Chromium: cargo xtask browser"]
fn the_pointer_reads_the_value_and_action_for_the_chosen_stage_and_booleans() {
    let steps = json!([{}, { "set": { "boolean-0": false } }, { "set": { "stage": 0 } }]);
    let views = visit(&Folder::with_shop(), "shop.json", steps);
    for (view, busy) in views.iter().zip([true, false]) {
        let readings = items(&view["readings"]);
        assert!(state(&readings[0])[0] < 20.0 && state(&readings[59])[0] > 150.0);
        for reading in readings {
            let (stock, action) = (state(reading)[0], text(&reading["action"]));
            assert_eq!(last_number(text(&reading["value"])), shop_value(stock, busy), "{reading}");
            let order = shop_order(stock, busy).map(|units| format!("order, units = {units}"));
            assert_eq!(action, order.as_deref().unwrap_or("none is legal"), "{reading}");
        }
    }
    let has_close = |view: &Value| items(&view["policyNodes"]).contains(&json!("close"));
    assert!(!has_close(&views[1]) && has_close(&views[2]));
    assert_eq!(views[2]["readings"][30]["value"], "20");
}

/// The brightness of a colour. Along viridis it only rises.
fn brightness(color: &Value) -> f64 {
    [0.2126, 0.7152, 0.0722].iter().zip(items(color)).map(|(weight, channel)| weight * number(channel)).sum()
}

#[test]
#[ignore = "needs Chromium: cargo xtask browser"]
fn the_maps_agree_with_eval_and_their_colours_with_the_legend() {
    let folder = with_example("inventory2", "--horizon 3");
    let window =
        json!({ "window-0-0": 0, "window-0-1": 500, "window-1-0": 0, "window-1-1": 500, "boolean-0": true });
    let view = &visit(&folder, "inventory2.json", json!([{ "set": window }]))[0];
    let readings = items(&view["readings"]);
    let states = readings.iter().map(state).map(|state| format!("{},{},true\n", state[0], state[1]));
    folder.write("states.csv", format!("x1,x2,d\n{}", states.collect::<String>()));
    let answers = rows(&folder.ok("eval inventory2.json --states states.csv").stdout);

    let (mut keyed, mut shades) = (0, Vec::new());
    for (reading, answer) in readings.iter().zip(&answers) {
        let value: f64 = answer["value"].parse().unwrap();
        assert_near(last_number(text(&reading["value"])), value, 1e-6 * value.abs());
        assert_eq!(reading["action"], answer["action"], "{reading}");
        let key = items(&view["legend"]).iter().find(|key| key["name"] == reading["action"]).unwrap();
        keyed += usize::from(items(&key["color"])[..3] == items(&reading["policyColor"])[..3]);
        shades.push((value, brightness(&reading["valueColor"])));
    }
    assert!(
        ["order1", "order2"].iter().all(|action| answers.iter().any(|answer| answer["action"] == *action))
    );
    // The others fall on a border or a number.
    assert!(keyed >= 54, "{keyed} of 60 points have the colour of their action");
    shades.sort_by(|a, b| a.0.total_cmp(&b.0));
    let inversions = shades.iter().zip(&shades[10..]).filter(|(low, high)| low.1 > high.1 + 1.0).count();
    assert!(inversions <= 6 && shades[0].1 + 50.0 < shades[59].1, "{shades:?}");
}

#[test]
#[ignore = "needs Chromium: cargo xtask browser"]
fn dragging_zooms_in_and_the_button_zooms_out() {
    let folder = with_example("rover2d", "--horizon 2");
    let steps = json!([{}, { "drag": [[0.4, 0.3], [0.6, 0.5]] }, { "click": "whole-box" }, { "set": { "axis-1": -1 } }]);
    let views = visit(&folder, "rover2d.json", steps);
    let windows: Vec<Vec<f64>> =
        views.iter().map(|view| items(&view["windows"]).iter().map(number).collect()).collect();
    assert_eq!(windows[0], [-1000.0, 1000.0, -1000.0, 1000.0]);
    for (axis, window) in windows[1].chunks(2).enumerate() {
        assert!((300.0..700.0).contains(&(window[1] - window[0])), "{window:?}");
        assert!(
            items(&views[1]["readings"]).iter().all(|at| (window[0]..=window[1]).contains(&state(at)[axis]))
        );
    }
    assert_eq!(windows[2], windows[0]);
    assert_eq!(state(&views[3]["readings"][0]).len(), 1);
}

#[test]
#[ignore = "needs Chromium: cargo xtask browser"]
fn names_with_markup_are_shown_as_they_are() {
    let view = &visit(&with_marked_up_shop(), "marked.json", json!([{ "set": { "stage": 0 } }]))[0];
    assert_eq!(view["images"], 0);
    for name in ["shop", "note", "close"] {
        assert!(items(&view["headings"]).contains(&marked_up(name).into()), "{}", view["headings"]);
    }
    assert!(items(&view["policyNodes"]).contains(&marked_up("close").into()));
    assert!(items(&view["legend"]).iter().any(|key| key["name"] == marked_up("close")));
    let reading = &view["readings"][30];
    assert!(text(&reading["state"]).starts_with(&marked_up("stock")));
    assert_eq!(reading["action"], format!("{}, {} = 0", marked_up("order"), marked_up("units")));
}
