//! Valid RDDL of the less common kinds, and the options that choose what is read.
use hmdp::{Model, SolveError, Solver, State};
use hmdp_formats::{Loaded, ReadOptions, Source, examples, parse_model};

use crate::assert_refused;
use crate::rddl::{assert_near, optimum, read, read_with, small, warns};

/// A model with these fluents and sections, and the boolean action `go`.
fn problem(fluents: &str, sections: &str, horizon: usize) -> String {
    format!(
        "domain d {{ pvariables {{ {fluents} go : {{ action-fluent, bool, default = false }}; }};\n{sections}\n}} \
         instance i {{ domain = d; horizon = {horizon}; discount = 1.0; }}"
    )
}

fn value_of(text: &str) -> f64 {
    optimum(&read(text).unwrap_or_else(|error| panic!("{error}")).model)
}

fn from_start(text: &str) -> Result<f64, SolveError> {
    let model = read_with(text, |options| options.from_start = true).unwrap().model;
    Ok(*Solver::new(&model).from_start(true).solve()?.bracket().unwrap().start())
}

#[test]
fn a_guard_keeps_a_division_from_zero() {
    let fluent = "k : { state-fluent, int, default = 0 };";
    let text = |reward| problem(fluent, &format!("cpfs {{ k' = min[k + go, 4]; }}; reward = {reward};"), 4);
    assert_near(value_of(&text("if (k ~= 0) then 6 / k + k else 0")), 21.0);
    assert_near(value_of(&text("if (k == 0) then 0 else mod[7, k] + div[7, k]")), 21.0);
    assert!(read(&text("if (k == 1) then 0 else 6 / k")).unwrap_err().to_string().contains("`k` = 0"));
}

#[test]
fn a_fluent_may_be_called_noop() {
    let fluents =
        "s : { state-fluent, bool, default = false }; noop : { action-fluent, bool, default = false };";
    let model = read(&problem(fluents, "cpfs { s' = s; }; reward = 3 * noop - go;", 1)).unwrap().model;
    assert_near(optimum(&model), 3.0);
    assert!(model.actions().iter().any(|action| action.name() == "noop=true"));
}

#[test]
fn steps_are_written_out_over_a_given_range_where_intervals_find_none() {
    // Half of the load leaves, and as much as 9 comes: 0, 9, 14, 16, 17, 18, 18, …
    let text = problem(
        "load : { state-fluent, real, default = 0 };",
        "cpfs { load' = load - floor[load / 2] + 9 * go; }; reward = load';",
        40,
    );
    let bounded =
        |high| read_with(&text, |options| options.bounds = vec![("load".into(), 0.0..=high)]).unwrap().model;
    assert_near(optimum(&bounded(19.0)), 9.0 + 14.0 + 16.0 + 17.0 + 36.0 * 18.0);
    let error = Solver::new(&bounded(10.0)).solve().unwrap_err();
    assert!(error.to_string().contains("`load` from 0 to 10"), "{error}");
}

#[test]
fn a_longer_horizon_than_the_cases_cover_fails() {
    let text = problem("t : { state-fluent, int, default = 0 };", "cpfs { t' = t + 1; }; reward = t * t;", 4);
    let loaded = read_with(&text, |options| options.from_start = true).unwrap();
    let solved =
        |steps| Solver::new(&loaded.model).from_start(true).horizon(hmdp::Horizon::Steps(steps)).solve();
    assert_eq!((solved(4).unwrap().bracket(), loaded.warnings.len()), (Some(14.0..=14.0), 0));
    assert!(solved(9).unwrap_err().to_string().contains("only the values of `t`"));
}

#[test]
fn an_instance_is_chosen_by_name() {
    let text = small("cpfs { x' = x; b' = b; }; reward = x;", 2)
        + "instance long { domain = d; horizon = 7; discount = 1.0; }";
    let named = |name: &str| read_with(&text, |options| options.instance = Some(name.into()));
    assert_near(optimum(&named("i").unwrap().model), 2.0);
    assert_near(optimum(&named("long").unwrap().model), 7.0);
    assert!(named("short").unwrap_err().to_string().contains("the files have `i`, `long`"));
    assert!(read(&text).unwrap_err().to_string().contains("several instances"));
}

