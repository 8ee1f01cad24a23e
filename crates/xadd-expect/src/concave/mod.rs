//! One side of the expectation of a function that is concave around the focus.
//!
//! The function is replaced by a concave one on that side, and each draw by some [`Outcomes`]. The sum over those is
//! concave again, so a maximum over it is quick.

mod outcomes;

use std::ops::RangeInclusive;

use lp_oracle::Side;
use lp_oracle::dense::Lanes;
use outcomes::Outcomes;
use xadd_approx::{Compressed, Compressor, Focus};
use xadd_core::raw::Raw;
use xadd_core::{Store, Xadd};

use crate::accuracy::Accuracy;
use crate::distribution::Distribution;
use crate::error::Result;
use crate::finite;
use crate::motion::Motion;
use crate::tolerance::{FEW_COPIES, MOST_SHIFTS, SHARE_OF_OUTCOMES};

/// A draw, with the arguments that [`expectation`](crate::expectation) takes for it.
///
/// Unstable: not covered by the compatibility promise.
#[derive(Clone, Copy, Debug)]
pub struct Draw<'a> {
    /// Where it moves a point.
    pub direction: &'a [f64],
    /// How far.
    pub distribution: &'a Distribution,
    /// The box of the mean over it and the draws before it.
    pub on: &'a Store,
}

/// A concave bound on the mean of `f` over independent draws, and its error. It is close around the focus, and may be
/// off by any amount elsewhere. With no point in the focus, it is exact where the mean is flat at its largest.
///
/// There is none unless the accuracy has one side, and `f` is finite, and concave around `reached`: the points that
/// the draws lead to from the focus.
///
/// Unstable: not covered by the compatibility promise.
pub fn concave_expectation(
    f: &Xadd,
    reached: &Focus,
    draws: &[Draw<'_>],
    accuracy: &Accuracy,
) -> Result<Option<(Xadd, f64)>> {
    accuracy.check()?;
    let mut motions = Vec::<(Motion, &Distribution)>::new();
    for Draw { direction, distribution, on } in draws {
        let operand = motions.last().map_or(f.clone(), |(last, _)| f.on(&last.on));
        motions.push((Motion::new(&operand, direction, &distribution.range(), on)?, distribution));
    }
    let Some((Motion { on, .. }, _)) = motions.last().filter(|_| accuracy.side != Side::Both) else {
        return Ok(None);
    };
    let sum = Sum { motions: &motions, on, accuracy };
    if accuracy.focus.points().len() == 0 { sum.by_copies(f) } else { sum.by_tangents(f, reached) }
}

struct Sum<'a> {
    motions: &'a [(Motion, &'a Distribution)],
    /// The box of the result.
    on: &'a Store,
    accuracy: &'a Accuracy,
}

impl Sum<'_> {
    fn compressor(&self) -> Compressor {
        Compressor::new(self.accuracy.epsilon).side(self.accuracy.side)
    }

    /// All the draws at once, from the sum's values at points.
    fn by_tangents(&self, f: &Xadd, reached: &Focus) -> Result<Option<(Xadd, f64)>> {
        let Some(Compressed { diagram: f, mut error, .. }) = self.compressor().concave_near(f, reached)?
        else {
            return Ok(None);
        };
        let points: Vec<_> = self.accuracy.focus.points().map(<[f64]>::to_vec).collect();
        let (share, mut shifts) = (SHARE_OF_OUTCOMES / self.motions.len() as f64, vec![(Lanes::ZERO, 1.0)]);
        for (at, (motion, _)) in self.motions.iter().enumerate() {
            let Some(outcomes) = self.outcomes(&f, at, &points, share, MOST_SHIFTS / shifts.len()) else {
                return Ok(None);
            };
            error += outcomes.error_per_turn * total_turn(&f, motion);
            let further = |(shift, weight): &(Lanes, f64)| {
                let moved =
                    |&(draw, probability): &(f64, f64)| (motion.moved(shift, draw), weight * probability);
                outcomes.list.iter().map(moved).collect::<Vec<_>>()
            };
            shifts = shifts.iter().flat_map(further).collect();
        }
        let sum = self.compressor().sum_of_shifts(&f, &shifts, self.on, &self.accuracy.focus)?;
        Ok(sum.map(|sum| (sum.diagram, error + sum.error)))
    }

    /// One draw at a time, as a sum of a few copies. Tangents would not find the edge of a flat top.
    fn by_copies(&self, f: &Xadd) -> Result<Option<(Xadd, f64)>> {
        let at_share =
            |range: &RangeInclusive<f64>, share: f64| range.start() + share * (range.end() - range.start());
        let on_diagonal = |share| self.on.ranges().iter().map(|range| at_share(range, share)).collect();
        let points = [0.1, 0.3, 0.5, 0.7, 0.9].map(on_diagonal);
        let concave = |f: &Xadd| self.compressor().concave_near(f, &Focus::everywhere());
        let Some(Compressed { diagram: mut f, mut error, .. }) = concave(f)? else { return Ok(None) };
        for (at, (motion, _)) in self.motions.iter().enumerate() {
            let Some(outcomes) = self.outcomes(&f, at, &points, 1.0, FEW_COPIES) else { return Ok(None) };
            let sum = |part: &Xadd| Ok(finite::sum(part, motion, &outcomes.list, &Accuracy::default())?.0);
            let sums = f.subdiagrams().iter().map(sum).collect::<Result<Vec<_>>>()?;
            let Some(next) = concave(&f.on(&motion.on).with_subdiagrams(&sums)?)? else { return Ok(None) };
            (error, f) =
                (error + outcomes.error_per_turn * total_turn(&f, motion) + next.error, next.diagram);
        }
        Ok(Some((f, error)))
    }

    /// At most `most` outcomes for one draw, with a share of the error. That is judged at some points, with the other
    /// draws at their means.
    fn outcomes(
        &self,
        f: &Xadd,
        at: usize,
        points: &[Vec<f64>],
        share: f64,
        most: usize,
    ) -> Option<Outcomes> {
        let others = self.motions.iter().enumerate().filter(|(other, _)| *other != at);
        let centred = |point: &Vec<f64>| {
            let point = f.store().frame().point(point.iter().copied());
            others.clone().fold(point, |point, (_, (motion, draw))| motion.moved(&point, draw.mean()))
        };
        let (points, (motion, draw)) = (points.iter().map(centred).collect::<Vec<_>>(), &self.motions[at]);
        let typical = |draw: f64| {
            points.iter().map(|point| f.value_at(&motion.moved(point, draw), |_| false)).sum::<f64>()
                / points.len() as f64
        };
        Outcomes::new(draw, self.accuracy.side, typical, share * self.accuracy.epsilon, most)
    }
}

/// The most that the slope of a concave function can fall along a draw.
fn total_turn(f: &Xadd, motion: &Motion) -> f64 {
    let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
    let mut open: Vec<Raw> = f.subdiagrams().iter().map(Xadd::raw).collect();
    while let Some(node) = open.pop() {
        match node.fork() {
            Some((_, sides)) => open.extend(sides),
            None => (least, most) = (least.min(motion.rate(node.row())), most.max(motion.rate(node.row()))),
        }
    }
    most - least
}
