//! A domain and its instance, with names resolved and types checked, but parameters still in place.
mod expression;
mod named;
mod vocabulary;

use super::family::Family;
use super::remark::{Remark, Result, Span, some_of};
use super::syntax::{Block, BlockKind, Condition, Document, Role, Sections, Time};
use crate::diagnostic::quote;
use crate::remedy::Remedy;
use expression::Checker;
use hmdp::formula::{Binary, Unary};
pub use vocabulary::{Type, Vocabulary};

/// A position in [`Lifted::nodes`].
#[derive(Clone, Copy, Debug)]
pub struct Formula(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Weights {
    /// They must add up to 1.
    Probabilities,
    Relative,
}

#[derive(Clone, Copy, Debug)]
pub enum Aggregate {
    Fold(Binary),
    Mean,
    /// The first object at which the body is least (`Min`) or greatest (`Max`).
    Best(Binary),
    Draw(Weights),
    Determinant,
}

#[derive(Clone, Copy, Debug)]
pub enum MatrixFunction {
    Inverse,
    PseudoInverse,
    Cholesky,
}

#[derive(Debug)]
pub enum Node {
    Constant(f64),
    /// A parameter, by its position among those in scope.
    Variable(usize),
    Fluent(usize, Time, Vec<Formula>),
    Unary(Unary, Formula),
    Binary(Binary, Formula, Formula),
    If(Formula, Formula, Formula),
    Switch {
        subject: Formula,
        cases: Vec<(Formula, Formula)>,
        otherwise: Formula,
    },
    /// It brings a parameter of each of these classes into scope.
    Aggregation(Aggregate, Vec<usize>, Formula),
    Matrix {
        function: MatrixFunction,
        row: usize,
        column: usize,
        size: usize,
        body: Formula,
    },
    Bernoulli(Formula),
    /// Outcomes with their weights; the one with none takes what is left.
    Discrete(Weights, Vec<(f64, Option<Formula>)>),
    Draw(Family, Vec<Formula>),
    /// Refused with this message, unless it turns out not to matter.
    Unsupported(String),
}

pub struct Lifted<'a> {
    pub vocabulary: Vocabulary<'a>,
    nodes: Vec<(Node, Span)>,
    /// By fluent.
    pub cpfs: Vec<Option<Formula>>,
    pub reward: Formula,
    pub conditions: Vec<(Condition, Formula)>,
}

/// The blocks that make up the one problem in a document.
pub struct Problem<'d, 'a> {
    pub domain: &'d Block<'a>,
    pub non_fluents: Option<&'d Block<'a>>,
    pub instance: &'d Block<'a>,
}

impl<'d, 'a> Problem<'d, 'a> {
    pub fn find(
        document: &'d Document<'a>,
        instance: Option<&str>,
        warnings: &mut Vec<Remark>,
    ) -> Result<Self> {
        let of_kind = |kind| document.blocks.iter().filter(move |block| block.kind == kind);
        let only = |kind, word: &str| {
            let mut blocks = of_kind(kind);
            match (blocks.next(), blocks.next()) {
                (Some(block), None) => Ok(block),
                (_, Some(second)) => Err(second.name.span.remark(format!("a second {word}; give only one"))),
                (None, _) => {
                    let place = document.blocks.first().map_or(Span::default(), |block| block.name.span);
                    Err(place
                        .remark(format!("there is no {word} block; give an RDDL domain and its instance")))
                }
            }
        };
        let instances: Vec<_> = of_kind(BlockKind::Instance).collect();
        let instance = match instances[..] {
            [] => only(BlockKind::Domain, "domain").and_then(|_| only(BlockKind::Instance, "instance"))?,
            _ => chosen(&instances, instance)?,
        };
        let is_meant =
            |block: &&Block<'_>| instance.sections.domain.is_some_and(|name| name.text == block.name.text);
        let domain = match of_kind(BlockKind::Domain).filter(is_meant).collect::<Vec<_>>()[..] {
            [domain] => domain,
            _ => only(BlockKind::Domain, "domain")?,
        };
        let wanted = instance.sections.non_fluents_name;
        let mut named = of_kind(BlockKind::NonFluents)
            .filter(|block| wanted.is_some_and(|wanted| wanted.text == block.name.text));
        let non_fluents = match (named.next(), named.next()) {
            (_, Some(second)) => {
                return Err(second.name.span.remark("a second non-fluents block of this name"));
            }
            (Some(block), None) => Some(block),
            // pyRDDLGym takes the block that is there, whatever its name.
            (None, None) => match (of_kind(BlockKind::NonFluents).count(), wanted) {
                (0, None) => None,
                (1, _) | (_, None) => Some(only(BlockKind::NonFluents, "non-fluents block")?),
                // A leftover name, in an instance that holds its own non-fluents.
                (0, Some(_)) if !instance.sections.non_fluents.is_empty() => None,
                (_, Some(name)) => {
                    return Err(name
                        .span
                        .remark(format!("there is no non-fluents block named {}", quote(name.text))));
                }
            },
        };
        let references = [
            (instance.sections.domain, Some(domain)),
            (non_fluents.and_then(|block| block.sections.domain), Some(domain)),
            (wanted, non_fluents),
        ];
        for (reference, block) in references {
            if let (Some(reference), Some(block)) = (reference, block)
                && reference.text != block.name.text
            {
                let (asked, used) = (quote(reference.text), quote(block.name.text));
                warnings.push(
                    reference.span.remark(format!("there is no block named {asked}, so {used} is used")),
                );
            }
        }
        warnings.extend(
            of_kind(BlockKind::Policy).map(|block| block.name.span.remark("the policy block is ignored")),
        );
        Ok(Self { domain, non_fluents, instance })
    }
}

/// The instance with this name, or with no name the only one.
fn chosen<'d, 'a>(instances: &[&'d Block<'a>], name: Option<&str>) -> Result<&'d Block<'a>> {
    let names = some_of(&instances.iter().map(|block| block.name.text).collect::<Vec<_>>());
    let mut meant = instances.iter().filter(|block| name.is_none_or(|name| name == block.name.text));
    match (meant.next(), meant.next(), name) {
        (Some(only), None, _) => Ok(only),
        (_, Some(second), Some(_)) => Err(second.name.span.remark("a second instance of this name")),
        (_, Some(second), None) => Err(second
            .name
            .span
            .remark(format!("there are several instances: {names}"))
            .with_remedy(Remedy::Instance)),
        (None, _, name) => {
            let name = quote(name.unwrap_or_default());
            Err(instances[0].name.span.remark(format!("no instance is named {name}; the files have {names}")))
        }
    }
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

    pub fn node(&self, formula: Formula) -> &Node {
        &self.nodes[formula.0].0
    }

    pub fn span(&self, formula: Formula) -> Span {
        self.nodes[formula.0].1
    }
}
