//! Walks the continuous part of an action, parents first, into a step for each way that it can behave.
use lp_oracle::Split;
use lp_oracle::dense::{Digest, Region, Row, decimal};
use rustc_hash::FxHashMap;
use xadd_core::backup::{Mode, Outcome, Step, StepKind, Transition};
use xadd_core::{BoolVar, Entry, LinExpr, Store};

use super::circuit::{Circuit, Gate, Logic, Question};
use super::network::{Network, Sight, Use};
use super::{Problem, with_stack};
use crate::{Action, SolveError};

type Assignment = Vec<(BoolVar, bool)>;

struct Walker<'a> {
    problem: &'a Problem,
    usages: Vec<Use>,
    handed_on: &'a [BoolVar],
    store: &'a Store,
    circuit: Circuit,
    /// Each continuous variable of the model as a function of the axes, once the walk has passed it.
    /// It is held less its origin, which is large if it is not zero.
    reals: Vec<(Row, f64)>,
    booleans: Vec<bool>,
    discount: f64,
    assignments: FxHashMap<Assignment, usize>,
    /// The assignments that the mode in hand has met, with the number that it knows each by.
    futures: FxHashMap<usize, usize>,
    modes: Vec<Mode>,
    known_modes: FxHashMap<(Digest, Vec<usize>), usize>,
    dispatch: Vec<Entry>,
    known_rules: FxHashMap<Vec<Gate>, usize>,
}

/// `store` has the box that the transition must be right on.
pub(super) fn transition(
    problem: &Problem,
    action: &Action,
    network: &Network,
    sight: &Sight,
    store: &Store,
) -> Result<Transition, SolveError> {
    let (model, layout) = (&problem.model, &problem.layout);
    let mut reals = vec![(Row::constant(0.0), 0.0); model.real_count()];
    let coordinate = |axis| (Row::axis(axis), store.frame().origin(axis));
    for (axis, real) in model.reals().iter().enumerate() {
        (reals[real.var().index()], reals[real.next().index()]) = (coordinate(axis), coordinate(axis));
    }
    for var in
        action.parameters().iter().map(|(var, _)| *var).chain(action.noises().iter().map(|(var, _)| *var))
    {
        reals[var.index()] = coordinate(layout.axis(action, var));
    }
    let (usages, rules) = network.walk_for(model, sight).into_iter().unzip();
    let mut walker = Walker {
        problem,
        usages,
        handed_on: &sight.booleans,
        store,
        circuit: network.circuit.clone(),
        reals,
        booleans: vec![false; store.space().booleans().len()],
        // With early rewards, or no future at all, the discount has been applied before the sums.
        discount: if network.early_rewards.is_empty() && model.discount() > 0.0 {
            model.discount()
        } else {
            1.0
        },
        assignments: FxHashMap::default(),
        futures: FxHashMap::default(),
        modes: Vec::new(),
        known_modes: FxHashMap::default(),
        dispatch: Vec::new(),
        known_rules: FxHashMap::default(),
    };
    walker.dispatch(rules)?;
    Ok(Transition {
        dispatch: store.from_table(&walker.dispatch)?,
        modes: walker.modes.into(),
        assignments: by_number(walker.assignments).into(),
    })
}

fn by_number<T>(numbered: FxHashMap<T, usize>) -> Vec<T> {
    let mut items: Vec<_> = numbered.into_iter().collect();
    items.sort_by_key(|(_, number)| *number);
    items.into_iter().map(|(item, _)| item).collect()
}

fn number_of<T: Eq + std::hash::Hash>(numbered: &mut FxHashMap<T, usize>, item: T) -> usize {
    let next = numbered.len();
    *numbered.entry(item).or_insert(next)
}

