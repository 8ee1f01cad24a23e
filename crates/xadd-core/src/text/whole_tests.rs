//! Lines that are joined, and that name labels and whole numbers.
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::{BoolVar, Space, Store, Var};

const MARKET: Var = Var::new(0);
const STOCK: Var = Var::new(1);
const PRICE: Var = Var::new(2);
const LABELS: [&str; 3] = ["@low", "@mid", "@high"];

fn store() -> Store {
    let mut space = Space::new();
    space.real("market", 0.0..=2.0);
    space.real("stock", 0.0..=6.0);
    space.real("price", 0.0..=4.0);
    space.boolean("open");
    Store::new(space).unwrap()
}

fn printer(function: &Xadd) -> Printer<'_> {
    let mut whole = WholeVariables::default();
    whole.add_labelled(MARKET, LABELS);
    whole.add_integer(STOCK);
    Printer::new(function).whole_variables(whole).sorted()
}

fn read(text: &str) -> Xadd {
    read_xaddpy(&store(), text).unwrap()
}

#[test]
fn labels_and_whole_numbers_are_named_and_what_lies_between_is_left_out() {
    let function = read(
        "([market > 1.5] ([stock > 2] ([stock < 2.7] ([9]) ([stock <= 3] ([1]) ([2]))) ([3])) ([price + market]))",
    );
    let expected = "market = @low : price\nmarket = @mid : price + 1\n";
    let high = "market = @high and stock <= 2 : 3\nmarket = @high and stock = 3 : 1\n\
                market = @high and stock >= 4 : 2\n";
    let price = function.store().leaf(PRICE).unwrap();
    let split = function.store().if_test(MARKET.below(0.5), &price, &function).unwrap();
    assert_eq!(printer(&split).cases().unwrap(), format!("{expected}{high}"));
    let dot = printer(&function).dot().unwrap();
    assert!(dot.contains("market = @high") || dot.contains("market in {@low, @mid}"), "{dot}");
    assert!(!dot.contains(".5") && !dot.contains("label=\"9\""), "{dot}");
}

#[test]
fn neighbours_with_one_value_are_one_line() {
    let steps = read("([price > 2] ([price > 3] ([0]) ([1])) ([price > 1] ([1]) ([2])))");
    assert_eq!(
        printer(&steps).cases().unwrap(),
        "price <= 1 : 2\nprice > 1 and price <= 3 : 1\nprice > 3 : 0\n"
    );
    let regimes = read("([open] ([price > 1] ([5]) ([6])) ([price > 1] ([5]) ([7])))");
    assert_eq!(
        printer(&regimes).cases().unwrap(),
        "open and price <= 1 : 6\nnot open and price <= 1 : 7\nprice > 1 : 5\n"
    );
    let apart = read("([market > 0.5] ([market > 1.5] ([1]) ([2])) ([1]))");
    assert_eq!(printer(&apart).cases().unwrap(), "market in {@low, @high} : 1\nmarket = @mid : 2\n");
}

#[test]
fn a_mask_leaves_out_its_zeros() {
    let (function, mask) =
        (read("([open] ([price]) ([3]))"), read("([open] ([market < 1] ([1]) ([0])) ([0]))"));
    assert_eq!(printer(&function).only_where(&mask).cases().unwrap(), "market = @low and open : price\n");
}

/// Whether one condition of a line holds, read as a person would.
fn holds(condition: &str, point: &[f64], is_open: bool) -> bool {
    if let Some(labels) = condition.strip_prefix("market ").filter(|rest| rest.contains('@')) {
        return labels.contains(LABELS[point[0] as usize]);
    }
    match condition {
        "true" => true,
        "not open" => !is_open,
        _ => {
            read(&format!("([{}] ([1]) ([0]))", condition.replace(" = ", " == "))).evaluate(point, &[is_open])
                == Ok(1.0)
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn each_state_meets_the_conditions_of_one_line_which_has_its_value(
        steps in prop::collection::vec(([-1..2, -2..3, -1..2, -6..7], any::<bool>(), 0..3, 0..4usize), 1..7),
    ) {
        let store = store();
        let mut function = store.leaf(0.0)?;
        for ([a, b, c, d], is_strict, value, kind) in steps {
            let terms = [(MARKET, a), (STOCK, b), (PRICE, c)].map(|(var, factor)| (var, f64::from(factor)));
            // Most tests read one variable, so that many regions are neighbours.
            let plane = LinExpr::new(if kind < 3 { &terms[kind..=kind] } else { &terms }.to_vec(), f64::from(d) / 2.0);
            let test = if is_strict { plane.above(0.0) } else { plane.at_least(0.0) };
            let next = store.if_test(test, &store.leaf(f64::from(value))?, &function)?;
            function = if d % 3 == 0 { store.if_boolean(BoolVar::new(0), &next, &function)? } else { next };
        }
        let text = printer(&function).cases()?;
        for at in 0..210 {
            let (point, is_open) = ([at % 3, at / 3 % 7, at / 21 % 5].map(f64::from), at >= 105);
            let lines = text.lines().map(|line| line.split_once(" : ").unwrap());
            let met = lines.filter(|line| line.0.split(" and ").all(|part| holds(part, &point, is_open)));
            let values: Vec<f64> = met.map(|line| line.1.parse().unwrap()).collect();
            prop_assert_eq!(values, [function.evaluate(&point, &[is_open])?], "{:?} in\n{}", point, text);
        }
    }
}
