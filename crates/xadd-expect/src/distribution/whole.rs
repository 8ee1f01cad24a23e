//! Lists the outcomes of a distribution on the whole numbers.

use crate::tolerance::{DROPPED_TAIL, MOST_OUTCOMES, UNLISTED};

/// The values that count, with weights, unless they are too many. `ratio(k)` is P(k + 1) / P(k).
pub(super) fn outcomes(mode: f64, least: f64, ratio: impl Fn(f64) -> f64) -> Option<Vec<(f64, f64)>> {
    let mut outcomes =
        walk(mode, |k, weight| (k - 1.0, if k > least { weight / ratio(k - 1.0) } else { 0.0 }))?;
    outcomes.reverse();
    outcomes.extend(&walk(mode, |k, weight| (k + 1.0, weight * ratio(k)))?[1..]);
    let whole = outcomes.iter().fold((0.0, 0.0), with_outcome);
    let (low, high) = (negligible(outcomes.iter(), whole), negligible(outcomes.iter().rev(), whole));
    Some(outcomes[low..outcomes.len() - high].to_vec())
}

/// The outcomes from the mode outwards.
fn walk(mode: f64, next: impl Fn(f64, f64) -> (f64, f64)) -> Option<Vec<(f64, f64)>> {
    let all = std::iter::successors(Some((mode, 1.0)), |&(k, weight)| Some(next(k, weight)));
    let listed: Vec<_> = all.take_while(|(_, weight)| *weight > UNLISTED).take(MOST_OUTCOMES).collect();
    (listed.len() < MOST_OUTCOMES).then_some(listed)
}

/// Adds an outcome to a weight and a first moment.
fn with_outcome((mass, moment): (f64, f64), &(value, weight): &(f64, f64)) -> (f64, f64) {
    (mass + weight, moment + value * weight)
}

/// How many of the first outcomes may be dropped, as one of two tails.
fn negligible<'a>(outcomes: impl Iterator<Item = &'a (f64, f64)>, (mass, moment): (f64, f64)) -> usize {
    let (share, mut tail) = (0.5 * DROPPED_TAIL, (0.0, 0.0));
    let is_negligible = |outcome: &&(f64, f64)| {
        tail = with_outcome(tail, outcome);
        tail.0 < share * mass && tail.1 <= share * moment
    };
    outcomes.take_while(is_negligible).count()
}
