//! Minimax fits, against optima that are known in other ways.
use linexpr::{LinExpr, Var};
use lp_oracle::{Backend, Cell, Error, Fit, Minimax, PointFit, Side, Split};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

type Points = Vec<(Vec<f64>, f64)>;

const BACKENDS: &[Backend] =
    if cfg!(feature = "highs") { &[Backend::Auto, Backend::Highs] } else { &[Backend::Auto] };

fn fit(points: &Points, side: Side, backend: Backend) -> Fit {
    Minimax::new().side(side).backend(backend).over_points(points).unwrap()
}

/// The least and largest of the values less the plane.
fn excess(points: &Points, plane: &LinExpr) -> (f64, f64) {
    let gaps = points.iter().map(|(point, value)| value - plane.evaluate(point));
    gaps.fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), gap| (least.min(gap), most.max(gap)))
}

/// By duality, the optimum in two variables is the largest error that some four points force.
fn optimum_by_fours(points: &Points) -> f64 {
    let area = |[a, b, c]: [usize; 3]| {
        let [a, b, c] = [a, b, c].map(|at| &points[at].0);
        (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
    };
    let (count, mut largest) = (points.len(), 0.0_f64);
    for code in 0..count.pow(4) {
        let four @ [a, b, c, d] = [0, 1, 2, 3].map(|digit| code / count.pow(digit) % count);
        if four.is_sorted() {
            let weights = [area([b, c, d]), -area([a, c, d]), area([a, b, d]), -area([a, b, c])];
            let sum: f64 = weights.iter().zip(four).map(|(weight, at)| weight * points[at].1).sum();
            largest = largest.max(sum.abs() / weights.iter().map(|weight| weight.abs()).sum::<f64>());
        }
    }
    largest
}

/// Points of a coarse grid, so that many coincide, line up or tie.
fn grid_points(dimension: usize, most: usize) -> impl Strategy<Value = Points> {
    vec((vec((0..5).prop_map(f64::from), dimension), (-4..5).prop_map(f64::from)), 1..most)
}

fn plane(dimension: usize) -> impl Strategy<Value = LinExpr> {
    (vec(-3..4_i32, dimension), -6..7_i32).prop_map(|(slopes, constant)| {
        LinExpr::new(
            slopes.into_iter().enumerate().map(|(at, slope)| (Var::new(at), slope.into())),
            constant.into(),
        )
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_optimum_is_the_duals_in_any_units(
        mut points in grid_points(2, 9),
        units in vec(-6..10, 3),
        shift in prop::sample::select(vec![0.0, -3.0, 1e4]),
    ) {
        points.extend([(vec![0.0, 0.0], 1.0), (vec![4.0, 0.0], 0.0), (vec![0.0, 4.0], -1.0)]);
        let (optimum, units): (_, Vec<_>) = (optimum_by_fours(&points), units.iter().map(|&e| 10f64.powi(e)).collect());
        let rescaled = |(point, value): &(Vec<f64>, f64)| {
            (vec![(point[0] + shift) * units[0], point[1] * units[1]], (value - shift) * units[2])
        };
        let points: Points = points.iter().map(rescaled).collect();
        for &backend in BACKENDS {
            for (side, expected) in [(Side::Both, (-1.0, 1.0)), (Side::Lower, (0.0, 2.0)), (Side::Upper, (-2.0, 0.0))] {
                let found = fit(&points, side, backend);
                let (least, most) = excess(&points, &found.plane);
                prop_assert!((least / units[2] - expected.0 * optimum).abs() < 1e-8, "{backend:?} {side:?} {found:?}");
                prop_assert!((most / units[2] - expected.1 * optimum).abs() < 1e-8, "{backend:?} {side:?} {found:?}");
                prop_assert!((found.error - most.max(-least)).abs() < 1e-9 * units[2]);
            }
        }
    }

    /// A value at the centre of a cube, less the mean at the ends of a diagonal, forces half its size.
    #[test]
    fn a_planted_optimum_is_found_in_many_variables(points in grid_points(7, 80), hidden in plane(7)) {
        let planted = [(vec![0.0; 7], -4.0), (vec![2.0; 7], 4.0), (vec![4.0; 7], -4.0)];
        let raised = |(point, value): (Vec<f64>, f64)| (point.clone(), value + hidden.evaluate(&point));
        let points: Points = points.into_iter().chain(planted).map(raised).collect();
        for &backend in BACKENDS {
            prop_assert!((fit(&points, Side::Both, backend).error - 4.0).abs() < 1e-7, "{backend:?}");
        }
    }

    #[test]
    fn each_warm_start_reaches_the_optimum_of_a_cold_one(points in grid_points(4, 14)) {
        let mut growing = PointFit::new(&vec![0.0..=4.0; 4], 8.0, Backend::Auto).unwrap();
        for (at, (point, value)) in points.iter().enumerate() {
            growing.add(point, *value).unwrap();
            let cold = fit(&points[..=at].to_vec(), Side::Both, BACKENDS[BACKENDS.len() - 1]);
            prop_assert!((growing.solve(Side::Both).unwrap().error - cold.error).abs() < 1e-7);
        }
    }

    #[test]
    fn generating_constraints_reaches_the_optimum_over_all_vertices(cuts in vec(plane(3), 1..4), values in vec(plane(3), 8)) {
        let mut cells = vec![Cell::from_box(&[-2.0..=2.0, 0.0..=3.0, -1.0..=1.0], Backend::Auto).unwrap()];
        for cut in cuts {
            let parts = |cell: Cell| match cell.split(&cut.clone().at_least(0.0)).unwrap() {
                Split::Both(yes, no) => vec![yes, no],
                _ => vec![cell],
            };
            cells = cells.into_iter().flat_map(parts).collect();
        }
        let pieces: Vec<_> = cells.into_iter().zip(values).collect();
        let at_vertices = |(cell, value): &(Cell, LinExpr)| -> Points {
            cell.vertices().unwrap().into_iter().map(|vertex| (vertex.clone(), value.evaluate(&vertex))).collect()
        };
        let optimum = fit(&pieces.iter().flat_map(at_vertices).collect(), Side::Upper, Backend::Auto).error;
        for &backend in BACKENDS {
            let minimax = Minimax::new().side(Side::Upper).backend(backend);
            let found = minimax.over_cells(&pieces).unwrap();
            prop_assert!((found.error - optimum).abs() < 1e-7, "{backend:?}: {} for {optimum}", found.error);
        }
    }
}

#[test]
fn directions_that_the_points_do_not_span_get_no_wild_slope() {
    // A tent along a slanted line in three variables, off the line by no more than rounding.
    let along = |t: f64| vec![0.1 * t + 0.3, 0.7 * t - 0.2, 5.0];
    let points: Points = (0..=10).map(f64::from).map(|t| (along(t), t + 5.0 - (t - 5.0).abs())).collect();
    for &backend in BACKENDS {
        let found = fit(&points, Side::Both, backend);
        assert!((found.error - 2.5).abs() < 1e-9, "{found:?}");
        assert!(
            found.plane.terms().all(|(var, slope)| var.index() < 2 && slope.abs() <= 10.001),
            "{found:?}"
        );
    }
}

#[test]
fn forty_variables_are_fitted_without_listing_their_vertices() {
    let whole = Cell::from_box(&vec![-1.0..=1.0; 40], Backend::Auto).unwrap();
    let (x, rest) = (Var::new(0), (1..40).map(|at| at as f64 * Var::new(at)).sum::<LinExpr>());
    let Ok(Split::Both(right, left)) = whole.split(&x.at_least(0.0)) else { panic!("x = 0 divides the box") };
    let found = Minimax::new().over_cells(&[(right, &rest + x), (left, &rest - x)]).unwrap();
    assert!((found.error - 0.5).abs() < 1e-7, "{found:?}");
}

#[test]
fn bad_points_are_errors() {
    let over = |points: &[(Vec<f64>, f64)]| Minimax::new().over_points(points);
    assert_eq!(over(&[]), Err(Error::NothingToFit));
    assert_eq!(over(&[(vec![0.0], 1.0), (vec![1.0], f64::NAN)]), Err(Error::NotFinite));
    assert_eq!(over(&[(vec![f64::INFINITY], 1.0)]), Err(Error::NotFinite));
    assert_eq!(over(&[(vec![0.0], 1.0), (vec![0.0, 1.0], 1.0)]), Err(Error::UnknownVariable(1)));
    assert_eq!(over(&[(vec![], 1.0), (vec![], 2.0)]).unwrap().plane, 1.5.into());
}
