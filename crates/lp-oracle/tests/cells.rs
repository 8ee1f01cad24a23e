//! Cells against Fourier-Motzkin elimination in whole numbers, and the back ends against each other.
use linexpr::{Inequality, LinExpr, Strictness, Var};
use lp_oracle::{Backend, Cell, Error};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const X: Var = Var::new(0);
const Y: Var = Var::new(1);

/// `slopes · x + constant > 0`, or `>= 0`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Whole {
    slopes: Vec<i128>,
    constant: i128,
    is_strict: bool,
}

impl Whole {
    /// The inequality for variables that are `unit · x + shift`.
    fn in_units(&self, unit: f64, shift: f64) -> Inequality {
        let terms =
            self.slopes.iter().enumerate().map(|(at, &slope)| slope as f64 * (Var::new(at) - shift) / unit);
        let strictness = if self.is_strict { Strictness::Strict } else { Strictness::NonStrict };
        Inequality::new(terms.sum::<LinExpr>() + self.constant as f64, strictness)
    }
}

/// Whether the inequalities have a common point in `[-2, 2]^dimension`.
fn is_feasible(dimension: usize, inequalities: &[Whole]) -> bool {
    let side = |axis, sign| Whole {
        slopes: (0..dimension).map(|at| i128::from(at == axis) * sign).collect(),
        constant: 2,
        is_strict: false,
    };
    let mut rows: Vec<_> = (0..dimension)
        .flat_map(|axis| [side(axis, 1), side(axis, -1)])
        .chain(inequalities.iter().cloned())
        .collect();
    for axis in 0..dimension {
        let mut rest: Vec<_> = rows.iter().filter(|row| row.slopes[axis] == 0).cloned().collect();
        for above in rows.iter().filter(|row| row.slopes[axis] > 0) {
            rest.extend(rows.iter().filter(|row| row.slopes[axis] < 0).map(|below| {
                let mix = |a: i128, b: i128| b * above.slopes[axis] - a * below.slopes[axis];
                let slopes = above.slopes.iter().zip(&below.slopes).map(|(&a, &b)| mix(a, b)).collect();
                Whole {
                    slopes,
                    constant: mix(above.constant, below.constant),
                    is_strict: above.is_strict || below.is_strict,
                }
            }));
        }
        rest.sort();
        rest.dedup();
        rows = rest;
    }
    rows.iter().all(|row| row.constant > 0 || row.constant == 0 && !row.is_strict)
}

/// Small numbers and many zeros, so that planes meet in degenerate ways.
fn inequalities(dimension: usize, most: usize) -> impl Strategy<Value = Vec<Whole>> {
    let slopes = prop::collection::vec(prop_oneof![Just(0), -2..=2i128], dimension);
    let one = (slopes, -2..=3i128, any::<bool>()).prop_map(|(slopes, constant, is_strict)| Whole {
        slopes,
        constant,
        is_strict,
    });
    prop::collection::vec(one, 1..=most)
}

fn systems() -> impl Strategy<Value = (usize, Vec<Whole>)> {
    (1..=4usize).prop_flat_map(|dimension| (Just(dimension), inequalities(dimension, 7)))
}

fn cut(dimension: usize, tests: impl IntoIterator<Item = Inequality>, backend: Backend) -> Option<Cell> {
    let whole = Cell::from_box(&vec![-2.0..=2.0; dimension], backend).unwrap();
    tests.into_iter().try_fold(whole, |cell, test| cell.intersect(&test).unwrap())
}

fn plain(system: &[Whole]) -> impl Iterator<Item = Inequality> {
    system.iter().map(|whole| whole.in_units(1.0, 0.0))
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn emptiness_is_exact_in_any_units(
        (dimension, system) in systems(),
        (unit, shift) in prop::sample::select(vec![(1.0, 0.0), (1e-6, 0.0), (1e9, 0.0), (0.1, 7.3), (1.0, 1e9)]),
    ) {
        let whole = Cell::from_box(&vec![shift - 2.0 * unit..=shift + 2.0 * unit; dimension], Backend::Auto).unwrap();
        let cell = system.iter().try_fold(whole, |cell, test| cell.intersect(&test.in_units(unit, shift)).unwrap());
        prop_assert_eq!(cell.is_some(), is_feasible(dimension, &system));
    }

    #[test]
    fn the_maximum_is_a_tight_bound_at_a_vertex((dimension, mut system) in systems()) {
        let objective = system.pop().unwrap();
        let Some(cell) = cut(dimension, plain(&system), Backend::Auto) else { return Ok(()) };
        let expr = objective.in_units(1.0, 0.0).expr().clone();
        let best = cell.maximize(&expr).unwrap();
        let reaches = |level: f64| {
            let slopes = objective.slopes.iter().map(|slope| slope * 1000).collect();
            let beyond = Whole { slopes, constant: objective.constant * 1000 - (level * 1000.0).round() as i128, is_strict: false };
            is_feasible(dimension, &[&system[..], &[beyond]].concat())
        };
        prop_assert!(reaches(best.value - 0.002) && !reaches(best.value + 0.002));
        prop_assert!((cell.maximum(&expr).unwrap() - expr.evaluate(&best.point)).abs() < 1e-9);
        prop_assert!(cell.vertices().unwrap().contains(&best.point));
        let inner = cell.inner_point().unwrap();
        for test in plain(&system) {
            let room = if test.strictness() == Strictness::Strict { 1e-9 } else { -1e-9 };
            prop_assert!(test.expr().evaluate(&inner) > room);
        }
    }
}

