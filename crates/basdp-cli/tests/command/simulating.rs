//! `simulate`.

use crate::harness::{Folder, assert_near, number, rows};

#[test]
fn the_mean_return_is_near_the_value() {
    let returns = Folder::with_shop().json("simulate shop.json --episodes 400");
    assert_eq!((&returns["episodes"], number(&returns["error_bound"])), (&400.into(), 0.0));
    assert_near(number(&returns["value"]), 62.5, 1e-9);
    // The second day's sales are 20 or 40, so their deviation is 10.
    assert_near(number(&returns["std_error"]), 10.0 / 20.0, 0.02);
    assert_near(number(&returns["mean"]), 62.5, 2.0);
}

#[test]
fn the_trace_adds_up_to_the_mean_and_follows_the_seed() {
    let folder = Folder::with_shop();
    let trace = |seed| {
        let returns = folder
            .json(&format!("simulate shop.json stock=45 --episodes 30 --seed {seed} --trace steps.csv"));
        (number(&returns["mean"]), folder.read("steps.csv"))
    };
    let (mean, steps) = trace(1);
    assert!(
        steps.starts_with("episode,step,stock,busy,action,units,reward\n1,1,45,true,order,35,31.25\n1,2,40,"),
        "{steps}"
    );
    let rewards: Vec<f64> = rows(&steps).iter().map(|step| step["reward"].parse().unwrap()).collect();
    assert_eq!(rewards.len(), 60);
    assert_near(rewards.iter().sum::<f64>() / 30.0, mean, 1e-9);
    assert_eq!(trace(1).1, steps);
    assert_ne!(trace(2).1, steps);
}

#[test]
fn an_episode_has_as_many_steps_as_its_stage() {
    let text = Folder::with_shop().ok("simulate shop.json --stage 1 --episodes 2").stdout;
    assert_eq!(text, "episodes     2\nmean         40\nstd_error    0\nvalue        40\nerror_bound  0\n");
}
