//! What an action is compiled to: a list of operations that runs backwards, from the next value to Q.
use std::ops::RangeInclusive;
use std::sync::Arc;

use xadd_approx::Focus;
use xadd_core::{BoolVar, Error, Store, Xadd};

use super::assignment::Assignment;
use super::moves::Move;
use crate::{Curve, Distribution};

/// One change to the function in hand. Those up to `MinOver` make Algorithm 4, and the maxima are line 7 of
/// Algorithm 3.
#[derive(Clone)]
pub(crate) enum Operation {
    /// Begins with a function that the operations before this one have already made.
    Resume(Xadd),
    /// Begins with a piecewise linear bound on `scale·curve(x)`.
    Curve {
        curve: Curve,
        scale: f64,
    },
    /// Renames each of these bits of the state to its next value. They are in order.
    Prime(Arc<[BoolVar]>),
    Discount(f64),
    /// Gives some booleans their values.
    Fix(Assignment),
    AddReward(Xadd),
    /// Takes the mean over a random boolean.
    SumOut {
        var: BoolVar,
        probability: Xadd,
    },
    /// Integrates against the δ of each equation of a move, and adds the move's reward.
    Substitute {
        by: Arc<Move>,
        given: Assignment,
    },
    /// Takes the mean over a draw, which shifts the coordinates in a fixed direction.
    Expect {
        direction: Arc<[f64]>,
        distribution: Distribution,
    },
    /// Adds the result of another list, which gives the mean of a curve in the reward.
    Add(Vec<Instruction>),
    /// Lets the adversary choose one noise variable.
    MinOver {
        axis: usize,
        range: RangeInclusive<f64>,
    },
    /// From here on, the leaves record the choices that made them, beginning with this number.
    Record(usize),
    /// Chooses one parameter.
    MaxOver {
        axis: usize,
        range: RangeInclusive<f64>,
    },
    /// Chooses one switch.
    MaxOverSwitch(BoolVar),
}

/// An operation, and where its result is wanted.
#[derive(Clone)]
pub(crate) struct Instruction {
    pub operation: Operation,
    /// The coordinates of the result, and the box that it must be right on.
    pub store: Store,
    /// The mask of the axes along which only whole values matter.
    pub whole: u64,
    /// Where an approximation of the result should be good.
    pub focus: Focus,
}

impl Instruction {
    pub fn new(operation: Operation, store: &Store, whole: u64) -> Self {
        Self { operation, store: store.clone(), whole, focus: Focus::everywhere() }
    }

    pub fn with(&self, operation: Operation) -> Self {
        Self { operation, store: self.store.clone(), whole: self.whole, focus: self.focus.clone() }
    }

    pub fn is_substitution(&self) -> bool {
        matches!(self.operation, Operation::Substitute { .. })
    }

    pub fn is_choice(&self) -> bool {
        matches!(self.operation, Operation::MaxOver { .. } | Operation::MaxOverSwitch(_))
    }

    /// How many operations in it have no exact piecewise linear result.
    pub fn approximations(&self) -> usize {
        match &self.operation {
            Operation::Curve { .. } => 1,
            Operation::Expect { distribution, .. } => usize::from(distribution.outcomes().is_none()),
            Operation::Add(list) => list.iter().map(Self::approximations).sum(),
            _ => 0,
        }
    }
}

/// The mask of the parameters that some first instructions choose, and how many instructions those are.
pub(crate) fn maximised(instructions: &[Instruction]) -> (u64, usize) {
    let axes = instructions.iter().map_while(|instruction| match instruction.operation {
        Operation::MaxOver { axis, .. } => Some(axis),
        _ => None,
    });
    axes.fold((0, 0), |(mask, count), axis| (mask | 1 << axis, count + 1))
}

/// One of an action's checks, as the moves that lead anywhere only where it fails.
pub(crate) struct Check {
    pub description: String,
    pub instructions: Vec<Instruction>,
}

/// The backup of one action. An action whose draws depend on booleans has a program for each case.
#[derive(Clone)]
pub(crate) struct Program {
    /// The action's place in the model.
    pub action: usize,
    /// The booleans of its case. Elsewhere its result is −∞.
    pub case: Arc<[(BoolVar, bool)]>,
    pub instructions: Vec<Instruction>,
    /// The move whose image is the legal noise, in the order of the action's variables.
    pub legal_noise: Option<Arc<Move>>,
    pub checks: Arc<[Check]>,
}

impl Program {
    pub fn with(&self, instructions: Vec<Instruction>) -> Self {
        let (case, checks) = (Arc::clone(&self.case), Arc::clone(&self.checks));
        Self { action: self.action, case, instructions, legal_noise: self.legal_noise.clone(), checks }
    }

    /// Whether it has no exact piecewise linear result.
    pub fn must_approximate(&self) -> bool {
        self.instructions.iter().any(|instruction| instruction.approximations() > 0)
    }

    /// Whether it works on any continuous coordinate. A draw or a curve has one even where no state does.
    pub fn has_axes(&self) -> bool {
        let has_axes = |instruction: &Instruction| {
            !instruction.store.ranges().is_empty() || matches!(instruction.operation, Operation::Add(_))
        };
        self.instructions.iter().any(has_axes)
    }

