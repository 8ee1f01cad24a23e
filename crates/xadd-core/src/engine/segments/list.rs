//! The list of segments, and pointwise operations on it.
use std::cmp::Ordering::{Equal, Greater, Less};

use super::line::Line;
use super::ruler::{Cut, Ruler, Span};
use crate::Error;
use crate::engine::Best;

/// A line that holds from a cut up to the next segment's.
#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    pub start: Cut,
    pub line: Line,
}

/// A function on a span. It has one segment or more, and none of them is empty.
#[derive(Clone, Debug)]
pub(crate) struct Segments {
    pub(super) ruler: Ruler,
    pub(super) domain: Span,
    pub(super) list: Vec<Segment>,
}

impl Segments {
    /// The function that is −∞ everywhere.
    pub fn illegal(ruler: Ruler, domain: Span) -> Self {
        Self { ruler, domain, list: vec![Segment { start: domain.start, line: Line::ILLEGAL }] }
    }

    /// The same, on this one's domain, with room for more segments.
    pub(super) fn blank(&self, room: usize) -> Self {
        let mut blank = Self::illegal(self.ruler, self.domain);
        blank.list.reserve(room);
        blank
    }

    /// The span of a segment.
    #[inline]
    pub(super) fn span(&self, at: usize) -> Span {
        Span {
            start: self.list[at].start,
            end: self.list.get(at + 1).map_or(self.domain.end, |next| next.start),
        }
    }

    /// Makes it `line` from `start` on. The cut must be in the form that the ruler keeps.
    #[inline]
    pub(super) fn push(&mut self, mut start: Cut, line: Line) {
        while let Some(last) = self.list.pop_if(|last| self.ruler.order(start, last.start).is_le()) {
            start = last.start;
        }
        if self.list.last().is_none_or(|last| last.line != line)
            && self.ruler.order(start, self.domain.end).is_lt()
        {
            self.list.push(Segment { start, line });
        }
    }

    /// The same function, without the segments that a neighbour's line serves for.
    pub(super) fn reduced(&self) -> Vec<Segment> {
        let agree =
            |f, g, span| self.ruler.extremes(span).iter().all(|&x| self.ruler.compare(f, g, x).is_eq());
        let mut kept = Vec::<Segment>::with_capacity(self.list.len());
        for (at, &Segment { mut start, line }) in self.list.iter().enumerate() {
            if kept.last().is_some_and(|last| agree(last.line, line, self.span(at))) {
                continue;
            }
            while let Some(last) =
                kept.pop_if(|last| agree(last.line, line, Span { start: last.start, end: start }))
            {
                start = last.start;
            }
            kept.push(Segment { start, line });
        }
        kept
    }

    /// Shows `join` each span on which both functions are one line, with the result so far.
    #[inline]
    fn overlay(
        &self,
        other: &Self,
        mut join: impl FnMut(&mut Self, Span, [Line; 2]) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let mut result = self.blank(self.list.len() + other.list.len());
        let (mut i, mut j, mut start) = (0, 0, self.domain.start);
        loop {
            let (order, end) = match (self.list.get(i + 1), other.list.get(j + 1)) {
                (Some(a), Some(b)) => match self.ruler.order(a.start, b.start) {
                    Greater => (Some(Greater), b.start),
                    order => (Some(order), a.start),
                },
                (Some(a), None) => (Some(Less), a.start),
                (None, Some(b)) => (Some(Greater), b.start),
                (None, None) => (None, self.domain.end),
            };
            join(&mut result, Span { start, end }, [self.list[i].line, other.list[j].line])?;
            let Some(order) = order else { return Ok(result) };
            (i, j, start) = (i + usize::from(order.is_le()), j + usize::from(order.is_ge()), end);
        }
    }

    /// `a·self + b·other`, with weights that are not zero.
    pub fn weighted(&self, a: f64, b: f64, other: &Self) -> Result<Self, Error> {
        self.overlay(other, |sum, span, [f, g]| {
            sum.push(span.start, Line::weighted(a, f, b, g)?);
            Ok(())
        })
    }

    /// The better of the two at each point, and this one on a tie.
    pub fn best(&self, best: Best, other: &Self) -> Result<Self, Error> {
        let (ruler, loses) = (self.ruler, if best == Best::Max { Less } else { Greater });
        self.overlay(other, |result, span, [f, g]| {
            let orders = ruler.extremes(span).map(|x| ruler.compare(f, g, x));
            if orders[0] == orders[1].reverse() && orders[0] != Equal {
                let (lead, lines) = (f.minus(g), if orders[0] == loses { [g, f] } else { [f, g] });
                for (part, line) in ruler.split(span, Cut::before(lead.solve(0.0))).into_iter().zip(lines) {
                    part.inspect(|part| result.push(part.start, line));
                }
            } else {
                result.push(span.start, if orders.contains(&loses) { g } else { f });
            }
            Ok(())
        })
    }

    /// The largest of some functions, if there are any. Halving keeps each from being copied many times.
    pub fn most(mut functions: Vec<Self>) -> Result<Option<Self>, Error> {
        if functions.len() < 2 {
            return Ok(functions.pop());
        }
        let second = functions.split_off(functions.len() / 2);
        Self::most(functions)?.zip(Self::most(second)?).map(|(f, g)| f.best(Best::Max, &g)).transpose()
    }
}
