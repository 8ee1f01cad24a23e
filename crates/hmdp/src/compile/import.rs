//! Copies a model's rules into a circuit, for one step: the clocks become numbers, and the enumerations bits.
use lp_oracle::dense::decimal::as_on_paper;
use rustc_hash::FxHashMap;
use xadd_core::raw::with_stack;
use xadd_core::{BoolVar, Error, LinExpr, Store, Strictness, Var, Xadd};

use super::circuit::{Circuit, Gate, Logic, Question};
use super::clocks::Constants;
use super::item::{Item, Use};
use super::layout::{Enumeration, Layout};
use crate::{Action, Curve, Distribution, Equation, Model, Role, Rule, RuleNode, tolerance};

/// A smooth curve in the reward.
#[derive(Clone)]
pub(super) struct CurveTerm {
    pub curve: Curve,
    /// The equation of the number that the curve is taken of.
    pub argument: (Var, Gate),
    /// What the curve is multiplied by in one term of the reward.
    pub coefficient: Gate,
}

/// One action's rules, for one step.
#[derive(Clone, Default)]
pub(super) struct Rules {
    pub circuit: Circuit,
    /// The requirements that are judged before the adversary moves, and then the adversary's rules.
    pub opening: Vec<Item>,
    /// Parents first.
    pub equations: Vec<Item>,
    pub requirements: Vec<Item>,
    /// The terms of the reward, without their curves.
    pub rewards: Vec<Item>,
    pub curves: Vec<CurveTerm>,
    pub draws: FxHashMap<Var, Distribution>,
    /// For each of the action's checks, a term that is −∞ where it passes.
    pub checks: Vec<(String, Item)>,
    /// The next value along each state axis. A clock has none, since nothing reads it.
    pub next_state: Vec<Option<LinExpr>>,
    /// For each bit of the state, whether the action leaves it as it is.
    pub is_kept: Vec<bool>,
}

/// What the leaves of a rule become.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Leaves {
    Unchanged,
    /// −∞ where the condition has this truth value, and otherwise 0.
    IllegalWhere(bool),
    /// One bit of the label that the leaf gives to an enumeration.
    Digit {
        enumeration: usize,
        bit: usize,
    },
}

pub(super) struct Importer<'a> {
    model: &'a Model,
    layout: &'a Layout,
    constants: &'a Constants,
    circuit: Circuit,
    is_kept: Vec<bool>,
    done: FxHashMap<(usize, Leaves), Gate>,
}

/// Whether an equation only copies a state variable.
fn copies(model: &Model, equation: &Equation) -> bool {
    let is = |rule: &Rule, value: LinExpr| matches!(rule.node(), RuleNode::Value(leaf) if *leaf == value);
    match (equation, equation.rule().node()) {
        (Equation::Chance(target, _), RuleNode::Boolean { var, yes, no }) => {
            matches!(model.boolean_role(*target), Role::Next(at) if *var == model.booleans()[at].var())
                && is(yes, 1.0.into())
                && is(no, 0.0.into())
        }
        (Equation::Real(target, rule), _) => {
            matches!(model.real_role(*target), Role::Next(at) if is(rule, model.reals()[at].var().into()))
        }
        _ => false,
    }
}

/// The expression with values for some of its variables. A sum that only rounding keeps from a decimal is that.
fn with_values(expr: &LinExpr, value: impl Fn(Var) -> Option<f64>) -> LinExpr {
    let known = || expr.terms().filter_map(|(var, slope)| Some(slope * value(var)?));
    if known().next().is_none() {
        return expr.clone();
    }
    let (sum, size) =
        (expr.constant() + known().sum::<f64>(), expr.constant().abs() + known().map(f64::abs).sum::<f64>());
    let constant = if sum.abs() <= tolerance::ON_THRESHOLD * size { 0.0 } else { as_on_paper(sum, size) };
    LinExpr::new(expr.terms().filter(|(var, _)| value(*var).is_none()), constant)
}

impl<'a> Importer<'a> {
    pub fn new(model: &'a Model, layout: &'a Layout, constants: &'a Constants) -> Self {
        let is_kept = vec![false; layout.bits.len()];
        Self { model, layout, constants, circuit: Circuit::default(), is_kept, done: FxHashMap::default() }
    }

