//! What is refused, and why.

use xadd_expect::{Accuracy, Distribution, Error, expectation};

use crate::support::{X, Y, larger, store};

#[test]
fn a_bad_parameter_is_named() {
    let cases: [(&str, &[f64], &str); 15] = [
        ("normal", &[0.0, -1.0], "standard deviation"),
        ("normal", &[f64::NAN, 1.0], "mean"),
        ("uniform", &[2.0, 1.0], "upper end"),
        ("exponential", &[-1.0], "scale"),
        ("gamma", &[0.0, 1.0], "shape"),
        ("weibull", &[1.0, f64::INFINITY], "scale"),
        ("beta", &[1.0, -2.0], "second shape"),
        ("laplace", &[0.0, -1.0], "scale"),
        ("log_normal", &[0.0, -1.0], "sigma"),
        ("triangular", &[0.0, 3.0, 2.0], "mode"),
        ("poisson", &[-1.0], "rate"),
        ("geometric", &[0.0], "probability"),
        ("negative_binomial", &[0.0, 0.5], "number of successes"),
        ("binomial", &[2.5, 0.5], "number of trials"),
        ("table", &[], "total weight"),
    ];
    for (name, parameters, culprit) in cases {
        let message = Distribution::named(name, parameters).unwrap_err().to_string();
        assert!(
            message.starts_with(&format!("the {culprit} of the {name} distribution must be")),
            "{message}"
        );
    }
}

#[test]
fn tails_that_cannot_be_dropped_or_listed_are_refused() {
    assert_eq!(Distribution::log_normal(0.0, 4.0), Err(Error::HeavyTail("log_normal")));
    assert_eq!(Distribution::weibull(0.05, 1.0), Err(Error::HeavyTail("weibull")));
    assert_eq!(Distribution::geometric(1e-9), Err(Error::TooManyOutcomes("geometric")));
    assert_eq!(Distribution::poisson(1e300), Err(Error::TooManyOutcomes("poisson")));
    // It has no mean.
    assert_eq!(
        Distribution::named("cauchy", &[0.0, 1.0]),
        Err(Error::UnknownDistribution("cauchy".into(), 2))
    );
}

#[test]
fn a_bend_needs_an_error_that_can_be_reached() {
    let (wide, draw) = (store(&[-9.0..=9.0, -9.0..=9.0]), Distribution::normal(0.0, 1.0).unwrap());
    let on = wide.within(&[-1.0..=1.0, -1.0..=1.0]).unwrap();
    let one = larger(&wide, X, 0.0);
    for f in [one.clone(), one.max(&wide.leaf(Y).unwrap()).unwrap()] {
        let refusal =
            |epsilon| expectation(&f, &[1.0, 0.0], &draw, &on, &Accuracy::new(epsilon)).unwrap_err();
        assert_eq!(refusal(0.0), Error::NeedsError);
        assert_eq!(refusal(1e-13), Error::TooFine(1e-13));
        assert_eq!(refusal(-1.0), Error::BadEpsilon(-1.0));
    }
}

#[test]
fn a_direction_must_fit_the_box() {
    let (wide, draw) = (store(&[-9.0..=9.0]), Distribution::uniform(0.0, 1.0).unwrap());
    let refusal = |direction: &[f64]| {
        expectation(&larger(&wide, X, 0.0), direction, &draw, &wide, &Accuracy::new(1.0)).unwrap_err()
    };
    assert_eq!(refusal(&[1.0]), xadd_core::Error::OutsideBox("x".into()).into());
    assert_eq!(refusal(&[1.0, 0.0]), xadd_core::Error::WrongLength { expected: 1, given: 2 }.into());
    assert_eq!(refusal(&[f64::NAN]), lp_oracle::Error::NotFinite.into());
}
