//! The best action at a single state: the programs of the backup, run on a box that is one point.
use std::ops::RangeInclusive;

use xadd_core::{BoolVar, Store, Var, Xadd};

use super::inside::{AxisRanges, Chooser};
use crate::backup::{Allowance, Sums, regress};
use crate::compile::{Assignment, Instruction, Operation, Point, Problem, Program, widened};
use crate::reach::on_box;
use crate::{SolveError, tolerance};

/// What to do, in the solver's terms.
#[derive(Clone, Debug)]
pub(crate) struct Decision {
    /// Its place among the programs.
    pub program: usize,
    /// The value of each of the action's parameters.
    pub values: Vec<f64>,
    /// The model's switches that are on.
    pub switches: Vec<BoolVar>,
}

/// The choices that are greedy for some resumed programs.
#[derive(Clone, Copy)]
pub(crate) struct Greedy<'a> {
    pub problem: &'a Problem,
    pub programs: &'a [Program],
}

/// One program at one state, with what has been settled of its choice.
struct Candidate<'a> {
    problem: &'a Problem,
    number: usize,
    program: Program,
    state: &'a Point,
    known: Assignment,
    /// The axis and the range of each parameter. One that is settled has a single value.
    parameters: AxisRanges,
}

impl<'a> Greedy<'a> {
    /// The best decision at a state, or `None` if none is legal.
    pub fn decide(self, state: &'a Point) -> Result<Option<Decision>, SolveError> {
        self.best_of(0..self.programs.len(), state).map(|best| best.map(|(decision, _)| decision))
    }

    /// The best decision of some of the programs, with its value.
    pub fn best_of(
        self,
        programs: impl Iterator<Item = usize>,
        state: &'a Point,
    ) -> Result<Option<(Decision, f64)>, SolveError> {
        let (known, mut chooser, mut candidates) =
            (self.problem.layout.assignment(&state.bits), Chooser::default(), Vec::new());
        for number in programs.filter(|&number| self.programs[number].applies_to(&known)) {
            let mut candidate = self.candidate(number, state, known.clone())?;
            if candidate.settle_whole_parameters()? {
                candidate.offer(&mut chooser, candidates.len(), candidate.open_parameters())?;
                candidates.push(candidate);
            }
        }
        Ok(chooser.choose().map(|chosen| {
            (candidates[chosen.offer].decision(&chosen.values, &chosen.booleans), chosen.value)
        }))
    }

    /// A decision near `target` whose numbers keep clear of thresholds.
    pub fn near(self, state: &'a Point, target: Decision) -> Result<Decision, SolveError> {
        let mut candidate = self.candidate(target.program, state, self.known(state, &target))?;
        let (layout, parameters) = (&self.problem.layout, candidate.definition().parameters());
        let mut near = Vec::new();
        for (((var, _), (axis, range)), &x) in
            parameters.iter().zip(&mut candidate.parameters).zip(&target.values)
        {
            if layout.whole.contains(var) {
                *range = x..=x;
            }
            let reach = tolerance::NEIGHBOURHOOD * (range.end() - range.start());
            near.extend(
                (reach > 0.0)
                    .then(|| ((*axis, (x - reach).max(*range.start())..=(x + reach).min(*range.end())), x)),
            );
        }
        let (mut chooser, (ranges, aim)): (_, (_, Vec<_>)) = (Chooser::default(), near.into_iter().unzip());
        candidate.offer(&mut chooser, 0, ranges)?;
        chooser.aim_at(&aim);
        Ok(chooser.choose().map_or(target, |chosen| candidate.decision(&chosen.values, &[])))
    }

    /// The noise that is worst after a decision, or `None` if none is legal.
    pub fn worst_noise(
        self,
        state: &'a Point,
        decision: &Decision,
    ) -> Result<Option<Vec<(Var, f64)>>, SolveError> {
        let action = &self.problem.model.actions()[self.programs[decision.program].action];
        if action.noises().is_empty() {
            return Ok(Some(Vec::new()));
        }
        let mut candidate = self.candidate(decision.program, state, self.known(state, decision))?;
        candidate.parameters.iter_mut().zip(&decision.values).for_each(|((_, range), &x)| *range = x..=x);
        let noise = |instruction: &Instruction| match &instruction.operation {
            Operation::MinOver { axis, range } => Some((*axis, range.clone())),
            _ => None,
        };
        let noises: AxisRanges = candidate.program.instructions.iter().rev().filter_map(noise).collect();
        let wide = noises.iter().map(|(axis, range)| (*axis, widened(range)));
        let quality =
            candidate.run(|instruction| !instruction.is_choice() && noise(instruction).is_none(), wide)?;
        let mut chooser = Chooser::default();
        chooser.offer(0, &quality.scale(-1.0)?, candidate.store(noises.iter().cloned())?.ranges(), noises)?;
        Ok(chooser
            .choose()
            .map(|chosen| action.noises().iter().map(|(var, _)| *var).zip(chosen.values).collect()))
    }

    /// The booleans of a state, and the switches of a decision.
    pub fn known(self, state: &Point, decision: &Decision) -> Assignment {
        let Problem { model, layout, .. } = self.problem;
        let switches = model.actions()[self.programs[decision.program].action].switches().iter();
        layout
            .assignment(&state.bits)
            .with(switches.map(|switch| (layout.place(*switch), decision.switches.contains(switch))))
    }

