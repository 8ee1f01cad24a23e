//! Puts the operations of one action in order.
use std::sync::Arc;

use rustc_hash::FxHashSet;
use xadd_core::{BoolVar, LinExpr, Store, Var, Xadd};

use super::assignment::Assignment;
use super::cases::by_draws;
use super::circuit::Gate;
use super::clocks::Constants;
use super::coordinates::{Split, split};
use super::import::{CurveTerm, Importer, Rules};
use super::item::{Item, Use, in_order, needed_for};
use super::layout::Layout;
use super::moves::Move;
use super::network::Network;
use super::program::{Check, Instruction, Operation, Program};
use super::ranges::{Ranges, hull, shifted_along, widened};
use super::walk::Ends;
use crate::{Action, Model, SolveError};

/// The programs of an action for one step, right on any part of the box `states`.
pub(super) fn lower(
    (model, layout, store): (&Model, &Layout, &Store),
    number: usize,
    constants: &Constants,
    states: &Ranges,
) -> Result<Vec<Program>, SolveError> {
    let action = &model.actions()[number];
    let parameters =
        action.parameters().iter().map(|(var, range)| (layout.axis(action, *var), widened(range)));
    let store =
        store.within(&layout.ranges(states, parameters.chain(layout.noise_search(model, action, states))))?;
    let axes = layout.axes(model, action);
    let whole = layout.whole_axes(axes.iter().copied());
    let cases = by_draws(Importer::new(model, layout, constants).rules(action));
    let program = |(case, rules): (Vec<_>, _)| {
        Lowering { model, layout, action, store: &store, axes: &axes, whole, rules }.program(number, case)
    };
    cases.into_iter().map(program).collect()
}

struct Lowering<'a> {
    model: &'a Model,
    layout: &'a Layout,
    action: &'a Action,
    /// The box of the states, the parameters and the noise.
    store: &'a Store,
    axes: &'a [(Var, usize)],
    whole: u64,
    rules: Rules,
}

