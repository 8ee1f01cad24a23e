//! Smooth curves, bounded by their chords and tangents.

use std::fmt;
use std::ops::RangeInclusive;

use xadd_core::{LinExpr, Store, Xadd};

use crate::accuracy::Accuracy;
use crate::error::{Error, Result};
use crate::links::{Line, Link};
use crate::ridge::Ridge;
use crate::tolerance::{MOST_LINKS, MOST_PARTS};

/// A smooth function of one number.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Curve {
    /// `x` to a constant power. Only whole powers take a negative `x`, and negative powers do not take zero.
    Power(f64),
    /// `e` to the power `x`.
    Exp,
    /// The natural logarithm, of a positive `x`.
    Ln,
}

impl fmt::Display for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Power(0.5) => write!(f, "sqrt(x)"),
            Self::Power(power) => write!(f, "x^{power}"),
            Self::Exp => write!(f, "exp(x)"),
            Self::Ln => write!(f, "ln(x)"),
        }
    }
}

impl Curve {
    /// The value at `x`. Outside the curve's domain it is NaN or infinite.
    pub fn value(self, x: f64) -> f64 {
        match self {
            Self::Power(power) => libm::pow(x, power),
            Self::Exp => libm::exp(x),
            Self::Ln => libm::log(x),
        }
    }

    /// [`Error::OutsideDomain`] unless the curve has a finite value on the whole range.
    pub fn check_domain(self, range: &RangeInclusive<f64>) -> Result<()> {
        // Each curve is monotone on either side of zero.
        let mut points =
            [*range.start(), *range.end()].into_iter().chain(range.contains(&0.0).then_some(0.0));
        match points.find(|&x| !self.value(x).is_finite()) {
            Some(at) => Err(Error::OutsideDomain { curve: self.to_string(), at }),
            None => Ok(()),
        }
    }

    /// A piecewise linear function on the box of `store` that is near the curve of `argument` wherever that is
    /// in `range`, and its largest error there. It is convex or concave where the curve is.
    ///
    /// ```
    /// use xadd_core::{Space, Store};
    /// use xadd_expect::{Accuracy, Curve, Side};
    ///
    /// let mut space = Space::new();
    /// let x = space.real("x", 0.0..=100.0);
    /// let accuracy = Accuracy::new(0.01).side(Side::Lower);
    /// let (root, error) = Curve::Power(0.5).approximate(&x.into(), &(0.0..=100.0), &Store::new(space)?, &accuracy)?;
    /// assert!(error <= 0.01 && (6.99..=7.0).contains(&root.evaluate(&[49.0], &[])?));
    /// # Ok::<(), xadd_expect::Error>(())
    /// ```
    pub fn approximate(
        self,
        argument: &LinExpr,
        range: &RangeInclusive<f64>,
        store: &Store,
        accuracy: &Accuracy,
    ) -> Result<(Xadd, f64)> {
        accuracy.check()?;
        self.check_domain(range)?;
        let ridge = Ridge::new(store.frame().row(argument)?, store);
        let (low, high) = (*range.start(), *range.end());
        if low >= high || self == Self::Power(0.0) {
            return Ok((store.leaf(self.value(low))?, 0.0));
        }
        if self == Self::Power(1.0) {
            return Ok((store.leaf(argument.clone())?, 0.0));
        }
        // An odd power is concave below zero and convex above it.
        let turns = low < 0.0 && 0.0 < high && self.value(-1.0) < 0.0;
        let ends = if turns { vec![low, 0.0, high] } else { vec![low, high] };
        let (mut links, mut error) = (Vec::new(), 0.0_f64);
        for &[from, to] in ends.array_windows() {
            let mut lines = Vec::new();
            for chord in self.chords(from, to, &ridge, accuracy)? {
                let (lift, distance) = accuracy.side.placement((chord.bulge.min(0.0), chord.bulge.max(0.0)));
                lines.push(Link::at(chord.from, chord.line.raised(lift)));
                error = error.max(distance);
            }
            links.extend(envelope(&lines, to));
        }
        Ok((ridge.diagram(&links)?.shared()?, error))
    }

    /// Chords that are near enough to the curve, over an interval where it is convex or concave.
    fn chords(self, from: f64, to: f64, ridge: &Ridge<'_>, accuracy: &Accuracy) -> Result<Vec<Chord>> {
        let (mut chords, mut pending) = (Vec::new(), vec![(from, to)]);
        while let Some((from, to)) = pending.pop() {
            let chord = self.chord(from, to);
            let allowed = accuracy.width() * ridge.least_factor(&accuracy.focus, from, to);
            if chord.bulge.abs() <= allowed {
                chords.push(chord);
                continue;
            }
            if allowed == 0.0 || chords.len() > MOST_LINKS || !ridge.tells_apart(from, to) {
                return Err(accuracy.out_of_reach());
            }
            // The bulge goes with the square of the width.
            let needed = (chord.bulge.abs() / allowed).sqrt().ceil();
            let parts = if needed <= f64::from(MOST_PARTS) { (needed as u32).max(2) } else { 2 };
            let end = |part: u32| {
                if part == parts { to } else { from + (to - from) * f64::from(part) / f64::from(parts) }
            };
            pending.extend((0..parts).rev().map(|part| (end(part), end(part + 1))));
        }
        Ok(chords)
    }

    fn chord(self, from: f64, to: f64) -> Chord {
        let line = Line::through((from, self.value(from)), (to, self.value(to)));
        // The curve is furthest from its chord where it has the chord's slope.
        let furthest = match self {
            Self::Exp => libm::log(line.slope),
            Self::Ln => line.slope.recip(),
            Self::Power(power) => {
                let size = libm::pow((line.slope / power).abs(), (power - 1.0).recip());
                size.copysign(from + to)
            }
        };
        let furthest = furthest.clamp(from, to);
        Chord { from, line, bulge: self.value(furthest) - line.at(furthest) }
    }
}

struct Chord {
    from: f64,
    line: Line,
    /// The curve less the chord, where they are furthest apart.
    bulge: f64,
}

/// Moves the ends of links to where their lines cross. The slopes must rise throughout, or fall.
fn envelope(links: &[Link], end: f64) -> Vec<Link> {
    let mut kept: Vec<Link> = Vec::with_capacity(links.len());
    for link in links {
        let mut from = links[0].start.at;
        while let Some(last) = kept.last() {
            let crossing = last.line.crossing(link.line).unwrap_or(link.start.at);
            if crossing > last.start.at {
                from = crossing;
                break;
            }
            kept.pop();
        }
        if from < end {
            kept.push(Link::at(from, link.line));
        }
    }
    kept
}
