//! Random piecewise linear formulas, with numbers for which floating point is exact.
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use xadd_core::{Backend, BoolVar, Inequality, LinExpr, Space, Store, Strictness, Var, Xadd};

pub const REALS: [Var; 3] = [Var::new(0), Var::new(1), Var::new(2)];
pub const BOOLEANS: [BoolVar; 2] = [BoolVar::new(0), BoolVar::new(1)];

#[derive(Clone, Debug)]
pub enum Formula {
    Leaf(LinExpr),
    Boolean(BoolVar, Box<[Formula; 2]>),
    Test(Inequality, Box<[Formula; 2]>),
}

impl Formula {
    pub fn at(&self, reals: &[f64], booleans: &[bool]) -> f64 {
        match self {
            Self::Leaf(value) => value.evaluate(reals),
            Self::Boolean(var, sides) => sides[usize::from(!booleans[var.index()])].at(reals, booleans),
            Self::Test(test, sides) => sides[usize::from(!test.holds(reals))].at(reals, booleans),
        }
    }

    pub fn build(&self, store: &Store) -> Xadd {
        match self {
            Self::Leaf(value) => store.leaf(value),
            Self::Boolean(var, sides) => {
                store.if_boolean(*var, &sides[0].build(store), &sides[1].build(store))
            }
            Self::Test(test, sides) => store.if_test(test, &sides[0].build(store), &sides[1].build(store)),
        }
        .unwrap()
    }
}

pub fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub fn store(backend: Backend) -> Store {
    let mut space = Space::new();
    for name in ["x", "y", "z"] {
        space.real(name, -2.0..=2.0);
    }
    for name in ["a", "b"] {
        space.boolean(name);
    }
    Store::with_backend(space, backend).unwrap()
}

pub fn affine() -> impl Strategy<Value = LinExpr> {
    let slope = || prop_oneof![Just(0), -2..=2].prop_map(f64::from);
    ([slope(), slope(), slope()], -3..=3i32)
        .prop_map(|(slopes, constant)| LinExpr::new(REALS.into_iter().zip(slopes), constant.into()))
}

pub fn formula_over(leaf: impl Strategy<Value = LinExpr> + 'static) -> impl Strategy<Value = Formula> {
    let strictness = prop::sample::select(vec![Strictness::Strict, Strictness::NonStrict]);
    leaf.prop_map(Formula::Leaf).prop_recursive(5, 24, 2, move |inner| {
        let sides = || [inner.clone(), inner.clone()].prop_map(Box::new);
        prop_oneof![
            1 => (prop::sample::select(BOOLEANS.to_vec()), sides()).prop_map(|(var, sides)| Formula::Boolean(var, sides)),
            4 => (affine(), strictness.clone(), sides()).prop_map(|(e, s, sides)| Formula::Test(Inequality::new(e, s), sides)),
        ]
    })
}

pub fn formula() -> impl Strategy<Value = Formula> {
    formula_over(
        prop_oneof![12 => affine(), 2 => Just(f64::NEG_INFINITY.into()), 1 => Just(f64::INFINITY.into())],
    )
}

/// Points of a grid on which most of the thresholds lie.
pub fn grid() -> impl Iterator<Item = ([f64; 3], [bool; 2])> {
    (0..9 * 9 * 5).map(|n: i32| {
        let reals = [f64::from(n % 9) / 2.0, f64::from(n / 9 % 9) / 2.0, f64::from(n / 81)];
        (reals.map(|x| x - 2.0), [n % 2 == 0, n / 2 % 2 == 0])
    })
}

pub fn is_close(a: f64, b: f64, slack: f64) -> bool {
    a == b || (a - b).abs() <= slack
}

#[track_caller]
pub fn assert_is(diagram: &Xadd, slack: f64, wanted: impl Fn(&[f64], &[bool]) -> f64) {
    for (reals, booleans) in grid() {
        let (got, wanted) = (diagram.evaluate(&reals, &booleans).unwrap(), wanted(&reals, &booleans));
        assert!(is_close(got, wanted, slack), "{got} at {reals:?} {booleans:?}, not {wanted}");
    }
}
