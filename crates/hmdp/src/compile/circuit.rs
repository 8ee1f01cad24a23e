//! An action's rules as one hash-consed graph, so that equal rules are seen to be equal.
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use xadd_core::{BoolVar, Entry, Inequality, LinExpr, Store, Strictness, Var, Xadd};

use super::with_stack;
use crate::{Model, Role, Rule, RuleNode, SolveError};

/// A rule in a circuit. Its children are earlier gates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Gate(u32);

/// An expression over the model's continuous variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ExprId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Question {
    /// One of the store's booleans, and whether it is known before the step: a state or a switch.
    Boolean {
        var: BoolVar,
        is_current: bool,
    },
    Test(ExprId, Strictness),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Logic {
    Value(ExprId),
    If(Question, [Gate; 2]),
}

/// What a rule reads.
#[derive(Clone, Debug, Default)]
pub(super) struct Reads {
    pub reals: Vec<Var>,
    pub booleans: Vec<BoolVar>,
    pub has_test: bool,
    /// Whether a leaf is −∞.
    pub forbids: bool,
    /// Whether a leaf is neither 0 nor 1.
    pub has_fraction: bool,
}

#[derive(Clone, Default)]
pub(super) struct Circuit {
    /// Each gate, with the first current boolean that it reads.
    gates: Vec<(Logic, Option<BoolVar>)>,
    known_gates: FxHashMap<Logic, Gate>,
    exprs: Vec<Arc<LinExpr>>,
    known_exprs: FxHashMap<Vec<u64>, ExprId>,
    restrictions: FxHashMap<(Gate, bool), Gate>,
}

impl Circuit {
    pub fn logic(&self, gate: Gate) -> Logic {
        self.gates[gate.0 as usize].0
    }

    pub fn expr(&self, id: ExprId) -> &LinExpr {
        &self.exprs[id.0 as usize]
    }

    pub fn first_current(&self, gate: Gate) -> Option<BoolVar> {
        self.gates[gate.0 as usize].1
    }

    fn expr_id(&mut self, expr: &LinExpr) -> ExprId {
        let terms = expr.terms().flat_map(|(var, slope)| [var.index() as u64, slope.to_bits()]);
        *self.known_exprs.entry(terms.chain([expr.constant().to_bits()]).collect()).or_insert_with(|| {
            self.exprs.push(Arc::new(expr.clone()));
            ExprId(self.exprs.len() as u32 - 1)
        })
    }

    pub fn constant(&mut self, value: f64) -> Gate {
        let id = self.expr_id(&value.into());
        self.gate(Logic::Value(id))
    }

    pub fn gate(&mut self, logic: Logic) -> Gate {
        let first_current = match logic {
            Logic::Value(_) => None,
            Logic::If(_, [yes, no]) if yes == no => return yes,
            Logic::If(question, sides) => {
                let own =
                    if let Question::Boolean { var, is_current: true } = question { Some(var) } else { None };
                sides.iter().filter_map(|side| self.first_current(*side)).chain(own).min()
            }
        };
        *self.known_gates.entry(logic).or_insert_with(|| {
            self.gates.push((logic, first_current));
            Gate(self.gates.len() as u32 - 1)
        })
    }

    /// Adds a rule. `leaf` may give a constant for a leaf, and `boolean` gives the question for a boolean.
    pub fn import(
        &mut self,
        rule: &Rule,
        leaf: impl Fn(&LinExpr) -> Option<f64>,
        boolean: impl Fn(BoolVar) -> Question,
    ) -> Gate {
        let mut gates = FxHashMap::<usize, Gate>::default();
        for part in rule.subrules() {
            let sides = |yes: &Rule, no: &Rule| [gates[&yes.address()], gates[&no.address()]];
            let logic = match part.node() {
                RuleNode::Value(value) => Logic::Value(match leaf(value) {
                    Some(constant) => self.expr_id(&constant.into()),
                    None => self.expr_id(value),
                }),
                RuleNode::Boolean { var, yes, no } => Logic::If(boolean(*var), sides(yes, no)),
                RuleNode::Test { test, yes, no } => {
                    Logic::If(Question::Test(self.expr_id(test.expr()), test.strictness()), sides(yes, no))
                }
            };
            gates.insert(part.address(), self.gate(logic));
        }
        gates[&rule.address()]
    }

