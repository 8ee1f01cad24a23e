//! RDDL that is refused, with its place and cause; and input at the stated limits.
use proptest::prelude::*;

use crate::assert_refused;
use crate::rddl::{assert_near, optimum, read, small, warns};

const KEEP: &str = "cpfs { x' = x; b' = b; }; action-preconditions { abs[u] <= 1; };";

fn with_reward(reward: &str) -> String {
    small(&format!("{KEEP} reward = {reward};"), 1)
}

/// Asserts a refusal at the place of the `§`, which is not part of the text.
#[track_caller]
fn assert_refused_at_mark(marked: &str, cause: &str) {
    let before = &marked[..marked.find('§').unwrap()];
    let place = (1 + before.matches('\n').count(), 1 + before.rsplit('\n').next().unwrap().len());
    assert_refused(read(&marked.replace('§', "")), place, cause);
}

#[test]
fn what_is_not_piecewise_linear_is_named() {
    for (reward, cause) in [
        ("1 + §x * u", "a product of the real fluent `x` and the real fluent `u` is not piecewise linear"),
        ("1 + §1 / x", "a quotient of the real fluent `x`"),
        ("1 + §sin[x]", "`sin` of the real fluent `x`"),
        ("1 + (§pow[x, 2] > 1)", "`pow` of the real fluent `x`"),
        ("1 + exp[§sqrt[x]]", "a smooth curve can only be added to the reward"),
        ("1 + §Bernoulli(abs[u])", "linear"),
        ("1 + §Normal(0, abs[u])", "a variance that is a function of the real fluent `u`"),
        (
            "1 + §Poisson(x)",
            "a parameter of the poisson distribution that is a function of the real fluent `x`",
        ),
        ("1 + §Cauchy(0, 1)", "`Cauchy` has no mean"),
        ("1 + §Gumbel(0, 1)", "`Gumbel` is a distribution that is not supported"),
    ] {
        assert_refused_at_mark(&with_reward(reward), cause);
    }
}

#[test]
fn what_no_result_depends_on_is_not_refused() {
    for reward in ["2 + 0 * x * x", "if (1 > 2) then sin[x] else 2", "Normal(2, 0)", "2 + (b ^ ~b) * exp[x]"]
    {
        assert_near(optimum(&read(&with_reward(reward)).unwrap().model), 2.0);
    }
}

#[test]
fn a_false_probability_matters_only_where_the_initial_state_leads() {
    // A token passes between three places. With two tokens, the probability would be over 1.
    let text = "domain d {
        pvariables { a : { state-fluent, bool, default = true }; b : { state-fluent, bool, default = false };
            c : { state-fluent, bool, default = false }; pass : { action-fluent, bool, default = false }; };
        cpfs { a' = if (pass) then c else a; b' = if (pass) then a else b; c' = if (pass) then b else c; };
        reward = §Bernoulli(0.5 * b + 0.75 * c); }
        instance i { horizon = 4; discount = 1.0; }";
    let loaded = read(&text.replace('§', "")).unwrap();
    assert_near(optimum(&loaded.model), 0.5 + 0.75 + 0.75);
    assert!(warns(&loaded, "the probability 1.25 is outside [0, 1]") && loaded.model.notes().len() == 1);
    let leaky = text.replace("then c else a", "then c | Bernoulli(0.01) else a");
    assert_refused_at_mark(&leaky, "the probability 1.25 is outside [0, 1]");
}

#[test]
fn slips_in_an_expression_are_shown_where_they_are() {
    for (reward, cause) in [
        ("x + §", "syntax error: expected an expression, found `;`"),
        ("(x + 1§", "syntax error: expected `)`"),
        ("if (b) then 1§", "syntax error: expected `else`"),
        ("§x-1", "put spaces around the `-`"),
        ("§y", "`y` is not declared"),
        ("§?o", "not in scope"),
        ("§u'", "takes no prime"),
        ("§min[x]", "takes 2 arguments, not 1"),
        ("b ^ §u", "of type `real`, where `bool` is needed"),
        ("§1e999", "too large"),
        ("§1e-999", "too small"),
        ("§Bernoulli(1.5)", "outside [0, 1]"),
        ("§x / b", "division by zero"),
    ] {
        assert_refused_at_mark(&with_reward(reward), cause);
    }
}

