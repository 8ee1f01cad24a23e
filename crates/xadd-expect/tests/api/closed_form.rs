//! Each distribution against answers in closed form.

use std::f64::consts::TAU;

use statrs::distribution::{self as reference, Continuous, ContinuousCDF, DiscreteCDF};
use statrs::function::gamma::gamma;
use xadd_expect::{Accuracy, Distribution, Focus, Side, expectation};

use crate::support::{Bound, SIDES, X, choice, larger, spread, store, swept};

type Formula = Box<dyn Fn(f64) -> f64>;

/// A distribution with its mean, P(w > t) and the loss function E max(w − t, 0).
struct Known {
    draw: Distribution,
    mean: f64,
    tail: Formula,
    loss: Formula,
}

fn tail(reference: impl ContinuousCDF<f64, f64> + 'static) -> Formula {
    Box::new(move |t| reference.sf(t))
}

fn whole_tail(reference: impl DiscreteCDF<u64, f64> + 'static, shift: f64) -> Formula {
    Box::new(move |t| if t < shift { 1.0 } else { reference.sf((t - shift) as u64) })
}

/// `biased` is the tail of the distribution whose density is w/mean times this one's.
fn by_size_bias(draw: Distribution, mean: f64, tail: impl Fn() -> Formula, biased: Formula) -> Known {
    let again = tail();
    Known { draw, mean, tail: tail(), loss: Box::new(move |t| mean * biased(t) - t * again(t)) }
}

fn gamma_of(draw: Distribution, shape: f64, scale: f64) -> Known {
    let of = |shape| tail(reference::Gamma::new(shape, 1.0 / scale).unwrap());
    by_size_bias(draw, shape * scale, || of(shape), of(shape + 1.0))
}

fn continuous() -> Vec<Known> {
    let unit = reference::Normal::standard();
    let beta = |a: f64, b: f64| {
        let of = |a| tail(reference::Beta::new(a, b).unwrap());
        by_size_bias(Distribution::beta(a, b).unwrap(), a / (a + b), || of(a), of(a + 1.0))
    };
    let weibull = |shape: f64, scale: f64| {
        let power = reference::Gamma::new(1.0 + 1.0 / shape, 1.0).unwrap();
        by_size_bias(
            Distribution::weibull(shape, scale).unwrap(),
            scale * gamma(1.0 + 1.0 / shape),
            || tail(reference::Weibull::new(shape, scale).unwrap()),
            Box::new(move |t| power.sf((t.max(0.0) / scale).powf(shape))),
        )
    };
    let log_normal = |mu| tail(reference::LogNormal::new(mu, 0.5).unwrap());
    let cube = |x: f64| x.max(0.0).powi(3) / 6.0;
    vec![
        Known {
            draw: Distribution::normal(3.0, 2.0).unwrap(),
            mean: 3.0,
            tail: tail(reference::Normal::new(3.0, 2.0).unwrap()),
            loss: Box::new(move |t| 2.0 * unit.pdf((t - 3.0) / 2.0) - (t - 3.0) * unit.sf((t - 3.0) / 2.0)),
        },
        Known {
            draw: Distribution::uniform(-1.0, 4.0).unwrap(),
            mean: 1.5,
            tail: tail(reference::Uniform::new(-1.0, 4.0).unwrap()),
            loss: Box::new(|t| ((4.0 - t).max(0.0).powi(2) - (-1.0 - t).max(0.0).powi(2)) / 10.0),
        },
        Known {
            draw: Distribution::laplace(1.0, 2.0).unwrap(),
            mean: 1.0,
            tail: tail(reference::Laplace::new(1.0, 2.0).unwrap()),
            loss: Box::new(|t| (1.0 - t).max(0.0) + (-(t - 1.0).abs() / 2.0).exp()),
        },
        Known {
            draw: Distribution::triangular(0.0, 1.0, 5.0).unwrap(),
            mean: 2.0,
            tail: tail(reference::Triangular::new(0.0, 5.0, 1.0).unwrap()),
            loss: Box::new(move |t| 0.1 * cube(5.0 - t) - 0.5 * cube(1.0 - t) + 0.4 * cube(-t)),
        },
        gamma_of(Distribution::exponential(2.0).unwrap(), 1.0, 2.0),
        gamma_of(Distribution::gamma(2.0, 1.5).unwrap(), 2.0, 1.5),
        gamma_of(Distribution::gamma(3.7, 1.0).unwrap(), 3.7, 1.0),
        gamma_of(Distribution::gamma(0.5, 3.0).unwrap(), 0.5, 3.0),
        weibull(2.0, 3.0),
        weibull(0.7, 1.0),
        beta(2.0, 5.0),
        beta(0.5, 0.6),
        by_size_bias(
            Distribution::log_normal(1.0, 0.5).unwrap(),
            1.125_f64.exp(),
            || log_normal(1.0),
            log_normal(1.25),
        ),
    ]
}

fn whole() -> Vec<Known> {
    let poisson = |rate| {
        let of = |shift| whole_tail(reference::Poisson::new(rate).unwrap(), shift);
        by_size_bias(Distribution::poisson(rate).unwrap(), rate, || of(0.0), of(1.0))
    };
    let binomial = |trials, shift| whole_tail(reference::Binomial::new(0.3, trials).unwrap(), shift);
    let failures =
        |successes, shift| whole_tail(reference::NegativeBinomial::new(successes, 0.4).unwrap(), shift);
    vec![
        poisson(4.0),
        poisson(300.0),
        by_size_bias(
            Distribution::binomial(20.0, 0.3).unwrap(),
            6.0,
            || binomial(20, 0.0),
            binomial(19, 1.0),
        ),
        by_size_bias(
            Distribution::negative_binomial(2.5, 0.4).unwrap(),
            3.75,
            || failures(2.5, 0.0),
            failures(3.5, 1.0),
        ),
        by_size_bias(Distribution::geometric(0.4).unwrap(), 2.5, || failures(1.0, 1.0), failures(2.0, 1.0)),
    ]
}

