//! The continuous part of a distribution, as the expectation reads it.

use std::sync::OnceLock;

use super::shape::{Shape, Tail};
use super::table::Table;

/// Where a standard variable X is between `from` and `to`, the draw is `offset + scale·X`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Branch {
    pub from: f64,
    pub to: f64,
    pub offset: f64,
    pub scale: f64,
}

impl Branch {
    pub fn at(&self, x: f64) -> f64 {
        if self.scale == 0.0 { self.offset } else { self.offset + self.scale * x }
    }

    /// The least and the largest draw.
    pub fn range(&self) -> (f64, f64) {
        let (first, last) = (self.at(self.from), self.at(self.to));
        (first.min(last), first.max(last))
    }

    pub fn probability(&self, shape: Shape) -> f64 {
        shape.tail(self.from).probability - shape.tail(self.to).probability
    }

    /// The X that gives a draw, or the end that is nearest to it.
    fn standard(&self, draw: f64) -> f64 {
        ((draw - self.offset) / self.scale).clamp(self.from, self.to)
    }
}

/// What a draw w leaves above a threshold t.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Excess {
    /// P(w > t).
    pub probability: f64,
    /// The loss function, E max(w − t, 0). It is convex, and its slope is minus the probability.
    pub loss: f64,
}

#[derive(Clone, Debug, PartialEq)]
struct Component {
    branch: Branch,
    weight: f64,
    /// The tail of X at the end of the branch where the draw is largest.
    top: Tail,
}

/// A distribution with a density that is positive on one interval.
#[derive(Debug)]
pub(crate) struct Density {
    shape: Shape,
    components: Vec<Component>,
    pub low: f64,
    pub high: f64,
    pub mean: f64,
    table: OnceLock<Table>,
}

impl PartialEq for Density {
    fn eq(&self, other: &Self) -> bool {
        (self.shape, &self.components) == (other.shape, &other.components)
    }
}

impl Density {
    /// The draw, given that X is in one of some branches. None is constant, and their ranges leave no gap.
    pub fn new(shape: Shape, branches: &[Branch]) -> Self {
        let weight = 1.0 / branches.iter().map(|branch| branch.probability(shape)).sum::<f64>();
        let mut components: Vec<Component> = Vec::new();
        for &(mut branch) in branches {
            // So the two halves of |w| become one, which halves the work.
            if shape.is_symmetric() && branch.scale < 0.0 {
                branch = Branch { from: -branch.to, to: -branch.from, scale: -branch.scale, ..branch };
            }
            let top = shape.tail(if branch.scale > 0.0 { branch.to } else { branch.from });
            match components.iter_mut().find(|component| component.branch == branch) {
                Some(same) => same.weight += weight,
                None => components.push(Component { branch, weight, top }),
            }
        }
        let low = branches.iter().map(|branch| branch.range().0).fold(f64::INFINITY, f64::min);
        let high = branches.iter().map(|branch| branch.range().1).fold(f64::NEG_INFINITY, f64::max);
        let mut density = Self { shape, components, low, high, mean: 0.0, table: OnceLock::new() };
        density.mean = density.moments_above(f64::NEG_INFINITY, 0.0).loss;
        density
    }

    #[inline]
    pub fn excess(&self, threshold: f64) -> Excess {
        if threshold >= self.high {
            Excess::default()
        } else if threshold <= self.low {
            Excess { probability: 1.0, loss: self.mean - threshold }
        } else {
            let exact = |threshold| {
                let Excess { probability, loss } = self.moments_above(threshold, threshold);
                [probability, loss]
            };
            let table = self.table.get_or_init(|| Table::new(self.low, self.high, exact));
            let [probability, loss] = table.get(threshold).unwrap_or_else(|| exact(threshold));
            Excess { probability, loss }
        }
    }

    /// The probability of an interval, and the mean of the draws in it.
    pub fn within(&self, from: f64, to: f64) -> (f64, f64) {
        let (start, end) = (self.excess(from), self.excess(to));
        let probability = start.probability - end.probability;
        let moment = (start.loss - end.loss - (to - from) * end.probability).max(0.0);
        (probability, if probability > 0.0 { (from + moment / probability).min(to) } else { to })
    }

    /// A draw that about this share of the probability is under: within a hundredth of the smaller side's.
    pub fn quantile(&self, share: f64) -> f64 {
        let (mut low, mut high) = (self.low, self.high);
        loop {
            let middle = low.midpoint(high);
            let surplus = 1.0 - self.excess(middle).probability - share;
            if surplus.abs() < 0.01 * share.min(1.0 - share) || middle <= low || middle >= high {
                return middle;
            }
            *(if surplus < 0.0 { &mut low } else { &mut high }) = middle;
        }
    }

    /// The probability that the draw is above a threshold, and the integral of `draw − origin` there.
    fn moments_above(&self, threshold: f64, origin: f64) -> Excess {
        let mut sum = Excess::default();
        for Component { branch, weight, top } in &self.components {
            let (tail, weight) = (self.shape.tail(branch.standard(threshold)), weight.copysign(branch.scale));
            let probability = weight * (tail.probability - top.probability);
            sum.probability += probability;
            sum.loss +=
                (branch.offset - origin) * probability + branch.scale * weight * (tail.moment - top.moment);
        }
        sum
    }

    /// Bounds on the density between two draws, below and above. The second may be infinite.
    pub fn bounds(&self, from: f64, to: f64) -> (f64, f64) {
        let (mut least, mut most) = (0.0, 0.0);
        for Component { branch, weight, .. } in &self.components {
            let (low, high) = branch.range();
            if to <= low || from >= high {
                continue;
            }
            let (first, last) = (branch.standard(from), branch.standard(to));
            let turn = self.shape.turning_point().clamp(first.min(last), first.max(last));
            let [a, b, c] = [first, turn, last].map(|x| self.shape.density(x) * weight / branch.scale.abs());
            most += a.max(b).max(c);
            if low <= from && to <= high {
                least += a.min(b).min(c);
            }
        }
        (least, most)
    }
}
