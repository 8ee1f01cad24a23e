//! Compresses a function of one variable: real jumps and long segments stay, and between them goes the path
//! with the fewest links.
use linexpr::Strictness;
use lp_oracle::dense::Frame;
use xadd_core::raw::Raw;

use super::links::{Gate, Line, Link, fewest_links};
use super::segments::{Interval, Segment, Segments};
use crate::corridor::Corridor;

/// A jump stays if it takes more than this share of the corridor's width.
const REAL_JUMP: f64 = 0.9;

/// A segment stays if it is this share of each link that would replace it, since little would be gained,
const SHARE_OF_LINK: f64 = 2.0 / 3.0;

/// and this many times the median length.
const TIMES_MEDIAN: f64 = 4.0;

/// A path with at most this many links may need much less error than is allowed.
const FEW_LINKS: usize = 8;

/// The least share of the error that it needs is found by this many bisections.
const BISECTIONS: usize = 6;

/// The function at a breakpoint: its least and largest limit, and the error that is allowed there.
#[derive(Clone, Copy)]
struct Knot {
    x: f64,
    least: f64,
    most: f64,
    error: f64,
}

impl Knot {
    fn on(line: Line, x: f64, error: f64) -> Self {
        Self { x, least: line.at(x), most: line.at(x), error }
    }

    fn with(self, other: Self) -> Self {
        let (least, most) = (self.least.min(other.least), self.most.max(other.most));
        Self { x: self.x, least, most, error: self.error.min(other.error) }
    }
}

struct Fitter<'a> {
    frame: &'a Frame,
    corridor: &'a Corridor,
    segments: &'a Segments,
    intervals: Vec<Interval>,
    /// Whether some segments or links meet without a jump, or a long segment has been kept.
    has_shape: bool,
}

/// The compressed function. There is none if it is only lines between jumps, with no shape to keep.
pub(super) fn compress(frame: &Frame, segments: &Segments, corridor: &Corridor) -> Option<Raw> {
    let mut fitter = Fitter { frame, corridor, segments, intervals: Vec::new(), has_shape: false };
    let mut rest = segments.list.as_slice();
    while !rest.is_empty() {
        let (count, knots) = fitter.until_a_jump(rest);
        fitter.add_continuous(&rest[..count], &knots);
        rest = &rest[count..];
    }
    fitter.has_shape.then(|| segments.diagram(&fitter.intervals))
}

