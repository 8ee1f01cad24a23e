//! The largest value of a function of z in a window that moves with x.
//!
//! It lies at an end of the window, or at one of the function's local maxima. Each end is a substitution, and
//! each local maximum is a constant on the span where the window holds it.
use linexpr::Strictness::{self, NonStrict, Strict};

use super::line::Line;
use super::list::{Segment, Segments};
use super::ruler::{Cut, Span};
use crate::Error;

/// The values of z that can be chosen for each x in a span, with a reward that is affine in both.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub span: Span,
    /// Its lower and upper end, as functions of x. At each x of the span there is a point between them.
    pub ends: [(Line, Strictness); 2],
    /// The reward, as the sum of a function of x and a function of z.
    pub reward: [Line; 2],
}

/// A local maximum, or the limit at a jump. It counts while the window begins before the first cut and goes
/// on to the second.
struct LocalMaximum {
    value: f64,
    cuts: [Cut; 2],
}

impl Segments {
    /// The supremum of the reward plus `factor·self(z)` over a window, and −∞ outside its span. `illegal` is
    /// the function of x that is −∞ everywhere.
    pub fn most_in(&self, window: &Window, factor: f64, illegal: &Self) -> Result<Self, Error> {
        let (total, x) = (self.near(window, factor, illegal)?, illegal.ruler);
        let [(low, low_end), (high, high_end)] = window.ends;
        // At an open end, the segment that counts is the one just inside.
        let inside = |end: Strictness, cuts: Strictness| (end == Strict).then_some(cuts);
        let mut candidates = vec![total.at_end(low, inside(low_end, NonStrict), window, illegal)?];
        if low == high {
            return Ok(candidates.swap_remove(0));
        }
        candidates.push(total.at_end(high, inside(high_end, Strict), window, illegal)?);

        let mut maxima = Vec::new();
        for LocalMaximum { value, cuts: [after_low, before_high] } in
            (1..total.list.len()).flat_map(|at| total.maxima_at(at)).flatten()
        {
            let [span, _] = x.split_by_image(window.span, low, after_low, self.ruler);
            if let Some([_, Some(span)]) =
                span.map(|span| x.split_by_image(span, high, before_high, self.ruler))
            {
                let mut maximum = illegal.blank(2);
                maximum.push(span.start, Line::weighted(1.0, Line::constant(value), 1.0, window.reward[0])?);
                maximum.push(span.end, Line::ILLEGAL);
                maxima.push(maximum);
            }
        }
        candidates.splice(0..0, Self::most(maxima)?);
        Ok(Self::most(candidates)?.unwrap_or_else(|| illegal.clone()))
    }

    /// `factor·self` plus the reward's term in z, on the segments that the window reaches and one more at each end.
    fn near(&self, window: &Window, factor: f64, illegal: &Self) -> Result<Self, Error> {
        let [lows, highs] =
            window.ends.map(|(end, _)| illegal.ruler.extremes(window.span).map(|x| end.at(x)));
        let begun = |z: f64| self.list.partition_point(|segment| segment.start.at <= z);
        // A single point has two cuts, and rounding may put the window on either side of them.
        let first = begun(lows[0].min(lows[1])).saturating_sub(3);
        let last = (begun(highs[0].max(highs[1])) + 2).clamp(first + 1, self.list.len());
        let total = |segment: &Segment| {
            Ok(Segment { line: Line::weighted(factor, segment.line, 1.0, window.reward[1])?, ..*segment })
        };
        let list = self.list[first..last].iter().map(total).collect::<Result<_, Error>>()?;
        Ok(Self {
            list,
            ruler: self.ruler,
            domain: Span { start: self.list[first].start, end: self.span(last - 1).end },
        })
    }

    /// The function at one end of a window. `strictness` takes the place of that of every cut, if it is given.
    fn at_end(
        &self,
        end: Line,
        strictness: Option<Strictness>,
        window: &Window,
        illegal: &Self,
    ) -> Result<Self, Error> {
        let (mut result, count, is_falling) =
            (illegal.blank(self.list.len() + 1), self.list.len(), end.slope < 0.0);
        let mut rest = Some(window.span);
        for step in 0..count {
            let Some(span) = rest else { break };
            let at = if is_falling { count - 1 - step } else { step };
            let mut parts = [Some(span), None];
            if step + 1 < count {
                let cut = self.list[if is_falling { at } else { at + 1 }].start;
                let cut = Cut { strictness: strictness.unwrap_or(cut.strictness), ..cut };
                parts = illegal.ruler.split_by_image(span, end, cut, self.ruler);
                parts.rotate_left(usize::from(is_falling));
            }
            if let Some(part) = parts[0] {
                result.push(
                    part.start,
                    Line::weighted(1.0, self.list[at].line.after(end)?, 1.0, window.reward[0])?,
                );
            }
            rest = parts[1];
        }
        result.push(window.span.end, Line::ILLEGAL);
        Ok(result)
    }

    /// The local maxima just before the start of a segment, and just after it.
    fn maxima_at(&self, at: usize) -> [Option<LocalMaximum>; 2] {
        let (before, Segment { start: Cut { at: z, .. }, line: after }) =
            (self.list[at - 1].line, self.list[at]);
        let is_point = |at| self.ruler.is_one_point(self.span(at));
        let maximum = |is_one: bool, value: f64, cuts| {
            (is_one && value > f64::NEG_INFINITY).then_some(LocalMaximum { value, cuts })
        };
        if self.ruler.is_whole {
            let (left, right) = (before.at(z - 1.0), after.at(z));
            let next =
                self.list.get(at + usize::from(is_point(at))).map_or(right, |next| next.line.at(z + 1.0));
            return [
                maximum(
                    before.slope > 0.0 && left >= right,
                    left,
                    [Cut::after(z - 1.0), Cut::before(z - 1.0)],
                ),
                maximum(right > left && right >= next, right, [Cut::after(z), Cut::before(z)]),
            ];
        }
        let (jump, rises) = (self.ruler.compare(after, before, z), before.slope > 0.0);
        let is_left_best = rises && !is_point(at - 1) && (jump.is_lt() || is_point(at));
        let is_right_best = after.slope <= 0.0 && (rises || jump.is_gt() || is_point(at - 1));
        [
            maximum(is_left_best, before.at(z), [Cut::before(z); 2]),
            if is_point(at) {
                maximum(true, after.at(z), [Cut::before(z), Cut::after(z)])
            } else {
                maximum(is_right_best, after.at(z), [Cut::after(z); 2])
            },
        ]
    }
}
