//! Distributions that are rewritten as a few discrete draws.
use nalgebra::DMatrix;

use super::Term;
use super::expand::Grounder;
use crate::rddl::lifted::{Noise, Weights};
use crate::rddl::operator::{Binary, Unary};
use crate::rddl::remark::Span;

/// Gauss's points and weights for the standard normal, or the uniform on [-1, 1]. With `count` of them,
/// the first `2 * count - 1` moments are exact.
fn quadrature(noise: Noise, count: usize) -> Vec<(f64, f64)> {
    // Golub and Welsch: the eigenvalues of the orthogonal polynomials' recurrence.
    let coefficient = |degree: f64| match noise {
        Noise::Normal => degree.sqrt(),
        Noise::Uniform => degree / (4.0 * degree * degree - 1.0).sqrt(),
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

impl Grounder<'_, '_> {
    /// `Normal(mean, variance)` or `Uniform(low, high)`.
    pub fn noise(&mut self, noise: Noise, a: Term, b: Term, span: Span) -> Term {
        let (a, b) = (self.terms.shared(a), self.terms.shared(b));
        let (centre, scale) = match noise {
            Noise::Normal => (a, self.terms.unary(Unary::SQRT, b, span)),
            Noise::Uniform => {
                let half = self.terms.constant(0.5, span);
                let (sum, width) = (self.terms.binary(Binary::Add, a, b, span), self.difference(b, a, span));
                let mut halved = |term| self.terms.binary(Binary::Multiply, half, term, span);
                (halved(sum), halved(width))
            }
        };
        let count = match (self.terms.as_constant(scale), self.noise_points) {
            (Some(0.0), _) => return centre,
            (Some(scale), _) if scale < 0.0 || !scale.is_finite() => {
                return self
                    .terms
                    .unsupported("the spread of this distribution is negative or infinite", span);
            }
            (_, Some(count)) => count,
            (_, None) => {
                let message = format!(
                    "`{noise:?}` is a continuous distribution, so the model is not piecewise linear; \
                     `--noise-points K` replaces it with K weighted points"
                );
                return self.terms.unsupported(&message, span);
            }
        };
        self.discretised.get_or_insert(span);
        let points = self.quadratures[noise as usize].get_or_insert_with(|| quadrature(noise, count));
        let outcomes: Vec<_> =
            points.iter().map(|&(point, weight)| (point, self.terms.constant(weight, span))).collect();
        let draw = self.terms.discrete(Weights::Relative, &outcomes, span);
        let offset = self.terms.binary(Binary::Multiply, scale, draw, span);
        self.terms.binary(Binary::Add, centre, offset, span)
    }

    pub fn binomial(&mut self, trials: Term, probability: Term, span: Span) -> Term {
        const MOST_TRIALS: f64 = 32.0;
        let Some(trials) =
            self.terms.as_constant(trials).filter(|trials| (0.0..=MOST_TRIALS).contains(trials))
        else {
            let message = format!(
                "`Binomial` has a piecewise linear form here only for a fixed number of trials, up to {MOST_TRIALS}"
            );
            return self.terms.unsupported(&message, span);
        };
        let probability = self.terms.shared(probability);
        let draws = (0..trials as usize).map(|_| self.terms.bernoulli(probability, span)).collect();
        self.terms.fold(Binary::Add, draws, span)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_have_the_moments_of_their_distribution() {
        for count in [3, 4, 9, 64] {
            for (noise, moments) in [
                (Noise::Normal, [1.0, 0.0, 1.0, 0.0, 3.0]),
                (Noise::Uniform, [1.0, 0.0, 1.0 / 3.0, 0.0, 0.2]),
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