#[cfg(feature = "highs")]
proptest! {
    #![proptest_config(config(400))]

    /// From nine coupled variables on, the automatic back end moves from vertices to HiGHS on the way.
    #[test]
    fn the_back_ends_agree((dimension, mut system) in (1..=10usize).prop_flat_map(|d| (Just(d), inequalities(d, 7)))) {
        let objective = system.pop().unwrap().in_units(1.0, 0.0).expr().clone();
        let [listed, solved] = [Backend::Auto, Backend::Highs].map(|backend| cut(dimension, plain(&system), backend));
        prop_assert_eq!(listed.is_some(), solved.is_some());
        if let (Some(listed), Some(solved)) = (listed, solved) {
            prop_assert!((listed.maximum(&objective).unwrap() - solved.maximum(&objective).unwrap()).abs() < 1e-8);
            prop_assert_eq!(listed.is_thin(), solved.is_thin());
            prop_assert_eq!(listed.vertices().unwrap().len(), solved.vertices().unwrap().len());
        }
    }
}

#[test]
fn a_polygon_may_have_more_edges_than_a_word_has_bits() {
    let angles = (0..200).map(|step| f64::from(step) * std::f64::consts::TAU / 200.0);
    let polygon =
        cut(2, angles.map(|angle| (angle.cos() * X + angle.sin() * Y).at_most(1.0)), Backend::Auto).unwrap();
    assert_eq!(polygon.vertices().unwrap().len(), 200);
    assert!((polygon.maximum(&X.into()).unwrap() - 1.0).abs() < 1e-12);
}

#[test]
fn variables_that_are_not_coupled_do_not_multiply() {
    let pairs = (0..30).map(|pair| (Var::new(2 * pair) + Var::new(2 * pair + 1)).at_most(1.0));
    let cell = cut(60, pairs, Backend::Auto).unwrap();
    assert_eq!(cell.maximum(&(0..60).map(Var::new).sum()), Ok(30.0));
}

#[test]
fn ten_coupled_variables_are_solved_in_any_build() {
    let total: LinExpr = (0..10).map(Var::new).sum();
    let cell = cut(10, [(X + Y).at_most(1.0), total.clone().below(-17.0)], Backend::Auto).unwrap();
    assert!((cell.maximum(&X.into()).unwrap() - 1.0).abs() < 1e-9);
    assert!(cell.intersect(&total.at_least(-17.0)).unwrap().is_none());
}

#[test]
fn a_sliver_between_nearly_parallel_planes_is_kept() {
    let wedge = [Y.above(X), Y.below(X + 1e-8 * (X - 1.0))];
    let sliver = cut(2, wedge.clone(), Backend::Auto).unwrap();
    assert!((sliver.maximum(&-X).unwrap() + 1.0).abs() < 1e-6);
    assert!(cut(2, wedge.into_iter().chain([X.at_most(0.99)]), Backend::Auto).is_none());
}

#[test]
fn a_small_coefficient_counts_in_any_back_end() {
    let backends = [Backend::Auto, Backend::Highs].into_iter().take(1 + usize::from(cfg!(feature = "highs")));
    for (backend, dimension) in backends.flat_map(|backend| [(backend, 2), (backend, 10)]) {
        let total: LinExpr = (0..dimension).map(Var::new).sum();
        let wedge = [total.at_most(3.5), (X + 9e-10 * Y).above(0.0), X.at_most(0.0)];
        let wedge = cut(dimension, wedge, backend).unwrap();
        assert!((wedge.maximum(&Y.into()).unwrap() - 2.0).abs() < 1e-6);
        assert!(wedge.intersect(&Y.at_most(0.01)).unwrap().is_some());
        assert!(wedge.intersect(&Y.at_most(0.0)).unwrap().is_none());
    }
}

#[test]
fn bad_input_is_an_error() {
    assert_eq!(Cell::from_box(&[0.0..=1.0, 1.0..=0.0], Backend::Auto).unwrap_err(), Error::BadRange(1));
    assert_eq!(Cell::from_box(&[0.0..=f64::INFINITY], Backend::Auto).unwrap_err(), Error::BadRange(0));
    assert_eq!(Cell::from_box(&vec![0.0..=1.0; 65], Backend::Auto).unwrap_err(), Error::TooManyVariables(65));
    let line = Cell::from_box(&[0.0..=1.0], Backend::Auto).unwrap();
    assert_eq!(line.maximum(&Y.into()), Err(Error::UnknownVariable(1)));
    assert_eq!(line.maximum(&(X * f64::NAN)), Err(Error::NotFinite));
}
