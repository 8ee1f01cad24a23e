//! `plot`, `report` and `export`.

mod browser;
mod export;
pub mod plot;
mod readable;
mod report;
mod xaddpy;

use crate::harness::Folder;

/// The shop with two days to go, worked out by hand: it orders what brings tomorrow's stock to 40.
fn shop_order(stock: f64, busy: bool) -> Option<f64> {
    let left = stock - shop_sales(stock, busy);
    (stock <= 150.0).then_some((40.0 - left).max(0.0))
}

fn shop_sales(stock: f64, busy: bool) -> f64 {
    stock.min(if busy { 40.0 } else { 20.0 })
}

fn shop_value(stock: f64, busy: bool) -> f64 {
    shop_order(stock, busy).map_or(f64::NEG_INFINITY, |units| shop_sales(stock, busy) - 0.25 * units + 30.0)
}

/// States of the shop, with one on each threshold.
fn shop_states() -> impl Iterator<Item = (f64, bool)> {
    let stocks = (0..=40).map(|step| 5.0 * f64::from(step)).chain([0.5, 1.0, 150.001]);
    stocks.flat_map(|stock| [(stock, false), (stock, true)])
}

/// A name that would end a script, a comment, an attribute or a string if it were not escaped.
fn marked_up(name: &str) -> String {
    format!("{name}</script><img src=x><!--&amp;\"'\\]]>")
}

/// It also holds `marked.json`: the shop, with markup in every name and in a note.
fn with_marked_up_shop() -> Folder {
    let folder = Folder::with_shop();
    let mut solution: serde_json::Value = serde_json::from_str(&folder.read("shop.json")).unwrap();
    let model = &mut solution["model"];
    model["name"] = marked_up("shop").into();
    model["notes"] = [marked_up("note")].into();
    for part in ["reals", "booleans", "actions"] {
        for named in model[part].as_array_mut().unwrap() {
            let name = named["name"].as_str().unwrap();
            named["name"] =
                name.strip_suffix('\'').map_or(marked_up(name), |now| marked_up(now) + "'").into();
        }
    }
    folder.write("marked.json", solution.to_string());
    folder
}

/// It holds `NAME.json`, the solution of a bundled model.
fn with_example(name: &str, options: &str) -> Folder {
    let folder = Folder::empty();
    folder.example(name, "model.cmdp");
    folder.ok(&format!("solve model.cmdp {options} --out {name}.json"));
    folder
}

#[track_caller]
fn assert_same(found: f64, expected: f64, place: impl std::fmt::Debug) {
    let is_near = expected.is_finite() && (found - expected).abs() <= 1e-9 * expected.abs().max(1.0);
    assert!(found == expected || is_near, "{found} is not {expected} at {place:?}");
}

#[test]
fn a_refused_command_changes_no_file() {
    let folder = Folder::with_shop();
    folder.write("earlier.svg", "an earlier result");
    folder.write("broken.json", &folder.read("shop.json")[..200]);
    let before = folder.contents();
    for (line, word) in [
        ("plot shop.json --stage 3 --out earlier.svg", "3"),
        ("plot broken.json --out earlier.svg", "broken.json"),
        ("plot shop.json --out nowhere/value.png", "cannot write"),
        ("report broken.json --out earlier.svg", "broken.json"),
        ("report missing.json --out new.html", "missing.json"),
        ("report shop.json --out shop.json", "is an input"),
        ("export shop.json --stage 3 --format dot --out earlier.svg", "3"),
        ("export shop.json --format dot --out shop.json", "is an input"),
    ] {
        folder.refuses(line, &[word]);
        assert!(folder.contents() == before, "{line}");
    }
}
