//! Where an RDDL model's ranges come from.
use std::ops::RangeInclusive;

use hmdp::{Horizon, Model};
use hmdp_formats::advice::{Advise, Spelling};

use crate::assert_refused;
use crate::rddl::{assert_near, optimum, read, read_with, small, warns};

const TANKS: &str = "domain d { types { tank : object; };
    pvariables { TOP(tank) : { non-fluent, real, default = 10 };
        water(tank) : { state-fluent, real, default = 5 }; };
    cpfs { water'(?t) = water(?t); }; reward = 0;
    state-invariants { forall_{?t : tank} water(?t) >= 0 ^ TOP(?t) >= water(?t); water(@t3) <= 7; }; }
    instance i { objects { tank : { t1, t2, t3 }; }; non-fluents { TOP(t2) = 20; }; horizon = 1; discount = 1.0; }";

fn ranges(model: &Model) -> Vec<RangeInclusive<f64>> {
    model.reals().iter().map(|real| real.range()).collect()
}

#[test]
fn invariants_bound_each_object_on_its_own() {
    let loaded = read(TANKS).unwrap();
    assert_eq!(ranges(&loaded.model), [0.0..=10.0, 0.0..=20.0, 0.0..=7.0]);
    assert!(loaded.warnings.is_empty());
}

#[test]
fn a_bound_names_one_grounding_or_all() {
    let bounds = vec![("water".to_owned(), 1.0..=6.0), ("water(t2)".to_owned(), 2.0..=30.0)];
    let model = read_with(TANKS, |options| options.bounds = bounds).unwrap().model;
    assert_eq!(ranges(&model), [1.0..=6.0, 2.0..=30.0, 1.0..=6.0]);
    let unknown = read_with(TANKS, |options| options.bounds = vec![("wat".to_owned(), 0.0..=1.0)]);
    assert!(unknown.unwrap_err().to_string().contains("`wat`"));
}

#[test]
fn clipping_bounds_a_state_and_an_action() {
    for clip in [
        "max[-2, min[5, x + move]]",
        "if (x + move > 5) then 5 else if (x + move < -2) then -2 else x + move",
    ] {
        let clip = clip.replace("move", "max[-1, min[1.5, u]]");
        let model = read(&small(&format!("cpfs {{ x' = {clip}; b' = b; }}; reward = x';"), 3)).unwrap().model;
        assert_eq!(ranges(&model), [-2.0..=5.0]);
        assert_near(optimum(&model), 2.5 + 4.0 + 5.0);
    }
}

#[test]
fn with_no_range_the_initial_states_reach_is_solved_and_said() {
    let sections = "cpfs { x' = x + u; b' = b; }; reward = x'; action-preconditions { u >= -1; u <= 2; };";
    let loaded = read(&small(sections, 3)).unwrap();
    assert_eq!(ranges(&loaded.model), [-2.0..=7.0]);
    assert_near(optimum(&loaded.model), 3.0 + 5.0 + 7.0);
    assert!(warns(&loaded, "initial state can reach") && loaded.model.notes().len() == 1);
}

#[test]
fn a_reach_with_no_end_leaves_the_cause_to_be_named() {
    let error = read(&small("cpfs { x' = x + Cauchy(0, 1); b' = b; }; reward = x;", 3)).unwrap_err();
    assert!(error.to_string().contains("`Cauchy` has no mean"), "{error}");
}

#[test]
fn a_state_that_leaves_an_invariant_follows_the_same_equations() {
    let sections = "cpfs { x' = x + 1; b' = b; }; reward = x; state-invariants { x >= 0; x <= 2; };";
    let loaded = read(&small(sections, 4)).unwrap();
    assert_near(optimum(&loaded.model), 1.0 + 2.0 + 3.0 + 4.0);
    let places: Vec<_> = loaded.warnings.iter().map(|warning| warning.column()).collect();
    assert_eq!(places, [Some(1 + sections.find("x <= 2").unwrap())]);
    assert!(warns(&loaded, "cuts the episode short") && !warns(&loaded, "no episode from the initial state"));
    assert!(warns(&read(&small(sections, 1)).unwrap(), "no episode from the initial state"));

    // pyRDDLGym never looks at these, so its episodes go on too.
    let old = read(&small(&sections.replace("state-invariants", "state-action-constraints"), 4)).unwrap();
    assert_eq!(ranges(&old.model), [0.0..=2.0]);
    assert!(!warns(&old, "cuts the episode short"));
}