    pub fn applies_to(&self, known: &Assignment) -> bool {
        self.case.iter().all(|&(var, value)| known.get(var) != Some(!value))
    }

    /// How many of its instructions come before the first choice.
    pub fn before_choices(&self) -> usize {
        self.instructions.iter().position(Instruction::is_choice).unwrap_or(self.instructions.len())
    }

    /// Its instructions, made to record their choices in the leaves after `tag`.
    pub fn recording(&self, tag: usize) -> Vec<Instruction> {
        let (before, choices) = self.instructions.split_at(self.before_choices());
        [before, &[before[before.len() - 1].with(Operation::Record(tag))], choices].concat()
    }

    /// How many of its first instructions read nothing of the current state.
    pub fn stateless_prefix(&self) -> usize {
        let is_stateless = |instruction: &&Instruction| {
            matches!(
                instruction.operation,
                Operation::Resume(_) | Operation::Prime(_) | Operation::Discount(_)
            )
        };
        self.instructions.iter().take_while(is_stateless).count()
    }

    /// The program that resumes from its *futures*: the functions that its last moves are substituted into.
    /// `make` gives each from the instructions that lead up to it.
    pub fn resumed<E>(&self, make: impl FnMut(&[Instruction]) -> Result<Xadd, E>) -> Result<Self, E> {
        self.resumed_after(future_end(&self.instructions), make)
    }

    /// The same, with the first future taken after `count` instructions.
    pub fn resumed_after<E>(
        &self,
        count: usize,
        mut make: impl FnMut(&[Instruction]) -> Result<Xadd, E>,
    ) -> Result<Self, E> {
        let mut resume = |list: &[Instruction], count: usize| {
            let first = list[count - 1].with(Operation::Resume(make(&list[..count])?));
            Ok([&[first], &list[count..]].concat())
        };
        let mut instructions = resume(&self.instructions, count)?;
        for instruction in &mut instructions {
            if let Operation::Add(list) = &mut instruction.operation {
                *list = resume(list, future_end(list))?;
            }
        }
        Ok(self.with(instructions))
    }

    /// The lists of a resumed program, each of which begins with a future.
    pub fn lists(&self) -> impl Iterator<Item = &[Instruction]> {
        let inner = self.instructions.iter().filter_map(|instruction| match &instruction.operation {
            Operation::Add(list) => Some(&list[..]),
            _ => None,
        });
        std::iter::once(&self.instructions[..]).chain(inner)
    }

    /// The functions that a resumed program begins with.
    pub fn futures(&self) -> Vec<&Xadd> {
        self.lists()
            .filter_map(
                |list| if let Operation::Resume(future) = &list[0].operation { Some(future) } else { None },
            )
            .collect()
    }

    /// The same program for known values of some current booleans. The chances that these make certain need no sum.
    pub fn given(&self, known: &Assignment) -> Result<Self, Error> {
        let mut known = known.clone();
        for instruction in self.instructions.iter().rev() {
            if let Operation::SumOut { var, probability } = &instruction.operation
                && let Some(certain @ (0.0 | 1.0)) = probability.given(|var| known.get(var))?.as_constant()
            {
                known.set(*var, certain == 1.0);
            }
        }
        Ok(self.with(given(&self.instructions, self.stateless_prefix(), &known)?))
    }
}

/// How many instructions of a list make its future.
fn future_end(list: &[Instruction]) -> usize {
    let is_sum = |instruction: &Instruction| {
        matches!(
            instruction.operation,
            Operation::Prime(_) | Operation::Discount(_) | Operation::SumOut { .. }
        )
    };
    let (Some(first), Some(last)) = (
        list.iter().position(Instruction::is_substitution),
        list.iter().rposition(Instruction::is_substitution),
    ) else {
        return list.iter().rposition(is_sum).map_or(1, |at| at + 1);
    };
    // Over whole coordinates a mean is a table. One state needs few of its entries, so it is not made ahead.
    let is_table = list[first].whole.count_ones() as usize == list[first].store.ranges().len();
    if is_table && list.iter().all(|instruction| instruction.approximations() == 0) { first } else { last }
}

fn given(list: &[Instruction], prefix: usize, known: &Assignment) -> Result<Vec<Instruction>, Error> {
    let value = |var| known.get(var);
    let mut instructions = Vec::with_capacity(list.len().min(16));
    instructions.extend_from_slice(&list[..prefix]);
    instructions.extend(list[..prefix].last().map(|last| last.with(Operation::Fix(known.clone()))));
    for instruction in &list[prefix..] {
        instructions.push(instruction.with(match &instruction.operation {
            Operation::SumOut { var, .. } | Operation::MaxOverSwitch(var) if known.get(*var).is_some() => {
                continue;
            }
            Operation::SumOut { var, probability } => {
                Operation::SumOut { var: *var, probability: probability.given(value)? }
            }
            Operation::AddReward(reward) => Operation::AddReward(reward.given(value)?),
            Operation::Substitute { by, .. } => {
                Operation::Substitute { by: Arc::clone(by), given: known.clone() }
            }
            Operation::Add(list) => Operation::Add(given(list, 1, known)?),
            other => other.clone(),
        }));
    }
    Ok(instructions)
}
