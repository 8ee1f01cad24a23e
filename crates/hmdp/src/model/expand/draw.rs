//! Draws from distributions. Where the parameters vary, each of their values has a draw, and a rule picks one.
use xadd_expect::{Distribution, Error};

use super::algebra::Algebra;
use super::diagram::{Diagram, Entry};
use super::slot::{Definition, Meaning, Slot};
use super::translate::Translator;
use crate::model::Rule;
use crate::model::formula::{Binary, Flaw, Interval, Kind, Unary};

/// What making a distribution counts for, in steps of work on diagrams.
const STEPS_TO_MAKE: usize = 500;

/// How many of a family's parameters, from the first, move with its location.
fn located_parameters(family: &str) -> usize {
    match family {
        "normal" | "laplace" => 1,
        "uniform" => 2,
        "triangular" => 3,
        _ => 0,
    }
}

impl Algebra {
    /// The values of a parameter, and the same diagram with their positions for leaves.
    fn numbered(&mut self, parameter: Diagram, family: &str) -> (Diagram, Vec<f64>) {
        let (cases, mut values) = (self.by_cases(parameter), Vec::new());
        let numbered = self.map_leaves(cases, |this, leaf| {
            let Entry::Value(value) = this.store.entry(leaf).clone() else { return leaf };
            let Some(constant) = value.as_constant() else {
                return this.not_linear(
                    &format!("a parameter of the {family} distribution that is a function"),
                    &[&value],
                );
            };
            values.push(constant);
            this.store.leaf(values.len() as f64 - 1.0)
        });
        (numbered, values)
    }
}

impl<'a> Translator<'a> {
    /// One of the draws that decide `rule`.
    pub fn draw(&mut self, rule: &Rule, position: usize, distribution: Distribution) -> Diagram {
        let range = Interval::from(distribution.range());
        if range.width() == 0.0 {
            return self.algebra.store.leaf(range.low);
        }
        let description = match self.name {
            Some(name) => format!("the draw `{name}`"),
            None => format!("a draw from the {} distribution", distribution.name()),
        };
        let kind = if distribution.is_whole() { Kind::Integer } else { Kind::Real };
        let (meaning, name) = (Meaning::Draw(rule.address(), position), self.name.unwrap_or("draw"));
        let slot = Slot::new(meaning, Definition::Draw(distribution), kind, self.latest, name);
        self.algebra.read(Slot { description, ranges: [range; 2], ..slot })
    }

    pub fn draw_from(&mut self, rule: &Rule, family: &str, parameters: &'a [Rule]) -> Diagram {
        let mut parameters: Vec<_> = parameters.iter().map(|parameter| self.value(parameter)).collect();
        let (mut location, located) = (Diagram::ZERO, located_parameters(family).min(parameters.len()));
        if parameters[..located].iter().any(|&parameter| self.algebra.store.as_constant(parameter).is_none())
        {
            location = parameters[0];
            let shift = self.algebra.unary(Unary::Negate, location);
            for parameter in &mut parameters[1..located] {
                *parameter = self.algebra.binary(Binary::Add, *parameter, shift);
            }
            parameters[0] = Diagram::ZERO;
        }
        let draw = self.for_each_case(rule, family, parameters);
        self.combine(Binary::Add, location, draw)
    }

    /// The draw for each combination of values that the parameters take together.
    fn for_each_case(&mut self, rule: &Rule, family: &str, parameters: Vec<Diagram>) -> Diagram {
        // The leaves of `case` are positions in `combinations`.
        let (mut case, mut combinations) = (Diagram::ZERO, vec![Vec::new()]);
        for parameter in parameters {
            let (numbered, values) = self.algebra.numbered(parameter, family);
            let count = self.algebra.store.leaf(values.len() as f64);
            let shifted = self.algebra.binary(Binary::Multiply, case, count);
            let pairs = self.algebra.binary(Binary::Add, shifted, numbered);
            let (renumbered, pairs) = self.algebra.numbered(pairs, family);
            let extended = |pair: usize| {
                [&combinations[pair / values.len()][..], &[values[pair % values.len()]]].concat()
            };
            (case, combinations) =
                (renumbered, pairs.into_iter().map(|pair| extended(pair as usize)).collect());
        }
        let draws: Vec<_> =
            combinations.iter().map(|parameters| self.draw_with(rule, family, parameters)).collect();
        self.algebra.map_leaves(case, |algebra, leaf| {
            algebra.store.as_constant(leaf).map_or(leaf, |at| draws[at as usize])
        })
    }

    fn draw_with(&mut self, rule: &Rule, family: &str, parameters: &[f64]) -> Diagram {
        let key = (family.to_owned(), parameters.iter().map(|parameter| parameter.to_bits()).collect());
        if let Some((position, known)) = self.distributions.get(&key).cloned() {
            return self.draw(rule, position, known);
        } else if self.algebra.store.spend(0) {
            return Diagram::ABANDONED;
        }
        match Distribution::named(family, parameters) {
            Ok(distribution) => {
                self.algebra.store.spend(STEPS_TO_MAKE + distribution.outcomes().map_or(0, <[_]>::len) / 4);
                let position = self.distributions.len();
                self.distributions.insert(key, (position, distribution.clone()));
                self.draw(rule, position, distribution)
            }
            Err(error @ Error::BadParameter { .. }) => self.algebra.fault(Flaw::Undefined, error.to_string()),
            Err(error) => self.algebra.fault(Flaw::Mistaken, error.to_string()),
        }
    }
}
