//! Resolves what is written with a name: fluents, objects, functions, aggregations and distributions.
use rustc_hash::FxHashSet;

use super::expression::Checker;
use super::formula::{Aggregate, Expression, MatrixFunction, Weights};
use super::vocabulary::{BOOLEAN, REAL, Type, check_arity};
use crate::diagnostic::quote;
use crate::rddl::family::Family;
use crate::rddl::limits::deeper;
use crate::rddl::remark::{Result, Span};
use crate::rddl::syntax::{Binding, Expr, Name, Role, Time};
use hmdp::formula::{Binary, Kind, Unary};

/// The distributions that are refused, with the cause.
const UNSUPPORTED: [(&[&str], &str); 3] = [
    (&["Cauchy"], "has no mean, so the expected reward is not defined"),
    (&["Pareto", "Student"], "is not supported: its tail is too heavy to drop, and it may have no mean"),
    (&["Gumbel", "Gompertz", "Kumaraswamy", "Dirichlet"], "is a distribution that is not supported"),
];

fn weights(name: Name<'_>) -> Option<Weights> {
    let kinds = [("Discrete", Weights::Probabilities), ("UnnormDiscrete", Weights::Relative)];
    kinds.into_iter().find(|kind| name.is(kind.0)).map(|kind| kind.1)
}

