//! Sorts the rules of an action into those that are summed out and those that are walked.
use lp_oracle::dense::axes;
use rustc_hash::{FxHashMap, FxHashSet};
use xadd_core::{BoolVar, LinExpr, Var};

use super::Layout;
use super::circuit::{Circuit, Gate, Logic, Question, Reads};
use super::order::summing_order;
use crate::{Action, Equation, Model, Role};

/// A walk lists joint outcomes, so its cost doubles with each thing that it takes in. Up to this many
/// booleans or reward terms, that is still cheaper than a pass over the diagram for each.
const FEW: usize = 6;

/// The same for random booleans, whose outcomes must also be added up.
const FEW_RANDOM: usize = 2;

/// What the walk does with the value of a rule.
#[derive(Clone, Copy, Debug)]
pub(super) enum Use {
    /// Where it is −∞, the action is forbidden before the adversary moves.
    Entry,
    /// Where it is 0, the adversary may not go.
    Noise,
    Real(Var),
    Chance(BoolVar),
    Reward,
}

/// The part of the next state that a walk must find.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Sight {
    /// The axes of the continuous variables.
    pub axes: u64,
    /// Some of the booleans that are handed on, in order.
    pub booleans: Vec<BoolVar>,
}

pub(super) struct Network {
    pub circuit: Circuit,
    pub is_kept: Vec<bool>,
    pub early_rewards: Vec<Gate>,
    /// Children first.
    pub sums: Vec<(BoolVar, Gate)>,
    /// Parents first.
    walk: Vec<Item>,
    /// Whether so many equations fork that a walk should leave out those that the future does not read.
    pub is_wide: bool,
    /// The walked booleans that the future may read, in order.
    pub handed_on: Vec<BoolVar>,
    pub late_rewards: Vec<Gate>,
    /// How many booleans it needs to stand for linear tests.
    pub extra_booleans: usize,
}

struct Item {
    usage: Use,
    gate: Gate,
    reads: Reads,
}

impl Item {
    fn chance_target(&self) -> Option<BoolVar> {
        if let Use::Chance(var) = self.usage { Some(var) } else { None }
    }

    fn may_fork(&self) -> bool {
        self.reads.has_test || !self.reads.booleans.is_empty() || self.chance_target().is_some()
    }

    fn is_continuous(&self) -> bool {
        self.reads.has_test || !self.reads.reals.is_empty()
    }
}

struct Sorter<'a> {
    model: &'a Model,
    layout: &'a Layout,
    circuit: Circuit,
}

impl Network {
    pub fn new(model: &Model, layout: &Layout, action: &Action) -> Self {
        let mut sorter = Sorter { model, layout, circuit: Circuit::default() };
        let is_kept = sorter.kept_booleans(action);
        let (opening, mut equations, rewards) = sorter.import(action, &is_kept);
        let (early, late, walked_rewards) = sorter.sort_rewards(rewards, !action.noises().is_empty());
        let extra_booleans = sorter.name_tests(&mut equations, &walked_rewards);

        let mut needed = read_by_the_walk(&equations, &walked_rewards, Item::is_continuous);
        needed.extend(equations.iter().filter(|item| item.is_continuous()).filter_map(Item::chance_target));
        let (summed, walked): (Vec<_>, Vec<_>) = equations
            .into_iter()
            .partition(|item| item.chance_target().is_some_and(|var| !needed.contains(&var)));

        let read_later: FxHashSet<_> =
            summed.iter().chain(&early).flat_map(|item| &item.reads.booleans).collect();
        let is_next = |var: &BoolVar| matches!(sorter.role(*var), Role::Next(_));
        let mut handed_on: Vec<_> = walked.iter().filter_map(Item::chance_target).collect();
        handed_on.retain(|var| is_next(var) || read_later.contains(var));
        handed_on.sort_unstable();

        let summed: Vec<_> = summed.iter().filter_map(|item| Some((item.chance_target()?, item))).collect();
        let parents: Vec<_> = summed.iter().map(|(var, item)| (*var, &item.reads.booleans[..])).collect();
        let gates = |items: &[Item]| items.iter().map(|item| item.gate).collect();
        Self {
            is_kept,
            early_rewards: gates(&early),
            sums: summing_order(&parents).into_iter().map(|at| (summed[at].0, summed[at].1.gate)).collect(),
            is_wide: walked.iter().filter(|item| item.may_fork()).count() > FEW,
            walk: opening.into_iter().chain(interleave(walked, walked_rewards)).collect(),
            handed_on,
            late_rewards: gates(&late),
            extra_booleans,
            circuit: sorter.circuit,
        }
    }

