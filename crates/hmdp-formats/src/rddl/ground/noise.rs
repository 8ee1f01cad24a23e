//! Draws from distributions, and the weighted points that may stand in for them.
use nalgebra::DMatrix;

use super::expand::Grounder;
use super::terms::Term;
use crate::rddl::family::Family;
use crate::rddl::lifted::Weights;
use crate::rddl::remark::Span;
use hmdp::formula::{Binary, Unary};

/// Gauss's points and weights for the standard normal, or the uniform on [-1, 1]. With `count` of them,
/// the first `2 * count - 1` moments are exact.
fn quadrature(family: Family, count: usize) -> Vec<(f64, f64)> {
    // Golub and Welsch: the eigenvalues of the orthogonal polynomials' recurrence.
    let coefficient = |degree: f64| match family {
        Family::Normal => degree.sqrt(),
        _ => degree / (4.0 * degree * degree - 1.0).sqrt(),
    };
    let entry = |row: usize, column: usize| {
        if row.abs_diff(column) == 1 { coefficient(row.max(column) as f64) } else { 0.0 }
    };
    let eigen = DMatrix::from_fn(count, count, entry).symmetric_eigen();
    let mut points: Vec<_> =
        (0..count).map(|at| (eigen.eigenvalues[at], eigen.eigenvectors[(0, at)].powi(2))).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    // Exact symmetry puts a middle point on the mean itself, and not a rounding error beside it.
    let mirrored = points.iter().zip(points.iter().rev());
    mirrored.map(|(point, mirror)| ((point.0 - mirror.0) / 2.0, (point.1 + mirror.1) / 2.0)).collect()
}

/// Up to this many trials whose probability varies are as many booleans.
const FEW_TRIALS: f64 = 32.0;

impl Grounder<'_, '_> {
    pub fn draw(&mut self, family: Family, parameters: &[Term], span: Span) -> Term {
        let constant = |term| self.terms.as_constant(term);
        match (family, parameters, self.noise_points) {
            (Family::Normal, &[mean, variance], count) => {
                let deviation = self.terms.unary(Unary::Deviation, variance, span);
                match count {
                    _ if self.terms.as_constant(deviation) == Some(0.0) => mean,
                    Some(count) => self.points(family, count, [mean, deviation], span),
                    None => self.terms.draw(family, &[mean, deviation], span),
                }
            }
            (Family::Uniform, &[low, high], Some(count)) => {
                let half = self.terms.constant(0.5, span);
                let sums =
                    [self.terms.binary(Binary::Add, low, high, span), self.difference(high, low, span)];
                let halves = sums.map(|sum| self.terms.binary(Binary::Multiply, half, sum, span));
                let (points, is_in_order) = (
                    self.points(family, count, halves, span),
                    self.terms.binary(Binary::AtMost, low, high, span),
                );
                let backwards =
                    self.terms.undefined("the lower end of `Uniform` is above its upper end", span);
                self.terms.choice(is_in_order, points, backwards, span)
            }
            (Family::Binomial, &[trials, probability], _)
                if let (Some(trials @ 0.0..=FEW_TRIALS), None) =
                    (constant(trials), constant(probability)) =>
            {
                let draws = (0..trials as usize).map(|_| self.terms.bernoulli(probability, span)).collect();
                self.terms.fold(Binary::Add, draws, span)
            }
            _ => self.terms.draw(family, parameters, span),
        }
    }

    fn points(&mut self, family: Family, count: usize, [centre, scale]: [Term; 2], span: Span) -> Term {
        if self.terms.as_constant(scale) == Some(0.0) {
            return centre;
        }
        self.discretised.get_or_insert(span);
        let points = self.quadratures[usize::from(family == Family::Normal)]
            .get_or_insert_with(|| quadrature(family, count));
        let outcomes: Vec<_> =
            points.iter().map(|&(point, weight)| (point, self.terms.constant(weight, span))).collect();
        let draw = self.terms.discrete(Weights::Relative, &outcomes, span);
        let offset = self.terms.binary(Binary::Multiply, scale, draw, span);
        self.terms.binary(Binary::Add, centre, offset, span)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_have_the_moments_of_their_distribution() {
        for count in [3, 4, 9, 64] {
            for (noise, moments) in [
                (Family::Normal, [1.0, 0.0, 1.0, 0.0, 3.0]),
                (Family::Uniform, [1.0, 0.0, 1.0 / 3.0, 0.0, 0.2]),
            ] {
                let points = quadrature(noise, count);
                for (power, moment) in (0..).zip(moments) {
                    let found: f64 = points.iter().map(|(point, weight)| weight * point.powi(power)).sum();
                    assert!(
                        (found - moment).abs() < 1e-12,
                        "{noise:?}, {count} points, moment {power}: {found}"
                    );
                }
            }
        }
    }
}
