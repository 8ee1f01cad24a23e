//! Substitutions with maxima after them, by windows and by tables, against plain arithmetic and the general way.
use proptest::prelude::*;
use xadd_core::substitution::{AffineMap, Case, MapNode, PiecewiseMap, Substitution};
use xadd_core::table::Table;
use xadd_core::unchecked::Best;
use xadd_core::{Backend, Inequality, LinExpr, Store, Strictness, Xadd};

use crate::formula::*;
use crate::one_variable::many_segments;

#[derive(Clone, Debug)]
enum Map {
    Illegal,
    Affine { images: [LinExpr; 3], reward: LinExpr },
    Test(Inequality, Box<[Map; 2]>),
    Mixture(Box<[Map; 2]>),
}

impl Map {
    fn after(&self, f: &impl Fn(&[f64]) -> f64, point: &[f64]) -> f64 {
        match self {
            Self::Illegal => f64::NEG_INFINITY,
            Self::Affine { images, reward } => {
                reward.evaluate(point) + 0.5 * f(&images.each_ref().map(|image| image.evaluate(point)))
            }
            Self::Test(test, sides) => sides[usize::from(!test.holds(point))].after(f, point),
            Self::Mixture(sides) => 0.25 * sides[0].after(f, point) + 0.75 * sides[1].after(f, point),
        }
    }

    fn build(&self, store: &Store) -> PiecewiseMap {
        let (row, both) = (
            |expr| store.frame().row(expr).unwrap(),
            |sides: &[Self; 2]| sides.each_ref().map(|side| side.build(store)),
        );
        PiecewiseMap::new(match self {
            Self::Illegal => MapNode::Constant(f64::NEG_INFINITY),
            Self::Affine { images, reward } => {
                MapNode::Affine(AffineMap::new(images.iter().map(row).collect(), row(reward), 0.5, 0))
            }
            Self::Test(test, sides) => {
                MapNode::Test { plane: row(test.expr()), strictness: test.strictness(), sides: both(sides) }
            }
            Self::Mixture(sides) => MapNode::Mixture { weight: 0.25, sides: both(sides) },
        })
    }

    fn substitution(&self, store: &Store) -> Substitution {
        let cases = [Case { map: self.build(store), assignments: vec![0] }].into();
        Substitution { selector: store.leaf(0.0).unwrap(), cases, assignments: [Vec::new()].into() }
    }
}

/// Its images stay within ±15. One in `1 + certain` forks is a mixture.
fn map(certain: u32) -> impl Strategy<Value = Map> {
    let affine_map = ([affine(), affine(), affine()], affine())
        .prop_map(|(images, reward)| Map::Affine { images, reward });
    prop_oneof![4 => affine_map, 1 => Just(Map::Illegal)].prop_recursive(3, 8, 2, move |inner| {
        let (sides, strictness) = (
            || [inner.clone(), inner.clone()].prop_map(Box::new),
            prop::sample::select(vec![Strictness::Strict, Strictness::NonStrict]),
        );
        let test = (affine(), strictness, sides())
            .prop_map(|(plane, strictness, sides)| Map::Test(Inequality::new(plane, strictness), sides));
        prop_oneof![certain => test, 1 => sides().prop_map(Map::Mixture)]
    })
}

/// The store of the states and the parameters, and one that holds the images, with room for a draw.
fn stores() -> (Store, Store) {
    let small = store(Backend::Auto);
    (small.clone(), small.within(&[-15.0..=15.0, -15.0..=15.0, -15.0..=15.0]).unwrap())
}

fn whole_values() -> impl Iterator<Item = f64> + Clone {
    (-2..=2).map(f64::from)
}

fn at(diagram: &Xadd, point: [f64; 3]) -> f64 {
    diagram.evaluate(&point, &[false; 2]).unwrap()
}

