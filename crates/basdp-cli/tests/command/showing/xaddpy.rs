//! A round trip through the real `xaddpy`, in the Python that `XADDPY_PYTHON` names.

use std::process::Command;

use hmdp::{State, Xadd};
use serde_json::{Map, Value};
use xadd_core::text::{read_xaddpy, xaddpy_renames};

use super::{assert_same, shop_states, with_example, with_marked_up_shop};
use crate::harness::{Folder, Run};

/// A state, by the names that the exported text uses.
fn by_symbol(function: &Xadd, state: &State) -> Value {
    let space = function.store().space();
    let renames = xaddpy_renames(space);
    let symbol =
        |name: &str| renames.iter().find(|pair| pair.0 == name).map_or(name, |pair| &pair.1).to_owned();
    let reals = space.reals().map(|var| (symbol(space.real_name(var)), state.reals()[var.index()].into()));
    let booleans =
        space.booleans().map(|var| (symbol(space.boolean_name(var)), state.booleans()[var.index()].into()));
    reals.chain(booleans).collect::<Map<_, _>>().into()
}

/// Checks that xaddpy gives the exported diagram our values at `states`, and that what it exports in turn
/// is the same function everywhere.
fn round_trip(folder: &Folder, file: &str, options: &str, states: &[State]) {
    let stage = hmdp_formats::solution::load(folder.path(file)).unwrap().final_stage().unwrap();
    let ours = match options.contains("--policy") {
        true => stage.policy().unwrap().closed_form().unwrap().diagram().clone(),
        false => stage.value_function().unwrap(),
    };
    folder.ok(&format!("export {file} {options} --format xadd --out ours.xadd"));
    folder.write(
        "states.json",
        states.iter().map(|state| by_symbol(&ours, state)).collect::<Value>().to_string(),
    );

    let mut python = Command::new(std::env::var_os("XADDPY_PYTHON").unwrap_or("python3".into()));
    python.current_dir(folder.path(".")).args(["-c", include_str!("round_trip.py")]);
    let values = Run::from(python.output().unwrap()).exits(0, &[]).stdout;
    assert_eq!(values.lines().count(), states.len());
    for (value, state) in values.lines().zip(states) {
        assert_same(value.parse().unwrap(), ours.evaluate(state.reals(), state.booleans()).unwrap(), state);
    }
    let gap = read_xaddpy(ours.store(), &folder.read("theirs.xadd")).unwrap().largest_gap(&ours).unwrap();
    assert!(gap.size <= 1e-9, "{file} {options}: {gap:?}");
}

/// A square grid of states, whose `step` is chosen to land on thresholds.
fn grid(step: f64, booleans: impl Fn(i32) -> Vec<bool>) -> Vec<State> {
    let reals = |at: i32| [at / 21, at % 21].map(|index| step * f64::from(index - 5)).to_vec();
    (0..21 * 21).map(|at| State::new(reals(at), booleans(at))).collect()
}

#[test]
#[ignore = "needs xaddpy: cargo xtask xaddpy"]
fn illegal_regions_policies_and_awkward_names_come_back() {
    let folder = with_marked_up_shop();
    let states: Vec<_> = shop_states().map(|(stock, busy)| State::new(vec![stock], vec![busy])).collect();
    round_trip(&folder, "shop.json", "", &states);
    round_trip(&folder, "marked.json", "--policy", &states);
}

#[test]
#[ignore = "needs xaddpy: cargo xtask xaddpy"]
fn the_papers_value_functions_come_back() {
    let on_line = |at: i32| State::new(vec![5.0 * f64::from(at / 4 - 30)], vec![at % 2 == 0, at % 4 < 2]);
    round_trip(&with_example("rover1d", ""), "rover1d.json", "", &(0..244).map(on_line).collect::<Vec<_>>());
    let rover = with_example("rover2d", "--horizon 4");
    round_trip(&rover, "rover2d.json", "--ordered", &grid(5.0, |_| Vec::new()));
    let inventory = with_example("inventory2", "--horizon 2");
    round_trip(&inventory, "inventory2.json", "", &grid(25.0, |at| vec![at % 2 == 0]));
}

#[test]
#[ignore = "needs xaddpy: cargo xtask xaddpy"]
fn a_compressed_value_and_a_lone_leaf_come_back() {
    let states = grid(7.3, |_| Vec::new());
    round_trip(&with_example("rover2d", "--rel-epsilon 0.02"), "rover2d.json", "", &states);
    round_trip(&with_example("rover2d", "--horizon 0"), "rover2d.json", "", &states);
    round_trip(&with_example("rover2d", "--horizon 1"), "rover2d.json", "--policy", &states);
}
