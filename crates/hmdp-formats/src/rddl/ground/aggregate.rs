//! Operations over all the objects of a type.
use nalgebra::DMatrix;

use super::expand::Grounder;
use super::terms::Term;
use crate::rddl::lifted::{Aggregate, Formula, MatrixFunction};
use crate::rddl::remark::{Result, Span};
use hmdp::formula::Binary;

const VARYING_MATRIX: &str = "a function of a matrix is not piecewise linear unless the matrix is constant";

impl Grounder<'_, '_> {
    pub fn aggregate(
        &mut self,
        aggregate: Aggregate,
        classes: &[usize],
        body: Formula,
        span: Span,
    ) -> Result<Term> {
        let (depth, mut parts) = (self.scope.len(), Vec::new());
        self.scope.resize(depth + classes.len(), 0);
        loop {
            let part = self.term(body)?;
            match aggregate {
                Aggregate::Fold(operator) if self.settles(operator, part) => {
                    parts = vec![part];
                    break;
                }
                Aggregate::Fold(operator) if self.terms.as_constant(part) == operator.neutral() => {}
                _ => parts.push(part),
            }
            if !self.lifted.vocabulary.advance(classes, &mut self.scope[depth..]) {
                break;
            }
        }
        self.scope.truncate(depth);
        Ok(match aggregate {
            Aggregate::Fold(operator) => self.terms.fold(operator, parts, span),
            Aggregate::Mean => {
                let count = self.terms.constant(parts.len() as f64, span);
                let sum = self.terms.fold(Binary::Add, parts, span);
                self.terms.binary(Binary::Divide, sum, count, span)
            }
            Aggregate::Best(operator) => self.first_best(operator, parts, span),
            Aggregate::Draw(weights) => {
                let outcomes: Vec<_> =
                    parts.into_iter().enumerate().map(|(at, weight)| (at as f64, weight)).collect();
                self.terms.discrete(weights, &outcomes, span)
            }
            Aggregate::Determinant => match self.constant_matrix(&parts) {
                Some(matrix) => self.terms.constant(matrix.determinant(), span),
                None => self.terms.unsupported(VARYING_MATRIX, span),
            },
        })
    }

    fn first_best(&mut self, operator: Binary, parts: Vec<Term>, span: Span) -> Term {
        let last = parts.len() - 1;
        let (mut best, mut winner) = (parts[last], self.terms.constant(last as f64, span));
        for (position, &part) in parts[..last].iter().enumerate().rev() {
            let (low, high) = if operator == Binary::Max { (best, part) } else { (part, best) };
            let wins = self.terms.binary(Binary::AtMost, low, high, span);
            let object = self.terms.constant(position as f64, span);
            winner = self.terms.choice(wins, object, winner, span);
            best = self.terms.binary(operator, part, best, span);
        }
        winner
    }

    /// A square matrix from its entries, row by row.
    fn constant_matrix(&self, entries: &[Term]) -> Option<DMatrix<f64>> {
        let finite = |&entry| self.terms.as_constant(entry).filter(|value| value.is_finite());
        let values = entries.iter().map(finite).collect::<Option<Vec<_>>>()?;
        let size = values.len().isqrt();
        Some(DMatrix::from_row_slice(size, size, &values))
    }

    /// `axes` are the positions in scope of the row's and the column's parameter.
    pub fn matrix_entry(
        &mut self,
        function: MatrixFunction,
        axes: (usize, usize),
        size: usize,
        body: Formula,
        span: Span,
    ) -> Result<Term> {
        let (wanted, mut entries) = ((self.scope[axes.0], self.scope[axes.1]), Vec::new());
        for position in 0..size * size {
            (self.scope[axes.0], self.scope[axes.1]) = (position / size, position % size);
            entries.push(self.term(body)?);
        }
        (self.scope[axes.0], self.scope[axes.1]) = wanted;
        let Some(matrix) = self.constant_matrix(&entries) else {
            return Ok(self.terms.unsupported(VARYING_MATRIX, span));
        };
        let negligible = 1e-15 * matrix.norm();
        let result = match function {
            MatrixFunction::Inverse => matrix.try_inverse().ok_or("the matrix has no inverse"),
            MatrixFunction::PseudoInverse => matrix.pseudo_inverse(negligible),
            MatrixFunction::Cholesky => {
                matrix.cholesky().map(|factor| factor.unpack()).ok_or("the matrix is not positive definite")
            }
        };
        Ok(match result {
            Ok(matrix) => self.terms.constant(matrix[wanted], span),
            Err(message) => self.terms.unsupported(message, span),
        })
    }
}