    fn candidate(
        self,
        number: usize,
        state: &'a Point,
        known: Assignment,
    ) -> Result<Candidate<'a>, SolveError> {
        let (problem, program) = (self.problem, self.programs[number].given(&known)?);
        let action = &problem.model.actions()[program.action];
        let parameters = action
            .parameters()
            .iter()
            .map(|(var, range)| (problem.layout.axis(action, *var), range.clone()))
            .collect();
        Ok(Candidate { problem, number, program, state, known, parameters })
    }
}

impl<'a> Candidate<'a> {
    fn definition(&self) -> &'a crate::Action {
        &self.problem.model.actions()[self.program.action]
    }

    fn open_parameters(&self) -> AxisRanges {
        self.parameters.iter().filter(|(_, range)| range.start() < range.end()).cloned().collect()
    }

    /// A box that is a single point in the state, with other ranges for some axes.
    fn store(
        &self,
        others: impl IntoIterator<Item = (usize, RangeInclusive<f64>)>,
    ) -> Result<Store, SolveError> {
        let point: Vec<_> = self.state.reals.iter().map(|&x| x..=x).collect();
        Ok(self
            .problem
            .store
            .within(&self.problem.layout.ranges(&point, self.parameters.iter().cloned().chain(others)))?)
    }

    /// Q, as a function of what the instructions that are left out would have chosen.
    fn run(
        &self,
        keep: impl Fn(&Instruction) -> bool,
        others: impl IntoIterator<Item = (usize, RangeInclusive<f64>)>,
    ) -> Result<Xadd, SolveError> {
        let list: Vec<_> =
            self.program.instructions.iter().filter(|instruction| keep(instruction)).cloned().collect();
        run_on(&list, self.store(others)?)
    }

    /// Gives the whole parameters their best values, and the switches too, if there are any such parameters.
    /// Says whether a choice may be legal.
    fn settle_whole_parameters(&mut self) -> Result<bool, SolveError> {
        let (layout, action) = (&self.problem.layout, self.definition());
        if !action.parameters().iter().any(|(var, _)| layout.whole.contains(var)) {
            return Ok(true);
        }
        let (places, records) = run_on(&self.program.recording(0), self.store([])?)?.records()?;
        let place = self.problem.value_at(&places, self.state);
        let Some(record) = records.get(place as usize).filter(|_| place >= 0.0) else { return Ok(false) };
        for ((var, _), (axis, range)) in action.parameters().iter().zip(&mut self.parameters) {
            if layout.whole.contains(var) {
                let setting = record.settings.iter().find(|setting| setting.0.index() == *axis);
                let x = setting
                    .map_or(range.start().ceil(), |setting| setting.1.evaluate(&self.state.reals).round())
                    + 0.0;
                *range = x..=x;
            }
        }
        let places = action.switches().iter().map(|switch| layout.place(*switch));
        self.known =
            self.known.clone().with(places.map(|place| (place, record.tags[1..].contains(&place.index()))));
        Ok(true)
    }

    /// Offers the best points within `ranges`. Q is made a little beyond the ends of the parameters' own ranges,
    /// to see the thresholds that lie on them.
    fn offer(&self, chooser: &mut Chooser, number: usize, ranges: AxisRanges) -> Result<(), SolveError> {
        let open = self.open_parameters();
        let quality = self.run(
            |instruction| !instruction.is_choice(),
            open.iter().map(|(axis, range)| (*axis, widened(range))),
        )?;
        let quality = quality.given(|var| self.known.get(var))?;
        if open.is_empty() && quality.tested_booleans().is_empty() {
            let store = self.store([])?;
            chooser.offer_plain(
                number,
                quality.value_at(
                    &store.frame().point(store.ranges().iter().map(|range| *range.start())),
                    |_| false,
                ),
            );
            return Ok(());
        }
        Ok(chooser.offer(number, &quality, self.store(ranges)?.ranges(), open)?)
    }

    /// The decision with these values for the open parameters, and for the booleans that are not known.
    fn decision(&self, values: &[f64], booleans: &[bool]) -> Decision {
        let mut open = values.iter();
        let value = |(_, range): &(usize, RangeInclusive<f64>)| {
            *(range.start() < range.end()).then(|| open.next()).flatten().unwrap_or(range.start())
        };
        let is_on = |switch: &BoolVar| {
            let place = self.problem.layout.place(*switch);
            self.known.get(place).or(booleans.get(place.index()).copied()) == Some(true)
        };
        let switches = self.definition().switches().iter().copied().filter(is_on).collect();
        Decision { program: self.number, values: self.parameters.iter().map(value).collect(), switches }
    }
}

/// Runs a resumed list exactly, on the box of `store`.
fn run_on(list: &[Instruction], store: Store) -> Result<Xadd, SolveError> {
    let (start, (list, _)) = (store.leaf(0.0)?, on_box(list, store.clone(), None)?);
    Ok(regress(start, &list, &mut Allowance::default(), &Sums::default())?.on(&store))
}
