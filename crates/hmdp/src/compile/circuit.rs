//! An action's rules as one hash-consed graph over the store's booleans, so that equal rules are seen to be equal.
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use xadd_core::raw::with_stack;
use xadd_core::{BoolVar, Entry, Error, Inequality, LinExpr, Store, Strictness, Var, Xadd};

/// A rule in a circuit. Its children are earlier gates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Gate(u32);

/// An expression over the model's continuous variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ExprId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Question {
    /// One of the store's booleans, and whether it is known before the rule's move begins, as a state or a switch is.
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

    pub fn value(&mut self, value: impl Into<LinExpr>) -> Gate {
        let id = self.expr_id(&value.into());
        self.gate(Logic::Value(id))
    }

    /// The first side where `expr > 0`, or `>= 0`, and the second elsewhere.
    pub fn test(&mut self, expr: &LinExpr, strictness: Strictness, sides: [Gate; 2]) -> Gate {
        if let Some(constant) = expr.as_constant() {
            return sides[usize::from(!Inequality::new(constant, strictness).holds(&[]))];
        }
        let question = Question::Test(self.expr_id(expr), strictness);
        self.gate(Logic::If(question, sides))
    }

    /// The expression of a rule that has no test.
    pub fn as_value(&self, gate: Gate) -> Option<&LinExpr> {
        if let Logic::Value(id) = self.logic(gate) { Some(self.expr(id)) } else { None }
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
    pub fn below(&self, root: Gate) -> Vec<Gate> {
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

    /// The rule that `replace` makes of each gate, given what it has made of the gate's children.
    pub fn rebuild(&mut self, root: Gate, mut replace: impl FnMut(&mut Self, Logic) -> Gate) -> Gate {
        let mut new = FxHashMap::<Gate, Gate>::default();
        for gate in self.below(root) {
            let logic = match self.logic(gate) {
                Logic::If(question, sides) => Logic::If(question, sides.map(|side| new[&side])),
                value => value,
            };
            new.insert(gate, replace(self, logic));
        }
        new[&root]
    }

    /// The same rule, asking other questions.
    pub fn rephrase(&mut self, root: Gate, mut question: impl FnMut(Question) -> Question) -> Gate {
        self.rebuild(root, |circuit, logic| match logic {
            Logic::If(old, sides) => circuit.gate(Logic::If(question(old), sides)),
            value => circuit.gate(value),
        })
    }

    /// The same rule, with other expressions in its tests and its leaves.
    pub fn map_exprs(&mut self, root: Gate, mut change: impl FnMut(&LinExpr) -> LinExpr) -> Gate {
        self.rebuild(root, |circuit, logic| match logic {
            Logic::Value(id) => circuit.value(change(circuit.expr(id))),
            Logic::If(Question::Test(id, strictness), sides) => {
                circuit.test(&change(circuit.expr(id)), strictness, sides)
            }
            boolean => circuit.gate(boolean),
        })
    }

    /// The same tests, over other leaves.
    pub fn map_leaves(&mut self, root: Gate, mut change: impl FnMut(&LinExpr) -> LinExpr) -> Gate {
        self.rebuild(root, |circuit, logic| match logic {
            Logic::Value(id) => circuit.value(change(circuit.expr(id))),
            decision => circuit.gate(decision),
        })
    }

    pub fn leaves(&self, root: Gate) -> impl Iterator<Item = &LinExpr> {
        self.below(root).into_iter().filter_map(|gate| self.as_value(gate))
    }

    /// The expressions that a rule compares with zero.
    pub fn tests(&self, root: Gate) -> impl Iterator<Item = &LinExpr> {
        self.below(root).into_iter().filter_map(|gate| match self.logic(gate) {
            Logic::If(Question::Test(id, _), _) => Some(self.expr(id)),
            _ => None,
        })
    }

    /// The leaf of a rule that reads nothing but `var`, at one value of it.
    pub fn leaf_at(&self, mut gate: Gate, var: Var, value: f64) -> &LinExpr {
        loop {
            gate = match self.logic(gate) {
                Logic::Value(id) => return self.expr(id),
                Logic::If(Question::Boolean { .. }, [_, no]) => no,
                Logic::If(Question::Test(id, strictness), sides) => {
                    // Against the threshold itself, which is how the breaks of the function are given.
                    let (slope, constant) = (self.expr(id).coefficient(var), self.expr(id).constant());
                    let lead = (value + constant / slope) * slope.signum();
                    sides[usize::from(!Inequality::new(lead, strictness).holds(&[]))]
                }
            };
        }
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

    /// The diagram of a rule, all of whose continuous variables are among `axes`.
    pub fn diagram(&self, root: Gate, store: &Store, axes: &[(Var, usize)]) -> Result<Xadd, Error> {
        let axis = |var| axes.iter().find(|known| known.0 == var).map_or(var, |known| Var::new(known.1));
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
        store.from_table(&gates.iter().map(entry).collect::<Vec<_>>())
    }
}
