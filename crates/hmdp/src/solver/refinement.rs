//! How fine the next pass of a solve to a gap is. The width of a bracket is about in proportion to its pass's ε.

/// The last pass aims at this share of the width that is wanted, since one more pass would cost more than a little
/// too much care.
const MARGIN: f64 = 0.75;

/// A bracket that is at most this many times too wide is closed in one pass.
const LAST_STRIDE: f64 = 48.0;

/// A wider one is first brought to this many times the width that is wanted. That pass is cheap beside the last,
/// and shows it where to look and how fine to be.
const NEXT_TO_LAST: f64 = 16.0;

/// With its focus in the right places, a pass has a width of at most about this many ε for each step. If it is
/// wider, a smaller ε is not what it lacks.
const WIDTH_PER_STEP: f64 = 2.0;

/// From one pass to the next, ε shrinks by a factor between these.
const FACTORS: (f64, f64) = (1.0 / 256.0, 0.5);

/// A pass that leaves more than this share of the width has found places that the episodes before it missed.
const GOOD_PROGRESS: f64 = 0.25;

/// One that leaves more than this share is of no use.
const LITTLE_PROGRESS: f64 = 0.9;

/// After this many useless passes in a row the episodes are not to be trusted. After twice as many the bracket has
/// stalled.
const PATIENCE: usize = 4;

/// Where the next pass is to be fine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Care {
    /// Where the last pass's policies go.
    LastPolicies,
    /// There, and wherever the last pass was fine.
    MorePlaces,
    Everywhere,
}

pub(super) struct Refinement {
    epsilon: f64,
    /// The number of steps, each weighed by what its error counts at the start.
    steps: f64,
    /// The width before the last pass.
    width: f64,
    useless_passes: usize,
}

impl Refinement {
    /// After a first pass in which a stage made about this much error.
    pub fn new(epsilon: f64, steps: f64) -> Self {
        Self { epsilon, steps, width: f64::INFINITY, useless_passes: 0 }
    }

    /// The ε and the care of the pass that is to bring a bracket from `width` towards `wanted`, or `None` if the
    /// bracket has stalled.
    pub fn next(&mut self, width: f64, wanted: f64) -> Option<(f64, Care)> {
        let left = width / std::mem::replace(&mut self.width, width);
        self.useless_passes = if left > LITTLE_PROGRESS { self.useless_passes + 1 } else { 0 };
        let aim = if width <= LAST_STRIDE * wanted { MARGIN * wanted } else { NEXT_TO_LAST * wanted };
        let in_proportion = if self.useless_passes > 0 { f64::INFINITY } else { self.epsilon * aim / width };
        let needed = in_proportion.max(aim / (WIDTH_PER_STEP * self.steps));
        self.epsilon = needed.clamp(FACTORS.0 * self.epsilon, FACTORS.1 * self.epsilon);
        let care = match self.useless_passes {
            PATIENCE.. => Care::Everywhere,
            _ if left > GOOD_PROGRESS => Care::MorePlaces,
            _ => Care::LastPolicies,
        };
        (self.useless_passes < 2 * PATIENCE).then_some((self.epsilon, care))
    }

    /// Whether the last pass was of no use.
    pub fn is_stuck(&self) -> bool {
        self.useless_passes > 0
    }

    /// How many steps the next pass solves again, if the bracket was narrow at all states that were visited after
    /// `open` steps. A few episodes miss the slowest ones, so it is more.
    pub fn steps_to_redo(&self, open: usize) -> usize {
        (open + open / 4 + 1).saturating_mul(1 << self.useless_passes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bracket_that_does_not_close_loses_its_focus_and_then_stalls() {
        let mut refinement = Refinement::new(1.0, 10.0);
        let passes: Vec<_> = std::iter::from_fn(|| refinement.next(10.0, 1.0)).take(100).collect();
        assert_eq!(passes.len(), 2 * PATIENCE);
        assert!(
            passes[0].1 == Care::LastPolicies
                && passes[1].1 == Care::MorePlaces
                && passes[PATIENCE].1 == Care::Everywhere
        );
        assert!(passes.windows(2).all(|pair| pair[1].0 < pair[0].0));
    }
}