    /// Fixes `var`, which no current boolean of the gate comes before.
    pub fn restrict(&mut self, gate: Gate, var: BoolVar, value: bool) -> Gate {
        let (Logic::If(question, sides), true) = (self.logic(gate), self.first_current(gate) == Some(var))
        else {
            return gate;
        };
        if let Some(&known) = self.restrictions.get(&(gate, value)) {
            return known;
        }
        let restricted = with_stack(|| match question {
            Question::Boolean { var: asked, .. } if asked == var => {
                self.restrict(sides[usize::from(!value)], var, value)
            }
            _ => {
                let sides = sides.map(|side| self.restrict(side, var, value));
                self.gate(Logic::If(question, sides))
            }
        });
        self.restrictions.insert((gate, value), restricted);
        restricted
    }

    /// The gates that `root` leads to, children first.
    fn below(&self, root: Gate) -> Vec<Gate> {
        let (mut seen, mut open) = (FxHashSet::from_iter([root]), vec![root]);
        while let Some(gate) = open.pop() {
            if let Logic::If(_, sides) = self.logic(gate) {
                open.extend(sides.into_iter().filter(|side| seen.insert(*side)));
            }
        }
        let mut gates: Vec<_> = seen.into_iter().collect();
        gates.sort_unstable();
        gates
    }

    /// The same rule, asking other questions.
    pub fn rephrase(&mut self, root: Gate, mut question: impl FnMut(Question) -> Question) -> Gate {
        let mut new = FxHashMap::<Gate, Gate>::default();
        for gate in self.below(root) {
            let logic = match self.logic(gate) {
                Logic::If(old, sides) => Logic::If(question(old), sides.map(|side| new[&side])),
                value => value,
            };
            new.insert(gate, self.gate(logic));
        }
        new[&root]
    }

    pub fn reads(&self, root: Gate) -> Reads {
        let mut reads = Reads::default();
        for gate in self.below(root) {
            match self.logic(gate) {
                Logic::If(Question::Boolean { var, .. }, _) => reads.booleans.push(var),
                Logic::If(Question::Test(id, _), _) => {
                    reads.has_test = true;
                    reads.reals.extend(self.expr(id).terms().map(|term| term.0));
                }
                Logic::Value(id) => {
                    let value = self.expr(id);
                    reads.forbids |= value.constant() == f64::NEG_INFINITY;
                    reads.has_fraction |= value.constant() != 0.0 && value.constant() != 1.0;
                    reads.reals.extend(value.terms().map(|term| term.0));
                }
            }
        }
        reads.reals.sort_unstable();
        reads.reals.dedup();
        reads.booleans.sort_unstable();
        reads.booleans.dedup();
        reads
    }

    /// The diagram of a rule whose only continuous variables are the current state's.
    pub fn diagram(&self, root: Gate, store: &Store, model: &Model) -> Result<Xadd, SolveError> {
        let axis = |var| if let Role::State(at) = model.real_role(var) { Var::new(at) } else { var };
        let gates = self.below(root);
        let at = |gate: Gate| gates.partition_point(|other| *other < gate);
        let entry = |&gate: &Gate| match self.logic(gate) {
            Logic::Value(id) => Entry::Leaf(self.expr(id).substitute(axis)),
            Logic::If(Question::Boolean { var, .. }, [yes, no]) => {
                Entry::Boolean { var, yes: at(yes), no: at(no) }
            }
            Logic::If(Question::Test(id, strictness), [yes, no]) => Entry::Test {
                test: Inequality::new(self.expr(id).substitute(axis), strictness),
                yes: at(yes),
                no: at(no),
            },
        };
        Ok(store.from_table(&gates.iter().map(entry).collect::<Vec<_>>())?)
    }
}
