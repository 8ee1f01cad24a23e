//! What RDDL means. The values in `samples/rddl` are pyRDDLGym's, and `cargo xtask gym` checks that they are.
use hmdp::{Horizon, Model, Solution, Solver, State};
use hmdp_formats::advice::{Advise, Spelling};
use hmdp_formats::{Error, Loaded, ReadOptions, Source, examples, parse_model, states};

use crate::{utf16, value};

pub fn read_with(text: &str, choose: impl FnOnce(&mut ReadOptions)) -> Result<Loaded, Error> {
    let mut options = ReadOptions::default();
    choose(&mut options);
    parse_model(&[Source::new("test.rddl", text)], &options)
}

pub fn read(text: &str) -> Result<Loaded, Error> {
    read_with(text, |_| ())
}

/// A model with the real state `x` at 1, the boolean state `b` and the real action `u`. `sections` is line 2.
pub fn small(sections: &str, horizon: usize) -> String {
    format!(
        "domain d {{ pvariables {{ x : {{ state-fluent, real, default = 1 }}; \
         b : {{ state-fluent, bool, default = false }}; u : {{ action-fluent, real, default = 0 }}; }};\n\
         {sections}\n}} instance i {{ domain = d; horizon = {horizon}; discount = 1.0; }}"
    )
}

fn solve(model: &Model) -> Solution {
    Solver::new(model).solve().unwrap()
}

pub fn optimum(model: &Model) -> f64 {
    solve(model).final_stage().unwrap().value(model.initial_state().unwrap()).unwrap()
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-9 * expected.abs().max(1.0), "{found}, not {expected}");
}

pub fn warns(loaded: &Loaded, cause: &str) -> bool {
    loaded.warnings.iter().any(|warning| warning.advised(Spelling::Flags).contains(cause))
}

fn first_action(model: &Model) -> String {
    let policy = solve(model).final_stage().unwrap().policy().unwrap();
    policy.decide(model.initial_state().unwrap()).unwrap().unwrap().name().to_owned()
}

#[track_caller]
fn assert_stated_value(text: &str) {
    let stated = text.lines().next().unwrap().strip_prefix("// Optimal value: ").unwrap();
    assert_near(optimum(&read(text).unwrap().model), stated.parse().unwrap());
}

#[test]
fn expressions_have_the_values_that_pyrddlgym_gives() {
    let lines = include_str!("../samples/rddl/expressions.txt").lines().skip(1);
    for (expected, expression) in lines.map(|line| line.split_once(" <- ").unwrap()) {
        let text = include_str!("../samples/rddl/expressions.rddl").replace("EXPRESSION", expression);
        let found = optimum(&read(&text).unwrap_or_else(|error| panic!("{error}")).model);
        assert!((found - expected.parse::<f64>().unwrap()).abs() < 1e-9, "{expression} gave {found}");
    }
}

#[test]
fn each_occurrence_is_a_draw_and_each_fluent_one_value() {
    assert_stated_value(include_str!("../samples/rddl/draws.rddl"));
}

#[test]
fn nothing_is_earned_after_termination() {
    assert_stated_value(include_str!("../samples/rddl/termination.rddl"));
}

#[test]
fn cpfs_run_in_the_order_of_what_they_read() {
    assert_stated_value(include_str!("../samples/rddl/evaluation_order.rddl"));
}

#[test]
fn the_old_dialect_is_read() {
    assert_stated_value(include_str!("../samples/rddl/old_dialect.rddl"));
}

#[test]
fn the_limit_on_actions_counts_changes_from_the_default() {
    assert_stated_value(include_str!("../samples/rddl/action_defaults.rddl"));
}

#[test]
fn many_action_fluents_become_switches_of_one_action() {
    let text = include_str!("../samples/rddl/switches.rddl");
    assert_stated_value(text);
    assert_eq!(read(text).unwrap().model.actions().len(), 1);
}

