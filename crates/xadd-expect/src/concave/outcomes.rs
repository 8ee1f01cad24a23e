//! Finitely many outcomes that stand in for a draw, for one side of the mean of a concave function.
//!
//! The draw is cut into intervals. Putting each interval's probability on its mean can only raise the expectation
//! (Jensen). Putting it on the two ends, with the same mean, can only lower it (Edmundson and Madansky).

use lp_oracle::Side;

use crate::distribution::{Density, Distribution};

pub(super) struct Outcomes {
    /// Values, with their probabilities.
    pub list: Vec<(f64, f64)>,
    /// The most that they can miss the mean by, for each unit by which the function's slope falls.
    pub error_per_turn: f64,
}

impl Outcomes {
    /// Outcomes that miss the mean of a typical function `f` by about `width`, if `most` will do.
    pub fn new(
        draw: &Distribution,
        side: Side,
        f: impl Fn(f64) -> f64,
        width: f64,
        most: usize,
    ) -> Option<Self> {
        let mut outcomes = Self { list: draw.law().atoms.clone(), error_per_turn: 0.0 };
        for (density, probability) in &draw.law().densities {
            let intervals = cut(density, &f, width, most)?;
            let list = if side == Side::Upper { means(&intervals) } else { ends(&intervals) };
            outcomes.list.extend(list.into_iter().map(|(value, weight)| (value, probability * weight)));
            outcomes.error_per_turn +=
                probability * intervals.iter().map(Interval::error_per_turn).fold(0.0, f64::max);
        }
        (outcomes.list.len() <= most).then_some(outcomes)
    }
}

/// An interval of the draw.
#[derive(Clone, Copy)]
struct Interval {
    ends: [f64; 2],
    mean: f64,
    probability: f64,
}

impl Interval {
    fn new(density: &Density, ends @ [from, to]: [f64; 2]) -> Self {
        let (probability, mean) = density.within(from, to);
        Self { ends, mean, probability }
    }

    /// The probabilities of its ends that keep its mean.
    fn weights(&self) -> [f64; 2] {
        let [from, to] = self.ends;
        let share = if from < to { (self.mean - from) / (to - from) } else { 0.0 };
        [self.probability * (1.0 - share), self.probability * share]
    }

    /// How far apart its two bounds are, for one function.
    fn width(&self, f: impl Fn(f64) -> f64) -> f64 {
        let ([from, to], [first, last]) = (self.ends, self.weights());
        self.probability * f(self.mean) - first * f(from) - last * f(to)
    }

    /// The same for a fall in slope of 1 at the worst place, which is the mean.
    fn error_per_turn(&self) -> f64 {
        self.width(|draw| (self.mean - draw).min(0.0))
    }
}

/// At most `most` intervals whose two bounds on the expectation of `f` are `width` apart. The widest is cut at its mean.
fn cut(density: &Density, f: impl Fn(f64) -> f64, width: f64, most: usize) -> Option<Vec<Interval>> {
    let measured = |ends| {
        let interval = Interval::new(density, ends);
        (interval, interval.width(&f).abs())
    };
    let mut list = vec![measured([density.low, density.high])];
    while list.iter().map(|(_, width)| width).sum::<f64>() > width {
        let widest =
            (0..list.len()).max_by(|&a, &b| list[a].1.total_cmp(&list[b].1)).filter(|_| list.len() < most)?;
        let Interval { ends: [from, to], mean, .. } = list[widest].0;
        list.splice(widest..=widest, [measured([from, mean]), measured([mean, to])]);
    }
    Some(list.into_iter().map(|(interval, _)| interval).collect())
}

fn means(intervals: &[Interval]) -> Vec<(f64, f64)> {
    let outcomes = intervals.iter().map(|interval| (interval.mean, interval.probability));
    outcomes.filter(|(_, probability)| *probability > 0.0).collect()
}

fn ends(intervals: &[Interval]) -> Vec<(f64, f64)> {
    let all: Vec<_> = intervals.iter().flat_map(|it| it.ends.into_iter().zip(it.weights())).collect();
    let joined = all.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|end| end.1).sum()));
    joined.filter(|(_, probability)| *probability > 0.0).collect()
}
