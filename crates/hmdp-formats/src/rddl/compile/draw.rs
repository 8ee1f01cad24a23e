//! Random draws, as booleans with chances.
use super::algebra::{Algebra, Meaning, Slot};
use super::diagram::{Diagram, Node};
use super::translate::Translator;
use crate::rddl::ground::{Number, Term};
use crate::rddl::lifted::Weights;
use crate::rddl::operator::{Binary, Kind};

/// How far rounding may carry a probability outside [0, 1].
const ROUNDING: f64 = 1e-9;
/// How far the probabilities of a `Discrete` may be from adding up to 1. Files give few digits, and pyRDDLGym
/// allows this much.
const SUM_TOLERANCE: f64 = 1.001e-5;

fn no_probability(number: f64) -> String {
    if number.is_finite() {
        format!("the probability {number} is outside [0, 1]")
    } else {
        "the probability is infinite or undefined, as by a division by zero".to_owned()
    }
}

struct Outcome {
    value: Diagram,
    weight: Diagram,
}

impl Translator<'_> {
    /// Replaces each leaf by what `judge` makes of it, which must be a constant for it to be a probability.
    fn judged(&mut self, diagram: Diagram, judge: impl Fn(f64) -> Result<f64, String>) -> Diagram {
        let cases = self.algebra.by_cases(diagram);
        self.algebra.map_leaves(cases, |algebra, leaf| {
            let Node::Value(value) = algebra.store.node(leaf).clone() else { return leaf };
            match value.as_constant().map(&judge) {
                Some(Ok(probability)) => algebra.store.leaf(probability),
                Some(Err(message)) => algebra.invalid(message),
                None => {
                    algebra.not_linear("the expected value under a probability that is a function", &[&value])
                }
            }
        })
    }

    pub fn as_probability(&mut self, diagram: Diagram) -> Diagram {
        self.judged(diagram, |probability| match probability.clamp(0.0, 1.0) {
            clamped if (clamped - probability).abs() <= ROUNDING => Ok(clamped),
            _ => Err(no_probability(probability)),
        })
    }

    /// 0 where a diagram is sound, and its fault elsewhere; then the diagram with 0 in place of its faults.
    fn faults_apart(&mut self, diagram: Diagram) -> (Diagram, Diagram) {
        if self.algebra.store.summary(diagram).sound {
            return (Diagram::ZERO, diagram);
        }
        let mut kept = |sound: bool| {
            let keep = |algebra: &mut Algebra, leaf| {
                if algebra.store.summary(leaf).sound == sound { leaf } else { Diagram::ZERO }
            };
            self.algebra.map_leaves(diagram, keep)
        };
        (kept(false), kept(true))
    }

    /// A boolean with this chance. A fault in the chance moves to the value, where a guard may yet remove it.
    pub fn draw(&mut self, term: Term, position: usize, chance: Diagram) -> Diagram {
        let (faults, chance) = self.faults_apart(chance);
        let value = if self.algebra.store.summary(chance).certain {
            chance
        } else {
            let meaning = Meaning::Draw(term, position);
            self.algebra.read(Slot {
                meaning,
                kind: Kind::Boolean,
                rank: self.latest,
                definition: Some(chance),
            })
        };
        self.algebra.binary(Binary::Add, faults, value)
    }

    /// `n` outcomes take about `log n` booleans, each conditional on those before it.
    pub fn discrete(&mut self, term: Term, weights: Weights, outcomes: &[(Number, Term)]) -> Diagram {
        let (mut total, mut possible) = (Diagram::ZERO, Vec::new());
        for &(value, weight) in outcomes {
            let weight = self.value(weight);
            let weight = self.judged(weight, |weight| match weight {
                _ if weight >= -ROUNDING && weight.is_finite() => Ok(weight.max(0.0)),
                _ => Err(no_probability(weight)),
            });
            total = self.algebra.binary(Binary::Add, total, weight);
            let weight = self.faults_apart(weight).1;
            possible.extend(
                (weight != Diagram::ZERO)
                    .then(|| Outcome { value: self.algebra.store.leaf(value.get()), weight }),
            );
        }
        let faults = self.judged(total, |total| match weights {
            Weights::Probabilities if (total - 1.0).abs() > SUM_TOLERANCE => {
                Err(format!("the probabilities add up to {total}, not 1"))
            }
            Weights::Relative if total == 0.0 => Err("the weights are all 0".to_owned()),
            _ => Ok(0.0),
        });
        let value = self.halve(term, possible);
        self.algebra.binary(Binary::Add, faults, value)
    }

    /// Draws a half of the outcomes, then a half of that, until one is left.
    fn halve(&mut self, term: Term, outcomes: Vec<Outcome>) -> Diagram {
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
                chances[group] = self.faults_apart(chance).1;
            }
            let chance = self.select(&bits, chances);
            bits.push(self.draw(term, bits.len(), chance));
        }
        self.select(&bits, outcomes.into_iter().map(|outcome| outcome.value).collect())
    }

    /// The option whose position has these bits, the highest first.
    fn select(&mut self, bits: &[Diagram], mut options: Vec<Diagram>) -> Diagram {
        for &bit in bits.iter().rev() {
            options = options
                .chunks(2)
                .map(|pair| self.algebra.choose(bit, pair[pair.len() - 1], pair[0]))
                .collect();
        }
        options.first().copied().unwrap_or(Diagram::ZERO)
    }
}
