//! Cells against rational arithmetic, where rounding is at its worst.
mod exact;
mod runs;

use linexpr::Strictness::{NonStrict, Strict};
use lp_oracle::dense::Row;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use runs::{Choices, Run};

fn for_random_bytes(cases: u32, length: usize, test: impl Fn(Choices<'_>)) {
    let config = ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(10),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    };
    let result = TestRunner::new(config).run(&prop::collection::vec(any::<u8>(), length), |bytes| {
        test(Choices(&bytes));
        Ok(())
    });
    result.unwrap();
}

fn plane(slopes: &[f64], constant: f64) -> Row {
    Row { slopes: slopes.iter().copied().collect(), constant }
}

#[test]
fn long_runs_of_nearly_degenerate_cuts_lose_nothing_and_add_nothing() {
    let (runs, totals) = (60, std::cell::Cell::new((0, 0)));
    for_random_bytes(runs, 1500, |choices| {
        let (cuts, comparisons) = runs::nearly_degenerate_cuts(choices);
        totals.update(|totals| (totals.0 + cuts, totals.1 + comparisons));
    });
    let (cuts, comparisons) = totals.get();
    assert!(
        cuts > 20 * runs as usize && comparisons > 5 * runs as usize,
        "{cuts} cuts, {comparisons} comparisons"
    );
}

#[test]
fn planes_that_meet_on_paper_meet_in_a_thin_box() {
    for_random_bytes(120, 150, runs::cuts_through_a_corner);
}

#[test]
fn the_tip_of_a_wedge_is_in_it_only_if_both_planes_are() {
    for (tilt, second) in [1e-3, 1e-6, 9e-10].into_iter().flat_map(|tilt| [(tilt, Strict), (tilt, NonStrict)])
    {
        for at in [0.75, 0.7, 0.3, 0.1] {
            let mut wedge = Run::new(&[-1.0..=1.0, -0.9..=1.0], &[]);
            wedge.cut(&plane(&[1.0, tilt], -at), NonStrict);
            wedge.cut(&plane(&[-1.0, 0.0], at), second);
            assert_eq!(wedge.cut(&plane(&[0.0, -1.0], 0.0), NonStrict), [second == NonStrict, true]);
        }
    }
}

#[test]
fn two_shallow_angles_in_a_row_still_meet() {
    for at in [0.75, 0.7, 0.3, 0.1] {
        let mut wedge = Run::new(&[-1.0..=1.0, -0.9..=1.0, -0.7..=1.0], &[]);
        wedge.cut(&plane(&[1.0, 1e-4, 0.0], -at), NonStrict);
        wedge.cut(&plane(&[-1.0, 0.0, 0.0], at), NonStrict);
        wedge.cut(&plane(&[0.0, -1.0, 1e-4], 0.0), NonStrict);
        assert_eq!(wedge.cut(&plane(&[0.0, 0.0, 1.0], 0.0), Strict), [true, true]);
        assert!(!wedge.region.is_thin());
        assert_eq!(wedge.cut(&plane(&[0.0, 0.0, 1.0], 0.0), Strict), [true, false]);
    }
}

/// A cell from stage 35 of the 2023 competition's Reservoir. With a set of facets for each vertex, and no basis,
/// these cuts give a polygon 8,450 vertices.
#[test]
fn a_sliver_of_reservoir_has_few_vertices() {
    let cuts = [
        ([1.0, 0.0], 0.0, Strict),
        ([-0.9997157439641199, -1.0], 173.66169210054863, Strict),
        ([0.00028425603588011494, -1.0], 19.309367414004075, Strict),
        ([-0.9997157439641199, -1.0], 19.309367414004075, Strict),
        ([0.00028425603588011494, -1.0], 17.078789801410107, Strict),
        ([0.9997157439641199, 1.0], -17.078789801410107, NonStrict),
        ([0.0, 1.0], 0.0, Strict),
        ([-0.9997157439641199, 0.0], 17.078789801410107, Strict),
        ([0.9997157439641199, 0.9996410266261981], -17.98424558445857, NonStrict),
        ([0.0, 7.471175365381111e-5], -6.767248202876885e-5, Strict),
        ([0.9997157439641199, 0.9995663148725443], -17.98417791197654, NonStrict),
        ([0.0, -7.471175365392213e-5], 0.0011839868295027145, NonStrict),
        ([0.0, 7.471175365370009e-5], -0.0009427160633208587, Strict),
        ([0.0, -1.0], 14.849580779770701, NonStrict),
        ([0.0, 1.0], -14.076131637479586, Strict),
        ([0.0, -1.0], 14.093135201042232, NonStrict),
        ([0.0, 1.0], -14.076131676346792, Strict),
    ];
    let mut run = Run::new(&[0.0..=175.8977600780484, 0.0..=139.28609654370416], &[]);
    for (slopes, constant, strictness) in cuts {
        run.check_reach(&plane(&slopes, constant));
        run.cut(&plane(&slopes, constant), strictness);
        run.check_vertices();
    }
    assert!(run.vertices().len() <= 6);
}
