//! The bundled models give values that were worked out without this solver.
use hmdp::{Horizon, Model, Solution, Solver};
use hmdp_formats::examples;

use crate::value;

fn solve(model: &Model, steps: usize) -> Solution {
    Solver::new(model).horizon(Horizon::Steps(steps)).solve().unwrap()
}

#[test]
fn rover1d_gives_the_curve_of_figure_5() {
    let solution = solve(&examples::model("rover1d").unwrap(), 6);
    let positions = [-100.0, -85.0, -70.0, -45.0, -25.0, 0.0, 25.0, 45.0, 55.0, 70.0, 100.0];
    let to_one_decimal = [75.6, 79.3, 83.9, 91.2, 84.4, 79.3, 87.1, 93.9, 91.2, 86.6, 78.3];
    for (x, expected) in positions.into_iter().zip(to_one_decimal) {
        let found = value(&solution, &[x], &[false, false]);
        assert!((found - expected).abs() < 0.05, "V({x}) = {found}");
    }
}

/// The values are from the Bellman equation at each state, maximised in exact arithmetic.
#[test]
fn rover2d_gives_the_exact_values() {
    let solution = solve(&examples::model("rover2d").unwrap(), 4);
    let cases = [
        (0., 0., 17.),
        (25., 0., 104.),
        (40., 15., 144.),
        (100., -35., 340.),
        (-100., 3., -4.),
        (20., 22., 66.),
    ];
    for (x, y, expected) in cases {
        assert!((value(&solution, &[x, y], &[]) - expected).abs() < 1e-9, "at {x}, {y}");
    }
}

/// The values are from expectimax in exact arithmetic, on the authors' own file.
#[test]
fn inventory2_gives_the_exact_values() {
    let solution = solve(&examples::model("inventory2").unwrap(), 5);
    let cases = [
        ([1000.0, 1000.0], false, 1002.534),
        ([150.0, 50.0], true, 937.184098306),
        ([149.0, 20.0], true, 885.484098306),
        ([50.0, 149.5], false, 927.184098306),
        ([-200.0, 310.0], false, 739.082663782),
        ([0.0, 400.0], true, 840.165723184),
    ];
    for (stocks, d, expected) in cases {
        assert!((value(&solution, &stocks, &[d]) - expected).abs() < 1e-8, "at {stocks:?}");
    }
}

/// The paper's equations, as they stand in its text.
fn inventory_value(stocks: [f64; 3], steps: usize) -> f64 {
    let after_ordering = |item: usize, demand: f64| {
        let mut left = stocks.map(|stock| (stock - demand).max(0.0));
        left[item] += 200.0;
        stocks.iter().map(|stock| stock.min(demand)).sum::<f64>() + inventory_value(left, steps - 1)
    };
    let expected = |item| 0.6 * after_ordering(item, 150.0) + 0.4 * after_ordering(item, 50.0);
    if steps == 0 { 0.0 } else { (0..3).map(expected).fold(0.0, f64::max) }
}

#[test]
fn inventory_follows_the_papers_text() {
    let solution = solve(&examples::inventory(3).unwrap(), 3);
    for stocks in [[0.0, 0.0, 0.0], [150.0, 50.0, 500.0], [75.0, 310.0, 20.0]] {
        assert!(
            (value(&solution, &stocks, &[true]) - inventory_value(stocks, 3)).abs() < 1e-9,
            "at {stocks:?}"
        );
    }
}

#[test]
fn whatever_is_listed_loads_and_nothing_else() {
    for example in examples::list() {
        assert_eq!(examples::model(example.name).unwrap().name(), example.name);
    }
    assert_eq!(examples::inventory(64).unwrap().actions().len(), 64);
    assert!(
        examples::inventory(0).is_err()
            && examples::inventory(65).is_err()
            && examples::text("rover").is_err()
    );
}
