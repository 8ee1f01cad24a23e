//! Draws with a few listed outcomes, as booleans with probabilities.
use super::algebra::Algebra;
use super::diagram::{Diagram, Entry};
use super::slot::{Definition, Meaning, Slot};
use super::translate::Translator;
use crate::model::Rule;
use crate::model::formula::{Binary, Flaw, Kind, Weights};
use crate::tolerance;

fn no_probability(number: f64) -> String {
    if number.is_finite() {
        // Ten digits leave out the rounding of a sum.
        let shown: f64 = format!("{number:.10e}").parse().unwrap_or(number);
        format!("the probability {shown} is outside [0, 1]")
    } else {
        "the probability is infinite or undefined, as by a division by zero".to_owned()
    }
}

struct Outcome {
    value: Diagram,
    weight: Diagram,
}

impl Algebra {
    /// Replaces each leaf by what `judge` makes of it, which must be a constant for it to be a probability.
    fn judged(&mut self, diagram: Diagram, judge: impl Fn(f64) -> Result<f64, String>) -> Diagram {
        let cases = self.by_cases(diagram);
        self.map_leaves(cases, |this, leaf| {
            let Entry::Value(value) = this.store.entry(leaf).clone() else { return leaf };
            match value.as_constant().map(&judge) {
                Some(Ok(probability)) => this.store.leaf(probability),
                Some(Err(message)) => this.fault(Flaw::Undefined, message),
                None => {
                    this.not_linear("the expected value under a probability that is a function", &[&value])
                }
            }
        })
    }

    pub fn as_probability(&mut self, diagram: Diagram) -> Diagram {
        self.judged(diagram, |probability| match probability.clamp(0.0, 1.0) {
            clamped if (clamped - probability).abs() <= tolerance::PROBABILITY => Ok(clamped),
            _ => Err(no_probability(probability)),
        })
    }

    /// The option whose position has these bits, the highest first.
    fn select(&mut self, bits: &[Diagram], mut options: Vec<Diagram>) -> Diagram {
        for &bit in bits.iter().rev() {
            options = options.chunks(2).map(|pair| self.choose(bit, pair[pair.len() - 1], pair[0])).collect();
        }
        options.first().copied().unwrap_or(Diagram::ZERO)
    }
}

impl<'a> Translator<'a> {
    /// A boolean with this chance. A fault in the chance moves to the value, where a guard may yet remove it.
    pub fn coin(&mut self, rule: &Rule, position: usize, chance: Diagram) -> Diagram {
        let (faults, chance) = self.algebra.faults_apart(chance);
        let value = if self.algebra.store.summary(chance).certain {
            chance
        } else {
            // Mixing chances can round to just above 1.
            let chance = self.algebra.binary(Binary::Min, chance, Diagram::ONE);
            let (meaning, name) = (Meaning::Draw(rule.address(), position), self.name.unwrap_or("draw"));
            self.algebra.read(Slot::new(meaning, Definition::Rule(chance), Kind::Boolean, self.latest, name))
        };
        self.algebra.binary(Binary::Add, faults, value)
    }

    /// `n` outcomes take about `log n` booleans, each conditional on those before it.
    pub fn discrete(&mut self, rule: &Rule, weights: Weights, operands: &'a [Rule]) -> Diagram {
        let (mut total, mut possible) = (Diagram::ZERO, Vec::new());
        for [value, weight] in operands.as_chunks().0 {
            let weight = self.value(weight);
            let weight = self.algebra.judged(weight, |weight| match weight {
                _ if weight >= -tolerance::PROBABILITY && weight.is_finite() => Ok(weight.max(0.0)),
                _ => Err(no_probability(weight)),
            });
            total = self.algebra.binary(Binary::Add, total, weight);
            let weight = self.algebra.faults_apart(weight).1;
            possible.extend((weight != Diagram::ZERO).then(|| Outcome { value: self.value(value), weight }));
        }
        let faults = self.algebra.judged(total, |total| match weights {
            Weights::Probabilities if (total - 1.0).abs() > tolerance::PROBABILITY_SUM => {
                Err(format!("the probabilities add up to {total}, not 1"))
            }
            Weights::Relative if total == 0.0 => Err("the weights are all 0".to_owned()),
            _ => Ok(0.0),
        });
        let value = self.halve(rule, possible);
        self.algebra.binary(Binary::Add, faults, value)
    }

    /// Draws a half of the outcomes, then a half of that, until one is left.
    fn halve(&mut self, rule: &Rule, outcomes: Vec<Outcome>) -> Diagram {
        // The weights of the outcomes, of their pairs, of the pairs of those, and so on.
        let mut levels = vec![outcomes.iter().map(|outcome| outcome.weight).collect::<Vec<_>>()];
        while let Some(level) = levels.last().filter(|level| level.len() > 1) {
            let add = |pair: &[Diagram]| {
                self.algebra.binary(Binary::Add, pair[0], pair.get(1).copied().unwrap_or(Diagram::ZERO))
            };
            levels.push(level.chunks(2).map(add).collect());
        }
        let mut bits = Vec::new();
        for (groups, halves) in levels.iter().rev().zip(levels.iter().rev().skip(1)) {
            let mut chances = vec![Diagram::ZERO; groups.len()];
            for (group, &second_half) in halves.iter().skip(1).step_by(2).enumerate() {
                let chance = self.algebra.binary(Binary::Divide, second_half, groups[group]);
                // A group that cannot be drawn gives 0 / 0.
                chances[group] = self.algebra.faults_apart(chance).1;
            }
            let chance = self.algebra.select(&bits, chances);
            bits.push(self.coin(rule, bits.len(), chance));
        }
        self.algebra.select(&bits, outcomes.into_iter().map(|outcome| outcome.value).collect())
    }
}