    /// The diagram of a rule that reads only the state.
    pub fn diagram(mut self, rule: &Rule, store: &Store) -> Result<Xadd, Error> {
        let gate = self.import(rule, Leaves::Unchanged);
        let axes: Vec<_> =
            self.layout.positions.iter().map(|&at| self.model.reals()[at].var()).zip(0..).collect();
        self.circuit.diagram(gate, store, &axes)
    }

    pub fn rules(mut self, action: &Action) -> Rules {
        let (model, mut rules, mut curves) = (self.model, Rules::default(), Vec::new());
        for equation in action.equations() {
            self.add_equation(equation, &mut rules);
            if let Equation::Curve(var, curve, argument) = equation {
                curves.push((*var, *curve, self.import(argument, Leaves::Unchanged)));
            }
        }
        let mut terms: Vec<_> =
            action.rewards().iter().map(|term| self.import(term, Leaves::Unchanged)).collect();
        for (term, &(var, curve, argument)) in
            (0..terms.len()).flat_map(|term| curves.iter().map(move |curve| (term, curve)))
        {
            if self.circuit.leaves(terms[term]).any(|leaf| leaf.coefficient(var) != 0.0) {
                let coefficient = self.circuit.map_leaves(terms[term], |leaf| leaf.coefficient(var).into());
                terms[term] = self
                    .circuit
                    .map_leaves(terms[term], |leaf| with_values(leaf, |read| (read == var).then_some(0.0)));
                rules.curves.push(CurveTerm { curve, argument: (var, argument), coefficient });
            }
        }
        rules.rewards = terms.into_iter().map(|gate| Item::new(&self.circuit, Use::Reward, gate)).collect();

        let is_known = |role| matches!(role, Role::State(_) | Role::Parameter);
        for (_, rule) in action.requirements() {
            let item = self.item(Use::Reward, rule, Leaves::IllegalWhere(false));
            let comes_first = !action.noises().is_empty()
                && item.reads.reals.iter().all(|var| is_known(model.real_role(*var)))
                && item.reads.booleans.iter().all(|var| is_known(self.layout.role(*var)));
            if comes_first { &mut rules.opening } else { &mut rules.requirements }.push(item);
        }
        rules
            .opening
            .extend(action.noises().iter().map(|(_, rule)| self.item(Use::Noise, rule, Leaves::Unchanged)));
        for (description, rule) in action.checks() {
            rules
                .checks
                .push((description.clone(), self.item(Use::Reward, rule, Leaves::IllegalWhere(true))));
        }
        let next = self.layout.positions.iter().map(|&at| model.reals()[at].next());
        rules.next_state =
            next.map(|var| (!self.constants.reals.contains_key(&var)).then(|| var.into())).collect();
        Rules { circuit: self.circuit, is_kept: self.is_kept, ..rules }
    }

    fn add_equation(&mut self, equation: &Equation, rules: &mut Rules) {
        let (model, layout) = (self.model, self.layout);
        match equation {
            Equation::Real(var, _) if self.constants.reals.contains_key(var) => {}
            Equation::Chance(var, _) if self.constants.booleans.contains_key(var) => {}
            Equation::Real(var, rule) if let Some(enumeration) = layout.enumeration_of(model, *var) => {
                for bit in layout.enumerations[enumeration].bits.clone() {
                    self.is_kept[bit] = copies(model, equation);
                    if !self.is_kept[bit] {
                        rules.equations.push(self.item(
                            Use::Chance(layout.next_bit(bit)),
                            rule,
                            Leaves::Digit { enumeration, bit },
                        ));
                    }
                }
            }
            Equation::Real(var, rule) => {
                rules.equations.push(self.item(Use::Real(*var), rule, Leaves::Unchanged))
            }
            Equation::Chance(var, rule) => match model.boolean_role(*var) {
                Role::Next(bit) if copies(model, equation) => self.is_kept[bit] = true,
                _ => {
                    rules.equations.push(self.item(Use::Chance(layout.place(*var)), rule, Leaves::Unchanged))
                }
            },
            Equation::Draw(var, distribution) => _ = rules.draws.insert(*var, distribution.clone()),
            Equation::Curve(..) => {}
        }
    }

