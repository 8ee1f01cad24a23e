//! Models of any size whose value keeps a small diagram, as `.cmdp` text.

fn model(reals: &[String], booleans: &[String], actions: &[String], discount: f64) -> String {
    format!(
        "cvariables ({})\nmin-values ({})\nmax-values ({})\nbvariables ({})\n\n{}\ndiscount {discount}\niterations 1\n",
        reals.join(" "),
        vec!["0"; reals.len()].join(" "),
        vec!["100"; reals.len()].join(" "),
        booleans.join(" "),
        actions.join("\n"),
    )
}

fn action(name: &str, transitions: impl IntoIterator<Item = String>, reward: &str) -> String {
    let transitions: String = transitions.into_iter().map(|line| line + "\n").collect();
    format!("action {name} ()\n{transitions}reward {reward}\nendaction\n")
}

fn names(prefix: &str, count: usize) -> Vec<String> {
    (1..=count).map(|i| format!("{prefix}{i}")).collect()
}

/// A message is relayed towards station 1, which pays once it has it. Every link is random, but
/// only the nearest station that has the message matters.
pub fn boolean_chain(stations: usize) -> String {
    let relay = (1..=stations).map(|i| match i < stations {
        true => format!("b{i}' (b{i} ([1]) (b{} ([0.9]) ([0])))", i + 1),
        false => format!("b{i}' (b{i} ([1]) ([0]))"),
    });
    let wait = (1..=stations).map(|i| format!("b{i}' (b{i} ([1]) ([0]))"));
    let actions = [action("relay", relay, "(b1 ([0.9]) ([-0.1]))"), action("wait", wait, "(b1 ([1]) ([0]))")];
    model(&[], &names("b", stations), &actions, 1.0)
}

/// Tanks in pairs. The reward reads every level, but a test reads only one pair.
pub fn loosely_coupled(pairs: usize) -> String {
    let tanks = names("x", 2 * pairs);
    let stored: Vec<String> = tanks.iter().map(|tank| format!("0.01 * {tank}")).collect();
    let stored = stored.join(" + ");
    let reward = |income: usize| {
        (1..=pairs).rev().fold(format!("([{stored} + {income}])"), |otherwise, pair| {
            format!("([x{} + x{} > 150] ([{stored} - {}]) {otherwise})", 2 * pair - 1, 2 * pair, 20 - pair)
        })
    };
    let change = |by: &'static str| tanks.iter().map(move |tank| format!("{tank}' ([{tank} {by}])"));
    let actions = [action("fill", change("+ 5"), &reward(3)), action("drain", change("- 5"), &reward(0))];
    model(&tanks, &[], &actions, 1.0)
}

/// A reservoir under random weather, discounted so lightly that 1,000 stages do not converge.
pub fn discounted_reservoir() -> String {
    let weather = || "rain' (rain ([0.7]) ([0.2]))".to_owned();
    let hold = "x' (rain ([x > 90] ([100]) ([x + 10])) ([x]))".to_owned();
    let release = "x' ([x >= 20] (rain ([x - 10]) ([x - 20])) ([0]))".to_owned();
    let actions = [
        action("hold", [weather(), hold], "([x > 90] ([-5]) ([0]))"),
        action("release", [weather(), release], "([x >= 50] ([3]) ([x >= 20] ([2]) ([-1])))"),
    ];
    model(&["x".to_owned()], &["rain".to_owned()], &actions, 0.999)
}