impl Walker<'_> {
    /// Splits on the current booleans until the rules read none, and gives the entry for the result.
    fn dispatch(&mut self, rules: Vec<Gate>) -> Result<usize, SolveError> {
        if let Some(&known) = self.known_rules.get(&rules) {
            return Ok(known);
        }
        let entry = match rules.iter().filter_map(|gate| self.circuit.first_current(*gate)).min() {
            None => Entry::Leaf((self.mode(&rules)? as f64).into()),
            Some(var) => {
                let mut side = |value| {
                    let restricted =
                        rules.iter().map(|gate| self.circuit.restrict(*gate, var, value)).collect();
                    with_stack(|| self.dispatch(restricted))
                };
                Entry::Boolean { var, yes: side(true)?, no: side(false)? }
            }
        };
        self.dispatch.push(entry);
        self.known_rules.insert(rules, self.dispatch.len() - 1);
        Ok(self.dispatch.len() - 1)
    }

    fn mode(&mut self, rules: &[Gate]) -> Result<usize, SolveError> {
        let step = self.rest(rules, &Row::constant(0.0), self.store.region())?;
        let futures = by_number(std::mem::take(&mut self.futures));
        let number = number_of(&mut self.known_modes, (step.digest(), futures.clone()));
        if number == self.modes.len() {
            self.modes.push(Mode { step, futures });
        }
        Ok(number)
    }

    /// `expr - origin`, as a function of the axes.
    fn row(&self, expr: &LinExpr, origin: f64) -> Result<Row, SolveError> {
        let shifts = expr.terms().map(|(var, slope)| slope * self.reals[var.index()].1);
        let start = Row::constant(decimal::shifted(expr.constant(), shifts.chain([-origin])));
        let row = expr.terms().fold(start, |sum, (var, slope)| sum.plus(slope, &self.reals[var.index()].0));
        if row.size().is_finite() || expr.constant().is_infinite() {
            Ok(row)
        } else {
            Err(xadd_core::Error::Overflow.into())
        }
    }

    /// The step for the rules that are left.
    fn rest(&mut self, rules: &[Gate], reward: &Row, region: &Region) -> Result<Step, SolveError> {
        self.store.check_interrupt()?;
        if let [gate, rest @ ..] = rules {
            return with_stack(|| self.rule(*gate, rest, reward, region));
        }
        let given = self.handed_on.iter().map(|var| (*var, self.booleans[var.index()])).collect();
        let future = number_of(&mut self.futures, number_of(&mut self.assignments, given));
        let images =
            self.problem.model.reals().iter().map(|real| self.reals[real.next().index()].0.clone()).collect();
        Ok(Step::new(StepKind::Go { outcome: Outcome::new(images, reward.clone(), self.discount), future }))
    }

    fn rule(
        &mut self,
        mut gate: Gate,
        rest: &[Gate],
        reward: &Row,
        region: &Region,
    ) -> Result<Step, SolveError> {
        loop {
            gate = match self.circuit.logic(gate) {
                Logic::Value(id) => return self.apply(&self.circuit.expr(id).clone(), rest, reward, region),
                Logic::If(Question::Boolean { var, .. }, [yes, no]) => {
                    if self.booleans[var.index()] {
                        yes
                    } else {
                        no
                    }
                }
                Logic::If(Question::Test(id, strictness), [yes, no]) => {
                    let plane = self.row(self.circuit.expr(id), 0.0)?;
                    match region.split(self.store.frame(), &plane, strictness)? {
                        Split::Holds => yes,
                        Split::Fails => no,
                        Split::Both(inside, outside) => {
                            let mut side = |gate, part| with_stack(|| self.rule(gate, rest, reward, part));
                            let sides = [side(yes, &inside)?, side(no, &outside)?];
                            return Ok(Step::new(StepKind::Test { plane, strictness, sides }));
                        }
                    }
                }
            };
        }
    }

    /// Goes on with the value of the rule before `rest`.
    fn apply(
        &mut self,
        value: &LinExpr,
        rest: &[Gate],
        reward: &Row,
        region: &Region,
    ) -> Result<Step, SolveError> {
        let stop = |value| Ok(Step::new(StepKind::Stop(Row::constant(value))));
        match self.usages[self.usages.len() - rest.len() - 1] {
            Use::Noise if value.as_constant() == Some(0.0) => stop(f64::INFINITY),
            Use::Entry if value.constant() == f64::NEG_INFINITY => Ok(Step::new(StepKind::Barred)),
            Use::Entry | Use::Noise => self.rest(rest, reward, region),
            Use::Reward if value.constant() == f64::NEG_INFINITY => stop(f64::NEG_INFINITY),
            Use::Reward if reward.is_infinite() || value.constant().is_infinite() => {
                self.rest(rest, &Row::constant(f64::INFINITY), region)
            }
            Use::Reward => {
                let sum = reward.plus(1.0, &self.row(value, 0.0)?);
                if sum.size().is_finite() {
                    self.rest(rest, &sum, region)
                } else {
                    Err(xadd_core::Error::Overflow.into())
                }
            }
            Use::Real(var) => {
                self.reals[var.index()].0 = self.row(value, self.reals[var.index()].1)?;
                self.rest(rest, reward, region)
            }
            Use::Chance(var) => {
                let mut given = |is_true| {
                    self.booleans[var.index()] = is_true;
                    self.rest(rest, reward, region)
                };
                match value.constant() {
                    1.0 => given(true),
                    0.0 => given(false),
                    probability => {
                        Ok(Step::new(StepKind::Chance { probability, sides: [given(true)?, given(false)?] }))
                    }
                }
            }
        }
    }
}