#[test]
fn the_user_may_give_the_start() {
    let started = |source: &Source, pairs: &[(&str, &str)]| {
        let mut options = ReadOptions::default();
        options.start = pairs.iter().map(|&(name, value)| (name.into(), value.into())).collect();
        parse_model(std::slice::from_ref(source), &options).map(|loaded| loaded.model)
    };
    let rddl = Source::new("m.rddl", small("cpfs { x' = x; b' = b; }; reward = floor[x] + 10 * b;", 2));
    assert_near(optimum(&started(&rddl, &[("x", "40.5")]).unwrap()), 80.0);
    assert_near(optimum(&started(&rddl, &[("b", "true")]).unwrap()), 22.0);
    assert!(started(&rddl, &[("u", "1")]).unwrap_err().to_string().contains("`u` is not a state variable"));

    let text =
        "cvariables (x y) min-values (0 0) max-values (9 9) action a x' ([x]) y' ([y]) reward ([x]) endaction
        discount 1 iterations 1";
    let cmdp = Source::new("m.cmdp", text);
    let model: Model = started(&cmdp, &[("y", "2"), ("x", "30")]).unwrap();
    assert_eq!(model.initial_state(), Some(&State::new(vec![30.0, 2.0], vec![])));
    assert!(started(&cmdp, &[("x", "1")]).unwrap_err().to_string().contains("no value is given for `y`"));
}

#[test]
fn what_non_fluents_switch_off_is_not_counted() {
    let objects: Vec<_> = (0..120).map(|number| format!("o{number}")).collect();
    let count = "(sum_{?c : t, ?d : t} NEAR(?c, ?d) * x)";
    for body in [format!("if (NEAR(?a, ?b)) then {count} else 0"), format!("{count} * NEAR(?a, ?b)")] {
        let text = small(&format!("cpfs {{ x' = x; b' = b; }}; reward = sum_{{?a : t, ?b : t}} {body};"), 1)
            .replace("pvariables {", "types { t : object; }; pvariables { NEAR(t, t) : { non-fluent, bool, default = false };")
            .replace("horizon", &format!("objects {{ t : {{ {} }}; }}; non-fluents {{ NEAR(o1, o2); NEAR(o5, o3); NEAR(o7, o7); }}; horizon", objects.join(",")));
        assert_near(value_of(&text), 9.0);
    }
}

#[test]
fn labels_may_be_given_as_a_range() {
    let text = problem(
        "g : { state-fluent, gear, default = @9 };",
        "cpfs { g' = if (go) then @11 else g; }; reward = g == @11;",
        4,
    );
    let with = |types: &str| text.replace("pvariables", &format!("types {{ gear : {types}; }}; pvariables"));
    assert_near(value_of(&with("{@8..@12}")), 3.0);
    for (types, cause) in [
        ("{@12 .. @8}", "must rise"),
        ("{@a .. @z}", "whole numbers"),
        ("< x : real, y : real >", "structs are not supported"),
        ("[axis]< ? : real >", "structs are not supported"),
    ] {
        assert!(read(&with(types)).unwrap_err().to_string().contains(cause), "{types}");
    }
}

#[test]
fn a_number_that_is_only_ever_0_or_1_is_a_condition() {
    let fluents = "lit : { state-fluent, real, default = 1 }; coin : { interm-fluent, int };";
    let text = |next| {
        problem(
            fluents,
            &format!(
                "cpfs {{ coin = Bernoulli(0.25); lit' = {next}; }};\nreward = if (lit | coin) then 8 else 0;"
            ),
            2,
        )
    };
    assert_near(value_of(&text("1 - lit")), 8.0 + 2.0);
    assert_refused(read(&text("lit / 2")), (3, 14), "of type `real`, where `bool` is needed");
}

#[test]
fn a_declared_name_wins_over_a_keyword_in_another_case() {
    for name in ["NEG-INF", "True", "IF", "Else", "Sum"] {
        let fluents = format!(
            "{name} : {{ non-fluent, real, default = 5 }}; s : {{ state-fluent, bool, default = FALSE }};"
        );
        assert_near(
            value_of(&problem(&fluents, &format!("cpfs {{ s' = s; }}; reward = max[2, {name}] + s;"), 1)),
            5.0,
        );
    }
    let text = problem(
        "s : { state-fluent, answer, default = TRUE };",
        "cpfs { s' = s; }; reward = 4 * (s == TRUE);",
        1,
    );
    assert_near(
        value_of(&text.replace("pvariables", "types { answer : { @FALSE, @TRUE }; }; pvariables")),
        4.0,
    );
}

#[test]
fn an_integer_cannot_be_given_a_fraction() {
    let text = |next| {
        problem(
            "n : { state-fluent, int, default = 2 };",
            &format!("cpfs {{ n' =\n{next}; }}; reward = n';"),
            1,
        )
    };
    assert_refused(read(&text("pow[n, -1]")), (3, 1), "`n'` would be 0.5, which is not a whole number");
    assert_near(value_of(&text("pow[n, 3]")), 8.0);
}

