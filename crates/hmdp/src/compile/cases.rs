//! Splits an action by the booleans that say which draw it takes, as a regime that sets the rate of demand does.
//!
//! Each case then reads one of those draws. Taken together they would need a coordinate each.
use rustc_hash::FxHashMap;
use xadd_core::{BoolVar, LinExpr, Var};

use super::circuit::{Circuit, Gate, Logic, Question};
use super::import::Rules;
use super::item::Item;

/// Past this many cases, the draws are left to have their coordinates.
const MOST_CASES: usize = 1024;

/// The values of the booleans in each case, in order, with the rules of that case.
pub(super) fn by_draws(rules: Rules) -> Vec<(Vec<(BoolVar, bool)>, Rules)> {
    let (mut open, mut cases) = (std::collections::VecDeque::from([(Vec::new(), rules)]), Vec::new());
    while let Some((mut case, rules)) = open.pop_front() {
        match selector(&rules).filter(|_| cases.len() + open.len() < MOST_CASES) {
            Some(var) => open.extend(
                [true, false].map(|value| ([&case[..], &[(var, value)]].concat(), fixed(&rules, var, value))),
            ),
            None => {
                case.sort_unstable();
                cases.push((case, rules));
            }
        }
    }
    cases
}

/// The first current boolean whose two sides read different draws.
fn selector(rules: &Rules) -> Option<BoolVar> {
    if rules.draws.is_empty() {
        return None;
    }
    let (circuit, mut found) = (&rules.circuit, Vec::new());
    let mut draws_under = FxHashMap::<Gate, Vec<Var>>::default();
    let draws_in = |expr: &LinExpr| {
        expr.terms().map(|term| term.0).filter(|var| rules.draws.contains_key(var)).collect()
    };
    let items = rules.equations.iter().chain(&rules.rewards).chain(&rules.requirements);
    for gate in items.flat_map(|item| circuit.below(item.gate)) {
        let mut draws: Vec<_> = match circuit.logic(gate) {
            Logic::Value(id) => draws_in(circuit.expr(id)),
            Logic::If(question, sides) => {
                let [yes, no] = sides.map(|side| &draws_under[&side][..]);
                let own = match question {
                    Question::Test(id, _) => draws_in(circuit.expr(id)),
                    Question::Boolean { var, is_current } => {
                        found.extend((is_current && yes != no).then_some(var));
                        Vec::new()
                    }
                };
                [yes, no, &own].concat()
            }
        };
        draws.sort_unstable();
        draws.dedup();
        draws_under.insert(gate, draws);
    }
    found.into_iter().min()
}

fn fixed(rules: &Rules, var: BoolVar, value: bool) -> Rules {
    let mut rules = rules.clone();
    let fix = |circuit: &mut Circuit, gate| {
        circuit.rebuild(gate, |circuit, logic| match logic {
            Logic::If(Question::Boolean { var: asked, .. }, sides) if asked == var => {
                sides[usize::from(!value)]
            }
            other => circuit.gate(other),
        })
    };
    let Rules { circuit, opening, equations, requirements, rewards, curves, checks, .. } = &mut rules;
    let items = [opening, equations, requirements, rewards].into_iter().flatten();
    for item in items.chain(checks.iter_mut().map(|check| &mut check.1)) {
        let gate = fix(circuit, item.gate);
        *item = Item::new(circuit, item.usage, gate);
    }
    for term in curves {
        (term.argument.1, term.coefficient) = (fix(circuit, term.argument.1), fix(circuit, term.coefficient));
    }
    rules
}
