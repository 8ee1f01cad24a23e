//! Each notation is followed, as its reader would follow it, to the values worked out by hand.

use std::collections::{HashMap, HashSet};

use xadd_core::text::read_xaddpy;
use xadd_core::{Space, Store};

use super::{assert_same, marked_up, shop_order, shop_states, shop_value, with_example, with_marked_up_shop};
use crate::harness::{Folder, number};

type ShopState = (f64, bool);

/// The value of `xaddpy`'s text.
fn evaluate(text: &str, (stock, busy): ShopState) -> f64 {
    let mut space = Space::new();
    space.real("stock", 0.0..=200.0);
    space.boolean("busy");
    read_xaddpy(&Store::new(space).unwrap(), text).unwrap().evaluate(&[stock], &[busy]).unwrap()
}

fn formula(text: &str, state: ShopState) -> f64 {
    evaluate(&format!("([{text}])"), state)
}

fn holds(test: &str, state: ShopState) -> bool {
    match test.strip_prefix("not ") {
        Some(test) => !holds(test, state),
        None => evaluate(&format!("([{test}] ([1]) ([0]))"), state) == 1.0,
    }
}

/// The leaf of the one case whose conditions hold.
fn follow_cases(text: &str, state: ShopState) -> String {
    let cases = text.lines().map(|line| line.split_once(" : ").unwrap());
    let taken: Vec<_> = cases.filter(|case| case.0.split(" and ").all(|test| holds(test, state))).collect();
    assert_eq!(taken.len(), 1, "{state:?} in\n{text}");
    taken[0].1.to_owned()
}

/// A DOT graph, whose root is `n0`.
struct Graph<'a> {
    labels: HashMap<&'a str, &'a str>,
    /// The node that the solid or the dotted edge of a node leads to.
    edges: HashMap<(&'a str, &'a str), &'a str>,
}

impl<'a> Graph<'a> {
    fn read(text: &'a str) -> Self {
        let mut graph = Self { labels: HashMap::new(), edges: HashMap::new() };
        for line in text.lines().map(str::trim) {
            if let Some((node, rest)) = line.split_once(" [label=\"") {
                graph.labels.insert(node, rest.rsplit_once("\", shape").unwrap().0);
            } else if let Some((from, rest)) = line.split_once(" -> ") {
                let (to, style) = rest.trim_end_matches("];").split_once(" [style=").unwrap();
                graph.edges.insert((from, style), to);
            }
        }
        graph
    }

    /// Whether some order of the tests has each one before all those that lie under it.
    fn is_ordered(&self) -> bool {
        let mut steps: Vec<_> =
            self.edges.iter().map(|((from, _), to)| [self.labels[from], self.labels[to]]).collect();
        loop {
            let (count, lower) = (steps.len(), steps.iter().map(|step| step[1]).collect::<HashSet<_>>());
            steps.retain(|step| lower.contains(step[0]));
            if steps.len() == count {
                return steps.is_empty();
            }
        }
    }
}

fn follow_dot(text: &str, state: ShopState) -> String {
    let (graph, mut node) = (Graph::read(text), "n0");
    while graph.edges.contains_key(&(node, "solid")) {
        node = graph.edges[&(node, if holds(graph.labels[node], state) { "solid" } else { "dotted" })];
    }
    graph.labels[node].to_owned()
}

#[test]
fn every_notation_gives_the_value() {
    let folder = Folder::with_shop();
    for order in ["", "--ordered"] {
        let [cases, dot, xadd] = ["cases", "dot", "xadd"]
            .map(|format| folder.ok(&format!("export shop.json {order} --format {format}")).stdout);
        for state @ (stock, busy) in shop_states() {
            let leaves = [follow_cases(&cases, state), follow_dot(&dot, state)];
            for value in leaves.iter().map(|leaf| formula(leaf, state)).chain([evaluate(&xadd, state)]) {
                assert_same(value, shop_value(stock, busy), state);
            }
        }
    }
}

#[test]
fn every_notation_gives_the_policy() {
    let folder = Folder::with_shop();
    for order in ["", "--ordered"] {
        let [cases, dot, xadd] = ["cases", "dot", "xadd"]
            .map(|format| folder.ok(&format!("export shop.json --policy {order} --format {format}")).stdout);
        for state @ (stock, busy) in shop_states() {
            let key = format!("# {}: ", evaluate(&xadd, state));
            let listed = xadd.lines().find_map(|line| line.strip_prefix(&key)).unwrap_or("illegal");
            for plan in [&follow_cases(&cases, state), &follow_dot(&dot, state), listed] {
                match shop_order(stock, busy) {
                    Some(units) => {
                        assert_same(formula(&plan.replace("order, units =", ""), state), units, state)
                    }
                    None => assert_eq!(plan, "illegal"),
                }
            }
        }
    }
}

#[test]
fn the_graph_has_the_nodes_that_solve_counts_and_can_be_put_in_one_order() {
    let folder = with_example("inventory2", "--horizon 3");
    let nodes = number(&folder.json("solve model.cmdp --horizon 3")["stages"][2]["nodes"]);
    let [plain, ordered] = ["", "--ordered"]
        .map(|order| folder.ok(&format!("export inventory2.json {order} --format dot")).stdout);
    assert_eq!(Graph::read(&plain).labels.len() as f64, nodes);
    assert!(!Graph::read(&plain).is_ordered());
    assert!(Graph::read(&ordered).is_ordered());
}

#[test]
fn a_stage_can_be_rounded_and_written_to_a_file() {
    let folder = Folder::with_shop();
    assert_eq!(folder.ok("export shop.json --stage 0 --format cases").stdout, "true : 0\n");
    assert_eq!(folder.ok("export shop.json --format cases --digits 1 --out cases.txt").stdout, "");
    let rounded = folder.read("cases.txt");
    assert!(rounded.contains("0.2*stock") && !rounded.contains("0.25"), "{rounded}");
    folder.refuses("export shop.json --format cases --digits 0", &["--digits"]);
    folder.refuses("export shop.json --format cases --policy --stage 0", &["no steps to go"]);
}

#[test]
fn names_with_markup_stay_text() {
    let folder = with_marked_up_shop();
    let export = |words: &str| folder.ok(&format!("export marked.json {words}"));

    let dot = export("--policy --stage 1 --format dot").stdout;
    let close = r#"close</script><img src=x><!--&amp;amp;\"'\\]]>"#;
    assert!(Graph::read(&dot).labels.values().any(|label| *label == close), "{dot}");
    assert!(export("--format cases").stdout.contains(&format!("{:?} <= 40", marked_up("stock"))));

    let xadd = export("--format xadd");
    let mut plain = xadd.stdout;
    for name in ["stock", "busy"] {
        let note = format!("note: {} is written as ", marked_up(name));
        plain = plain.replace(xadd.stderr.lines().find_map(|line| line.strip_prefix(&note)).unwrap(), name);
    }
    assert_eq!(plain, folder.ok("export shop.json --format xadd").stdout);
}