    /// The rules to walk, parents first, for the rewards and for what is in sight.
    pub fn walk_for(&self, model: &Model, sight: &Sight) -> Vec<(Use, Gate)> {
        let mut reals: FxHashSet<_> =
            axes(sight.axes).filter_map(|axis| Some(model.reals().get(axis)?.next())).collect();
        let mut booleans: FxHashSet<_> = sight.booleans.iter().copied().collect();
        let mut walk = Vec::new();
        for item in self.walk.iter().rev() {
            let is_needed = match item.usage {
                Use::Real(var) => reals.contains(&var),
                Use::Chance(var) => booleans.contains(&var),
                Use::Entry | Use::Noise | Use::Reward => true,
            };
            if is_needed {
                reals.extend(&item.reads.reals);
                booleans.extend(&item.reads.booleans);
                walk.push((item.usage, item.gate));
            }
        }
        walk.reverse();
        walk
    }
}

impl Sorter<'_> {
    fn role(&self, place: BoolVar) -> Role {
        self.layout.owner(place).map_or(Role::Intermediate, |var| self.model.boolean_role(var))
    }

    fn item(&self, usage: Use, gate: Gate) -> Item {
        Item { usage, gate, reads: self.circuit.reads(gate) }
    }

    fn kept_booleans(&mut self, action: &Action) -> Vec<bool> {
        let mut is_kept = vec![false; self.model.booleans().len()];
        for equation in action.equations() {
            if let Equation::Chance(var, rule) = equation
                && let Role::Next(at) = self.model.boolean_role(*var)
                && let crate::RuleNode::Boolean { var: read, yes, no } = rule.node()
            {
                let is = |rule: &crate::Rule, value| matches!(rule.node(), crate::RuleNode::Value(v) if v.as_constant() == Some(value));
                is_kept[at] = *read == self.model.booleans()[at].var() && is(yes, 1.0) && is(no, 0.0);
            }
        }
        is_kept
    }

    /// The rules that open the walk, the equations, and the reward terms, with each requirement as one more of
    /// those. The noise rules open it, after the requirements that an action must meet before the adversary moves.
    fn import(&mut self, action: &Action, is_kept: &[bool]) -> (Vec<Item>, Vec<Item>, Vec<Item>) {
        let (model, layout) = (self.model, self.layout);
        let question = |var| match model.boolean_role(var) {
            Role::Next(at) if is_kept[at] => {
                Question::Boolean { var: layout.place(model.booleans()[at].var()), is_current: true }
            }
            role => Question::Boolean {
                var: layout.place(var),
                is_current: matches!(role, Role::State(_) | Role::Parameter),
            },
        };
        let mut import = |usage, rule, leaf: fn(&LinExpr) -> Option<f64>| {
            let gate = self.circuit.import(rule, leaf, question);
            self.item(usage, gate)
        };
        let noises: Vec<_> =
            action.noises().iter().map(|(_, rule)| import(Use::Noise, rule, |_| None)).collect();
        let equations = action.equations().iter().filter_map(|equation| match equation {
            Equation::Chance(var, _) if matches!(model.boolean_role(*var), Role::Next(at) if is_kept[at]) => {
                None
            }
            Equation::Chance(var, rule) => Some(import(Use::Chance(layout.place(*var)), rule, |_| None)),
            Equation::Real(var, rule) => Some(import(Use::Real(*var), rule, |_| None)),
            Equation::Draw(..) | Equation::Curve(..) => unimplemented!("draws and curves"),
        });
        let equations = equations.collect();
        let penalty = |allowed: &LinExpr| {
            Some(if allowed.as_constant() == Some(0.0) { f64::NEG_INFINITY } else { 0.0 })
        };
        let requirements: Vec<_> =
            action.requirements().iter().map(|(_, rule)| import(Use::Reward, rule, penalty)).collect();
        let terms: Vec<_> = action.rewards().iter().map(|rule| import(Use::Reward, rule, |_| None)).collect();
        let is_known = |role| matches!(role, Role::State(_) | Role::Parameter);
        let (mut opening, mut rewards): (Vec<_>, Vec<_>) = requirements.into_iter().partition(|item| {
            !noises.is_empty()
                && item.reads.reals.iter().all(|var| is_known(model.real_role(*var)))
                && item.reads.booleans.iter().all(|var| is_known(self.role(*var)))
        });
        opening.iter_mut().for_each(|item| item.usage = Use::Entry);
        opening.extend(noises);
        rewards.extend(terms);
        (opening, equations, rewards)
    }

    /// The terms to add before the sums, those to add at the end, and those to walk.
    fn sort_rewards(&self, rewards: Vec<Item>, has_noise: bool) -> (Vec<Item>, Vec<Item>, Vec<Item>) {
        let is_current = |item: &Item| {
            item.reads.reals.iter().all(|var| matches!(self.model.real_role(*var), Role::State(_)))
                && item
                    .reads
                    .booleans
                    .iter()
                    .all(|var| matches!(self.role(*var), Role::State(_) | Role::Parameter))
        };
        let booleans: FxHashSet<_> = rewards.iter().flat_map(|item| &item.reads.booleans).collect();
        let are_many = booleans.len() > FEW || rewards.len() > FEW || self.model.reals().is_empty();
        let (mut early, mut late, mut walked) = (Vec::new(), Vec::new(), Vec::new());
        for item in rewards {
            let is_switch = |var: &BoolVar| self.role(*var) == Role::Parameter;
            // A limit on the switches spares the sums every combination that it forbids.
            let limits_switches = item.reads.forbids && item.reads.booleans.iter().all(is_switch);
            let list = match (item.is_continuous(), is_current(&item)) {
                _ if !are_many && item.reads.booleans.len() <= FEW => &mut walked,
                (false, is_current) if !is_current || limits_switches => &mut early,
                // With no legal noise the value is +∞ whatever the reward, so a −∞ must not be added afterwards.
                _ if has_noise && item.reads.forbids => &mut walked,
                // What is illegal stays in the walk where it can, so that the forward pass leaves it out.
                (_, true)
                    if !item.reads.forbids
                        || item.reads.booleans.len() > FEW
                        || self.model.reals().is_empty() =>
                {
                    &mut late
                }
                _ => &mut walked,
            };
            list.push(item);
        }
        (early, late, walked)
    }

    /// Where many booleans depend on linear tests and nothing continuous reads them, gives each test a
    /// boolean of its own. The walk then decides only the tests, and the many are summed out.
    fn name_tests(&mut self, equations: &mut Vec<Item>, rewards: &[Item]) -> usize {
        let needed = read_by_the_walk(equations, rewards, |_| false);
        let is_free = |item: &Item| {
            item.reads.has_test && item.chance_target().is_some_and(|var| !needed.contains(&var))
        };
        let free = || equations.iter().filter(|item| is_free(item));
        if free().count() <= FEW && free().filter(|item| item.reads.has_fraction).count() <= FEW_RANDOM {
            return 0;
        }
        let (mut named, layout) = (Vec::<Question>::new(), self.layout);
        let mut places = FxHashMap::default();
        for item in equations.iter_mut().filter(|item| is_free(item)) {
            let gate = self.circuit.rephrase(item.gate, |question| match question {
                Question::Boolean { .. } => question,
                Question::Test(..) => {
                    let number = *places.entry(question).or_insert_with(|| {
                        named.push(question);
                        named.len() - 1
                    });
                    Question::Boolean { var: layout.reserved(number), is_current: false }
                }
            });
            *item = self.item(item.usage, gate);
        }
        let truth = [1.0, 0.0].map(|value| self.circuit.constant(value));
        for (number, test) in named.iter().enumerate() {
            let gate = self.circuit.gate(Logic::If(*test, truth));
            equations.push(self.item(Use::Chance(layout.reserved(number)), gate));
        }
        named.len()
    }
}

