//! A domain and its instance, with names resolved and types checked, but parameters still in place.
mod expression;
mod formula;
mod named;
mod problem;
mod vocabulary;

use super::remark::{Result, Span};
use super::syntax::{Condition, Document, Role, Sections};
use crate::diagnostic::quote;
use expression::Checker;
pub use formula::{Aggregate, Expression, Formula, MatrixFunction, Weights};
pub use problem::Problem;
pub use vocabulary::{Type, Vocabulary};

pub struct Lifted<'a> {
    pub vocabulary: Vocabulary<'a>,
    nodes: Vec<(Expression, Span)>,
    /// By fluent.
    pub cpfs: Vec<Option<Formula>>,
    pub reward: Formula,
    pub conditions: Vec<(Condition, Formula)>,
}

impl<'a> Lifted<'a> {
    pub fn new(document: &Document<'a>, problem: &Problem<'_, 'a>) -> Result<Self> {
        let blocks = [Some(problem.domain), problem.non_fluents, Some(problem.instance)];
        let blocks: Vec<&Sections<'a>> = blocks.into_iter().flatten().map(|block| &block.sections).collect();
        let (vocabulary, domain) = (Vocabulary::new(&blocks)?, &problem.domain.sections);
        let mut checker = Checker::new(document, &vocabulary);
        let mut cpfs = vec![None; vocabulary.fluents.len()];
        for cpf in &domain.cpfs {
            let (fluent, body) = checker.cpf(cpf)?;
            if cpfs[fluent].replace(body).is_some() {
                return Err(cpf
                    .name
                    .span
                    .remark(format!("the cpf of {} is given twice", quote(cpf.name.text))));
            }
        }
        for (fluent, cpf) in vocabulary.fluents.iter().zip(&cpfs) {
            if cpf.is_none() && matches!(fluent.role, Role::State | Role::Intermediate) {
                return Err(fluent
                    .name
                    .span
                    .remark(format!("the cpf of {} is missing", quote(fluent.name.text))));
            }
        }
        let reward = domain.reward.ok_or_else(|| problem.domain.name.span.remark("the reward is missing"))?;
        let reward = checker.typed(reward, vocabulary::REAL)?;
        let conditions = domain
            .conditions
            .iter()
            .map(|&(kind, expr)| Ok((kind, checker.typed(expr, vocabulary::BOOLEAN)?)));
        let conditions = conditions.collect::<Result<_>>()?;
        let nodes = checker.finish()?;
        Ok(Self { vocabulary, nodes, cpfs, reward, conditions })
    }

    pub fn node(&self, formula: Formula) -> &Expression {
        &self.nodes[formula.0].0
    }

    /// Whether a formula is a small one of non-fluents and parameters alone, so that it is quick to work out.
    pub fn is_simple_constant(&self, formula: Formula, depth: usize) -> bool {
        let is_simple = |operand| depth > 0 && self.is_simple_constant(operand, depth - 1);
        match *self.node(formula) {
            Expression::Constant(_) | Expression::Variable(_) => true,
            Expression::Fluent(fluent, _, ref arguments) => {
                self.vocabulary.fluents[fluent].role == Role::Constant
                    && arguments.iter().copied().all(is_simple)
            }
            Expression::Unary(_, operand) => is_simple(operand),
            Expression::Binary(_, a, b) => is_simple(a) && is_simple(b),
            _ => false,
        }
    }

    pub fn span(&self, formula: Formula) -> Span {
        self.nodes[formula.0].1
    }
}