impl<'a> Checker<'_, 'a> {
    pub fn object(&self, name: Name<'a>, hint: Option<Type>) -> Result<(Expression, Type)> {
        let class = match (self.vocabulary.homes(name), hint) {
            (&[class], _) => class,
            ([], _) => {
                let advice =
                    if name.text.contains('-') { "; to subtract, put spaces around the `-`" } else { "" };
                return Err(name.span.remark(format!("{} is not declared{advice}", quote(name.text))));
            }
            (_, Some(Type::Object(class))) => class,
            _ => {
                return Err(name
                    .span
                    .remark(format!("{} is in several types, and any could be meant", quote(name.text))));
            }
        };
        Ok((Expression::Constant(self.vocabulary.member(class, name)? as f64), Type::Object(class)))
    }

    pub fn named(
        &mut self,
        name: Name<'a>,
        time: Time,
        arguments: &[Expr],
        hint: Option<Type>,
        span: Span,
    ) -> Result<(Expression, Type)> {
        let Some(position) = self.vocabulary.fluent(name) else {
            return match time {
                Time::Next => {
                    Err(name.span.remark(format!("the state fluent {} is not declared", quote(name.text))))
                }
                Time::Now if arguments.is_empty() => match name.as_constant() {
                    Some(constant)
                        if self.vocabulary.homes(name).is_empty()
                            || matches!(hint, Some(Type::Number(_))) =>
                    {
                        self.literal(constant, hint)
                    }
                    _ => self.object(name, hint),
                },
                Time::Now => self.distribution(name, arguments, hint, span),
            };
        };
        let fluent = &self.vocabulary.fluents[position];
        if time == Time::Next && fluent.role != Role::State {
            return Err(
                span.remark(format!("{} is not a state fluent, so it takes no prime", quote(name.text)))
            );
        }
        fluent.check_arity(arguments.len(), span)?;
        let typed = arguments
            .iter()
            .zip(&fluent.parameters)
            .map(|(&expr, &class)| self.typed(expr, Type::Object(class)));
        Ok((Expression::Fluent(position, time, typed.collect::<Result<_>>()?), fluent.range))
    }

    fn distribution(
        &mut self,
        name: Name<'a>,
        arguments: &[Expr],
        hint: Option<Type>,
        span: Span,
    ) -> Result<(Expression, Type)> {
        let arity = |needed| check_arity(name, needed, arguments.len(), span);
        let is_any = |names: &[&str]| names.iter().any(|known| name.is(known));
        if is_any(&["KronDelta", "DiracDelta"]) {
            arity(1)?;
            deeper(|| self.node(arguments[0], hint))
        } else if name.is("Bernoulli") {
            arity(1)?;
            Ok((Expression::Bernoulli(self.typed(arguments[0], REAL)?), BOOLEAN))
        } else if let Some(family) = Family::ALL.into_iter().find(|family| name.is(family.names().0)) {
            arity(family.parameters().len())?;
            let typed = arguments
                .iter()
                .zip(family.parameters())
                .map(|(&expr, &kind)| self.typed(expr, Type::Number(kind)));
            Ok((Expression::Draw(family, typed.collect::<Result<_>>()?), Type::Number(family.kind())))
        } else if name.is("ChiSquare") {
            arity(1)?;
            let (degrees, two) = (self.typed(arguments[0], REAL)?, self.add(Expression::Constant(2.0), span));
            let shape = self.add(Expression::Binary(Binary::Divide, degrees, two), span);
            Ok((Expression::Draw(Family::Gamma, vec![shape, two]), REAL))
        } else if let Some((_, cause)) = UNSUPPORTED.into_iter().find(|entry| is_any(entry.0)) {
            Ok((Expression::Unsupported(format!("{} {cause}", quote(name.text))), REAL))
        } else {
            self.function(name, arguments, span)
        }
    }

    pub fn function(&mut self, name: Name<'a>, arguments: &[Expr], span: Span) -> Result<(Expression, Type)> {
        if let Some(function) = Unary::named(name.text) {
            check_arity(name, 1, arguments.len(), span)?;
            return self.unary(function, arguments[0]);
        }
        let Some(function) = Binary::named(name.text) else {
            return Err(name
                .span
                .remark(format!("{} is not declared, and is not a function of RDDL", quote(name.text))));
        };
        check_arity(name, 2, arguments.len(), span)?;
        let ((a, a_kind), (b, b_kind)) = (self.number(arguments[0])?, self.number(arguments[1])?);
        // RDDL counts a power of integers as an integer.
        let like = if function == Binary::Power { Binary::Multiply } else { function };
        Ok((Expression::Binary(function, a, b), Type::Number(like.kind(a_kind, b_kind))))
    }

    pub fn aggregation(
        &mut self,
        name: Name<'a>,
        bindings: &[Binding<'a>],
        body: Expr,
    ) -> Result<(Expression, Type)> {
        let aggregates = [
            ("sum", Aggregate::Fold(Binary::Add)),
            ("prod", Aggregate::Fold(Binary::Multiply)),
            ("forall", Aggregate::Fold(Binary::And)),
            ("exists", Aggregate::Fold(Binary::Or)),
            ("min", Aggregate::Fold(Binary::Min)),
            ("max", Aggregate::Fold(Binary::Max)),
            ("avg", Aggregate::Mean),
            ("argmin", Aggregate::Best(Binary::Min)),
            ("argmax", Aggregate::Best(Binary::Max)),
            ("det", Aggregate::Determinant),
        ];
        let aggregate = aggregates.into_iter().find(|entry| name.is(entry.0)).map(|entry| entry.1);
        let Some(aggregate) = aggregate.or(weights(name).map(Aggregate::Draw)) else {
            return Err(name.span.remark(format!("{} is not an aggregation of RDDL", quote(name.text))));
        };
        let names: Vec<_> = bindings.iter().map(|binding| binding.variable).collect();
        let classes = bindings.iter().map(|binding| self.vocabulary.class(binding.type_name));
        let classes = classes.collect::<Result<Vec<_>>>()?;
        let (body, kind) = self.with_parameters(&names, &classes, |this| match aggregate {
            Aggregate::Fold(Binary::And | Binary::Or) => Ok((this.typed(body, BOOLEAN)?, Kind::Boolean)),
            _ => this.number(body),
        })?;
        let found = match aggregate {
            Aggregate::Fold(operator) => Type::Number(operator.kind(kind, kind)),
            Aggregate::Mean => REAL,
            Aggregate::Best(_) | Aggregate::Draw(_) => {
                check_arity(name, 1, classes.len(), name.span)?;
                Type::Object(classes[0])
            }
            Aggregate::Determinant => {
                check_arity(name, 2, classes.len(), name.span)?;
                self.square_size(name, classes[0], classes[1]).map(|_| REAL)?
            }
        };
        Ok((Expression::Aggregation(aggregate, classes, body), found))
    }

    pub fn discrete(
        &mut self,
        name: Name<'a>,
        type_name: Name<'a>,
        cases: &[(Name<'a>, Option<Expr>)],
    ) -> Result<(Expression, Type)> {
        let weights = weights(name)
            .ok_or_else(|| name.span.remark("only `Discrete` and `UnnormDiscrete` take cases"))?;
        let (class, mut outcomes, mut seen) =
            (self.vocabulary.class(type_name)?, Vec::new(), FxHashSet::default());
        for &(label, weight) in cases {
            let outcome = self.vocabulary.member(class, label)?;
            if !seen.insert(Some(outcome)) || weight.is_none() && !seen.insert(None) {
                return Err(label.span.remark("this case is given twice"));
            }
            outcomes.push((outcome as f64, weight.map(|weight| self.typed(weight, REAL)).transpose()?));
        }
        Ok((Expression::Discrete(weights, outcomes), Type::Object(class)))
    }

    pub fn matrix(
        &mut self,
        name: Name<'a>,
        row: Name<'a>,
        column: Name<'a>,
        body: Expr,
    ) -> Result<(Expression, Type)> {
        let function = match name.text.to_ascii_lowercase().as_str() {
            "inverse" => MatrixFunction::Inverse,
            "pinverse" => MatrixFunction::PseudoInverse,
            _ => MatrixFunction::Cholesky,
        };
        let ((row, row_class), (column, column_class)) = (self.parameter(row)?, self.parameter(column)?);
        let size = self.square_size(name, row_class, column_class)?;
        // Grounding writes out the whole matrix for each of its entries.
        let body = self.with_parameters(&[], &[row_class, column_class], |this| this.typed(body, REAL))?;
        Ok((Expression::Matrix { function, row, column, size, body }, REAL))
    }

    fn square_size(&self, name: Name<'a>, rows: usize, columns: usize) -> Result<usize> {
        let size = self.vocabulary.size(rows);
        if size == self.vocabulary.size(columns) {
            Ok(size)
        } else {
            Err(name.span.remark(format!("{} needs a square matrix", quote(name.text))))
        }
    }
}