/// The booleans that continuous equations, `rewards` and the chances that `is_walked` picks depend on.
fn read_by_the_walk(
    equations: &[Item],
    rewards: &[Item],
    is_walked: impl Fn(&Item) -> bool,
) -> FxHashSet<BoolVar> {
    let mut needed: FxHashSet<_> =
        rewards.iter().flat_map(|item| item.reads.booleans.iter().copied()).collect();
    for item in equations.iter().rev() {
        if item.chance_target().is_none_or(|var| needed.contains(&var) || is_walked(item)) {
            needed.extend(&item.reads.booleans);
        }
    }
    needed
}

/// Puts each reward term right after the last equation that it reads, so that illegal moves end early.
fn interleave(equations: Vec<Item>, rewards: Vec<Item>) -> impl Iterator<Item = Item> {
    let is_read_by = |equation: &Item, reward: &Item| match equation.usage {
        Use::Real(var) => reward.reads.reals.contains(&var),
        Use::Chance(var) => reward.reads.booleans.contains(&var),
        Use::Entry | Use::Noise | Use::Reward => false,
    };
    let place = |reward: &Item| {
        equations.iter().rposition(|equation| is_read_by(equation, reward)).map_or(0, |at| 2 * at + 2)
    };
    let mut items: Vec<_> = rewards.into_iter().map(|reward| (place(&reward), reward)).collect();
    items.extend(equations.into_iter().enumerate().map(|(at, equation)| (2 * at + 1, equation)));
    items.sort_by_key(|(place, _)| *place);
    items.into_iter().map(|(_, item)| item)
}