#[test]
fn a_start_outside_an_invariant_is_solved_with_a_warning() {
    let loaded =
        read(&small("cpfs { x' = x; b' = b; }; reward = x; state-invariants { x >= 3; x <= 5; };", 3))
            .unwrap();
    assert_near(optimum(&loaded.model), 3.0);
    assert!(warns(&loaded, "the initial state breaks this invariant") && loaded.warnings.len() == 1);
}

#[test]
fn from_the_start_a_fault_matters_only_where_it_is_reached() {
    let text = |horizon| {
        problem(
            "n : { state-fluent, int, default = 0 };",
            "cpfs { n' = n + 1; }; reward = Bernoulli(n / 4);",
            horizon,
        )
    };
    assert_near(from_start(&text(5)).unwrap(), 2.5);
    let error = from_start(&text(6)).unwrap_err().to_string();
    assert!(error.contains("`Bernoulli(n / 4)` on line 2") && error.contains("1.25"), "{error}");
    assert!(read(&text(5)).unwrap_err().to_string().contains("outside [0, 1], where `n` = 5"));
    assert!(read_with(&text(5), |options| options.from_start = true).unwrap().warnings.is_empty());
}

/// Few of the states are reached, so they are solved from a table. The diagrams over all states are the reference.
#[test]
fn a_sparse_model_has_one_value_from_the_start_and_everywhere() {
    let text = "domain d { types { cell : object; sky : { @dry, @wet, @storm }; };
        pvariables { NEXT(cell, cell) : { non-fluent, bool, default = false }; PAY(cell) : { non-fluent, real, default = 0 };
            at(cell) : { state-fluent, bool, default = false }; tired : { state-fluent, bool, default = false };
            lucky : { state-fluent, bool, default = false }; weather : { state-fluent, sky, default = @dry };
            moves : { interm-fluent, bool }; go : { action-fluent, bool, default = false }; };
        cpfs { moves = go ^ Bernoulli(if (weather == @storm) then 0.3 else 0.9);
            at'(?c) = if (moves) then exists_{?b : cell} [at(?b) ^ NEXT(?b, ?c)] else at(?c);
            tired' = Bernoulli(0.6 * moves); lucky' = Bernoulli(0.2 + 0.5 * lucky);
            weather' = Discrete(sky, @dry : 0.5, @wet : if (lucky) then 0.5 else 0.1, @storm : otherwise); };
        reward = (sum_{?c : cell} [PAY(?c) * at'(?c)]) + lucky - 0.3 * go;
        action-preconditions { tired => ~go; }; }
        instance i { objects { cell : { a, b, c, d, e, f, g, h }; };
            non-fluents { NEXT(a, b); NEXT(b, c); NEXT(c, d); NEXT(d, e); NEXT(e, f); NEXT(f, g); NEXT(g, h); NEXT(h, a);
                PAY(b) = 1; PAY(c) = -2; PAY(e) = 4; PAY(h) = 9; };
            init-state { at(a); }; horizon = 16; discount = 0.95; }";
    assert_near(from_start(text).unwrap(), value_of(text));
}

#[test]
fn integer_actions_with_many_values_are_whole_parameters() {
    let fluents = "n : { state-fluent, int, default = 0 }; crates : { action-fluent, int, default = 0 };";
    let sections = "cpfs { n' = n + 7 * crates; }; reward = n'; action-preconditions { crates >= 0; n + 7 * crates <= 40000; };";
    assert_near(from_start(&problem(fluents, sections, 1)).unwrap(), 39_998.0);
}

#[test]
fn what_pyrddlgym_reads_otherwise_draws_a_warning() {
    let plain = small("cpfs { x' = x; b' = b; }; reward = x + C; state-invariants { x >= 0; x <= 2; };", 1)
        .replace("u :", "C : { non-fluent, real, default = 0 }; u :")
        .replace("horizon", "non-fluents = first; horizon")
        + " non-fluents first { domain = d; non-fluents { C = 2; }; }";
    let only_warning = |text: &str, cause: &str| {
        let loaded: Loaded = read(text).unwrap();
        assert_near(optimum(&loaded.model), 3.0);
        assert!(warns(&loaded, cause) && loaded.warnings.len() == 1, "{:?}", loaded.warnings);
    };
    assert!(read(&plain).unwrap().warnings.is_empty());
    only_warning(&format!("{plain} non-fluents second {{ domain = d; }}"), "would take this block");
    only_warning(&plain.replace("b' = b;", "}; cpfs { b' = b;"), "a second `cpfs` section");
    only_warning(&plain.replace('C', "level"), "`level` is a reserved word");
}

#[test]
fn the_bundled_inventories_draw_no_warning() {
    for name in ["inventory", "inventory2"] {
        assert!(read(examples::rddl_text(name).unwrap()).unwrap().warnings.is_empty(), "{name}");
    }
}
