use linexpr::Var;
use xadd_core::BoolVar;

use super::*;

/// One variable of each role.
struct Parts {
    x: Var,
    b: BoolVar,
    next_x: Var,
    next_b: BoolVar,
    middle: Var,
    push: Var,
    wind: Var,
    switch: BoolVar,
}

impl Parts {
    fn stay(&self) -> Action {
        Action::new("act").set(self.x, self.x).chance(self.b, self.b)
    }
}

fn builder() -> (ModelBuilder, Parts) {
    let mut m = Model::builder();
    let (x, b) = (m.real("x", 0.0..=1.0), m.boolean("b"));
    let (next_x, next_b) = (m.next(x), m.next_boolean(b));
    let (middle, push, wind) = (m.intermediate("middle"), m.parameter("push"), m.noise("wind"));
    let switch = m.switch("switch");
    (m, Parts { x, b, next_x, next_b, middle, push, wind, switch })
}

fn with_action(action: impl FnOnce(&Parts) -> Action) -> Result<Model, ModelError> {
    let (mut m, parts) = builder();
    m.action(action(&parts)).build()
}

fn fault(action: impl FnOnce(&Parts) -> Action) -> Fault {
    with_action(action).unwrap_err().fault().clone()
}

fn model_fault(change: impl FnOnce(&mut ModelBuilder, &Parts)) -> Fault {
    let (mut m, parts) = builder();
    change(m.action(parts.stay()), &parts);
    m.build().unwrap_err().fault().clone()
}

#[test]
fn transitions_are_ordered_parents_first() {
    let model = with_action(|p| {
        Action::new("act")
            .set(p.x, p.middle)
            .set(p.middle, Rule::if_boolean(p.next_b, 1.0, 2.0))
            .chance(p.b, 0.5)
    });
    let model = model.unwrap();
    let target = |equation: &Equation| match *equation {
        Equation::Real(var, _) => model.real_name(var),
        Equation::Chance(var, _) => model.boolean_name(var),
        _ => unreachable!("the model has no draw or curve"),
    };
    assert_eq!(model.actions()[0].equations().iter().map(target).collect::<Vec<_>>(), ["b'", "middle", "x'"]);
}

#[test]
fn a_cycle_is_named_without_what_leads_to_it() {
    let cyclic = |p: &Parts| {
        Action::new("act")
            .chance(p.b, Rule::when(p.next_x.above(0.0)))
            .set(p.x, p.middle)
            .set(p.middle, p.next_x)
    };
    assert_eq!(fault(cyclic), Fault::Cycle(vec!["x'".into(), "middle".into()]));
    assert_eq!(fault(|p| p.stay().set(p.middle, p.middle)), Fault::Cycle(vec!["middle".into()]));
}

#[test]
fn whatever_is_read_must_be_given_once() {
    assert_eq!(fault(|p| Action::new("act").set(p.x, 0.0)), Fault::MissingTransition("b'".into()));
    assert_eq!(fault(|p| p.stay().reward(p.middle)), Fault::MissingTransition("middle".into()));
    assert_eq!(fault(|p| p.stay().set(p.next_x, 0.0)), Fault::Doubled);
    assert_eq!(fault(|p| p.stay().reward(p.push)), Fault::ForeignParameter("push".into()));
    assert_eq!(fault(|p| p.stay().require("on", p.switch)), Fault::ForeignParameter("switch".into()));
    assert_eq!(fault(|p| p.stay().reward(p.wind)), Fault::MissingNoiseRule("wind".into()));
    assert_eq!(fault(|p| p.stay().reward(Var::new(99))), Fault::Undeclared);
    assert!(matches!(fault(|p| p.stay().set(p.push, 0.0)), Fault::WrongRole { .. }));
    assert!(matches!(fault(|p| p.stay().parameter(p.x, 0.0..=1.0)), Fault::WrongRole { .. }));
    let next_of_parameter =
        |m: &mut ModelBuilder, p: &Parts| _ = m.action(Action::new("b").set(m.next(p.push), 0.0));
    assert_eq!(model_fault(next_of_parameter), Fault::NoNextValue);
}

