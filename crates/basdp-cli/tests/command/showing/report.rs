//! The report as a file. `browser.rs` runs its script.

use serde_json::Value;

use super::{marked_up, with_marked_up_shop};
use crate::harness::Folder;

/// What the page's script reads.
fn data(page: &str) -> Value {
    let rest = page.split_once(r#"<script id="data" type="application/json">"#).unwrap().1;
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

fn horizons(page: &str) -> Vec<u64> {
    data(page)["stages"].as_array().unwrap().iter().map(|stage| stage["horizon"].as_u64().unwrap()).collect()
}

#[test]
fn the_page_holds_the_model_and_every_stage_and_loads_nothing() {
    let folder = Folder::with_shop();
    assert_eq!(folder.ok("report shop.json --out shop.html").stderr, "");
    let page = folder.read("shop.html");
    for part in ["<h1>shop</h1>", "<dd>62.5</dd>", "order, units from 0 to 60", "if stock &gt; 150:"] {
        assert!(page.contains(part), "{part}");
    }
    assert_eq!(horizons(&page), [1, 2]);
    let page = page.replace(r#"xmlns="http://www.w3.org/2000/svg""#, "");
    for link in ["http:", "https:", " src=", "href=", "@import"] {
        assert!(!page.contains(link), "{link}");
    }
}

#[test]
fn a_long_horizon_is_thinned_with_a_warning_that_the_page_repeats() {
    let folder = Folder::with_shop();
    folder.ok("solve shop.cmdp --horizon 80 --out long.json");
    folder.run("report long.json --out long.html").exits(0, &["warning", "leaves out 30 stages"]);
    let page = folder.read("long.html");
    let horizons = horizons(&page);
    assert_eq!((horizons[0], horizons[49]), (1, 80));
    assert!(horizons.windows(2).all(|pair| (1..=3).contains(&(pair[1] - pair[0]))), "{horizons:?}");
    assert!(page.contains("leaves out 30 stages"));
}

#[test]
fn names_with_markup_stay_text() {
    let folder = with_marked_up_shop();
    folder.ok("report marked.json --out marked.html");
    let page = folder.read("marked.html");
    assert!(!page.contains("<img") && !page.contains("<!--"));
    assert_eq!(page.matches("</script>").count(), 2);
    assert_eq!(data(&page)["model"]["reals"][0]["name"], marked_up("stock"));
}
