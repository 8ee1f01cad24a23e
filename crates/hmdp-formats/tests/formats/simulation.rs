//! Played on a bundled model's own equations, the policy earns the value.
use hmdp::{Simulation, Solver, State};
use hmdp_formats::examples;

/// What a step may give up, as a share of max(1, |V|), to keep clear of thresholds.
const ALLOWANCE: f64 = 1e-6;

fn assert_earns_the_value(name: &str, episodes: usize, starts: &[(&[f64], &[bool])]) {
    let model = examples::model(name).unwrap();
    let solution = Solver::new(&model).solve().unwrap();
    for (seed, (reals, booleans)) in (0..).zip(starts) {
        let start = State::new(reals.to_vec(), booleans.to_vec());
        let returns = Simulation::new(&solution).start(start).episodes(episodes).seed(seed).run().unwrap();
        let allowance = model.horizon() as f64 * ALLOWANCE * returns.value.abs().max(1.0);
        let gap = (returns.mean - returns.value).abs();
        assert!(gap <= 4.0 * returns.std_error + allowance, "from {reals:?} {booleans:?}: {returns:?}");
    }
}

#[test]
fn rover1d_earns_its_value() {
    let positions = [[-200.0], [-100.0], [-60.0], [-45.0], [0.0], [13.37], [40.0], [70.0], [200.0]];
    let pictures = [[false, false], [true, false], [false, true], [true, true]];
    let starts = positions.iter().flat_map(|x| pictures.iter().map(move |taken| (&x[..], &taken[..])));
    assert_earns_the_value("rover1d", 2, &starts.collect::<Vec<_>>());
}

#[test]
fn rover2d_earns_its_value() {
    let positions =
        [[0.0, 0.0], [25.0, 0.0], [-20.3, 17.1], [40.0, 15.0], [100.0, -135.0], [-1e3, 1e3], [1e3, 0.0]];
    assert_earns_the_value("rover2d", 2, &positions.each_ref().map(|at| (&at[..], &[][..])));
}

const STOCKS: [(&[f64], &[bool]); 5] = [
    (&[0.0, 0.0], &[false]),
    (&[150.0, 50.0], &[true]),
    (&[149.5, 20.0], &[true]),
    (&[75.0, 310.0], &[false]),
    (&[500.0, 500.0], &[false]),
];

#[test]
fn inventory2_earns_its_value() {
    assert_earns_the_value("inventory2", 20_000, &STOCKS);
}

#[test]
fn the_inventory_of_the_text_earns_its_value() {
    assert_earns_the_value("inventory", 20_000, &STOCKS);
}

#[test]
fn a_cancelled_simulation_ends_with_the_episode_in_progress() {
    let solution = Solver::new(&examples::model("inventory2").unwrap()).horizon(2).solve().unwrap();
    let cancel = hmdp::Cancel::new();
    let simulation = Simulation::new(&solution).cancel_with(cancel.clone()).on_step(|step| {
        if step.episode == 2 {
            cancel.cancel();
        }
    });
    assert_eq!(simulation.run().unwrap(), Simulation::new(&solution).episodes(3).run().unwrap());
}
