//! The best value over a variable of functions that are continuous, and often have one peak.
use proptest::prelude::*;
use xadd_core::{Backend, LinExpr, Store, Xadd};

use crate::formula::*;

/// A sum of terms, each the least of some planes times a weight, and −∞ where a wall is negative.
#[derive(Clone, Debug)]
struct Roof {
    terms: Vec<(f64, Vec<LinExpr>)>,
    walls: Vec<LinExpr>,
}

impl Roof {
    fn build(&self, store: &Store) -> Xadd {
        let leaf = |value: &LinExpr| store.leaf(value).unwrap();
        let term = |(weight, planes): &(f64, Vec<LinExpr>)| {
            planes.iter().map(leaf).reduce(|a, b| a.min(&b).unwrap()).unwrap().scale(*weight).unwrap()
        };
        let wall = |wall: &LinExpr| {
            store
                .if_test(wall.clone().at_least(0.0), &leaf(&0.0.into()), &leaf(&f64::NEG_INFINITY.into()))
                .unwrap()
        };
        // The walls come after the first term, so that they lie in the middle of the diagram.
        let (first, rest) = self.terms.split_at(1);
        let parts = first.iter().map(term).chain(self.walls.iter().map(wall)).chain(rest.iter().map(term));
        parts.reduce(|a, b| a.add(&b).unwrap()).unwrap()
    }

    fn at(&self, point: &[f64]) -> f64 {
        let least = |planes: &[LinExpr]| {
            planes.iter().map(|plane| plane.evaluate(point)).fold(f64::INFINITY, f64::min)
        };
        if least(&self.walls) < -1e-12 {
            f64::NEG_INFINITY
        } else {
            self.terms.iter().map(|(weight, planes)| weight * least(planes)).sum()
        }
    }

    /// The largest value over x is at an end, at a wall, or where two planes of a term cross.
    fn most(&self, y: f64, z: f64) -> f64 {
        let gaps = self
            .terms
            .iter()
            .flat_map(|(_, planes)| planes.iter().flat_map(move |a| planes.iter().map(move |b| a - b)));
        let roots = gaps
            .chain(self.walls.clone())
            .map(|plane| -plane.evaluate(&[0.0, y, z]) / plane.coefficient(REALS[0]));
        roots
            .chain([-2.0, 2.0])
            .filter(|x| x.abs() <= 2.0)
            .map(|x| self.at(&[x, y, z]))
            .fold(f64::NEG_INFINITY, f64::max)
    }
}

/// Most are concave. Half have small whole numbers, so that many planes meet at each point of the grid.
fn roof() -> impl Strategy<Value = Roof> {
    let skew = [-2.0..2.0, -2.0..2.0, -2.0..2.0, -1.0..1.0f64]
        .prop_map(|[x, y, z, constant]| LinExpr::new(REALS.into_iter().zip([x, y, z]), constant));
    prop_oneof![Just(affine().boxed()), Just(skew.boxed())].prop_flat_map(|plane| {
        let term = (
            prop::sample::select(vec![1.0, 1.0, 1.0, 0.5, -0.25]),
            prop::collection::vec(plane.clone(), 2..6),
        );
        (prop::collection::vec(term, 2..4), prop::collection::vec(plane, 0..3))
            .prop_map(|(terms, walls)| Roof { terms, walls })
    })
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn the_best_value_is_at_the_best_kink(roof in roof()) {
        let f = roof.build(&store(Backend::Auto));
        let most = f.max_over(REALS[0]).unwrap();
        assert_is(&most, 1e-9, |x, _| roof.most(x[1], x[2]));
        prop_assert!(f.scale(-1.0).unwrap().min_over(REALS[0]).unwrap().scale(-1.0).unwrap().largest_gap(&most).unwrap().size < 1e-9);
    }

    /// A function that records its choices compares all its candidates. A spike on any sliver would show.
    #[test]
    fn bisection_gives_the_same_function_as_comparison(roof in roof()) {
        let f = roof.build(&store(Backend::Auto));
        let best = |f: &Xadd| f.max_over(REALS[0]).unwrap().max_over(REALS[1]).unwrap();
        prop_assert!(best(&f).largest_gap(&best(&f.tagged(0).unwrap())).unwrap().size < 1e-9);
    }
}