/// Checks `E f(x − w)` around the mean of each distribution: exactly for the whole-valued ones.
fn check(f: impl Fn(&xadd_core::Store) -> xadd_core::Xadd, truth: impl Fn(&Known, f64) -> f64) {
    for known in continuous().into_iter().chain(whole()) {
        let range = known.mean.round() - 10.0..=known.mean.round() + 15.0;
        let on = store(std::slice::from_ref(&range));
        let f = f(&swept(&on, &[-1.0], &known.draw));
        let epsilons = if known.draw.is_whole() { [0.0, 0.3] } else { [1e-4, 0.3] };
        for (side, epsilon) in SIDES.into_iter().flat_map(|side| epsilons.map(|epsilon| (side, epsilon))) {
            let bound = Bound::new(&f, &[-1.0], &known.draw, &on, epsilon, side);
            for x in spread(&range, 800) {
                bound.assert_holds(&[x], truth(&known, x), 1e-8, &known.draw);
            }
        }
    }
}

#[test]
fn a_newsvendors_loss_is_bounded() {
    check(|store| larger(store, X, -9.0 * X), |known, x| x - known.mean + 10.0 * (known.loss)(x));
}

#[test]
fn the_mean_distance_is_bounded() {
    let minus_distance = |store: &_| larger(store, X, -X).scale(-1.0).unwrap();
    check(minus_distance, |known, x| known.mean - x - 2.0 * (known.loss)(x));
}

#[test]
fn the_chance_of_passing_a_threshold_is_bounded() {
    check(|store| choice(store, X.below(0.0), 1.0, 0.0), |known, x| (known.tail)(x));
}

#[test]
fn the_size_of_a_draw_has_its_mean() {
    for known in continuous().into_iter().chain(whole()) {
        let size = known.draw.mapped(&[2.0], |w| ((w - 2.0).signum(), -2.0 * (w - 2.0).signum())).unwrap();
        let truth = 2.0 - known.mean + 2.0 * (known.loss)(2.0);
        assert!((size.mean() - truth).abs() < 1e-8, "{}: {} is not {truth}", known.draw, size.mean());
    }
}

#[test]
fn a_clamped_draw_keeps_its_point_masses() {
    for known in continuous() {
        let clamp = |w: f64| if (0.3..0.8).contains(&w) { (1.0, 0.0) } else { (0.0, w.clamp(0.3, 0.8)) };
        let (draw, on) = (known.draw.mapped(&[0.3, 0.8], clamp).unwrap(), store(&[0.0..=1.0]));
        let f = choice(&swept(&on, &[-1.0], &draw), X.below(0.0), 1.0, 0.0);
        for side in SIDES {
            let bound = Bound::new(&f, &[-1.0], &draw, &on, 1e-3, side);
            for x in spread(&(0.0..=1.0), 64) {
                let truth = if (0.3..0.8).contains(&x) { (known.tail)(x) } else { f64::from(x < 0.3) };
                bound.assert_holds(&[x], truth, 1e-9, &known.draw);
            }
        }
    }
}

/// `E −|x + w|` for a standard normal w, on a box that is far wider than the bend.
fn folded(accuracy: &Accuracy) -> (xadd_core::Xadd, f64) {
    let (on, draw) = (store(&[-1000.0..=1000.0]), Distribution::normal(0.0, 1.0).unwrap());
    let f = larger(&swept(&on, &[1.0], &draw), X, -X).scale(-1.0).unwrap();
    expectation(&f, &[1.0], &draw, &on, accuracy).unwrap()
}

#[test]
fn a_concave_function_stays_concave_and_small() {
    for side in SIDES {
        let (g, _) = folded(&Accuracy::new(0.01).side(side));
        let values: Vec<f64> = spread(&(-8.0..=8.0), 4000).map(|x| g.evaluate(&[x], &[]).unwrap()).collect();
        assert!(values.array_windows().all(|[a, b, c]| a + c <= 2.0 * b + 1e-10), "{side:?}");
        // The best polyline within 0.01 on one side has about 12 links.
        assert!(g.path_count() <= 32, "{side:?}: {}", g.path_count());
    }
}

#[test]
fn a_focus_saves_links_and_keeps_the_error_near_it() {
    let focus = Focus::new(&store(&[-1000.0..=1000.0]), [[0.0], [0.2]]).unwrap();
    for (side, sign) in [(Side::Lower, -1.0), (Side::Upper, 1.0)] {
        let accuracy = Accuracy::new(1e-4).side(side);
        let (near, error) = folded(&accuracy.clone().focus(&focus));
        assert!(4 * near.path_count() < folded(&accuracy).0.path_count());
        for x in spread(&(-6.0..=6.0), 1200) {
            let unit = reference::Normal::standard();
            let truth = x * (2.0 * unit.sf(x) - 1.0) - 2.0 * (-0.5 * x * x).exp() / TAU.sqrt();
            let excess = sign * (near.evaluate(&[x], &[]).unwrap() - truth);
            assert!(
                -1e-9 <= excess && excess <= error.min(1e-4 * focus.factor(&[x])),
                "{side:?} at {x}: {excess}"
            );
        }
    }
}
