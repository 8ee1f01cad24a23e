//! The policy of one stage.
use std::fmt;
use std::sync::Arc;

use xadd_core::{BoolVar, Var, Xadd};

use super::choice::{Choice, label};
use super::greedy::{Decision, Greedy};
use crate::backup::{Allowance, Sums, Tolerance, resumed};
use crate::compile::{Instruction, Problem, Program};
use crate::{QueryError, Side, Stage, State};

/// The share of their range that rewards may be off by, where only legality matters.
const ROUGH: f64 = 0.1;

/// The greedy policy of one stage. Clones are cheap.
#[derive(Clone)]
pub struct Policy {
    pub(super) stage: Stage,
    /// Those of the backup that made the stage, resumed. There are none at stage 0.
    pub(super) programs: Arc<[Program]>,
}

impl fmt::Debug for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Policy").field("horizon", &self.stage.horizon()).finish()
    }
}

impl Stage {
    /// The best action at each state. It is made on request, from V of the stage before.
    pub fn policy(&self) -> Result<Policy, QueryError> {
        let Some(before) = self.horizon().checked_sub(1) else {
            return Ok(Policy { stage: self.clone(), programs: Arc::default() });
        };
        let (previous, domain) =
            (self.solution.stage(before)?, self.solution.domain(self.horizon(), &self.solved.coverage)?);
        let is_sparse = domain.coverage.sparse(self.solution.problem()).is_some();
        let sums = Sums::shared_by(domain.programs.list.len());
        let resume = |(number, program): (usize, &Program)| match self.solved.futures.get(number) {
            Some(futures) if !futures.is_empty() => resumed_from(program, futures),
            _ => Ok(resumed(program, &previous.solved.value, is_sparse, &mut Allowance::default(), &sums)?),
        };
        Ok(Policy {
            stage: self.clone(),
            programs: domain.programs.list.iter().enumerate().map(resume).collect::<Result<_, _>>()?,
        })
    }

    /// A policy that sees nothing beyond its own step, and that only roughly. It tells what is legal now.
    pub(super) fn myopic_policy(&self) -> Result<Policy, QueryError> {
        let previous = self.solution.stage(self.horizon().saturating_sub(1))?;
        let domain = self.solution.domain(self.horizon(), &self.solved.coverage)?;
        let zero = previous.solved.value.store().leaf(0.0)?;
        let is_sparse = domain.coverage.sparse(self.solution.problem()).is_some();
        let rough = Allowance::new(Tolerance::share_of_range(ROUGH), Side::Both, false, &zero);
        let resume = |program| resumed(program, &zero, is_sparse, &mut rough.clone(), &Sums::default());
        Ok(Policy {
            stage: self.clone(),
            programs: domain.programs.list.iter().map(resume).collect::<Result<_, _>>()?,
        })
    }
}

/// A program, resumed from the futures that the solve made for it. Their frames may be others than its own.
fn resumed_from(program: &Program, futures: &[Xadd]) -> Result<Program, QueryError> {
    let mut futures = futures.iter();
    program.resumed(|list: &[Instruction]| {
        let future =
            futures.next().ok_or(QueryError::Inconsistent("a stage lacks one of its expectations"))?;
        Ok(list[list.len() - 1].store.within(future.store().ranges())?.from_table(&future.to_table()?)?)
    })
}

impl Policy {
    /// The best action at a state, or `None` if none is legal: [`Self::refusals`] then says why.
    ///
    /// The best parameters often put the next state exactly on a threshold, where one rounding error makes
    /// the move illegal. These keep clear of it, at a cost of at most `1e-6·max(1, |V|)`, and have few digits.
    pub fn decide(&self, state: &State) -> Result<Option<Choice>, QueryError> {
        let decision = self.greedy().decide(&self.stage.locate(state)?)?;
        Ok(decision.map(|Decision { program, values, switches }| {
            self.choice(self.programs[program].action, values, switches)
        }))
    }

    /// The noise that is worst after a choice, or `None` if none is legal.
    pub(crate) fn worst_noise(
        &self,
        state: &State,
        choice: &Choice,
    ) -> Result<Option<Vec<(Var, f64)>>, QueryError> {
        let (point, greedy) = (self.stage.locate(state)?, self.greedy());
        let values: Vec<_> = choice.parameters.iter().map(|(_, value)| *value).collect();
        let decision =
            |program| Decision { program, values: values.clone(), switches: choice.switches.clone() };
        let mut cases = (0..self.programs.len())
            .filter(|&program| self.programs[program].action == choice.action)
            .map(decision);
        let decision = cases
            .find(|decision| self.programs[decision.program].applies_to(&greedy.known(&point, decision)));
        Ok(decision.map_or(Ok(None), |decision| greedy.worst_noise(&point, &decision))?)
    }

    pub(super) fn problem(&self) -> &Problem {
        self.stage.solution.problem()
    }

    pub(super) fn greedy(&self) -> Greedy<'_> {
        Greedy { problem: self.problem(), programs: &self.programs }
    }

    /// One of the model's actions, with a value for each of its parameters.
    pub(super) fn choice(&self, action: usize, values: Vec<f64>, switches: Vec<BoolVar>) -> Choice {
        let (model, definition) = (self.problem().model.clone(), &self.problem().model.actions()[action]);
        let parameters: Vec<_> = definition.parameters().iter().map(|(var, _)| *var).zip(values).collect();
        Choice {
            name: label(&model, definition, &parameters, &switches),
            model,
            action,
            parameters,
            switches,
        }
    }
}
