//! Random functions with creases, jumps, thin cells and illegal regions.
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use xadd_core::{Backend, BoolVar, Inequality, LinExpr, Space, Store, Strictness, Var, Xadd};

pub fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Two slopes and a constant. They are small whole numbers, so that tests meet in points and edges.
pub type Plane = [i32; 3];

#[derive(Clone, Debug)]
pub enum Formula {
    Affine(Plane),
    Infinite(f64),
    If(Plane, Strictness, Box<[Formula; 2]>),
    /// The first on the plane itself, and the second off it.
    On(Plane, Box<[Formula; 2]>),
    Boolean(usize, Box<[Formula; 2]>),
    Max(Box<[Formula; 2]>),
    Sum(Box<[Formula; 2]>),
}

pub fn plane() -> impl Strategy<Value = Plane> + Clone {
    (-2..3, -2..3, -4..5).prop_map(Plane::from)
}

pub fn formula() -> impl Strategy<Value = Formula> {
    let leaf = prop_oneof![
        30 => plane().prop_map(Formula::Affine),
        2 => Just(Formula::Infinite(f64::NEG_INFINITY)),
        1 => Just(Formula::Infinite(f64::INFINITY)),
    ];
    let term = leaf.prop_recursive(3, 12, 2, |inner| {
        let two = (inner.clone(), inner).prop_map(|two| Box::new(two.into()));
        let strictness = prop::sample::select(vec![Strictness::Strict, Strictness::NonStrict]);
        prop_oneof![
            3 => (plane(), strictness, two.clone()).prop_map(|(test, strictness, two)| Formula::If(test, strictness, two)),
            1 => (plane(), two.clone()).prop_map(|(test, two)| Formula::On(test, two)),
            1 => (0..2_usize, two.clone()).prop_map(|(var, two)| Formula::Boolean(var, two)),
            2 => two.prop_map(Formula::Max),
        ]
    });
    vec(term, 2..5).prop_map(|terms| terms.into_iter().reduce(|a, b| Formula::Sum(Box::new([a, b]))).unwrap())
}

/// The box [-4, 4]² with two booleans, in some units.
pub struct World {
    pub store: Store,
    pub length: f64,
    pub worth: f64,
}

impl World {
    pub fn new(length: f64, worth: f64, backend: Backend) -> Self {
        let mut space = Space::new();
        for (real, boolean) in [("x", "a"), ("y", "b")] {
            space.real(real, -4.0 * length..=4.0 * length);
            space.boolean(boolean);
        }
        Self { store: Store::with_backend(space, backend).unwrap(), length, worth }
    }

    pub fn plain() -> Self {
        Self::new(1.0, 1.0, Backend::Auto)
    }

    pub fn expr(&self, [x, y, constant]: Plane) -> LinExpr {
        LinExpr::new(
            [(Var::new(0), f64::from(x) / self.length), (Var::new(1), f64::from(y) / self.length)],
            constant.into(),
        )
    }

    pub fn build(&self, formula: &Formula) -> Xadd {
        let (store, both) = (&self.store, |two: &[Formula; 2]| (self.build(&two[0]), self.build(&two[1])));
        match formula {
            Formula::Affine(plane) => store.leaf(self.expr(*plane) * self.worth),
            Formula::Infinite(value) => store.leaf(*value),
            Formula::If(plane, strictness, two) => {
                let (yes, no) = both(two);
                store.if_test(Inequality::new(self.expr(*plane), *strictness), &yes, &no)
            }
            Formula::On(plane, two) => {
                let (on, off) = both(two);
                let at_most = store.if_test(self.expr(*plane).below(0.0), &off, &on).unwrap();
                store.if_test(self.expr(*plane).above(0.0), &off, &at_most)
            }
            Formula::Boolean(var, two) => {
                let (yes, no) = both(two);
                store.if_boolean(BoolVar::new(*var), &yes, &no)
            }
            Formula::Max(two) => self.build(&two[0]).max(&self.build(&two[1])),
            Formula::Sum(two) => self.build(&two[0]).add(&self.build(&two[1])),
        }
        .unwrap()
    }

    /// The values of two functions on a grid that lies on many of their thresholds.
    pub fn on_grid(&self, functions: [&Xadd; 2]) -> Vec<[f64; 2]> {
        let coordinate = |step: usize| (step as f64 / 2.0 - 4.0) * self.length;
        let values = |at: usize| {
            let (reals, booleans) =
                ([coordinate(at / 4 % 17), coordinate(at / 68)], [at & 1 == 1, at & 2 == 2]);
            functions.map(|function| function.evaluate(&reals, &booleans).unwrap())
        };
        (0..4 * 17 * 17).map(values).collect()
    }
}

/// A store with this many variables, each on `0..=width`.
pub fn cube(dimension: usize, width: f64) -> (Store, Vec<Var>) {
    let mut space = Space::new();
    let vars = (0..dimension).map(|at| space.real(format!("x{at}"), 0.0..=width)).collect();
    (Store::new(space).unwrap(), vars)
}

/// A chain of tests, with one of `values` on each unit interval of `x` from 0.
pub fn steps(store: &Store, x: Var, values: &[f64]) -> Xadd {
    let leaves = values.iter().enumerate().map(|(at, value)| (at, store.leaf(*value).unwrap()));
    let join = |(_, below): (usize, Xadd), (at, above): (usize, Xadd)| {
        (at, store.decision(&x.at_least(at as f64), &above, &below).unwrap())
    };
    leaves.reduce(join).unwrap().1
}
