//! The expectation in any number of dimensions: each of some intervals of the draw is replaced by its mean.
//!
//! A kink in an interval then adds an error of at most its change of slope times `E max(w − mean, 0)` over that
//! interval, on the side that it bends to. A jump adds at most its size times the probability on one side of the
//! mean. So the error follows from how much the function varies along a line.

use xadd_core::Xadd;
use xadd_core::raw::Raw;

use super::variation::{Variation, beside};
use crate::accuracy::Accuracy;
use crate::distribution::Density;
use crate::error::Result;
use crate::finite;
use crate::motion::Motion;
use crate::rewrite::rewrite;
use crate::tolerance::MOST_INTERVALS;

/// An interval of the draw.
struct Interval {
    mean: f64,
    probability: f64,
    /// How far the truth may be below the sum over the means, and above it, if all the variation is in here.
    errors: (f64, f64),
}

impl Interval {
    fn new(density: &Density, from: f64, to: f64, variation: Variation) -> Self {
        let (probability, mean) = density.within(from, to);
        let [start, middle, end] = [from, mean, to].map(|draw| density.excess(draw));
        // The integral of `w − mean` from the mean to the end.
        let kink = (middle.loss - end.loss - (to - mean) * end.probability).max(0.0);
        let jump = variation.jumps
            * (start.probability - middle.probability).max(middle.probability - end.probability);
        Self { mean, probability, errors: (variation.concave * kink + jump, variation.convex * kink + jump) }
    }

    fn width(&self) -> f64 {
        self.errors.0 + self.errors.1
    }
}

/// The points that a function is to be summed over.
pub(super) struct Means {
    f: Xadd,
    outcomes: Vec<(f64, f64)>,
    /// What puts the sum on its side of the truth, and its error then.
    lift: f64,
    error: f64,
}

impl Means {
    /// They take up to half of the error.
    pub fn new(f: &Xadd, motion: &Motion, density: &Density, accuracy: &Accuracy) -> Result<Self> {
        // A maximum would steer a mean onto any lone point where f is high, and the draw never lands there.
        let from_left = rewrite(&f.raw(), Raw::clone, |test, children| {
            let strictness = test.fork().expect("it is a test").0;
            Raw::test(test.row(), beside(motion.rate(test.row()), strictness, false), children)
        });
        let variation = Variation::of(&from_left, motion, &motion.swept(density.low, density.high)?)?;
        let intervals =
            cut(density, variation, 0.5 * accuracy.width()).ok_or_else(|| accuracy.out_of_reach())?;
        let most = |error: fn(&Interval) -> f64| intervals.iter().map(error).fold(0.0, f64::max);
        let (lift, error) = accuracy.side.placement((-most(|it| it.errors.0), most(|it| it.errors.1)));
        let likely = intervals.iter().filter(|interval| interval.probability > 0.0);
        let outcomes = likely.map(|interval| (interval.mean, interval.probability)).collect();
        Ok(Self { f: from_left.on(f.store()), outcomes, lift, error })
    }

    pub fn count(&self) -> usize {
        self.outcomes.len()
    }

    /// The expectation wherever that is finite, and its error.
    pub fn sum(&self, motion: &Motion, accuracy: &Accuracy) -> Result<(Xadd, f64)> {
        let rest = Accuracy { epsilon: accuracy.epsilon - self.error, ..accuracy.clone() };
        let (sum, spent) = finite::sum(&self.f, motion, &self.outcomes, &rest)?;
        Ok((sum.plus(1.0, &motion.on.leaf(self.lift)?)?, self.error + spent))
    }
}

/// Few intervals that cover the draw's range, each with errors that are at most `width` apart.
fn cut(density: &Density, variation: Variation, width: f64) -> Option<Vec<Interval>> {
    let (mut intervals, mut from) = (Vec::new(), density.low);
    while intervals.len() < MOST_INTERVALS {
        let up_to =
            |to: f64| Some(Interval::new(density, from, to, variation)).filter(|it| it.width() <= width);
        if let Some(last) = up_to(density.high) {
            intervals.push(last);
            return Some(intervals);
        }
        // Bisection, until the interval is within a hundredth of the longest that will do.
        let (mut short, mut long, mut best) = (from, density.high, None);
        while long - short > 0.01 * (short - from) {
            let middle = short.midpoint(long);
            match up_to(middle) {
                _ if width == 0.0 || middle <= short || middle >= long => return None,
                Some(interval) => (short, best) = (middle, Some(interval)),
                None => long = middle,
            }
        }
        intervals.push(best?);
        from = short;
    }
    None
}