#[test]
fn slips_in_a_model_are_shown_where_they_are() {
    let text = with_reward("x");
    for (right, wrong, cause) in [
        ("discount = 1.0", "discount = §1.5", "outside [0, 1]"),
        ("horizon = 1", "horizon = §2.5", "whole number"),
        ("horizon = 1;", "horizon = 1; §horizon = 2;", "given twice"),
        ("horizon = 1;", "init-state { §y = 1; }; horizon = 1;", "no state-fluent named `y`"),
        ("horizon = 1;", "init-state { §b = 2; }; horizon = 1;", "must be of type `bool`"),
        ("horizon = 1;", "init-state { x = 2; §x = 3; }; horizon = 1;", "another value"),
        ("x' = x;", "x' = §x' + 1;", "cycle"),
        ("x' = x;", "§x = x;", "needs a prime"),
        ("x : { state-fluent, real, default = 1 }", "§x : { state-fluent, real }", "no default"),
        ("u : {", "§seen : { observ-fluent, bool }; u : {", "observation"),
        ("u : {", "§w : { interm-fluent, bool }; u : {", "cpf of `w` is missing"),
        ("abs[u] <= 1;", "u <= 1; §u >= 2;", "no value meets this condition"),
        ("abs[u] <= 1;", "§u <= x';", "next state"),
    ] {
        assert_refused_at_mark(&text.replace(right, wrong), cause);
    }
}

#[test]
fn deep_nesting_is_read_up_to_the_limit_and_refused_past_it() {
    for (open, close) in
        [("(", ")"), ("abs[", "]"), ("- - ", ""), ("if (b) then 0 else ", ""), ("KronDelta(", ")")]
    {
        let nested = |depth| with_reward(&format!("{}x{}", open.repeat(depth), close.repeat(depth)));
        assert_near(optimum(&read(&nested(4_000)).unwrap().model), 1.0);
        let message = read(&nested(1_000_000)).unwrap_err().to_string();
        assert!(message.contains("deeper than the limit of 10000") && message.len() < 1_000, "{open}");
    }
}

#[test]
fn long_chains_overflow_no_stack() {
    assert_near(optimum(&read(&with_reward(&["x"; 100_000].join(" + "))).unwrap().model), 1e5);
    assert_near(optimum(&read(&with_reward(&["~b"; 100_000].join(" ^ "))).unwrap().model), 1.0);
    let links = 1..=20_000;
    let declarations: String =
        links.clone().map(|at| format!("v{at} : {{ interm-fluent, real }};")).collect();
    let cpfs: String = links.map(|at| format!("v{at} = v{} + 1;", at - 1)).collect();
    let text = with_reward("v20000").replace("u :", &format!("{declarations} u :"));
    let text = text.replace("x' =", &format!("{} x' =", cpfs.replace("v0", "x")));
    assert_near(optimum(&read(&text).unwrap().model), 20_001.0);
}

#[test]
fn a_large_grounding_is_refused_with_its_size() {
    let objects: Vec<_> = (0..200).map(|number| format!("o{number}")).collect();
    let text = with_reward("x")
        .replace("pvariables", "types { t : object; }; pvariables")
        .replace("horizon", &format!("objects {{ t : {{ {} }}; }}; horizon", objects.join(",")));
    let fluents = text.replace("u :", "§a(t, t) : { action-fluent, bool, default = false }; u :");
    assert_refused_at_mark(&fluents, "it has 40001 action fluents, and the limit is 20000");
    let operations = text.replace("reward = x", "reward = sum_{?a : t, ?b : t, ?c : t, ?d : t} §x");
    assert_refused_at_mark(&operations, "written out 1600000000 times");
}

proptest! {
    #[test]
    fn a_damaged_file_is_read_or_refused_with_a_place(start in 0..1200usize, length in 0..12usize, insert in "[-+*/~^(){};:,?@'a-z0-9 ]{0,3}") {
        let mut text = include_str!("../samples/rddl/draws.rddl").to_owned();
        text.replace_range(start.min(text.len())..(start + length).min(text.len()), &insert);
        if let Err(error) = read(&text) {
            prop_assert!(error.is_input_fault() && error.to_string().starts_with("test.rddl:"), "{error}");
        }
    }
}
