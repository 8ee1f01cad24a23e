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