#[test]
fn an_action_names_every_boolean_fluent_that_is_true() {
    let text = include_str!("../samples/rddl/switches.rddl").replace("horizon = 2", "horizon = 1");
    let text = text.replace("default = 7.0", "default = 3.0");
    assert_eq!(first_action(&read(&text).unwrap().model), "mains+light(l1)");
    let text = include_str!("../samples/rddl/action_defaults.rddl").replace("horizon = 4", "horizon = 1");
    let text = text.replace("default = 1.5", "default = 5.0");
    assert_eq!(first_action(&read(&text).unwrap().model), "guard+cool");
}

#[test]
fn forty_action_fluents_are_not_listed() {
    let objects: Vec<_> = (1..=40).map(|number| format!("o{number}")).collect();
    let text = format!(
        "domain d {{ types {{ t : object; }};
            pvariables {{ PAY(t) : {{ non-fluent, real, default = 1 }}; s : {{ state-fluent, bool, default = false }};
                a(t) : {{ action-fluent, bool, default = false }}; }};
            cpfs {{ s' = s; }}; reward = sum_{{?o : t}} PAY(?o) * a(?o); }}
        instance i {{ objects {{ t : {{ {} }}; }}; non-fluents {{ PAY(o7) = 5; PAY(o9) = -1; }};
            max-nondef-actions = 20; horizon = 2; discount = 1.0; }}",
        objects.join(", ")
    );
    assert_near(optimum(&read(&text).unwrap().model), 2.0 * (5.0 + 19.0));
}

#[test]
fn real_actions_are_counted_only_on_request() {
    let text = "domain d {
        pvariables { s : { state-fluent, bool, default = false }; go : { action-fluent, bool, default = false };
            u : { action-fluent, real, default = 1 }; v : { action-fluent, real, default = 0 }; };
        cpfs { s' = s; }; reward = 2 * go + u + 4 * v; action-preconditions { abs[u] <= 2; abs[v] <= 1; }; }
        instance i { max-nondef-actions = 1; horizon = 1; discount = 1.0; }";
    let (booleans_only, all) =
        (read(text).unwrap(), read_with(text, |options| options.count_real_actions = true).unwrap());
    assert_near(optimum(&booleans_only.model), 2.0 + 2.0 + 4.0);
    assert_near(optimum(&all.model), 1.0 + 4.0);
    assert!(warns(&booleans_only, "--count-real-actions") && !warns(&all, "--count-real-actions"));
    assert!(!warns(&read(&text.replace("actions = 1", "actions = 3")).unwrap(), "--count-real-actions"));
}

#[test]
fn noise_points_stand_in_for_normal_and_uniform() {
    let discretised = |noise: &str, points| {
        let text = small(&format!("cpfs {{ x' = x + {noise}; b' = b; }}; reward = abs[x' - 1];"), 1);
        read_with(&text, |options| options.noise_points = Some(points)).unwrap().model
    };
    // The second argument is the variance. Three points lie at 0 and ±√3 σ, the outer ones with 1/6 each.
    assert_near(optimum(&discretised("Normal(0, 4)", 2)), 2.0);
    assert_near(optimum(&discretised("Normal(0, 4)", 3)), 2.0 * 3f64.sqrt() / 3.0);
    assert_near(optimum(&discretised("Uniform(-3, 3)", 2)), 3f64.sqrt());
    assert_near(optimum(&discretised("Uniform(1, 4)", 5)), 2.5);
    assert!(discretised("Normal(0, 4)", 2).notes().iter().any(|note| note.contains("discretised model")));
}

#[test]
fn an_endless_instance_is_solved_for_the_horizon_asked() {
    let text = small("cpfs { x' = x; b' = b; }; reward = x;", 1)
        .replace("horizon = 1; discount = 1.0", "horizon = pos-inf; discount = 0.5");
    assert!(read(&text).unwrap_err().advised(Spelling::Flags).contains("--horizon inf"));
    for (horizon, expected) in [(Horizon::Steps(2), 1.5), (Horizon::Infinite, 2.0)] {
        let model = read_with(&text, |options| options.horizon = Some(horizon)).unwrap().model;
        let found = value(&Solver::new(&model).horizon(horizon).solve().unwrap(), &[1.0], &[false]);
        assert!((found - expected).abs() < 1e-5, "{found}");
    }
}

#[test]
fn bundled_models_equal_their_cmdp_forms_everywhere() {
    for name in ["rover1d", "rover2d", "inventory2"] {
        let rddl = read(examples::rddl_text(name).unwrap()).unwrap().model;
        let cmdp = examples::model(name).unwrap();
        assert_eq!(rddl.horizon(), cmdp.horizon(), "{name}");
        let ranges = |model: &Model| model.reals().iter().map(|real| real.range()).collect::<Vec<_>>();
        assert_eq!(ranges(&rddl), ranges(&cmdp), "{name}");
        let [ours, theirs] = [rddl, cmdp].map(|model| solve(&model).final_stage().unwrap());
        let hmdp::Gap { size: gap, state, .. } = ours.largest_gap(&theirs).unwrap();
        assert!(gap < 1e-8, "{name} differs by {gap} at {state:?}");
    }
}

/// Its stocks have other names in RDDL, so it is compared on a grid that takes in every threshold.
#[test]
fn bundled_inventory_equals_its_cmdp_form() {
    let rddl = solve(&read(examples::rddl_text("inventory").unwrap()).unwrap().model);
    let cmdp = solve(&examples::model("inventory").unwrap());
    for at in 0..21 * 21 {
        let stocks = [at / 21, at % 21].map(|step| 25.0 * f64::from(step));
        assert_near(value(&rddl, &stocks, &[false]), value(&cmdp, &stocks, &[false]));
    }
}

#[test]
fn files_give_the_same_value_however_they_are_saved() {
    let clean = include_str!("../samples/rddl/termination.rddl");
    let shouted =
        ["domain", "pvariables", "state-fluent", "default", "cpfs", "false", "Bernoulli", "horizon"]
            .into_iter()
            .fold(clean.to_owned(), |text, word| text.replace(word, &word.to_uppercase()));
    let pasted = clean.replace('\'', "’").replace(">=", "≥").replace("<=", "≤").replace(" - ", " − ");
    let saved = [
        [b"\xef\xbb\xbf", clean.as_bytes()].concat(),
        [b"// caf\xe9\n", clean.as_bytes()].concat(),
        utf16(&format!("\u{feff}{clean}"), u16::to_le_bytes),
        utf16(clean, u16::to_be_bytes),
        clean.replace('\n', "\r").into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace("0.05", "5E-2").replace("10 *", "1e+1*").into(),
        format!("{clean}// no line end").into(),
        shouted.into(),
        pasted.into(),
    ];
    for bytes in saved {
        let source = Source::from_reader("saved.rddl", &bytes[..]).unwrap();
        assert_near(optimum(&parse_model(&[source], &ReadOptions::default()).unwrap().model), 5.1625);
    }
}

#[test]
fn blocks_may_be_split_over_files_in_any_order() {
    let text = include_str!("../samples/rddl/termination.rddl");
    let text = text.replace("pvariables", "types {}; pvariables").replace("none {", "none { objects {};");
    let (domain, instance) = text.split_at(text.find("non-fluents none").unwrap());
    let sources = [Source::new("instance.rddl", instance), Source::new("domain.rddl", domain)];
    assert_near(optimum(&parse_model(&sources, &ReadOptions::default()).unwrap().model), 5.1625);
}

#[test]
fn states_are_named_as_in_rddl() {
    let model = read(include_str!("../samples/rddl/evaluation_order.rddl")).unwrap().model;
    let state = states::from_pairs(&model, [("at", "p3"), ("load(p2)", "0.5")]).unwrap();
    assert_eq!(state, State::new(vec![2.0, 0.0, 1.0, 0.5, 2.0], vec![]));
}
