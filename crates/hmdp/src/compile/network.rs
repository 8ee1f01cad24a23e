//! Sorts the rules of an action into those that are summed out and those that are walked.
//!
//! Booleans that nothing continuous reads are summed out one at a time, as Algorithm 4 does. The other rules are
//! walked parents first, keeping each x′ as an affine function of state and parameters, so that x′ is never a
//! coordinate.
use rustc_hash::{FxHashMap, FxHashSet};
use xadd_core::BoolVar;

use super::circuit::{Circuit, Gate, Logic, Question};
use super::import::Rules;
use super::item::{FEW, Item, Use, in_order};
use super::layout::Layout;
use super::order::summing_order;
use crate::{Model, Role};

/// As [`FEW`], for random booleans, whose outcomes must also be added up.
const FEW_RANDOM: usize = 2;

/// An action's rules, by the operation that takes them in.
pub(super) struct Network {
    /// Reward terms that are added before the sums.
    pub early_rewards: Vec<Gate>,
    /// Booleans to sum out, children first, each with its probability.
    pub sums: Vec<(BoolVar, Gate)>,
    /// Parents first.
    pub walk: Vec<Item>,
    /// The walked booleans that the sums or the next value may read, in order.
    pub handed_on: Vec<BoolVar>,
    /// Reward terms that read only the current state and the switches.
    pub late_rewards: Vec<Gate>,
}

struct Sorter<'a> {
    model: &'a Model,
    layout: &'a Layout,
    circuit: &'a mut Circuit,
    /// Whether any continuous state variable is left once the clocks and the enumerations are taken out.
    has_reals: bool,
}

impl Network {
    pub fn new(model: &Model, layout: &Layout, rules: &mut Rules) -> Self {
        let has_reals = rules.next_state.iter().any(Option::is_some);
        let mut sorter = Sorter { model, layout, circuit: &mut rules.circuit, has_reals };
        let (terms, mut equations) =
            ([&rules.requirements[..], &rules.rewards].concat(), rules.equations.clone());
        let has_noise = rules.opening.iter().any(|item| matches!(item.usage, Use::Noise));
        let (early, late, walked_rewards) = sorter.sort_rewards(terms, has_noise);
        sorter.name_tests(&mut equations, &walked_rewards);

        let mut needed = read_by_the_walk(&equations, &walked_rewards, Item::is_continuous);
        needed.extend(equations.iter().filter(|item| item.is_continuous()).filter_map(Item::chance_target));
        let (summed, walked): (Vec<_>, Vec<_>) = equations
            .into_iter()
            .partition(|item| item.chance_target().is_some_and(|var| !needed.contains(&var)));

        let read_later: FxHashSet<_> =
            summed.iter().chain(&early).flat_map(|item| &item.reads.booleans).collect();
        let mut handed_on: Vec<_> = walked.iter().filter_map(Item::chance_target).collect();
        handed_on.retain(|var| matches!(layout.role(*var), Role::Next(_)) || read_later.contains(var));
        handed_on.sort_unstable();

        let summed: Vec<_> = summed.iter().filter_map(|item| Some((item.chance_target()?, item))).collect();
        let parents: Vec<_> = summed.iter().map(|(var, item)| (*var, &item.reads.booleans[..])).collect();
        let gates = |items: &[Item]| items.iter().map(|item| item.gate).collect();
        Self {
            early_rewards: gates(&early),
            sums: summing_order(&parents).into_iter().map(|at| (summed[at].0, summed[at].1.gate)).collect(),
            walk: in_order(&rules.opening, walked, walked_rewards),
            handed_on,
            late_rewards: gates(&late),
        }
    }
}

impl Sorter<'_> {
    /// The terms to add before the sums, those to add at the end, and those to walk.
    fn sort_rewards(&self, rewards: Vec<Item>, has_noise: bool) -> (Vec<Item>, Vec<Item>, Vec<Item>) {
        let is_current = |item: &Item| {
            item.reads.reals.iter().all(|var| matches!(self.model.real_role(*var), Role::State(_)))
                && item
                    .reads
                    .booleans
                    .iter()
                    .all(|var| matches!(self.layout.role(*var), Role::State(_) | Role::Parameter))
        };
        let booleans: FxHashSet<_> = rewards.iter().flat_map(|item| &item.reads.booleans).collect();
        let are_many = booleans.len() > FEW || rewards.len() > FEW || !self.has_reals;
        let (mut early, mut late, mut walked) = (Vec::new(), Vec::new(), Vec::new());
        for item in rewards {
            let is_switch = |var: &BoolVar| self.layout.role(*var) == Role::Parameter;
            // A limit on the switches spares the sums every combination that it forbids.
            let limits_switches = item.reads.forbids && item.reads.booleans.iter().all(is_switch);
            let list = match (item.is_continuous(), is_current(&item)) {
                _ if !are_many && item.reads.booleans.len() <= FEW => &mut walked,
                (false, is_current) if !is_current || limits_switches => &mut early,
                // With no legal noise the value is +∞ whatever the reward, so a −∞ must not be added afterwards.
                _ if has_noise && item.reads.forbids => &mut walked,
                // What is illegal stays in the walk where it can, so that the forward pass leaves it out.
                (_, true) if !item.reads.forbids || item.reads.booleans.len() > FEW || !self.has_reals => {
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
    fn name_tests(&mut self, equations: &mut Vec<Item>, rewards: &[Item]) {
        let needed = read_by_the_walk(equations, rewards, |_| false);
        let is_free = |item: &Item| {
            item.reads.has_test && item.chance_target().is_some_and(|var| !needed.contains(&var))
        };
        let free = || equations.iter().filter(|item| is_free(item));
        if free().count() <= FEW && free().filter(|item| item.reads.has_fraction).count() <= FEW_RANDOM {
            return;
        }
        let (mut named, spare) = (Vec::<Question>::new(), &self.layout.spare);
        let name = |number: usize| BoolVar::new(spare.start + number);
        let mut places = FxHashMap::default();
        for item in equations.iter_mut().filter(|item| is_free(item)) {
            let gate = self.circuit.rephrase(item.gate, |question| match question {
                Question::Boolean { .. } => question,
                Question::Test(..) if named.len() == spare.len() && !places.contains_key(&question) => {
                    question
                }
                Question::Test(..) => {
                    let number = *places.entry(question).or_insert_with(|| {
                        named.push(question);
                        named.len() - 1
                    });
                    Question::Boolean { var: name(number), is_current: false }
                }
            });
            *item = Item::new(self.circuit, item.usage, gate);
        }
        let truth = [1.0, 0.0].map(|value| self.circuit.value(value));
        for (number, test) in named.iter().enumerate() {
            let gate = self.circuit.gate(Logic::If(*test, truth));
            equations.push(Item::new(self.circuit, Use::Chance(name(number)), gate));
        }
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
