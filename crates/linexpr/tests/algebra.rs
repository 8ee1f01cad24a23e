//! Expressions behave as the numbers that they stand for.
use linexpr::{LinExpr, Var};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const X: Var = Var::new(0);
const Y: Var = Var::new(1);

/// Small whole numbers, so that the arithmetic is exact and thresholds are hit.
fn whole() -> impl Strategy<Value = f64> {
    (-4..=4).prop_map(f64::from)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn operators_agree_with_arithmetic([a, b, c, x, y] in [whole(), whole(), whole(), whole(), whole()]) {
        let expr = c - (a * X + Y * b) / 2.0 + -X;
        prop_assert_eq!(expr.evaluate(&[x, y]), c - (a * x + y * b) / 2.0 - x);
        let swapped = expr.substitute(|var| if var == X { Y + 1.0 } else { X.into() });
        prop_assert_eq!(swapped.evaluate(&[x, y]), c - (a * (y + 1.0) + x * b) / 2.0 - (y + 1.0));
    }

    #[test]
    fn comparisons_are_right_on_thresholds([c, x, y] in [whole(), whole(), whole()]) {
        prop_assert_eq!(X.above(Y + c).holds(&[x, y]), x > y + c);
        prop_assert_eq!(X.at_least(Y + c).holds(&[x, y]), x >= y + c);
        prop_assert_eq!(X.below(Y + c).holds(&[x, y]), x < y + c);
        prop_assert_eq!((!X.at_most(Y + c)).holds(&[x, y]), x > y + c);
    }
}

#[test]
fn terms_that_cancel_are_gone() {
    assert_eq!(X + Y + 2.0 - X - Y, LinExpr::from(2.0));
}

#[test]
fn text_reads_as_on_paper() {
    assert_eq!((50.0 - X).to_string(), "50 - x0");
    assert_eq!((X - 0.5 * Y).at_most(3.0).to_string(), "x0 - 0.5*x1 <= 3");
    assert_eq!(format!("{:.3}", X / 3.0 + 1234.5), "0.333*x0 + 1230");
    assert_eq!(format!("{:.3}", 5.7 - 0.99999 * X), "5.7 - x0");
    assert_eq!(LinExpr::from(f64::NEG_INFINITY).to_string(), "-inf");
}

#[test]
fn each_operator_can_assign() {
    let mut expr = X + 1.0;
    expr += X;
    expr -= 3.0;
    expr *= 6.0;
    expr /= 4.0;
    assert_eq!(expr.to_string(), "3*x0 - 3");
}