#[test]
fn an_invariant_that_a_precondition_keeps_draws_no_warning() {
    let warned = |next: &str, limit: &str| {
        let sections = format!(
            "cpfs {{ x' = min[9, {next}]; b' = b; }}; reward = u; state-invariants {{ x >= 0; x <= 9; }};
            action-preconditions {{ u >= 0; u <= {limit}; }};"
        );
        warns(&read(&small(&sections, 3)).unwrap(), "cuts the episode short")
    };
    assert!(!warned("x - u", "x") && !warned("x + 2 * b - u", "min[3, x]") && !warned("x - min[u, x]", "3"));
    assert!(warned("x - u", "3") && warned("x - u - u", "x") && warned("x - u", "max[3, x]"));
}

#[test]
fn a_precondition_on_the_state_bounds_an_action_outside_the_box_too() {
    let sections = "cpfs { x' = x + u; b' = b; }; reward = u; state-invariants { x >= 0; x <= 2; };
        action-preconditions { u >= 0; u <= x; };";
    assert_near(optimum(&read(&small(sections, 4)).unwrap().model), 1.0 + 2.0 + 4.0 + 8.0);
    let endless = read_with(&small(sections, 4), |options| options.horizon = Some(Horizon::Infinite));
    assert!(endless.unwrap_err().to_string().contains("the horizon cannot be infinite"));
}

#[test]
fn the_constant_part_of_a_precondition_is_a_range() {
    for (precondition, range, tests) in
        [("abs[u] <= 2", -2.0..=2.0, 0), ("max[0, x - 3] <= u ^ u <= min[4, 2 * x]", 0.0..=4.0, 2)]
    {
        let sections = format!(
            "cpfs {{ x' = x + u; b' = b; }}; reward = u; action-preconditions {{ {precondition}; }};"
        );
        let model = read(&small(&sections, 3)).unwrap().model;
        let action = &model.actions()[0];
        assert_eq!(
            (&action.parameters()[0].1, action.requirements().len()),
            (&range, tests),
            "{precondition}"
        );
    }
}

#[test]
fn preconditions_bound_an_action_case_by_case() {
    for (preconditions, moved, expected) in [
        ("u >= 0; go => u <= 3; ~go => u == 0;", "u", 4.0 + 7.0),
        ("go => abs[u] <= 3;", "go * u", 4.0 + 7.0),
        ("go => abs[u] <= 3;", "(if (go) then u else 1)", 4.0 + 7.0),
        ("u >= 0; b => u <= 1; ~b => u <= 5;", "u", 6.0 + 7.0),
        ("u >= 0; if (x > 2) then u <= 1 else u <= 5;", "u", 6.0 + 7.0),
    ] {
        let sections = format!(
            "cpfs {{ x' = x + {moved}; b' = true; }}; reward = x'; action-preconditions {{ {preconditions} }};"
        );
        let text = small(&sections, 2).replace("u :", "go : { action-fluent, bool, default = false }; u :");
        assert_near(optimum(&read(&text).unwrap().model), expected);
    }
}

#[test]
fn an_action_that_nothing_bounds_needs_a_bound() {
    let text = small("cpfs { x' = x; b' = b; }; reward = u;", 1);
    assert_refused(read(&text), (1, 1 + text.find("u :").unwrap()), "has no finite range");
    assert!(read(&text).unwrap_err().advised(Spelling::Flags).contains("--bound u=LO..HI"));
    let bounded = read_with(&text, |options| options.bounds = vec![("u".to_owned(), -1.0..=3.0)]);
    assert_near(optimum(&bounded.unwrap().model), 3.0);
}
