//! RDDL's families of distributions, with their parameters as pyRDDLGym takes them.
use hmdp::formula::{Binary, Interval, Kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    /// Of a mean and a variance. Grounding replaces the variance by the standard deviation.
    Normal,
    Uniform,
    Exponential,
    Gamma,
    Weibull,
    Beta,
    Laplace,
    Poisson,
    Geometric,
    NegativeBinomial,
    Binomial,
}

impl Family {
    pub const ALL: [Self; 11] = [
        Self::Normal,
        Self::Uniform,
        Self::Exponential,
        Self::Gamma,
        Self::Weibull,
        Self::Beta,
        Self::Laplace,
        Self::Poisson,
        Self::Geometric,
        Self::NegativeBinomial,
        Self::Binomial,
    ];

    /// Its name in RDDL, and for [`hmdp::Distribution::named`].
    pub fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Normal => ("Normal", "normal"),
            Self::Uniform => ("Uniform", "uniform"),
            Self::Exponential => ("Exponential", "exponential"),
            Self::Gamma => ("Gamma", "gamma"),
            Self::Weibull => ("Weibull", "weibull"),
            Self::Beta => ("Beta", "beta"),
            Self::Laplace => ("Laplace", "laplace"),
            Self::Poisson => ("Poisson", "poisson"),
            Self::Geometric => ("Geometric", "geometric"),
            Self::NegativeBinomial => ("NegativeBinomial", "negative_binomial"),
            Self::Binomial => ("Binomial", "binomial"),
        }
    }

    pub fn parameters(self) -> &'static [Kind] {
        match self {
            Self::Exponential | Self::Poisson | Self::Geometric => &[Kind::Real],
            Self::Binomial => &[Kind::Integer, Kind::Real],
            _ => &[Kind::Real; 2],
        }
    }

    pub fn kind(self) -> Kind {
        match self {
            Self::Poisson | Self::Geometric | Self::NegativeBinomial | Self::Binomial => Kind::Integer,
            _ => Kind::Real,
        }
    }

    /// Holds the range that is kept of each distribution whose parameters lie in these intervals. The tails
    /// beyond it have a probability under e⁻⁴⁵, by Chernoff's bound.
    pub fn range(self, parameters: &[Interval]) -> Interval {
        let around =
            |centre: Interval, radius: f64| centre.binary(Binary::Add, Interval::new(-radius, radius));
        let (first, last) = (parameters[0], parameters[parameters.len() - 1].high.max(0.0));
        let far_out = |mean: f64| mean + 12.0 * mean.sqrt() + 60.0;
        let inverse = |parameter: Interval| 1.0 / parameter.low.max(0.0);
        match self {
            Self::Normal => around(first, 10.0 * last),
            Self::Laplace => around(first, 50.0 * last),
            Self::Uniform => first.hull(parameters[1]),
            Self::Exponential => Interval::new(0.0, 50.0 * last),
            Self::Gamma => Interval::new(0.0, far_out(first.high.max(0.0)) * last),
            Self::Beta => Interval::new(0.0, 1.0),
            Self::Poisson => Interval::new(0.0, far_out(last)),
            Self::Binomial => Interval::new(0.0, first.high.max(0.0)),
            Self::Weibull => Interval::new(0.0, far_out(inverse(first)).powf(inverse(first)) * last),
            Self::Geometric => Interval::new(0.0, far_out(1.0) * inverse(first)),
            Self::NegativeBinomial => {
                Interval::new(0.0, far_out(first.high.max(0.0)) * inverse(parameters[1]))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_range_of_a_family_holds_that_of_each_member() {
        let (mut checked, numbers) = (0, [0.01, 0.5, 1.0, 7.0, 300.0]);
        for family in Family::ALL {
            for pair in numbers.into_iter().flat_map(|a| numbers.map(|b| [a, b])) {
                let parameters = &pair[..family.parameters().len()];
                let Ok(member) = hmdp::Distribution::named(family.names().1, parameters) else { continue };
                let range =
                    family.range(&parameters.iter().copied().map(Interval::point).collect::<Vec<_>>());
                assert_eq!(range.hull(member.range().into()), range, "{member}");
                checked += 1;
            }
        }
        assert!(checked > 200);
    }
}