    fn item(&mut self, usage: Use, rule: &Rule, leaves: Leaves) -> Item {
        let gate = self.import(rule, leaves);
        Item::new(&self.circuit, usage, gate)
    }

    fn import(&mut self, rule: &Rule, leaves: Leaves) -> Gate {
        if let Some(&known) = self.done.get(&(rule.address(), leaves)) {
            return known;
        }
        let constants = self.constants;
        let at_this_step = |expr| with_values(expr, |var| constants.reals.get(&var).copied());
        let gate = with_stack(|| match rule.node() {
            RuleNode::Value(value) => {
                self.by_label(&at_this_step(value), &mut |this, value| this.leaf(value, leaves))
            }
            RuleNode::Boolean { var, yes, no } => match constants.booleans.get(var) {
                Some(&is_true) => self.import(if is_true { yes } else { no }, leaves),
                None => {
                    let sides = [yes, no].map(|side| self.import(side, leaves));
                    self.ask(self.layout.place(*var), sides)
                }
            },
            RuleNode::Test { test, yes, no } => {
                self.by_label(&at_this_step(test.expr()), &mut |this, expr| match expr
                    .as_constant()
                    .map(|value| xadd_core::Inequality::new(value, test.strictness()).holds(&[]))
                {
                    Some(holds) => this.import(if holds { yes } else { no }, leaves),
                    None => {
                        let sides = [yes, no].map(|side| this.import(side, leaves));
                        this.circuit.test(expr, test.strictness(), sides)
                    }
                })
            }
        });
        self.done.insert((rule.address(), leaves), gate);
        gate
    }

    fn leaf(&mut self, value: &LinExpr, leaves: Leaves) -> Gate {
        match leaves {
            Leaves::Unchanged => self.circuit.value(value),
            Leaves::IllegalWhere(truth) => {
                self.circuit.value(if (value.constant() != 0.0) == truth { f64::NEG_INFINITY } else { 0.0 })
            }
            Leaves::Digit { enumeration, bit } => {
                let enumeration = &self.layout.enumerations[enumeration];
                let digits = [0.0, 1.0].map(|digit| self.circuit.value(digit));
                let digit = |label| digits[usize::from(enumeration.digit(label, bit))];
                match value.as_constant() {
                    Some(label) => digit(label as usize),
                    None => (1..enumeration.labels).fold(digit(0), |below, label| {
                        self.circuit.test(
                            &(value - (label as f64 - 0.5)),
                            Strictness::Strict,
                            [digit(label), below],
                        )
                    }),
                }
            }
        }
    }

    /// A test of one of the store's booleans. The next value of a bit that is kept is the bit itself.
    fn ask(&mut self, place: BoolVar, sides: [Gate; 2]) -> Gate {
        let question = match self.layout.role(place) {
            Role::Next(bit) if self.is_kept[bit] => {
                Question::Boolean { var: self.layout.bits[bit], is_current: true }
            }
            role => {
                Question::Boolean { var: place, is_current: matches!(role, Role::State(_) | Role::Parameter) }
            }
        };
        self.circuit.gate(Logic::If(question, sides))
    }

    /// Tests the bits of each enumeration that an expression reads, with what `make` makes of it at the ends.
    fn by_label(&mut self, expr: &LinExpr, make: &mut dyn FnMut(&mut Self, &LinExpr) -> Gate) -> Gate {
        let (model, layout) = (self.model, self.layout);
        let read = expr
            .terms()
            .find_map(|(var, _)| Some((var, &layout.enumerations[layout.enumeration_of(model, var)?])));
        let Some((var, Enumeration { labels, bits, .. })) = read else { return make(self, expr) };
        let for_label =
            |label| self.by_label(&with_values(expr, |read| (read == var).then_some(label as f64)), make);
        let mut options: Vec<_> = (0..*labels).map(for_label).collect();
        for bit in bits.clone().rev() {
            let place = if matches!(model.real_role(var), Role::Next(_)) {
                layout.next_bit(bit)
            } else {
                layout.bits[bit]
            };
            // Bits that spell no label act as some label's do.
            options =
                options.chunks(2).map(|pair| self.ask(place, [pair[pair.len() - 1], pair[0]])).collect();
        }
        options[0]
    }
}
