//! Functions of one variable with many segments, which are worked on as lists.
use proptest::prelude::*;
use xadd_core::{Backend, Inequality, Strictness};

use crate::formula::*;

/// A chain of tests of x at halves, over kinks, jumps, single points and infinities.
pub fn many_segments() -> impl Strategy<Value = Formula> {
    let jump = prop_oneof![4 => Just(0.0), 2 => (-3..=3).prop_map(f64::from), 1 => Just(f64::NEG_INFINITY)];
    prop::collection::vec((0..=3i32, any::<bool>(), -3..=3i32, jump), 16..32).prop_map(|segments| {
        let (x, mut from, mut line) = (REALS[0], -12.0, 1.0 * REALS[0]);
        let mut formula = Formula::Leaf(line.clone());
        for (halves, is_strict, slope, jump) in segments {
            from += f64::from(halves) / 2.0;
            let start = line.evaluate(&[from]) + if jump.is_finite() { jump } else { 0.0 };
            line = f64::from(slope) * (x - from) + start;
            let leaf = Formula::Leaf(if jump.is_finite() { line.clone() } else { jump.into() });
            let test =
                Inequality::new(x - from, if is_strict { Strictness::Strict } else { Strictness::NonStrict });
            formula = Formula::Test(test, Box::new([leaf, formula]));
        }
        formula
    })
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn operations_are_pointwise(f in many_segments(), g in many_segments()) {
        let store = store(Backend::Auto).within(&[-12.0..=12.0, 0.0..=0.0, 0.0..=0.0]).unwrap();
        let (a, b) = (f.build(&store), g.build(&store));
        let results = [a.add(&b), a.sub(&b), a.max(&b), a.min(&b)].map(Result::unwrap);
        let whole = results[2].at_whole_points(1).unwrap();
        for x in (-96..=96).map(|eighths| f64::from(eighths) / 8.0) {
            let (point, booleans) = ([x, 0.0, 0.0], [false; 2]);
            let (p, q) = (f.at(&point, &[]), g.at(&point, &[]));
            let difference = if p == f64::NEG_INFINITY { p } else { p - q };
            for (result, wanted) in results.iter().zip([p + q, difference, p.max(q), p.min(q)]) {
                prop_assert!(is_close(result.evaluate(&point, &booleans).unwrap(), wanted, 1e-9), "at {x}");
            }
            prop_assert!(x.fract() != 0.0 || is_close(whole.evaluate(&point, &booleans).unwrap(), p.max(q), 1e-9));
        }
        for result in results {
            prop_assert_eq!(result.simplified().unwrap().path_count(), result.path_count());
        }
    }
}