impl Fitter<'_> {
    /// How many segments come before the first real jump, and their knots.
    fn until_a_jump(&self, list: &[Segment]) -> (usize, Vec<Knot>) {
        let mut knots = Vec::<Knot>::new();
        for (at, segment) in list.iter().enumerate() {
            if segment.value.is_infinite() {
                return (at.max(1), knots);
            }
            let [start, end] =
                [segment.from, segment.to].map(|x| Knot::on(self.segments.line(segment), x, segment.error));
            match knots.last_mut() {
                Some(last) => {
                    let both = last.with(start);
                    if both.most - both.least > REAL_JUMP * self.corridor.width(both.error) {
                        return (at, knots);
                    }
                    *last = both;
                }
                None => knots.push(start),
            }
            knots.extend((end.x > start.x).then_some(end));
        }
        (list.len(), knots)
    }

    fn gate(&self, knot: &Knot, share: f64) -> Gate {
        let (corridor, error) = (self.corridor, share * knot.error);
        Gate { x: knot.x, low: knot.most - corridor.below(error), high: knot.least + corridor.above(error) }
    }

    /// The fewest links through two or more knots, with little more error than they need.
    fn path(&self, knots: &[Knot]) -> Vec<Link> {
        let within = |share: f64| {
            let gates: Vec<_> = knots.iter().map(|knot| self.gate(knot, share)).collect();
            gates.iter().all(|gate| gate.low <= gate.high).then(|| fewest_links(&gates))
        };
        let (mut links, mut too_small, mut enough) =
            (within(1.0).expect("it has no real jump"), 0.0_f64, 1.0);
        for _ in 0..if links.len() <= FEW_LINKS { BISECTIONS } else { 0 } {
            let share = too_small.midpoint(enough);
            match within(share).filter(|closer| closer.len() <= links.len()) {
                Some(closer) => (links, enough) = (closer, share),
                None => too_small = share,
            }
        }
        links
    }

    /// Adds the result for segments that have no real jump between them.
    fn add_continuous(&mut self, list: &[Segment], knots: &[Knot]) {
        if knots.len() < 2 || list.len() == 1 {
            return list.iter().for_each(|segment| self.add_segment(segment));
        }
        let links = self.path(knots);
        let long = long_segments(list, &links);
        let meet = |two: &[Segment]| self.meets(&two[0], self.segments.line(&two[1]), two[1].from);
        self.has_shape |= links.len() > 1 || !long.is_empty() || list.windows(2).any(meet);
        if links.len() >= list.len() {
            return list.iter().for_each(|segment| self.add_segment(segment));
        }
        if long.is_empty() {
            return self.add_links(&links, list[0].start);
        }
        let mut before = None;
        for after in long.into_iter().map(Some).chain([None]) {
            let between = &list[before.map_or(0, |at| at + 1)..after.unwrap_or(list.len())];
            self.add_between(between, [before, after].map(|at| at.map(|at| &list[at])));
            before = after;
        }
    }

    /// Adds the result for the segments between two that stay, and then the second of those.
    fn add_between(&mut self, list: &[Segment], [before, after]: [Option<&Segment>; 2]) {
        let mut knots = self.until_a_jump(list).1;
        if knots.len() < 2 {
            return list.iter().chain(after).for_each(|segment| self.add_segment(segment));
        }
        // A neighbour that they meet without a jump goes on for as long as it is in the corridor. That is
        // taken at its narrowest, or the path might have to bend back to get through a later part.
        let error = knots.iter().fold(f64::INFINITY, |least, knot| least.min(knot.error));
        let narrow = || knots.iter().map(|&knot| Knot { error, ..knot });
        let left = before.and_then(|segment| self.extension(segment, narrow()));
        let right = after.and_then(|segment| self.extension(segment, narrow().rev()));
        let last = knots.len() - 1;
        let (mut from, mut to) = (left.map_or(0, |left| left.1), last - right.map_or(0, |right| right.1));
        if from >= to {
            let meeting = match (left, right) {
                (Some(left), Some(right)) => left.0.crossing(right.0),
                (Some(_), None) => return after.into_iter().for_each(|segment| self.add_segment(segment)),
                (None, _) => knots[0].x,
            };
            if let Some(after) = after.filter(|_| (knots[to].x..=knots[from].x).contains(&meeting)) {
                return self.add(meeting, list[0].start, after);
            }
            (from, to) = (0, last);
        }
        for (at, extension) in [(from, left), (to, right)] {
            if let Some((line, _)) = extension {
                knots[at] = Knot::on(line, knots[at].x, 0.0);
            }
        }
        self.add_links(&self.path(&knots[from..=to]), list[0].start);
        if let Some(after) = after {
            self.add(knots[to].x, after.start, after);
        }
    }

    /// A segment's line, if it meets the first of some knots, and how many more of them it passes.
    fn extension(&self, segment: &Segment, mut knots: impl Iterator<Item = Knot>) -> Option<(Line, usize)> {
        let (line, first) = (self.segments.line(segment), knots.next()?);
        let meets = |value| self.meets(segment, Line { slope: 0.0, constant: value }, first.x);
        let passes = |gate: &Gate| (gate.low..=gate.high).contains(&line.at(gate.x));
        let count = knots.map(|knot| self.gate(&knot, 1.0)).take_while(passes).count();
        (meets(first.least) && meets(first.most)).then_some((line, count))
    }

    /// Whether a segment and a line have the same value at `x`, but for rounding.
    fn meets(&self, segment: &Segment, other: Line, x: f64) -> bool {
        let line = self.segments.line(segment);
        (line.at(x) - other.at(x)).abs()
            <= self.frame.slack(&segment.value) + line.rounding(x) + other.rounding(x)
    }

    fn add(&mut self, from: f64, start: Strictness, segment: &Segment) {
        self.intervals.push(Interval { from, start, value: segment.value.clone() });
    }

    fn add_segment(&mut self, segment: &Segment) {
        self.add(segment.from, segment.start, segment);
    }

    fn add_links(&mut self, links: &[Link], start: Strictness) {
        let interval =
            |link: &Link| Interval { from: link.start, start, value: self.segments.row(link.line) };
        self.intervals.extend(links.iter().map(interval));
    }
}

/// The places of the segments that stay as they are.
fn long_segments(list: &[Segment], links: &[Link]) -> Vec<usize> {
    let mut lengths: Vec<_> = list.iter().map(|segment| segment.to - segment.from).collect();
    let median = *lengths.select_nth_unstable_by((list.len() - 1) / 2, f64::total_cmp).1;
    let end_of = |link: usize| links.get(link + 1).map_or(list[list.len() - 1].to, |next| next.start);
    let is_long = |at: &usize| {
        let Segment { from, to, .. } = list[*at];
        let first = || links.partition_point(|link| link.start <= from).saturating_sub(1);
        to - from > TIMES_MEDIAN * median
            && (first()..links.len())
                .take_while(|&link| links[link].start < to)
                .all(|link| to - from >= SHARE_OF_LINK * (end_of(link) - links[link].start))
    };
    (0..list.len()).filter(is_long).collect()
}
