//! Curves against their own formulas.

use xadd_expect::{Accuracy, Curve, Error, Focus, Side};

use crate::support::{Bound, SIDES, X, Y, spread, store};

#[test]
fn each_curve_is_bounded_on_each_side() {
    type Formula = fn(f64) -> f64;
    let cases: [(Curve, _, Formula); 9] = [
        (Curve::Power(2.0), -3.0..=5.0, |x| x * x),
        (Curve::Power(3.0), -2.0..=3.0, |x| x * x * x),
        (Curve::Power(4.0), -2.0..=1.0, |x| x * x * x * x),
        (Curve::Power(0.5), 0.0..=50.0, f64::sqrt),
        (Curve::Power(1.5), 0.0..=9.0, |x| x * x.sqrt()),
        (Curve::Power(-1.0), -4.0..=-0.1, f64::recip),
        (Curve::Power(-2.0), 0.5..=9.0, |x| 1.0 / (x * x)),
        (Curve::Exp, -900.0..=4.0, f64::exp),
        (Curve::Ln, 0.01..=100.0, f64::ln),
    ];
    for (curve, range, formula) in cases {
        let on = store(std::slice::from_ref(&range));
        for (side, epsilon) in SIDES.into_iter().flat_map(|side| [(side, 1e-3), (side, 0.5)]) {
            let (function, error) =
                curve.approximate(&X.into(), &range, &on, &Accuracy::new(epsilon).side(side)).unwrap();
            assert!(error <= epsilon);
            let bound = Bound { function, error, side };
            spread(&range, 4001).for_each(|x| bound.assert_holds(&[x], formula(x), 1e-10, curve));
        }
    }
}

#[test]
fn a_square_of_an_expression_stays_convex_with_nearly_the_fewest_links() {
    let on = store(&[0.0..=4.0, 0.0..=2.0]);
    for side in [Side::Lower, Side::Upper] {
        let accuracy = Accuracy::new(0.01).side(side);
        let (function, error) =
            Curve::Power(2.0).approximate(&(X - 3.0 * Y + 1.0), &(-5.0..=5.0), &on, &accuracy).unwrap();
        // A link within 0.01 of a square is at most 0.2 wide.
        assert!((50..=64).contains(&function.path_count()), "{}", function.path_count());
        let values: Vec<f64> =
            spread(&(0.0..=2.0), 999).map(|y| function.evaluate(&[1.0, y], &[]).unwrap()).collect();
        assert!(values.array_windows().all(|[a, b, c]| a + c >= 2.0 * b - 1e-12));
        Bound { function, error, side }.assert_holds(&[0.3, 1.1], 4.0, 1e-12, "");
    }
}

#[test]
fn a_focus_makes_a_curve_coarse_far_from_it() {
    let on = store(&[0.0..=1000.0]);
    let focus = Focus::new(&on, [[10.0], [30.0]]).unwrap();
    let accuracy = Accuracy::new(0.1).side(Side::Lower).focus(&focus);
    let (function, error) =
        Curve::Power(2.0).approximate(&X.into(), &(0.0..=1000.0), &on, &accuracy).unwrap();
    assert!(function.path_count() < 150, "{}", function.path_count());
    for x in spread(&(0.0..=1000.0), 5003) {
        let error = error.min(0.1 * focus.factor(&[x]));
        Bound { function: function.clone(), error, side: Side::Lower }.assert_holds(&[x], x * x, 1e-9, "");
    }
}

#[test]
fn a_curve_is_refused_outside_its_domain_and_without_an_error() {
    let on = store(&[-1.0..=1.0]);
    let refusal = |curve: Curve, epsilon| {
        curve.approximate(&X.into(), &(-1.0..=1.0), &on, &Accuracy::new(epsilon)).unwrap_err()
    };
    assert_eq!(refusal(Curve::Power(0.5), 0.1).to_string(), "sqrt(x) has no finite value at x = -1");
    assert_eq!(refusal(Curve::Power(-1.0), 0.1).to_string(), "x^-1 has no finite value at x = 0");
    assert_eq!(refusal(Curve::Exp, 0.0), Error::NeedsError);
    assert_eq!(refusal(Curve::Exp, 1e-14), Error::TooFine(1e-14));
    assert_eq!(refusal(Curve::Exp, -1.0), Error::BadEpsilon(-1.0));
}