#[test]
fn leaves_must_suit_their_use() {
    let chance = |rule: Rule| fault(|p| Action::new("act").set(p.x, 0.0).chance(p.b, rule));
    assert_eq!(chance(1.5.into()), Fault::Probability(1.5));
    assert!(chance(Var::new(0).into()).to_string().contains("linear"));
    assert_eq!(fault(|p| p.stay().set(p.middle, Rule::illegal())), Fault::InfiniteTransition);
    assert_eq!(fault(|p| p.stay().reward(f64::NAN)), Fault::NotFinite);
    assert_eq!(fault(|p| p.stay().reward(p.x + f64::INFINITY)), Fault::NotFinite);
    assert_eq!(fault(|p| p.stay().reward(Rule::when(p.x.above(f64::NAN)))), Fault::NotFinite);
    assert_eq!(fault(|p| p.stay().require("x", p.x)), Fault::VaryingCondition("x".into()));
}

#[test]
fn an_error_holds_its_action_part_and_node() {
    let leaf = Rule::from(-0.25);
    let error =
        with_action(|p| Action::new("act").set(p.x, 0.0).chance(p.b, Rule::if_boolean(p.b, 0.5, &leaf)));
    let error = error.unwrap_err();
    assert_eq!((error.action(), error.rule().map(Rule::address)), (Some(0), Some(leaf.address())));
    assert_eq!(
        error.to_string(),
        "in action `act`, the transition of `b'`: the probability -0.25 is outside [0, 1]"
    );
}

#[test]
fn noise_is_checked_only_where_it_is_read() {
    let one_sided = |p: &Parts| p.stay().noise(p.wind, Rule::when(p.wind.at_least(0.0)));
    assert!(with_action(one_sided).unwrap().actions()[0].noises().is_empty());
    assert_eq!(fault(|p| one_sided(p).reward(p.wind)), Fault::UnboundedNoise);
    let ahead = |p: &Parts| p.stay().reward(p.wind).noise(p.wind, p.next_b);
    assert_eq!(fault(ahead), Fault::NoiseReadsAhead("b'".into()));
}

#[test]
fn noise_may_be_bounded_by_another_noise_rule() {
    let (mut m, p) = builder();
    let gust = m.noise("gust");
    let ordered = Rule::if_test(gust.at_least(0.0), Rule::when(gust.at_most(p.wind)), 0.0);
    let legal = Rule::if_test(p.wind.at_most(1.0), ordered, 0.0);
    let model = m.action(p.stay().reward(gust).noise(gust, legal).noise(p.wind, 1.0)).build().unwrap();
    assert_eq!(model.actions()[0].noises().len(), 2);
}

#[test]
fn declarations_and_settings_are_checked() {
    assert_eq!(builder().0.build().unwrap_err().fault(), &Fault::NoActions);
    assert_eq!(model_fault(|m, _| _ = m.discount(1.01)), Fault::Discount(1.01));
    assert_eq!(model_fault(|m, _| _ = m.switch("x")), Fault::DuplicateName("x".into()));
    assert_eq!(model_fault(|m, p| _ = m.action(p.stay())), Fault::DuplicateName("act".into()));
    assert_eq!(model_fault(|m, _| _ = m.real("y", 2.0..=1.0)), Fault::MinAboveMax { min: 2.0, max: 1.0 });
    assert_eq!(model_fault(|m, _| _ = m.real("y", 0.0..=f64::INFINITY)), Fault::NotFinite);
    assert_eq!(
        model_fault(|m, p| _ = m.levels(p.x, Levels::Labels(vec!["only".into()]))),
        Fault::RangeBeyondLabels(1)
    );
    let many = |m: &mut ModelBuilder, _: &Parts| (0..64).for_each(|i| _ = m.real(format!("y{i}"), 0.0..=1.0));
    assert_eq!(model_fault(many), Fault::TooManyCoordinates(65));
    let half = |m: &mut ModelBuilder, p: &Parts| {
        m.levels(p.x, Levels::Integer).initial_state(State::new(vec![0.5], vec![true]));
    };
    assert_eq!(model_fault(half), Fault::InitialState(StateError::BadValue { name: "x".into(), value: 0.5 }));
}

