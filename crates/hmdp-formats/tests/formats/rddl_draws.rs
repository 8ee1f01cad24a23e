//! RDDL's distributions and curves, against means in closed form.
use std::f64::consts::{E, PI};

use hmdp::{Accuracy, Solver};

use crate::rddl::{read, read_with, small};

const SECTIONS: &str = "cpfs { x' = x; b' = true; }; action-preconditions { abs[u] <= 1; };";

/// Asserts that a narrow bracket holds the value. `b` is false in the first step, and true after it.
#[track_caller]
fn assert_value(reward: &str, horizon: usize, expected: f64) {
    let text = small(&format!("{SECTIONS} reward = {reward};"), horizon);
    let model = read_with(&text, |options| options.from_start = true).unwrap().model;
    let solution = Solver::new(&model).accuracy(Accuracy::Gap { amount: 0.01, share: 0.0 }).solve();
    let (lower, upper) =
        solution.unwrap_or_else(|error| panic!("{reward}: {error}")).bracket().unwrap().into_inner();
    assert!(
        upper - lower <= 0.01 && lower - 1e-9 <= expected && expected <= upper + 1e-9,
        "{reward}: {lower} to {upper}, not {expected}"
    );
}

#[test]
fn parameters_mean_what_they_do_in_pyrddlgym() {
    for (reward, mean) in [
        ("abs[Normal(0, 9)]", 3.0 * (2.0 / PI).sqrt()),
        ("max[Uniform(-1, 3), 0]", 9.0 / 8.0),
        ("Exponential(2) > 2", 1.0 / E),
        ("Gamma(2, 3) > 3", 2.0 / E),
        ("Weibull(2, 4) > 2", (-0.25f64).exp()),
        ("Beta(2, 6)", 0.25),
        ("abs[Laplace(5, 2) - 5]", 2.0),
        ("ChiSquare(3)", 3.0),
        ("Poisson(3) == 0", (-3f64).exp()),
        ("Geometric(0.25)", 4.0),
        ("NegativeBinomial(3, 0.25)", 9.0),
        ("Binomial(200, 0.1)", 20.0),
    ] {
        assert_value(reward, 1, mean);
    }
}

#[test]
fn parameters_may_depend_on_the_state_and_the_action() {
    assert_value("Poisson(2 + 3 * b) == 0", 2, (-2f64).exp() + (-5f64).exp());
    assert_value("abs[Normal(0, 1 + 3 * b)]", 2, 3.0 * (2.0 / PI).sqrt());
    assert_value("Binomial(40 + 10 * b, if (b) then 0.1 else 0.5)", 2, 25.0);
    assert_value("-abs[Normal(x + min[u, 0.5] - 0.25, 4)]", 1, -2.0 * (2.0 / PI).sqrt());
    assert_value("-abs[Uniform(u - 0.5, u + 1.5)]", 1, -0.5);
}

#[test]
fn curves_add_up_in_the_reward() {
    assert_value("u - 2 * u * u", 1, 0.125);
    assert_value("(1 - u) * (2 * u + 1)", 1, 1.125);
    assert_value("sqrt[u + x] - u / 2", 1, 1.0);
    assert_value("sqrt[0.7 * (x - u) * 0.3] + sqrt[0.21 * (x + u)]", 1, 2.0 * 0.21f64.sqrt());
    assert_value("ln[u + 2 * x] - u / 2 - pow[max[u, 0], 3]", 1, 2f64.ln());
    assert_value("2 * u - exp[u] - b * pow[2, x]", 2, 2.0 * (2.0 * 2f64.ln() - 2.0) - 2.0);
}

#[test]
fn a_root_may_be_taken_of_what_a_precondition_keeps_from_being_negative() {
    let sections =
        "cpfs { x' = 1.05 * (x - u); b' = b; }; reward = sqrt[u] + sqrt[x'] - sqrt[1.05 * (x - u)] / 2;
        action-preconditions { u >= 0; u <= x; u <= 20; };";
    let model = read_with(&small(sections, 3).replace("default = 1 ", "default = 10 "), |options| {
        options.from_start = true
    })
    .unwrap()
    .model;
    let bracket = Solver::new(&model)
        .accuracy(Accuracy::Gap { amount: 0.05, share: 0.0 })
        .solve()
        .unwrap()
        .bracket()
        .unwrap();
    // With k steps to go the value is c·√x, where c² = 1 + 1.05·(1/2 + the next c)².
    let expected = (0..3).fold(0.0, |c: f64, _| (1.0 + 1.05 * (0.5 + c).powi(2)).sqrt()) * 10f64.sqrt();
    assert!(bracket.contains(&expected), "{bracket:?}, not {expected}");
}

#[test]
fn a_parameter_outside_its_range_is_refused_with_its_place() {
    for (reward, cause) in [
        ("Normal(0, -4)", "the variance -4 is negative"),
        ("Normal(0, 1 - 5 * b)", "the variance -4 is negative, where `b` = true"),
        ("Poisson(-1)", "the rate of the poisson distribution must be 0 or more"),
        ("Gamma(2, -3)", "the scale of the gamma distribution"),
        ("Uniform(4 * b, 1)", "upper end"),
        ("sqrt[x - 3]", "its argument is negative"),
        ("ln[x - 1]", "its argument is 0"),
    ] {
        let error = read(&small(&format!("{SECTIONS} reward =\n1 + {reward};"), 2)).unwrap_err().to_string();
        assert!(error.starts_with("test.rddl:3:5:") && error.contains(cause), "{error}");
    }
    let backwards = small(&format!("{SECTIONS} reward = Uniform(4 * b, 1);"), 2);
    let error = read_with(&backwards, |options| options.noise_points = Some(2)).unwrap_err().to_string();
    assert!(error.contains("the lower end of `Uniform` is above its upper end"), "{error}");
}