proptest! {
    #![proptest_config(config(250))]

    #[test]
    fn windows_give_the_same_function_as_elimination(f in many_segments(), map in map(30)) {
        let (small, large) = stores();
        let (f, by) = (f.build(&large), map.substitution(&small));
        if let Some(most) = f.most_after(&by, &small, 0b110, 0).unwrap() {
            let wanted = f.substituted(&by, &small).unwrap().max_over(REALS[2]).unwrap().max_over(REALS[1]).unwrap();
            let gap = most.largest_gap(&wanted).unwrap();
            prop_assert!(gap.size < 1e-9, "{gap:?}");
        }
    }

    #[test]
    fn a_whole_parameter_is_listed_at_a_real_state(f in many_segments(), map in map(30)) {
        let (small, large) = stores();
        let (f, by) = (f.build(&large), map.substitution(&small));
        if let Some(most) = f.most_after(&by, &small, 0b110, 0b010).unwrap() {
            let wanted = f.substituted(&by, &small).unwrap().max_over(REALS[2]).unwrap().best_along_whole(1, Best::Max, 0b010).unwrap();
            let gap = most.largest_gap(&wanted).unwrap();
            prop_assert!(gap.size < 1e-9, "{gap:?}");
        }
    }

    #[test]
    fn whole_windows_give_the_best_of_the_list(f in many_segments(), map in map(30)) {
        let (small, large) = stores();
        if let Some(most) = f.build(&large).most_after(&map.substitution(&small), &small, 0b110, 0b111).unwrap() {
            for x in whole_values() {
                let values = whole_values().flat_map(|y| whole_values().map(move |z| [x, y, z])).map(|point| map.after(&|z| f.at(z, &[]), &point));
                prop_assert!(is_close(at(&most, [x, 0.0, 0.0]), values.fold(f64::NEG_INFINITY, f64::max), 1e-9), "at {x}");
            }
        }
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn a_table_is_maximised_as_it_is_filled(f in many_segments(), map in map(2), axis in 0..3usize) {
        let (small, large) = stores();
        let table = Table::new(&f.build(&large)).unwrap().substituted(&map.substitution(&small), &small, 1 << axis).unwrap();
        let most = table.diagram(&small).unwrap();
        for point in (0..125).map(|n: i32| [n % 5, n / 5 % 5, n / 25].map(|place| f64::from(place - 2))) {
            let with = |value| map.after(&|next| f.at(next, &[]), &std::array::from_fn::<_, 3, _>(|at| if at == axis { value } else { point[at] }));
            prop_assert!(is_close(at(&most, point), whole_values().map(with).fold(f64::NEG_INFINITY, f64::max), 1e-9));
        }
    }

    #[test]
    fn tables_give_the_best_of_the_list(f in formula_over(prop_oneof![9 => affine(), 1 => Just(f64::NEG_INFINITY.into())]), map in map(2)) {
        let (small, large) = stores();
        let middle = small.within(&[-1.0..=1.0, -2.0..=2.0, -1.0..=2.0]).unwrap();
        let outcomes = [(0.0, 0.375), (1.0, 0.625)];
        let mean = Table::new(&f.build(&large)).unwrap().substituted(&map.substitution(&small), &small, 0).unwrap().mean(&[1.0, 0.0, -1.0], &outcomes, &middle).unwrap();
        let (whole, most) = (mean.diagram(&middle).unwrap(), mean.best_along(1, Best::Max).unwrap().diagram(&middle).unwrap());
        for (x, z, booleans) in (0..48).map(|n: i32| (f64::from(n % 3 - 1), f64::from(n / 3 % 4 - 1), [n / 12 % 2 == 0, n < 24])) {
            let wanted = |y| outcomes.iter().map(|(w, p)| p * map.after(&|next| f.at(next, &booleans), &[x + w, y, z - w])).sum::<f64>();
            for y in whole_values() {
                prop_assert!(is_close(whole.evaluate(&[x, y, z], &booleans).unwrap(), wanted(y), 1e-9));
            }
            let best = whole_values().map(wanted).fold(f64::NEG_INFINITY, f64::max);
            prop_assert!(is_close(most.evaluate(&[x, 0.0, z], &booleans).unwrap(), best, 1e-9));
        }
    }
}

#[test]
fn an_order_is_chosen_by_windows() {
    let ((small, large), [x, y, z]) = (stores(), REALS);
    let f = large.leaf(x - 1.0).unwrap().min(&large.leaf(3.0 * (1.0 - x)).unwrap()).unwrap();
    let map = Map::Affine { images: [x + y, y.into(), z.into()], reward: 0.0.into() };
    for whole in [0, 0b010, 0b111] {
        let most = f.most_after(&map.substitution(&small), &small, 0b010, whole).unwrap().unwrap();
        assert_eq!([-2.0, -1.0, 2.0].map(|x| at(&most, [x, 0.0, 0.0])), [-0.5, 0.0, 0.0]);
    }
}

#[test]
fn a_table_has_a_leaf_for_each_line_in_it() {
    let (large, x) = (stores().1, REALS[0]);
    let steps = large
        .if_test((1.0 * x).at_least(3.0), &large.leaf(2.0 * x).unwrap(), &large.leaf(-1.0).unwrap())
        .unwrap();
    let f = steps.max(&large.leaf(-x - 8.5).unwrap()).unwrap();
    assert_eq!(Table::new(&f).unwrap().diagram(&large).unwrap().path_count(), 3);
}