impl Lowering<'_> {
    fn program(mut self, number: usize, case: Vec<(BoolVar, bool)>) -> Result<Program, SolveError> {
        let (layout, action) = (self.layout, self.action);
        let network = Network::new(self.model, layout, &mut self.rules);
        let has_move = !network.walk.is_empty() || layout.dimension() > 0;
        // A move can take in the discount for nothing, unless a reward is added before it.
        let discount = self.model.discount();
        let late_discount =
            if has_move && network.early_rewards.is_empty() && discount > 0.0 { discount } else { 1.0 };

        let moving = layout.bits.iter().zip(&self.rules.is_kept).filter(|(_, is_kept)| !**is_kept);
        let mut sums = vec![Operation::Prime(moving.map(|(bit, _)| *bit).collect())];
        sums.extend((discount != late_discount).then_some(Operation::Discount(discount)));
        sums.extend(
            (!case.is_empty()).then(|| Operation::Fix(Assignment::default().with(case.iter().copied()))),
        );
        sums.extend(self.total(&network.early_rewards)?.map(Operation::AddReward));
        for &(var, gate) in &network.sums {
            sums.push(Operation::SumOut { var, probability: self.diagram(gate)? });
        }

        let mut instructions: Vec<_> =
            sums.into_iter().map(|operation| self.instruction(operation)).collect();
        if has_move {
            let origins = (0..layout.positions.len()).map(|axis| self.store.frame().origin(axis)).collect();
            let ends = Ends {
                origins,
                handed_on: network.handed_on,
                factor: late_discount,
                ..self.ends(self.rules.next_state.clone())
            };
            instructions.extend(self.moves(&network.walk, ends)?);
        }
        for term in self.rules.curves.clone() {
            for sign in [1.0, -1.0] {
                let list = self.curve(&term, sign)?;
                instructions.extend(list.map(|list| self.instruction(Operation::Add(list))));
            }
        }

        // The adversary moves after the parameters are chosen. Whole parameters go last, since their maximum
        // is cheapest when no real one is left.
        let noises = action.noises().iter().rev().map(|(var, _)| layout.axis(action, *var));
        let mut choices: Vec<_> = noises
            .map(|axis| Operation::MinOver { axis, range: self.store.ranges()[axis].clone() })
            .collect();
        let mut parameters: Vec<_> = action.parameters().iter().rev().collect();
        parameters.sort_by_key(|(var, _)| layout.whole.contains(var));
        choices.extend(parameters.into_iter().map(|(var, range)| {
            let range = if layout.whole.contains(var) {
                range.start().ceil()..=range.end().floor()
            } else {
                range.clone()
            };
            Operation::MaxOver { axis: layout.axis(action, *var), range }
        }));
        choices.extend(self.total(&network.late_rewards)?.map(Operation::AddReward));
        choices.extend(self.illegal_outside(&case)?.map(Operation::AddReward));
        choices.extend(
            action.switches().iter().rev().map(|switch| Operation::MaxOverSwitch(layout.place(*switch))),
        );
        instructions.extend(choices.into_iter().map(|operation| self.instruction(operation)));

        Ok(Program {
            action: number,
            case: case.into(),
            instructions,
            legal_noise: self.legal_noise(),
            checks: self.checks()?,
        })
    }

    fn instruction(&self, operation: Operation) -> Instruction {
        Instruction::new(operation, self.store, self.whole)
    }

    fn diagram(&self, gate: Gate) -> Result<Xadd, SolveError> {
        Ok(self.rules.circuit.diagram(gate, self.store, self.axes)?)
    }

    fn total(&self, terms: &[Gate]) -> Result<Option<Xadd>, SolveError> {
        terms.iter().try_fold(None, |sum: Option<Xadd>, &term| {
            let term = self.diagram(term)?;
            Ok(Some(sum.map_or(Ok(term.clone()), |sum| sum.add(&term))?))
        })
    }

    fn illegal_outside(&self, case: &[(BoolVar, bool)]) -> Result<Option<Xadd>, SolveError> {
        let (vars, values): (Vec<_>, Vec<_>) = case.iter().copied().unzip();
        let legal = [(&values[..], self.store.leaf(0.0)?)];
        Ok((!case.is_empty()).then(|| self.store.lookup(&vars, &legal, Some(f64::NEG_INFINITY))))
    }

    /// The ends of a walk from the action's own axes.
    fn ends(&self, outputs: Vec<Option<LinExpr>>) -> Ends {
        let (source, inputs, origins) = (self.store.clone(), self.axes.to_vec(), vec![0.0; outputs.len()]);
        Ends { source, inputs, outputs, origins, handed_on: Vec::new(), factor: 1.0 }
    }

    /// The instructions for a walk: one substitution, or two with the expectation over each draw between them.
    fn moves(&mut self, walk: &[Item], ends: Ends) -> Result<Vec<Instruction>, SolveError> {
        let reals = || ends.outputs.iter().flatten().flat_map(|output| output.terms().map(|term| term.0));
        let walk = needed_for(walk, reals(), ends.handed_on.iter().copied());
        let read: FxHashSet<_> = walk.iter().flat_map(|item| item.reads.reals.iter().copied()).collect();
        let has_draws = self.rules.draws.keys().any(|var| read.contains(var));
        if has_draws || walk.iter().filter(|item| item.is_random()).count() > 1 {
            let Rules { circuit, draws, .. } = &mut self.rules;
            let split = split(
                circuit,
                walk.clone(),
                &ends.outputs,
                draws,
                (&self.layout.whole, self.model.real_count()),
            )?;
            if has_draws
                || split.coordinates.len() < self.axes.iter().filter(|(var, _)| read.contains(var)).count()
            {
                return self.moves_around_draws(split, ends);
            }
        }
        Ok(vec![self.instruction(substitute(Move::new(&self.rules.circuit, walk, ends)))])
    }

    fn moves_around_draws(&self, split: Split, ends: Ends) -> Result<Vec<Instruction>, SolveError> {
        let Split { before, coordinates, names, whole, draws, after, outputs } = split;
        let set_before: FxHashSet<_> = before.iter().filter_map(Item::chance_target).collect();
        let (mut handed_on, handed_on_after): (Vec<_>, Vec<_>) =
            ends.handed_on.iter().partition(|var| set_before.contains(var));
        handed_on.extend(
            after.iter().flat_map(|item| &item.reads.booleans).filter(|var| set_before.contains(var)),
        );
        handed_on.sort_unstable();
        handed_on.dedup();

        let first_ends = Ends { handed_on, ..self.ends(coordinates.into_iter().map(Some).collect()) };
        let first = Move::new(&self.rules.circuit, before, first_ends);
        let start = first.image(self.store, None)?.unwrap_or_else(|| vec![0.0..=0.0; names.len()]);
        let ranges = draws.iter().fold(start, |ranges, (direction, draw)| {
            shifted_along(&ranges, direction, &hull(&draw.range(), &(0.0..=0.0)))
        });
        let store = self.store.sibling(self.layout.space_over(&ranges), &[])?;
        let inputs = names.into_iter().zip(0..).collect();
        let second_ends = Ends { source: store.clone(), inputs, outputs, handed_on: handed_on_after, ..ends };

        let second = substitute(Move::new(&self.rules.circuit, after, second_ends));
        let means = draws
            .into_iter()
            .map(|(direction, distribution)| Operation::Expect { direction: direction.into(), distribution });
        let inner =
            std::iter::once(second).chain(means).map(|operation| Instruction::new(operation, &store, whole));
        Ok(inner.chain([self.instruction(substitute(first.into_frame_of(&store)))]).collect())
    }

    /// The list for the mean of a curve, where its coefficient has this sign. It is a backup of its own, in which
    /// the curve's argument is the next state, and the curve is the next value.
    fn curve(&mut self, term: &CurveTerm, sign: f64) -> Result<Option<Vec<Instruction>>, SolveError> {
        let circuit = &mut self.rules.circuit;
        let largest = circuit.leaves(term.coefficient).map(|leaf| sign * leaf.constant()).fold(0.0, f64::max);
        if largest == 0.0 {
            return Ok(None);
        }
        let weight =
            circuit.map_leaves(term.coefficient, |leaf| (sign * leaf.constant() / largest).max(0.0).into());
        let (mut equations, mut terms) =
            (self.rules.equations.clone(), vec![Item::new(circuit, Use::Weight, weight)]);
        equations.push(Item::new(circuit, Use::Real(term.argument.0), term.argument.1));
        // An illegal move may take a curve out of its domain, which is no fault.
        if term.curve.check_domain(&(-1.0..=1.0)).is_err() {
            terms.extend(self.rules.requirements.iter().cloned());
        }
        let walk = in_order(&self.rules.opening, equations, terms);
        let moves = self.moves(&walk, self.ends(vec![Some(term.argument.0.into())]))?;

        let Instruction { operation: Operation::Substitute { by, .. }, store, .. } = &moves[0] else {
            return Ok(None);
        };
        let reached = by.image(store, None)?.map_or(0.0..=0.0, |ranges| hull(&ranges[0], &(0.0..=0.0)));
        let store = self.store.sibling(self.layout.space_over(&[reached]), &[])?;
        let curve =
            Instruction::new(Operation::Curve { curve: term.curve, scale: sign * largest }, &store, 0);
        Ok(Some(std::iter::once(curve).chain(moves).collect()))
    }

    fn legal_noise(&self) -> Option<Arc<Move>> {
        let outputs: Vec<_> = self.action.noises().iter().map(|(var, _)| Some((*var).into())).collect();
        (!outputs.is_empty())
            .then(|| Arc::new(Move::new(&self.rules.circuit, self.rules.opening.clone(), self.ends(outputs))))
    }

    fn checks(&mut self) -> Result<Arc<[Check]>, SolveError> {
        let (passes, mut checks) = (self.rules.circuit.value(f64::NEG_INFINITY), Vec::new());
        for (description, fails) in
            self.rules.checks.clone().into_iter().filter(|(_, fails)| fails.gate != passes)
        {
            // The requirements that may keep the policy from it, but not the check itself.
            let circuit = &mut self.rules.circuit;
            let as_requirement = circuit
                .map_leaves(fails.gate, |leaf| if leaf.is_finite() { f64::NEG_INFINITY } else { 0.0 }.into());
            let shares_a_boolean =
                |item: &Item| item.reads.booleans.iter().any(|var| fails.reads.booleans.contains(var));
            let guards = |item: &&Item| {
                item.gate != as_requirement && (item.is_continuous() || shares_a_boolean(item))
            };
            let opening: Vec<_> =
                self.rules.opening.iter().filter(|item| item.gate != as_requirement).cloned().collect();
            let terms = self.rules.requirements.iter().filter(guards).chain([&fails]).cloned().collect();
            let walk = in_order(&opening, self.rules.equations.clone(), terms);
            checks.push(Check { description, instructions: self.moves(&walk, self.ends(Vec::new()))? });
        }
        Ok(checks.into())
    }
}

fn substitute(by: Move) -> Operation {
    Operation::Substitute { by: Arc::new(by), given: Assignment::default() }
}
