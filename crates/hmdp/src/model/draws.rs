//! Random rules. Each is drawn anew at each step, independently of the others. Its clones are the same draw.
use xadd_expect::Distribution;

use super::formula::{Operation, Weights};
use super::rule::Rule;

impl Rule {
    /// A number that is drawn anew at each step. Each call makes an independent draw, and the clones of one
    /// rule have one value within a step. The same goes for the other kinds of draw.
    pub fn draw(distribution: Distribution) -> Self {
        Self::formula(Operation::Draw(distribution), [])
    }

    /// A draw whose parameters are rules. The family and its parameters are those of [`Distribution::named`].
    ///
    /// Each parameter must have finitely many values, as data by step or by label have. The location of a
    /// `normal`, `laplace`, `uniform` or `triangular` draw may be piecewise linear in anything.
    pub fn draw_from(family: &str, parameters: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        let parameters: Vec<Self> = parameters.into_iter().map(Into::into).collect();
        Self::formula(Operation::DrawFrom(family.to_owned()), parameters)
    }

    /// 1 with this probability, else 0. The probability must have finitely many values.
    pub fn bernoulli(probability: impl Into<Self>) -> Self {
        Self::formula(Operation::Bernoulli, [probability.into()])
    }

    /// One of some values, each given with its probability. The probabilities must add up to 1.
    pub fn discrete(outcomes: impl IntoIterator<Item = (impl Into<Self>, impl Into<Self>)>) -> Self {
        Self::one_of(Weights::Probabilities, outcomes)
    }

    /// One of some values, each with a probability in proportion to its weight.
    pub fn weighted(outcomes: impl IntoIterator<Item = (impl Into<Self>, impl Into<Self>)>) -> Self {
        Self::one_of(Weights::Relative, outcomes)
    }

    fn one_of(
        weights: Weights,
        outcomes: impl IntoIterator<Item = (impl Into<Self>, impl Into<Self>)>,
    ) -> Self {
        let operands = outcomes.into_iter().flat_map(|(value, weight)| [value.into(), weight.into()]);
        Self::formula(Operation::Discrete(weights), operands.collect::<Vec<Self>>())
    }

    /// The same rule, with a name for its draws in errors and in the built model.
    pub fn named(&self, name: impl Into<String>) -> Self {
        Self::formula(Operation::Named(name.into()), [self.clone()])
    }
}
