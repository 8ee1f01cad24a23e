//! Pictures are read back as XML. The tests of `xadd-plot` check their pixels.

use super::{marked_up, with_example, with_marked_up_shop};
use crate::harness::Folder;

/// The texts of the picture that `basdp plot WORDS` draws.
#[track_caller]
pub fn texts(folder: &Folder, words: &str) -> Vec<String> {
    assert_eq!(folder.ok(&format!("plot {words} --out picture.svg")).stdout, "");
    let svg = folder.read("picture.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.filter_map(|node| node.text()).map(str::to_owned).collect()
}

#[track_caller]
pub fn assert_shows(texts: &[String], shown: &[&str], absent: &[&str]) {
    for (wanted, is_shown) in [(shown, true), (absent, false)] {
        for text in wanted {
            assert_eq!(texts.iter().any(|found| found == text), is_shown, "{text:?} in {texts:?}");
        }
    }
}

#[test]
fn a_curve_names_its_axes_its_slice_and_its_illegal_region() {
    let folder = Folder::with_shop();
    let title = "shop: value with 2 steps to go";
    // A busy day is worth up to 70, and another up to 50.
    let busy = [title, "stock", "value", "busy = true", "illegal (−∞)", "70"];
    assert_shows(&texts(&folder, "shop.json"), &busy, &[]);
    assert_shows(&texts(&folder, "shop.json --at busy=no"), &["busy = false", "45"], &["70"]);
    assert_shows(&texts(&folder, "shop.json --range stock=0..100"), &["100"], &["illegal (−∞)"]);
    let last_day = ["shop: value with 1 step to go", "taken at the jump", "only approached"];
    assert_shows(&texts(&folder, "shop.json --stage 1"), &last_day, &["70"]);
}

#[test]
fn a_policy_names_the_plans_of_its_slice() {
    let folder = Folder::with_shop();
    let [full, busy, quiet] =
        ["40", "80 - stock", "60 - stock"].map(|units| format!("order, units = {units}"));
    assert_shows(&texts(&folder, "shop.json --policy"), &[&full, &busy], &[&quiet, "close"]);
    assert_shows(&texts(&folder, "shop.json --policy --at busy=false"), &[&full, &quiet], &[&busy]);
    assert_shows(&texts(&folder, "shop.json --policy --stage 1"), &["close"], &[&full]);
}

#[test]
fn two_variables_give_a_map_and_holding_one_gives_a_curve() {
    let folder = with_example("inventory2", "--horizon 2");
    assert_shows(&texts(&folder, "inventory2.json"), &["x1", "x2", "value"], &[]);
    assert_shows(&texts(&folder, "inventory2.json --policy"), &["x1", "x2", "order1", "order2"], &[]);
    let curve = texts(&folder, "inventory2.json --at x1=70 --at d=true");
    assert_shows(&curve, &["x2", "x1 = 70,  d = true"], &["x1"]);
}

#[test]
fn an_approximate_value_is_shown_with_its_bound() {
    let folder = with_example("rover2d", "--horizon 3 --epsilon 40");
    let bound = crate::harness::number(&folder.json("eval rover2d.json x=0 y=0")["error_bound"]);
    let texts = texts(&folder, "rover2d.json");
    let shown: f64 = texts[0].split_once("within ").unwrap().1.parse().unwrap();
    assert!(bound > 0.0 && (bound..=1.01 * bound).contains(&shown), "{shown} for {bound}");
}

#[test]
fn an_enumerated_variable_is_shown_by_its_labels_and_is_no_default_axis() {
    let folder = Folder::empty();
    folder.write(
        "lamp.rddl",
        "domain lamp {
            types { level : {@dim, @bright}; };
            pvariables {
                mode : { state-fluent, level, default = @bright };
                charge : { state-fluent, real, default = 5.0 };
                rest : { action-fluent, bool, default = false };
            };
            cpfs { mode' = mode; charge' = charge; };
            reward = if (mode == @bright) then 2 * charge else charge;
            state-invariants { charge >= 0; charge <= 10; };
        }
        non-fluents none { domain = lamp; }
        instance one { domain = lamp; non-fluents = none; horizon = 1; discount = 1.0; }",
    );
    folder.ok("solve lamp.rddl --out lamp.json");
    assert_shows(&texts(&folder, "lamp.json"), &["charge", "mode = @bright", "20"], &["mode"]);
    assert_shows(&texts(&folder, "lamp.json --at mode=dim"), &["mode = @dim"], &["20"]);
    assert_shows(&texts(&folder, "lamp.json --x mode"), &["mode", "@dim", "@bright"], &[]);
}

#[test]
fn a_png_is_the_svg_at_twice_the_density() {
    let folder = Folder::with_shop();
    folder.ok("plot shop.json --out value.PNG");
    folder.ok("plot shop.json --out value.svg");
    let (png, svg) = (std::fs::read(folder.path("value.PNG")).unwrap(), folder.read("value.svg"));
    assert!(png.starts_with(b"\x89PNG"));
    let document = roxmltree::Document::parse(&svg).unwrap();
    for (side, at) in [("width", 16), ("height", 20)] {
        let length: u32 = document.root_element().attribute(side).unwrap().parse().unwrap();
        assert_eq!(png[at..at + 4], (2 * length).to_be_bytes());
    }
}

#[test]
fn names_with_markup_stay_text() {
    let folder = with_marked_up_shop();
    let held = marked_up("busy") + " = true";
    assert_shows(&texts(&folder, "marked.json"), &[&marked_up("stock"), &held], &[]);
    let policy = texts(&folder, "marked.json --policy --stage 1");
    assert_shows(&policy, &[&marked_up("close")], &[]);
    assert!(policy[0].starts_with(&marked_up("shop")));
}

#[test]
fn a_bad_request_is_refused_with_its_cause() {
    let folder = Folder::with_shop();
    for (words, cause) in [
        ("--x price", "`price` is not a continuous state variable; the model has stock"),
        ("--x busy", "`busy` is not a continuous state variable"),
        ("--at price=1", "the model has stock, busy"),
        ("--at busy=maybe", "busy"),
        ("--at busy=true --at busy=false", "twice"),
        ("--at stock=10", "no continuous variable left"),
        ("--x stock --y stock", "stock is used twice"),
        ("--x stock --at stock=10", "stock is used twice"),
        ("--range stock=0..1e6", "stock must lie within 0..200"),
        ("--policy --stage 0", "no steps to go"),
    ] {
        folder.refuses(&format!("plot shop.json {words} --out picture.svg"), &[cause]);
    }
    folder.refuses("plot shop.json --out picture.jpg", &["must end in .svg or .png"]);
    assert!(!folder.path("picture.svg").exists());
}
