//! A distribution as point masses and densities, whatever family it came from.

use rand::{Rng, RngExt};

use super::density::{Branch, Density};
use super::shape::Shape;

#[derive(Debug, PartialEq)]
pub(crate) struct Law {
    /// Values with their probabilities, in rising order.
    pub atoms: Vec<(f64, f64)>,
    /// Densities on intervals that lie apart, with their probabilities.
    pub densities: Vec<(Density, f64)>,
    /// The least and the largest value, with the tails that were dropped.
    pub support: (f64, f64),
    source: Source,
}

/// How a value is drawn.
#[derive(Debug, PartialEq)]
enum Source {
    /// From the atoms, which have these cumulative probabilities.
    Atoms(Vec<f64>),
    /// As a function of a standard variable, whose kept range the branches cover in order.
    Standard(Shape, Vec<Branch>),
}

/// Sorts the outcomes, joins equal values, and divides their weights by `total`.
fn tidy(mut outcomes: Vec<(f64, f64)>, total: f64) -> Vec<(f64, f64)> {
    outcomes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let joined = outcomes.chunk_by(|a, b| a.0 == b.0);
    let joined =
        joined.map(|same| (same[0].0 + 0.0, same.iter().map(|outcome| outcome.1).sum::<f64>() / total));
    joined.filter(|(_, probability)| *probability > 0.0).collect()
}

impl Law {
    /// Values with weights, of which some are positive.
    pub fn finite(outcomes: Vec<(f64, f64)>) -> Self {
        let total = outcomes.iter().map(|outcome| outcome.1).sum();
        let atoms = tidy(outcomes, total);
        let cumulative = atoms.iter().scan(0.0, |sum, atom| {
            *sum += atom.1;
            Some(*sum)
        });
        let (source, support) = (Source::Atoms(cumulative.collect()), (atoms[0].0, atoms[atoms.len() - 1].0));
        Self { atoms, densities: Vec::new(), support, source }
    }

    /// A piecewise affine function of a standard variable.
    pub fn standard(shape: Shape, branches: Vec<Branch>) -> Self {
        let mass = |branches: &[Branch]| branches.iter().map(|branch| branch.probability(shape)).sum::<f64>();
        let likely = branches.iter().filter(|branch| branch.probability(shape) > 0.0);
        let (constant, mut varying): (Vec<Branch>, Vec<Branch>) =
            likely.partition(|branch| branch.range().0 == branch.range().1);
        let atoms = constant.iter().map(|branch| (branch.range().0, branch.probability(shape))).collect();
        if varying.is_empty() {
            return Self::finite(atoms);
        }
        varying.sort_by(|a, b| a.range().0.total_cmp(&b.range().0));
        let (total, mut reach) = (mass(&branches), f64::NEG_INFINITY);
        let connected = varying.chunk_by(|before, after| {
            reach = reach.max(before.range().1);
            after.range().0 <= reach
        });
        let densities = connected.map(|group| (Density::new(shape, group), mass(group) / total)).collect();
        let mut uncut = branches.clone();
        (uncut[0].from, uncut[branches.len() - 1].to) = shape.support();
        let support = hull(uncut.iter().map(Branch::range));
        Self { atoms: tidy(atoms, total), densities, support, source: Source::Standard(shape, branches) }
    }

    /// The least and the largest value that is kept.
    pub fn range(&self) -> (f64, f64) {
        let atoms = self.atoms.first().into_iter().chain(self.atoms.last()).map(|atom| (atom.0, atom.0));
        hull(atoms.chain(self.densities.iter().map(|(density, _)| (density.low, density.high))))
    }

    pub fn mean(&self) -> f64 {
        let densities = self.densities.iter().map(|(density, probability)| (density.mean, *probability));
        self.atoms.iter().copied().chain(densities).map(|(value, probability)| value * probability).sum()
    }

    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        match &self.source {
            Source::Atoms(cumulative) => {
                let level: f64 = rng.random();
                self.atoms[cumulative.partition_point(|sum| *sum <= level).min(self.atoms.len() - 1)].0
            }
            Source::Standard(shape, branches) => {
                let x = shape.sample(rng).clamp(branches[0].from, branches[branches.len() - 1].to);
                branches[branches.partition_point(|branch| branch.to < x)].at(x)
            }
        }
    }

    /// The law of `slope·w + intercept`, where `line(w)` gives the two, and changes only at `breaks`.
    pub fn mapped(&self, breaks: &[f64], mut line: impl FnMut(f64) -> (f64, f64)) -> Self {
        let Source::Standard(shape, branches) = &self.source else {
            let image = |&(value, probability): &(f64, f64)| {
                let (slope, intercept) = line(value);
                (slope * value + intercept, probability)
            };
            return Self::finite(self.atoms.iter().map(image).collect());
        };
        let mut images = Vec::new();
        for branch in branches {
            let cuts = breaks.iter().map(|at| (at - branch.offset) / branch.scale);
            let mut ends: Vec<f64> = cuts.filter(|x| branch.from < *x && *x < branch.to).collect();
            ends.extend([branch.from, branch.to]);
            ends.sort_by(f64::total_cmp);
            ends.dedup();
            images.extend(ends.array_windows().map(|&[from, to]| {
                let (slope, intercept) = line(branch.at(from.midpoint(to)));
                Branch { from, to, offset: slope * branch.offset + intercept, scale: slope * branch.scale }
            }));
        }
        Self::standard(*shape, images)
    }
}

fn hull(ranges: impl Iterator<Item = (f64, f64)>) -> (f64, f64) {
    ranges.fold((f64::INFINITY, f64::NEG_INFINITY), |all, range| (all.0.min(range.0), all.1.max(range.1)))
}
