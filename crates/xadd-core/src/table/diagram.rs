//! From a table to a diagram: a box is split until its values lie on one plane.
use linexpr::Strictness;
use lp_oracle::dense::{Row, tolerance};
use smallvec::SmallVec;

use super::dense::Dense;
use super::grid::Side;
use crate::Error;
use crate::engine::{Context, Tree, with_stack};

/// Some of a table's points.
#[derive(Clone)]
struct Block<'a> {
    /// The values, from that of its lowest corner on.
    values: &'a [f64],
    sides: SmallVec<[Side; 6]>,
}

impl Dense {
    pub fn diagram(&self, context: &Context<'_>) -> Result<Tree, Error> {
        Block { values: &self.values, sides: self.grid.sides.clone() }.diagram(context)
    }
}

/// Whether a value is what a plane gives, but for rounding. An infinity is only itself.
#[inline]
fn is_about(value: f64, wanted: f64, size: f64) -> bool {
    value == wanted
        || (value - wanted).abs() < tolerance::CANCELLATION * size.min(f64::MAX)
            && value.is_finite()
            && wanted.is_finite()
}

impl Block<'_> {
    fn diagram(&self, context: &Context<'_>) -> Result<Tree, Error> {
        let Some((which, place)) = self.split() else { return self.leaf() };
        context.check_interrupt()?;
        let (side, mut lower, mut upper) = (self.sides[which], self.clone(), self.clone());
        lower.sides[which].count = place;
        upper.sides[which] = Side { low: side.low + place as f64, count: side.count - place, ..side };
        upper.values = &self.values[place * side.stride..];
        let (yes, no) = with_stack(|| Ok::<_, Error>((upper.diagram(context)?, lower.diagram(context)?)))?;
        let plane = Row { constant: 0.0 - upper.sides[which].low, ..Row::axis(side.axis) };
        Ok(if yes == no { yes } else { Tree::test(&plane, Strictness::NonStrict, yes, no) })
    }

    /// The slope along an edge from the lowest corner.
    fn slope(&self, side: &Side) -> f64 {
        let (first, last) = (self.values[0], self.values[(side.count - 1) * side.stride]);
        if is_about(first, last, first.abs()) { 0.0 } else { (last - first) / (side.count - 1) as f64 }
    }

    fn leaf(&self) -> Result<Tree, Error> {
        let mut row = Row::constant(self.values[0]);
        if row.is_infinite() {
            return Ok(Tree::leaf(row));
        }
        for side in &self.sides {
            row.slopes.set(side.axis, self.slope(side));
            row.constant -= row.slopes.get(side.axis) * side.low;
        }
        Tree::finite(row, None)
    }

    /// The side to split and the first place of its upper part, unless the values lie on one plane.
    fn split(&self) -> Option<(usize, usize)> {
        let slopes: SmallVec<[f64; 6]> = self.sides.iter().map(|side| self.slope(side)).collect();
        let size = self
            .sides
            .iter()
            .zip(&slopes)
            .fold(self.values[0].abs(), |size, (side, slope)| size + (slope * side.count as f64).abs());
        if is_planar(self.values, self.values[0], &self.sides, &slopes, size) {
            return None;
        }
        let by_length = |which: &usize| std::cmp::Reverse(self.sides[*which].count);
        let mut order: SmallVec<[usize; 6]> = (0..self.sides.len()).collect();
        order.sort_by_key(by_length);
        let at_kink = order.iter().find_map(|&which| Some((which, self.kink(&self.sides[which])?)));
        Some(at_kink.unwrap_or((order[0], self.sides[order[0]].count / 2)))
    }

    /// The place nearest to the middle of an edge from the lowest corner, at which a new line begins.
    fn kink(&self, side: &Side) -> Option<usize> {
        let value = |place: usize| self.values[place * side.stride];
        let continues = |[a, b, c]: [f64; 3]| a == b && b == c || is_about(c, b + (b - a), b.abs() + c.abs());
        let begins_a_line = |&place: &usize| {
            (2..side.count).contains(&place) && !continues([place - 2, place - 1, place].map(value))
        };
        let middle = side.count / 2;
        let place = (0..=middle).flat_map(|away| [middle - away, middle + away]).find(begins_a_line)?;
        // After a jump two places in a row seem to begin a line. It is the first that does.
        let is_after_jump = begins_a_line(&(place - 1)) && !begins_a_line(&(place + 1));
        Some(place - usize::from(is_after_jump))
    }
}

/// Whether values go on from `first` with these slopes along the sides.
fn is_planar(values: &[f64], first: f64, sides: &[Side], slopes: &[f64], size: f64) -> bool {
    let (Some((side, sides)), Some((slope, slopes))) = (sides.split_last(), slopes.split_last()) else {
        return is_about(values[0], first, size);
    };
    slope.is_finite()
        && (0..side.count).all(|place| {
            is_planar(&values[place * side.stride..], first + slope * place as f64, sides, slopes, size)
        })
}
