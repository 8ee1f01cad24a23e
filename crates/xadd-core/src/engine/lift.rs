//! Lifts work on linear subdiagrams to whole diagrams.
//!
//! Booleans come first, so under them the cell is still the whole box. A plan walks the boolean tests
//! as an ADD operation does, and collects the distinct jobs that it finds under them. Those run side by
//! side, and their results are put back.
use lp_oracle::dense::Digest;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Context, Kind, Tree, with_stack};
use crate::{BoolVar, Error};

/// A diagram with some booleans fixed.
#[derive(Clone, Copy)]
pub(crate) struct Operand<'t> {
    pub tree: &'t Tree,
    /// Sorted by variable.
    pub given: &'t [(BoolVar, bool)],
}

impl<'t> From<&'t Tree> for Operand<'t> {
    fn from(tree: &'t Tree) -> Self {
        Self { tree, given: &[] }
    }
}

impl Operand<'_> {
    /// Follows the fixed booleans at the top, and forgets those that are behind it.
    #[inline]
    fn advance(&mut self) {
        while let [(fixed, value), rest @ ..] = self.given {
            match &self.tree.kind {
                Kind::Boolean { var, .. } if (*var as usize) < fixed.index() => return,
                Kind::Boolean { var, yes, no } if *var as usize == fixed.index() => {
                    self.tree = if *value { yes } else { no }
                }
                _ => {}
            }
            self.given = rest;
        }
    }

    /// The diagram, if no boolean in it is still to be fixed.
    #[inline]
    pub fn plain(&self) -> Option<&Tree> {
        self.given.is_empty().then_some(self.tree)
    }
}

/// What becomes of a set of operands.
pub(crate) enum Verdict<J> {
    /// The result is known.
    Done(Tree),
    /// This job gives it. Jobs with the same digest are the same job.
    Job(Digest, J),
    /// It takes a split on the next boolean.
    Split,
}

/// A diagram of a plan, which may wait for jobs.
#[derive(Clone)]
pub(crate) enum Draft {
    Done(Tree),
    Job(usize),
    Decision(usize),
}

pub(crate) struct Plan<J> {
    jobs: Vec<J>,
    job_numbers: FxHashMap<Digest, usize>,
    /// Children first.
    decisions: Vec<(u32, Draft, Draft)>,
    /// The first constant seen of each that differ only by rounding, so that the tests between them go.
    constants: FxHashMap<Digest, Tree>,
    seen: FxHashMap<Digest, Draft>,
}

impl<J: Sync> Plan<J> {
    pub fn new() -> Self {
        let (job_numbers, constants, seen) = Default::default();
        Self { jobs: Vec::new(), job_numbers, decisions: Vec::new(), constants, seen }
    }

    /// Adds a diagram. `judge` may simplify the operands that it is shown, and must not ask to split
    /// operands that test no boolean.
    pub fn add<'t>(
        &mut self,
        context: &Context<'_>,
        operands: &mut [Operand<'t>],
        mut judge: impl FnMut(&mut [Operand<'t>]) -> Result<Verdict<J>, Error>,
    ) -> Result<Draft, Error> {
        self.seen.clear();
        self.draft(context, operands, &mut judge)
    }

    fn draft<'t>(
        &mut self,
        context: &Context<'_>,
        operands: &mut [Operand<'t>],
        judge: &mut impl FnMut(&mut [Operand<'t>]) -> Result<Verdict<J>, Error>,
    ) -> Result<Draft, Error> {
        operands.iter_mut().for_each(Operand::advance);
        match judge(operands)? {
            Verdict::Done(tree) => return Ok(Draft::Done(self.merge_constant(tree))),
            Verdict::Job(digest, job) => {
                let number = *self.job_numbers.entry(digest).or_insert(self.jobs.len());
                if number == self.jobs.len() {
                    self.jobs.push(job);
                }
                return Ok(Draft::Job(number));
            }
            Verdict::Split => context.check_interrupt()?,
        }
        let key = operands.iter().fold(Digest::default(), |key, operand| key.and(operand.tree.digest));
        if let Some(known) = self.seen.get(&key) {
            return Ok(known.clone());
        }
        let top = operands.iter().filter_map(|operand| operand.tree.top()).min();
        let top = top.ok_or(Error::Malformed("no boolean is left to split on"))?;
        let mut side = |side: usize| {
            let cofactor = |operand: &Operand<'t>| match &operand.tree.kind {
                Kind::Boolean { var, yes, no } if *var == top => {
                    Operand { tree: [yes, no][side], ..*operand }
                }
                _ => *operand,
            };
            let mut cofactors: SmallVec<[Operand<'t>; 4]> = operands.iter().map(cofactor).collect();
            with_stack(|| self.draft(context, &mut cofactors, judge))
        };
        let draft = match (side(0)?, side(1)?) {
            (Draft::Done(yes), Draft::Done(no)) => Draft::Done(Tree::boolean(top, yes, no)),
            (yes, no) => {
                self.decisions.push((top, yes, no));
                Draft::Decision(self.decisions.len() - 1)
            }
        };
        self.seen.insert(key, draft.clone());
        Ok(draft)
    }

    fn merge_constant(&mut self, tree: Tree) -> Tree {
        if tree.as_constant().is_none() {
            return tree;
        }
        self.constants.entry(Digest::default().rounded_row(&tree.row)).or_insert(tree).clone()
    }

    /// Runs the jobs, and gives the diagram for each draft.
    pub fn finish(
        self,
        context: &Context<'_>,
        drafts: &[Draft],
        run: impl Fn(&J) -> Result<Tree, Error> + Sync + Send,
    ) -> Result<Vec<Tree>, Error> {
        let results: Vec<Tree> = if context.is_parallel && self.jobs.len() > 1 {
            self.jobs.par_iter().map(run).collect::<Result<_, _>>()?
        } else {
            self.jobs.iter().map(run).collect::<Result<_, _>>()?
        };
        let tree = |draft: &Draft, built: &[Tree]| match draft {
            Draft::Done(tree) => tree.clone(),
            Draft::Job(number) => results[*number].clone(),
            Draft::Decision(number) => built[*number].clone(),
        };
        let mut built = Vec::with_capacity(self.decisions.len());
        for (var, yes, no) in &self.decisions {
            built.push(Tree::boolean(*var, tree(yes, &built), tree(no, &built)));
        }
        Ok(drafts.iter().map(|draft| tree(draft, &built)).collect())
    }
}

impl Context<'_> {
    /// Plans and finishes one diagram.
    pub fn lift<'t, J: Sync>(
        &self,
        operands: &mut [Operand<'t>],
        judge: impl FnMut(&mut [Operand<'t>]) -> Result<Verdict<J>, Error>,
        run: impl Fn(&J) -> Result<Tree, Error> + Sync + Send,
    ) -> Result<Tree, Error> {
        let mut plan = Plan::new();
        let draft = plan.add(self, operands, judge)?;
        Ok(plan.finish(self, &[draft], run)?.swap_remove(0))
    }

    /// Runs `run` on each distinct linear subdiagram.
    pub fn lift_unary(
        &self,
        tree: &Tree,
        run: impl Fn(&Tree) -> Result<Tree, Error> + Sync + Send,
    ) -> Result<Tree, Error> {
        let judge = |operands: &mut [Operand<'_>]| {
            let tree = operands[0].tree;
            Ok(if tree.top().is_some() { Verdict::Split } else { Verdict::Job(tree.digest, tree.clone()) })
        };
        self.lift(&mut [tree.into()], judge, run)
    }
}