#[test]
fn a_bound_replaces_a_range() {
    let model = with_action(|p| p.stay().parameter(p.push, 0.0..=1.0)).unwrap();
    let changed = model.with_bound("x", -5.0..=5.0).unwrap().with_bound("push", 2.0..=2.0).unwrap();
    assert_eq!(changed.reals()[0].range(), -5.0..=5.0);
    assert_eq!(changed.actions()[0].parameters()[0].1, 2.0..=2.0);
    assert_eq!(model.with_bound("b", 0.0..=1.0).unwrap_err().fault(), &Fault::NoRange("b".into()));
}

#[test]
fn a_state_by_names_needs_every_variable() {
    let model = with_action(Parts::stay).unwrap();
    assert_eq!(
        model.state().boolean("b", true).real("x", 3.0).build(),
        Ok(State::new(vec![3.0], vec![true]))
    );
    assert_eq!(model.state().real("x", 3.0).build(), Err(StateError::Missing("b".into())));
    assert_eq!(model.state().real("b", 3.0).build(), Err(StateError::UnknownReal("b".into())));
}

#[test]
fn rounding_does_not_move_a_point_off_its_threshold() {
    let x = Var::new(0);
    assert_eq!(Rule::when(x.above(0.3)).evaluate(&[0.1 + 0.2], &[]), 0.0);
    assert_eq!(Rule::when(x.at_most(0.3)).evaluate(&[0.1 + 0.2], &[]), 1.0);
    assert_eq!(Rule::when(x.above(0.3)).evaluate(&[0.300_000_001], &[]), 1.0);
    assert!(Rule::when(x.above(0.3)).evaluate(&[], &[]).is_nan());
}

#[test]
fn a_clamp_and_an_inequality_are_rules() {
    let x = Var::new(0);
    let at_each = |rule: Rule| [-3.0, 0.0, 2.0, 4.0, 9.0].map(|x| rule.evaluate(&[x], &[]));
    assert_eq!(at_each(Rule::clamp(x + 1.0, 1.0..=5.0)), [1.0, 1.0, 3.0, 5.0, 5.0]);
    assert_eq!(at_each(x.above(2.0).into()), [0.0, 0.0, 0.0, 1.0, 1.0]);
}

#[test]
fn a_range_may_be_open_ended_in_a_clamp_but_never_empty() {
    let (two, one) = (2.0, 1.0);
    assert!(with_action(|p| p.stay().set(p.middle, Rule::clamp(p.x, 0.0..=f64::INFINITY))).is_ok());
    assert!(with_action(|p| p.stay().set(p.middle, Rule::clamp(p.x, f64::NEG_INFINITY..=0.0))).is_ok());
    assert_eq!(fault(|p| p.stay().reward(Rule::clamp(p.x, two..=one))), Fault::NotFinite);
    assert_eq!(fault(|p| p.stay().noise_range(p.wind, two..=one)), Fault::MinAboveMax { min: two, max: one });
}

#[test]
fn a_deep_shared_rule_is_built_read_and_dropped() {
    // As a tree it has 2^200000 paths.
    let model = with_action(|p| {
        let deep = (0..200_000)
            .fold(Rule::from(p.x), |rule, i| Rule::if_test(p.x.above(f64::from(i)), &rule, &rule));
        assert_eq!(deep.reads(), (vec![p.x], vec![]));
        p.stay().reward(deep)
    });
    assert_eq!(model.unwrap().actions()[0].rewards()[0].evaluate(&[7.0], &[]), 7.0);
}

#[test]
fn data_by_step_are_read_at_the_step() {
    let values = [4.0, 4.0, 7.0, 1.0, 1.0, 9.0, 2.0];
    let mut m = Model::builder();
    let (data, step) = (m.by_step(values), m.step());
    let model = m.action(Action::new("wait").reward(&data)).horizon(7).build().unwrap();
    assert_eq!((model.step(), model.real_role(step)), (Some(step), Role::Step));
    let at = |rule: &Rule, step: usize| World::new(&model, &State::default(), step).value(rule);
    assert_eq!(std::array::from_fn(|step| at(&data, step)), values);

    let (_, has_data) = &model.actions()[0].checks()[0];
    assert_eq!((at(has_data, 6), at(has_data, 7)), (1.0, 0.0));
    assert_eq!(m.horizon(8).build().unwrap_err().fault(), &Fault::TooFewValues { values: 7, horizon: 8 });
}

#[test]
fn a_whole_parameter_ranges_over_whole_values() {
    let with_range = |range| {
        let mut m = Model::builder();
        let crates = m.whole_parameter("crates");
        m.action(Action::new("buy").parameter(crates, range)).build()
    };
    let model = with_range(-0.5..=3.7).unwrap();
    assert!(model.is_whole(model.parameters()[0]));
    assert_eq!(model.actions()[0].parameters()[0].1, 0.0..=3.0);
    assert_eq!(model.with_bound("crates", 1.5..=9.5).unwrap().actions()[0].parameters()[0].1, 2.0..=9.0);
    assert_eq!(with_range(0.2..=0.8).unwrap_err().fault(), &Fault::NoWholeValue { min: 0.2, max: 0.8 });
}

#[test]
fn enumerations_are_not_coordinates() {
    let mut m = Model::builder();
    let modes: Vec<_> = (0..70).map(|at| m.enumeration(format!("mode{at}"), ["off", "on"])).collect();
    let stay = modes.iter().fold(Action::new("stay"), |action, &mode| action.set(mode, mode));
    assert!(m.action(stay).build().unwrap().is_whole(modes[0]));
    m.enumeration("empty", Vec::<String>::new());
    assert_eq!(m.build().unwrap_err().fault(), &Fault::NoLabels);
}

#[test]
fn only_the_leaves_of_a_reward_read_a_curve() {
    let curved = |p: &Parts| p.stay().curve(p.middle, crate::Curve::Exp, p.x);
    assert!(with_action(|p| curved(p).reward(Rule::if_boolean(p.b, p.middle, 0.0))).is_ok());
    let misplaced = Fault::MisplacedCurve("middle".into());
    assert_eq!(fault(|p| curved(p).reward(Rule::if_test(p.middle.above(2.0), p.middle, 0.0))), misplaced);
    let grow = |p: &Parts| Action::new("grow").set(p.x, p.middle).chance(p.b, p.b);
    assert_eq!(fault(|p| grow(p).curve(p.middle, crate::Curve::Exp, p.x)), misplaced);
}

#[test]
fn only_an_intermediate_variable_is_drawn() {
    let demand = crate::Distribution::poisson(3.0).unwrap();
    assert!(with_action(|p| p.stay().draw(p.middle, demand.clone()).reward(p.middle)).is_ok());
    let fault = fault(|p| Action::new("act").draw(p.x, demand).chance(p.b, p.b));
    assert!(matches!(fault, Fault::WrongRole { name, .. } if name == "x"));
}

#[test]
fn the_final_reward_reads_only_the_state() {
    let (mut m, parts) = builder();
    assert!(m.action(parts.stay()).final_reward(parts.x).build().unwrap().final_reward().is_some());
    let error = m.final_reward(parts.push).build().unwrap_err();
    assert_eq!(error.to_string(), "in the final reward: `push` is not a state variable");
}

#[test]
fn another_start_must_fit_the_model() {
    let mut m = Model::builder();
    let count = m.integer("count", 0.0..=5.0);
    let model = m.action(Action::new("stay").set(count, count)).build().unwrap();
    let start = |value| model.with_start(State::new(vec![value], Vec::new()));
    assert_eq!(start(9.0).unwrap().initial_state().unwrap().reals(), [9.0]);
    assert!(start(1.5).unwrap_err().to_string().contains("`count` cannot take the value 1.5"));
}
